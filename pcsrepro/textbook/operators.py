"""The three operators that move a cluster's centre: path-relinking, VND and perturbation.

They are in section V of the paper. Path-relinking is by Glover (1996), and Variable Neighbourhood
Descent by Mladenović and Hansen (1997). Notebook 5 explains each function.
"""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from pcsrepro.common.errors import InputError
from pcsrepro.textbook.archive import Candidate
from pcsrepro.textbook.search import Search


def best_of(search: Search, solutions: Iterable[Any], weights: np.ndarray) -> Candidate | None:
    """Evaluate all `solutions`, and return the one of least weighted value, if there is any."""
    candidates = (search.evaluate(solution) for solution in solutions)
    return min(candidates, key=lambda candidate: weights @ candidate.point, default=None)


def path_length(search: Search, solution: Any, guide: Any) -> int:
    """Count the steps from `solution` to `guide`, on a walk that evaluates nothing.

    Parameters
    ----------
    search : Search
        The run. Its problem needs ``steps_towards``.
    solution : object
        The solution at which the path starts.
    guide : object
        The solution towards which the path leads.

    Returns
    -------
    int
        The number of steps.

    Raises
    ------
    InputError
        If ``steps_towards`` does not reach the guide within 100,000 steps.

    Examples
    --------
    >>> import pcsrepro
    >>> from pcsrepro import textbook
    >>> search = textbook.Search(textbook.Salesman(pcsrepro.load("teaching12")))
    >>> textbook.path_length(search, (1, 2, 3), (1, 8, 5))
    4
    """
    for length in range(100_000):  # a longer walk is taken to be endless
        solution = next(search.problem.steps_towards(solution, guide), None)
        if solution is None:
            return length
    raise InputError("steps_towards never arrives: at the guide it must give no more solutions")


def relinking_path(
    search: Search, centre: Candidate, guide: Candidate, weights: np.ndarray, steps: int
) -> list[Candidate]:
    """Return the path that takes the best step from `centre` towards `guide`, `steps` times."""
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
    """Walk a share of the way from the centre to the guide, and return the best on the path.

    Parameters
    ----------
    search : Search
        The run. Its problem needs ``steps_towards``, and its setting ``path_share`` is the share.
    centre : Candidate
        The solution at which the path starts.
    guide : Candidate
        The solution towards which the path leads.
    weights : numpy.ndarray
        A weight for each objective. Each step goes to the solution of least weighted value.

    Returns
    -------
    Candidate
        The solution of least weighted value on the path, which may be ``centre``.

    Raises
    ------
    InputError
        If ``steps_towards`` does not reach the guide within 100,000 steps.

    References
    ----------
    Glover, Laguna and Martí (2000). Fundamentals of scatter search and path relinking. Control and
    Cybernetics, 29(3), 653–684.

    Examples
    --------
    >>> import numpy as np
    >>> import pcsrepro
    >>> from pcsrepro import textbook
    >>> search = textbook.Search(textbook.Salesman(pcsrepro.load("teaching12")))
    >>> centre = search.evaluate((1, 2, 4, 5, 8, 10, 11))
    >>> guide = search.evaluate((1, 2, 3, 4, 6, 7, 9))
    >>> textbook.path_relinking(search, centre, guide, np.array([0.4, 0.6])).solution
    (1, 2, 3, 4, 5, 6, 8, 9, 10, 11)
    """
    length = path_length(search, centre.solution, guide.solution)
    steps = math.ceil(search.settings.path_share * length)
    path = relinking_path(search, centre, guide, weights, steps)
    if steps == length:  # a path that arrives ends in the guide itself
        path.append(guide)
    return min(path, key=lambda candidate: weights @ candidate.point)


def vnd(search: Search, current: Candidate, weights: np.ndarray) -> Candidate:
    """Run Variable Neighbourhood Descent to a local optimum of all the problem's neighbourhoods.

    Parameters
    ----------
    search : Search
        The run. Its problem needs ``neighbourhoods``, which are tried in their order.
    current : Candidate
        The solution at which the descent starts.
    weights : numpy.ndarray
        A weight for each objective. Each step goes to the neighbour of least weighted value.

    Returns
    -------
    Candidate
        A solution that has no better neighbour in any of the neighbourhoods.

    References
    ----------
    Mladenović and Hansen (1997). Variable neighborhood search. Computers & Operations Research,
    24(11), 1097–1100.

    Examples
    --------
    >>> import numpy as np
    >>> import pcsrepro
    >>> from pcsrepro import textbook
    >>> search = textbook.Search(textbook.Salesman(pcsrepro.load("teaching12")))
    >>> start = search.evaluate((1, 2, 11, 12, 5, 3, 4))
    >>> textbook.vnd(search, start, np.array([0.4, 0.6])).solution
    (1, 12, 2, 3, 4, 6, 5)
    """
    neighbourhoods = search.problem.neighbourhoods()
    k = 0
    while k < len(neighbourhoods):
        best = best_of(search, neighbourhoods[k](current.solution), weights)
        if best is not None and weights @ best.point < weights @ current.point:
            current = best
            k = 0
        else:
            k += 1
    return current


def perturb(search: Search, centre: Candidate) -> Candidate:
    """Make a few random moves, and accept them whether they are better or worse.

    Parameters
    ----------
    search : Search
        The run. Its setting ``perturbation_moves`` is the number of moves.
    centre : Candidate
        The solution to perturb.

    Returns
    -------
    Candidate
        The solution after the last move. Each move costs one evaluation.

    Examples
    --------
    >>> import pcsrepro
    >>> from pcsrepro import textbook
    >>> search = textbook.Search(textbook.Salesman(pcsrepro.load("teaching12")))
    >>> textbook.perturb(search, search.evaluate((1, 2, 4, 6, 7, 10))).solution
    (1, 4, 2, 5, 10, 7, 6)
    """
    for _ in range(search.settings.perturbation_moves):
        centre = search.random_neighbour(centre)
    return centre
