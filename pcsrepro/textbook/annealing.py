"""Pareto Simulated Annealing (section IV). Notebook 3 explains each function."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from pcsrepro.textbook.archive import Archive, Candidate, dominates
from pcsrepro.textbook.search import Search
from pcsrepro.textbook.settings import BUDGET, Settings


def sl_rule(change: np.ndarray, weights: np.ndarray, temperature: float) -> float:
    """The probability of accepting a move that changes the objectives by `change` (eq. 8)."""
    loss = weights @ change
    return 1.0 if loss <= 0 else math.exp(-loss / temperature)


def temperature_at(progress: float, settings: Settings) -> float:
    """T0, α T0, α² T0, ... down to the final temperature, each for an equal share of the run."""
    fall = settings.final_temperature / settings.initial_temperature
    levels = 1 + math.ceil(math.log(fall, settings.cooling))
    level = min(int(progress * levels), levels - 1)
    return settings.initial_temperature * settings.cooling**level


def update_weights(search: Search, points: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """New weights for each member, which push it away from its nearest competing member."""
    factor, objective_count = search.settings.weight_factor, points.shape[1]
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
    """For each objective, the change that a small move makes: a unit that suits any scale."""
    starts = [sample[trial % len(sample)] for trial in range(100)]
    before = np.array([start.objectives for start in starts])
    after = np.array([search.random_neighbour(start).objectives for start in starts])
    sizes = []
    for old, new in zip(before.T, after.T, strict=True):
        changes = abs(new - old)[abs(new - old) > 1e-13 * abs(old)]  # rounding noise is no change
        if len(changes):
            sizes.append(np.quantile(changes, 0.25))
        else:  # a plateau, so the objective's own size has to do
            sizes.append(abs(old).max() or 1.0)
    return np.array(sizes)


def anneal(search: Search) -> Iterator[list[Candidate]]:
    """PSA's loop. It yields its sample after every round, for PCS or a picture to use."""
    settings, rng = search.settings, search.rng
    acceptance = settings.acceptance or sl_rule
    sample = search.initial_solutions(settings.sample_size)
    weights = rng.dirichlet(np.ones(len(sample[0].point)), len(sample))  # each row adds up to 1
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
    """Pareto Simulated Annealing. Returns the non-dominated solutions of all that it evaluates.

    >>> textbook.psa(textbook.Salesman(pcsrepro.load("figure3")), evaluations=5000)
    <archive of 11 solutions after 5,000 evaluations>
    """
    with Search(problem, evaluations=evaluations, seed=seed, **settings) as search:
        for _ in anneal(search):
            pass
    return search.archive
