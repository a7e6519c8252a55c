"""From an instance to numbers that add up without rounding error, and back to its own."""

import math

import numpy as np

from pcsrepro._display import tidy_sum
from pcsrepro.engine.archive import Archive
from pcsrepro.engine.route import Problem
from pcsrepro.model import Instance, Tour

_RELATIVE_SLACK = 1e-11  # sums of fractions that differ by less than this share count as equal


def kernel_problem(instance: Instance) -> Problem:
    distances = _on_grid(instance.distances, instance.distances.max(axis=1).sum())
    return Problem(distances, _on_grid(instance.prizes, instance.prizes.sum()), instance.depot - 1)


def prize_slack(instance: Instance) -> float:
    return 0 if _sums_are_exact(instance.prizes) else _RELATIVE_SLACK


def archived_tours(instance: Instance, problem: Problem, archive: Archive) -> list[Tour]:
    """The archive's tours, evaluated afresh with the instance's own numbers. Of two whose costs
    or prizes differ only by rounding, the other objective decides."""
    on_cost = 0 if problem.distances is instance.distances else _RELATIVE_SLACK
    on_prize = prize_slack(instance)
    tours: list[Tour] = []
    for visits, cost, prize in archive.reevaluated(instance.distances, instance.prizes):
        if tours and prize <= tours[-1].prize * (1 + on_prize):
            continue
        while tours and cost <= tours[-1].cost * (1 + on_cost):
            tours.pop()
        tours.append(Tour(visits, tidy_sum(cost), tidy_sum(prize), instance.city_names, instance))
    return tours


def _sums_are_exact(values: np.ndarray) -> bool:
    """Whether the values are whole numbers small enough to add up without error."""
    rows = np.atleast_2d(values)
    return rows.max() * len(values) < 2**50 and all(np.array_equal(r, np.rint(r)) for r in rows)


def _on_grid(values: np.ndarray, largest_sum: float) -> np.ndarray:
    """`values` rounded to multiples of a power of two, near 1e-15 of the largest sum.

    Sums of such multiples are exact, so a total that is updated a billion times does not drift,
    and no descent can cycle on rounding noise.
    """
    if _sums_are_exact(values):
        return values
    grid = math.ldexp(1, max(math.frexp(largest_sum)[1] - 50, -1000))
    rounded = values / grid
    np.rint(rounded, out=rounded)
    rounded *= grid
    rounded.flags.writeable = False
    return rounded
