"""The three moves (section V): insert an unvisited city, remove a visited one, or swap two.

A move changes at most four edges, so its effect is found in constant time, without making it. This
is called delta evaluation.
"""

import math
from typing import NamedTuple

import numpy as np

from pcsrepro.common.errors import unknown
from pcsrepro.engine.archive import admits, offer, store
from pcsrepro.engine.compiler import inlined, inner, kernel
from pcsrepro.engine.draws import halves, random_below, random_word, scale_below
from pcsrepro.engine.route import Problem, Route, city_at, copy_route, place, shift
from pcsrepro.engine.run import Run
from pcsrepro.engine.solution import Solution
from pcsrepro.engine.workspace import Workspace

INSERT, REMOVE, SWAP, USERS_MOVE = range(4)
MOVE_KINDS = {"insert": INSERT, "remove": REMOVE, "swap": SWAP}


class Move(NamedTuple):
    """A move that has been evaluated, but not yet made."""

    kind: int
    position: int  # in the tour. The depot's position, 0, says that there is no move.
    other: int  # the city to insert or remove, or the later position of a swap
    cost_change: float
    prize_change: float


NO_MOVE = Move(INSERT, 0, 0, 0.0, 0.0)


def random_neighbour(run: Run, solution: Solution, move: str) -> Solution:
    """Make one random move, and offer the neighbour to the archive.

    Parameters
    ----------
    run : Run
        The search that this is a step of.
    solution : Solution
        The solution to move from.
    move : {"insert", "remove", "swap"}
        The kind of move. Its cities and its place are drawn uniformly.

    Returns
    -------
    Solution
        The neighbour, or `solution` itself if it has no neighbour of that kind.

    Raises
    ------
    InputError
        If `move` is none of the three.

    Examples
    --------
    >>> from pcsrepro import parts
    >>> run = parts.Run("figure3")
    >>> parts.random_neighbour(run, run.evaluate([0, 2, 3]), "swap").tour
    array([0, 3, 2])
    """
    if move not in MOVE_KINDS:
        raise unknown("move", move, MOVE_KINDS)
    work = run.workspace
    work.load(solution)
    has_moved = _make_random_move(work, MOVE_KINDS[move])
    return work.route.solution() if has_moved else solution


def random_perturbation(run: Run, centre: Solution) -> Solution:
    """Perturb a centre by random moves, as in the paper's Fig. 2.

    Parameters
    ----------
    run : Run
        The search. Its setting ``perturbation_share`` gives the number of moves for each city of
        the centre.
    centre : Solution
        The solution to move away from.

    Returns
    -------
    Solution
        The solution at which the moves end, whether it is better or worse.

    Examples
    --------
    >>> from pcsrepro import parts
    >>> run = parts.Run("figure3")
    >>> len(parts.random_perturbation(run, run.evaluate([0, 2, 3])).tour) in (2, 3, 4)
    True
    """
    work = run.workspace
    work.load(centre)
    _perturb(work, math.ceil(run.settings.perturbation_share * len(centre.tour)))
    return work.route.solution()


@kernel
def _perturb(work: Workspace, move_count: int) -> None:
    for _ in range(move_count):
        _make_random_move(work, random_below(3))


@kernel
def _make_random_move(work: Workspace, kind: int) -> bool:
    move = draw_move(work.problem, work.route, kind, random_word())
    if move.position:
        make_move(work.problem, work.route, move)
        work.archive.state.evaluations += 1
        offer(work.archive, work.route)
    return move.position > 0


@inlined
def draw_move(problem: Problem, route: Route, kind: int, random_bits: int) -> Move:
    """Evaluate a move of this kind, whose cities and place are picked by 64 random bits."""
    distances, prizes, _ = problem
    length = route.totals.length
    unvisited = len(route.cities) - length
    one, another = halves(random_bits)
    if kind == INSERT and unvisited > 0:
        position = 1 + scale_below(one, length)
        city: int = np.int64(route.cities[length + scale_below(another, unvisited)])
        added = insertion_cost(distances, route, position, city)
        return Move(kind, position, city, added, prizes[city])
    if kind == REMOVE and length > 1:
        position = 1 + scale_below(one, length - 1)
        city = np.int64(route.cities[position])
        return Move(kind, position, city, removal_cost(distances, route, position), -prizes[city])
    if kind == SWAP and length > 2:
        first, second = 1 + scale_below(one, length - 1), 1 + scale_below(another, length - 2)
        if second >= first:
            second += 1
        early, late = min(first, second), max(first, second)
        return Move(kind, early, late, swap_cost(distances, route, early, late), 0.0)
    return NO_MOVE


