"""Assignment 2: acceptance rules and weights."""

from collections.abc import Iterator
from math import exp

import numpy as np

from .trial import Function, Trial
from .units import AS_GIVEN, OTHER_UNITS, Point

MIN_MIN, MIN_MAX = ("min", "min"), ("min", "max")
THREE = ("max", "min", "max")
SENSE = 'You ignore the senses. On a "max" objective, larger is better.'
ANY_NUMBER = "There may be any number of objectives, each with its own sense."
HOPELESS = "A large loss at a low temperature has a probability of almost 0."
SMALL = "A small probability is not 0. Do not round it, or cut it off."


def sl_rule(function: Function) -> None:
    """Task 1."""
    weights = (0.75, 0.25)
    Trial(function, (10, 20), (14, 16), MIN_MIN, weights, 1).expect(
        exp(-2),
        "The losses are 4 and -4, so the weighted loss is 2.",
        (1, "The sign is reversed, or the weights are left out: this move is a loss."),
        (exp(2), "The sign in the exponent is reversed."),
        (exp(-3), "A gain on one objective must offset a loss on another."),
        (exp(-4), "A gain is a negative loss. Do not take absolute values."),
    )
    Trial(function, (10, 20), (14, 16), MIN_MIN, weights, 4).expect(
        exp(-0.5), "Divide the weighted loss by the temperature."
    )
    capped = "A move that is no loss is always accepted, and no probability is above 1."
    Trial(function, (14, 16), (10, 20), MIN_MIN, weights, 1).expect(1, capped)
    Trial(function, (10, 20), (10, 20), MIN_MIN, weights, 1).expect(1, capped)
    Trial(function, (10, 20), (14, 16), MIN_MAX, weights, 1).expect(
        exp(-4), "Both objectives get worse by 4.", (exp(-2), SENSE)
    )
    Trial(function, (5, 5, 5), (7, 9, 1), THREE, (0.5, 0.25, 0.25), 2).expect(exp(-0.5), ANY_NUMBER)
    Trial(function, (9000, 20), (10, 20), MIN_MAX, weights, 0.01).expect(1, capped)
    Trial(function, (10, 20), (9000, 20), MIN_MAX, weights, 0.01).expect(0, HOPELESS)
    Trial(function, (10, 20), (26, 20), MIN_MAX, weights, 1).expect(exp(-12), SMALL)
    for units in OTHER_UNITS:
        old, new = units.points([(1, 6), (5, 2)])
        trial = Trial(function, old, new, MIN_MIN, weights, 4 * units.factor)
        trial.expect(exp(-0.5), f"{units.hint} The same holds for the temperature.")
    for senses, signs, weights, rng in _random_settings():
        old, losses = _halves(rng, -8, 8, len(senses)), _halves(rng, -2, 4, len(senses))
        trial = Trial(function, _point(old), _point(old + signs * losses), senses, weights, 2)
        trial.expect(min(1, exp(-(losses @ weights) / 2)), _losses_are(losses))
    print("sl_rule: the worked cases pass, and so do random ones on one to five objectives.")


