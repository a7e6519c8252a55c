"""PSA and PCS on one instance in other units, with raw and with normalised weights."""

import argparse

import numpy as np
from common import print_table, silence_notices
from joblib import Parallel, delayed

import pcsrepro
from pcsrepro import indicators

SCALES = {
    "as bundled": (1, 1),
    "costs ÷ 1,000": (1e-3, 1),
    "prizes × 1,000": (1, 1e3),
    "costs × 1,000": (1e3, 1),
    "both ÷ 1,000": (1e-3, 1e-3),
}
VARIANTS = [(method, units) for method in ("psa", "pcs") for units in ("raw", "normalised")]


def gap(name: str, scale: tuple[float, float], method: str, **options: object) -> float:
    silence_notices()
    bundled = pcsrepro.load(name)
    instance = pcsrepro.Instance.from_matrix(
        bundled.distances * scale[0], bundled.prizes * scale[1]
    )
    found = pcsrepro.solve(instance, method, **options).front
    unscaled = pcsrepro.Front(bundled.tour(tour.cities) for tour in found)
    return indicators.hypervolume_gap(unscaled, pcsrepro.reference_front(bundled))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instance", nargs="?", default="berlin52")
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--runs", type=int, default=8)
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time, a core each")
    args = parser.parse_args()

    def median_gap(scale: tuple[float, float], method: str, units: str) -> str:
        gaps = Parallel(args.jobs)(
            delayed(gap)(args.instance, scale, method, units=units, seconds=args.seconds, seed=seed)
            for seed in range(args.runs)
        )
        return f"{np.median(gaps):.2%}"

    print_table(
        [args.instance, *(f"{method}, {units}" for method, units in VARIANTS)],
        (
            [label, *(median_gap(scale, *variant) for variant in VARIANTS)]
            for label, scale in SCALES.items()
        ),
    )


if __name__ == "__main__":
    main()