@inner
def add_or_drop(work: Workspace, city: int) -> Move:
    """Evaluate the move that drops `city` if it is visited, or else adds it at its cheapest place.

    The neighbour is offered to the archive, but `work.route` stays as it is.
    """
    route = work.route
    distances, prizes, _ = work.problem
    position: int = np.int64(route.positions[city])
    if position < route.totals.length:
        move = Move(REMOVE, position, city, removal_cost(distances, route, position), -prizes[city])
        work.archive.state.evaluations += 1
    else:
        position, added = cheapest_insertion(distances, route, city)
        move = Move(INSERT, position, city, added, prizes[city])
        work.archive.state.evaluations += route.totals.length
    offer_neighbour(work, route, move)
    return move


@inlined
def weighted_value(route: Route, weight: float) -> float:
    """Return the weighted sum that VND and path-relinking minimise."""
    return route.totals.cost - weight * route.totals.prize


@inlined
def saving(move: Move, weight: float) -> float:
    """Return by how much a move lowers the weighted value.

    The paper asks that both objectives improve. But with distances on a map and positive prizes, no
    single add or drop can do that.
    """
    return weight * move.prize_change - move.cost_change


@inlined
def offer_neighbour(work: Workspace, route: Route, move: Move) -> None:
    """Offer the archive the neighbour that `move` leads to. The route stays as it is."""
    cost = route.totals.cost + move.cost_change
    prize = route.totals.prize + move.prize_change
    if admits(work.archive, cost, prize):
        _store_neighbour(work, route, move)


@inner
def _store_neighbour(work: Workspace, route: Route, move: Move) -> None:
    copy_route(route, work.scratch)
    make_move(work.problem, work.scratch, move)
    store(work.archive, work.scratch, True)


@inlined
def make_move(problem: Problem, route: Route, move: Move) -> None:
    """Apply a move that was evaluated on this route."""
    if move.kind == INSERT:
        insert(problem, route, move.position, move.other)
    elif move.kind == REMOVE:
        remove(problem, route, move.position)
    else:
        route.totals.cost += move.cost_change
        first, second = route.cities[move.position], route.cities[move.other]
        place(route, move.position, second)
        place(route, move.other, first)


@inlined
def insert(problem: Problem, route: Route, position: int, city: int) -> None:
    """Insert an unvisited city, so that it stands at `position`."""
    totals = route.totals
    totals.cost += insertion_cost(problem.distances, route, position, city)
    totals.prize += problem.prizes[city]
    place(route, route.positions[city], route.cities[totals.length])
    shift(route, position, totals.length, 1)
    place(route, position, city)
    totals.length += 1


@inlined
def remove(problem: Problem, route: Route, position: int) -> None:
    """Remove the city at `position`. It then stands just past the end of the tour."""
    totals, city = route.totals, route.cities[position]
    totals.cost += removal_cost(problem.distances, route, position)
    totals.prize -= problem.prizes[city]
    totals.length -= 1
    shift(route, position + 1, totals.length + 1, -1)
    place(route, totals.length, city)


@inlined
def detour(distances: np.ndarray, before: int, city: int, after: int) -> float:
    """Return the extra cost of going from `before` to `after` by way of `city`."""
    return distances[before, city] + distances[city, after] - distances[before, after]


@inlined
def insertion_cost(distances: np.ndarray, route: Route, position: int, city: int) -> float:
    """Return the change in cost if `city` is inserted at `position`."""
    return detour(distances, route.cities[position - 1], city, city_at(route, position))


@inlined
def removal_cost(distances: np.ndarray, route: Route, position: int) -> float:
    """Return the change in cost if the city at `position` is removed. It is usually negative."""
    before, after = route.cities[position - 1], city_at(route, position + 1)
    return -detour(distances, before, route.cities[position], after)


@inlined
def swap_cost(distances: np.ndarray, route: Route, early: int, late: int) -> float:
    """Return the change in cost if the cities at these two positions change places."""
    first, second = route.cities[early], route.cities[late]
    before, after = route.cities[early - 1], city_at(route, late + 1)
    change = distances[before, second] + distances[first, after]
    change -= distances[before, first] + distances[second, after]
    if late == early + 1:
        return change + distances[second, first] - distances[first, second]
    follower, leader = route.cities[early + 1], route.cities[late - 1]
    change += distances[second, follower] + distances[leader, first]
    return change - distances[first, follower] - distances[leader, second]


@inner
def cheapest_insertion(distances: np.ndarray, route: Route, city: int) -> tuple[int, float]:
    """Return the position at which `city` adds the least cost, and that cost."""
    best_position, least = 1, np.inf
    for position in range(1, route.totals.length + 1):
        added = insertion_cost(distances, route, position, city)
        if added < least:
            best_position, least = position, added
    return best_position, least
