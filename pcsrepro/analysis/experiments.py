"""Run several methods on several instances with several seeds, and collect one table.

What differs between the salesman and a user's own problem is in `salesman_runs` and `problem_runs`.
"""

from collections import Counter
from collections.abc import Callable, Mapping
from itertools import product
from typing import Any

import pandas as pd
from joblib import cpu_count
from tqdm import tqdm

from pcsrepro.analysis import store as stores
from pcsrepro.analysis.conditions import current_documents
from pcsrepro.analysis.problem_documents import run_of, table_of_runs
from pcsrepro.analysis.problem_runs import ProblemRuns, function_name, own_problems, problem_budget
from pcsrepro.analysis.salesman_runs import SalesmanRuns, table_of_documents
from pcsrepro.analysis.workers import Task, checked_jobs, perform_all
from pcsrepro.common.errors import InputError, attach, blaming, notice, whole_number
from pcsrepro.common.paths import PathLike
from pcsrepro.engine.budget import Budget
from pcsrepro.engine.user_parts import part_name
from pcsrepro.model import bundled_names, load
from pcsrepro.textbook.archive_files import FORMAT as ARCHIVE_FORMAT


def experiment(
    instances: Any,
    methods: Any,
    *,
    as_written: bool = False,
    runs: int = 10,
    seconds: float | None = None,
    evaluations: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    store: PathLike | None = None,
    scheduler: str | None = None,
    trace: bool = False,
    progress: bool = False,
    reference: Any = None,
) -> pd.DataFrame:
    """Solve every instance with every method, once for each seed.

    Parameters
    ----------
    instances : Instance, str, path, or a list of these; or problems of your own
        Each is an `Instance` or anything that `load` takes, and their names must differ. Give a
        problem of your own by itself, or several as ``{name: problem}``, and see the Notes.
    methods : str, list or mapping
        A method that `solve` takes, or a list of such methods. To give labels or settings, map
        each label to a method or to keywords of `solve`, as in
        ``{"Hamming": {"method": "pcs", "distance": "hamming"}}``. Among such keywords, the method
        is ``"pcs"`` unless it is given.
    as_written : bool, default False
        Run ``"psa"``, ``"pcs"`` and your own methods with no departure from the paper, as `solve`
        does. A method whose keywords include ``as_written`` keeps that value.
    runs : int, default 10
        The number of runs of each method on each instance.
    seconds : float, optional
        The time limit of each run, in seconds. Without a budget, `solve` uses its default.
    evaluations : int, optional
        The budget of each run in evaluations, in place of `seconds`. Such runs repeat exactly.
    seed : int, default 0
        The seed of the first run. The next runs have ``seed + 1``, ``seed + 2`` and so on.
    jobs : int, optional
        The number of runs at a time; by default one on each core. It is lowered to one for each
        core under a time limit, and to two for each core under a budget in evaluations.
    store : path, optional
        A folder that keeps each run as it ends. A stored run is reused while its instance, budget,
        seed, settings and code stay the same; docs/experiments.md has the rules.
    scheduler : str, optional
        The address of a Dask scheduler, whose workers then replace the local processes.
    trace : bool, default False
        Whether to record the front over time in each result.
    progress : bool, default False
        Whether to show a progress bar.
    reference : array_like, Archive or mapping, optional
        For a problem of your own, the front to measure against, with every objective minimised.
        For several problems, map the name of each to its front.

    Returns
    -------
    pandas.DataFrame
        A row for each run, with these columns.

        - ``instance``, ``method`` and ``seed`` identify the run.
        - ``budget`` is what it was allowed, as text.
        - ``seconds`` and ``evaluations`` are what it spent, and ``points`` is its front's size.
        - ``gap`` (the hypervolume gap), ``igd_plus`` and ``share_found`` measure that front against
          ``reference``. This is the instance's bundled front if it has one, and otherwise the
          non-dominated tours of all its runs.
        - Each entry of `Result.counters` has a column.
        - ``result`` is the run's `Result`, and ``made_by`` names the code that made it.
        - ``fingerprint`` is a hash of the instance, which tells apart two of the same name.

    Raises
    ------
    InputError
        If an instance, a method, a setting or the budget cannot be used, if two instances or two
        methods have the same name, or if the scheduler cannot be reached. If a run fails, or on
        Ctrl-C, the exception's attribute ``runs`` holds the table of the runs that had finished.

    See Also
    --------
    Comparison : Test the differences between the methods in such a table.

    Notes
    -----
    A problem of your own is given as for `textbook.Search`. Its methods are functions, or the names
    of those in `textbook`. Each is called as ``method(problem, evaluations=..., seed=...)``, and
    returns an archive or minimised points, which the column ``result`` holds. A run may have both
    budgets, and has 100,000 evaluations if it has neither. Each run gets a fresh copy of the
    problem. An archive always has its history, so `trace` is not needed. `as_written` is refused.

    Examples
    --------
    >>> import pcsrepro
    >>> table = pcsrepro.experiment("figure3", ["psa", "pcs"], runs=2, evaluations=9999, jobs=1)
    >>> table["share_found"].tolist()
    [1.0, 1.0, 1.0, 1.0]
    """
    first_seed = whole_number("the seed", seed, 0)
    seeds = range(first_seed, first_seed + whole_number("runs", runs, 1))
    problems, jobs = own_problems(instances), checked_jobs(jobs)
    is_timed = seconds is not None if problems else not evaluations
    if jobs > cpu_count() and is_timed and not scheduler:
        notice(f"a run with a time limit needs a core of its own: making {cpu_count()} at a time")
        jobs = cpu_count()

    plan: Any
    if problems and as_written:
        raise InputError("an experiment takes no as_written= for a problem of your own")
    if problems:
        labelled, limits = _labelled(methods, function_name), problem_budget(seconds, evaluations)
        plan = ProblemRuns(
            problems, labelled, limits, reference, store, jobs > 1 or bool(scheduler)
        )
    elif reference is not None:
        raise InputError("an experiment takes reference= only for a problem of your own")
    else:
        labelled, budget = _labelled(methods, part_name), Budget(seconds, evaluations)
        plan = SalesmanRuns(instances, labelled, budget, as_written, trace, store)

    # The methods take turns, so that a slow spell of the machine affects all alike.
    cases = product(plan.instances, seeds, plan.methods)
    tasks = [plan.task(number, *case) for number, case in enumerate(cases)]
    finished = _stored(plan, tasks)
    try:
        _make_the_rest(plan, tasks, finished, jobs, scheduler, progress)
    except (Exception, KeyboardInterrupt) as error:
        if finished:
            attach(error, "runs", _salvaged(plan, tasks, finished), "the runs that had finished")
        raise
    return _table(plan, tasks, finished)


