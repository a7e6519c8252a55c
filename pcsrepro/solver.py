"""`solve`: check the request, run the method, and turn its archive into a Front."""

from collections.abc import Callable
from dataclasses import fields
from functools import partial
from typing import Any

import numpy as np
from tqdm import tqdm

from pcsrepro._errors import MOST_JOBS, InputError, notice, unknown, whole_number
from pcsrepro.beyond.exact.method import ExactSettings, exact
from pcsrepro.beyond.exact.proof import Proven
from pcsrepro.beyond.plus.method import PlusSettings, pcs_plus
from pcsrepro.engine.islands import on_islands
from pcsrepro.engine.result import Result
from pcsrepro.engine.units import doubt_raw_units
from pcsrepro.engine.user_parts import COMPILE_ERRORS, compile_fault, own_settings, part_name
from pcsrepro.files.parsed import check_city_count, city_limit
from pcsrepro.files.paths import PathLike
from pcsrepro.model import Front, Instance, Tour, as_instance
from pcsrepro.paper.pcs import PcsSettings, pcs
from pcsrepro.paper.psa import PsaSettings, psa
from pcsrepro.parts import Run

_SETTINGS = {"psa": PsaSettings, "pcs": PcsSettings, "pcs+": PlusSettings, "exact": ExactSettings}
_BAR = "{l_bar}{bar}| {elapsed}"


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
    """Search for the front of least cost and most prize.

    Ctrl-C ends the search and returns the front so far, marked as interrupted. Only if the search
    had hardly begun does it raise KeyboardInterrupt.

    :param instance: an `Instance`, or anything that `load` takes.
    :param method: "psa" or "pcs" (the paper's), "pcs+" or "exact" (ours), or a function of a `Run`.
    :param seconds: the budget. By default "exact" runs to the end, and the others go by size.
    :param evaluations: a budget under which the same `seed` and `jobs` give the same front.
    :param jobs: the cores to use.
    :param trace: record the run over time. `progress` shows a bar.
    :param settings: the method's settings and parts (docs/methods.md). A function of your own
        gets those that it names as parameters.
    :returns: the front, with the story of the run.

    >>> pcsrepro.solve("figure3", "pcs", evaluations=100_000).front
    <front of 11 tours: (cost, prize) (0, 0) to (1533, 757)>
    """
    chosen, own = checked_settings(method, settings)
    with city_limit(chosen.most_for_proof()):
        instance = as_instance(instance)
        check_city_count(len(instance))
    seed, jobs = whole_number("the seed", seed, 0), whole_number("jobs", jobs, 1, MOST_JOBS)
    if trace and jobs > 1:
        raise InputError("a trace follows one search: it needs jobs=1")
    if method != "exact" and seconds is None and evaluations is None:
        seconds = _default_seconds(len(instance))
    run = Run(instance, seconds=seconds, evaluations=evaluations, seed=seed, settings=chosen)
    # Made now, within the budget, since the fingerprint of a large instance takes a while.
    origin: dict[str, Any] = {"instance": instance.name, "fingerprint": instance.fingerprint}
    if method in ("psa", "pcs") and chosen.units == "raw":
        doubt_raw_units(run.formulation)
    if trace:
        run.recorder.start_trace()

    proven: Proven | None = None
    bar = tqdm(None, part_name(method), 100, leave=False, disable=not progress, bar_format=_BAR)
    with bar, run.budget.stopping_on_interrupt():
        if progress:
            run.budget.show_progress = lambda share: bar.update(min(int(100 * share), 100) - bar.n)
        try:
            proven = _search(run, partial(method, **own) if callable(method) else method, jobs)
        except COMPILE_ERRORS as error:
            raise InputError(f"Numba cannot compile a part: {compile_fault(error)}") from None
    if run.budget.stopped and run.gains == 1:  # it knows no tour but the one that it began with
        raise KeyboardInterrupt
    run.snapshot(1)
    origin |= {"method": part_name(method), "settings": _settings(run, jobs, own), "seed": seed}
    result = _result(run, origin, proven or Proven())
    if seconds and result.seconds > 1 + 1.25 * seconds:
        notice(
            f"this took {result.seconds:.1f} s, not {seconds:g}: preparing the costs of "
            f"{len(instance):,} cities and evaluating the front's tours cannot be cut short"
        )
    return result


