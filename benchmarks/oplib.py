"""pcs+ on OPLib generation 2: its front read at the cost limit, against the best known score."""

import argparse
import csv
import re
import resource
import statistics
from pathlib import Path
from typing import NamedTuple

from common import checked_points, oplib_files, print_table, silence_notices
from joblib import Parallel, delayed

import pcsrepro


class Outcome(NamedTuple):
    name: str
    score: int
    best_known: int
    full_tour_excess: float
    seconds: float
    peak_megabytes: float


def run(path: Path, best_known: int, optimum: int, seconds: float | None, seed: int) -> Outcome:
    silence_notices()
    instance = pcsrepro.load(path)
    # OPLib's scores count the depot's prize, which we set to 0.
    depot_prize = int(re.search(r"NODE_SCORE_SECTION\s+1\s+(\d+)", path.read_text())[1])
    result = pcsrepro.solve(instance, "pcs+", seconds=seconds, seed=seed)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024  # Linux counts in KiB
    front = result.front
    points = checked_points(instance, front)
    if len(front[-1]) != len(instance):
        raise AssertionError(f"{path.name}: the longest tour does not visit every city")
    score = points[points[:, 0] <= instance.cost_limit, 1].max() + depot_prize
    excess = points[-1, 0] / optimum - 1
    return Outcome(instance.name, int(score), best_known, excess, result.settings["seconds"], peak)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("oplib", type=Path, help="a folder with instances/ and best-known.csv")
    parser.add_argument("optima", type=Path, help="TSPLIB's optimal lengths, as 'name : length'")
    parser.add_argument("--cities", type=int, nargs=2, default=(1, 400), metavar=("FROM", "TO"))
    parser.add_argument("--seconds", type=float, help="by default, chosen by size")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=1, help="instances at a time, a core each")
    args = parser.parse_args()

    optima = dict(re.findall(r"(\w+)\s*:\s*(\d+)", args.optima.read_text()))
    with (args.oplib / "best-known.csv").open() as file:
        best = {row["instance"]: int(row["best"]) for row in csv.DictReader(file)}
    paths = oplib_files(args.oplib / "instances", *args.cities)
    outcomes = Parallel(args.jobs)(
        delayed(run)(
            path, best[path.stem], int(optima[path.name.split("-")[0]]), args.seconds, args.seed
        )
        for path in reversed(paths)  # longest first
    )[::-1]
    ratios = [outcome.score / outcome.best_known for outcome in outcomes]
    print_table(
        ["instance", "seconds", "pcs+", "best known", "ratio", "full tour over optimum"],
        [
            (o.name, o.seconds, o.score, o.best_known, f"{ratio:.4f}", f"{o.full_tour_excess:.2%}")
            for o, ratio in zip(outcomes, ratios, strict=True)
        ],
    )
    print(
        f"\nat least the best known score: {sum(ratio >= 1 for ratio in ratios)} of {len(ratios)}"
    )
    print(f"mean ratio: {statistics.mean(ratios):.5f}")
    excess = statistics.mean(outcome.full_tour_excess for outcome in outcomes)
    print(f"full tour over optimum, mean: {excess:.3%}")
    print(f"peak memory of a process: {max(o.peak_megabytes for o in outcomes):.0f} MB")


if __name__ == "__main__":
    main()
