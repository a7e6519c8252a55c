"""The checks on a matrix of costs, and the cities that its missing arcs make unreachable.

A matrix may take 800 MB, so the checks go row by row and avoid temporary arrays of that size.
"""

from collections.abc import Iterator

import numpy as np

from pcsrepro.common.display import counted
from pcsrepro.common.errors import InputError, notice
from pcsrepro.model.parsed import LARGEST_VALUE, Parsed, check_city_count, negative_cost


def normalise_costs(costs: np.ndarray) -> None:
    """In place, zero the diagonal, complete half a matrix, and make every missing arc infinite."""
    if costs.ndim != 2 or costs.shape[0] != costs.shape[1]:
        raise InputError(f"the distance matrix must be square, not of shape {costs.shape}")
    check_city_count(len(costs))
    np.fill_diagonal(costs, 0)
    has_empty_cells = np.isnan(costs.max())
    for matrix in (costs, costs.T):  # An upper half is the lower half of the transposed view.
        if _has_only_lower_half(matrix):
            notice(
                "half of the matrix is empty or 0, so each leg gets the cost of its way back; "
                "for one-way legs write inf, and for free ones a tiny cost"
            )
            for city in range(len(matrix)):
                matrix[:city, city] = matrix[city, :city]
        if has_empty_cells:
            _refuse_stray_costs(matrix)

    assumed_missing = 0
    for origin, row in enumerate(costs, start=1):
        if row.min() >= 0 and row.max() <= LARGEST_VALUE:
            continue
        if (row < 0).any():
            column = int((row < 0).argmax())
            raise negative_cost(row[column], f"the cost from city {origin} to city {column + 1}")
        is_missing = np.isnan(row) | (row > LARGEST_VALUE)
        assumed_missing += int(np.count_nonzero(is_missing & (row != np.inf)))
        row[is_missing] = np.inf
    if assumed_missing:
        cause = f"a cost that is empty, NA or over {LARGEST_VALUE:g}"
        notice(f"{counted(assumed_missing, 'leg is', 'legs are')} taken to be missing, for {cause}")
    if len(costs) > 1 and not any(row.any() for row in costs):
        notice("all costs are 0, as if the cities were in one place, so every route is free")


def settle_zeros(source: Parsed) -> None:
    """In place, give each cost of 0 between two cities the meaning that the source says.

    A 0 is to be expected between two cities in one place, which have the same costs to all others.
    """
    costs, zeros = source.distances, source.zeros
    if zeros == "missing":
        for origin, row in enumerate(costs):
            row[row == 0] = np.inf
            row[origin] = 0
    elif zeros != "free":
        unexplained = [arc for arc in _free_arcs(costs) if not np.array_equal(*costs[list(arc)])]
        if not unexplained:
            return
        if source.check_zeros:
            source.check_zeros(costs, unexplained)
        notice(f"{leg_name(*unexplained[0])} is free; for a missing leg, write inf instead of 0")


def leg_name(origin: int, destination: int) -> str:
    """Name the arc between two cities, which count from 0, for a message."""
    return f"the leg from city {origin + 1} to city {destination + 1}"


def _free_arcs(costs: np.ndarray) -> Iterator[tuple[int, int]]:
    """Yield the first and the last arc of cost 0 from each city. To check all would be slow."""
    for origin, row in enumerate(costs):
        free = np.flatnonzero(row == 0)
        free = free[free != origin]
        if len(free):
            yield origin, int(free[0])
            yield origin, int(free[-1])


def reachable(costs: np.ndarray, start: int, end: int | None) -> np.ndarray:
    """Return, for each city, whether arcs lead to it from `start`, and on to `end` if given."""
    if costs.max() < np.inf:
        return np.ones(len(costs), dtype=bool)
    has_arc = costs < np.inf
    from_start = _reached(has_arc, start, barrier=end)
    return from_start if end is None else from_start & _reached(has_arc.T, end, barrier=start)


def _reached(has_arc: np.ndarray, start: int, barrier: int | None) -> np.ndarray:
    """Search the graph from `start`. The search may reach `barrier`, but not pass through it."""
    reached = np.arange(len(has_arc)) == start
    stack = [start]
    while stack:
        new = np.flatnonzero(has_arc[stack.pop()] & ~reached)
        reached[new] = True
        stack += [city for city in new.tolist() if city != barrier]
    return reached


def _has_only_lower_half(costs: np.ndarray) -> bool:
    """Return whether there are costs below the diagonal, and only 0 or NaN above it."""
    cities = range(len(costs))
    if len(costs) < 3 or any(np.nan_to_num(costs[city, city:]).any() for city in cities):
        return False
    return any((costs[city, :city] > 0).any() for city in cities)


def _refuse_stray_costs(costs: np.ndarray) -> None:
    """Refuse a full lower half with a few costs above it, which may be half a matrix or not."""
    cities = range(len(costs))
    if any(np.isnan(costs[city, :city]).any() for city in cities):
        return
    empty = sum(np.count_nonzero(np.isnan(costs[city, city:])) for city in cities)
    pairs = len(costs) * (len(costs) - 1) // 2
    if 0.75 * pairs < empty < pairs:
        raise InputError(
            "one half of the matrix is full, and the other is nearly empty; empty it to give each "
            "leg the cost of its way back, or write inf for the legs that are missing"
        )
