"""Three kinds of asymmetric costs that a road router might give, each made from a seed."""

import numpy as np
from scipy.sparse.csgraph import shortest_path


def one_way_grid(city_count: int, seed: int) -> np.ndarray:
    """Crossings of 12 by 12 streets, whose directions alternate, and the ways between them."""
    rng, side = np.random.default_rng(seed), 12
    crossings = np.arange(side * side).reshape(side, side)
    blocks = np.zeros((side * side, side * side))
    for number in range(side):
        forward = 1 if number % 2 == 0 else -1
        for street in (crossings[number, ::forward], crossings[::-forward, number]):
            blocks[street[:-1], street[1:]] = rng.integers(50, 150, side - 1)
    cities = rng.choice(side * side, city_count, replace=False)
    return shortest_path(blocks)[np.ix_(cities, cities)]


def closed_random(city_count: int, seed: int) -> np.ndarray:
    """Independent random costs, each lowered to that of the shortest path."""
    return shortest_path(np.random.default_rng(seed).integers(1, 1000, (city_count, city_count)))


def uneven_traffic(city_count: int, seed: int) -> np.ndarray:
    """Distances on a map, each way made up to 40% longer by its own draw."""
    rng = np.random.default_rng(seed)
    places = rng.uniform(0, 1000, (city_count, 2))
    distances = np.linalg.norm(places[:, None] - places, axis=2)
    return shortest_path(np.ceil(distances * rng.uniform(1, 1.4, distances.shape)))