def tchebycheff_rule(function: Function) -> None:
    """Task 2."""
    weights = (0.75, 0.25)
    Trial(function, (4, 20), (12, 4), MIN_MIN, weights, 2, (0, 0)).expect(
        exp(-2),
        "The Tchebycheff values are max(3, 5) = 5 before the move, and max(9, 1) = 9 after it.",
        (exp(-3), "You take the maximum of the changes. Take the change of the maximum."),
        (exp(-1), "That is the SL rule. Take the largest weighted loss, and not the sum."),
        (exp(-8), "Divide the change by the temperature."),
        (1, "The sign is reversed, or the weights are left out: this move is a loss."),
    )
    Trial(function, (14, 22), (22, 6), MIN_MIN, weights, 2, (10, 2)).expect(
        exp(-2), "Measure each loss from the ideal point, and not from zero."
    )
    Trial(function, (4, 10), (4, 2), MIN_MAX, weights, 1, (0, 30)).expect(
        exp(-2), "The losses from the ideal point go from (4, 20) to (4, 28).", (1, SENSE)
    )
    Trial(function, (4, 10), (6, 10), MIN_MAX, weights, 1, (0, 30)).expect(
        1, "Only the largest weighted loss counts, and this move leaves it as it is."
    )
    Trial(function, (8, 3, 6), (8, 3, 2), THREE, (0.5, 0.25, 0.25), 2, (10, 1, 10)).expect(
        exp(-0.5), ANY_NUMBER
    )
    for old in [(12, 10), (9000, 10)]:
        Trial(function, old, (4, 10), MIN_MAX, weights, 4, (0, 30)).expect(
            1, "A gain is always accepted, and no probability is above 1."
        )
    Trial(function, (4, 10), (9000, 10), MIN_MAX, weights, 0.01, (0, 30)).expect(0, HOPELESS)
    Trial(function, (4, 30), (20, 30), MIN_MAX, weights, 1, (0, 30)).expect(exp(-12), SMALL)
    for units in OTHER_UNITS:
        old, new, ideal = units.points([(4, 20), (12, 4), (0, 0)])
        trial = Trial(function, old, new, MIN_MIN, weights, 2 * units.factor, ideal)
        trial.expect(exp(-2), f"{units.hint} The same holds for the temperature.")
    for senses, signs, weights, rng in _random_settings():
        ideal = _halves(rng, -8, 8, len(senses))
        before, after = _halves(rng, 0, 6, len(senses)), _halves(rng, 0, 9, len(senses))
        old, new = _point(ideal + signs * before), _point(ideal + signs * after)
        was, becomes = max(before * weights), max(after * weights)
        Trial(function, old, new, senses, weights, 2, _point(ideal)).expect(
            min(1, exp((was - becomes) / 2)),
            f"The Tchebycheff value goes from {was:g} to {becomes:g}. {ANY_NUMBER}",
        )
    print("tchebycheff_rule: the worked cases pass, and so do random ones.")


def nearest_neighbour(function: Function) -> None:
    """Task 3."""
    ones = (1, 1)
    Trial(function, [(1, 9), (5, 5), (7, 4)], 1, MIN_MIN, ones).expect(
        2,
        "Return the index in `points` of the nearest non-dominated neighbour.",
        (1, "A member is not its own neighbour. Or is that an index into a shortened list?"),
        (0, "That is the first candidate, or the furthest, and not the nearest."),
    )
    Trial(function, [(5, 5), (4, 4), (6, 6), (9, 1)], 0, MIN_MIN, ones).expect(
        3,
        "Only the last point is incomparable with the first.",
        (1, "That point dominates the member, so the two are not incomparable."),
        (2, "The member dominates that point. Test both directions."),
    )
    ties = "An equal point does not count, nor does one that differs on only one objective."
    by_range = "Divide each difference by its entry in `ranges`, before you square it."
    euclidean = "Use the Euclidean distance."
    only_member = "Compare each point with the member only. A third point may dominate it."
    first = "Of two points that are equally near, take the first, even at index 0."
    one_tie = "A point may tie on one objective, be better on a second and be worse on a third."
    cases = [
        ([(5, 5), (5, 5), (5, 6), (4, 5), (9, 1)], 0, MIN_MIN, ones, 4, ties),
        ([(5, 5), (6, 4), (9, 9)], 0, MIN_MAX, ones, 2, SENSE),
        ([(5, 5), (6, 4), (9, 9)], 0, ("max", "min"), ones, 2, SENSE),
        ([(5, 5), (6, 6), (9, 1)], 0, ("max", "max"), ones, 2, SENSE),
        ([(5, 500), (9, 490), (4, 600)], 0, MIN_MIN, (10, 1000), 2, by_range),
        ([(5, 5), (8, 4), (4, 13)], 0, MIN_MIN, (1, 4), 2, by_range),
        ([(5, 5), (4, 13), (8, 4)], 0, MIN_MIN, ones, 2, by_range),
        ([(5, 5), (6, 0), (1, 8)], 0, MIN_MIN, ones, 2, f"{euclidean} Here it is 5 against 5.1."),
        ([(5, 5), (9, 1), (4, 10)], 0, MIN_MIN, ones, 2, f"{euclidean} It is 5.1 against 5.7."),
        ([(5, 5), (7, 1), (7, 4)], 0, MIN_MIN, ones, 2, only_member),
        ([(9, 1), (5, 5), (1, 9)], 1, MIN_MIN, ones, 0, first),
        ([(1, 9), (9, 1), (5, 5)], 2, MIN_MIN, ones, 0, first),
        ([(5, 5, 5), (6, 4, 6), (7, 3, 1)], 0, THREE, (1, 1, 1), 2, ANY_NUMBER),
        ([(5, 5, 5), (9, 9, 9), (5, 4, 4)], 0, THREE, (1, 1, 1), 2, one_tie),
        ([(5, 5, 5), (6, 6, 15), (7, 7, 6)], 0, THREE, (1, 1, 1), 2, ANY_NUMBER),
        ([(5, 5, 5, 5), (6, 6, 6, 6), (6, 6, 6, 1)], 0, ("min",) * 4, (1,) * 4, 2, ANY_NUMBER),
        ([(5, 5), (6, 6)], 0, MIN_MIN, ones, None, "With no such point, return None."),
        ([(5, 5)], 0, MIN_MIN, ones, None, "With no such point, return None."),
    ]
    for units in [AS_GIVEN, *OTHER_UNITS]:
        for points, member, senses, ranges, expected, cause in cases:
            trial = Trial(function, units.points(points), member, senses, ranges, may_be_none=True)
            trial.expect(expected, units.hint or cause)
    print("nearest_neighbour: all the worked cases pass.")


