"""Assignment 5: the selection of NSGA-II, and the scalarisation and replacement of MOEA/D."""

from collections.abc import Iterator
from math import sqrt
from numbers import Integral
from typing import Any

import moocore
import numpy as np

from pcsrepro import textbook

from .trial import Function, Trial, plain, same, shown
from .units import AS_GIVEN, CLOSE_TOGETHER, OTHER_UNITS, Point
from .work import WatchedList, expect_growth

ANY_NUMBER = "There may be any number of objectives."


def domination_counts(function: Function) -> None:
    """Task 1."""
    direction = (
        "Every objective is minimised. counts[i] is the number of points that dominate point i, "
        "and dominated[i] lists the points that point i dominates."
    )
    cases = [
        ([(1, 2), (3, 4)], direction),
        ([(3, 4), (1, 2)], "A point may also dominate one that comes before it in the list."),
        ([(1, 5), (3, 4)], "Each is better on one objective, so neither dominates."),
        ([(1, 4), (3, 4), (3, 5)], "A tie on one objective does not prevent dominance."),
        ([(3, 4), (3, 4), (5, 5)], "Equal points do not dominate each other, and each one counts."),
        ([(1, 1), (2, 2), (3, 3)], "Count every point that dominates, and not just the nearest."),
        ([(1, 2, 7), (3, 4, 5), (3, 4, 6)], ANY_NUMBER),
        ([], "With no points, both lists are empty."),
    ]
    for units in [AS_GIVEN, *OTHER_UNITS, CLOSE_TOGETHER]:
        for points, cause in cases:
            _expect_counts(function, units.points(points), units.hint or cause)
    for points in _random_populations():
        _expect_counts(function, points, ANY_NUMBER)
    print("domination_counts: the worked cases pass, and so do random ones with many ties.")


def sorted_fronts(function: Function) -> None:
    """Task 2."""
    zero = "A point joins the next front when its count falls to 0, and not before."
    cases = [
        ([(1, 2), (2, 1)], "The points whose count is 0 make up the first front."),
        ([(2, 2), (1, 1)], zero),
        ([(1, 1), (2, 2), (3, 3)], zero),
        ([(3, 3), (2, 2), (1, 1)], zero),
        ([(1, 4), (3, 1), (2, 5), (4, 4)], "A point's count is not its rank."),
        ([], "With no points there are no fronts."),
    ]
    cases += [(points, zero) for points in _random_populations()]
    for points, cause in cases:
        trial, expected = Trial(function, *_counts(points)), _fronts(points)
        fronts = _sorted_index_lists(trial.result)
        if fronts is None:
            trial.fail(shown(expected), "Return a list of fronts, each a list of indices.")
        if fronts == [*expected, []]:
            trial.fail(shown(expected), "Leave out the empty front at the end.")
        if fronts != expected:
            trial.fail(f"{shown(expected)}, each front in any order", cause)

    cubic = "You count the dominating points again for each front. Lower the counts instead."
    expect_growth(function, _watched_chain, sizes=(20, 120), factor=54, cause=cubic)
    print("sorted_fronts: it agrees with moocore, and its work grows only quadratically.")


def survivors(function: Function) -> None:
    """Task 3."""
    layers = [(5, 5), (1, 4), (9, 9), (4, 1), (3, 7)]
    by_rank = "Whole fronts survive in order of rank, for as long as they fit."
    line = [(0, 20), (4, 16), (10, 10), (11, 9), (18, 2), (20, 0)]
    again = (
        "Remove one point at a time, and compute the distances again after each removal, "
        "from only the points that remain in that front."
    )
    last_front = (
        "Compute the distances within the front that does not fit, and from its points alone."
    )
    cases = [
        (layers, 2, [1, 3], by_rank),
        (layers, 4, [0, 1, 3, 4], by_rank),
        (layers, 5, [0, 1, 2, 3, 4], "All the points survive if there is room for them."),
        ([(0, 9), (1, 8), (5, 4), (9, 0)], 3, [0, 2, 3], "Remove the least crowding distance."),
        (line, 5, [0, 1, 3, 4, 5], "The crowding distances are inf, 1, 0.7, 0.8, 0.9 and inf."),
        (line, 4, [0, 1, 3, 5], again),
        (line, 3, [0, 3, 5], again),
        ([(0, 0), (1, 10), (2, 9), (6, 5), (10, 1)], 4, [0, 1, 3, 4], last_front),
        ([(0, 8), (1, 10), (2, 9), (6, 5), (10, 1), (5, 0)], 5, [0, 1, 3, 4, 5], last_front),
        ([(0, 18), (2, 16), (10, 8), (18, 0), (11, 9), (9, 17)], 3, [0, 2, 3], last_front),
        ([(0, 900), (1, 200), (6, 100), (9, 0)], 3, [0, 1, 3], "Use `crowding_distances`."),
        ([(0, 900), (1, 500), (2, 300), (9, 0)], 3, [0, 2, 3], "Use `crowding_distances`."),
        ([(0, 9, 0), (1, 8, 9), (5, 4, 5), (9, 0, 1)], 3, [0, 1, 3], ANY_NUMBER),
    ]
    for units in [AS_GIVEN, *OTHER_UNITS]:
        for points, size, expected, cause in cases:
            trial = Trial(function, units.points(points), size)
            if _indices(trial, size) != expected:
                trial.fail(f"{shown(expected)}, in any order", units.hint or cause)
    for points in [[(1, 2), (1, 2), (2, 1), (1, 2)], *_random_populations()]:
        for size in range(1, len(points) + 1):
            trial = Trial(function, points, size)
            left = set(_indices(trial, size))
            for front in _fronts(points):
                if not left.issuperset(front) and not left.issubset(front):
                    trial.fail(f"survivors from the fronts {shown(_fronts(points))}", by_rank)
                left -= set(front)
    print("survivors: whole fronts survive first, and the last is pruned one point at a time.")


