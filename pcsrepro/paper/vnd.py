"""Variable Neighbourhood Descent (section V), after Mladenović and Hansen (1997).

VND searches several neighbourhoods in turn. The paper calls them heuristics, and builds them from
Add-step and Drop-step. `_HEURISTICS`, at the end of this file, lists them in their order.
"""

from collections.abc import Callable

import numpy as np

from pcsrepro.common.errors import InputError
from pcsrepro.engine.compiler import kernel
from pcsrepro.engine.route import copy_route
from pcsrepro.engine.run import Run
from pcsrepro.engine.solution import Solution, Weights, relative_weight
from pcsrepro.engine.workspace import EVALUATIONS_PER_SLICE, Workspace
from pcsrepro.paper.moves import NO_MOVE, add_or_drop, make_move, saving, weighted_value

_NO_CITY = -1


def vnd(run: Run, centre: Solution, weights: Weights) -> Solution:
    """Improve a solution by Variable Neighbourhood Descent, the local search of the paper's Fig. 2.

    It tries the heuristics of `vnd_heuristic` in turn, and goes back to the first after every
    improvement.

    Parameters
    ----------
    run : Run
        The search, to whose archive every candidate is offered.
    centre : Solution
        The solution to start from.
    weights : Weights
        They say which of two solutions is better.

    Returns
    -------
    Solution
        A local optimum of every heuristic, unless the budget ends first.

    Raises
    ------
    InputError
        If the solution belongs to another instance, or the weights are negative or both 0.

    References
    ----------
    Mladenović, N. and Hansen, P. (1997). Variable neighborhood search. *Computers & Operations
    Research* 24(11), 1097–1100.

    Examples
    --------
    >>> from pcsrepro import parts
    >>> run = parts.Run("figure3")
    >>> parts.vnd(run, run.evaluate([0, 2, 3]), parts.Weights(0.25, 0.75)).prize
    757.0
    """
    work = run.workspace
    work.load(centre)
    weight = relative_weight(weights)
    index, has_improved = 0, False
    best_value = centre.cost - weight * centre.prize
    while index < len(_HEURISTICS) and run.proceed():
        # Between two tours that tie, rounding can make one heuristic prefer the first and another
        # the second. So only a new best value counts, or they would undo each other for ever.
        claims_gain = _HEURISTICS[index](run, weight)
        if claims_gain and (value := weighted_value(work.route, weight)) < best_value:
            index, has_improved, best_value = 0, True, value
        else:
            index += 1
    return work.route.solution() if has_improved else centre


def vnd_heuristic(run: Run, solution: Solution, weights: Weights, number: int) -> Solution:
    """Apply one of VND's heuristics. The paper does not name them, so they are our reading.

    Parameters
    ----------
    run : Run
        The search, to whose archive every candidate is offered.
    solution : Solution
        The solution to improve.
    weights : Weights
        They say which of two solutions is better.
    number : {1, 2, 3}
        Heuristic 1 repeats Drop-step while that improves the tour, and then Add-step. Heuristic 2
        forces a city in and then takes a Drop-step. Heuristic 3 forces a city out and then takes an
        Add-step. The last two force each city in turn, and keep the first pair that improves.

    Returns
    -------
    Solution
        A better solution, or `solution` itself.

    Raises
    ------
    InputError
        If there is no heuristic of that number.

    Examples
    --------
    >>> from pcsrepro import parts
    >>> run = parts.Run("figure3")
    >>> parts.vnd_heuristic(run, run.evaluate([0, 2, 3]), parts.Weights(0.5, 0.5), 1).tour
    array([0])
    """
    if number not in range(1, len(_HEURISTICS) + 1):
        raise InputError(f"VND's heuristics are numbered 1 to {len(_HEURISTICS)}, not {number!r}")
    work = run.workspace
    work.load(solution)
    has_improved = _HEURISTICS[int(number) - 1](run, relative_weight(weights))
    return work.route.solution() if has_improved else solution


def add_step(run: Run, solution: Solution, weights: Weights, *, forced: bool = False) -> Solution:
    """Take the paper's Add-step: insert the city with the best saving, at its cheapest place.

    Parameters
    ----------
    run : Run
        The search, to whose archive every candidate is offered.
    solution : Solution
        The solution to add a city to.
    weights : Weights
        A saving is a fall in the weighted sum under these weights.
    forced : bool, default False
        Insert the best city even if its saving is not positive.

    Returns
    -------
    Solution
        The longer tour, or `solution` itself.

    Examples
    --------
    >>> from pcsrepro import parts
    >>> run = parts.Run("figure3")
    >>> parts.add_step(run, run.evaluate([0, 2, 3]), parts.Weights(0.5, 0.5)).tour
    array([0, 1, 2, 3])
    """
    return _step(run.workspace, solution, weights, adding=True, forced=forced)


