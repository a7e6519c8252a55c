"""Neighbour lists, which limit the local search to short edges."""

from typing import NamedTuple

import numpy as np

from pcsrepro.beyond.symmetric_routes import SymmetricFormulation
from pcsrepro.engine.budget import Budget
from pcsrepro.engine.route import CITY

_LIST_LENGTH = 64
_MOST_CITIES_FOR_POTENTIALS = 400  # With more, the sorting would take much of a short budget.
_POTENTIAL_ROUNDS = 10
_CHEAPEST_EDGES = 4


class Neighbours(NamedTuple):
    """For each city, those from which it is cheapest to reach, in order of reduced cost."""

    cities: np.ndarray
    costs: np.ndarray
    potentials: np.ndarray  # An edge's reduced cost is its cost less the potential of its origin.
    symmetric: bool
    distances: np.ndarray  # without the required cities' penalties, which no reordering changes


def neighbour_lists(formulation: SymmetricFormulation, budget: Budget) -> Neighbours:
    """Build the lists. On a large instance that takes seconds, so Ctrl-C may end it."""
    distances, symmetric = formulation.edge_costs, formulation.symmetric
    length = min(_LIST_LENGTH, len(distances) - 1)
    cities = np.empty((len(distances), length), CITY)
    costs = np.empty(cities.shape)
    potentials = _potentials(formulation)
    for city, incoming in enumerate(distances if symmetric else distances.T):
        if budget.stopped:
            raise KeyboardInterrupt
        reduced = incoming - potentials
        reduced[city] = np.inf
        # NumPy's argpartition would break ties differently on different processors.
        near = np.flatnonzero(reduced <= np.partition(reduced, length - 1)[length - 1])
        cities[city] = near[reduced[near].argsort(kind="stable")[:length]]
        costs[city] = incoming[cities[city]]
    return Neighbours(cities, costs, potentials, symmetric, distances)


def _potentials(formulation: SymmetricFormulation) -> np.ndarray:
    """Estimate what it costs to leave each city, roughly as the duals of the assignment problem do.

    With asymmetric costs, a city that is cheap to leave would otherwise head every list.
    """
    costs = formulation.edge_costs
    leaving = np.zeros(len(costs))
    if not formulation.symmetric and _CHEAPEST_EDGES < len(costs) <= _MOST_CITIES_FOR_POTENTIALS:
        costs = np.minimum(costs, costs.max(where=costs < formulation.big_m, initial=0))
        np.fill_diagonal(costs, np.inf)
        for _ in range(_POTENTIAL_ROUNDS):
            entering = np.sort(costs - leaving[:, None], axis=0)[:_CHEAPEST_EDGES].mean(axis=0)
            leaving = np.sort(costs - entering, axis=1)[:, :_CHEAPEST_EDGES].mean(axis=1)
    return leaving
