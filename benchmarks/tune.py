"""Tune the settings that the paper leaves open, in the same way for PSA, PCS and its controls.

Each setting in turn tries its candidate values with the others held at their defaults. PSA's are
tuned on PSA alone; the others inherit them. The study's prize vectors are not used. With
--as-written, the form that has no departure from the paper is tuned in the same way.
"""

import argparse
from typing import Any

import numpy as np
from joblib import Parallel, delayed

import pcsrepro
from pcsrepro.beyond.verdict import design
from pcsrepro.indicators import hypervolume_gap

INSTANCES = ("att48", "berlin52")
FIRST_SEED = 1000
METHODS = {"psa": "psa", "pcs": "pcs"}
METHODS |= {name: settings["method"] for name, settings in design.CONTROLS.items()}
# Each setting is tried on both sides of its default.
OF_LOCAL_SEARCH: dict[str, list[Any]] = {
    "clustering_interval": [500, 8000],
    "direction_reach": [0.005, 0.08],
    "perturbation_share": [0.1, 0.6],
}
OF_CLUSTERS = OF_LOCAL_SEARCH | {"similarity_radius": [0.003, 0.04]}
CANDIDATES: dict[str, dict[str, list[Any]]] = {
    "psa": {
        "final_temperature": [0.0001, 1],
        "sample_size": [8, 32],
        "weight_interval": [50, 2000],
        "least_weight": [0.01, 0.06],
    },
    "pcs": OF_CLUSTERS,
    "random cluster": OF_CLUSTERS,
    "promising by chance": OF_CLUSTERS,
    "no clusters": OF_LOCAL_SEARCH | {"chance": [1 / 60, 1 / 4]},
}
# As written, both intervals are 1. The weight factor is tried in place of the weights' interval.
WEIGHT_FACTORS = [1.00025, 1.004]
# The values from which the tuning of that form starts, where it then chose others.
OF_PSA_AS_WRITTEN, OF_OTHERS_AS_WRITTEN = {"final_temperature": 0.01}, {"similarity_radius": 0.01}


def trials_of(method: str, as_written: bool) -> list[dict[str, Any]]:
    """List the defaults, and then each candidate value of each setting."""
    trials: list[dict[str, Any]] = [{}]
    for name, values in CANDIDATES[method].items():
        if as_written and name == "weight_interval":
            trials += [{"weight_factor": value} for value in WEIGHT_FACTORS]
        elif not (as_written and name == "clustering_interval"):
            trials += [{name: value} for value in values]
    return trials


def gap(instance: str, method: str, seconds: float, seed: int, setting: dict[str, Any]) -> float:
    result = pcsrepro.solve(instance, METHODS[method], seconds=seconds, seed=seed, **setting)
    return hypervolume_gap(result.front, pcsrepro.reference_front(instance))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("method", choices=CANDIDATES)
    parser.add_argument("--as-written", action="store_true")
    parser.add_argument("--instances", nargs="+", default=INSTANCES)
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--jobs", type=int, default=2)
    args = parser.parse_args()

    trials = trials_of(args.method, args.as_written)
    start: dict[str, Any] = {}
    if args.as_written:
        start = OF_PSA_AS_WRITTEN if args.method == "psa" else OF_OTHERS_AS_WRITTEN
        start = start | {"as_written": True}
    print(f"mean hypervolume gap in %, on {', '.join(args.instances)}")
    scores = []
    for setting in trials:
        gaps = Parallel(args.jobs)(
            delayed(gap)(instance, args.method, args.seconds, FIRST_SEED + run, start | setting)
            for instance in args.instances
            for run in range(args.runs)
        )
        means = 100 * np.reshape(gaps, (-1, args.runs)).mean(axis=1)
        print(f"{str(setting or 'defaults'):32}", *(f"{mean:6.3f}" for mean in means), flush=True)
        scores.append(np.log(means).mean())
    print("least geometric mean over the instances:", trials[np.argmin(scores)] or "defaults")


if __name__ == "__main__":
    main()
