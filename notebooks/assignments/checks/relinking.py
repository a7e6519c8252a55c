"""Assignment 3: path-relinking on permutations."""

from collections.abc import Iterator
from itertools import combinations, pairwise, permutations
from math import ceil
from typing import Any

import numpy as np

from pcsrepro import textbook

from .trial import MOST_ITEMS, Function, Trial, shown
from .work import lines_run

Order = tuple[str, ...]
MOST_LINES = 100_000  # far more than following the cycles takes, and far fewer than a search

# A made-up landscape, with traps for the usual mistakes. Any other order has the value 9.
VALUES = {"ABCD": 5, "BACD": 8, "ACBD": 6, "ABDC": 7, "BCAD": 4, "ACDB": 3, "BCDA": 5}
VALUES |= {"BACDE": 6, "BCADE": 2, "BCAED": 7, "BDCEA": 3, "BACED": 4, "ACDEB": 1}


def steps_towards(function: Function) -> None:
    """Task 1."""
    for guide in [*permutations("ABCD"), tuple("BADECGF"), tuple("KCBAEDJFGHIL")]:
        for order in (tuple(sorted(guide)), tuple(sorted(guide, reverse=True))):
            _expect_steps(Trial(function, order, guide), order, guide)
    print("steps_towards: every step is one swap towards the guide, and none is missing.")


def swap_distance(function: Function) -> None:
    """Task 2."""
    Trial(function, *_orders("ABC ABC")).expect(0, "A job in its place is a cycle of length 1.")
    Trial(function, *_orders("ABC BAC")).expect(
        1, "One swap is enough.", (2, "That is the Hamming distance. One swap can place two jobs.")
    )
    Trial(function, *_orders("ABC CBA")).expect(
        1, "One swap is enough.", (3, "You count swaps of adjacent jobs. Any two may be swapped.")
    )
    cases = [
        ("ABCD BCDA", 3, "A cycle of four jobs takes three swaps."),
        ("ABCD BADC", 2, "There may be several cycles: here two, of two jobs each."),
        ("ABCDEFG BCAEFDG", 4, "There are two cycles of three jobs, and one of one."),
        ("CADB CABD", 1, "The first order need not be alphabetical."),
        ("EDCBA DCEAB", 3, "The first order need not be alphabetical."),
    ]
    for pair, expected, cause in cases:
        Trial(function, *_orders(pair)).expect(expected, cause)
    order = tuple("CAEBD")
    for guide, distance in _distances_from(order).items():
        Trial(function, order, guide).expect(distance, "Write down the cycles of this pair.")

    order, guide = _orders("ABCDEFGHIJKLMNOPQRST BCDEFGHIJALMNOPQRSTK")
    if lines_run(function, (order, guide), MOST_LINES) > MOST_LINES:
        raise AssertionError(
            "You search through the orders. Follow the cycles instead.\n"
            f"  the call:  swap_distance({shown(order)}, {shown(guide)})\n"
            f"  came back: nothing, after {MOST_LINES:,} operations\n"
            "  expected:  18, for two cycles of ten jobs"
        )
    Trial(function, order, guide).expect(18, "There are two cycles of ten jobs.")
    print("swap_distance: it is right for every order of five jobs, and needs no search.")


def relinking_path(function: Function) -> None:
    """Task 3."""
    start, guide = _orders("ABCD BCDA")
    path = _orders("ABCD ACBD ACDB BCDA")
    Trial(function, start, guide, _Value(), 1.0).expect(
        path,
        f"At each step take the least value. The values are 9, except for {_values_of(4)}.",
        (path[:1], "You stop when no step improves. Relinking goes uphill too."),
        (path[1:], "The path must begin with the start."),
        (path[:-1], "A whole path ends with the guide."),
        (_orders("ABCD BACD BCAD BCDA"), "You take the first step on offer. Take the best."),
    )
    Trial(function, start, start, _Value(), 1.0).expect([start], "There is no step to take.")
    for start, guide, distance in _far_pairs():
        for value in (_Value(), _RandomValue()):
            trial = Trial(function, start, guide, value, 1.0)
            _expect_whole_path(trial, start, guide, distance)
        for share in (1.0, 0.5, 0.125, 0.75, 0.0):
            value = _RandomValue()
            trial = Trial(function, start, guide, value, share)
            _expect_truncated_path(trial, start, guide, value, ceil(share * distance))
    print("relinking_path: it takes the best steps, stops in time, and arrives.")


