"""The separation of generalised subtour elimination constraints, by minimum cuts.

A visited city must be connected to the depot by a flow of twice its y in the support graph. If the
maximum flow is less, the minimum cut gives a violated constraint, with that city as its anchor.
"""

from typing import NamedTuple

import numpy as np

from pcsrepro.engine.compiler import inner, kernel

_LEAST_VIOLATION = 1e-2  # Weaker cuts cost more time than they save.
_LEAST_CAPACITY = 1e-7  # A smaller capacity counts as 0.


class _Network(NamedTuple):
    residual: np.ndarray
    adjacent: np.ndarray  # for each city, its `degrees[city]` neighbours in the support graph
    degrees: np.ndarray
    is_sink: np.ndarray
    previous: np.ndarray  # in the last breadth-first search, or -1 if it did not reach the city
    queue: np.ndarray


def violated_subtours(
    visits: np.ndarray, graph: np.ndarray, depot: int
) -> tuple[np.ndarray, np.ndarray]:
    """Find violated constraints, and return their sets and anchors as `Constraints` holds them.

    `visits` holds the values of y, and `graph` is the support graph, as a symmetric matrix.
    """
    count = len(visits)
    degrees, previous, queue = np.zeros((3, count), np.int64)
    adjacent = np.empty((count, count), np.int64)
    is_sink = np.arange(count) == depot
    network = _Network(np.empty_like(graph), adjacent, degrees, is_sink, previous, queue)
    sets = np.zeros((count, count), np.bool_)
    _find_minimum_cuts(network, graph, visits, np.argsort(-visits, kind="stable"), sets)
    anchors = np.flatnonzero(sets.diagonal())
    return sets[anchors], anchors


@kernel
def _find_minimum_cuts(
    network: _Network, graph: np.ndarray, visits: np.ndarray, order: np.ndarray, sets: np.ndarray
) -> None:
    """Write to each city's row of `sets` its side of a minimum cut, if that cut is violated.

    The cities come in falling `order` of y. Each then joins the depot as a sink, because any later
    cut that contains it would be more violated with it as the anchor.
    """
    for city in order:
        for other in range(len(graph)):
            if graph[city, other] > _LEAST_CAPACITY:
                network.adjacent[city, network.degrees[city]] = other
                network.degrees[city] += 1
    for anchor in order:
        if network.is_sink[anchor]:
            continue
        for city in order:
            for other in network.adjacent[city, : network.degrees[city]]:
                network.residual[city, other] = graph[city, other]
        lacking = 2 * visits[anchor] - _LEAST_VIOLATION
        while lacking > 0:
            flow = _augment(network, anchor)
            if not flow:
                for city in order:
                    sets[anchor, city] = network.previous[city] >= 0
                break
            lacking -= flow
        network.is_sink[anchor] = True


@inner
def _augment(network: _Network, source: int) -> float:
    """Augment the flow along a shortest path to a sink, as Edmonds and Karp do. Return the rise."""
    residual, adjacent, degrees, is_sink, previous, queue = network
    for city in range(len(previous)):
        previous[city] = -1
    previous[source] = queue[0] = source
    head, tail = 0, 1
    while head < tail and not is_sink[queue[head]]:
        city = queue[head]
        head += 1
        for other in adjacent[city, : degrees[city]]:
            if previous[other] < 0 and residual[city, other] > _LEAST_CAPACITY:
                previous[other] = city
                queue[tail] = other
                tail += 1
    if head == tail:
        return 0.0
    flow, city = np.inf, queue[head]
    while city != source:
        flow = min(flow, residual[previous[city], city])
        city = previous[city]
    city = queue[head]
    while city != source:
        residual[previous[city], city] -= flow
        residual[city, previous[city]] += flow
        city = previous[city]
    return flow
