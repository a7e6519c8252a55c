"""Add-step, Drop-step, and the Variable Neighbourhood Descent made of them (section V).

Both steps are the kernel `_best_step`. `add_step` and `drop_step` offer it to Python.
"""

import numpy as np

from pcsrepro._errors import InputError
from pcsrepro.engine.compiler import kernel
from pcsrepro.engine.route import copy_route
from pcsrepro.engine.run import Run
from pcsrepro.engine.solution import Solution, Weights, slope_of
from pcsrepro.engine.workspace import EVALUATIONS_A_SLICE, Workspace
from pcsrepro.paper.moves import NO_MOVE, add_or_drop, make_move, saving, weighted_value

_NO_CITY = -1


def vnd(run: Run, centre: Solution, weights: Weights) -> Solution:
    """Variable Neighbourhood Descent (Mladenović and Hansen, 1997), the local search of Fig. 2.

    It tries three heuristics in turn, and goes back to the first after every improvement.

    :param centre: where to start. `weights` say which of two solutions is better.
    :returns: a local optimum of all three, unless the budget of `run` ends first.

    >>> run = parts.Run("figure3")
    >>> parts.vnd(run, run.evaluate([0, 2, 3]), parts.Weights(0.25, 0.75)).prize
    757.0
    """
    run.workspace.load(centre)
    heuristic, slope, improved = 1, slope_of(weights), False
    while heuristic <= 3 and run.proceed():
        if _improve(run, slope, heuristic):
            heuristic, improved = 1, True
        else:
            heuristic += 1
    return run.workspace.route.solution() if improved else centre


def vnd_heuristic(run: Run, solution: Solution, weights: Weights, number: int) -> Solution:
    """Apply one of VND's heuristics to `solution`. The paper does not name them; these are ours.

    :param number: 1 drops while it pays, then adds while it pays. 2 is a forced add, then
        Drop-step. 3 is a forced drop, then Add-step. These force each city in turn.
    :returns: a better solution by the `weights`, or the solution itself.

    >>> run = parts.Run("figure3")
    >>> parts.vnd_heuristic(run, run.evaluate([0, 2, 3]), parts.Weights(0.5, 0.5), 1).tour
    array([0])
    """
    if number not in (1, 2, 3):
        raise InputError(f"VND's heuristics are 1, 2 and 3, not {number!r}")
    run.workspace.load(solution)
    improved = _improve(run, slope_of(weights), number)
    return run.workspace.route.solution() if improved else solution


def add_step(run: Run, solution: Solution, weights: Weights, *, forced: bool = False) -> Solution:
    """Add-step: insert the city with the best saving by the `weights`, at its cheapest place.

    :param forced: take the best city even if its saving is not positive.
    :returns: the longer tour, or `solution` itself.

    >>> run = parts.Run("figure3")
    >>> parts.add_step(run, run.evaluate([0, 2, 3]), parts.Weights(0.5, 0.5)).tour
    array([0, 1, 2, 3])
    """
    return _step(run, solution, weights, adding=True, forced=forced)


def drop_step(run: Run, solution: Solution, weights: Weights, *, forced: bool = False) -> Solution:
    """Drop-step: remove the city with the best saving by the `weights`.

    :param forced: take the best city even if its saving is not positive.
    :returns: the shorter tour, or `solution` itself.

    >>> run = parts.Run("figure3")
    >>> parts.drop_step(run, run.evaluate([0, 2, 3]), parts.Weights(0.5, 0.5)).tour
    array([0, 2])
    """
    return _step(run, solution, weights, adding=False, forced=forced)


def _step(run: Run, solution: Solution, weights: Weights, adding: bool, forced: bool) -> Solution:
    run.workspace.load(solution)
    moved = _best_step(run.workspace, slope_of(weights), adding, bool(forced), _NO_CITY)
    return run.workspace.route.solution() if moved else solution


def _improve(run: Run, slope: float, heuristic: int) -> bool:
    """Apply a heuristic to the route in the workspace, and say whether that improved it."""
    work = run.workspace
    if heuristic == 1:
        return _drop_then_add(work, slope)
    adding = heuristic == 2
    improved, done = _force_then_step(work, slope, adding, 0)
    while done and run.proceed():  # a long tour takes several slices
        improved, done = _force_then_step(work, slope, adding, done)
    return improved


@kernel
def _best_step(work: Workspace, slope: float, adding: bool, forced: bool, spared: int) -> bool:
    """Add-step or Drop-step, on any city but `spared`. Returns whether it made a move."""
    route, length = work.route, work.route.totals.length
    best_move, best_saving = NO_MOVE, -np.inf if forced else 0.0
    for city in route.cities[length:] if adding else route.cities[1:length]:
        if city != spared:
            move = add_or_drop(work, np.int64(city))
            if saving(move, slope) > best_saving:
                best_move, best_saving = move, saving(move, slope)
    if best_move.position:
        make_move(work.problem, route, best_move)
    return best_move.position > 0


@kernel
def _drop_then_add(work: Workspace, slope: float) -> bool:
    """Heuristic 1. It breaks off after a slice, as it can take seconds on thousands of cities."""
    start = weighted_value(work.route, slope)
    last_evaluation = work.archive.state.evaluations + EVALUATIONS_A_SLICE
    for adding in (False, True):
        while _best_step(work, slope, adding, False, _NO_CITY):
            if work.archive.state.evaluations > last_evaluation:
                break
    return weighted_value(work.route, slope) < start


@kernel
def _force_then_step(work: Workspace, slope: float, adding: bool, done: int) -> tuple[bool, int]:
    """Heuristics 2 and 3: force each city in turn, and keep the first pair of moves that pays.
    Returns whether one did, and how many cities are `done` if it broke off after a slice, or 0."""
    copy_route(work.route, work.saved)
    cities, length = work.saved.cities, work.saved.totals.length
    to_force = cities[length:] if adding else cities[1:length]
    last = done + max(1, EVALUATIONS_A_SLICE // len(cities) ** 2)
    for city in to_force[done:last]:
        move = add_or_drop(work, np.int64(city))
        make_move(work.problem, work.route, move)
        # Dropping the city just added would only undo it; re-adding a dropped one may move it.
        _best_step(work, slope, not adding, False, move.other if adding else _NO_CITY)
        if weighted_value(work.route, slope) < weighted_value(work.saved, slope):
            return True, 0
        copy_route(work.saved, work.route)
    return False, last if last < len(to_force) else 0