def mixed_path(function: Function) -> None:
    """Task 4."""
    for start, guide, distance in [(tuple("ABC"), tuple("ABC"), 0), *_far_pairs()]:
        _expect_whole_path(Trial(function, start, guide, _Value()), start, guide, distance)
    turns = "The start's end moves first, and each end heads for where the other is now."
    Trial(function, *_orders("ABCDE BCDEA"), _Value()).expect(
        _orders("ABCDE BACDE BACED BDCEA BCDEA"),
        f"{turns} The values are 9, except for {_values_of(5)}.",
        (_orders("ABCDE BACDE BCADE BCAED BCDEA"), "Only one end moves. They must take turns."),
    )
    for start, guide, distance in _far_pairs():
        value = _RandomValue()
        trial = Trial(function, start, guide, value)
        _expect_whole_path(trial, start, guide, distance)
        rest = list(trial.result)
        while len(rest) > 1:
            _expect_best_step(trial, rest[0], rest[1], rest[-1], value, turns)
            rest = rest[:0:-1]  # without the order that was left, and seen from the other end
    print("mixed_path: the two ends take turns, and meet on a shortest path.")


def scheduling(problem: Any) -> None:
    """Task 5."""
    rng = np.random.default_rng(0)
    orders = [problem.random_solution(rng) for _ in range(4)]
    for order in orders:
        for guide in orders:
            _expect_steps(Trial(problem.steps_towards, order, guide), order, guide)

    trial = Trial(problem.neighbourhoods)
    functions = trial.result
    is_pair = isinstance(functions, list | tuple) and len(functions) == 2
    if not is_pair or not all(map(callable, functions)):
        trial.fail("a list of two functions", "Return the functions themselves; do not call them.")
    for order in orders:
        _expect_neighbourhoods(trial, order)

    archive = Trial(textbook.pcs, problem, 1_000).result
    print(f"Scheduling: valid, and a short run of PCS keeps {len(archive.solutions)} orders.")


def _expect_neighbourhoods(trial: Trial, order: Order) -> None:
    sizes = [len(order) - 1, (len(order) - 1) * (len(order) - 2)]
    trials = [Trial(function, order) for function in trial.result]
    for each in trials:
        _expect_orders(each, order)
        if order in each.result:
            each.fail("only other orders", "An order is not its own neighbour.")
    if len(trials[0].result) > len(trials[1].result):
        trial.fail("the smaller neighbourhood first", "VND tries the cheap neighbourhood first.")

    adjacent, distant = trials
    for neighbour in adjacent.result:
        if not _is_adjacent_swap(order, neighbour):
            adjacent.fail(f"no {shown(neighbour)}", "That is not a swap of two adjacent jobs.")
    for neighbour in distant.result:
        if _is_adjacent_swap(order, neighbour):
            distant.fail(f"no {shown(neighbour)}", "A move by one place is an adjacent swap.")
        if not any(_without(order, job) == _without(neighbour, job) for job in order):
            distant.fail(f"no {shown(neighbour)}", "Move one job; the others keep their order.")
    for each, size in zip(trials, sizes, strict=True):
        if len(each.result) != size:
            each.outcome = f"{len(each.result)} orders"
            each.fail(f"{size} orders", "Some are missing. Try both directions, and both ends.")


def _expect_orders(trial: Trial, order: Order) -> None:
    if not isinstance(trial.result, list | tuple | set):
        trial.fail("some orders, or none", "Yield the orders, or return a list of them.")
    for other in trial.result:
        if not isinstance(other, tuple):
            trial.fail("each order as a tuple", "Turn each list into a tuple.")
        if sorted(other) != sorted(order):
            trial.fail("every job once in each order", "A job is overwritten or lost in the move.")
    if len(set(trial.result)) < len(trial.result):
        trial.fail("each order once", "The same order comes twice, which wastes an evaluation.")


def _expect_steps(trial: Trial, order: Order, guide: Order) -> None:
    _expect_orders(trial, order)
    unplaced = _differences(order, guide)
    for step in trial.result:
        changed = _differences(order, step)
        if not changed:
            trial.fail(f"no {shown(step)}", "Skip the jobs that are already in place.")
        if len(changed) != 2:
            trial.fail(f"no {shown(step)}", "A step is one swap. Start each from a fresh copy.")
        placed = changed - _differences(step, guide)
        if not placed:
            trial.fail(f"no {shown(step)}", "That swap puts no job where the guide has it.")
        unplaced -= placed
    if unplaced:
        position = min(unplaced)
        missing = f"also a step that puts {guide[position]!r} at index {position}"
        trial.fail(missing, "Give a step for every misplaced job, and not just the first.")


def _expect_path(trial: Trial, start: Order) -> list[Order]:
    path = trial.result
    if not isinstance(path, list) or not path or not all(isinstance(p, tuple) for p in path):
        trial.fail("a list of tuples", "Return the whole path, and not just its best order.")
    if any(sorted(order) != sorted(start) for order in path):
        trial.fail("every job once in each order", "A job is overwritten or lost in a step.")
    return path


