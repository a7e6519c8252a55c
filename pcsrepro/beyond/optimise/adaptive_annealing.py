"""The simulated annealing of `optimise`, which sets its own temperature and its own penalty.

Simulated annealing is by Kirkpatrick, Gelatt and Vecchi (1983). The rules of adaptation are ours.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from pcsrepro.beyond.optimise.memory import Memory
from pcsrepro.textbook.archive import Candidate
from pcsrepro.textbook.search import Search

Scalariser = Callable[[np.ndarray], Any]  # gives one value for a point, or for each row of points

# Temperatures and penalties are in normalised units, in which the front's range is 1.
INITIAL_TEMPERATURE, LOWEST_TEMPERATURE, HIGHEST_TEMPERATURE = 0.05, 1e-5, 1
COOLING, HEATING = 0.982, 1.012  # these balance where two neighbours in five are new
INITIAL_PENALTY, LOWEST_PENALTY, HIGHEST_PENALTY = 1.0, 1e-4, 1e3
PENALTY_RISE, PENALTY_FALL = 1.015, 0.985
MOST_REPEATS = 5  # after more known neighbours in a row, the walk looks further away


class Annealer:
    """Simulated annealing that keeps its temperature and its penalty from one walk to the next."""

    def __init__(self, search: Search, memory: Memory) -> None:
        self.problem, self.rng = search.problem, search.rng
        self.memory = memory
        self.temperature = INITIAL_TEMPERATURE
        self.penalty = INITIAL_PENALTY
        self.violation_unit: float | None = None  # set by the first move that changes a violation

    def walk(self, current: Candidate, scalarise: Scalariser) -> Iterator[Candidate]:
        """Anneal from `current`, and yield each new candidate for as long as the caller asks."""
        current_value = scalarise(current.objectives)
        repeats = 0
        while True:
            solution = self.problem.random_neighbour(current.solution, self.rng)
            neighbour, is_new = self.memory.visit(solution)
            if neighbour is not current:  # a move that changes nothing tells us nothing
                self.adapt(current, neighbour, is_new)
            if not is_new:
                repeats += 1
            if repeats > MOST_REPEATS:
                neighbour = self.memory.evaluate_new(solution)
                is_new = True
            new_value = scalarise(neighbour.objectives)
            loss = new_value - current_value + self.penalty_for(current, neighbour)
            if loss <= 0 or self.rng.random() < math.exp(-loss / self.temperature):
                current, current_value = neighbour, new_value
            if is_new:
                repeats = 0
                yield neighbour

    def penalty_for(self, current: Candidate, neighbour: Candidate) -> float:
        """Return what a move adds to the loss by changing the violation of the constraints."""
        change = neighbour.violation - current.violation
        if change == 0:
            return 0.0
        if self.violation_unit is None:
            self.violation_unit = neighbour.violation + current.violation
        return self.penalty * change / self.violation_unit

    def adapt(self, current: Candidate, neighbour: Candidate, is_new: bool) -> None:
        """Adjust the temperature and the penalty after a move.

        Known neighbours are the sign of a local optimum, so they heat the walk, and new ones cool
        it. The penalty rises while the walk is infeasible, and falls while it is feasible but next
        to an infeasible solution.
        """
        if is_new:
            self.temperature = max(self.temperature * COOLING, LOWEST_TEMPERATURE)
        else:
            self.temperature = min(self.temperature * HEATING, HIGHEST_TEMPERATURE)
        if current.violation:
            self.penalty = min(self.penalty * PENALTY_RISE, HIGHEST_PENALTY)
        elif neighbour.violation:
            self.penalty = max(self.penalty * PENALTY_FALL, LOWEST_PENALTY)
