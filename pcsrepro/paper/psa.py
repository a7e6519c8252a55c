"""Pareto Simulated Annealing (section IV), after Czyżak and Jaszkiewicz (1998).

A sample of solutions is annealed side by side. Each member has weights of its own, which are
updated so that the members repel each other and spread along the front.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from pcsrepro.common.errors import InputError, unknown
from pcsrepro.engine import user_parts
from pcsrepro.engine.compiler import inlined, kernel, replaceable
from pcsrepro.engine.draws import halves, random_share, random_word, scale_below, splitmix64
from pcsrepro.engine.route import CITY, TOTALS, Route, copy_route, load_route
from pcsrepro.engine.run import Run
from pcsrepro.engine.settings import Settings
from pcsrepro.engine.solution import Solution
from pcsrepro.engine.units import UNITS, Scales
from pcsrepro.engine.user_parts import Part
from pcsrepro.engine.workspace import Workspace, evaluate_tour
from pcsrepro.paper.moves import MOVE_KINDS, USERS_MOVE, Move, draw_move, make_move, offer_neighbour

_MOVES_PER_SLICE = 100_000  # They take far longer than a call from Python, but only milliseconds.
_MOVES_PER_SECOND = 2e7  # This estimate only sizes the slices.
_REPORTS_PER_SLICE = 16
_NEVER = 2**62


@replaceable
def sl_rule(
    cost_change: float,
    prize_change: float,
    cost_weight: float,
    prize_weight: float,
    temperature: float,
) -> float:
    """Compute the probability of accepting a neighbour, by the SL rule.

    This is the paper's eq. 8, with its bracket and its signs read as docs/readings.md explains.

    Parameters
    ----------
    cost_change : float
        The neighbour's cost less the current solution's.
    prize_change : float
        The neighbour's prize less the current solution's.
    cost_weight : float
        The weight on cost.
    prize_weight : float
        The weight on prize.
    temperature : float
        The temperature T, in the units of the weighted sum.

    Returns
    -------
    float
        ``min(1, exp(-loss / T))``, where the loss is
        ``cost_weight * cost_change - prize_weight * prize_change``.

    References
    ----------
    Serafini, P. (1994). Simulated annealing for multi objective optimization problems. In
    *Multiple Criteria Decision Making*, 283–292. Springer.

    Examples
    --------
    >>> from pcsrepro import parts
    >>> round(parts.sl_rule(100, 20, 0.5, 0.5, 40), 3)  # a loss of 40 at T = 40: 1 / e
    0.368
    """
    loss = cost_weight * cost_change - prize_weight * prize_change
    if loss > 40 * temperature:  # No draw would be this small, and an underflowing exp is slow.
        return 0.0
    return 1.0 if loss <= 0 else math.exp(-loss / temperature)


@dataclass(frozen=True, kw_only=True)
class PsaSettings(Settings):
    """The settings of PSA. Each is a keyword of `~pcsrepro.solve`.

    The paper gives the initial temperature and the cooling. We tuned the settings that it leaves
    open, for data like the paper's: see docs/methods.md. The defaults are the tuned form of the
    method, and `as_written` gives the form that has no departure from the paper.

    Parameters
    ----------
    max_points : int, optional
        The most tours that the archive keeps. By default it is 100,000, or as many as fit in
        400 MiB. Beyond that, the point that adds the least hypervolume is dropped.
    initial_temperature : float, default 100_000
        The paper's T0, in the units of the weighted sum of cost and prize.
    cooling : float, default 0.95
        The paper's α, by which the temperature is multiplied at each step of the schedule.
    final_temperature : float, default 0.01
        The temperature at which the schedule ends. We tuned it.
    sample_size : int, default 16
        The number of solutions that are annealed side by side. We tuned it.
    weight_interval : int, default 200
        The moves that each member makes between two updates of the weights. We tuned it, and it
        departs from the paper, which has 1.
    weight_factor : float, default 1.05
        An update multiplies or divides a weight by this. The value is Czyżak and Jaszkiewicz's.
    least_weight : float, default 0.03
        The lower limit of each weight. We tuned it.
    units : {"raw", "normalised"}, default "raw"
        Raw units are the paper's. Normalised units are ours, and suit data of any scale.
    moves : sequence of str or callable, default ("insert", "remove", "swap")
        Each step draws one of these moves, with equal probabilities. For moves of your own, see
        docs/variants.md.
    acceptance : callable, default sl_rule
        It gives the probability of accepting a neighbour that is worse on some objective.

    Raises
    ------
    InputError
        If a number is out of its range, or a function does not take the arguments of its role.

    References
    ----------
    Czyżak, P. and Jaszkiewicz, A. (1998). Pareto simulated annealing: a metaheuristic technique for
    multiple-objective combinatorial optimization. *Journal of Multi-Criteria Decision Analysis*
    7(1), 34–47.

    Examples
    --------
    >>> from pcsrepro import parts
    >>> parts.PsaSettings(cooling=0.9).initial_temperature
    100000.0
    """

    initial_temperature: float = 100_000
    cooling: float = 0.95
    final_temperature: float = 0.01
    sample_size: int = 16
    weight_interval: int = 200
    weight_factor: float = 1.05
    least_weight: float = 0.03
    units: str = "raw"
    moves: Sequence[str | Part] = ("insert", "remove", "swap")
    acceptance: Part = sl_rule

    @classmethod
    def as_written(cls, **settings: Any) -> Self:
        """Make the settings that have no departure from the paper, as ``as_written=True`` does.

        The settings that the paper leaves open are tuned for this form: see docs/methods.md.

        Parameters
        ----------
        **settings
            Any settings that you want to change.

        Returns
        -------
        PsaSettings or PcsSettings
            Settings of the class on which this is called.

        Raises
        ------
        InputError
            If a setting brings back one of the departures, or cannot be used.

        Examples
        --------
        >>> from pcsrepro import parts
        >>> parts.PcsSettings.as_written().clustering_interval
        1
        """
        chosen = cls(**cls._tuned_as_written() | cls._papers_choices() | settings)
        for name, papers_choice in cls._papers_choices().items():
            if getattr(chosen, name) != papers_choice:
                raise InputError(
                    f"{name}={settings[name]!r} departs from the paper, which has "
                    f"{papers_choice!r}; leave out either that or as_written"
                )
        return chosen

    @classmethod
    def _papers_choices(cls) -> dict[str, Any]:
        """Return what the paper prescribes, where the defaults depart from it."""
        return {"weight_interval": 1}

    @classmethod
    def _tuned_as_written(cls) -> dict[str, Any]:
        """Return what benchmarks/tune.py chose for this form, where the paper is silent."""
        return {"weight_factor": 1.001, "final_temperature": 0.0001}

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require_whole("sample_size", most=1000)
        self._require_whole("weight_interval")
        self._require_within("initial_temperature", 0)
        self._require_within("final_temperature", 0)
        self._require_within("cooling", 0, 1)
        self._require_within("weight_factor", 1, ends=True)
        self._require_within("least_weight", 0, 0.5)
        if self.final_temperature > self.initial_temperature:
            raise InputError("final_temperature must not be above initial_temperature")
        if self.units not in UNITS:
            raise unknown("units", self.units, UNITS)
        if not isinstance(self.moves, list | tuple) or not self.moves:
            raise InputError('moves must be a list such as ["insert", "remove", my_move]')
        object.__setattr__(self, "moves", tuple(self.moves))
        for move in self.moves:
            if not isinstance(move, str):
                user_parts.check_signature("move", move)
            elif move not in MOVE_KINDS:
                raise unknown("move", move, MOVE_KINDS)
        user_parts.check_signature("acceptance", self.acceptance)


def psa(run: Run) -> None:
    """Run PSA alone. Its answer is the run's archive."""
    annealer = _Annealer(run, report_interval=_NEVER)
    while run.proceed():
        annealer.advance()


