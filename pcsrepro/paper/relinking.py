"""Assimilation by path-relinking (section V): walk from a cluster's centre towards the solution
that has arrived, the guide, adding or dropping one city of their symmetric difference a step."""

import math

import numpy as np

from pcsrepro._errors import InputError
from pcsrepro.engine.compiler import kernel
from pcsrepro.engine.route import copy_route, is_visited, load_route
from pcsrepro.engine.run import Run
from pcsrepro.engine.solution import Solution, Weights, slope_of, visits_of
from pcsrepro.engine.workspace import EVALUATIONS_A_SLICE, Workspace
from pcsrepro.paper.moves import NO_MOVE, add_or_drop, make_move, saving, weighted_value


def path_relinking(run: Run, centre: Solution, guide: Solution, weights: Weights) -> Solution:
    """Path-relinking (Glover, 1996): walk `path_share` of the way from `centre` to `guide`.

    :param weights: choose each step, and the best solution on the way.
    :returns: that solution, which may be the centre itself.

    >>> run = parts.Run("figure3")
    >>> centre, guide = run.evaluate([0, 2]), run.evaluate([0, 4, 3, 1])
    >>> parts.path_relinking(run, centre, guide, parts.Weights(0.25, 0.75)).tour
    array([0, 1, 2, 3])
    """
    work, slope, guide_tour = run.workspace, slope_of(weights), visits_of(guide)
    differing = _start(work, centre, guide_tour)
    steps = math.ceil(run.settings.path_share * differing - 1e-9)  # less any float error
    if steps == differing:  # at 30%, only where the tours differ in one city or none
        steps += 1  # a path that arrives ends in the guide itself, in its own order
    step, cost, prize = _walk(work, guide_tour, differing, slope, 0, steps)
    while step < steps and run.proceed():  # a long path takes several slices
        step, cost, prize = _walk(work, guide_tour, differing, slope, step, steps)
    return centre if cost == centre.cost and prize == centre.prize else work.saved.solution()


def relinking_path(run: Run, centre: Solution, guide: Solution, weights: Weights) -> list[Solution]:
    """The whole path of which `path_relinking`, with the same arguments, walks a share.

    :returns: the solutions from `centre` to a tour of the cities of `guide`.

    >>> run = parts.Run("figure3")
    >>> path = parts.relinking_path(run, run.evaluate([0, 2]), run.evaluate([0, 1]), (0.25, 0.75))
    >>> [solution.tour.tolist() for solution in path]
    [[0, 2], [0, 1, 2], [0, 1]]
    """
    work, path = run.workspace, [centre]
    for left in range(_start(work, centre, visits_of(guide)), 0, -1):
        _step_towards(work, left, slope_of(weights))
        path.append(work.route.solution())
    return path


def _start(work: Workspace, centre: Solution, guide: np.ndarray) -> int:
    """Put the centre in the workspace, and return the size of the symmetric difference."""
    differing = _symmetric_difference(work, visits_of(centre), guide)
    if differing < 0:
        raise InputError("path-relinking was given a solution of another instance")
    return differing


@kernel
def _symmetric_difference(work: Workspace, centre: np.ndarray, guide: np.ndarray) -> int:
    """List the cities that only one tour visits. Returns their number, or -1 on a fault."""
    problem = work.problem
    if not (load_route(problem, work.route, centre) and load_route(problem, work.scratch, guide)):
        return -1
    copy_route(work.route, work.saved)
    count = 0
    for city in range(len(work.difference)):
        if is_visited(work.route, city) != is_visited(work.scratch, city):
            work.difference[count] = city
            count += 1
    return count


@kernel
def _walk(
    work: Workspace, guide: np.ndarray, differing: int, slope: float, step: int, steps: int
) -> tuple[int, float, float]:
    """Walk on for a slice, keeping the best on the way in `work.saved`. Returns the steps done,
    and the cost and prize of that best."""
    last_evaluation = work.archive.state.evaluations + EVALUATIONS_A_SLICE
    while step < steps and work.archive.state.evaluations < last_evaluation:
        if step < differing:
            _step_towards(work, differing - step, slope)
        else:
            load_route(work.problem, work.route, guide)
            work.archive.state.evaluations += 1
        if weighted_value(work.route, slope) < weighted_value(work.saved, slope):
            copy_route(work.route, work.saved)
        step += 1
    return step, work.saved.totals.cost, work.saved.totals.prize


@kernel
def _step_towards(work: Workspace, left: int, slope: float) -> None:
    """Of the cities still to add or drop, take the one with the best saving, and list it last."""
    remaining = work.difference[:left]
    best_move, best_saving, best_index = NO_MOVE, -np.inf, 0
    for index, city in enumerate(remaining):
        move = add_or_drop(work, np.int64(city))
        if saving(move, slope) > best_saving:
            best_move, best_saving, best_index = move, saving(move, slope), index
    make_move(work.problem, work.route, best_move)
    remaining[best_index], remaining[-1] = remaining[-1], best_move.other
