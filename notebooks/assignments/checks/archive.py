"""Assignment 1: dominance, archives and hypervolume."""

from collections.abc import Iterator
from itertools import product

import moocore
import numpy as np

from .trial import Function, Trial, same, shown

Point = tuple[float, ...]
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
        ((5, -2), (3, -1), ("max", "min"), True, sense),
        ((1, 2, 7), (3, 4, 5), ("min", "min", "min"), False, third),
        ((3, 4, 7), (3, 4, 5), ("min", "min", "max"), True, third),
    ]
    for a, b, senses, expected, cause in cases:
        Trial(function, a, b, senses).expect(expected, cause)
    print(f"dominates: all {len(cases)} cases pass.")


def offer(function: Function) -> None:
    """Task 2."""
    members = [(1, 2), (4, 5), (5, 6), (8, 9)]
    cases = [
        ([], (4, 5), [(4, 5)], "An empty archive admits any point."),
        (members, (2, 3), [*members, (2, 3)], "A trade-off joins, and drops nobody."),
        (members, (6, 4), members, "A dominated point must be turned away."),
        (members, (4, 5), members, "A point equal to a member must be turned away."),
        (members, (3, 7), [(1, 2), (3, 7), (8, 9)], "Drop every member that it dominates."),
    ]
    for archive, point, expected, cause in cases:
        _expect_members(Trial(function, list(archive), point, MIN_MAX), expected, cause)

    for senses in product(("min", "max"), repeat=3):
        points, before = _random_points(40, 3), []
        for count, point in enumerate(points, start=1):
            after = _non_dominated(points[:count], senses)
            trial = Trial(function, before, point, senses)
            _expect_members(trial, after, "Do you use the senses, for any number of objectives?")
            before = after
    print("offer: the worked cases pass, and it agrees with moocore on three objectives.")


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
        (front, (4, 6), front, "A point equal to a member must be turned away."),
        (front, (4, 7), front, "The member that ties on f1 dominates it."),
        (front, (4, 5), [(2, 8), (4, 5), *front[2:]], "It dominates the member that ties on f1."),
        (front, (3, 6), [(2, 8), (3, 6), *front[2:]], "It dominates the member that ties on f2."),
        (front, (3, 3), [(2, 8), (3, 3), (8, 2)], "It may dominate several members in a row."),
        (front, (1, 1), [(1, 1)], "It dominates every member, the first and last too."),
    ]
    for before, point, after, cause in cases:
        _expect_front(function, before, point, after, cause)
    points, before = _random_points(60, 2), []
    for count, point in enumerate(points, start=1):
        after = _non_dominated(points[:count], MIN_MIN)
        _expect_front(function, before, point, after, "Look at ties, and at the ends of the list.")
        before = after

    most = 0
    for point in [(201, 1799), (1001, 1500), (1801, 197)]:
        long_front = [(_Counted(f1), _Counted(2000 - f1)) for f1 in range(0, 2000, 2)]
        _Counted.comparisons = 0
        trial = Trial(function, long_front, point, in_place=True)
        most = max(most, _Counted.comparisons)
        if most > 100:
            trial.outcome += f", after {most:,} comparisons"
            trial.fail("at most 100 comparisons", "You scan or sort the front. Use bisection.")
    print(f"offer_sorted: correct, with at most {most} comparisons on a front of 1,000 points.")


def hypervolume(function: Function) -> None:
    """Task 4."""
    Trial(function, [(2, 3)], (10, 8)).expect(40, "One point covers one rectangle, here 8 by 5.")
    Trial(function, [(2, 6), (5, 3)], (10, 8)).expect(
        31,
        "Cut the area into strips: here 3 by 2, and 5 by 5.",
        (41, "The rectangles overlap, and you count the overlap twice."),
        (6, "The last strip, which ends at the reference point, is missing."),
    )
    Trial(function, [], (10, 8)).expect(0, "An empty front covers nothing.")
    beyond = "A point beyond the reference point adds nothing, and takes nothing away."
    for front in ([(1, 9), (2, 6), (5, 3)], [(2, 6), (5, 3), (12, 1)]):
        Trial(function, front, (10, 8)).expect(31, beyond)
    for front in _random_fronts():
        expected = moocore.hypervolume(front, ref=(15, 16))
        Trial(function, front, (15, 16)).expect(expected, "Try a front of three points by hand.")
    print("hypervolume: the worked cases pass, and it agrees with moocore.")


def contributions(function: Function) -> None:
    """Task 5."""
    ends = "At the ends of the front, the reference point stands in for the missing neighbour."
    Trial(function, [(2, 3)], (10, 8)).expect([40], ends)
    Trial(function, [(2, 6), (5, 3), (9, 1)], (10, 8)).expect(
        [6, 12, 2],
        "What a point alone covers is bounded by its two neighbours.",
        ([16, 25, 7], "That is all that each point covers. Leave out what it shares."),
        ([6, 20, 7], "Those are whole strips. The left neighbour covers the top of each too."),
    )
    for front in _random_fronts():
        whole = moocore.hypervolume(front, ref=(40, 50))
        rests = [front[:i] + front[i + 1 :] for i in range(len(front))]
        expected = [whole - moocore.hypervolume(rest, ref=(40, 50)) for rest in rests]
        Trial(function, front, (40, 50)).expect(expected, ends)
    print("contributions: each equals the hypervolume that is lost without that point.")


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
    if not same(front, after):
        trial.outcome += f", and it left the front as {shown(front)}"
        if front == before and not before:
            cause = "Change the list in place: `front = ...` only makes a new local name."
        trial.fail(f"the front {shown(after)}", cause)
    trial.expect(after != before, "Return True if the point was admitted, and False if not.")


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


class _Counted(float):
    """A number that counts how often it is compared. That measures work without a clock."""

    comparisons = 0

    def _value(self) -> float:
        _Counted.comparisons += 1
        return float(self)

    def __lt__(self, other: float) -> bool:
        return self._value() < float(other)

    def __le__(self, other: float) -> bool:
        return self._value() <= float(other)

    def __gt__(self, other: float) -> bool:
        return self._value() > float(other)

    def __ge__(self, other: float) -> bool:
        return self._value() >= float(other)

    def __eq__(self, other: object) -> bool:
        return self._value() == other

    __hash__ = float.__hash__
