"""Methods × seeds on a user's own problem, on local cores."""

import inspect
import time
from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd
from joblib import cpu_count, delayed
from tqdm import tqdm

from pcsrepro import textbook
from pcsrepro._errors import InputError, collecting_notices, notice, unknown, whole_number
from pcsrepro.analysis.archives import OVERSPENT, table_of_archives
from pcsrepro.analysis.workers import local_pool
from pcsrepro.engine.budget import Budget

_NAMED = ("optimise", "psa", "pcs", "nsga2", "moead", "pareto_local_search")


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
    """A row a run, with what the method returned as its `result`."""
    for name in others:
        raise InputError(f"compare takes no {name}= for a problem of your own")
    textbook.CheckedProblem(problem)
    budget: dict[str, Any] = {}
    if seconds is not None:
        budget["seconds"] = Budget(seconds, None).seconds
    if evaluations is not None or seconds is None:
        count = int(textbook.BUDGET) if evaluations is None else evaluations
        budget["evaluations"] = whole_number("evaluations", count, 1)
    functions = _functions(methods, budget)
    first = whole_number("the seed", seed, 0)
    seeds = range(first, first + whole_number("runs", runs, 1))
    jobs = min(cpu_count() if jobs is None else whole_number("jobs", jobs, 1), cpu_count())

    # Methods alternate, so that a slow spell of the machine falls on all alike.
    tasks = [(label, run_seed) for run_seed in seeds for label in functions]
    outcomes = local_pool(jobs, "generator", is_users_code=True)(
        delayed(_perform)(label, functions[label], problem, budget | {"seed": run_seed})
        for label, run_seed in tasks
    )
    bar = tqdm(outcomes, "runs", len(tasks), leave=False, disable=not progress)
    made = pd.DataFrame(list(bar))
    for message in dict.fromkeys(made.pop("notices").explode().dropna()):
        notice(message)

    by_method = {label: made[made["method"] == label] for label in functions}
    results = {label: list(own["result"]) for label, own in by_method.items()}
    try:
        table = table_of_archives(results, reference, equal_evaluations=seconds is None)
    except InputError as error:  # the runs may have taken hours
        vars(error)["runs"] = results
        error.add_note("The error's attribute `runs` holds the runs, which `Comparison` takes.")
        raise
    table = table.assign(instance=type(problem).__name__)
    table = table.join(pd.concat(by_method.values(), ignore_index=True).drop(columns="method"))
    for name, limit in budget.items():
        most = (table[name].groupby(table["method"]).transform("max") - 0.05) / limit  # a hiccup
        is_unfair = (most > OVERSPENT) & ~table["warning"].str.contains("not a fair test")
        table.loc[is_unfair, "warning"] += f"; not a fair test: it overspent its {name}"
    return table


def _functions(methods: Any, budget: dict[str, float]) -> dict[str, Callable]:
    """Each label's function, checked before any run starts."""
    if isinstance(methods, Mapping):
        pairs = [(str(label), method) for label, method in methods.items()]
    else:
        listed = [methods] if isinstance(methods, str) or callable(methods) else methods
        named = [getattr(method, "func", method) for method in listed]  # a partial has no name
        labels = [getattr(each, "__name__", str(each)) for each in named]
        pairs = list(zip(labels, listed, strict=True))
    if not pairs or len(dict(pairs)) < len(pairs):
        raise InputError("give one or more methods with different labels, as {label: method}")
    functions = {}
    for label, method in pairs:
        if isinstance(method, str):
            if method not in _NAMED:
                raise unknown("method", method, _NAMED)
            method = getattr(textbook, method)
        try:
            inspect.signature(method).bind(None, seed=0, **budget)
        except TypeError:
            call = ", ".join(["problem", *budget, "seed"])
            raise InputError(f"{label} must be a function of ({call}), by these names") from None
        functions[label] = method
    return functions


def _perform(label: str, method: Callable, problem: Any, options: dict[str, Any]) -> dict[str, Any]:
    started = time.perf_counter()
    try:
        with collecting_notices() as notices:
            result = method(problem, **options)
    except Exception as error:
        error.add_note(f"This was in the run of {label} with seed {options['seed']}.")
        raise
    if getattr(result, "interrupted", False):
        raise KeyboardInterrupt  # a shortened run must not pass for a whole one
    if not hasattr(result, "solutions") and getattr(result, "ndim", 0) != 2:
        raise InputError(
            f"{label} must return an archive or an array of points, not {result!r:.60}"
        )
    row = {"method": label, "seed": options["seed"], "seconds": time.perf_counter() - started}
    return row | {"result": result, "notices": notices}
