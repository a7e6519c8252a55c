"""The dynamic programme of Held and Karp (1962), which finds the best tour of every subset."""

import numpy as np

from pcsrepro.engine.archive import admits
from pcsrepro.engine.compiler import inner, kernel
from pcsrepro.engine.workspace import Workspace, evaluate_tour


@kernel
def evaluate_subsets(
    work: Workspace,
    cities: np.ndarray,
    required: int,
    paths: np.ndarray,
    span: tuple[int, int],
    tour: np.ndarray,
) -> None:
    """Fill a span of rows of `paths`, and offer the archive the best tour of each of those subsets.

    A subset is a whole number, whose bit i stands for `cities[i]`. Only the subsets that include
    `required` are offered. `paths[subset, i]` is the least cost of a path from the depot through
    the subset that ends at that city. It is infinite if the city is not in the subset.
    """
    distances, prizes, depot = work.problem
    for subset in range(*span):
        cost, prize = np.inf, 0.0
        for end, city in enumerate(cities):
            least = np.inf
            if (subset >> end) & 1:
                rest = subset ^ (1 << end)
                least = distances[depot, city]
                if rest:
                    least, _ = _best_arrival(distances, cities, paths[rest], city)
                cost = min(cost, least + distances[city, depot])
                prize += prizes[city]
            paths[subset, end] = least
        if (subset & required) == required and admits(work.archive, cost, prize):
            length = _backtrack(work, cities, paths, subset, tour)
            evaluate_tour(work, tour[:length])
    work.archive.state.evaluations += span[1] - span[0]


@inner
def _best_arrival(
    distances: np.ndarray, cities: np.ndarray, paths: np.ndarray, goal: int
) -> tuple[float, int]:
    """Return the least cost of extending one of these paths to `goal`, and that path's end."""
    least, best_end = np.inf, 0
    for end, city in enumerate(cities):
        cost = paths[end] + distances[city, goal]
        if cost < least:
            least, best_end = cost, end
    return least, best_end


@inner
def _backtrack(
    work: Workspace, cities: np.ndarray, paths: np.ndarray, subset: int, tour: np.ndarray
) -> int:
    """Write the subset's best tour, from its last city backwards, and return its length."""
    length = 1
    for bit in range(len(cities)):
        length += (subset >> bit) & 1
    tour[0] = work.problem.depot
    for position in range(length - 1, 0, -1):
        following = tour[(position + 1) % length]
        _, end = _best_arrival(work.problem.distances, cities, paths[subset], following)
        tour[position] = cities[end]
        subset ^= 1 << end
    return length
