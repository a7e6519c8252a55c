"""Path-relinking through the symmetric difference of two solutions (section V)."""

import math

import numpy as np

from pcsrepro._kernels.compiler import kernel
from pcsrepro._kernels.descent import EVALUATIONS_A_SLICE, NO_CITY, price_toggle, weighted_value
from pcsrepro._kernels.moves import INSERT, make_move
from pcsrepro._kernels.route import copy_route, is_visited, load_route
from pcsrepro._kernels.workspace import Workspace


@kernel
def symmetric_difference(work: Workspace, guide: np.ndarray, cities: np.ndarray) -> int:
    """List in `cities` those that only one of `work.route` and `guide` visits. Returns their
    number, or -1 if `guide` is no tour."""
    if not load_route(work.problem, work.scratch, guide):
        return -1
    count = 0
    for city in range(len(cities)):
        if is_visited(work.route, city) != is_visited(work.scratch, city):
            cities[count] = city
            count += 1
    return count


@kernel
def step_towards(work: Workspace, remaining: np.ndarray, slope: float) -> None:
    """Add or drop the one of `remaining` with the best saving, and move it to the array's end."""
    best_saving, best_move, best_index = -np.inf, (INSERT, 0, NO_CITY), 0
    for index, city in enumerate(remaining):
        saving, move = price_toggle(work, np.int64(city), slope)
        if saving > best_saving:
            best_saving, best_move, best_index = saving, move, index
    kind, position, chosen = best_move
    make_move(work.problem, work.route, kind, position, chosen)
    remaining[best_index], remaining[-1] = remaining[-1], chosen


@kernel
def relink(
    work: Workspace,
    ends: tuple[np.ndarray, np.ndarray],
    slope: float,
    share: float,
    cities: np.ndarray,
    walked: tuple[int, int],
) -> tuple[int, int, bool]:
    """Walk `share` of the path between two tours, keeping the best on the way in `work.saved`.

    A long path takes several calls. Each is given the steps done and the path's length, at first
    (0, 0), and returns them with whether to go on. A length of -1 tells of an invalid tour.
    """
    (centre, guide), (step, length), tally = ends, walked, work.archive.state
    if step == 0:
        valid = load_route(work.problem, work.route, centre)
        length = symmetric_difference(work, guide, cities) if valid else -1
        copy_route(work.route, work.saved)
    steps = math.ceil(share * length - 1e-9)  # 0.3 * 10 must not round up to 4
    steps += steps == length
    last_evaluation = tally.evaluations + EVALUATIONS_A_SLICE
    while step < steps and tally.evaluations < last_evaluation:
        if step < length:
            step_towards(work, cities[: length - step], slope)
        else:  # arrival: the guide itself, in its own order
            load_route(work.problem, work.route, guide)
            tally.evaluations += 1
        if weighted_value(work.route, slope) < weighted_value(work.saved, slope):
            copy_route(work.route, work.saved)
        step += 1
    return step, length, step < steps
