"""Tune the settings that the paper leaves open, by the same procedure for PSA and for PCS.

Each setting in turn tries its candidate values with the others held at their defaults. PSA's are
tuned on PSA alone; PCS inherits them. The tuning seeds are not the ones that any table reports.
"""

import argparse
from typing import Any

import numpy as np
from joblib import Parallel, delayed

import pcsrepro
from pcsrepro.indicators import hypervolume_gap

INSTANCES = ("burma14", "att48", "berlin52")
FIRST_SEED = 1000
CANDIDATES: dict[str, dict[str, list[Any]]] = {
    "psa": {
        "final_temperature": [0.0001, 0.01, 1],
        "sample_size": [8, 16, 32],
        "weight_interval": [50, 200, 2000],
        "least_weight": [0.01, 0.03, 0.06],
    },
    "pcs": {
        "clustering_interval": [500, 2000, 8000],
        "similarity_radius": [0.003, 0.01, 0.04],
        "direction_reach": [0.005, 0.02, 0.08],
        "perturbation_share": [0.1, 0.2, 0.6],
    },
}


def gap(instance: str, method: str, seconds: float, seed: int, setting: dict[str, Any]) -> float:
    front = pcsrepro.solve(instance, method, seconds=seconds, seed=seed, **setting).front
    return hypervolume_gap(front, pcsrepro.reference_front(instance))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("method", choices=CANDIDATES)
    parser.add_argument("--instances", nargs="+", default=INSTANCES)
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--runs", type=int, default=4)
    parser.add_argument("--jobs", type=int, default=2)
    args = parser.parse_args()

    defaults = pcsrepro.parts.PcsSettings()
    trials: list[dict[str, Any]] = [{}]
    for name, values in CANDIDATES[args.method].items():
        trials += [{name: value} for value in values if value != getattr(defaults, name)]
    print(f"mean hypervolume gap in %, on {', '.join(args.instances)}")
    for setting in trials:
        gaps = Parallel(args.jobs)(
            delayed(gap)(instance, args.method, args.seconds, FIRST_SEED + run, setting)
            for instance in args.instances
            for run in range(args.runs)
        )
        means = 100 * np.reshape(gaps, (-1, args.runs)).mean(axis=1)
        print(f"{str(setting or 'defaults'):32}", *(f"{mean:6.3f}" for mean in means), flush=True)


if __name__ == "__main__":
    main()