def stored_runs(
    store: PathLike, *, seconds: float | None = None, evaluations: int | None = None
) -> pd.DataFrame:
    """Read the runs that `experiment` stored in a folder, whichever code made them.

    Nothing is solved. If the runs of one label differ in their settings, budget or code, the label
    is extended by what differs, as in ``"pcs (cooling=0.5)"``. Runs that were all made again by
    later code are left out. A notice says if a file is damaged, or if the table holds runs from
    several versions of the package.

    Parameters
    ----------
    store : path
        The folder.
    seconds : float, optional
        Take only the runs with this time limit, in seconds. By default, all budgets are taken.
    evaluations : int, optional
        Take only the runs with this budget of evaluations.

    Returns
    -------
    pandas.DataFrame
        A row for each run, as in the table of `experiment`.

    Raises
    ------
    InputError
        If the folder has no such runs, or if both budgets are given.

    Examples
    --------
    >>> import pcsrepro
    >>> _ = pcsrepro.experiment("figure3", "psa", runs=2, evaluations=99, jobs=1, store="runs")
    >>> pcsrepro.stored_runs("runs")["seed"].tolist()
    [0, 1]
    """
    budget = Budget(seconds, evaluations)
    documents = current_documents(stores.read_folder(store, budget.seconds, budget.evaluations))
    if not documents:
        selected = " with this budget" if seconds or evaluations else ""
        raise InputError(f"{store}: there are no stored runs{selected}")
    versions = sorted(set(map(stores.made_by, documents)))
    if len(versions) > 1:
        notice(f"{store} mixes the runs of {' and of '.join(versions)}")
    bundled = {instance.fingerprint: instance for instance in map(load, bundled_names())}
    fronts = [each for each in documents if each["format"] != ARCHIVE_FORMAT]
    archives = [each for each in documents if each["format"] == ARCHIVE_FORMAT]
    tables = []
    with blaming(store):
        if fronts:
            runs = [(run["run"]["label"], bundled.get(run["fingerprint"]), run) for run in fronts]
            tables.append(table_of_documents(runs))
        if archives:
            tables.append(table_of_runs([run_of(each, None) for each in archives], {}))
    return pd.concat(tables, ignore_index=True)


