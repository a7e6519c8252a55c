"""`solve`: check the request, run the method, and turn its archive into a Front."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import fields
from typing import Any, NamedTuple

import numpy as np
from tqdm import tqdm

from pcsrepro._errors import InputError, notice, unknown, whole_number
from pcsrepro._files import PathLike
from pcsrepro._instances.instance import Instance
from pcsrepro._instances.load import as_instance
from pcsrepro._instances.tour import Tour, tidy_sum
from pcsrepro._kernels.archive import export
from pcsrepro._kernels.compiler import search_clock
from pcsrepro._kernels.route import CITY, Problem
from pcsrepro._results.front import Front
from pcsrepro._results.result import Result
from pcsrepro._search.exact.method import ExactSettings, Ranges, exact
from pcsrepro._search.islands import on_islands
from pcsrepro._search.pcs import pcs
from pcsrepro._search.plus import PlusSettings, pcs_plus
from pcsrepro._search.problem import RELATIVE_SLACK, sums_are_exact
from pcsrepro._search.psa import psa
from pcsrepro._search.run import Run, checked_budget
from pcsrepro._search.settings import PcsSettings, PsaSettings, Settings
from pcsrepro._search.user_parts import COMPILE_ERRORS, check_signature, compile_fault, part_name


class _Method(NamedTuple):
    search: Callable[[Run, int], Any]
    """Takes the run and the number of jobs."""
    settings: type[Settings]


def _independent_copies(search: Callable[[Run], None]) -> Callable[[Run, int], None]:
    return lambda run, jobs: (
        search(run) if jobs == 1 else on_islands(run, jobs, lambda island, _: search(island))
    )


_METHODS = {
    "psa": _Method(_independent_copies(psa), PsaSettings),
    "pcs": _Method(_independent_copies(pcs), PcsSettings),
    "pcs+": _Method(pcs_plus, PlusSettings),
    "exact": _Method(exact, ExactSettings),
}


def solve(
    instance: Instance | PathLike,
    method: str | Callable[[Run], None] = "pcs+",
    *,
    seconds: float | None = None,
    evaluations: int | None = None,
    seed: int = 0,
    jobs: int = 1,
    trace: bool = False,
    progress: bool = False,
    **settings: Any,
) -> Result:
    """Search for the instance's front of least cost and most prize.

    `method` is "psa" or "pcs" (the paper's), "pcs+" or "exact" (ours), or a function of a `Run`.
    The budget is `seconds` or `evaluations`; with evaluations, the same `seed` and `jobs` give the
    same front. Without one, "exact" runs to the end and the others go by the instance's size.
    `trace` records the run over time, and `progress` shows a bar. Other keywords are the
    method's settings and parts (docs/methods.md).

    Ctrl-C ends the search and returns the front so far, marked as interrupted.
    """
    instance = as_instance(instance)
    search, chosen = resolve_method(method, settings)
    seconds, evaluations = checked_budget(seconds, evaluations)
    seed, jobs = whole_number("the seed", seed, 0), whole_number("jobs", jobs, 1)
    if trace and jobs > 1:
        raise InputError("a trace follows one search: it needs jobs=1")
    if method != "exact" and not (seconds or evaluations):
        seconds = default_seconds(len(instance))

    run = Run(instance, seconds=seconds, evaluations=evaluations, seed=seed, settings=chosen)
    if trace:
        run._start_trace()
    proven: Any = ()
    with _progress_bar(run, part_name(method), progress), _stopping_on_interrupt(run):
        try:
            proven = search(run, jobs)
        except COMPILE_ERRORS as error:
            raise InputError(f"Numba cannot compile a part: {compile_fault(error)}") from None
    run._take_snapshot()

    front = _front_of(run)
    if thinned := bool(run._archive.state["thinned"]):
        notice(
            f"the front outgrew max_points={len(run._archive.points) - 1:,}; "
            "a well-spread subset is kept"
        )
    proven = _snapped(proven, front) if method == "exact" and not thinned else ()
    described = {"seconds": seconds, "evaluations": evaluations, "jobs": jobs} | chosen._described()
    front._about = {
        "instance": instance.name,
        "fingerprint": instance._fingerprint,
        "method": part_name(method),
        "settings": described,
        "seed": seed,
        "status": "exact" if proven == ((front[0].prize, front[-1].prize),) else None,
        "interrupted": run._stop.is_set(),
        "thinned": thinned,
        "proven": proven,
    }
    return Result(
        front=front,
        instance_name=instance.name,
        method=part_name(method),
        settings=described,
        seed=seed,
        seconds=run.seconds,
        evaluations=run.evaluations,
        counters=dict(run._counters),
        trace=run._trace,
        proven=proven,
    )


def default_seconds(city_count: int) -> float:
    """1 s up to 50 cities, 3 s for 100, 21 s for 400, 82 s for 1,000, and at most ten minutes."""
    return float(min(max(1, round((city_count / 50) ** 1.47)), 600))


def resolve_method(
    method: Any, settings: dict[str, Any]
) -> tuple[Callable[[Run, int], Any], Settings]:
    """The search that `method` names, and its checked settings."""
    if not isinstance(method, str):
        check_signature("method", method)
        search, settings_type = _Method(_independent_copies(method), PcsSettings)
    elif method in _METHODS:
        search, settings_type = _METHODS[method]
    else:
        raise unknown("method", method, _METHODS)
    known = [field.name for field in fields(settings_type)]
    for name in (name for name in settings if name not in known):
        owners = [m for m, (_, kind) in _METHODS.items() if name in kind.__dataclass_fields__]
        if owners:
            raise InputError(
                f"{name} is a setting of {' and '.join(owners)}, not of {part_name(method)}"
            )
        raise unknown("setting", name, known)
    return search, settings_type(**settings)


def _front_of(run: Run) -> Front:
    """The archive's tours, priced afresh with the instance's own numbers."""
    instance, archive = run.instance, run._archive
    lengths = archive.points["length"][: archive.state["count"]]
    visits, totals = np.empty(lengths.sum(), CITY), np.empty((len(lengths), 2))
    export(
        archive, Problem(instance.distances, instance.prizes, instance.depot - 1), visits, totals
    )

    # Of two tours whose costs or prizes differ only by rounding, the other objective decides.
    cost_slack = 0 if run._work.problem.distances is instance.distances else RELATIVE_SLACK
    prize_slack = 0 if sums_are_exact(instance.prizes) else RELATIVE_SLACK
    tours: list[Tour] = []
    for (cost, prize), end, length in zip(
        totals.tolist(), lengths.cumsum().tolist(), lengths.tolist(), strict=True
    ):
        if tours and prize <= tours[-1].prize * (1 + prize_slack):
            continue
        while tours and cost <= tours[-1].cost * (1 + cost_slack):
            tours.pop()
        tours.append(
            Tour(
                visits[end - length : end],
                tidy_sum(cost),
                tidy_sum(prize),
                instance.city_names,
                instance,
            )
        )
    return Front(tours)


def _snapped(ranges: Ranges, front: Front) -> Ranges:
    """Ranges of the archive's prizes, which may be rounded, in the front's own."""
    prizes = front.points[:, 1]

    def nearest(prize: float) -> float:
        return front[int(np.abs(prizes - prize).argmin())].prize

    return tuple((nearest(low), nearest(high)) for low, high in ranges)


@contextmanager
def _progress_bar(run: Run, title: str, shown: bool) -> Iterator[None]:
    if not shown:
        yield
        return
    with tqdm(total=1000, desc=title, leave=False, bar_format="{l_bar}{bar}| {elapsed}") as bar:
        run._on_progress = lambda share: bar.update(min(int(1000 * share), 1000) - bar.n)
        yield


@contextmanager
def _stopping_on_interrupt(run: Run) -> Iterator[None]:
    """Let Ctrl-C end the run at its next check, rather than in the middle of a step.

    A second Ctrl-C does not wait, for the sake of a user's part that never checks.
    """

    def stop(*_: object) -> None:
        impatient = run._stop.is_set() or search_clock.compiling
        run._stop.set()
        if impatient:
            raise KeyboardInterrupt

    ours = threading.current_thread() is threading.main_thread() and (
        signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    if ours:
        signal.signal(signal.SIGINT, stop)
    try:
        yield
    except KeyboardInterrupt:
        run._stop.set()
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)
