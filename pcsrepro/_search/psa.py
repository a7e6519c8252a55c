"""Pareto Simulated Annealing: the sample, the cooling schedule and the loop (section IV)."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numba
import numpy as np

from pcsrepro._errors import InputError
from pcsrepro._kernels import annealing
from pcsrepro._kernels.moves import INSERT, OWN_MOVE, REMOVE, SWAP
from pcsrepro._kernels.route import CITY, Route, load_route
from pcsrepro._search import user_parts
from pcsrepro._search.run import Run
from pcsrepro._search.solution import Solution

if TYPE_CHECKING:
    from pcsrepro._search.settings import PsaSettings

MOVE_KINDS = {"insert": INSERT, "remove": REMOVE, "swap": SWAP}
_MOVES_A_SLICE = 100_000  # a few milliseconds: long beside a call from Python, short for Ctrl-C
_MOVES_A_SECOND = 2e7  # roughly
_REPORTS_A_SLICE = 16


def psa(run: Run) -> None:
    """PSA alone. Its answer is the run's archive."""
    annealer = _Annealer(run, report_interval=2**62)
    while run.proceed():
        annealer.advance()


def psa_solutions(run: Run) -> Iterator[Solution]:
    """PSA as PCS's generator: the random sample, then every member each `clustering_interval`
    moves."""
    annealer = _Annealer(run, run.settings.clustering_interval)
    yield from annealer.solutions(annealer.sample, run.settings.sample_size)
    while run.proceed():
        yield from annealer.solutions(annealer.reports, annealer.advance())


def temperatures(settings: PsaSettings) -> np.ndarray:
    """T0, α T0, α² T0, ... down to the final one. Each gets an equal share of the budget."""
    return settings.initial_temperature * settings.cooling ** np.arange(_level_count(settings))


def _level_count(settings: PsaSettings) -> int:
    fall = settings.final_temperature / settings.initial_temperature
    return 1 + math.ceil(math.log(fall) / math.log(settings.cooling) - 1e-9)


class _Annealer:
    def __init__(self, run: Run, report_interval: int) -> None:
        self.run, settings, city_count = run, run.settings, len(run.instance)
        self.sample = annealing.new_sample(settings.sample_size, city_count)
        self.reports = annealing.new_sample(settings.sample_size * _REPORTS_A_SLICE, city_count)
        cities, positions, totals, cost_weights = self.sample
        for member in map(Route, cities, positions, totals):
            load_route(run._work.problem, member, run.random_solution()._visits)
        drawn = run.rng.random((2, settings.sample_size))
        cost_weights[:] = drawn[0] / drawn.sum(axis=0)

        self.own_moves = [move for move in settings.moves if not isinstance(move, str)]
        kinds = [MOVE_KINDS[move] for move in settings.moves if isinstance(move, str)]
        self.rules = annealing.Rules(
            np.array([*kinds, *range(OWN_MOVE, OWN_MOVE + len(self.own_moves))], dtype=np.int64),
            settings.weight_interval,
            settings.weight_factor,
            settings.least_weight,
            report_interval,
            np.empty(city_count, CITY),
        )
        self.parts = (
            user_parts.compiled_acceptance(settings.acceptance),
            user_parts.compiled_moves(self.own_moves),
        )
        self.step, self.levels = 0, _level_count(settings)
        run._probes["temperature"] = self.temperature
        run._probes["sample"] = lambda: np.column_stack(
            [totals["cost"], totals["prize"], cost_weights]
        )

    def temperature(self) -> float:
        level = min(int(self.run.progress * self.levels), self.levels - 1)
        return self.run.settings.initial_temperature * self.run.settings.cooling**level

    def advance(self) -> int:
        """Anneal for one slice, and return the number of solutions reported."""
        run = self.run
        moves = _MOVES_A_SLICE // (1 + len(run.instance) // 100)
        if run._evaluations:  # short enough for each temperature to get its turn
            moves = min(moves, run._evaluations // self.levels, run._evaluations - run.evaluations)
        elif run._seconds:
            moves = int(min(moves, _MOVES_A_SECOND * run._seconds / self.levels))
        steps = max(1, moves // run.settings.sample_size)
        steps = min(steps, _REPORTS_A_SLICE * self.rules.report_interval)
        span = (self.step, self.step + steps)
        arguments = (run._work, self.sample, self.rules, self.temperature(), span, self.reports)
        if not self.step:
            _compile_anneal(tuple(map(numba.typeof, arguments)))
        self.step += steps
        try:
            outcome = annealing.anneal(*arguments, *self.parts)
        except Exception as error:  # our kernels raise nothing, so this is the user's
            suspects = [*self.own_moves, run.settings.acceptance]
            names = " or ".join(p.__name__ for p in suspects if p is not annealing.sl_rule)
            raise InputError(f"{names} failed: {error}") from error
        if outcome == annealing.INVALID_TOUR:
            names = " or ".join(move.__name__ for move in self.own_moves)
            raise InputError(
                f"the move {names} returned an invalid tour: a tour starts at the depot, "
                f"index {run._work.problem.depot}, and visits no city twice"
            )
        if outcome == annealing.INVALID_PROBABILITY:
            name = run.settings.acceptance.__name__
            raise InputError(f"the acceptance {name} returned NaN or a negative probability")
        return outcome

    def solutions(self, sample: annealing.Sample, count: int) -> Iterator[Solution]:
        cities, city_count = sample.cities[:count].copy(), len(self.run.instance)
        for visits, (cost, prize, length) in zip(cities, sample.totals.tolist(), strict=False):
            yield Solution(visits[:length], cost, prize, city_count)


@functools.cache
def _compile_anneal(argument_types: tuple[Any, ...]) -> None:
    """Type the two parts by their signatures, so that one cached kernel serves every variant."""
    signatures = (user_parts.ACCEPTANCE_SIGNATURE, user_parts.OWN_MOVE_SIGNATURE)
    annealing.anneal.compile((*argument_types, *map(numba.types.FunctionType, signatures)))
    annealing.anneal.disable_compile()