def _expect_truncated_path(
    trial: Trial, start: Order, guide: Order, value: "_RandomValue", steps: int
) -> None:
    path = _expect_path(trial, start)
    if path[0] != start or len(path) != steps + 1:
        trial.fail(
            f"the start and {steps} more",
            "Take share × swap distance steps, rounded up, and count from the start.",
        )
    needed = {start}
    for order, step in pairwise(path):
        _expect_best_step(trial, order, step, guide, value, "Take the step of least value.")
        needed.update(_steps(order, guide))
    for order in value.seen:
        if order not in needed:
            trial.outcome += f", but it also evaluated {shown(order)}"
            trial.fail(
                "no evaluation but of the start, and of the steps that you choose among",
                "You look beyond the last step. Do you walk the whole path, and then cut it?",
            )


def _expect_best_step(
    trial: Trial, order: Order, step: Order, target: Order, value: "_RandomValue", cause: str
) -> None:
    values = {other: value.of(other) for other in _steps(order, target)}
    best = min(values, key=values.__getitem__)
    if step != best:
        listed = ", ".join(f"{''.join(other)} = {number:.4f}" for other, number in values.items())
        trial.fail(
            f"a step from {''.join(order)} to {''.join(best)}",
            f"{cause} The steps towards {''.join(target)} have the values {listed}.",
        )


def _expect_whole_path(trial: Trial, start: Order, guide: Order, distance: int) -> None:
    path = _expect_path(trial, start)
    if path[0] != start or path[-1] != guide:
        trial.fail("a path from the start to the guide", "Is a part missing, or back to front?")
    for before, after in pairwise(path):
        if before == after:
            trial.fail(f"{shown(after)} only once", "The meeting point is listed twice.")
        if len(_differences(before, after)) != 2:
            trial.fail("one swap from each order to the next", "Is a part missing or reversed?")
    if len(path) != distance + 1:
        trial.fail(f"a path of {distance} swaps", "A step does not lead towards the other end.")


def _far_pairs() -> Iterator[tuple[Order, Order, int]]:
    """Starts and guides, with the swap distance between them."""
    yield tuple("ABC"), tuple("BAC"), 1
    yield tuple("ABCD"), tuple("BADC"), 2
    yield tuple("ABCDE"), tuple("BCDEA"), 4
    yield tuple("ABCDEF"), tuple("BADCFE"), 3
    yield tuple("GFEDCBA"), tuple("FEGCBDA"), 4
    yield tuple("ABCDEFGH"), tuple("BCDEFGHA"), 7


def _swaps(order: Order) -> Iterator[Order]:
    for a, b in combinations(order, 2):
        yield tuple({a: b, b: a}.get(job, job) for job in order)


def _steps(order: Order, guide: Order) -> list[Order]:
    misplaced = _differences(order, guide)
    return [other for other in _swaps(order) if _differences(other, guide) < misplaced]


def _distances_from(start: Order) -> dict[Order, int]:
    """The swap distance to every order, by breadth-first search."""
    distances, queue = {start: 0}, [start]
    for order in queue:
        for other in _swaps(order):
            if other not in distances:
                distances[other] = distances[order] + 1
                queue.append(other)
    return distances


def _orders(words: str) -> list[Order]:
    return [tuple(word) for word in words.split()]


def _differences(a: Order, b: Order) -> set[int]:
    return {position for position in range(len(a)) if a[position] != b[position]}


def _is_adjacent_swap(a: Order, b: Order) -> bool:
    changed = _differences(a, b)
    return len(changed) == 2 and max(changed) - min(changed) == 1


def _without(order: Order, job: str) -> list[str]:
    return [other for other in order if other != job]


def _values_of(length: int) -> str:
    return ", ".join(f"{word} = {value}" for word, value in VALUES.items() if len(word) == length)


class _Value:
    """The `value` function of the cases. It notes what it is asked, and ends an endless walk."""

    __name__ = "value"

    def __init__(self) -> None:
        self.seen: list[Order] = []

    def __call__(self, order: Order) -> float:
        self.seen.append(tuple(order))
        if len(self.seen) > MOST_ITEMS:
            raise RuntimeError("the walk never ends; does every step lead to the other end?")
        return self.of(order)

    def of(self, order: Order) -> float:
        """The value, without a note of the call."""
        return VALUES.get("".join(order), 9)


class _RandomValue(_Value):
    """A landscape without ties. Its values are fractions, large for an odd number of jobs and of
    either sign for an even number."""

    def of(self, order: Order) -> float:
        fraction = np.random.default_rng([ord(job) for job in order]).uniform(-1, 1)
        return fraction + 20_000 if len(order) % 2 == 1 else fraction
