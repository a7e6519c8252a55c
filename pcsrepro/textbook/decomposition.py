"""MOEA/D, by Zhang and Li (2007), which splits the problem into many with one objective.

Notebook 11 explains each function.
"""

import math
from collections.abc import Callable, Iterator
from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from pcsrepro.common.errors import unknown, whole_number
from pcsrepro.textbook.archive import Archive, Candidate
from pcsrepro.textbook.search import Search
from pcsrepro.textbook.settings import BUDGET, common_settings


def weighted_sum(points: np.ndarray, weights: np.ndarray, ideal: np.ndarray) -> np.ndarray:
    """Return the sum of the weighted distances from the `ideal` point, row by row."""
    return (weights * (points - ideal)).sum(axis=-1)


def tchebycheff(points: np.ndarray, weights: np.ndarray, ideal: np.ndarray) -> np.ndarray:
    """Return the largest weighted distance from the `ideal` point, row by row."""
    return (weights * (points - ideal)).max(axis=-1)


SCALARISATIONS = {"tchebycheff": tchebycheff, "weighted sum": weighted_sum}


def weight_vectors(objective_count: int, most: int) -> np.ndarray:
    """Return the finest even lattice of at `most` weight vectors, but at least one an objective."""
    steps = 1  # each weight is a multiple of 1 / steps
    while math.comb(steps + objective_count, steps + 1) <= most:  # the size of the next lattice
        steps += 1
    shares = combinations_with_replacement(range(objective_count), steps)
    return np.array([np.bincount(share, minlength=objective_count) for share in shares]) / steps


class Subproblems:
    """MOEA/D's state: the weights, the neighbourhood and the solution of each subproblem."""

    def __init__(self, search: Search, size: int, neighbourhood_size: int) -> None:
        objective_count = len(search.initial_solutions(1)[0].point)
        self.weights = weight_vectors(objective_count, size)
        distances = np.linalg.norm(self.weights[:, None] - self.weights[None, :], axis=2)
        self.neighbourhoods = distances.argsort(axis=1, kind="stable")[:, :neighbourhood_size]
        self.population = search.initial_solutions(len(self.weights))
        self.points = np.array([member.point for member in self.population])
        self.ideal = self.points.min(axis=0)


def moead_step(
    search: Search, subproblems: Subproblems, near: np.ndarray, scalarise: Callable[..., np.ndarray]
) -> Candidate:
    """Breed a child in the neighbourhood `near`, let it replace solutions there, and return it."""
    problem, rng = search.problem, search.rng
    first, second = (subproblems.population[row].solution for row in rng.permutation(near)[:2])
    child = search.evaluate(problem.random_neighbour(problem.crossover(first, second, rng), rng))
    subproblems.ideal = np.minimum(subproblems.ideal, child.point)
    weights = subproblems.weights[near]
    old_values = scalarise(subproblems.points[near], weights, subproblems.ideal)
    new_values = scalarise(child.point, weights, subproblems.ideal)
    for row in near[new_values <= old_values]:
        subproblems.population[row], subproblems.points[row] = child, child.point
    return child


def moead_generations(
    search: Search, size: int, neighbourhood_size: int, scalarise: Callable[..., np.ndarray]
) -> Iterator[list[Candidate]]:
    """Run MOEA/D's loop, and yield the solution of every subproblem in each generation."""
    subproblems = Subproblems(search, size, neighbourhood_size)
    while True:
        yield list(subproblems.population)
        for near in subproblems.neighbourhoods:
            moead_step(search, subproblems, near, scalarise)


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
    """Run MOEA/D, the multiobjective evolutionary algorithm based on decomposition.

    Each weight vector defines a subproblem, which keeps one solution. A child of two solutions of
    neighbouring subproblems replaces the solution of each neighbour that it suits at least as
    well. Mutation is one ``random_neighbour`` move. As in the original, the objectives are not
    normalised, so give them similar ranges.

    Parameters
    ----------
    problem : ProblemLike
        A `Problem`, an object with the methods of `ProblemLike`, or a problem of pymoo.
    evaluations : int, default 100_000
        The budget in calls of ``objectives``. If only ``seconds`` is given, they have no limit.
    seed : int, default 0
        The seed of the random numbers.
    population_size : int, default 100
        The largest number of subproblems. An even lattice of weights may have fewer, but there is
        at least one for each objective.
    neighbourhood_size : int, default 20
        The number of subproblems, itself included, that each one mates with and updates.
    scalarisation : {"tchebycheff", "weighted sum"}, default "tchebycheff"
        How a subproblem turns the objectives into one number.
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
    Zhang and Li (2007). MOEA/D: a multiobjective evolutionary algorithm based on decomposition.
    IEEE Transactions on Evolutionary Computation, 11(6), 712–731.

    Examples
    --------
    >>> import pcsrepro
    >>> from pcsrepro import textbook
    >>> textbook.moead(textbook.Salesman(pcsrepro.load("figure3")), evaluations=2000)
    <archive of 11 solutions after 2,000 evaluations>
    """
    population_size = whole_number("population_size", population_size, 2)
    neighbourhood_size = whole_number("neighbourhood_size", neighbourhood_size, 2)
    scalarise = SCALARISATIONS.get(str(scalarisation).lower())
    if scalarise is None:
        raise unknown("scalarisation", scalarisation, SCALARISATIONS)
    with Search(problem, **common_settings(evaluations, seed, settings)) as search:
        for _ in moead_generations(search, population_size, neighbourhood_size, scalarise):
            pass
    return search.archive
