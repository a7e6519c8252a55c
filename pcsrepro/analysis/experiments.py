"""Run several methods on several instances with several seeds, and collect one table."""

import uuid
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd
from joblib import cpu_count
from tqdm import tqdm

from pcsrepro import indicators
from pcsrepro._display import budget_text
from pcsrepro._errors import InputError, blaming, notice, whole_number
from pcsrepro._source_hash import source_hash
from pcsrepro.analysis import store as stores
from pcsrepro.analysis.conditions import current_documents
from pcsrepro.analysis.workers import Task, checked_jobs, perform_all
from pcsrepro.engine.budget import Budget
from pcsrepro.engine.fingerprint import Unsure, fingerprint
from pcsrepro.engine.user_parts import part_name
from pcsrepro.files.paths import PathLike, writable_folder
from pcsrepro.model import Front, Instance, as_instance, bundled_names, load, reference_front
from pcsrepro.solver import checked_settings, has_form_as_written


def experiment(
    instances: Instance | PathLike | Iterable[Instance | PathLike],
    methods: str | Iterable[str] | Mapping[str, Any],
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
) -> pd.DataFrame:
    """Solve every instance with every method, once for each seed.

    Parameters
    ----------
    instances : Instance, str, path, or a list of these
        Each is an `Instance` or anything that `load` takes. Their names must differ.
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

    Raises
    ------
    InputError
        If an instance, a method, a setting or the budget cannot be used, if two instances or two
        methods have the same name, or if the scheduler cannot be reached.

    See Also
    --------
    Comparison : Test the differences between the methods in such a table.

    Examples
    --------
    >>> table = pcsrepro.experiment("figure3", ["psa", "pcs"], runs=2, evaluations=9999, jobs=1)
    >>> table["share_found"].tolist()
    [1.0, 1.0, 1.0, 1.0]
    """
    loaded = _loaded_instances(instances)
    variants = {
        label: _variant(label, method, as_written)
        for label, method in labelled_methods(methods, part_name).items()
    }
    if as_written and not any(has_form_as_written(each["method"]) for each in variants.values()):
        raise InputError("only psa and pcs can run as written, and neither is among the methods")
    budget = Budget(seconds, evaluations)
    seeds = seed_range(seed, runs)
    jobs = checked_jobs(jobs)
    if jobs > cpu_count() and not (budget.evaluations or scheduler):
        notice(f"a run with a time limit needs a core of its own: making {cpu_count()} at a time")
        jobs = cpu_count()
    folder = None if store is None else writable_folder(store)

    shared = {"seconds": budget.seconds, "evaluations": budget.evaluations, "trace": bool(trace)}
    fingerprints = {label: _fingerprint(label, variants[label], folder) for label in variants}
    keys = {label: fingerprints[label] or uuid.uuid4().hex for label in variants}
    code = source_hash()
    tasks = []
    # The methods take turns, so that a slow spell of the machine affects all alike.
    for number, (instance, run_seed, label) in enumerate(product(loaded, seeds, variants)):
        options = shared | {"seed": run_seed}
        identity = fingerprints[label], code, keys[label]
        tasks.append(Task(number, label, instance, variants[label], options, *identity))
    paths = _paths(folder, loaded, tasks) if folder else {}
    documents = _documents(tasks, paths, jobs, scheduler, progress)
    return _table([(task.label, task.instance, documents[task.number]) for task in tasks])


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
    runs = [(run["run"]["label"], bundled.get(run["fingerprint"]), run) for run in documents]
    with blaming(store):
        return _table(runs)


def seed_range(seed: int, runs: int) -> range:
    """Check the first seed and the number of runs, and return the seeds of the runs."""
    first = whole_number("the seed", seed, 0)
    return range(first, first + whole_number("runs", runs, 1))


def labelled_methods(methods: Any, name_of: Callable[[Any], str]) -> dict[str, Any]:
    """Return the methods by label. Unless they come as a mapping, `name_of` gives the labels."""
    if isinstance(methods, Mapping):
        pairs = [(str(label), method) for label, method in methods.items()]
    elif isinstance(methods, str) or callable(methods):
        pairs = [(name_of(methods), methods)]
    else:
        pairs = [(name_of(method), method) for method in methods]
    labelled = dict(pairs)
    if not pairs or any(labelled[label] != method for label, method in pairs):
        raise InputError("give one or more methods with different labels, as {label: method}")
    return labelled


