"""NSGA-II, by Deb, Pratap, Agarwal and Meyarivan (2002), which selects by dominance.

Notebook 11 explains each function.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from pcsrepro.common.errors import number_within, whole_number
from pcsrepro.textbook.archive import Archive, Candidate, dominates
from pcsrepro.textbook.search import Search
from pcsrepro.textbook.settings import BUDGET, common_settings

ATTEMPTS = 20  # the tries at a child that is no duplicate, since a small space may have none left


def non_dominated_ranks(points: np.ndarray) -> np.ndarray:
    """Return 0 for each non-dominated point, 1 for each that only those dominate, and so on."""
    beats = dominates(points[:, None], points[None, :])  # whether the row dominates the column
    ranks = np.zeros(len(points), int)
    is_left = np.full(len(points), True)
    while is_left.any():
        is_left = beats[is_left].any(axis=0)  # set aside those that no remaining point dominates
        ranks[is_left] += 1
    return ranks


def crowding_distances(points: np.ndarray) -> np.ndarray:
    """Return, for each point of one front, the distance between its two neighbours.

    That is a share of the range on each objective, summed over them. The ends get infinity.
    """
    distances = np.zeros(len(points))
    for values in points.T:
        order = values.argsort(kind="stable")
        extent = values[order[-1]] - values[order[0]]
        if extent > 0:
            distances[order[1:-1]] += (values[order[2:]] - values[order[:-2]]) / extent
            distances[order[[0, -1]]] = np.inf
    return distances


def best_first(search: Search, population: list[Candidate]) -> list[Candidate]:
    """Sort by rank, within a rank by falling crowding distance, and then at random."""
    points = np.array([member.point for member in population], order="F")  # quicker to compare
    ranks = non_dominated_ranks(points)
    crowding = np.zeros(len(points))
    for rank in range(ranks.max() + 1):
        crowding[ranks == rank] = crowding_distances(points[ranks == rank])
    order = np.lexsort([search.rng.random(len(points)), -crowding, ranks])  # the last key first
    return [population[row] for row in order]


def binary_tournament(search: Search, parents: list[Candidate]) -> Candidate:
    """Draw two of the `parents`, which are sorted best first, and return the earlier."""
    earlier = min(search.rng.random(), search.rng.random())
    return parents[int(earlier * len(parents))]


def offspring(search: Search, parents: list[Candidate], crossover_rate: float) -> list[Candidate]:
    """Make as many children as there are `parents`, which are sorted best first."""
    problem, rng = search.problem, search.rng
    present = {problem.copier.key(parent.solution) for parent in parents}
    children = []
    for _ in parents:
        for _ in range(ATTEMPTS):
            first, second = binary_tournament(search, parents), binary_tournament(search, parents)
            child = first.solution
            if rng.random() < crossover_rate:
                child = problem.crossover(child, second.solution, rng)
            child = problem.random_neighbour(child, rng)
            key = problem.copier.key(child)
            if key not in present:
                break
        present.add(key)
        children.append(search.evaluate(child))
    return children


def nsga2_generations(
    search: Search, size: int, crossover_rate: float
) -> Iterator[list[Candidate]]:
    """Run NSGA-II's loop, and yield the parents of each generation, best first."""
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
    """Run NSGA-II, the non-dominated sorting genetic algorithm.

    Mutation is one ``random_neighbour`` move. As in pymoo, and unlike in the original, a child
    that duplicates a member of the population is drawn again.

    Parameters
    ----------
    problem : ProblemLike
        A `Problem`, an object with the methods of `ProblemLike`, or a problem of pymoo.
    evaluations : int, default 100_000
        The budget in calls of ``objectives``. If only ``seconds`` is given, they have no limit.
    seed : int, default 0
        The seed of the random numbers.
    population_size : int, default 100
        The number of parents, and of children, in a generation.
    crossover_rate : float, default 0.9
        The probability that a child comes from the problem's ``crossover``, if it has one.
    **settings
        Any of ``seconds``, ``start``, ``progress`` and ``callback``, which `Settings` describes.

    Returns
    -------
    Archive
        The non-dominated solutions of all that were evaluated.

    Raises
    ------
    InputError
        If the problem lacks a method or gives an unusable answer, or a setting cannot be used.
    KeyboardInterrupt
        On Ctrl-C. Its attribute ``archive`` holds the archive so far.

    References
    ----------
    Deb, Pratap, Agarwal and Meyarivan (2002). A fast and elitist multiobjective genetic algorithm:
    NSGA-II. IEEE Transactions on Evolutionary Computation, 6(2), 182–197.

    Examples
    --------
    >>> import pcsrepro
    >>> from pcsrepro import textbook
    >>> textbook.nsga2(textbook.Salesman(pcsrepro.load("figure3")), 500, population_size=20)
    <archive of 11 solutions after 500 evaluations>
    """
    population_size = whole_number("population_size", population_size, 2)
    number_within("crossover_rate", crossover_rate, 0, 1, ends=True)
    with Search(problem, **common_settings(evaluations, seed, settings)) as search:
        for _ in nsga2_generations(search, population_size, crossover_rate):
            pass
    return search.archive
