"""3-opt from one city, as a sequential search over neighbour lists.

The cities at the ends of the three removed edges are called a-b, c-d and e-f. A `step` of 1 follows
the tour forwards, and a step of -1 follows it backwards.
"""

import numpy as np

from pcsrepro.beyond.plus.state import Search, activate
from pcsrepro.engine.compiler import inlined, inner
from pcsrepro.engine.route import Route, city_at, is_visited, place

_BREADTH = 6  # So many visited neighbours are tried for each new edge.


@inlined
def three_opt_at(search: Search, a: int) -> bool:
    """Make the first improving move that removes an edge a-b, and return whether there was one.

    A move removes a-b, adds b-c and removes c-d. It then closes the tour with d-a, which is a 2-opt
    move, or it adds d-e, removes e-f and closes with f-a. By the gain criterion, each partial gain
    in reduced costs must be positive, which prunes most moves. With asymmetric costs, the only move
    tried is the one that reverses no segment (or-3opt).
    """
    route = search.route
    near, near_costs, potentials, symmetric, distances = search.neighbours
    cases = 2 if symmetric else 1  # Symmetric costs allow both directions, here and for c-d.
    evaluated = 0
    for direction in range(cases):
        step = 1 if direction == 0 else -1
        b = next_city(route, a, step)
        tried_for_c = 0
        for c_index in range(near.shape[1]):
            c = near[b, c_index]
            first_gain = distances[a, b] - near_costs[b, c_index]
            if first_gain + potentials[c] <= potentials[a] or tried_for_c == _BREADTH:
                break
            if not is_visited(route, c) or c == a or (symmetric and c == next_city(route, b, step)):
                continue
            tried_for_c += 1
            for case in range(cases):
                can_close = symmetric and case == 0  # Only if d precedes c does d-a give a tour.
                d = next_city(route, c, -step if can_close else step)
                gain = first_gain + distances[c, d]
                if can_close:
                    evaluated += 1
                    if gain > distances[a, d]:
                        _two_opt(route, a, b, d, c)
                        saving = gain - distances[a, d]
                        return _finish(search, saving, evaluated, (a, b, c, d, c, d))
                tried_for_e = 0
                for e_index in range(near.shape[1]):
                    e = near[d, e_index]
                    second_gain = gain - near_costs[d, e_index]
                    if second_gain + potentials[e] <= potentials[a] or tried_for_e == _BREADTH:
                        break
                    if not is_visited(route, e) or e == c or e == a:  # noqa: SIM109
                        continue
                    is_between = _lies_between(route, b, e, c, step)
                    if not (is_between or can_close):
                        continue
                    tried_for_e += 1
                    evaluated += 1
                    f = next_city(route, e, step if is_between else -step)
                    saving = second_gain + distances[e, f] - distances[a, f]
                    if saving > 0:
                        if can_close:
                            _two_opt(route, a, b, d, c)
                            _two_opt(route, a, d, f, e)
                        else:
                            _exchange_segments(route, a, b, c, d, e, f)
                        return _finish(search, saving, evaluated, (a, b, c, d, e, f))
                    if symmetric and not can_close and e != b:  # Try f on the other side of e.
                        evaluated += 1
                        f = next_city(route, e, -step)
                        saving = second_gain + distances[e, f] - distances[a, f]
                        if saving > 0:
                            _two_opt(route, a, b, f, e)
                            _two_opt(route, b, e, c, d)
                            return _finish(search, saving, evaluated, (a, b, c, d, e, f))
    search.archive.state.evaluations += evaluated
    return False


@inlined
def next_city(route: Route, city: int, step: int) -> int:
    """Return the city that follows `city` (step 1), or the one that precedes it (step -1)."""
    position = np.int64(route.positions[city]) + step
    if position < 0:
        position = route.totals.length - 1
    return city_at(route, position)


@inner
def reverse(route: Route, start: int, end: int) -> None:
    """Reverse the positions from `start` up to but not including `end`."""
    for offset in range((end - start) // 2):
        early, late = route.cities[start + offset], route.cities[end - 1 - offset]
        place(route, start + offset, late)
        place(route, end - 1 - offset, early)


@inlined
def _lies_between(route: Route, start: int, city: int, end: int, step: int) -> bool:
    """Return whether the path from `start` to `end`, both included, passes `city`."""
    low, middle, high = route.positions[start], route.positions[city], route.positions[end]
    if step < 0:
        low, high = high, low
    if low <= high:
        return low <= middle <= high
    return middle >= low or middle <= high  # The path passes the depot.


@inlined
def _position_after(route: Route, one: int, other: int) -> int:
    """Return the position that follows the edge between two adjacent cities."""
    first, second = np.int64(route.positions[one]), np.int64(route.positions[other])
    return max(first, second) if abs(second - first) == 1 else route.totals.length


@inner
def _two_opt(route: Route, a: int, b: int, c: int, d: int) -> None:
    """Replace the edges a-b and c-d by a-c and b-d."""
    one, other = _position_after(route, a, b), _position_after(route, c, d)
    reverse(route, min(one, other), max(one, other))


@inner
def _exchange_segments(route: Route, a: int, b: int, c: int, d: int, e: int, f: int) -> None:
    """Let the two segments between the edges a-b, c-d and e-f change places, unreversed."""
    one, two = _position_after(route, a, b), _position_after(route, c, d)
    three = _position_after(route, e, f)
    start, end = min(one, two, three), max(one, two, three)
    middle = one + two + three - start - end
    reverse(route, start, middle)
    reverse(route, middle, end)
    reverse(route, start, end)


@inlined
def _finish(search: Search, saving: float, evaluated: int, ends: tuple[int, ...]) -> bool:
    """Account for a move that has been made, and clear the don't-look bits at its ends."""
    search.route.totals.cost -= saving
    search.archive.state.evaluations += evaluated
    for city in ends:
        activate(search, city)
    return True