def psa_solutions(run: Run) -> Iterator[Solution]:
    """Run PSA as the generator of PCS, for as long as the budget lasts.

    Parameters
    ----------
    run : Run
        The search, whose settings are `PcsSettings`.

    Yields
    ------
    Solution
        First the random sample, and then each member after every ``clustering_interval`` of its
        moves. The paper sends a solution at every iteration, which is an interval of 1.

    Examples
    --------
    >>> from pcsrepro import parts
    >>> len(list(parts.psa_solutions(parts.Run("figure3", evaluations=40_000))))
    32
    """
    annealer = _Annealer(run, run.settings.clustering_interval)
    yield from annealer.sample.solutions(run.settings.sample_size)
    while run.proceed():
        yield from annealer.reports.solutions(annealer.advance())


def temperatures(settings: PsaSettings) -> np.ndarray:
    """List the temperatures of PSA's geometric cooling schedule.

    Parameters
    ----------
    settings : PsaSettings
        They give the first temperature T0, the factor α and the final temperature.

    Returns
    -------
    numpy.ndarray
        T0, α T0, α² T0 and so on, down to the final temperature. Each gets an equal share of the
        budget.

    Examples
    --------
    >>> from pcsrepro import parts
    >>> parts.temperatures(parts.PsaSettings(cooling=0.5, final_temperature=25_000)).tolist()
    [100000.0, 50000.0, 25000.0]
    """
    return settings.initial_temperature * settings.cooling ** np.arange(_level_count(settings))


