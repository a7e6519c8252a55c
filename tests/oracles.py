"""Slow, obviously right answers that share no code with the package."""

from itertools import pairwise, permutations
from pathlib import Path

import numpy as np
import pytest

from pcsrepro import Instance

ROOT = Path(__file__).parent.parent
SCREENSHOTS = ROOT / "output" / "screenshots"


def random_instance(seed, size, symmetric=True, depot=1):
    """Whole costs with no triangle inequality, and some zero prizes."""
    rng = np.random.default_rng(seed)
    costs = rng.integers(1, 60, (size, size))
    prizes = rng.integers(0, 20, size)
    prizes[depot - 1] = 0
    return Instance.from_matrix(costs + costs.T if symmetric else costs, prizes, depot=depot)


def cost_and_prize(instance, tour):
    """(cost, prize) of a tour counted from 0."""
    tour = [int(city) for city in tour]
    assert tour[0] == instance.depot - 1
    assert len(set(tour)) == len(tour)
    stops = tour if instance.open or instance.end else tour + tour[:1]
    cost = sum(instance.distances[a, b] for a, b in pairwise(stops))
    return cost, sum(instance.prizes[city] for city in tour)


def is_allowed(instance, tour):
    visits_required = all(city - 1 in tour for city in instance.required)
    stops_right = instance.end is None or tour[-1] == instance.end - 1
    return visits_required and stops_right and cost_and_prize(instance, tour)[0] < np.inf


def non_dominated(points):
    front = []
    for cost, prize in sorted(points, key=lambda point: (point[0], -point[1])):
        if not front or prize > front[-1][1]:
            front.append((cost, prize))
    return front


def brute_force_front(instance):
    depot = instance.depot - 1
    others = [city for city in range(len(instance)) if city != depot]
    tours = ((depot, *order) for n in range(len(instance)) for order in permutations(others, n))
    return non_dominated(
        cost_and_prize(instance, tour) for tour in tours if is_allowed(instance, tour)
    )


def pairs(front):
    return [(tour.cost, tour.prize) for tour in front]


def assert_sound(instance, front):
    """Every tour has its true cost and prize, and none dominates another."""
    for tour in front:
        cities = [city - 1 for city in tour.cities]
        assert is_allowed(instance, cities)
        fresh = cost_and_prize(instance, cities)
        assert (tour.cost, tour.prize) == pytest.approx(fresh, rel=1e-12, abs=0)
    assert pairs(front) == non_dominated(pairs(front))
    assert front[0].cost == 0 or instance.end or instance.required


def insertions(tour, city):
    return [[*tour[:at], city, *tour[at:]] for at in range(1, len(tour) + 1)]


def removals(tour):
    return [tour[:at] + tour[at + 1 :] for at in range(1, len(tour))]
