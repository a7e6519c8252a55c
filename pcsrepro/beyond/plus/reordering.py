"""3-opt from one city, over neighbour lists."""

import numpy as np

from pcsrepro.beyond.plus.state import Search, touch
from pcsrepro.engine.compiler import inlined, inner
from pcsrepro.engine.route import Route, city_at, is_visited, place

_FIRST_BREADTH, _SECOND_BREADTH = 6, 6  # visited neighbours tried for the first and second new edge


@inlined
def beside(route: Route, city: int, step: int) -> int:
    """The next city (step 1) or the previous one (step -1)."""
    position = route.positions[city] + step
    if position < 0:
        position = route.totals.length - 1
    return city_at(route, position)


@inlined
def _lies_between(route: Route, start: int, city: int, end: int, step: int) -> bool:
    """Whether a walk from `start` to `end`, both included, meets `city`."""
    low, middle, high = route.positions[start], route.positions[city], route.positions[end]
    if step < 0:
        low, high = high, low
    return low <= middle <= high if low <= high else (middle >= low or middle <= high)


@inner
def reverse(route: Route, start: int, end: int) -> None:
    """Reverse the positions from `start` up to but not including `end`."""
    for offset in range((end - start) // 2):
        early, late = route.cities[start + offset], route.cities[end - 1 - offset]
        place(route, start + offset, late)
        place(route, end - 1 - offset, early)


@inlined
def _cut(route: Route, one: int, other: int) -> int:
    """The position that follows the edge between two adjacent cities."""
    low, high = np.int64(route.positions[one]), np.int64(route.positions[other])
    return max(low, high) if abs(high - low) == 1 else route.totals.length


@inner
def _two_opt(route: Route, a: int, b: int, c: int, d: int) -> None:
    """Replace the edges a-b and c-d by a-c and b-d."""
    one, other = _cut(route, a, b), _cut(route, c, d)
    reverse(route, min(one, other), max(one, other))


@inner
def _exchange_segments(route: Route, a: int, b: int, c: int, d: int, e: int, f: int) -> None:
    """Let the two segments between the edges a-b, c-d and e-f change places, unreversed."""
    one, two, three = _cut(route, a, b), _cut(route, c, d), _cut(route, e, f)
    start, end = min(one, two, three), max(one, two, three)
    middle = one + two + three - start - end
    reverse(route, start, middle)
    reverse(route, middle, end)
    reverse(route, start, end)


@inlined
def reorder_at(search: Search, a: int) -> bool:
    """Make the first improving move that breaks an edge a-b, and say whether there was one.

    A move breaks a-b, joins b-c, breaks c-d, and then closes with d-a, or else joins d-e, breaks
    e-f and closes with f-a. Each partial gain in reduced costs must be positive, which prunes
    most moves. With asymmetric costs, only the move that reverses nothing is tried (or-3opt).
    """
    route, (near, near_costs, potentials, symmetric, distances) = search.route, search.neighbours
    evaluated = 0
    for step in range(1, -2 if symmetric else 0, -2):
        b = beside(route, a, step)
        first_tries = 0
        for first in range(near.shape[1]):
            c, opened = near[b, first], distances[a, b] - near_costs[b, first]
            if opened + potentials[c] <= potentials[a] or first_tries == _FIRST_BREADTH:
                break
            if not is_visited(route, c) or c == a or (symmetric and c == beside(route, b, step)):
                continue
            first_tries += 1
            for closable in range(1 if symmetric else 0, -1, -1):
                d = beside(route, c, -step if closable else step)
                gain = opened + distances[c, d]
                evaluated += closable
                if closable and gain > distances[a, d]:
                    _two_opt(route, a, b, d, c)
                    return _finish(search, gain - distances[a, d], evaluated, (a, b, c, d, c, d))
                second_tries = 0
                for second in range(near.shape[1]):
                    e, reopened = near[d, second], gain - near_costs[d, second]
                    if reopened + potentials[e] <= potentials[a] or second_tries == _SECOND_BREADTH:
                        break
                    if not is_visited(route, e) or e == c or e == a:  # noqa: SIM109
                        continue
                    inside = _lies_between(route, b, e, c, step)
                    if not (inside or closable):
                        continue
                    second_tries += 1
                    evaluated += 1
                    f = beside(route, e, step if inside else -step)
                    saving = reopened + distances[e, f] - distances[a, f]
                    if saving > 0:
                        if closable:
                            _two_opt(route, a, b, d, c)
                            _two_opt(route, a, d, f, e)
                        else:
                            _exchange_segments(route, a, b, c, d, e, f)
                        return _finish(search, saving, evaluated, (a, b, c, d, e, f))
                    if symmetric and not closable and e != b:
                        evaluated += 1
                        f = beside(route, e, -step)
                        saving = reopened + distances[e, f] - distances[a, f]
                        if saving > 0:
                            _two_opt(route, a, b, f, e)
                            _two_opt(route, b, e, c, d)
                            return _finish(search, saving, evaluated, (a, b, c, d, e, f))
    search.archive.state.evaluations += evaluated
    return False


@inlined
def _finish(search: Search, saving: float, evaluated: int, ends: tuple[int, ...]) -> bool:
    search.route.totals.cost -= saving
    search.archive.state.evaluations += evaluated
    for city in ends:
        touch(search, city)
    return True
