"""How often pcs+ finds every point of the fronts that proofs.py has proven."""

import argparse
from pathlib import Path

import numpy as np
from common import print_table, repriced, silence_notices
from joblib import Parallel, delayed
from proofs import CASES, PROOFS, source_of
from scipy.stats import wilcoxon

import pcsrepro
from pcsrepro.indicators import share_found

BUDGETS = (1, 0.25)  # seconds
LONGER_BUDGETS = {"kroA100": (2, 1, 0.25)}
CONTROLS = {
    "nothing uphill": {"tolerance": 0},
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
    share = share_found(np.rint(repriced(instance, front) / scale), exact)
    return round((1 - share) * len(exact))


def paired_by_instance(one: np.ndarray, other: np.ndarray) -> str:
    """Wilcoxon's p-value, from tables with a row of runs for each instance."""
    return f"{wilcoxon(one.sum(axis=1), other.sum(axis=1)).pvalue:.1g}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tsplib", type=Path, help="a folder of TSPLIB files")
    parser.add_argument("--runs", type=int, default=30)
    parser.add_argument("--control-runs", type=int, default=8, help="at most as many as --runs")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time, a core each")
    args = parser.parse_args()

    def misses(name: str, runs: int, scale: tuple[float, float], **settings: float) -> np.ndarray:
        tasks = (delayed(missed)(args.tsplib, name, scale, settings, seed) for seed in range(runs))
        return np.array(Parallel(args.jobs)(tasks))

    cases = {name: (name, (1, 1)) for name in CASES}
    cases |= {f"berlin52, {how}": ("berlin52", scale) for how, scale in RESCALINGS.items()}
    in_a_second = {}
    for label, (name, scale) in cases.items():
        for seconds in LONGER_BUDGETS.get(name, BUDGETS):
            runs = misses(name, args.runs, scale, seconds=seconds)
            print(f"{label}, {seconds} s: {(runs == 0).sum()} whole, {runs.mean():.2f} missed")
            if seconds == 1:
                in_a_second[label] = runs[: args.control_runs]

    defaults = np.array([in_a_second[name] for name in CASES])
    rows = [["pcs+", (defaults == 0).sum(), "", f"{defaults.mean():.2f}", ""]]
    for label, settings in CONTROLS.items():
        control = np.array(
            [misses(name, args.control_runs, (1, 1), seconds=1, **settings) for name in CASES]
        )
        whole_p = paired_by_instance(control == 0, defaults == 0)
        missed_p = paired_by_instance(control, defaults)
        rows.append([label, (control == 0).sum(), whole_p, f"{control.mean():.2f}", missed_p])
    print_table([f"{defaults.size} runs", "whole fronts", "p", "mean points missed", "p"], rows)


if __name__ == "__main__":
    main()