def updated_weights(function: Function) -> None:
    """Task 4."""
    Trial(function, [0.5, 0.5], (1, 9), (5, 5), MIN_MIN, 2).expect(
        [0.8, 0.2],
        "Multiply by the factor where the member is better, and divide where it is worse.",
        ([0.2, 0.8], "That pulls it towards its neighbour. Raise the weight where it is better."),
        ([1, 0.25], "The new weights must add up to 1."),
        ([2 / 3, 1 / 3], "Also divide by the factor where the member is worse."),
    )
    Trial(function, [0.2, 0.8], (1, 9), (5, 5), MIN_MIN, 3).expect(
        [9 / 13, 4 / 13], "Start from the weights and the factor that are given."
    )
    Trial(function, [0.5, 0.5], (9, 9), (5, 5), MIN_MAX, 2).expect([0.2, 0.8], SENSE)
    tie = "On a tie, the weight is neither multiplied nor divided."
    Trial(function, [0.25, 0.25, 0.5], (9, 5, 1), (5, 5, 5), THREE, 2).expect(
        [0.5, 0.25, 0.25], ANY_NUMBER, ([4 / 7, 1 / 7, 2 / 7], tie), ([0.4, 0.4, 0.2], tie)
    )
    Trial(function, [0.999, 0.001], (1, 9), (5, 5), MIN_MIN, 3).expect(
        [8991 / 8992, 1 / 8992], "This update has no floor under the weights, and no rounding."
    )
    for units in OTHER_UNITS:
        point, neighbour = units.points([(1, 3), (2, 2)])
        Trial(function, [0.5, 0.5], point, neighbour, MIN_MIN, 2).expect([0.8, 0.2], units.hint)
    for senses, signs, weights, rng in _random_settings():
        point, leads = _halves(rng, -8, 8, len(senses)), rng.integers(-1, 2, len(senses))
        if not (leads > 0).any() or not (leads < 0).any():
            continue  # a member and its neighbour are incomparable
        expected = weights * 1.5**leads
        neighbour = _point(point + signs * leads)
        trial = Trial(function, np.array(weights), _point(point), neighbour, senses, 1.5)
        trial.expect(expected / expected.sum(), ANY_NUMBER)
    print("updated_weights: the worked cases pass, and so do random ones.")


def _random_settings() -> Iterator[tuple[tuple[str, ...], np.ndarray, Point, np.random.Generator]]:
    """Senses, the sign of a change for the worse on each objective, weights, and a generator."""
    rng = np.random.default_rng(0)
    for objectives in range(1, 6):
        for _ in range(20):
            signs = rng.choice([1, -1], objectives)
            senses = tuple("min" if sign == 1 else "max" for sign in signs)
            eighths = rng.multinomial(8, [1 / objectives] * objectives)
            yield senses, signs, _point(eighths / 8), rng


def _halves(rng: np.random.Generator, low: int, high: int, count: int) -> np.ndarray:
    return rng.integers(2 * low, 2 * high + 1, count) / 2


def _point(values: np.ndarray) -> Point:
    return tuple(values.tolist())


def _losses_are(losses: np.ndarray) -> str:
    return f"The losses are {_point(losses)}. {ANY_NUMBER}"
