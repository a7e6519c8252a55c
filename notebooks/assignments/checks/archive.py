"""Assignment 1: dominance, archives and hypervolume."""

from collections.abc import Iterator
from itertools import product

import moocore
import numpy as np

from .trial import Function, Trial, shown
from .units import AS_GIVEN, CLOSE_TOGETHER, OTHER_UNITS, Point
from .work import WatchedList, WatchedNumber, expect_growth

LONG_FRONT, MOST_READ = 10_000, 100
EVERY_UNIT = [AS_GIVEN, *OTHER_UNITS, CLOSE_TOGETHER]
MIN_MIN, MIN_MAX = ("min", "min"), ("min", "max")


def dominates(function: Function) -> None:
    """Task 1."""
    direction = "Is the comparison the wrong way round? The question is whether a dominates b."
    trade_off = "Each is better on one objective. To dominate, a must be no worse on all of them."
    tie = "A tie on one objective is allowed: a need be strictly better on only one."
    sense = 'You ignore the senses. On a "max" objective, larger is better.'
    third = "You look at only two objectives. There may be any number."
    cases = [
        ((1, 2), (3, 4), MIN_MIN, True, direction),
        ((3, 4), (1, 2), MIN_MIN, False, direction),
        ((1, 5), (3, 4), MIN_MIN, False, trade_off),
        ((3, 4), (1, 5), MIN_MIN, False, trade_off),
        ((1, 4), (3, 4), MIN_MIN, True, tie),
        ((3, 4), (3, 4), MIN_MIN, False, "Equal points do not dominate each other."),
        ((1, 9), (3, 4), MIN_MAX, True, sense),
        ((1, 2), (3, 4), MIN_MAX, False, sense),
        ((3, 9), (3, 4), MIN_MAX, True, tie),
        ((3, 4), (3, 4), MIN_MAX, False, "Equal points do not dominate each other."),
        ((5, 1), (3, 2), ("max", "min"), True, sense),
        ((1, 2, 7), (3, 4, 5), ("min", "min", "min"), False, third),
        ((3, 4, 7), (3, 4, 5), ("min", "min", "max"), True, third),
    ]
    for units in EVERY_UNIT:
        for a, b, senses, expected, cause in cases:
            trial = Trial(function, units.point(a), units.point(b), senses)
            trial.expect(expected, units.hint or cause)

    every_one = "Every objective counts, each with its own sense. There may be any number of them."
    for objectives in range(1, 5):
        b = (2,) * objectives
        for senses in product(("min", "max"), repeat=objectives):
            for a in product((1, 2, 3), repeat=objectives):
                expected = a != b and _non_dominated([a, b], senses) == [a]
                Trial(function, a, b, senses).expect(expected, every_one)
    for last, expected in [(1, True), (3, False)]:
        Trial(function, (*[2] * 9, last), (2,) * 10, ("min",) * 10).expect(expected, every_one)
    print("dominates: the worked cases pass, and it agrees with moocore on one to four objectives.")


def offer(function: Function) -> None:
    """Task 2."""
    members = [(1, 2), (4, 5), (5, 6), (8, 9)]
    cases = [
        ([], (4, 5), [(4, 5)], "An empty archive admits any point."),
        (members, (2, 3), [*members, (2, 3)], "It neither dominates nor is dominated."),
        (members, (6, 4), members, "A dominated point must be rejected."),
        (members, (4, 5), members, "A point equal to a member must be rejected."),
        (members, (3, 7), [(1, 2), (3, 7), (8, 9)], "Drop every member that it dominates."),
        (members, (4, 6), [(1, 2), (4, 6), (8, 9)], "It dominates members that it ties with."),
        (members, (0, 9), [(0, 9)], "It dominates every member, the first and last too."),
    ]
    for units in EVERY_UNIT:
        for archive, point, expected, cause in cases:
            trial = Trial(function, units.points(archive), units.point(point), MIN_MAX)
            _expect_members(trial, units.points(expected), units.hint or cause)

    cause = "Use the senses, for any number of objectives and with the members in any order."
    for objectives in (2, 3, 4):
        for senses in product(("min", "max"), repeat=objectives):
            points, before = _random_points(30, objectives), []
            for count, point in enumerate(points, start=1):
                after = _non_dominated(points[:count], senses)
                _expect_members(Trial(function, before, point, senses), after, cause)
                before = sorted(after, key=points.index)
    print("offer: the worked cases pass, and it agrees with moocore on two to four objectives.")