def _level_count(settings: PsaSettings) -> int:
    fall = settings.final_temperature / settings.initial_temperature
    return 1 + math.ceil(math.log(fall) / math.log(settings.cooling) - 1e-9)


class Sample(NamedTuple):
    """A route in each row, with its weight on cost. The two weights add up to 1."""

    cities: np.ndarray
    positions: np.ndarray
    totals: np.ndarray
    cost_weights: np.ndarray
    cost_advantages: np.ndarray  # how much cheaper each is than its nearest neighbour
    workings: np.ndarray  # three rows, in which those are worked out

    def solutions(self, count: int) -> Iterator[Solution]:
        """Yield copies of the first `count` routes."""
        cities, city_count = self.cities, self.cities.shape[1]
        for row, (cost, prize, length) in enumerate(self.totals[:count].tolist()):
            yield Solution(cities[row, :length].copy(), cost, prize, city_count)


def new_sample(size: int, city_count: int) -> Sample:
    """Allocate a sample of empty routes."""
    order = np.tile(np.arange(city_count, dtype=CITY), (size, 1))
    totals, cost_weights, cost_advantages = np.zeros(size, TOTALS), np.zeros(size), np.zeros(size)
    return Sample(order, order.copy(), totals, cost_weights, cost_advantages, np.zeros((3, size)))


class _Rules(NamedTuple):
    """The settings, in a form that a kernel can read."""

    move_kinds: np.ndarray
    weight_interval: int
    weight_factor: float
    least_weight: float
    scales: Scales
    report_interval: int  # the moves after which a member is copied for the clusters
    users_tour: np.ndarray  # where a user's move writes its neighbour


