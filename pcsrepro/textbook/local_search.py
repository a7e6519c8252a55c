"""Pareto local search (Paquete, Chiarandini and Stützle, 2004)."""

from collections.abc import Iterator
from typing import Any

from pcsrepro.textbook.archive import Archive, Candidate
from pcsrepro.textbook.search import Search
from pcsrepro.textbook.settings import BUDGET, common_settings

DRAWS = 100  # the random moves that explore a solution, if the problem lists no neighbours


def neighbours(search: Search, solution: Any) -> Iterator[Any]:
    """Every neighbour if the problem lists them, or else the distinct ones among random moves."""
    problem = search.problem
    if problem.has("neighbourhoods"):
        for neighbourhood in problem.neighbourhoods():
            yield from neighbourhood(solution)
    else:
        drawn = (problem.random_neighbour(solution, search.rng) for _ in range(DRAWS))
        yield from {problem.copier.key(neighbour): neighbour for neighbour in drawn}.values()


def explore_archive(search: Search) -> Iterator[list[Candidate]]:
    """The loop of Pareto local search. It yields the unexplored solutions after each step."""
    archive = search.archive
    unexplored, explored = list(search.start or search.initial_solutions(1)), []
    while unexplored:
        current = unexplored.pop(search.rng.integers(len(unexplored)))
        if not archive.dominates(current.point):  # or else it has left the archive
            explored.append(current)
            for solution in neighbours(search, current.solution):
                insertions, neighbour = archive.gains, search.evaluate(solution)
                if archive.gains > insertions:
                    unexplored.append(neighbour)
            yield unexplored
        if not unexplored and not search.problem.has("neighbourhoods"):
            unexplored, explored = explored, []  # random moves may have missed a neighbour


def pareto_local_search(
    problem: Any, evaluations: int = BUDGET, seed: int = 0, **settings: Any
) -> Archive:
    """Pareto local search: offer the archive every neighbour of each of its members.

    If the problem has `neighbourhoods`, the search ends when every member has been explored, which
    may be before the budget is spent. Otherwise it explores a member by 100 random moves. Those
    may miss a neighbour, so it goes through the archive again until the budget is spent.

    Parameters
    ----------
    problem, evaluations, seed, **settings
        As for `Search`. The settings are `seconds`, `start`, `progress` and `callback`.

    Returns
    -------
    Archive
        The non-dominated solutions of all that were evaluated.

    References
    ----------
    Paquete, Chiarandini and Stützle (2004). Pareto local optimum sets in the biobjective traveling
    salesman problem: an experimental study. In Metaheuristics for Multiobjective Optimisation.

    Examples
    --------
    >>> len(textbook.pareto_local_search(textbook.Salesman(pcsrepro.load("figure3"))))
    11
    """
    with Search(problem, **common_settings(evaluations, seed, settings)) as search:
        for _ in explore_archive(search):
            pass
    return search.archive
