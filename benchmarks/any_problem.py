"""textbook.psa and textbook.pcs against pymoo's NSGA-II, at equal evaluations with the same moves.

NSGA-II mutates by the problem's `random_neighbour`, and crosses two parents by a random walk of
`steps_towards`. It evaluates no copy of a member, and all that it evaluates enters its archive.
"""

import argparse
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import moocore
import nbformat
import numpy as np
import pandas as pd
from common import print_table
from joblib import Parallel, delayed
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.crossover import Crossover
from pymoo.core.duplicate import DuplicateElimination
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.core.sampling import Sampling
from pymoo.optimize import minimize

import pcsrepro
from pcsrepro import indicators, textbook

NOTEBOOK = Path(__file__).parent.parent / "notebooks" / "10-other-problems.ipynb"


def column(solutions: list[Any]) -> np.ndarray:
    """pymoo's form: a row a solution, with one variable that holds it whole."""
    return np.fromiter(solutions, object).reshape(-1, 1)


class Copies(DuplicateElimination):
    def _do(self, members: Any, others: Any, is_copy: np.ndarray) -> np.ndarray:
        seen = set() if others is None else {other.X[0] for other in others}
        for row, member in enumerate(members):
            is_copy[row] = member.X[0] in seen
            seen.add(member.X[0])
        return is_copy


def nsga2(
    problem: Any, evaluations: int, seed: int, size: int, crossing: float
) -> textbook.Archive:
    search = textbook.Search(problem, evaluations=evaluations, seed=seed)
    rng = search.rng

    def walk(solution: Any, guide: Any) -> Any:
        path = [solution]
        while steps := list(problem.steps_towards(path[-1], guide)):
            path.append(steps[rng.integers(len(steps))])
        return path[rng.integers(len(path))]

    class Evaluated(Problem):
        def _evaluate(self, rows: np.ndarray, out: dict, *_: Any, **__: Any) -> None:
            out["F"] = np.array([search.evaluate(solution).point for solution in rows[:, 0]])

    class Start(Sampling):
        def _do(self, _: Any, count: int, **__: Any) -> np.ndarray:
            return column([problem.random_solution(rng) for _ in range(count)])

    class Walk(Crossover):
        def _do(self, _: Any, parents: np.ndarray, **__: Any) -> np.ndarray:
            return column([walk(*pair) for pair in parents[:, :, 0].T])[None]

    class Move(Mutation):
        def _do(self, _: Any, rows: np.ndarray, **__: Any) -> np.ndarray:
            return column([problem.random_neighbour(solution, rng) for solution in rows[:, 0]])

    algorithm = NSGA2(
        size,
        sampling=Start(),
        crossover=Walk(n_parents=2, n_offsprings=1, prob=crossing),
        mutation=Move(),
        eliminate_duplicates=Copies(),
    )
    with search:  # which ends the run at the budget
        count = len(search.random_solution().point)
        minimize(Evaluated(n_var=1, n_obj=count), algorithm, ("n_gen", evaluations), seed=seed)
    return search.archive


METHODS = {
    "pcs": textbook.pcs,
    "psa": textbook.psa,
    "NSGA-II 50": partial(nsga2, size=50, crossing=0.9),
    "NSGA-II 200": partial(nsga2, size=200, crossing=0.9),
    "NSGA-II 50, no crossover": partial(nsga2, size=50, crossing=0),
    "NSGA-II 200, no crossover": partial(nsga2, size=200, crossing=0),
}


def notebook_names() -> dict[str, Any]:
    """Run the cells that define notebook 10's problems."""
    names: dict[str, Any] = {}
    for cell in nbformat.read(NOTEBOOK, 4).cells:
        if "problem" in cell.metadata.get("tags", []):
            exec(cell.source, names)
    return names


def published(folder: Path, two_prizes: Any) -> Iterator[tuple[str, Any, dict[float, np.ndarray]]]:
    """Each instance of Schilde and others, with its published front at each limit on length."""
    for name, fronts in pd.read_csv(folder / "reference.csv").groupby("instance"):
        cities = pd.read_csv(folder / f"{name}.csv")
        places = cities[["x", "y"]].to_numpy()
        distances = np.linalg.norm(places[:, None] - places, axis=2)
        distances[:, 0] = distances[:, -1]  # a route ends at the last place, not back at the first
        instance = pcsrepro.Instance.from_matrix(distances[:-1, :-1], cities["score1"][:-1])
        limits = {t: -own[["score1", "score2"]].to_numpy() for t, own in fronts.groupby("tmax")}
        yield str(name), two_prizes(instance, cities["score2"][:-1].tolist()), limits


def sliced_scores(archive: textbook.Archive, limits: dict[float, np.ndarray]) -> dict[str, float]:
    """The hypervolume gap down to no prize, and the share of points found, over all the limits."""
    gaps, found = [], []
    for limit, wanted in limits.items():
        points = archive.points[archive.points[:, 0] <= limit + 1e-9, 1:]
        points = moocore.filter_dominated(points)
        own, whole = (indicators.hypervolume(each, (0, 0)) for each in (points, wanted))
        gaps.append(1 - own / whole)
        found += [(points <= point).all(axis=1).any() for point in wanted]
    return {"evaluations": archive.evaluations, "gap": np.mean(gaps), "share_found": np.mean(found)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("two_prizes", type=Path, nargs="?", help="the folder of published fronts")
    parser.add_argument("--evaluations", type=int, default=50_000)
    parser.add_argument("--runs", type=int, default=10)
    parser.add_argument("--jobs", type=int, default=1)
    args = parser.parse_args()

    def archives(problem: Any) -> dict[str, list[textbook.Archive]]:
        return {
            name: Parallel(args.jobs)(
                delayed(method)(problem, args.evaluations, seed) for seed in range(args.runs)
            )
            for name, method in METHODS.items()
        }

    def show(name: str, comparison: pcsrepro.Comparison) -> None:
        summary = comparison.summary().assign(instance=name)
        print_table(summary.columns, summary.to_numpy())

    names = notebook_names()
    for name in ("knapsack", "salesman"):
        exact = names[f"exact_{name}"](names[name])
        show(name, pcsrepro.Comparison(archives(names[name]), reference=exact))
    if args.two_prizes:
        for name, problem, limits in published(args.two_prizes, names["TwoPrizes"]):
            rows = [
                {"instance": name, "method": method} | sliced_scores(archive, limits)
                for method, own in archives(problem).items()
                for archive in own
            ]
            show(name, pcsrepro.Comparison(pd.DataFrame(rows)))


if __name__ == "__main__":
    main()
