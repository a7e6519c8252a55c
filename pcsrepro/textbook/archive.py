"""Dominance, and the archive of non-dominated solutions. Every objective is minimised."""

from typing import Any, NamedTuple

import numpy as np


class Candidate(NamedTuple):
    """A solution that has been evaluated, with its point in objective space."""

    solution: Any
    point: np.ndarray


def dominates(a: np.ndarray, b: np.ndarray) -> Any:
    """Whether `a` is no worse than `b` on any objective, and better on one. Either may be an
    array with a row a point; then there is an answer for each row."""
    return (a <= b).all(axis=-1) & (a < b).any(axis=-1)


class Archive:
    """The non-dominated `solutions` of all that were offered, and their `points`, a row each."""

    def __init__(self) -> None:
        self.solutions: list[Any] = []
        self.points = np.empty((0, 0))
        self.evaluations = 0  # candidates offered
        self.gains = 0  # candidates admitted
        self.interrupted = False  # whether Ctrl-C ended the search

    def offer(self, candidate: Candidate) -> None:
        """Admit `candidate` unless a member is as good, and drop the members that it dominates."""
        self.evaluations += 1
        points = self.points if self.solutions else np.empty((0, len(candidate.point)))
        if (points <= candidate.point).all(axis=1).any():
            return
        kept = np.flatnonzero(~dominates(candidate.point, points))
        solutions = [self.solutions[row] for row in kept] + [candidate.solution]
        points = np.asfortranarray(np.vstack([points[kept], candidate.point]))  # quick to compare
        self.solutions, self.points = solutions, points  # at once, so that Ctrl-C cannot part them
        self.gains += 1

    def __len__(self) -> int:
        return len(self.solutions)

    def __repr__(self) -> str:
        spent = f"{self.evaluations:,} evaluations" + (", interrupted" if self.interrupted else "")
        return f"<archive of {len(self)} solutions after {spent}>"
