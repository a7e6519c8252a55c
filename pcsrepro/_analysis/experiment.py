"""Instances × methods × seeds, as one tidy table."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import fields
from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd
from joblib import cpu_count
from tqdm import tqdm

from pcsrepro import indicators
from pcsrepro._analysis import store as stores
from pcsrepro._analysis.workers import Task, on_cluster, on_local_cores
from pcsrepro._errors import InputError, notice, whole_number
from pcsrepro._files import PathLike, writable_folder
from pcsrepro._instances.instance import Instance
from pcsrepro._instances.load import as_instance, bundled_names, load
from pcsrepro._instances.text import blaming
from pcsrepro._results.front import Front
from pcsrepro._results.result import Result
from pcsrepro._results.solve import resolve_method
from pcsrepro._results.storage import reference_front
from pcsrepro._search.fingerprint import fingerprint
from pcsrepro._search.run import checked_budget
from pcsrepro._search.user_parts import part_name

Instances = Instance | PathLike | Iterable[Instance | PathLike]
Methods = str | Iterable[str] | Mapping[str, Any]


def experiment(
    instances: Instances,
    methods: Methods,
    *,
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
    """Solve every instance with every method under seeds `seed`, `seed` + 1, ...: a row a run.

    `methods` lists names, or maps labels to names or to keywords of `solve`, as in
    `{"Hamming": {"method": "pcs", "distance": "hamming"}}`; the method is "pcs" unless given.
    Runs go to `jobs` local processes (by default one a core) or to a Dask `scheduler`.
    With a `store` folder, each run is kept as it ends, and reused for as long as its instance,
    settings, parts and search code stay the same. `trace` keeps each run's fronts over time.

    `gap`, `igd_plus` and `share_found` are measured against the column `reference`: the bundled
    front if the instance has one, else the best of all these runs. `result` holds the Result.
    """
    single = isinstance(instances, Instance | str | os.PathLike | pd.DataFrame)
    loaded = [as_instance(source) for source in ([instances] if single else instances)]  # type: ignore[union-attr]
    variants = _variants(methods)
    names = [instance.name for instance in loaded]
    if not loaded or not variants:
        raise InputError("an experiment needs at least one instance and one method")
    if len(set(names)) < len(names):
        raise InputError(f"instances need distinct names, not {names}")
    seconds, evaluations = checked_budget(seconds, evaluations)
    first = whole_number("the seed", seed, 0)
    seeds = range(first, first + whole_number("runs", runs, 1))
    jobs = cpu_count() if jobs is None else whole_number("jobs", jobs, 1)
    folder = None if store is None else writable_folder(store)

    shared = {"seconds": seconds, "evaluations": evaluations, "trace": bool(trace)}
    tasks = [
        Task(
            number,
            label,
            instance,
            shared | variants[label] | {"seed": run_seed},
            stores.search_code(variants[label]["method"]),
        )
        # Methods alternate, so that a slow spell of the machine falls on all alike.
        for number, (instance, run_seed, label) in enumerate(product(loaded, seeds, variants))
    ]
    paths = [folder and _path(folder, task) for task in tasks]
    documents = [path and stores.read_document(path) for path in paths]
    pending = [task for task in tasks if not documents[task.number]]
    if pending:
        outcomes = on_cluster(pending, scheduler) if scheduler else on_local_cores(pending, jobs)
        done = len(tasks) - len(pending)
        for number, document in tqdm(
            outcomes, "runs", len(tasks), initial=done, leave=False, disable=not progress
        ):
            documents[number] = document
            if path := paths[number]:
                stores.write_document(path, document)
    return _table(
        [(task.label, task.instance, documents[task.number]) for task in tasks]  # type: ignore[misc]
    )


def stored_runs(
    store: PathLike, *, seconds: float | None = None, evaluations: int | None = None
) -> pd.DataFrame:
    """The table of `experiment` for the runs in a folder, whichever code made them. Nothing is
    solved. A budget selects among them; of runs that differ only in settings or code, the latest
    counts."""
    wanted = checked_budget(seconds, evaluations)
    latest: dict[tuple[Any, ...], stores.Document] = {}
    for path in sorted(Path(store).expanduser().glob(f"*{stores.SUFFIX}")):
        if not (document := stores.read_document(path)):
            notice(f"{path} is not a whole run, and is left out")
            continue
        run, settings = document["run"], document["settings"]
        budget = settings["seconds"], settings["evaluations"]
        key = document["instance"], document["fingerprint"], run["label"], document["seed"], budget
        newer = key not in latest or run["finished"] > latest[key]["run"]["finished"]
        if newer and wanted in (budget, (None, None)):
            latest[key] = document
    if not latest:
        raise InputError(f"{store}: there are no stored runs" + " with this budget" * any(wanted))
    bundled = {instance._fingerprint: instance for instance in map(load, bundled_names())}
    documents = sorted(latest.values(), key=lambda document: document["run"]["position"])
    with blaming(store):
        return _table([(d["run"]["label"], bundled.get(d["fingerprint"]), d) for d in documents])


def _variants(methods: Methods) -> dict[str, dict[str, Any]]:
    """Each label's keywords for `solve`, checked before any run starts."""
    if not isinstance(methods, Mapping):
        listed = [methods] if isinstance(methods, str) or callable(methods) else methods
        methods = {part_name(method): method for method in listed}
    variants = {}
    for label, given in methods.items():
        arguments = {"method": "pcs"} | (
            dict(given) if isinstance(given, Mapping) else {"method": given}
        )
        with blaming(label):
            _, settings = resolve_method(
                arguments["method"], {k: v for k, v in arguments.items() if k != "method"}
            )
        # Spelt out, so that a default and the same value given by hand are one run.
        spelt = {field.name: getattr(settings, field.name) for field in fields(settings)}
        variants[str(label)] = {"method": arguments["method"]} | spelt
    return variants


def _path(folder: Path, task: Task) -> Path:
    key = fingerprint([task.instance._fingerprint, task.arguments, task.search_code])
    words = (task.instance.name, task.label, str(task.arguments["seed"]), key)
    return folder / ("_".join(map(stores.file_stem, words)) + stores.SUFFIX)


def _table(runs: list[tuple[str, Instance | None, stores.Document]]) -> pd.DataFrame:
    by_instance: dict[tuple[str, str], list[tuple[str, Result]]] = {}
    instances = {}
    for label, instance, document in runs:
        key = document["instance"], document["fingerprint"]
        instances[key] = instance
        by_instance.setdefault(key, []).append(
            (label, stores.result_from_document(document, instance))
        )

    rows = []
    for key, results in by_instance.items():
        instance = instances[key]
        reference = instance and reference_front(instance)
        if not reference:
            reference = Front(tour for _, result in results for tour in result.front)
            reference._about["status"] = "best-found"
        wanted = reference.points
        for label, result in results:
            points = result.front.points
            rows.append(
                {
                    "instance": key[0],
                    "method": label,
                    "seed": result.seed,
                    "seconds": result.seconds,
                    "evaluations": result.evaluations,
                    "points": len(points),
                    "gap": indicators.hypervolume_gap(points, wanted),
                    "igd_plus": indicators.igd_plus(points, wanted),
                    "share_found": indicators.share_found(points, wanted),
                    **result.counters,
                    "result": result,
                    "reference": reference,
                }
            )
    return pd.DataFrame(rows)
