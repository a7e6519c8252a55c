"""The three things that move a cluster's centre (section V). Notebook 5 explains each."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from pcsrepro._errors import InputError
from pcsrepro.textbook.archive import Candidate
from pcsrepro.textbook.search import Search


def best_of(search: Search, solutions: Iterable[Any], weights: np.ndarray) -> Candidate | None:
    """Evaluate all `solutions`, and return the one of least weighted value, if there is any."""
    candidates = (search.evaluate(solution) for solution in solutions)
    return min(candidates, key=lambda candidate: weights @ candidate.point, default=None)


def path_length(search: Search, solution: Any, guide: Any) -> int:
    """The steps from `solution` to `guide`, counted on a walk that evaluates nothing."""
    for length in range(100_000):
        solution = next(search.problem.steps_towards(solution, guide), None)
        if solution is None:
            return length
    raise InputError("steps_towards never arrives: at the guide it must give no more solutions")


def relinking_path(
    search: Search, centre: Candidate, guide: Candidate, weights: np.ndarray, steps: int
) -> list[Candidate]:
    """The centre, and so many `steps` towards the guide, each the best on offer."""
    path = [centre]
    for _ in range(steps):
        options = search.problem.steps_towards(path[-1].solution, guide.solution)
        best = best_of(search, options, weights)
        if best is None:
            break
        path.append(best)
    return path


def path_relinking(
    search: Search, centre: Candidate, guide: Candidate, weights: np.ndarray
) -> Candidate:
    """Walk a share of the way from the centre to the guide, and return the best on the path."""
    length = path_length(search, centre.solution, guide.solution)
    steps = math.ceil(search.settings.path_share * length)
    path = relinking_path(search, centre, guide, weights, steps)
    if steps == length:  # a path that arrives ends in the guide itself
        path.append(guide)
    return min(path, key=lambda candidate: weights @ candidate.point)


def vnd(search: Search, current: Candidate, weights: np.ndarray) -> Candidate:
    """Variable Neighbourhood Descent, to a local optimum of all the problem's neighbourhoods."""
    neighbourhoods = search.problem.neighbourhoods()
    k = 0
    while k < len(neighbourhoods):
        best = best_of(search, neighbourhoods[k](current.solution), weights)
        if best is not None and weights @ best.point < weights @ current.point:
            current, k = best, 0
        else:
            k += 1
    return current


def perturb(search: Search, centre: Candidate) -> Candidate:
    """A few random moves, for better or worse."""
    for _ in range(search.settings.perturbation_moves):
        centre = search.random_neighbour(centre)
    return centre
