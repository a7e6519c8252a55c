"""Add-step, Drop-step and the Variable Neighbourhood Descent made of them (section V).

All work on `work.route`. A solution's weighted value is cost - slope * prize, where `slope` is
the ratio of the weight on prize to the weight on cost. A saving is a fall in that value.
"""

import numpy as np

from pcsrepro._kernels.archive import admits, offer
from pcsrepro._kernels.chance import random_below, random_word
from pcsrepro._kernels.compiler import inlined, inner, kernel
from pcsrepro._kernels.moves import (
    INSERT,
    REMOVE,
    cheapest_insertion,
    draw_move,
    make_move,
    removal_cost,
)
from pcsrepro._kernels.route import Route, copy_route
from pcsrepro._kernels.workspace import Workspace, store_neighbour

NO_CITY = -1
EVALUATIONS_A_SLICE = 2_000_000  # milliseconds of work, after which a kernel hands back to Python


@inlined
def weighted_value(route: Route, slope: float) -> float:
    return route.totals.cost - slope * route.totals.prize


@inner
def price_toggle(work: Workspace, city: int, slope: float) -> tuple[float, tuple[int, int, int]]:
    """The saving and the move of dropping `city` if it is visited, or else of adding it at its
    cheapest place. The archive is offered the outcome."""
    route, (distances, prizes, _) = work.route, work.problem
    position = np.int64(route.positions[city])
    if position < route.totals.length:
        kind, prize_change = REMOVE, -prizes[city]
        cost_change = removal_cost(distances, route, position)
        work.archive.state.evaluations += 1
    else:
        kind, prize_change = INSERT, prizes[city]
        position, cost_change = cheapest_insertion(distances, route, city)
        work.archive.state.evaluations += route.totals.length
    move = (kind, position, city)
    if admits(work.archive, route.totals.cost + cost_change, route.totals.prize + prize_change):
        store_neighbour(work, route, move)
    return slope * prize_change - cost_change, move


@kernel
def best_step(work: Workspace, slope: float, adding: bool, forced: bool, spared: int) -> int:
    """Add-step or Drop-step: add or drop the city with the best saving, other than `spared`.

    Unless `forced`, only a positive saving is taken. Returns the city, or NO_CITY.
    """
    route = work.route
    length = route.totals.length
    best_saving, best_move = -np.inf if forced else 0.0, (INSERT, 0, NO_CITY)
    for city in route.cities[length:] if adding else route.cities[1:length]:
        if city != spared:
            saving, move = price_toggle(work, np.int64(city), slope)
            if saving > best_saving:
                best_saving, best_move = saving, move
    kind, position, chosen = best_move
    if chosen != NO_CITY:
        make_move(work.problem, route, kind, position, chosen)
    return chosen


@kernel
def drop_then_add(work: Workspace, slope: float) -> bool:
    """VND's first heuristic: drop while it pays, then add while it pays. Returns whether it paid.

    It breaks off after a slice, as the whole takes seconds on thousands of cities.
    """
    start = weighted_value(work.route, slope)
    last_evaluation = work.archive.state.evaluations + EVALUATIONS_A_SLICE
    for adding in (False, True):
        while best_step(work, slope, adding, np.bool_(False), np.int64(NO_CITY)) != NO_CITY:
            if work.archive.state.evaluations > last_evaluation:
                break
    return weighted_value(work.route, slope) < start


@kernel
def force_then_step(work: Workspace, slope: float, adding: bool, forced: np.ndarray) -> bool:
    """VND's other two: a forced add and then Drop-step, or a forced drop and then Add-step.

    Forces each of these cities in turn, and keeps the first pair of moves that saves anything.
    """
    copy_route(work.route, work.saved)
    for city in forced:
        _, (kind, position, chosen) = price_toggle(work, np.int64(city), slope)
        make_move(work.problem, work.route, kind, position, chosen)
        # Dropping the city just added would only undo it; re-adding a dropped one may move it.
        best_step(work, slope, not adding, np.bool_(False), chosen if adding else NO_CITY)
        if weighted_value(work.route, slope) < weighted_value(work.saved, slope):
            return True
        copy_route(work.saved, work.route)
    return False


@kernel
def make_random_move(work: Workspace, kind: int) -> bool:
    """Returns whether the move had anything to act on."""
    position, other, _, _ = draw_move(work.problem, work.route, kind, random_word())
    if position:
        make_move(work.problem, work.route, kind, position, other)
        work.archive.state.evaluations += 1
        offer(work.archive, work.route)
    return position > 0


@kernel
def perturb(work: Workspace, move_count: int) -> None:
    """Make so many of the paper's moves at random."""
    for _ in range(move_count):
        make_random_move(work, random_below(np.int64(3)))