def offer_sorted(function: Function) -> None:
    """Task 3."""
    front = [(2, 8), (4, 6), (6, 4), (8, 2)]
    cases = [
        ([], (5, 5), [(5, 5)], "An empty front admits any point."),
        (front, (5, 5), [*front[:2], (5, 5), *front[2:]], "Insert it in place, in sorted order."),
        (front, (1, 9), [(1, 9), *front], "A new first point has no member to its left."),
        (front, (9, 1), [*front, (9, 1)], "A new last point has no member to its right."),
        (front, (5, 7), front, "The member to its left dominates it."),
        (front, (5, 6), front, "The member to its left ties on f2, and so dominates it."),
        (front, (4, 6), front, "A point equal to a member must be rejected."),
        (front, (4, 7), front, "The member that ties on f1 dominates it."),
        (front, (4, 5), [(2, 8), (4, 5), *front[2:]], "It dominates the member that ties on f1."),
        (front, (3, 6), [(2, 8), (3, 6), *front[2:]], "It dominates the member that ties on f2."),
        (front, (3, 3), [(2, 8), (3, 3), (8, 2)], "It may dominate several members in a row."),
        (front, (1, 1), [(1, 1)], "It dominates every member, the first and last too."),
    ]
    for units in EVERY_UNIT:
        for before, point, after, cause in cases:
            before, point, after = units.points(before), units.point(point), units.points(after)
            _expect_front(function, before, point, after, units.hint or cause)
    points, before = _random_points(60, 2), []
    for count, point in enumerate(points, start=1):
        after = _non_dominated(points[:count], MIN_MIN)
        _expect_front(function, before, point, after, "Look at ties, and at the ends of the list.")
        before = after

    most = 0
    for middle in (LONG_FRONT // 5, LONG_FRONT, LONG_FRONT * 9 // 5):
        # The point is dominated, equals a member, drops no member, drops one, or drops three.
        for right, up in [(1, 1), (0, 0), (1, -1), (0, -1), (-1, -5)]:
            most = max(most, _members_read(function, (middle + right, -middle + up)))
    for point in [(-1, 1), (2 * LONG_FRONT, -2 * LONG_FRONT)]:
        most = max(most, _members_read(function, point))
    print(f"offer_sorted: correct, and it reads at most {most} of {LONG_FRONT:,} members.")


def hypervolume(function: Function) -> None:
    """Task 4."""
    Trial(function, [(2, 3)], (10, 8)).expect(40, "One point covers one rectangle, here 8 by 5.")
    Trial(function, [(2, 6), (5, 3)], (10, 8)).expect(
        31,
        "Cut the area into strips: here 3 by 2, and 5 by 5.",
        (41, "The rectangles overlap, and you count the overlap twice."),
        (6, "The last strip, which ends at the reference point, is missing."),
    )
    beyond = "A point beyond the reference point adds nothing, and takes nothing away."
    cases = [
        ([], 0, "An empty front covers nothing."),
        ([(1, 9), (2, 6), (5, 3)], 31, beyond),
        ([(2, 6), (5, 3), (12, 1)], 31, beyond),
        ([(0, 11), (1, 9), (2, 6), (5, 3), (12, 1), (13, 0)], 31, beyond),
        ([(1, 8), (2, 6), (5, 3), (10, 1)], 31, "A point on the boundary covers no area."),
        ([(12, 9)], 0, beyond),
        ([(1, 9), (12, 1)], 0, beyond),
    ]
    for units in [AS_GIVEN, *OTHER_UNITS]:
        for front, area, cause in cases:
            trial = Trial(function, units.points(front), units.point((10, 8)))
            trial.expect(area * units.factor**2, units.hint or cause)
    for front in _random_fronts():
        expected = moocore.hypervolume(front, ref=(15, 16))
        Trial(function, front, (15, 16)).expect(expected, "Try a front of three points by hand.")
    print("hypervolume: the worked cases pass, and it agrees with moocore.")


def contributions(function: Function) -> None:
    """Task 5."""
    ends = "At the ends of the front, the reference point stands in for the missing neighbour."
    Trial(function, [(2, 3)], (10, 8)).expect([40], ends)
    three = [(2, 6), (5, 3), (9, 1)]
    Trial(function, three, (10, 8)).expect(
        [6, 12, 2],
        "What a point alone covers is bounded by its two neighbours.",
        ([16, 25, 7], "That is all that each point covers. Leave out what it shares."),
        ([6, 20, 7], "Those are whole strips. The left neighbour covers the top of each too."),
    )
    Trial(function, [], (10, 8)).expect([], "An empty front has no contributions.")
    for units in OTHER_UNITS:
        areas = [area * units.factor**2 for area in (6, 12, 2)]
        Trial(function, units.points(three), units.point((10, 8))).expect(areas, units.hint)
    for front in _random_fronts():
        whole = moocore.hypervolume(front, ref=(40, 50))
        rests = [front[:i] + front[i + 1 :] for i in range(len(front))]
        expected = [whole - moocore.hypervolume(rest, ref=(40, 50)) for rest in rests]
        Trial(function, front, (40, 50)).expect(expected, ends)

    quadratic = "For each point you scan, search or copy the front, which takes quadratic time."
    expect_growth(function, _watched_staircase, sizes=(50, 400), factor=16, cause=quadratic)
    print("contributions: each is the hypervolume lost without that point, and one pass finds all.")


def _members_read(function: Function, point: Point) -> int:
    """Offer `point` to a long front, and fail if too many of its members are read."""
    front = WatchedList((f1, -f1) for f1 in range(0, 2 * LONG_FRONT, 2))

    def offer_sorted(front: WatchedList, point: Point) -> object:
        front.read.clear()  # the trial has read a few members, to show them
        return function(front, point)

    trial = Trial(offer_sorted, front, point, in_place=True)
    if len(front.read) > MOST_READ:
        trial.outcome += f", after reading {len(front.read):,} members"
        trial.fail(
            f"at most {MOST_READ} members read",
            "You scan, sort or copy the front. A slice, a comprehension, `in`, `remove` and "
            "`np.array` all do that. Use bisection on the list itself.",
        )
    return len(front.read)


def _watched_staircase(size: int) -> tuple[list[Point], Point]:
    """A front of so many points, and its reference point."""
    front = WatchedList((WatchedNumber(f1), WatchedNumber(size - f1)) for f1 in range(size))
    return front, (size + 1, size + 1)


def _expect_members(trial: Trial, expected: list[Point], cause: str) -> None:
    if not isinstance(trial.result, list) or not all(isinstance(p, tuple) for p in trial.result):
        trial.fail(shown(expected), "Return the archive as a list of tuples, even if unchanged.")
    if sorted(trial.result) != sorted(expected):
        trial.fail(f"{shown(expected)}, in any order", cause)


def _expect_front(
    function: Function, before: list[Point], point: Point, after: list[Point], cause: str
) -> None:
    front = list(before)
    trial = Trial(function, front, point, in_place=True)
    if front != after:
        trial.outcome += f", and it left the front as {shown(front)}"
        if front == before and not before:
            cause = "Change the list in place: `front = ...` only makes a new local name."
        trial.fail(f"the front {shown(after)}", cause)
    trial.expect(after != before, f"Return True only if the point was admitted. {cause}")


def _non_dominated(points: list[Point], senses: tuple[str, ...]) -> list[Point]:
    distinct = sorted(set(points))
    is_kept = moocore.is_nondominated(distinct, maximise=[sense == "max" for sense in senses])
    return [point for point, kept in zip(distinct, is_kept, strict=True) if kept]


def _random_points(count: int, objectives: int) -> list[Point]:
    """Small whole numbers, so that ties are common, with a trade-off between the first two."""
    points = np.random.default_rng(0).integers(6, size=(count, objectives))
    shift = np.random.default_rng(1).integers(8, size=count)
    points[:, 0] += shift
    points[:, 1] += 8 - shift
    return [tuple(point) for point in points.tolist()]


def _random_fronts() -> Iterator[list[Point]]:
    rng = np.random.default_rng(0)
    for size in range(2, 10):
        f1, f2 = (sorted(rng.choice(40, size, replace=False) / 2 - 3) for _ in range(2))
        yield [(float(a), float(b)) for a, b in zip(f1, reversed(f2), strict=True)]