def _loaded_instances(instances: Any) -> list[Instance]:
    if isinstance(instances, str | pd.DataFrame) or not isinstance(instances, Iterable):
        instances = [instances]
    loaded = [as_instance(source) for source in instances]
    names = [instance.name for instance in loaded]
    if not loaded:
        raise InputError("an experiment needs at least one instance")
    if len(set(names)) < len(names):
        raise InputError(f"instances need distinct names, not {names}")
    return loaded


def _variant(label: str, given: Any, as_written: bool) -> dict[str, Any]:
    """Check a method and its settings, and return them as keywords of `solve`."""
    settings = dict(given) if isinstance(given, Mapping) else {"method": given}
    method = settings.pop("method", "pcs")
    as_written = settings.pop("as_written", has_form_as_written(method) and as_written)
    with blaming(label):
        chosen, own = checked_settings(method, settings, as_written)
    # Defaults are spelt out, so that a run is reused whether or not they were given by hand.
    return {"method": method, "as_written": bool(as_written)} | vars(chosen) | own


def _fingerprint(label: str, variant: dict[str, Any], folder: Path | None) -> str | None:
    """Return the variant's fingerprint, or None if a change to the variant could go unseen."""
    try:
        return fingerprint(variant)
    except Unsure as reason:
        if folder:
            notice(f"{label}: no stored run is reused, because {reason}")
        return None


def _paths(folder: Path, instances: list[Instance], tasks: list[Task]) -> dict[int, Path]:
    """Return the file of each task, whose name ends in a hash of all that the run depends on."""
    instance_keys = {instance.name: fingerprint(instance) for instance in instances}
    paths = {}
    for task in tasks:
        name = task.instance.name
        key = fingerprint([instance_keys[name], task.variant_key, task.options, task.source_hash])
        words = [name, task.label, str(task.options["seed"]), key]
        paths[task.number] = folder / ("_".join(map(stores.file_stem, words)) + stores.SUFFIX)
    return paths


def _documents(
    tasks: list[Task], paths: dict[int, Path], jobs: int, scheduler: str | None, progress: bool
) -> dict[int, Any]:
    """Read the runs that are stored, and make and store the others. Return them by number."""
    documents = {number: stores.read_document(path) for number, path in paths.items()}
    pending = [task for task in tasks if not documents.get(task.number)]
    if not pending:
        return documents
    outcomes = perform_all(pending, jobs, scheduler)
    reused = len(tasks) - len(pending)
    bar = tqdm(outcomes, "runs", len(tasks), initial=reused, leave=False, disable=not progress)
    doubts: Counter[str] = Counter()
    shown: set[str] = set()
    for number, document, doubt, notices in bar:
        for message in sorted(set(notices) - shown):
            notice(message)
        shown.update(notices)
        documents[number] = document
        if doubt:
            doubts[doubt] += 1
        elif paths:
            stores.write_document(paths[number], document)
    for doubt, count in doubts.items():
        notice(f"{count} of {len(tasks)} runs are in doubt, and not stored. For each, {doubt}")
    return documents


def _table(runs: list[tuple[str, Instance | None, stores.Document]]) -> pd.DataFrame:
    """Measure the runs. Each comes as its label, its instance if that is known, and its record."""
    by_instance = defaultdict(list)
    for label, instance, document in runs:
        result = stores.result_from_document(document, instance)
        key = document["instance"], document["fingerprint"]
        by_instance[key].append((label, instance, result, stores.made_by(document)))

    rows = []
    names = Counter(name for name, _ in by_instance)
    for (name, data), group in by_instance.items():
        if names[name] > 1:  # These instances share a name, but not their data.
            name = f"{name} (data {data[:8]})"
        _, instances, results, _ = zip(*group, strict=True)
        reference = reference_front(instances[0]) if instances[0] else None
        if not reference:
            found = (tour for result in results for tour in result.front)
            reference = Front(found, origin={"status": "best-found"})
        reference_points = reference.points
        for label, _, result, made_by in group:
            points = result.front.points
            row = {
                "instance": name,
                "method": label,
                "seed": result.seed,
                "budget": budget_text(result.settings["seconds"], result.settings["evaluations"]),
                "seconds": result.seconds,
                "evaluations": result.evaluations,
                "points": len(points),
                "gap": indicators.hypervolume_gap(points, reference_points),
                "igd_plus": indicators.igd_plus(points, reference_points),
                "share_found": indicators.share_found(points, reference_points),
                **result.counters,
            }
            rows.append(row | {"result": result, "reference": reference, "made_by": made_by})
    return pd.DataFrame(rows)
