"""What each part of pcs+ contributes: paired runs, one on each of many instances."""

import argparse
from pathlib import Path
from unittest.mock import patch

import numpy as np
from common import checked_points, oplib_files, print_table, silence_notices
from joblib import Parallel, delayed
from scipy.stats import wilcoxon

import pcsrepro
from pcsrepro.beyond.plus import stages
from pcsrepro.beyond.plus.state import Intervals
from pcsrepro.indicators import hypervolume_gap, share_found
from pcsrepro.parts import Run

PAPERS_EFFORT = "effort by volume and inefficacy"
VARIANTS = {
    "pcs+": {},
    "no first phase": {"deep_share": 0},
    "no Pareto local search": {"filling": False},
    "no ejection chains": {"chain_share": 0},
    "no crossover": {"crossover_share": 0},
    "no near misses explored": {"margin": 0},
    PAPERS_EFFORT: {},
}


class EffortByVolume:
    """The paper's idea, in place of `intervals_at`. Of 48 clusters, one is searched more for
    each new point that has reached it, up to λ, and less for each turn without one, up to r_max."""

    def __init__(self) -> None:
        self.by_length, self.run = stages.intervals_at, None

    def __call__(self, run: Run, intervals: Intervals, shares: np.ndarray) -> np.ndarray:
        starts = self.by_length(run, intervals, shares)
        if len(shares) == 2:  # the ends of a core's share, and no draw
            return starts
        if run is not self.run:
            self.run, self.known, self.inefficacy = run, np.empty(0), np.zeros(49)
        front = run.workspace.archive.front()
        points = front["cost"] * (run.total_prize + 1) + front["prize"]
        arrivals, self.known = front["prize"][~np.isin(points, self.known)], points
        volume = np.bincount((48 * arrivals / run.total_prize).astype(int), minlength=49)
        self.inefficacy = np.where(volume, 0, np.minimum(self.inefficacy + 1, 6))
        clusters = 48 * starts // (len(intervals.centres) - 1)
        weights = ((1 + np.minimum(volume, 15)) / (1 + self.inefficacy))[clusters]
        return run.rng.choice(starts, len(starts), p=weights / weights.sum())


def measure(path: Path, seconds_a_city: float, seed: int) -> list[tuple[float, float]]:
    """Each variant's gap and share of points, against the best of them all."""
    silence_notices()
    instance, fronts = pcsrepro.load(path), []
    for label, settings in VARIANTS.items():
        choice = EffortByVolume() if label == PAPERS_EFFORT else stages.intervals_at
        with patch.object(stages, "intervals_at", choice):
            seconds = seconds_a_city * len(instance)
            fronts.append(pcsrepro.solve(instance, seconds=seconds, seed=seed, **settings).front)
    best = pcsrepro.Front(tour for front in fronts for tour in front)
    points = [checked_points(instance, front) for front in fronts]
    return [(hypervolume_gap(found, best), share_found(found, best)) for found in points]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="of OPLib files")
    parser.add_argument("--cities", type=int, default=400, help="leave out larger instances")
    parser.add_argument("--seconds-a-city", type=float, default=0.01)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=1, help="instances at a time, a core each")
    args = parser.parse_args()

    paths = oplib_files(args.folder, 1, args.cities)
    seeded = enumerate(paths, args.first_seed)
    tasks = (delayed(measure)(path, args.seconds_a_city, seed) for seed, path in seeded)
    gaps, shares = np.transpose(Parallel(args.jobs)(tasks))

    def against_whole(values: np.ndarray, k: int) -> str:
        return f"{wilcoxon(values[k], values[0]).pvalue:.1g}" if k else ""

    print_table(
        [f"{len(paths)} instances", "mean gap", "p", "points found", "p"],
        [
            (
                label,
                f"{gaps[k].mean():.3%}",
                against_whole(gaps, k),
                f"{shares[k].mean():.1%}",
                against_whole(shares, k),
            )
            for k, label in enumerate(VARIANTS)
        ],
    )


if __name__ == "__main__":
    main()
