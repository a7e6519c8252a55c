"""Assignment 2: acceptance rules and weights."""

from math import exp

from .trial import Function, Trial

MIN_MIN, MIN_MAX = ("min", "min"), ("min", "max")
THREE = ("max", "min", "max")
SENSE = 'You ignore the senses. On a "max" objective, larger is better.'
ANY_NUMBER = "There may be any number of objectives, each with its own sense."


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
    print("sl_rule: all the worked cases pass.")


def chebyshev_rule(function: Function) -> None:
    """Task 2."""
    weights = (0.75, 0.25)
    Trial(function, (4, 20), (12, 4), MIN_MIN, weights, 2, (0, 0)).expect(
        exp(-2),
        "The Chebyshev values are max(3, 5) = 5 before the move, and max(9, 1) = 9 after it.",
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
    print("chebyshev_rule: all the worked cases pass.")


def nearest_rival(function: Function) -> None:
    """Task 3."""
    ones = (1, 1)
    Trial(function, [(1, 9), (5, 5), (7, 4)], 1, MIN_MIN, ones).expect(
        2,
        "Return the index in `points` of the nearest rival.",
        (1, "A member is not its own rival. Or is that an index into a shortened list?"),
        (0, "That is the first rival, or the furthest, and not the nearest."),
    )
    Trial(function, [(5, 5), (4, 4), (6, 6), (9, 1)], 0, MIN_MIN, ones).expect(
        3,
        "Only the last point is a trade-off with the first.",
        (1, "That point dominates the member, so it is no rival."),
        (2, "The member dominates that point, so it is no rival. Test both directions."),
    )
    Trial(function, [(5, 5), (5, 5), (5, 6), (9, 1)], 0, MIN_MIN, ones).expect(
        3, "An equal point is no rival, nor is one that ties on all objectives but one."
    )
    Trial(function, [(5, 5), (6, 4), (9, 9)], 0, MIN_MAX, ones).expect(2, SENSE)
    Trial(function, [(5, 500), (9, 490), (4, 600)], 0, MIN_MIN, (10, 1000)).expect(
        2, "Divide each difference by its objective's range before you measure the distance."
    )
    Trial(function, [(0, 0), (1, -5), (-4, 3)], 0, MIN_MIN, ones).expect(
        2, "Use the Euclidean distance: 5 is less than the square root of 26."
    )
    Trial(function, [(9, 1), (5, 5), (1, 9)], 1, MIN_MIN, ones).expect(
        0, "Of two rivals that are equally near, take the first. Index 0 is a rival too."
    )
    Trial(function, [(5, 5, 5), (6, 4, 6), (7, 3, 1)], 0, THREE, (1, 1, 1)).expect(2, ANY_NUMBER)
    for points in ([(5, 5), (6, 6)], [(5, 5)]):
        Trial(function, points, 0, MIN_MIN, ones).expect(None, "With no rival, return None.")
    print("nearest_rival: all the worked cases pass.")


def updated_weights(function: Function) -> None:
    """Task 4."""
    Trial(function, [0.5, 0.5], (1, 9), (5, 5), MIN_MIN, 2).expect(
        [0.8, 0.2],
        "Multiply by the factor where the member is better, and divide where it is worse.",
        ([0.2, 0.8], "That pulls the member towards its rival. Raise the weight where it leads."),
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
    print("updated_weights: all the worked cases pass.")
