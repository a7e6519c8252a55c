"""Make the runs of an experiment, on local cores or on a Dask cluster."""

import time
from collections.abc import Iterator
from typing import Any, NamedTuple

from joblib import Parallel, cpu_count, delayed
from joblib.externals.loky import get_reusable_executor

from pcsrepro._errors import InputError, collecting_notices, whole_number
from pcsrepro._source_hash import edited_since_import, source_hash
from pcsrepro.analysis.store import Document, run_document
from pcsrepro.engine.fingerprint import fingerprint_if_sure
from pcsrepro.model import Instance
from pcsrepro.solver import solve

# A run's number, its document, the reason not to trust it (or ""), and its notices.
Outcome = tuple[int, Document, str, list[str]]

_LEAST_SHARE_OF_A_CORE = 0.75  # for a run with a time limit
_CLOCK_ERROR = 0.02  # Some systems count processor time in steps of up to this many seconds.


class Task(NamedTuple):
    """One run to make."""

    number: int
    label: str
    instance: Instance
    variant: dict[str, Any]  # the method and its settings
    options: dict[str, Any]  # the other keywords of `solve`
    fingerprint: str | None  # of the variant, as the calling process sees it
    source_hash: str  # of the calling process
    variant_key: str = ""  # for a store: the fingerprint, or else a name that is never used again


def checked_jobs(jobs: int | None) -> int:
    """Return the number of processes that was asked for. None asks for one on each core."""
    return cpu_count() if jobs is None else whole_number("jobs", jobs, 1)


def perform_all(tasks: list[Task], jobs: int, scheduler: str | None) -> Iterator[Outcome]:
    """Yield the outcomes as the runs finish: on the Dask scheduler, or in `jobs` processes."""
    if scheduler:
        yield from _on_cluster(tasks, scheduler)
    else:
        is_users_code = any(_has_users_part(task.variant) for task in tasks)
        pool = local_pool(jobs, "generator_unordered", is_users_code)
        yield from pool(delayed(perform)(task) for task in tasks)


def perform(task: Task) -> Outcome:
    """Make one run. This is what a worker executes."""
    if task.source_hash != source_hash():
        remedy = "install the same pcsrepro on every worker, or restart Python after an edit"
        raise InputError(f"a worker runs other code than this process: {remedy}")
    doubt = ""
    if edited_since_import():
        doubt = "pcsrepro has been edited since it was imported; restart Python"
    elif task.fingerprint and task.fingerprint != fingerprint_if_sure(task.variant):
        doubt = "its parts, or the values that they read, changed after the experiment began"

    # The exact method works in other threads, whose time only the process's clock counts.
    cpu_clock = time.process_time if task.variant["method"] == "exact" else time.thread_time
    wall_start, cpu_start = time.perf_counter(), cpu_clock()
    with collecting_notices() as notices:
        result = solve(task.instance, **task.variant, **task.options)
    wall_time, cpu_time = time.perf_counter() - wall_start, cpu_clock() - cpu_start
    if result.settings["seconds"] and cpu_time < _LEAST_SHARE_OF_A_CORE * wall_time - _CLOCK_ERROR:
        doubt = "the budget is in seconds, and it had less than three quarters of a core"
    document = run_document(result, task.label, task.number)
    document["run"]["variant"] = task.variant_key
    return task.number, document, doubt, notices


def local_pool(jobs: int, return_as: str, is_users_code: bool) -> Parallel:
    """Return a pool of `jobs` processes, or of two for each core if that is fewer."""
    if jobs > 1 and is_users_code:
        # Idle workers may hold old versions of the user's modules.
        get_reusable_executor(reuse=True).shutdown()
    # More processes would only fill the memory, and their number changes no result.
    return Parallel(min(jobs, 2 * cpu_count()), return_as=return_as, batch_size=1, max_nbytes=None)


def _has_users_part(variant: dict[str, Any]) -> bool:
    parts = filter(callable, [*variant.values(), *variant.get("moves", ())])
    return any(not str(getattr(part, "__module__", "")).startswith("pcsrepro.") for part in parts)


def _on_cluster(tasks: list[Task], address: str) -> Iterator[Outcome]:
    """Send each task with its instance, so that the workers need no shared folder."""
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise InputError('a scheduler needs the dask extra: pip install ".[dask]"') from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the scheduler {address}: {error}") from None
    with client:
        # A closure keeps Dask from taking the task apart in search of other tasks.
        futures = [client.submit(lambda task=task: perform(task), pure=False) for task in tasks]
        for future in as_completed(futures, loop=client.loop):
            yield future.result()
            future.release()  # Otherwise Dask would redo the finished runs of a lost worker.