def drop_step(run: Run, solution: Solution, weights: Weights, *, forced: bool = False) -> Solution:
    """Take the paper's Drop-step: remove the city with the best saving.

    Parameters
    ----------
    run : Run
        The search, to whose archive every candidate is offered.
    solution : Solution
        The solution to remove a city from.
    weights : Weights
        A saving is a fall in the weighted sum under these weights.
    forced : bool, default False
        Remove the best city even if its saving is not positive.

    Returns
    -------
    Solution
        The shorter tour, or `solution` itself.

    Examples
    --------
    >>> from pcsrepro import parts
    >>> run = parts.Run("figure3")
    >>> parts.drop_step(run, run.evaluate([0, 2, 3]), parts.Weights(0.5, 0.5)).tour
    array([0, 2])
    """
    return _step(run.workspace, solution, weights, adding=False, forced=forced)


def _step(
    work: Workspace, start: Solution, weights: Weights, adding: bool, forced: bool
) -> Solution:
    work.load(start)
    has_moved = _best_step(work, relative_weight(weights), adding, bool(forced), _NO_CITY)
    return work.route.solution() if has_moved else start


@kernel
def _best_step(work: Workspace, weight: float, adding: bool, forced: bool, spared: int) -> bool:
    """Take Add-step or Drop-step on any city but `spared`, and return whether a move was made."""
    route, length = work.route, work.route.totals.length
    candidates = route.cities[length:] if adding else route.cities[1:length]
    best_move = NO_MOVE
    best_saving = -np.inf if forced else 0.0
    for city in candidates:
        if city != spared:
            move = add_or_drop(work, np.int64(city))
            if saving(move, weight) > best_saving:
                best_move, best_saving = move, saving(move, weight)
    if best_move.position:
        make_move(work.problem, route, best_move)
    return best_move.position > 0


@kernel
def _repeat_steps(work: Workspace, weight: float) -> bool:
    """Repeat Drop-step and then Add-step, for a slice at most. Return whether that improved."""
    start = weighted_value(work.route, weight)
    last_evaluation = work.archive.state.evaluations + EVALUATIONS_PER_SLICE
    for adding in (False, True):
        while _best_step(work, weight, adding, False, _NO_CITY):
            if work.archive.state.evaluations > last_evaluation:
                break
    return weighted_value(work.route, weight) < start


@kernel
def _force_then_step(work: Workspace, weight: float, adding: bool, done: int) -> tuple[bool, int]:
    """Force each city in or out in turn, and keep the first pair of moves that improves the tour.

    The first `done` cities have been tried already. Return whether a pair was kept, and the number
    of cities done if the slice ended too soon, or else 0.
    """
    copy_route(work.route, work.saved)
    cities, length = work.saved.cities, work.saved.totals.length
    to_force = cities[length:] if adding else cities[1:length]
    last = done + max(1, EVALUATIONS_PER_SLICE // len(cities) ** 2)
    for city in to_force[done:last]:
        move = add_or_drop(work, np.int64(city))
        make_move(work.problem, work.route, move)
        # To drop the city just added would only undo that. To add a dropped one again may move it.
        spared = move.other if adding else _NO_CITY
        _best_step(work, weight, not adding, False, spared)
        if weighted_value(work.route, weight) < weighted_value(work.saved, weight):
            return True, 0
        copy_route(work.saved, work.route)
    return False, last if last < len(to_force) else 0


def _force_each_city(run: Run, weight: float, adding: bool) -> bool:
    has_improved, done = _force_then_step(run.workspace, weight, adding, 0)
    while done and run.proceed():  # A long tour takes several slices.
        has_improved, done = _force_then_step(run.workspace, weight, adding, done)
    return has_improved


# A heuristic tries to lower cost - weight × prize for the route in the run's workspace. It returns
# True if it has done so. Otherwise it returns False, and leaves the route as it was, or at a tie.
_HEURISTICS: list[Callable[[Run, float], bool]] = [
    lambda run, weight: _repeat_steps(run.workspace, weight),
    lambda run, weight: _force_each_city(run, weight, adding=True),
    lambda run, weight: _force_each_city(run, weight, adding=False),
]
