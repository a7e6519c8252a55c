"""How often pcs+ finds every point of the fronts that proofs.py has proven."""

import argparse
from collections.abc import Callable
from pathlib import Path

import numpy as np
from common import checked_points, print_table, silence_notices
from joblib import Parallel, delayed
from proofs import CASES, PROOFS, source_of
from scipy.stats import wilcoxon

import pcsrepro
from pcsrepro.indicators import share_found

BUDGETS = (1, 0.25)  # seconds
LONGER_BUDGETS = {"kroA100": (2, 1, 0.25)}
CONTROLS = {
    "no near misses explored": {"margin": 0},
    "no first phase": {"deep_share": 0},
    "no ejection chains": {"chain_share": 0},
    "no crossover": {"crossover_share": 0},
}
# Rescaling keeps the exact front known: (factor on costs, factor on prizes).
RESCALINGS = {"prizes × 1,000,000": (1, 1e6), "costs ÷ 7, prizes ÷ π": (1 / 7, 1 / np.pi)}


def missed(
    tsplib: Path, name: str, scale: tuple[float, float], settings: dict[str, float], seed: int
) -> int:
    silence_notices()
    file, prizes = source_of(name, tsplib)
    plain = pcsrepro.load(file, prizes=prizes)
    instance = pcsrepro.Instance.from_matrix(plain.distances * scale[0], plain.prizes * scale[1])
    front = pcsrepro.solve(instance, "pcs+", seed=seed, **settings).front
    exact = pcsrepro.Front.load(PROOFS / f"{name}.json", plain)
    share = share_found(np.rint(checked_points(instance, front) / scale), exact)
    return round((1 - share) * len(exact))


def paired_by_instance(one: np.ndarray, other: np.ndarray) -> str:
    """Wilcoxon's p-value, from tables with a row of runs for each instance."""
    return f"{wilcoxon(one.sum(axis=1), other.sum(axis=1)).pvalue:.1g}"


def print_controls(misses: Callable[..., np.ndarray], names: list[str], seeds: range) -> None:
    """Runs of one second with and without each part."""
    rows = []
    for label, settings in ({"pcs+": {}} | CONTROLS).items():
        runs = np.array([misses(name, seeds, seconds=1, **settings) for name in names])
        if not settings:
            defaults, whole_p, missed_p = runs, "", ""
        else:
            whole_p = paired_by_instance(runs == 0, defaults == 0)
            missed_p = paired_by_instance(runs, defaults)
        rows.append([label, (runs == 0).sum(), whole_p, f"{runs.mean():.2f}", missed_p])
    print_table([f"{defaults.size} runs", "whole fronts", "p", "mean points missed", "p"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tsplib", type=Path, help="a folder of TSPLIB files")
    parser.add_argument("--runs", type=int, default=30)
    parser.add_argument(
        "--controls",
        choices=("all", "asymmetric"),
        help="test the parts of pcs+ instead, on these instances",
    )
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time, a core each")
    args = parser.parse_args()

    def misses(
        name: str, seeds: range, scale: tuple[float, float] = (1, 1), **settings: float
    ) -> np.ndarray:
        tasks = (delayed(missed)(args.tsplib, name, scale, settings, seed) for seed in seeds)
        return np.array(Parallel(args.jobs)(tasks))

    seeds = range(args.first_seed, args.first_seed + args.runs)
    if args.controls:
        asymmetric = [name for name, (file, _) in CASES.items() if not file.endswith(".tsp")]
        print_controls(misses, list(CASES) if args.controls == "all" else asymmetric, seeds)
        return

    cases = {name: (name, (1, 1)) for name in CASES}
    cases |= {f"berlin52, {how}": ("berlin52", scale) for how, scale in RESCALINGS.items()}
    for label, (name, scale) in cases.items():
        for seconds in LONGER_BUDGETS.get(name, BUDGETS):
            runs = misses(name, seeds, scale, seconds=seconds)
            print(f"{label}, {seconds} s: {(runs == 0).sum()} whole, {runs.mean():.2f} missed")


if __name__ == "__main__":
    main()
