"""The separation of blossom (2-matching) inequalities, by the odd-component heuristic.

A tour crosses the border of a set of cities, the handle, an even number of times. So if it uses all
of an odd number of edges across that border, the teeth, it must use one more. The handles that are
tried are the connected components of the graph of fractional edges.
"""

import numpy as np

from pcsrepro.beyond.exact.model import NO_TOOTH
from pcsrepro.engine.compiler import kernel

_MARGINS = (0.01, 0.2)  # An edge whose value is this near 0 or 1 does not count as fractional.
_LEAST_VIOLATION = 0.1


def violated_blossoms(graph: np.ndarray, depot: int) -> tuple[np.ndarray, np.ndarray]:
    """Find violated blossoms, and return their handles and teeth as `Constraints` holds them.

    `graph` is the support graph, as a symmetric matrix.
    """
    count = len(graph)
    labels, stack = np.empty((2, count), np.int64)
    for margin in _MARGINS:
        teeth, slack = np.full(count, NO_TOOTH), np.zeros(count)
        _label_components(graph, margin, labels, stack)
        _choose_teeth(graph, depot, labels, teeth, slack)
        is_odd = np.bincount(labels[teeth != NO_TOOTH], minlength=count) % 2 == 1
        violated = np.flatnonzero(is_odd & (slack < 1 - _LEAST_VIOLATION))
        if len(violated):
            break
    handles = labels == violated[:, None]
    return handles, np.where(handles, teeth, NO_TOOTH)


@kernel
def _label_components(
    graph: np.ndarray, margin: float, labels: np.ndarray, stack: np.ndarray
) -> None:
    """Label each city with the first city of its component, by depth-first search."""
    for city in range(len(graph)):
        labels[city] = -1
    for first in range(len(graph)):
        if labels[first] >= 0:
            continue
        labels[first] = stack[0] = first
        height = 1
        while height:
            height -= 1
            city = stack[height]
            for other in range(len(graph)):
                if margin < graph[city, other] < 1 - margin and labels[other] < 0:
                    labels[other] = first
                    stack[height] = other
                    height += 1


@kernel
def _choose_teeth(
    graph: np.ndarray, depot: int, labels: np.ndarray, teeth: np.ndarray, slack: np.ndarray
) -> None:
    """Choose as teeth the edges that leave a handle with a value above a half.

    `slack` gets, for each handle, what its teeth lack of 1 plus the values of the other edges that
    leave it. An edge at the depot is no tooth, because a tour may use it twice.
    """
    for city in range(len(graph)):
        for other in range(len(graph)):
            value = graph[city, other]
            if value and labels[other] != labels[city]:
                if value > 0.5 and teeth[city] == NO_TOOTH and city != depot and other != depot:
                    teeth[city] = other
                    slack[labels[city]] += 1 - value
                else:
                    slack[labels[city]] += value
