"""MOEA/D, which splits the problem into many with one objective (Zhang and Li, 2007)."""

import math
from collections.abc import Callable, Iterator
from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from pcsrepro._errors import unknown, whole_number
from pcsrepro.textbook.archive import Archive, Candidate
from pcsrepro.textbook.search import Search
from pcsrepro.textbook.settings import BUDGET, common_settings


def weighted_sum(points: np.ndarray, weights: np.ndarray, ideal: np.ndarray) -> np.ndarray:
    """The sum of the weighted distances from the `ideal` point, for each row of the arguments."""
    return (weights * (points - ideal)).sum(axis=-1)


def tchebycheff(points: np.ndarray, weights: np.ndarray, ideal: np.ndarray) -> np.ndarray:
    """The largest weighted distance from the `ideal` point, for each row of the arguments."""
    return (weights * (points - ideal)).max(axis=-1)


SCALARISATIONS = {"tchebycheff": tchebycheff, "weighted sum": weighted_sum}


def weight_vectors(objective_count: int, most: int) -> np.ndarray:
    """The finest even lattice of weights that has at `most` rows, or else one row an objective."""
    steps = 1
    while math.comb(steps + objective_count, steps + 1) <= most:
        steps += 1
    shares = combinations_with_replacement(range(objective_count), steps)
    return np.array([np.bincount(share, minlength=objective_count) for share in shares]) / steps


def moead_generations(
    search: Search, size: int, neighbourhood_size: int, scalarise: Callable[..., np.ndarray]
) -> Iterator[list[Candidate]]:
    """MOEA/D's loop. In each generation it yields the solution of every subproblem."""
    problem, rng = search.problem, search.rng
    weights = weight_vectors(len(search.initial_solutions(1)[0].point), size)
    apart = np.linalg.norm(weights[:, None] - weights[None, :], axis=2)
    neighbourhoods = apart.argsort(axis=1, kind="stable")[:, :neighbourhood_size]
    population = search.initial_solutions(len(weights))
    points = np.array([member.point for member in population])
    ideal = points.min(axis=0)
    while True:
        yield list(population)
        for near in neighbourhoods:
            first, second = (population[row].solution for row in rng.permutation(near)[:2])
            solution = problem.random_neighbour(problem.crossover(first, second, rng), rng)
            child = search.evaluate(solution)
            ideal = np.minimum(ideal, child.point)
            new_values = scalarise(child.point, weights[near], ideal)
            for row in near[new_values <= scalarise(points[near], weights[near], ideal)]:
                population[row], points[row] = child, child.point


def moead(
    problem: Any,
    evaluations: int = BUDGET,
    seed: int = 0,
    *,
    population_size: int = 100,
    neighbourhood_size: int = 20,
    scalarisation: str = "tchebycheff",
    **settings: Any,
) -> Archive:
    """MOEA/D, the multiobjective evolutionary algorithm based on decomposition.

    Each weight vector defines a subproblem, which keeps one solution. A child of two solutions of
    neighbouring subproblems replaces the solution of each neighbour that it suits at least as
    well. As in the original, the objectives are not normalised, so give them similar ranges.

    Parameters
    ----------
    problem, evaluations, seed, **settings
        As for `Search`. The settings are `seconds`, `start`, `progress` and `callback`.
    population_size : int, default 100
        The largest number of subproblems. An even lattice of weights may have fewer.
    neighbourhood_size : int, default 20
        The number of subproblems, itself included, that each one mates with and updates.
    scalarisation : {"tchebycheff", "weighted sum"}
        How a subproblem turns the objectives into one number.

    Returns
    -------
    Archive
        The non-dominated solutions of all that were evaluated.

    References
    ----------
    Zhang and Li (2007). MOEA/D: a multiobjective evolutionary algorithm based on decomposition.
    IEEE Transactions on Evolutionary Computation, 11(6), 712–731.

    Examples
    --------
    >>> textbook.moead(textbook.Salesman(pcsrepro.load("figure3")), evaluations=2000)
    <archive of 11 solutions after 2,000 evaluations>
    """
    most = whole_number("population_size", population_size, 2)
    near_count = whole_number("neighbourhood_size", neighbourhood_size, 2)
    if not (scalarise := SCALARISATIONS.get(str(scalarisation).lower())):
        raise unknown("scalarisation", scalarisation, SCALARISATIONS)
    with Search(problem, **common_settings(evaluations, seed, settings)) as search:
        for _ in moead_generations(search, most, near_count, scalarise):
            pass
    return search.archive
