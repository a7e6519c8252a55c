"""A matrix of costs as people write it, and the cities that its missing legs cut off."""

import numpy as np

from pcsrepro._display import counted
from pcsrepro._errors import InputError, notice
from pcsrepro.files.parsed import LARGEST_VALUE, check_city_count, negative_cost


def tidy_costs(costs: np.ndarray) -> None:
    """In place: zero the diagonal, complete half a matrix, and make every missing leg infinite."""
    if costs.ndim != 2 or costs.shape[0] != costs.shape[1]:
        raise InputError(f"the distance matrix must be square, not of shape {costs.shape}")
    check_city_count(len(costs))
    np.fill_diagonal(costs, 0)
    for lower in (costs, costs.T):
        if _is_only_lower_half(lower):
            notice(
                "half of the matrix is empty or 0, so each leg gets the cost of its way back; "
                "for one-way legs write inf, and for free ones a tiny cost"
            )
            for city in range(len(lower)):
                lower[:city, city] = lower[city, :city]

    unwritten = 0
    for origin, row in enumerate(costs, start=1):  # by row, so that no temporary is matrix-sized
        if row.min() >= 0 and row.max() <= LARGEST_VALUE:
            continue
        if (row < 0).any():
            goal = int((row < 0).argmax())
            raise negative_cost(row[goal], f"the cost from city {origin} to city {goal + 1}")
        missing = ~(row <= LARGEST_VALUE)
        unwritten += int(np.count_nonzero(missing & (row != np.inf)))
        row[missing] = np.inf
    if unwritten:
        cause = f"a cost that is empty, NA or over {LARGEST_VALUE:g}"
        notice(f"{counted(unwritten, 'leg is', 'legs are')} taken to be missing, for {cause}")


def doubt_free_legs(costs: np.ndarray) -> None:
    """Two cities in one place have the same costs to all others. Other zeros may mean "no road"."""
    for origin, row in enumerate(costs):
        if np.count_nonzero(row) < len(row) - 1:
            goal = next(city for city in np.flatnonzero(row == 0) if city != origin)
            if not np.array_equal(row, costs[goal]):
                free = f"the leg from city {origin + 1} to city {goal + 1} is free"
                notice(f"{free}; if 0 stands for a missing leg, write inf instead")
                return


def reachable(costs: np.ndarray, start: int, end: int | None) -> np.ndarray:
    """Whether legs lead from `start` to each city, and on to `end` if there is one."""
    if costs.max() < np.inf:
        return np.ones(len(costs), dtype=bool)
    legs = costs < np.inf
    onward = _reached(legs, start, barrier=end)
    return onward if end is None else onward & _reached(legs.T, end, barrier=start)


def _reached(legs: np.ndarray, start: int, barrier: int | None) -> np.ndarray:
    reached, waiting = np.arange(len(legs)) == start, [start]
    while waiting:
        new = np.flatnonzero(legs[waiting.pop()] & ~reached)
        reached[new] = True
        waiting += [city for city in new.tolist() if city != barrier]
    return reached


def _is_only_lower_half(costs: np.ndarray) -> bool:
    cities = range(len(costs))
    if len(costs) < 3 or any(np.nan_to_num(costs[city, city:]).any() for city in cities):
        return False
    return any((costs[city, :city] > 0).any() for city in cities)
