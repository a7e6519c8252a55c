"""Costs of 0 in a matrix that a person has made, which may stand for missing legs."""

import numpy as np

from pcsrepro.common.errors import InputError
from pcsrepro.model.costs import leg_name


def refuse_doubtful_zeros(costs: np.ndarray, free_arcs: list[tuple[int, int]]) -> None:
    """Refuse a free arc between cities that do not seem to be in nearly the same place."""
    # Few cities share a place, so many zeros must mean something else.
    has_many_zeros = np.count_nonzero(costs) < 0.7 * len(costs) * (len(costs) - 1)
    for origin, destination in free_arcs:
        # A dummy city, or a free return to the depot, is a whole row or column of zeros.
        is_dummy = not (costs[origin].any() and costs[:, destination].any())
        if not is_dummy and (has_many_zeros or _are_far_apart(costs, origin, destination)):
            raise InputError(
                f"{leg_name(origin, destination)} costs 0, although the two seem to be far apart; "
                "say what 0 means with --zeros missing or --zeros free (zeros= in Python)"
            )


def _are_far_apart(costs: np.ndarray, one: int, other: int) -> bool:
    """Return whether the costs from two cities to a third differ by much more than rounding."""
    both = np.delete(costs[[one, other]], [one, other], axis=1)
    both = both[:, np.isfinite(both).all(axis=0)]
    return bool(both.any() and np.ptp(both, axis=0).max() > np.median(both[both > 0]) / 2)
