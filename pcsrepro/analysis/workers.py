"""One run as a task, and the two places where tasks can go: local cores or a Dask cluster."""

import time
from collections.abc import Iterator
from typing import Any, NamedTuple

from joblib import Parallel, cpu_count, delayed
from joblib.externals.loky import get_reusable_executor

from pcsrepro._errors import InputError, collecting_notices
from pcsrepro._source_hash import edited_since_import, source_hash
from pcsrepro.analysis.store import Document, run_document
from pcsrepro.engine.fingerprint import fingerprint_if_sure
from pcsrepro.model import Instance
from pcsrepro.solver import solve

# A run's number, its document, why it is unfit to be stored (if it is), and its notices.
Outcome = tuple[int, Document, str, list[str]]


class Task(NamedTuple):
    number: int
    label: str
    instance: Instance
    variant: dict[str, Any]  # the method and its settings
    options: dict[str, Any]  # the other keywords of `solve`
    fingerprint: str | None  # of the variant, as the caller sees it
    source_hash: str


def perform(task: Task) -> Outcome:
    if task.source_hash != source_hash():
        remedy = "install the same pcsrepro on every worker, or restart Python after an edit"
        raise InputError(f"a worker runs other code than this process: {remedy}")
    flaw = ""
    if edited_since_import():
        flaw = "pcsrepro has been edited since it was imported; restart Python"
    elif task.fingerprint and task.fingerprint != fingerprint_if_sure(task.variant):
        flaw = "its parts, or the values that they read, changed after the experiment began"

    cpu_time = time.process_time if task.variant["method"] == "exact" else time.thread_time
    wall, cpu = time.perf_counter(), cpu_time()
    with collecting_notices() as notices:
        result = solve(task.instance, **task.variant, **task.options)
    wall, cpu = time.perf_counter() - wall, cpu_time() - cpu
    if result.interrupted:
        raise KeyboardInterrupt  # a shortened run must not pass for a whole one
    if result.settings["seconds"] and cpu < 0.75 * wall - 0.02:
        flaw = "the budget is in seconds, and it had less than three quarters of a core"
    return task.number, run_document(result, task.label, task.number), flaw, notices


def on_local_cores(tasks: list[Task], jobs: int) -> Iterator[Outcome]:
    """Outcomes in the order in which they finish."""
    is_users_code = any(_has_users_part(task.variant) for task in tasks)
    yield from local_pool(jobs, "generator_unordered", is_users_code)(map(delayed(perform), tasks))


def local_pool(jobs: int, return_as: str, is_users_code: bool) -> Parallel:
    if jobs > 1 and is_users_code:
        get_reusable_executor(reuse=True).shutdown()  # idle workers may hold a user's old modules
    # More processes would only fill the memory. Their number changes no run.
    return Parallel(min(jobs, 2 * cpu_count()), return_as=return_as, batch_size=1, max_nbytes=None)


def _has_users_part(variant: dict[str, Any]) -> bool:
    parts = filter(callable, [*variant.values(), *variant.get("moves", ())])
    return any(not str(getattr(part, "__module__", "")).startswith("pcsrepro.") for part in parts)


def on_cluster(tasks: list[Task], address: str) -> Iterator[Outcome]:
    """Tasks carry their instance and outcomes come back whole, so no folder is shared."""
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
            future.release()  # or a lost worker's finished runs would be computed again
