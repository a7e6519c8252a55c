"""Our own method, `optimise`: a portfolio of simple strategies that share the budget by success.

The run is a series of short episodes, each of which uses one strategy: simulated annealing,
crossover or iterated local search (Lourenço, Martin and Stützle, 2003). docs/textbook.md describes
them, and docs/benchmarks.md measures what each contributes.
"""

from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

import moocore
import numpy as np

from pcsrepro.beyond.optimise.adaptive_annealing import (
    Annealer,
    Scalariser,
    SlowCooling,
    has_finite_values,
)
from pcsrepro.beyond.optimise.memory import Memory
from pcsrepro.textbook.archive import Archive, Candidate
from pcsrepro.textbook.search import Search
from pcsrepro.textbook.settings import BUDGET, common_settings

Steps = Iterator[Candidate]  # a strategy yields each candidate that it evaluates

INITIAL_SOLUTIONS = 40

# The length of an episode, in evaluations. It grows with the run and with the front, so that the
# work between episodes takes a fixed share of the time.
SHORTEST_EPISODE = 15
EVALUATIONS_PER_EXTRA_STEP = 250
POINTS_PER_STEP = 10

# The strategies.
SHORTEST_WALK = 3  # a short walk takes these steps, and a share of the episode's length
SHORT_WALKS_PER_EPISODE = 20
EPISODES_PER_LONG_WALK = 15
PERTURBATION_MOVES = 6
# A slow cooling has a length in episodes, and a first temperature in small losses.
EPISODES_PER_COOLING, COOLING_HEAT = 60, 0.5
EPISODES_PER_END_WALK, END_WALK_HEAT = 5, 3

# Random weights have a Dirichlet distribution. A concentration below 1 favours the front's ends.
WEIGHTED_SUM_CONCENTRATION, TCHEBYCHEFF_CONCENTRATION, END_CONCENTRATION = 0.7, 2, 0.1
LEAST_SHARE = 1e-4  # keeps every weight positive
UTOPIA_MARGIN = 0.07  # the utopia point lies this share of the front's range beyond the ideal point

# The reward of an episode, which is the hypervolume that it gains for each evaluation.
REFERENCE_MARGIN = 0.1  # the reference point lies this share of the range beyond the nadir point
MOST_OBJECTIVES = 3  # the hypervolume of more would take too long, so these are drawn at random
LEAST_GAIN = 1e-30  # an archive insertion is a success even if it adds no volume

# The choice of a strategy.
MAIN_FLOOR, OTHER_FLOOR = 0.2, 0.07  # the least chance of weighted-sum annealing, and of the others
REWARD_DECAY = 0.98
REWARD_LEARNING_RATE, FAILURE_LEARNING_RATE = 0.6, 0.1
MOST_EXPLORATION = 0.7  # the chance of iterated local search when every episode fails
END_WALK_CHANCE = 0.3
SMALL_FRONT, DENSE_FRONT = 15, 100  # numbers of points


class Snapshot(NamedTuple):
    """The front between two episodes. Until one is feasible, it is the least infeasible point."""

    solutions: list[Any]
    points: np.ndarray
    ideal: np.ndarray
    nadir: np.ndarray
    scale: np.ndarray  # the range of each objective, which is never 0


