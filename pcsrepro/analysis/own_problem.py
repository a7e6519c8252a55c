"""Run several methods with several seeds on a user's own problem, on local cores."""

import inspect
import time
from collections.abc import Callable
from typing import Any

import pandas as pd
from joblib import cpu_count, delayed
from tqdm import tqdm

from pcsrepro import textbook
from pcsrepro._display import budget_text
from pcsrepro._errors import InputError, attach, collecting_notices, notice, unknown, whole_number
from pcsrepro.analysis.archives import is_run, table_of_archives
from pcsrepro.analysis.experiments import labelled_methods, seed_range
from pcsrepro.analysis.overspending import UNFAIR, budget_warning, joined
from pcsrepro.analysis.workers import checked_jobs, local_pool
from pcsrepro.engine.budget import Budget

_TEXTBOOK_METHODS = ("optimise", "psa", "pcs", "nsga2", "moead", "pareto_local_search")


def experiment_on_problem(
    problem: Any,
    methods: Any,
    *,
    runs: int = 10,
    evaluations: int | None = None,
    seconds: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
    reference: Any = None,
    progress: bool = False,
    **others: Any,
) -> pd.DataFrame:
    """Return a row for each run, whose ``result`` is what the method returned."""
    if others:
        raise InputError(f"compare takes no {next(iter(others))}= for a problem of your own")
    textbook.CheckedProblem(problem)  # This refuses a faulty problem before any run starts.
    budget = _budget(seconds, evaluations)
    functions = {
        label: _checked_function(label, method, budget)
        for label, method in labelled_methods(methods, _function_name).items()
    }
    # The methods take turns, so that a slow spell of the machine affects all alike.
    tasks = [
        delayed(_perform)(label, function, problem, budget | {"seed": run_seed})
        for run_seed in seed_range(seed, runs)
        for label, function in functions.items()
    ]
    pool = local_pool(min(checked_jobs(jobs), cpu_count()), "generator", is_users_code=True)
    bar = tqdm(pool(tasks), "runs", len(tasks), leave=False, disable=not progress)
    made = pd.DataFrame(list(bar))
    for message in made.pop("notices").explode().dropna().unique():
        notice(message)

    by_method = dict(list(made.groupby("method", sort=False)))
    results = {label: list(own["result"]) for label, own in by_method.items()}
    try:
        table = table_of_archives(results, reference, equal_evaluations=seconds is None)
    except InputError as error:  # The runs may have taken hours, so they must not be lost.
        attach(error, "runs", results, "the runs, which `Comparison` takes")
        raise
    table["instance"] = type(problem).__name__
    table["budget"] = budget_text(budget.get("seconds"), budget.get("evaluations"))
    table = table.join(pd.concat(by_method.values(), ignore_index=True).drop(columns="method"))
    for _, own in table.groupby("method"):
        warning = own["warning"].iloc[0]
        if UNFAIR not in warning:
            overspent = budget_warning((run, budget) for run in own.itertuples())
            table.loc[own.index, "warning"] = joined(warning, overspent)
    return table


def _budget(seconds: float | None, evaluations: int | None) -> dict[str, Any]:
    """Return the keywords that limit a run. Unlike `solve`, a method here may get both."""
    budget: dict[str, Any] = {}
    if seconds is not None:
        budget["seconds"] = Budget(seconds, None).seconds
    if evaluations is not None:
        budget["evaluations"] = whole_number("evaluations", evaluations, 1)
    return budget or {"evaluations": int(textbook.BUDGET)}


def _function_name(method: Any) -> str:
    function = getattr(method, "func", method)  # A partial function has no name of its own.
    return getattr(function, "__name__", str(function))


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


def _perform(label: str, method: Callable, problem: Any, options: dict[str, Any]) -> dict[str, Any]:
    started = time.perf_counter()
    try:
        with collecting_notices() as notices:
            result = method(problem, **options)
    except Exception as error:
        error.add_note(f"This was in the run of {label} with seed {options['seed']}.")
        raise
    if getattr(result, "interrupted", False):
        raise KeyboardInterrupt  # A user's method has caught it, and returned the archive so far.
    if not is_run(result):
        raise InputError(
            f"{label} must return an archive or an array of points, not {result!r:.60}"
        )
    row = {"method": label, "seed": options["seed"], "seconds": time.perf_counter() - started}
    return row | {"result": result, "notices": notices}
