"""How often pcs+ finds every point of the exact front, also with rescaled and fractional data."""

import argparse

import numpy as np
from common import print_table, repriced
from joblib import Parallel, delayed

import pcsrepro
from pcsrepro.indicators import hypervolume_gap, share_found

# Rescaling keeps the exact front known: (factor on costs, factor on prizes).
SCALES = {
    "as bundled": (1, 1),
    "prizes × 1,000,000": (1, 1e6),
    "costs ÷ 7, prizes ÷ π": (1 / 7, 1 / np.pi),
}


def run(name: str, scale: tuple[float, float], seconds: float, seed: int) -> tuple[float, ...]:
    bundled = pcsrepro.load(name)
    instance = pcsrepro.Instance.from_matrix(
        bundled.distances * scale[0], bundled.prizes * scale[1]
    )
    result = pcsrepro.solve(instance, "pcs+", seconds=seconds, seed=seed)
    points, exact = (
        np.rint(repriced(instance, result.front) / scale),
        pcsrepro.reference_front(name),
    )
    whole = share_found(points, exact) == 1 and len(points) == len(exact)
    return whole, hypervolume_gap(points, exact), result.evaluations / result.seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=1)
    parser.add_argument("--runs", type=int, default=10)
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time, a core each")
    args = parser.parse_args()

    def row(name: str, data: str) -> tuple[str, ...]:
        runs = Parallel(args.jobs)(
            delayed(run)(name, SCALES[data], args.seconds, seed) for seed in range(args.runs)
        )
        whole, gaps, rates = np.transpose(runs)
        return (
            name,
            data,
            f"{whole.sum():.0f} of {args.runs}",
            f"{gaps.max():.1g}",
            f"{np.median(rates) / 1e6:.0f}",
        )

    header = ["instance", "data", "whole front found", "worst gap", "million evaluations a second"]
    print_table(
        header, (row(name, data) for name in ("burma14", "att48", "berlin52") for data in SCALES)
    )


if __name__ == "__main__":
    main()
