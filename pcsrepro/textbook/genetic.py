"""NSGA-II, which searches by dominance (Deb, Pratap, Agarwal and Meyarivan, 2002)."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from pcsrepro._errors import number_within, whole_number
from pcsrepro.textbook.archive import Archive, Candidate, dominates
from pcsrepro.textbook.search import Search
from pcsrepro.textbook.settings import BUDGET, common_settings

ATTEMPTS = 20  # the tries at a child that is no duplicate, since a small space may have none left


def non_dominated_ranks(points: np.ndarray) -> np.ndarray:
    """0 for each non-dominated point, 1 for each that only those dominate, and so on."""
    beats = dominates(points[:, None], points[None, :])  # whether the row dominates the column
    ranks, is_left = np.zeros(len(points), int), np.full(len(points), True)
    while is_left.any():
        is_left = beats[is_left].any(axis=0)  # those that a point of no better rank dominates
        ranks += is_left
    return ranks


def crowding_distances(points: np.ndarray) -> np.ndarray:
    """For each point of one front, the distance between its two neighbours on each objective.

    Each distance is a share of that objective's range, and they are summed. The ends get infinity.
    """
    distances = np.zeros(len(points))
    for values in points.T:
        order = values.argsort(kind="stable")
        if extent := values[order[-1]] - values[order[0]]:
            distances[order[1:-1]] += (values[order[2:]] - values[order[:-2]]) / extent
            distances[order[[0, -1]]] = np.inf
    return distances


def best_first(search: Search, population: list[Candidate]) -> list[Candidate]:
    """Sort by rank, within a rank by falling crowding distance, and then at random."""
    points = np.array([member.point for member in population], order="F")  # quicker to compare
    ranks, crowding = non_dominated_ranks(points), np.zeros(len(points))
    for rank in range(ranks.max() + 1):
        crowding[ranks == rank] = crowding_distances(points[ranks == rank])
    order = np.lexsort([search.rng.random(len(points)), -crowding, ranks])  # the last key first
    return [population[row] for row in order]


def offspring(search: Search, parents: list[Candidate], crossover_rate: float) -> list[Candidate]:
    """As many children as there are `parents`, which are sorted best first."""
    problem, rng, size = search.problem, search.rng, len(parents)
    present, children = {problem.copier.key(parent.solution) for parent in parents}, []
    for _ in parents:
        for _ in range(ATTEMPTS):
            # In a binary tournament, the one that comes first wins.
            first, second = (parents[int(min(pair) * size)] for pair in rng.random((2, 2)).tolist())
            child = first.solution
            if rng.random() < crossover_rate:
                child = problem.crossover(child, second.solution, rng)
            child = problem.random_neighbour(child, rng)
            if (key := problem.copier.key(child)) not in present:
                break
        present.add(key)
        children.append(search.evaluate(child))
    return children


def nsga2_generations(
    search: Search, size: int, crossover_rate: float
) -> Iterator[list[Candidate]]:
    """NSGA-II's loop. It yields the parents of each generation, best first."""
    population = search.initial_solutions(size)
    while True:
        parents = best_first(search, population)[:size]
        yield parents
        population = parents + offspring(search, parents, crossover_rate)


def nsga2(
    problem: Any,
    evaluations: int = BUDGET,
    seed: int = 0,
    *,
    population_size: int = 100,
    crossover_rate: float = 0.9,
    **settings: Any,
) -> Archive:
    """NSGA-II, the non-dominated sorting genetic algorithm.

    Mutation is one `random_neighbour` move. As in pymoo, and unlike in the original, a child that
    duplicates a member of the population is drawn again.

    Parameters
    ----------
    problem, evaluations, seed, **settings
        As for `Search`. The settings are `seconds`, `start`, `progress` and `callback`.
    population_size : int, default 100
        The number of parents, and of children, in a generation.
    crossover_rate : float, default 0.9
        The probability that a child comes from the problem's `crossover`, if it has one.

    Returns
    -------
    Archive
        The non-dominated solutions of all that were evaluated, not only of the last population.

    References
    ----------
    Deb, Pratap, Agarwal and Meyarivan (2002). A fast and elitist multiobjective genetic algorithm:
    NSGA-II. IEEE Transactions on Evolutionary Computation, 6(2), 182–197.

    Examples
    --------
    >>> textbook.nsga2(textbook.Salesman(pcsrepro.load("figure3")), 500, population_size=20)
    <archive of 11 solutions after 500 evaluations>
    """
    size = whole_number("population_size", population_size, 2)
    number_within("crossover_rate", crossover_rate, 0, 1, ends=True)
    with Search(problem, **common_settings(evaluations, seed, settings)) as search:
        for _ in nsga2_generations(search, size, crossover_rate):
            pass
    return search.archive