def pbi(function: Function) -> None:
    """Task 4."""
    zeros, ones = (0, 0), (1, 1)
    first = Trial(function, (0.75, 0.25), (1, 0), zeros, ones, 5)
    if isinstance(plain(first.result), list | tuple):
        first.fail("one number", "`g * u` is an array. The dot product is `g @ u`.")
    first.expect(
        2,
        "The line is the first axis, so d1 is 0.75 and d2 is 0.25.",
        (4, "The penalty multiplies d2, the distance from the line, and not d1."),
        (1, "Multiply d2 by the penalty."),
        (1.0625, "d2 is a distance, and not its square."),
    )
    Trial(function, (0.75, 0.25), (1, 0), zeros, ones, 2).expect(1.25, "Use the given penalty.")
    Trial(function, (0.75, 0.25), (1, 0), zeros, ones, 0).expect(0.75, "Use the given penalty.")
    unit = "Divide the weights by their Euclidean length, both for d1 and for d2."
    Trial(function, (0.5, 0.5), (0.5, 0.5), zeros, ones, 5).expect(
        sqrt(0.5), f"The point is on the line, so d2 is 0. {unit}"
    )
    weights = (3 / 7, 4 / 7)  # the direction (0.6, 0.8)
    for point, value in [((1, 0), 4.6), ((0, 1), 3.8)]:
        Trial(function, point, weights, zeros, ones, 5).expect(
            value, "The direction is (0.6, 0.8). d2 is the Euclidean distance from that line."
        )
    normalise = "Subtract the ideal point, and divide by the range from the ideal to the nadir."
    for units in [AS_GIVEN, *OTHER_UNITS]:
        point, ideal, nadir = units.points([(5, 60), (2, 20), (6, 180)])
        Trial(function, point, (1, 0), ideal, nadir, 5).expect(
            2, units.hint or f"The normalised point is (0.75, 0.25). {normalise}"
        )
    Trial(function, (3, 2), (1, 0), zeros, ones, 5).expect(
        13, "A point may lie beyond the nadir point. Do not cut its values off at 1."
    )
    for point, value in [((3, 7), 0.75), ((3, 9), 10.75)]:
        Trial(function, point, (1, 0), (0, 7), (4, 7), 5).expect(
            value, "Where the nadir equals the ideal, divide by 1, on that objective alone."
        )
    Trial(function, (3, 3, 0), (0.2, 0.4, 0.4), (0, 0, 0), (1, 1, 1), 2).expect(9, ANY_NUMBER)
    Trial(function, (*[0] * 8, 3), (1 / 9,) * 9, (0,) * 9, (1,) * 9, 1).expect(
        1 + sqrt(8), ANY_NUMBER
    )
    print("pbi: all the worked cases pass.")


