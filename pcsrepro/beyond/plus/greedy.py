"""The greedy construction of a first front, by adding or dropping one city after another."""

import numpy as np

from pcsrepro.beyond.plus.local_search import add, drop, nearby_insertion, reorder
from pcsrepro.beyond.plus.state import Search
from pcsrepro.engine.compiler import inlined, kernel
from pcsrepro.engine.draws import random_below
from pcsrepro.paper.moves import removal_cost


@kernel
def sweep(search: Search, adding: bool, candidates: int, last_evaluation: int) -> bool:
    """Keep adding the city with the least cost for its prize, or dropping the one with the most.

    Each step compares at most so many `candidates`, and is followed by 3-opt. Return whether any
    city is left when the slice ends.
    """
    route = search.route
    distances, prizes, _ = search.problem
    reorder(search)  # Some interval must get a centre, even if there is nothing to add.
    while search.archive.state.evaluations < last_evaluation:
        length = route.totals.length
        first, end = (length, len(prizes)) if adding else (1, length)
        stride = 1 + max(0, end - first - 1) // candidates
        best_city, best_position, least_ratio = -1, 0, np.inf
        for index in range(first + random_below(stride), end, stride):
            city = np.int64(route.cities[index])
            if adding:
                position, cost_change = nearby_insertion(search, city)
            else:
                position, cost_change = index, removal_cost(distances, route, index)
            ratio = _cost_per_prize(cost_change, prizes[city])
            if ratio <= least_ratio:
                best_city, best_position, least_ratio = city, position, ratio
        if best_city < 0:
            return False
        if adding:
            add(search, best_position, best_city)
        else:
            search.archive.state.evaluations += (length - 1) // stride
            drop(search, best_position, 1)
        reorder(search)
    return True


@inlined
def _cost_per_prize(cost_change: float, prize: float) -> float:
    if prize > 0:
        return cost_change / prize
    return -np.inf if cost_change <= 0 else np.inf
