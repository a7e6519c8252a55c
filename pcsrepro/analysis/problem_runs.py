"""The runs of an experiment on a user's own problem: their tasks, and their table."""

import inspect
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd

from pcsrepro import textbook
from pcsrepro.analysis.archives import is_run, table_of_archives
from pcsrepro.analysis.overspending import UNFAIR, budget_warning, joined
from pcsrepro.analysis.workers import Task
from pcsrepro.common.display import budget_text
from pcsrepro.common.errors import (
    InputError,
    attach,
    unknown,
    whole_number,
)
from pcsrepro.engine.budget import Budget

_TEXTBOOK_METHODS = ("optimise", "psa", "pcs", "nsga2", "moead", "pareto_local_search")


class ProblemRuns:
    """The plan of an experiment on a user's own problem. It checks what it is given."""

    def __init__(
        self,
        problem: Any,
        methods: dict[str, Any],
        seconds: float | None,
        evaluations: int | None,
        reference: Any,
    ) -> None:
        textbook.CheckedProblem(problem)  # This refuses a faulty problem before any run starts.
        self.instances = [problem]
        self.is_timed = seconds is not None
        self._budget, self._reference = _budget(seconds, evaluations), reference
        self.methods = [
            (label, _checked_function(label, method, self._budget))
            for label, method in methods.items()
        ]

    def task(self, number: int, problem: Any, seed: int, method: tuple[str, Callable]) -> Task:
        """Return a run's task."""
        label, function = method
        make = partial(_make_run, label, function, problem, self._budget | {"seed": seed})
        return Task(number, label, seed, make, is_users_code=True)

    def table(self, tasks: list[Task], runs: list[dict[str, Any]]) -> pd.DataFrame:
        """Return a row for each run, whose ``result`` is what the method returned."""
        made = pd.DataFrame(runs)
        made.insert(0, "seed", [task.seed for task in tasks])
        labels = pd.Series([task.label for task in tasks])
        by_method = dict(list(made.groupby(labels, sort=False)))
        results = {label: list(own["result"]) for label, own in by_method.items()}
        try:
            table = table_of_archives(results, self._reference, equal_evaluations=not self.is_timed)
        except InputError as error:  # The runs may have taken hours, so they must not be lost.
            attach(error, "runs", results, "the runs, which `Comparison` takes")
            raise
        table["instance"] = type(self.instances[0]).__name__
        table["budget"] = budget_text(self._budget.get("seconds"), self._budget.get("evaluations"))
        table = table.join(pd.concat(by_method.values(), ignore_index=True))
        for _, own in table.groupby("method"):
            warning = own["warning"].iloc[0]
            if UNFAIR not in warning:
                overspent = budget_warning((run, self._budget) for run in own.itertuples())
                table.loc[own.index, "warning"] = joined(warning, overspent)
        return table


def function_name(method: Any) -> str:
    """Return the label of a method that was given without one. An object goes by its text."""
    function = getattr(method, "func", method)  # A partial function has no name of its own.
    return getattr(function, "__name__", str(function))


def _budget(seconds: float | None, evaluations: int | None) -> dict[str, Any]:
    """Return the keywords that limit a run. Unlike `solve`, a method here may get both."""
    budget: dict[str, Any] = {}
    if seconds is not None:
        budget["seconds"] = Budget(seconds, None).seconds
    if evaluations is not None:
        budget["evaluations"] = whole_number("evaluations", evaluations, 1)
    return budget or {"evaluations": int(textbook.BUDGET)}


def _checked_function(label: str, method: Any, budget: dict[str, Any]) -> Callable:
    if isinstance(method, str):
        if method not in _TEXTBOOK_METHODS:
            raise unknown("method", method, _TEXTBOOK_METHODS)
        method = getattr(textbook, method)
    try:
        inspect.signature(method).bind(None, seed=0, **budget)
    except TypeError:
        call = ", ".join(["problem", *budget, "seed"])
        raise InputError(f"{label} must be a function of ({call}), by these names") from None
    return method


def _make_run(
    label: str, method: Callable, problem: Any, options: dict[str, Any]
) -> tuple[dict[str, Any], str]:
    started = time.perf_counter()
    result = method(problem, **options)
    if getattr(result, "interrupted", False):
        raise KeyboardInterrupt  # A user's method has caught it, and returned the archive so far.
    if not is_run(result):
        raise InputError(
            f"{label} must return an archive or an array of points, not {result!r:.60}"
        )
    return {"seconds": time.perf_counter() - started, "result": result}, ""
