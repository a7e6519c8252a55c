"""Where the plain-Python PCS overtakes the plain-Python PSA on berlin52, as notebook 5 reports."""

import argparse
from collections.abc import Callable

import pcsrepro
from pcsrepro import indicators, textbook

RUNS = {100_000: 30, 300_000: 6, 1_000_000: 6}  # for each budget
BERLIN52 = pcsrepro.load("berlin52")


class WithoutExchanges(textbook.Salesman):
    def neighbourhoods(self) -> list[Callable]:
        return [self.drop_one, self.add_one]


def pcs_without_exchanges(problem: object, evaluations: int, seed: int) -> textbook.Archive:
    return textbook.pcs(WithoutExchanges(BERLIN52), evaluations, seed)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int)
    jobs = parser.parse_args().jobs
    exact = pcsrepro.reference_front(BERLIN52)
    for budget, count in RUNS.items():
        methods = [textbook.psa, textbook.pcs]
        if budget == min(RUNS):
            methods.append(pcs_without_exchanges)
        options = {"runs": count, "evaluations": budget, "jobs": jobs}
        runs = pcsrepro.compare(textbook.Salesman(BERLIN52), methods, **options).runs
        # The gap is measured again, from the salesman's own reference point as in notebook 5.
        runs["gap"] = [indicators.hypervolume_gap(archive, exact) for archive in runs["result"]]
        print(pcsrepro.Comparison(runs).summary().drop(columns="points found").to_string())
        gaps = runs.pivot(index="seed", columns="method", values="gap")
        print(f"pcs is behind psa on {sum(gaps['pcs'] > gaps['psa'])} of {count} seeds", flush=True)


if __name__ == "__main__":
    main()