def replaced(function: Function) -> None:
    """Task 5."""
    weight_vectors = [(1, 0), (0.75, 0.25), (0.5, 0.5), (0.25, 0.75), (0, 1)]
    poor, mixed = [(8, 8), (7, 7), (9, 9), (6, 6), (8, 8)], [(1, 9), (9, 9), (2, 2), (9, 9), (9, 9)]
    spread, everyone = [(1, 9), (2, 7), (4, 4), (7, 2), (9, 1)], [0, 1, 2, 3, 4]
    own_weights = "Judge the child and the solution by that neighbour's own weight vector."
    in_order = "Visit the neighbours in the order given, and return their indices in `points`."
    cases = [
        ((5, 5), poor, everyone, 5, everyone, "The child is better everywhere. Less is better."),
        ((9, 9), spread, everyone, 5, [], "The child improves no subproblem, so the list is []."),
        ((5, 5), poor, [3, 4], 5, [3, 4], f"Only neighbours may be replaced. {in_order}"),
        ((5, 5), poor, [1, 3, 4], 1, [1], "Stop after `limit` replacements."),
        ((5, 5), poor, everyone, 3, [0, 1, 2], "Stop after `limit` replacements."),
        ((5, 5), poor, [3, 1, 2, 0], 2, [3, 1], in_order),
        ((5, 5), mixed, everyone, 2, [1, 3], "The limit counts replacements, and not visits."),
        ((4, 4), spread, everyone, 5, [], "On a tie the child does not replace the solution."),
        ((3, 5), spread, [2], 5, [], "On a tie the child does not replace the solution."),
        ((0, 8), spread, everyone, 5, [0, 1], own_weights),
        ((8, 0), spread, [2, 4, 3], 5, [4, 3], own_weights),
    ]
    for units in [AS_GIVEN, *OTHER_UNITS]:
        for child, points, neighbours, limit, expected, cause in cases:
            child, points = units.point(child), units.points(points)
            trial = Trial(function, child, points, weight_vectors, neighbours, weighted_sum, limit)
            if _sorted_index_lists([trial.result]) != [sorted(expected)]:
                trial.fail(f"{shown(expected)}, in any order", units.hint or cause)
    given = "Call the `scalarise` that is given, with the point first and the weights second."
    for child, point, expected in [((13, 13), (10, 15), [0]), ((10, 15), (13, 13), [])]:
        trial = Trial(function, child, [point], [(0.5, 0.5)], [0], tchebycheff, 1)
        if _sorted_index_lists([trial.result]) != [expected]:
            trial.fail(shown(expected), given)
    print("replaced: all the worked cases pass.")


def weighted_sum(point: Point, weights: Point) -> float:
    """A `scalarise` for the cases of task 5."""
    return float(np.dot(point, weights))


def tchebycheff(point: Point, weights: Point) -> float:
    """Another, with the ideal point at (10, 10)."""
    return float((np.subtract(point, 10) * weights).max())


def _expect_counts(function: Function, points: list[Point], cause: str) -> None:
    trial, (counts, dominated) = Trial(function, points), _counts(points)
    expected = shown((counts, dominated))
    if not isinstance(trial.result, list | tuple) or len(trial.result) != 2:
        trial.fail(expected, "Return the pair (counts, dominated).")
    their_counts, their_dominated = trial.result
    is_one_list = isinstance(their_dominated, list) and len(set(map(id, their_dominated))) == 1
    if is_one_list and len(points) > 1:
        cause = "`[[]] * n` repeats one list. Make a new list for each point."
    elif any(i in indices for i, indices in enumerate(_sorted_index_lists(their_dominated) or [])):
        cause = "A point does not dominate itself, or a point that equals it."
    if not same(their_counts, counts) or _sorted_index_lists(their_dominated) != dominated:
        trial.fail(expected, cause)


def _indices(trial: Trial, size: int) -> list[int]:
    """The survivors in rising order, if they are `size` distinct indices."""
    lists = _sorted_index_lists([trial.result])
    if lists is None:
        trial.fail("a list of indices", "Return the indices in `points`, and not the points.")
    (indices,) = lists
    if len(set(indices)) < len(indices):
        trial.fail("distinct indices", "Equal points, and places in a front, are not indices.")
    if len(indices) != size:
        trial.fail(f"{size} indices", "Keep exactly `size` points, in all the fronts together.")
    return indices


def _sorted_index_lists(lists: Any) -> list[list[int]] | None:
    """Each of `lists` in rising order, or None unless all are collections of indices."""
    if not isinstance(lists, list | tuple):
        return None
    lists = [plain(indices) for indices in lists]
    for indices in lists:
        if not isinstance(indices, list | tuple | set | range):
            return None
        if not all(isinstance(index, Integral) for index in indices):
            return None
    return [sorted(indices) for indices in lists]


def _counts(points: list[Point]) -> tuple[list[int], list[list[int]]]:
    array = np.array(points)
    counts = [int(textbook.dominates(array, point).sum()) for point in array]
    return counts, [np.flatnonzero(textbook.dominates(point, array)).tolist() for point in array]


def _fronts(points: list[Point]) -> list[list[int]]:
    fronts, left = [], list(range(len(points)))
    while left:
        is_first = moocore.is_nondominated([points[i] for i in left], keep_weakly=True)
        fronts.append(np.compress(is_first, left).tolist())
        left = np.compress(~is_first, left).tolist()
    return fronts


def _random_populations() -> Iterator[list[Point]]:
    """Small whole numbers, so that ties and equal points are common. The smallest come first."""
    rng = np.random.default_rng(0)
    for size in range(1, 13):
        for objectives in (2, 3, 5):
            yield [tuple(point) for point in rng.integers(4, size=(size, objectives)).tolist()]


def _watched_chain(size: int) -> tuple[list[int], list[list[int]]]:
    """The counts and lists of so many points, each of which dominates all that come before it."""
    return list(reversed(range(size))), [WatchedList(range(i)) for i in range(size)]
