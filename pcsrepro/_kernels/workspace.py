"""What every kernel of one run shares, and the offers of candidates that it has only priced."""

from typing import NamedTuple

import numpy as np

from pcsrepro._kernels.archive import Archive, admits, offer, store
from pcsrepro._kernels.compiler import inner, kernel
from pcsrepro._kernels.moves import make_move
from pcsrepro._kernels.route import Problem, Route, copy_route, load_route


class Workspace(NamedTuple):
    problem: Problem
    archive: Archive
    route: Route
    """The solution being worked on, and where a kernel leaves its answer."""
    saved: Route
    """A solution to come back to."""
    scratch: Route


@inner
def store_neighbour(work: Workspace, route: Route, move: tuple[int, int, int]) -> None:
    """Archive what `move` would make of `route`, which stays as it is."""
    kind, position, other = move
    copy_route(route, work.scratch)
    make_move(work.problem, work.scratch, kind, position, other)
    store(work.archive, work.scratch, np.bool_(True))


@kernel
def evaluate(work: Workspace, tour: np.ndarray) -> bool:
    """Price `tour` into `work.route` and offer it to the archive. False if it is invalid."""
    if not load_route(work.problem, work.route, tour):
        return False
    offer(work.archive, work.route)
    return True


@kernel
def absorb(work: Workspace, other: Archive) -> None:
    """Offer every tour of another archive."""
    for index in range(other.state.count):
        point = other.points[index]
        if admits(work.archive, point.cost, point.prize):
            evaluate(work, other.tours[point.row, : point.length])
