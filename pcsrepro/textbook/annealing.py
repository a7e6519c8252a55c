"""Pareto Simulated Annealing (PSA), by Czyżak and Jaszkiewicz (1998).

This is the version in section IV of the paper. Notebook 3 explains each function.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from pcsrepro.textbook.archive import Archive, Candidate, dominates
from pcsrepro.textbook.search import Search
from pcsrepro.textbook.settings import BUDGET, Settings


def sl_rule(change: np.ndarray, weights: np.ndarray, temperature: float) -> float:
    """Return the chance of accepting a move that changes the objectives by `change` (eq. 8)."""
    loss = weights @ change
    return 1.0 if loss <= 0 else math.exp(-loss / temperature)


def temperature_at(progress: float, settings: Settings) -> float:
    """Return T0, then α T0, α² T0 and so on, each for an equal share of the run."""
    fall = settings.final_temperature / settings.initial_temperature
    levels = 1 + math.ceil(math.log(fall, settings.cooling))
    level = min(int(progress * levels), levels - 1)
    return settings.initial_temperature * settings.cooling**level


def update_weights(search: Search, points: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Return new weights that push each member away from its nearest competing member."""
    factor = search.settings.weight_factor
    objective_count = points.shape[1]
    floor = min(search.settings.least_weight, 0.5 / objective_count)  # the floors must leave room
    updated = weights.copy()
    for member, point in enumerate(points):
        distances = np.linalg.norm(points - point, axis=1)
        distances[dominates(points, point) | dominates(point, points)] = np.inf
        distances[member] = np.inf
        nearest = distances.argmin()  # of the members that are incomparable with this one
        if 0 < distances[nearest] < np.inf:
            is_ahead = point < points[nearest]
        else:  # there is no such member, or it lies on the same point, so chance decides
            is_ahead = search.rng.permutation(objective_count) < objective_count / 2
        changed = weights[member] * np.where(is_ahead, factor, 1 / factor)
        # Make them add up to 1 again: the floor for each, and the rest in proportion.
        above_floor = np.maximum(changed / changed.sum() - floor, 0)
        updated[member] = floor + (1 - floor * objective_count) * above_floor / above_floor.sum()
    return updated


def move_sizes(search: Search, sample: list[Candidate]) -> np.ndarray:
    """Return a unit for each objective: the lower quartile of its changes in 100 trial moves.

    This is not in the paper. It lets one cooling schedule suit objectives in any units.

    Parameters
    ----------
    search : Search
        The run, whose budget pays for the trial moves.
    sample : list of Candidate
        The solutions to move from.

    Returns
    -------
    numpy.ndarray
        A positive number for each objective.

    Examples
    --------
    >>> import pcsrepro
    >>> from pcsrepro import textbook
    >>> search = textbook.Search(textbook.Salesman(pcsrepro.load("teaching12")))
    >>> textbook.move_sizes(search, search.initial_solutions(12)).shape
    (2,)
    """
    starts = [sample[trial % len(sample)] for trial in range(100)]
    before = np.array([start.objectives for start in starts])
    after = np.array([search.random_neighbour(start).objectives for start in starts])
    is_finite = np.isfinite([before, after]).all(axis=(0, 2))  # an infeasible solution may not be
    sizes = []
    for old, new in zip(before[is_finite].T, after[is_finite].T, strict=True):
        changes = abs(new - old)
        changes = changes[changes > 1e-13 * abs(old)]  # a smaller change is rounding error
        if len(changes):
            sizes.append(np.quantile(changes, 0.25))
        elif old.any():  # no move changed this objective, so its own size is the unit
            sizes.append(abs(old).max())
        else:
            sizes.append(1.0)
    return np.array(sizes)


def anneal(search: Search) -> Iterator[list[Candidate]]:
    """Run PSA's loop, and yield its sample after every round, for PCS or a picture to use.

    Parameters
    ----------
    search : Search
        The run. The loop has no end of its own, so use it inside ``with Search(...)``.

    Yields
    ------
    list of Candidate
        The sample, after each member has tried ``weight_interval`` moves.

    Examples
    --------
    >>> import pcsrepro
    >>> from pcsrepro import textbook
    >>> problem = textbook.Salesman(pcsrepro.load("figure3"))
    >>> with textbook.Search(problem, evaluations=500) as search:
    ...     for sample in textbook.anneal(search):
    ...         print(len(sample), "members after", search.archive.evaluations, "evaluations")
    12 members after 232 evaluations
    12 members after 352 evaluations
    12 members after 472 evaluations
    """
    settings, rng = search.settings, search.rng
    acceptance = sl_rule if settings.acceptance is None else settings.acceptance
    sample = search.initial_solutions(settings.sample_size)
    objective_count = len(sample[0].point)
    weights = rng.dirichlet(np.ones(objective_count), len(sample))  # each row adds up to 1
    units = move_sizes(search, sample) if settings.normalise else 1.0
    while True:
        temperature = temperature_at(search.progress, settings)
        for member in range(len(sample)):
            for _ in range(settings.weight_interval):
                neighbour = search.random_neighbour(sample[member])
                change = (neighbour.point - sample[member].point) / units
                if rng.random() < acceptance(change, weights[member], temperature):
                    sample[member] = neighbour
        points = np.array([candidate.point for candidate in sample])
        weights = update_weights(search, points / units, weights)
        yield list(sample)


def psa(problem: Any, evaluations: int = BUDGET, seed: int = 0, **settings: Any) -> Archive:
    """Run Pareto Simulated Annealing, and return the archive of all that it evaluates.

    Parameters
    ----------
    problem : ProblemLike
        A `Problem`, an object with the methods of `ProblemLike`, or a problem of pymoo.
    evaluations : int, default 100_000
        The budget in calls of ``objectives``. If only ``seconds`` is given, they have no limit.
    seed : int, default 0
        The seed of the random numbers.
    **settings
        Any other parameter of `Settings`, such as ``seconds`` or ``sample_size``.

    Returns
    -------
    Archive
        The non-dominated solutions of all that were evaluated.

    Raises
    ------
    InputError
        If the problem lacks a method or gives an unusable answer, or a setting cannot be used.
    KeyboardInterrupt
        On Ctrl-C. Its attribute ``archive`` holds the archive so far.

    References
    ----------
    Czyżak and Jaszkiewicz (1998). Pareto simulated annealing: a metaheuristic technique for
    multiple-objective combinatorial optimization. Journal of Multi-Criteria Decision Analysis,
    7(1), 34–47.

    Examples
    --------
    >>> import pcsrepro
    >>> from pcsrepro import textbook
    >>> textbook.psa(textbook.Salesman(pcsrepro.load("figure3")), evaluations=2000)
    <archive of 11 solutions after 2,000 evaluations>
    """
    with Search(problem, evaluations=evaluations, seed=seed, **settings) as search:
        for _ in anneal(search):
            pass
    return search.archive
