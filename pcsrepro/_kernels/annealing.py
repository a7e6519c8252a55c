"""Pareto Simulated Annealing at one temperature (the paper's section IV)."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pcsrepro._kernels.archive import admits, offer
from pcsrepro._kernels.chance import below, halves, random_share, random_word, scrambled
from pcsrepro._kernels.compiler import inlined, kernel, replaceable
from pcsrepro._kernels.moves import OWN_MOVE, draw_move, make_move
from pcsrepro._kernels.route import CITY, TOTALS, Route, copy_route, load_route
from pcsrepro._kernels.workspace import Workspace, store_neighbour

# What `anneal` returns in place of a count when a user's part misbehaves.
INVALID_TOUR, INVALID_PROBABILITY = -1, -2


class Sample(NamedTuple):
    """Routes, one a row, each with its weight on cost. The weight on prize is the rest of 1."""

    cities: np.ndarray
    positions: np.ndarray
    totals: np.ndarray
    cost_weights: np.ndarray


class Rules(NamedTuple):
    move_kinds: np.ndarray
    weight_interval: int
    weight_factor: float
    least_weight: float
    report_interval: int
    own_tour: np.ndarray
    """Where a user's move writes its neighbour."""


def new_sample(size: int, city_count: int) -> Sample:
    order = np.tile(np.arange(city_count, dtype=CITY), (size, 1))
    return Sample(order, order.copy(), np.zeros(size, TOTALS), np.zeros(size))


@replaceable
def sl_rule(
    cost_change: float,
    prize_change: float,
    cost_weight: float,
    prize_weight: float,
    temperature: float,
) -> float:
    """Eq. 8 as meant: the probability min(1, exp(-(w_cost Δcost - w_prize Δprize) / T))."""
    loss = cost_weight * cost_change - prize_weight * prize_change
    if loss > 40 * temperature:  # too rare for any draw to hit, and an underflowing exp is slow
        return 0.0
    return 1.0 if loss <= 0 else math.exp(-loss / temperature)


@replaceable
def no_own_move(which: int, tour: np.ndarray, unvisited: np.ndarray, result: np.ndarray) -> int:
    """Holds the place of a user's moves, which write a tour to `result` and return its length."""
    return 0


@kernel
def anneal(
    work: Workspace,
    sample: Sample,
    rules: Rules,
    temperature: float,
    steps: tuple[int, int],
    reports: Sample,
    acceptance: Callable[..., float],
    own_move: Callable[..., int],
) -> int:
    """Take each member from one step number to the other, a random neighbour a step.

    At every report interval the sample is copied to `reports`; returns the rows filled.
    """
    step, last_step = steps
    filled, counter = 0, np.int64(random_word())
    upcoming = scrambled(counter), scrambled(counter + 1)
    while step < last_step:
        until_weights = rules.weight_interval - step % rules.weight_interval
        until_report = rules.report_interval - step % rules.report_interval
        burst = min(last_step - step, until_weights, until_report)
        for index, cost_weight in enumerate(sample.cost_weights):
            route = Route(sample.cities[index], sample.positions[index], sample.totals[index])
            for _ in range(burst):
                counter += 2
                # Drawn a step ahead, so that the processor learns sooner which move comes next.
                words, upcoming = upcoming, (scrambled(counter), scrambled(counter + 1))
                fault = _step(
                    work, route, rules, words, cost_weight, temperature, acceptance, own_move
                )
                if fault:
                    return fault
            if burst == until_report:
                copy_route(
                    route,
                    Route(
                        reports.cities[filled], reports.positions[filled], reports.totals[filled]
                    ),
                )
                filled += 1
        work.archive.state.evaluations += burst * len(sample.totals)
        if burst == until_weights:
            update_weights(sample, rules.weight_factor, rules.least_weight)
        step += burst
    return filled


@inlined
def _step(
    work: Workspace,
    route: Route,
    rules: Rules,
    words: tuple[int, int],
    cost_weight: float,
    temperature: float,
    acceptance: Callable[..., float],
    own_move: Callable[..., int],
) -> int:
    problem, totals = work.problem, route.totals
    for_kind, for_acceptance = halves(words[0])
    kind = rules.move_kinds[below(for_kind, len(rules.move_kinds))]
    if kind < OWN_MOVE:
        position, other, cost_change, prize_change = draw_move(problem, route, kind, words[1])
        if position == 0:
            return 0
        if admits(work.archive, totals.cost + cost_change, totals.prize + prize_change):
            store_neighbour(work, route, (kind, position, other))
    else:
        visited, unvisited = route.cities[: totals.length], route.cities[totals.length :]
        count = own_move(kind - OWN_MOVE, visited, unvisited, rules.own_tour)
        if not load_route(problem, work.route, rules.own_tour[:count]):
            return INVALID_TOUR
        offer(work.archive, work.route)
        position = other = 0
        cost_change = work.route.totals.cost - totals.cost
        prize_change = work.route.totals.prize - totals.prize

    if cost_change > 0 or prize_change < 0:  # else it dominates or equals the current solution
        chance = acceptance(cost_change, prize_change, cost_weight, 1 - cost_weight, temperature)
        if not chance >= 0:
            return INVALID_PROBABILITY
        if (for_acceptance + 0.5) * 2.0**-32 >= chance:
            return 0

    if kind < OWN_MOVE:
        make_move(problem, route, kind, position, other)
    else:
        copy_route(work.route, route)
    return 0


@kernel
def update_weights(sample: Sample, factor: float, least_weight: float) -> None:
    """Raise each member's weight on the objective where it beats its nearest mutually
    non-dominated neighbour, and lower the other, so that the two move apart."""
    for index, own in enumerate(sample.totals):
        nearest, lead = np.inf, 0.0
        for other, rival in enumerate(sample.totals):
            cost_gap, prize_gap = rival.cost - own.cost, rival.prize - own.prize
            distance = cost_gap * cost_gap + prize_gap * prize_gap
            rivals = cost_gap * prize_gap > 0 or (distance == 0 and other != index)
            if rivals and distance < nearest:
                nearest, lead = distance, cost_gap
        # With no such neighbour, or one on the same point, a coin decides. Otherwise members that
        # meet at an end of the front would never leave it.
        cheaper = lead > 0 if lead else random_share() < 0.5
        change = factor if cheaper else 1 / factor
        on_cost = sample.cost_weights[index] * change
        on_prize = (1 - sample.cost_weights[index]) / change
        renormalised = on_cost / (on_cost + on_prize)
        sample.cost_weights[index] = min(max(renormalised, least_weight), 1 - least_weight)
