"""What PCS does to a centre: path-relinking, VND and perturbation (section V)."""

import math

from pcsrepro._errors import InputError, unknown
from pcsrepro._kernels import descent, relinking
from pcsrepro._search.psa import MOVE_KINDS
from pcsrepro._search.run import Run
from pcsrepro._search.solution import Solution, Weights


def path_relinking(run: Run, centre: Solution, guide: Solution, weights: Weights) -> Solution:
    """The best solution on the first `path_share` of the way from the centre to the guide."""
    work, ends, slope = run._work, (centre._visits, guide._visits), _slope(weights)
    step = length = 0
    while True:
        step, length, unfinished = relinking.relink(
            work, ends, slope, run.settings.path_share, run._cities, (step, length)
        )
        if length < 0:
            raise InputError("path-relinking was given a solution of another instance")
        if not (unfinished and run.proceed()):
            break
    unmoved = work.saved.totals.item()[:2] == (centre.cost, centre.prize)
    return centre if unmoved else run._solution(work.saved)


def relinking_path(run: Run, centre: Solution, guide: Solution, weights: Weights) -> list[Solution]:
    """The whole path, from the centre to a tour of the guide's cities: one city a step."""
    run._load(guide)
    run._load(centre)
    path = [centre]
    for left in range(relinking.symmetric_difference(run._work, guide._visits, run._cities), 0, -1):
        relinking.step_towards(run._work, run._cities[:left], _slope(weights))
        path.append(run._solution(run._work.route))
    return path


def add_step(run: Run, solution: Solution, weights: Weights, *, forced: bool = False) -> Solution:
    """Insert the city with the best weighted saving, if that is positive or the step `forced`."""
    return _step(run, solution, weights, adding=True, forced=forced)


def drop_step(run: Run, solution: Solution, weights: Weights, *, forced: bool = False) -> Solution:
    """Remove the city with the best weighted saving, if that is positive or the step `forced`."""
    return _step(run, solution, weights, adding=False, forced=forced)


def vnd_heuristic(run: Run, solution: Solution, weights: Weights, number: int) -> Solution:
    """One of VND's heuristics; the solution itself if that does not improve it.

    1: drop while it pays, then add while it pays. 2: a forced add, then Drop-step. 3: a forced
    drop, then Add-step. The last two force each city in turn, until a pair of moves pays.
    """
    if number not in (1, 2, 3):
        raise InputError(f"VND's heuristics are 1, 2 and 3, not {number!r}")
    run._load(solution)
    return run._solution(run._work.route) if _refine(run, _slope(weights), number) else solution


def vnd(run: Run, centre: Solution, weights: Weights) -> Solution:
    """Try the three heuristics in turn, back to the first after a gain, until none gains."""
    run._load(centre)
    heuristic, slope, improved = 1, _slope(weights), False
    while heuristic <= 3 and run.proceed():
        if _refine(run, slope, heuristic):
            heuristic, improved = 1, True
        else:
            heuristic += 1
    return run._solution(run._work.route) if improved else centre


def random_perturbation(run: Run, centre: Solution) -> Solution:
    """Random moves, as many as `perturbation_share` of the centre's cities."""
    run._load(centre)
    descent.perturb(run._work, math.ceil(run.settings.perturbation_share * len(centre._visits)))
    return run._solution(run._work.route)


def random_neighbour(run: Run, solution: Solution, move: str) -> Solution:
    """One random "insert", "remove" or "swap"; the solution itself if it has no such neighbour."""
    if move not in MOVE_KINDS:
        raise unknown("move", move, MOVE_KINDS)
    run._load(solution)
    moved = descent.make_random_move(run._work, MOVE_KINDS[move])
    return run._solution(run._work.route) if moved else solution


def _refine(run: Run, slope: float, heuristic: int) -> bool:
    """Apply a heuristic to the route in the workspace, and say whether it gained."""
    work = run._work
    if heuristic == 1:
        return descent.drop_then_add(work, slope)
    adding, cities, length = heuristic == 2, work.route.cities, work.route.totals["length"]
    forced = (cities[length:] if adding else cities[1:length]).copy()
    at_a_time = max(1, descent.EVALUATIONS_A_SLICE // len(cities) ** 2)
    for first in range(0, len(forced), at_a_time):
        if first and not run.proceed():
            break
        if descent.force_then_step(work, slope, adding, forced[first : first + at_a_time]):
            return True
    return False


def _step(run: Run, solution: Solution, weights: Weights, adding: bool, forced: bool) -> Solution:
    run._load(solution)
    city = descent.best_step(run._work, _slope(weights), adding, bool(forced), descent.NO_CITY)
    return solution if city == descent.NO_CITY else run._solution(run._work.route)


def _slope(weights: Weights) -> float:
    on_cost, on_prize = weights
    if not (0 <= on_cost < math.inf and 0 <= on_prize < math.inf and on_cost + on_prize > 0):
        raise InputError(f"weights must be finite, not negative and not both 0, not {weights}")
    return min(on_prize / on_cost, 1e150) if on_cost else 1e150
