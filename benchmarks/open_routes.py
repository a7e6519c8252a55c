"""pcs+ on open routes: the orienteering sets' best known scores, and one large instance."""

import argparse
import csv
from itertools import groupby
from pathlib import Path

import numpy as np
from common import checked_points, print_table, silence_notices

import pcsrepro
from pcsrepro import indicators


def best_known_scores(folder: Path, seeds: range) -> list[list[object]]:
    """One run of 1 s for each set and seed, read at each of the set's limits."""
    with (folder / "best-known.csv").open() as file:
        records = list(csv.DictReader(file))
    rows = []
    for name, group in groupby(records, key=lambda record: record["set"]):
        instance = pcsrepro.load(folder / f"{name}.txt")
        limits, best = np.array([(record["tmax"], record["best"]) for record in group], float).T
        reached = []
        for seed in seeds:
            points = checked_points(instance, pcsrepro.solve(instance, seconds=1, seed=seed).front)
            reached.append(int((indicators.prize_within(points, limits) >= best).sum()))
        rows.append([name, len(best), *reached])
    return rows


def shortfall(instance: pcsrepro.Instance, seconds: float, seeds: range) -> list[str]:
    """Mean gap, and excess of the longest route, against these runs and two ten times as long."""
    fronts = [pcsrepro.solve(instance, seconds=seconds, seed=seed).front for seed in seeds]
    longer = [pcsrepro.solve(instance, seconds=10 * seconds, seed=seed).front for seed in (98, 99)]
    best = pcsrepro.Front(tour for front in fronts + longer for tour in front)
    gaps = [indicators.hypervolume_gap(checked_points(instance, front), best) for front in fronts]
    excess = [front[-1].cost / best[-1].cost - 1 for front in fronts]
    return [f"{np.mean(gaps):.2%}", f"{np.mean(excess):.2%}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", type=Path, help="a folder with SET.txt and best-known.csv")
    parser.add_argument("large", nargs="?", help="an instance, such as TSPLIB's rd400.tsp")
    parser.add_argument("--seconds", type=float, default=4, help="for the large instance")
    parser.add_argument("--runs", type=int, default=5)
    args = parser.parse_args()
    silence_notices()
    seeds = range(args.runs)
    header = ["set", "limits", *(f"reached, seed {seed}" for seed in seeds)]
    print_table(header, best_known_scores(args.sets, seeds))
    if args.large:
        routes = {
            "closed": {},
            "ends at city 2": {"end": 2},
            "ends anywhere": {"open": True},
            "closed, ten cities required": {"required": range(2, 12)},
        }
        print_table(
            ["route", "gap", "route of all cities, over the best"],
            (
                [label, *shortfall(pcsrepro.load(args.large, **route), args.seconds, seeds)]
                for label, route in routes.items()
            ),
        )


if __name__ == "__main__":
    main()
