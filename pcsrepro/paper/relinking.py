"""Assimilation by path-relinking (section V), after Glover (1996).

The path leads from a cluster's centre towards the solution that has arrived, which is called the
guide. Each step adds or drops one of the cities that only one of the two visits. Those cities are
their symmetric difference.
"""

import math

import numpy as np

from pcsrepro.common.errors import InputError
from pcsrepro.engine.compiler import kernel
from pcsrepro.engine.route import copy_route, is_visited, load_route
from pcsrepro.engine.run import Run
from pcsrepro.engine.solution import Solution, Weights, relative_weight, visits_of
from pcsrepro.engine.workspace import EVALUATIONS_PER_SLICE, Workspace
from pcsrepro.paper.moves import NO_MOVE, add_or_drop, make_move, saving, weighted_value

_INVALID = -1
_INVALID_TOUR = "path-relinking was given an invalid tour, or one of another instance"


def path_relinking(run: Run, centre: Solution, guide: Solution, weights: Weights) -> Solution:
    """Walk a part of the way from a centre to a guide, and return the best solution on the way.

    Parameters
    ----------
    run : Run
        The search. Its setting ``path_share`` says how much of the path is walked.
    centre : Solution
        The solution at which the path starts.
    guide : Solution
        The solution towards which it leads.
    weights : Weights
        Each step is the best by these weights.

    Returns
    -------
    Solution
        The best by the weights, which may be the centre itself.

    Raises
    ------
    InputError
        If a solution belongs to another instance, or the weights are negative or both 0.

    References
    ----------
    Glover, F. (1996). Tabu search and adaptive memory programming: advances, applications and
    challenges. In *Interfaces in Computer Science and Operations Research*, 1–75. Kluwer.

    Examples
    --------
    >>> from pcsrepro import parts
    >>> run = parts.Run("figure3")
    >>> centre, guide = run.evaluate([0, 2]), run.evaluate([0, 4, 3, 1])
    >>> parts.path_relinking(run, centre, guide, parts.Weights(0.25, 0.75)).tour
    array([0, 1, 2, 3])
    """
    work = run.workspace
    start, end, weight = visits_of(centre), visits_of(guide), relative_weight(weights)
    share = run.settings.path_share
    differing, done, cost, prize = _start_walking(work, start, end, share, weight)
    if differing == _INVALID:
        raise InputError(_INVALID_TOUR)
    while done and run.proceed():  # A long path takes several slices.
        done, cost, prize = _walk(work, end, differing, share, weight, done)
    return centre if cost == centre.cost and prize == centre.prize else work.saved.solution()


def relinking_path(run: Run, centre: Solution, guide: Solution, weights: Weights) -> list[Solution]:
    """List the whole path of which `path_relinking` walks a share.

    Parameters
    ----------
    run : Run
        The search, to whose archive every candidate is offered.
    centre : Solution
        The solution at which the path starts.
    guide : Solution
        The solution towards which it leads.
    weights : Weights
        Each step is the best by these weights.

    Returns
    -------
    list of Solution
        The solutions from the centre to a tour of the guide's cities.

    Raises
    ------
    InputError
        If a solution belongs to another instance, or the weights are negative or both 0.

    Examples
    --------
    >>> from pcsrepro import parts
    >>> run = parts.Run("figure3")
    >>> path = parts.relinking_path(run, run.evaluate([0, 2]), run.evaluate([0, 1]), (0.25, 0.75))
    >>> [solution.tour.tolist() for solution in path]
    [[0, 2], [0, 1, 2], [0, 1]]
    """
    work, path = run.workspace, [centre]
    differing = _symmetric_difference(work, visits_of(centre), visits_of(guide))
    if differing == _INVALID:
        raise InputError(_INVALID_TOUR)
    for left in range(differing, 0, -1):
        _step_towards(work, left, relative_weight(weights))
        path.append(work.route.solution())
    return path


@kernel
def _symmetric_difference(work: Workspace, centre: np.ndarray, guide: np.ndarray) -> int:
    """Load the centre, list the cities that only one tour visits, and return their number."""
    problem = work.problem
    if not (load_route(problem, work.route, centre) and load_route(problem, work.scratch, guide)):
        return _INVALID
    copy_route(work.route, work.saved)
    count = 0
    for city in range(len(work.difference)):
        if is_visited(work.route, city) != is_visited(work.scratch, city):
            work.difference[count] = city
            count += 1
    return count


@kernel
def _start_walking(
    work: Workspace, centre: np.ndarray, guide: np.ndarray, share: float, weight: float
) -> tuple[int, int, float, float]:
    """Join `_symmetric_difference` and `_walk`, since a call from Python costs more than either."""
    differing = _symmetric_difference(work, centre, guide)
    if differing == _INVALID:
        return _INVALID, 0, 0.0, 0.0
    done, cost, prize = _walk(work, guide, differing, share, weight, 0)
    return differing, done, cost, prize


@kernel
def _walk(
    work: Workspace, guide: np.ndarray, differing: int, share: float, weight: float, step: int
) -> tuple[int, float, float]:
    """Walk on from `step` for a slice, and keep the best solution on the way in `work.saved`.

    Return the number of steps done if the slice ended too soon, or else 0, and the cost and prize
    of that solution.
    """
    steps = math.ceil(share * differing - 1e-9)  # Rounding must not add a step.
    if steps == differing:  # At 30%, this happens only if the tours differ in one city or none.
        steps += 1  # A path that arrives ends in the guide itself, with the guide's order.
    last_evaluation = work.archive.state.evaluations + EVALUATIONS_PER_SLICE
    while step < steps and work.archive.state.evaluations < last_evaluation:
        if step < differing:
            _step_towards(work, differing - step, weight)
        else:
            load_route(work.problem, work.route, guide)
            work.archive.state.evaluations += 1
        if weighted_value(work.route, weight) < weighted_value(work.saved, weight):
            copy_route(work.route, work.saved)
        step += 1
    return step if step < steps else 0, work.saved.totals.cost, work.saved.totals.prize


@kernel
def _step_towards(work: Workspace, left: int, weight: float) -> None:
    """Of the cities still to add or drop, take the one with the best saving, and list it last."""
    remaining = work.difference[:left]
    best_move, best_saving = NO_MOVE, -np.inf
    best_index = 0
    for index, city in enumerate(remaining):
        move = add_or_drop(work, np.int64(city))
        if saving(move, weight) > best_saving:
            best_move, best_saving = move, saving(move, weight)
            best_index = index
    make_move(work.problem, work.route, best_move)
    remaining[best_index] = remaining[-1]
    remaining[-1] = best_move.other