class Portfolio:
    """The strategies of `optimise`, and the choice among them."""

    def __init__(self, search: Search) -> None:
        self.archive, self.problem, self.rng = search.archive, search.problem, search.rng
        self.memory = Memory(search)
        # Each kind of walk settles at its own temperature.
        self.weighted_sum_annealer = Annealer(search, self.memory)
        self.tchebycheff_annealer = Annealer(search, self.memory)
        self.exploring_annealer = Annealer(search, self.memory)
        self.exploring_cooling = SlowCooling(search, self.memory)
        self.end_cooling = SlowCooling(search, self.memory)
        sample = [
            self.memory.evaluate_new(self.problem.random_solution(self.rng))
            for _ in range(INITIAL_SOLUTIONS)
        ]
        points = [candidate.objectives for candidate in sample if has_finite_values(candidate)]
        ranges = np.ptp(points or [sample[0].point], axis=0)
        self.fallback_scale = np.where(ranges > 0, ranges, 1)  # for where the front has no range
        self.front = self.snapshot()
        self.episode_length = self.next_episode_length()

    def snapshot(self) -> Snapshot:
        """Return the front as it is now."""
        closest = self.archive.least_infeasible
        if closest is None:
            solutions, points = self.archive.solutions, self.archive.points
        else:
            solutions, points = [closest.solution], np.array([closest.objectives])
            points[~np.isfinite(points)] = 0
        ideal, nadir = points.min(axis=0), points.max(axis=0)
        scale = np.where(nadir > ideal, nadir - ideal, self.fallback_scale)
        return Snapshot(solutions, points, ideal, nadir, scale)

    def next_episode_length(self) -> int:
        """Return the number of evaluations that the next episode gets."""
        for_the_run = SHORTEST_EPISODE + self.archive.evaluations // EVALUATIONS_PER_EXTRA_STEP
        return max(for_the_run, len(self.front.points) // POINTS_PER_STEP)

    def short_walk_length(self) -> int:
        """Return the number of evaluations after which a short walk gets new weights."""
        return SHORTEST_WALK + self.episode_length // SHORT_WALKS_PER_EPISODE

    def aim(self, is_tchebycheff: bool, at_an_end: bool = False) -> tuple[Candidate, Scalariser]:
        """Draw weights, and return the front's best member with the function that chose it."""
        front = self.front
        concentration = TCHEBYCHEFF_CONCENTRATION if is_tchebycheff else WEIGHTED_SUM_CONCENTRATION
        if at_an_end:
            concentration = END_CONCENTRATION
        shares = self.rng.standard_gamma(concentration, len(front.scale)) + LEAST_SHARE
        weights = shares / shares.sum() / front.scale
        utopia = front.ideal - UTOPIA_MARGIN * front.scale

        def scalarise(points: np.ndarray) -> Any:
            if is_tchebycheff:
                return ((points - utopia) * weights).max(axis=-1)
            return (points - utopia).dot(weights)

        if self.archive.least_infeasible is not None:
            return self.archive.least_infeasible, scalarise
        row = scalarise(front.points).argmin()
        return Candidate(front.solutions[row], front.points[row]), scalarise

    def anneal(self, is_tchebycheff: bool) -> Steps:
        """Walk from the best member. Tchebycheff walks are short, since they fill in the front."""
        annealer = self.tchebycheff_annealer if is_tchebycheff else self.weighted_sum_annealer
        while True:
            length = self.short_walk_length() if is_tchebycheff else self.episode_length
            best, scalarise = self.aim(is_tchebycheff)
            yield from islice(annealer.walk(best, scalarise), length)

    def recombine(self, is_tchebycheff: bool) -> Steps:
        """Cross the best member with random members, and go on from any child that is as good."""
        while True:
            best, scalarise = self.aim(is_tchebycheff)
            for _ in range(self.short_walk_length()):
                mates = self.front.solutions
                mate = mates[int(self.rng.random() * len(mates))]
                solution = self.problem.crossover(best.solution, mate, self.rng)
                child = self.memory.evaluate_new(solution)
                if not child.violation and scalarise(child.point) <= scalarise(best.point):
                    best = child
                yield child

    def explore(self) -> Steps:
        """Run iterated local search: perturb the best member, and take a long walk from there.

        A walk that was mostly frozen was only a descent. On a small front, whose few members offer
        few basins to start from, a slow cooling then follows it.
        """
        while True:
            best, scalarise = self.aim(is_tchebycheff=False)
            solution = best.solution
            for _ in range(PERTURBATION_MOVES):
                solution = self.memory.move(solution)
            start = self.memory.evaluate_new(solution)
            yield start
            walk = self.exploring_annealer.walk(start, scalarise)
            length, frozen_steps = EPISODES_PER_LONG_WALK * self.episode_length, 0
            for candidate in islice(walk, length):
                frozen_steps += self.exploring_annealer.is_frozen()
                yield candidate
            if frozen_steps > length / 2 and len(self.front.points) <= SMALL_FRONT:
                yield from self.cool_slowly()

    def cool_slowly(self) -> Steps:
        """Anneal on a long schedule from the best member, to leave its basin of attraction."""
        best, scalarise = self.aim(is_tchebycheff=False)
        length = EPISODES_PER_COOLING * self.episode_length
        return self.exploring_cooling.cool(best, scalarise, COOLING_HEAT, length)

    def extend_ends(self) -> Steps:
        """Take warm walks from the front's ends, to slide along the constraints that meet there."""
        while True:
            best, scalarise = self.aim(is_tchebycheff=False, at_an_end=True)
            length = EPISODES_PER_END_WALK * self.episode_length
            yield from self.end_cooling.cool(best, scalarise, END_WALK_HEAT, length)

    def may_be_stuck_at_an_end(self) -> bool:
        """Return whether a constraint may hold back an end of the front, unnoticed.

        On a dense front every episode adds some point, so the search never turns to `explore`.
        """
        annealer = self.weighted_sum_annealer
        has_met_a_constraint = annealer.violation_unit is not None
        return (
            has_met_a_constraint and annealer.is_frozen() and len(self.front.points) > DENSE_FRONT
        )

    def episode(self, steps: Steps) -> float:
        """Let a strategy work for one episode, and return its reward."""
        before = self.front
        insertions = self.archive.gains
        spent = len(list(islice(steps, self.episode_length)))
        self.front = self.snapshot()
        self.episode_length = self.next_episode_length()
        if self.archive.gains == insertions:
            return 0.0
        return max(self.hypervolume_gain(before, self.front), LEAST_GAIN) / spent

    def hypervolume_gain(self, before: Snapshot, after: Snapshot) -> float:
        """Return the growth of the hypervolume, with both fronts in the units of the later one."""
        objectives = self.rng.permutation(len(after.scale))[:MOST_OBJECTIVES]

        def volume(points: np.ndarray) -> float:
            normalised = (points - after.nadir) / after.scale
            return moocore.hypervolume(normalised[:, objectives], ref=REFERENCE_MARGIN)

        return volume(after.points) - volume(before.points)

    def choose(self, rewards: np.ndarray) -> int:
        """Draw the number of a strategy, by probability matching on the squared `rewards`."""
        chances = np.full(len(rewards), OTHER_FLOOR)
        chances[0] = MAIN_FLOOR
        total = rewards @ rewards
        if total > 0:
            chances += (1 - chances.sum()) * rewards**2 / total
        return int(chances.cumsum().searchsorted(self.rng.random() * chances.sum()))

    def run(self) -> None:
        """Run episodes until the search ends."""
        while self.archive.least_infeasible:
            self.episode(self.anneal(is_tchebycheff=False))
        options = [(self.anneal, False), (self.anneal, True)]
        if self.problem.has("crossover"):
            options += [(self.recombine, False), (self.recombine, True)]
        rewards = np.zeros(len(options))
        failure_rate = 0.0
        # The long walks of these two go on from one episode to the next.
        explorer, extender = self.explore(), self.extend_ends()
        while True:
            rewards *= REWARD_DECAY
            if self.may_be_stuck_at_an_end() and self.rng.random() < END_WALK_CHANCE:
                self.episode(extender)
                continue
            # The cube keeps this rare until most episodes fail, which is a sign of local optima.
            if self.rng.random() < MOST_EXPLORATION * failure_rate**3:
                self.episode(explorer)
                continue
            chosen = self.choose(rewards)
            strategy, is_tchebycheff = options[chosen]
            reward = self.episode(strategy(is_tchebycheff))
            rewards[chosen] += REWARD_LEARNING_RATE * (reward - rewards[chosen])
            failure = 1.0 if reward == 0 else 0.0
            failure_rate += FAILURE_LEARNING_RATE * (failure - failure_rate)


def optimise(problem: Any, evaluations: int = BUDGET, seed: int = 0, **settings: Any) -> Archive:
    """Find as good a front as the budget allows, by a method of ours that has nothing to tune.

    It works in short episodes of simulated annealing or crossover, each aimed at a random part of
    the front, and favours the kind of episode that has lately gained the most hypervolume. When
    none of them gains, it turns to iterated local search. It evaluates no solution twice, so on a
    small space it ends before its budget, and it does not suit noisy objectives.

    Parameters
    ----------
    problem : ProblemLike
        A `Problem`, an object with the methods of `ProblemLike`, or a problem of pymoo.
    evaluations : int, default 100_000
        The budget in calls of ``objectives``. If only ``seconds`` is given, they have no limit.
    seed : int, default 0
        The seed of the random numbers.
    **settings
        Any of ``seconds``, ``start``, ``progress`` and ``callback``, which `Settings` describes.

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

    Examples
    --------
    >>> import pcsrepro
    >>> from pcsrepro import textbook
    >>> len(textbook.optimise(textbook.Salesman(pcsrepro.load("figure3"))))
    11
    """
    with Search(problem, **common_settings(evaluations, seed, settings)) as search:
        Portfolio(search).run()
    return search.archive