def checked_settings(method: Any, settings: dict[str, Any]) -> tuple[Any, dict[str, Any]]:
    """A method's settings, and its own keywords. A user's method has the settings of PCS."""
    if isinstance(method, str) and method not in _SETTINGS:
        raise unknown("method", method, _SETTINGS)
    kind = _SETTINGS[method if isinstance(method, str) else "pcs"]
    known = [field.name for field in fields(kind)]
    own = [] if isinstance(method, str) else own_settings(method, settings, known)
    for name in sorted(set(settings) - {*known, *own}):
        if owners := " and ".join(m for m, other in _SETTINGS.items() if hasattr(other, name)):
            raise InputError(f"{name} is a setting of {owners}, not of {part_name(method)}")
        raise unknown("setting", name, known + own)
    chosen = kind(**{name: value for name, value in settings.items() if name in known})
    return chosen, {name: value for name, value in settings.items() if name in own}


def _default_seconds(city_count: int) -> float:
    """1 s up to 50 cities, 3 s for 100, 21 s for 400, 82 s for 1,000, and at most ten minutes."""
    return float(min(max(1, round((city_count / 50) ** 1.47)), 600))


def _search(run: Run, method: Any, jobs: int) -> Any:
    """Run the method. Only "exact" returns anything: what it has proven."""
    if method == "exact":
        return exact(run, jobs)
    if method == "pcs+":
        return None if pcs_plus(run, jobs) else _tell_of_short_budget(run)
    if run.progress >= 1:
        _tell_of_short_budget(run)
    search = {"psa": psa, "pcs": pcs}[method] if isinstance(method, str) else method
    if jobs > 1:
        return on_islands(run, jobs, lambda island, _: search(island))
    search(run)


def _tell_of_short_budget(run: Run) -> None:
    if run.budget.seconds and not run.budget.stopped:
        notice(
            f"{run.budget.seconds:g} s is too short to set up a search of {len(run.instance):,} "
            "cities, so this front is far from the best"
        )


def _settings(run: Run, jobs: int, own: dict[str, Any]) -> dict[str, Any]:
    budget = {"seconds": run.budget.seconds, "evaluations": run.budget.evaluations, "jobs": jobs}
    return budget | {name: _plain(value) for name, value in (vars(run.settings) | own).items()}


def _result(run: Run, origin: dict[str, Any], proof: Proven) -> Result:
    proven = proof.ranges
    if not (tours := run.formulation.tours(run.archive)):
        raise _no_route(run, bool(proven) and proven[0][0] == run.archive.front()["prize"][0])
    tolerance, is_fine_enough = run.formulation.check_front(tours, proof.tolerance)
    if not is_fine_enough:
        proven = ()
    if thinned := bool(run.archive.state["thinned"]):
        limit = len(run.archive.points) - 1
        notice(f"the front outgrew max_points={limit:,}; a well-spread subset is kept")
        proven = ()
    proven = _in_true_prizes(run, tours, proven)
    origin |= {
        "status": "exact" if proven == ((tours[0].prize, tours[-1].prize),) else None,
        "interrupted": run.budget.stopped,
        "thinned": thinned,
        "proven": proven,
    }
    if proof.ranges and tolerance:
        rounded_up = float(f"{1.06 * tolerance:.1e}")
        origin["proof_tolerance"] = min(rounded_up, 1.0)
    counters = dict(run.recorder.counters)
    spent = {"seconds": run.seconds, "evaluations": run.evaluations, "counters": counters}
    return Result.of(Front(tours, origin=origin), origin, spent, run.recorder.trace)


def _no_route(run: Run, is_proven: bool) -> BaseException:
    if run.budget.stopped and not is_proven:
        return KeyboardInterrupt()
    wanted = "visits the required cities" if run.instance.required else "reaches the end"
    wanted += " without a missing leg, and passes no city twice"
    if is_proven:
        return InputError(f"there is no route that {wanted}")
    return InputError(f"found no route that {wanted}; pcs+ finds one best, and exact is sure")


def _in_true_prizes(run: Run, tours: list[Tour], proven: Any) -> Any:
    """The archive counts prizes in its own way, and also holds tours that are no true routes."""
    counted = np.array([run.formulation.search_prize(tour) for tour in tours if proven])
    return tuple(
        tuple(tours[abs(counted - prize).argmin()].prize for prize in (low, high))
        for low, high in proven
        if low <= counted[-1]
    )


def _plain(setting: Any) -> Any:
    """What JSON can hold, since a saved front names its settings."""
    if isinstance(setting, np.ndarray | np.generic):
        setting = setting.tolist()
    if isinstance(setting, tuple | list):
        return [_plain(item) for item in setting]
    if callable(setting):
        return part_name(setting)
    return setting if isinstance(setting, str | int | float | None) else str(setting)