class _Annealer:
    """A sample that starts with random solutions and weights, and is annealed a slice at a time."""

    def __init__(self, run: Run, report_interval: int) -> None:
        settings, city_count = run.settings, len(run.instance)
        self._run, self._work = run, run.workspace
        self._step = 0
        self._levels = _level_count(settings)
        self.sample = new_sample(settings.sample_size, city_count)
        self.reports = new_sample(settings.sample_size * _REPORTS_PER_SLICE, city_count)
        cities, positions, totals, cost_weights, *_ = self.sample
        for member in map(Route, cities, positions, totals):
            load_route(self._work.problem, member, run.random_solution().tour)
        on_cost, on_prize = run.rng.random((2, settings.sample_size))
        cost_weights[:] = on_cost / (on_cost + on_prize)

        users_moves = [move for move in settings.moves if not isinstance(move, str)]
        kinds = [MOVE_KINDS[move] for move in settings.moves if isinstance(move, str)]
        kinds += range(USERS_MOVE, USERS_MOVE + len(users_moves))
        self._rules = _Rules(
            np.array(kinds),
            settings.weight_interval,
            settings.weight_factor,
            settings.least_weight,
            run.scales(),
            report_interval,
            np.zeros(city_count, CITY),
        )
        users_rule = None if settings.acceptance is sl_rule else settings.acceptance
        self._anneal = user_parts.with_parts(_anneal, users_rule, users_moves, default_rule=sl_rule)

        run.watch("temperature", self._temperature)
        columns = totals["cost"], totals["prize"], cost_weights
        run.watch("sample", lambda: np.column_stack(columns))

    def advance(self) -> int:
        """Anneal for one slice, and return the number of solutions copied to `reports`."""
        run = self._run
        moves = _MOVES_PER_SLICE // (1 + len(run.instance) // 100)  # Long tours make moves slower.
        # A slice is short enough for each temperature to get its turn.
        moves = int(min(moves, run.slice_size(self._levels, _MOVES_PER_SECOND)))
        steps = max(1, moves // run.settings.sample_size)
        steps = min(steps, _REPORTS_PER_SLICE * self._rules.report_interval)
        span = self._step, self._step + steps
        self._step += steps
        temperature = self._temperature()
        return self._anneal(self._work, self.sample, self.reports, self._rules, temperature, span)

    def _temperature(self) -> float:
        settings = self._run.settings
        level = min(int(self._run.progress * self._levels), self._levels - 1)
        return settings.initial_temperature * settings.cooling**level


@kernel
def _anneal(
    work: Workspace,
    sample: Sample,
    reports: Sample,
    rules: _Rules,
    temperature: float,
    span: tuple[int, int],
    acceptance: Part,
    users_move: Part,
) -> int:
    """Run PSA's loop for a span of steps at one temperature, and return the reports made.

    In one step, every member of the sample tries one move.
    """
    step, last_step = span
    reported = 0
    counter = np.int64(random_word())
    while step < last_step:
        # Members affect each other only through the weights, so each can take several steps in a
        # row, until the next update or report is due.
        until_weights = rules.weight_interval - step % rules.weight_interval
        until_report = rules.report_interval - step % rules.report_interval
        steps = min(last_step - step, until_weights, until_report)
        for index, cost_weight in enumerate(sample.cost_weights):
            route = Route(sample.cities[index], sample.positions[index], sample.totals[index])
            terms = cost_weight, temperature, rules.scales
            for _ in range(steps):
                for_kind, for_acceptance = halves(splitmix64(counter))
                kind = rules.move_kinds[scale_below(for_kind, len(rules.move_kinds))]
                if kind < USERS_MOVE:
                    move = draw_move(work.problem, route, kind, splitmix64(counter + 1))
                    if move.position:
                        offer_neighbour(work, route, move)
                        if _accepts(move, terms, acceptance, for_acceptance):
                            make_move(work.problem, route, move)
                else:
                    move = _try_users_move(work, route, users_move, kind, rules.users_tour)
                    if _accepts(move, terms, acceptance, for_acceptance):
                        copy_route(work.route, route)
                counter += 2
            if steps == until_report:
                cities, positions, totals = reports.cities, reports.positions, reports.totals
                copy_route(route, Route(cities[reported], positions[reported], totals[reported]))
                reported += 1
        work.archive.state.evaluations += steps * len(sample.totals)
        if steps == until_weights:
            update_weights(sample, rules.weight_factor, rules.least_weight, rules.scales)
        step += steps
    return reported


@inlined
def _accepts(move: Move, terms: tuple[float, float, Scales], rule: Part, draw: int) -> bool:
    """Decide whether to make a move. `draw` is 32 random bits."""
    if move.cost_change <= 0 and move.prize_change >= 0:  # The neighbour dominates or equals.
        return True
    cost_weight, temperature, scales = terms
    cost_change, prize_change = scales.cost * move.cost_change, scales.prize * move.prize_change
    probability = rule(cost_change, prize_change, cost_weight, 1 - cost_weight, temperature)
    return (draw + 0.5) * 2.0**-32 < probability


@kernel
def update_weights(sample: Sample, factor: float, least_weight: float, scales: Scales) -> None:
    """Update each member's weights, so that it moves away from its nearest neighbour.

    That neighbour is the nearest member that neither dominates it nor is dominated by it. The
    weight rises on the objective where the member beats that neighbour, and falls on the other. The
    paper says that this moves it "towards" the neighbour, but the rule that it gives moves the two
    apart. We follow the rule.
    """
    _find_cost_advantages(sample, scales)
    for index, cost_advantage in enumerate(sample.cost_advantages):
        # With no such neighbour, or one on the same point, a coin decides. Otherwise members that
        # meet at an end of the front would never leave it.
        favours_cost = cost_advantage > 0 if cost_advantage else random_share() < 0.5
        change = factor if favours_cost else 1 / factor
        on_cost = sample.cost_weights[index] * change
        on_prize = (1 - sample.cost_weights[index]) / change
        renormalised = on_cost / (on_cost + on_prize)
        sample.cost_weights[index] = min(max(renormalised, least_weight), 1 - least_weight)


@inlined
def _find_cost_advantages(sample: Sample, scales: Scales) -> None:
    """Note by how much each member is cheaper than its nearest non-dominated neighbour, or 0.

    As the paper is written, this runs after every step. So the inner loop reads plain rows, never
    skips a line, and has ``&`` for ``and``. The compiler can then treat several members at once.
    """
    costs, prizes = sample.workings[0], sample.workings[1]
    least_distances, advantages = sample.workings[2], sample.cost_advantages
    has_moved = False
    for index, totals in enumerate(sample.totals):
        has_moved |= (costs[index] != totals.cost) | (prizes[index] != totals.prize)
        costs[index], prizes[index] = totals.cost, totals.prize
    if not has_moved:  # A cold sample seldom moves, and then the last answer still holds.
        return
    least_distances.fill(np.inf)
    advantages.fill(0.0)
    for other in range(len(costs)):
        others_cost, others_prize = costs[other], prizes[other]
        for own in range(len(costs)):
            cost_gap = scales.cost * (others_cost - costs[own])
            prize_gap = scales.prize * (others_prize - prizes[own])
            distance = cost_gap * cost_gap + prize_gap * prize_gap
            non_dominated = (cost_gap * prize_gap > 0) | ((distance == 0) & (other != own))
            distance = distance if non_dominated else np.inf
            advantage = advantages[own]
            advantages[own] = cost_gap if distance < least_distances[own] else advantage
            least_distances[own] = min(distance, least_distances[own])


@inlined
def _try_users_move(work: Workspace, route: Route, move: Part, kind: int, tour: np.ndarray) -> Move:
    """Let a user's move make a neighbour, and evaluate that from scratch in `work.route`."""
    cost, prize, length = route.totals.cost, route.totals.prize, route.totals.length
    copy_route(route, work.saved)  # The error message shows this tour, if the move fails.
    count = move(kind - USERS_MOVE, route.cities[:length], route.cities[length:], tour)
    if not evaluate_tour(work, tour[:count]):
        raise ValueError("it returned a tour that does not start at the depot, or repeats a city")
    return Move(kind, 0, 0, work.route.totals.cost - cost, work.route.totals.prize - prize)
