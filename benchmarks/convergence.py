"""Draw quality against time for the three heuristics."""

import argparse

import matplotlib.pyplot as plt

import pcsrepro
from pcsrepro import plots


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", default="docs/quality-against-time.png")
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time, a core each")
    args = parser.parse_args()

    # Every method fits its schedule to its budget, so each budget needs runs of its own.
    names, methods, budgets = (
        ["berlin52", "kroA100"],
        ["psa", "pcs", "pcs+"],
        [0.03, 0.1, 0.3, 1, 3],
    )
    tables = [
        pcsrepro.experiment(names, methods, runs=args.runs, seconds=seconds, jobs=args.jobs)
        for seconds in budgets
    ]
    figure, axes = plt.subplots(1, 2, figsize=(10, 4), sharey=True, layout="constrained")
    for name, ax in zip(names, axes, strict=True):
        plots.plot_gap_by_budget([table[table["instance"] == name] for table in tables], ax=ax)
    plots.save_figure(figure, args.out)


if __name__ == "__main__":
    main()
