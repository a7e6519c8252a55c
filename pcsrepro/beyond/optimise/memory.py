"""A record of the evaluated solutions, so that `optimise` evaluates none of them twice."""

import sys
from typing import Any

from pcsrepro.textbook.archive import Candidate
from pcsrepro.textbook.search import BudgetSpent, Search

# The search has run out of new solutions when its repeats exceed the sum of these two allowances.
FREE_REPEATS = 1000
REPEATS_PER_EVALUATION = 50
MOST_BYTES = 500e6  # the memory is emptied when it reaches about this size
BYTES_PER_ENTRY = 500  # an estimate, which leaves out the solution and its key
MOVES_BEFORE_RESTART = 30


class Memory:
    """The candidates that `search` has evaluated, by their solutions."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self._repeats = 0
        self._known = {search.problem.copier.key(each.solution): each for each in search.start}

    def visit(self, solution: Any) -> tuple[Candidate, bool]:
        """Return the candidate for `solution`, and whether it is new and so was evaluated."""
        search = self._search
        key = search.problem.copier.key(solution)
        known = self._known.get(key)
        if known is not None:
            self._repeats += 1
            most_repeats = FREE_REPEATS + REPEATS_PER_EVALUATION * search.archive.evaluations
            if self._repeats > most_repeats or search.progress >= 1:
                raise BudgetSpent("the budget is spent, or there are hardly any new solutions left")
            return known, False
        entry_size = BYTES_PER_ENTRY + 2 * sys.getsizeof(solution)  # a key is about as large
        if len(self._known) * entry_size > MOST_BYTES:
            self._known.clear()
        candidate = search.evaluate(solution)
        self._known[key] = candidate
        return candidate, True

    def evaluate_new(self, solution: Any) -> Candidate:
        """Make random moves from `solution` until it is new. Restart at random if many fail."""
        problem, rng = self._search.problem, self._search.rng
        while True:
            for _ in range(MOVES_BEFORE_RESTART):
                candidate, is_new = self.visit(solution)
                if is_new:
                    return candidate
                solution = problem.random_neighbour(solution, rng)
            solution = problem.random_solution(rng)
