"""What each part of pcs+ buys on large instances, and what a second core does."""

import argparse

import numpy as np
from common import print_table, repriced, silence_notices

import pcsrepro
from pcsrepro.indicators import hypervolume_gap

VARIANTS = {
    "pcs+": {},
    "no deep search first": {"deep_share": 0},
    "no grafts": {"graft_share": 0},
    "only downhill": {"tolerance": 0},
    "no near misses": {"near_miss": 0},
    "no filling": {"filling": False},
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="+", help="names or files")
    parser.add_argument("--seconds", type=float, default=4)
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()
    silence_notices()

    instances = [pcsrepro.load(source) for source in args.instances]
    methods = {label: {"method": "pcs+"} | settings for label, settings in VARIANTS.items()}
    columns = []
    for instance in instances:
        table = pcsrepro.experiment(instance, methods, runs=args.runs, seconds=args.seconds)
        fronts = [[r.front for r in table["result"][table["method"] == label]] for label in methods]
        fronts.append(
            [
                pcsrepro.solve(instance, seconds=args.seconds, seed=s, jobs=2).front
                for s in range(args.runs)
            ]
        )
        best = pcsrepro.Front(tour for runs in fronts for front in runs for tour in front)
        gaps = [
            [hypervolume_gap(repriced(instance, front), best) for front in runs] for runs in fronts
        ]
        columns.append([f"{gap:.2%}" for gap in np.mean(gaps, axis=1)])
    print_table(
        ["", *(i.name for i in instances)], zip([*methods, "pcs+, jobs=2"], *columns, strict=True)
    )


if __name__ == "__main__":
    main()