def _labelled(methods: Any, name_of: Callable[[Any], str]) -> dict[str, Any]:
    """Return the methods by label. Unless they come as a mapping, `name_of` gives the labels."""
    if isinstance(methods, Mapping):
        pairs = [(str(label), method) for label, method in methods.items()]
    else:
        listed = [methods] if isinstance(methods, str) or callable(methods) else methods
        pairs = [(name_of(method), method) for method in listed]
    labelled = dict(pairs)
    if not pairs or any(labelled[label] != method for label, method in pairs):
        raise InputError("give one or more methods with different labels, as {label: method}")
    return labelled


def _stored(plan: Any, tasks: list[Task]) -> dict[int, Any]:
    """Return the runs that can be taken from the store, by the numbers of their tasks."""
    runs = {}
    for task in tasks:
        document = stores.read_document(task.path) if task.path else None
        if document and (run := plan.restored(task, document)):
            runs[task.number] = run
    return runs


def _make_the_rest(
    plan: Any,
    tasks: list[Task],
    finished: dict[int, Any],
    jobs: int,
    scheduler: str | None,
    progress: bool,
) -> None:
    """Make the runs that are not `finished`. Add each to those, and to the store, as it ends."""
    pending = [task for task in tasks if task.number not in finished]
    if not pending:
        return
    outcomes = perform_all(pending, jobs, scheduler)
    bar = tqdm(
        outcomes, "runs", len(tasks), initial=len(finished), leave=False, disable=not progress
    )
    doubts: Counter[str] = Counter()
    shown: set[str] = set()
    errors: dict[int, Exception] = {}
    for number, answer, doubt, notices in bar:
        for message in sorted(set(notices) - shown):
            notice(message)
        shown.update(notices)
        task = tasks[number]
        run, doubt = plan.received(task, answer, doubt)
        if isinstance(run, Exception):
            errors[number] = run
        else:
            finished[number] = run
            if doubt:
                doubts[doubt] += 1
            elif task.path:
                stores.write_document(task.path, plan.document(task, run))
        # We wait for the runs that began before the failed one.
        if errors and finished.keys() >= set(range(min(errors))):
            break
    for doubt, count in doubts.items():
        notice(f"{count} of {len(tasks)} runs are in doubt, and not stored. For each, {doubt}")
    if errors:
        raise errors[min(errors)]


def _table(plan: Any, tasks: list[Task], finished: dict[int, Any]) -> pd.DataFrame:
    done = [task for task in tasks if task.number in finished]
    return plan.table(done, [finished[task.number] for task in done])


def _salvaged(plan: Any, tasks: list[Task], finished: dict[int, Any]) -> Any:
    """Return the table of the finished runs or, if they cannot be measured, the runs alone."""
    try:
        return _table(plan, tasks, finished)
    except InputError as error:
        return getattr(error, "runs", list(finished.values()))
