"""One run as a task, and the two places where tasks can go: local cores or a Dask cluster."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from joblib import Parallel, delayed

from pcsrepro._analysis.store import Document, run_document, search_code
from pcsrepro._errors import InputError
from pcsrepro._instances.instance import Instance
from pcsrepro._results.solve import solve


class Task(NamedTuple):
    number: int
    label: str
    instance: Instance
    arguments: dict[str, Any]
    """The keywords of `solve`."""
    search_code: str


def perform(task: Task) -> tuple[int, Document]:
    if task.search_code != search_code(task.arguments["method"]):
        raise InputError(
            "a worker has other search code than this process: install the same pcsrepro on "
            "every worker, or restart Python if you have edited it"
        )
    result = solve(task.instance, **task.arguments)
    if result.interrupted:
        raise KeyboardInterrupt  # a shortened run must not pass for a whole one
    return task.number, run_document(result, task.label, task.number)


def on_local_cores(tasks: list[Task], jobs: int) -> Iterator[tuple[int, Document]]:
    """Outcomes in the order in which they finish."""
    parallel = Parallel(jobs, return_as="generator_unordered", batch_size=1, max_nbytes=None)
    yield from parallel(delayed(perform)(task) for task in tasks)


def on_cluster(tasks: list[Task], address: str) -> Iterator[tuple[int, Document]]:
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
