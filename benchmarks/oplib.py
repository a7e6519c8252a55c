"""pcs+ on OPLib generation 2: its front read at the cost limit, against EA4OP's published tour."""

import argparse
import re
import resource
import statistics
from pathlib import Path
from typing import NamedTuple

import numpy as np
from common import price, print_table, repriced, silence_notices
from joblib import Parallel, delayed

import pcsrepro


class Outcome(NamedTuple):
    name: str
    score: int
    published: int
    full_tour_excess: float
    points: int
    peak_megabytes: float


def keyword(text: str, name: str) -> int:
    return int(re.search(rf"{name}\s*:\s*(\d+)", text)[1])


def run(path: Path, optimum: int, seconds: float, seed: int) -> Outcome:
    silence_notices()
    instance = pcsrepro.load(path)
    # OPLib's scores count the depot's prize, which we set to 0.
    depot_prize = int(re.search(r"NODE_SCORE_SECTION\s+1\s+(\d+)", path.read_text())[1])
    solution = (path.parent.parent / "ea4op" / f"{path.stem}.sol").read_text()
    cities = solution.split("NODE_SEQUENCE_SECTION")[1].split("-1")[0].split()
    cost, prize = price(instance, np.array(cities, int) - 1)
    published = keyword(solution, "ROUTE_SCORE")
    if (cost, prize + depot_prize) != (keyword(solution, "ROUTE_COST"), published):
        raise AssertionError(f"{path.name}: EA4OP's tour does not price as published")

    front = pcsrepro.solve(instance, "pcs+", seconds=seconds, seed=seed).front
    points = repriced(instance, front)
    if len(front[-1]) != len(instance):
        raise AssertionError(f"{path.name}: the dearest tour does not visit every city")
    score = points[points[:, 0] <= instance.cost_limit, 1].max() + depot_prize
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024  # Linux counts in KiB
    return Outcome(
        path.name.split("-")[0],
        int(score),
        published,
        points[-1, 0] / optimum - 1,
        len(front),
        peak,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("oplib", type=Path, help="a folder with instances/ and ea4op/")
    parser.add_argument("optima", type=Path, help="TSPLIB's optimal lengths, as 'name : length'")
    parser.add_argument("--cities", type=int, nargs=2, default=(1, 400), metavar=("FROM", "TO"))
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=1, help="instances at a time, a core each")
    args = parser.parse_args()

    optima = dict(re.findall(r"(\w+)\s*:\s*(\d+)", args.optima.read_text()))
    sizes = {p: keyword(p.read_text(), "DIMENSION") for p in args.oplib.glob("instances/*.oplib")}
    paths = [
        p
        for p in sorted(sorted(sizes), key=sizes.get)
        if args.cities[0] <= sizes[p] <= args.cities[1]
    ]
    outcomes = Parallel(args.jobs)(
        delayed(run)(path, int(optima[path.name.split("-")[0]]), args.seconds, args.seed)
        for path in paths
    )
    print_table(
        ["instance", "pcs+", "EA4OP", "ratio", "full tour over optimum", "points"],
        [
            (
                o.name,
                o.score,
                o.published,
                f"{o.score / o.published:.4f}",
                f"{o.full_tour_excess:.2%}",
                o.points,
            )
            for o in outcomes
        ],
    )
    matched = sum(o.score >= o.published for o in outcomes)
    print(f"\nat least EA4OP's score: {matched} of {len(outcomes)}")
    print(f"mean ratio: {statistics.mean(o.score / o.published for o in outcomes):.4f}")
    print(
        f"full tour over optimum, mean: {statistics.mean(o.full_tour_excess for o in outcomes):.3%}"
    )
    print(f"peak memory of a process: {max(o.peak_megabytes for o in outcomes):.0f} MB")


if __name__ == "__main__":
    main()
