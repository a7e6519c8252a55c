"""`solve`, which checks a request, runs the method, and turns its archive into a `Result`."""

from collections.abc import Callable
from dataclasses import fields
from functools import partial
from typing import Any

import numpy as np
from tqdm import tqdm

from pcsrepro._errors import MOST_JOBS, InputError, attach, notice, unknown, whole_number
from pcsrepro.beyond.exact.method import ExactSettings, exact
from pcsrepro.beyond.exact.proof import Proven, Ranges
from pcsrepro.beyond.plus.method import PlusSettings, pcs_plus
from pcsrepro.engine.budget import Budget
from pcsrepro.engine.context import Context, new_context
from pcsrepro.engine.formulation import Formulation
from pcsrepro.engine.islands import on_islands
from pcsrepro.engine.result import Result
from pcsrepro.engine.units import warn_of_raw_units
from pcsrepro.engine.user_parts import COMPILE_ERRORS, compile_fault, own_settings, part_name
from pcsrepro.files.parsed import check_city_count, city_limit
from pcsrepro.files.paths import PathLike
from pcsrepro.model import Front, Instance, Tour, as_instance
from pcsrepro.paper.pcs import PcsSettings, pcs
from pcsrepro.paper.psa import PsaSettings, psa
from pcsrepro.parts import Run

_SETTINGS: dict[str, Any] = {
    "psa": PsaSettings,
    "pcs": PcsSettings,
    "pcs+": PlusSettings,
    "exact": ExactSettings,
}
# These methods need only a run. With several jobs, each island runs its own copy.
_FUNCTIONS_OF_A_RUN = {"psa": psa, "pcs": pcs}
_BAR = "{l_bar}{bar}| {elapsed}"


def solve(
    instance: Instance | PathLike,
    method: str | Callable[[Run], None] = "pcs+",
    *,
    as_written: bool = False,
    seconds: float | None = None,
    evaluations: int | None = None,
    seed: int = 0,
    jobs: int = 1,
    trace: bool = False,
    progress: bool = False,
    **settings: Any,
) -> Result:
    """Search for the Pareto front of least travel cost and most prize.

    docs/methods.md explains how each method works.

    Parameters
    ----------
    instance : Instance or path
        An instance, or anything that `load` takes.
    method : {"psa", "pcs", "pcs+", "exact"} or callable, default "pcs+"
        The first two are the paper's, and the other two are ours. A method of your own is a
        function of a `~pcsrepro.parts.Run`: see docs/variants.md.
    as_written : bool, default False
        Run ``"psa"``, ``"pcs"`` or a method of your own with no departure from the paper. By
        default they run in our tuned form, whose three departures are in docs/readings.md.
    seconds : float, optional
        The budget in seconds, without the time spent on compiling. With neither budget, ``"exact"``
        runs to its end. The others then take 1 s up to about 50 cities, 3 s for 100, 21 s for 400,
        82 s for 1,000, and at most 600 s.
    evaluations : int, optional
        The budget in evaluations of candidate tours. With it, the same `seed` and `jobs` give the
        same front, bit for bit. ``"exact"`` does not take it.
    seed : int, default 0
        The seed of the random numbers.
    jobs : int, default 1
        The number of threads, at most 256. They divide the evaluations, or all use the seconds.
    trace : bool, default False
        Record the run over time, in the ``trace`` of the result. It needs ``jobs=1``.
    progress : bool, default False
        Show a progress bar.
    **settings
        The settings of the method. Those of ``"psa"`` are the parameters of
        `~pcsrepro.parts.PsaSettings`, and ``"pcs"`` adds those of `~pcsrepro.parts.PcsSettings`.
        The Notes list the others. Every method takes ``max_points``. A method of your own has the
        settings of PCS, and is also given the keywords that it names.

    Returns
    -------
    Result
        The front, with the facts about the run.

    Raises
    ------
    InputError
        If an argument cannot be used, a part of yours fails, or no feasible route is found.
    KeyboardInterrupt
        On Ctrl-C, or Jupyter's stop button. Its attribute ``result`` holds the `Result` so far,
        marked as interrupted. It has no such attribute if there is no front yet, as during
        compilation.

    Notes
    -----
    The settings of ``"pcs+"`` exist to show what each of its parts contributes. The defaults are
    meant for every instance.

    ``deep_share=0.7``
        The most of the budget that goes to the first phase, iterated local search with restarts.
    ``crossover_share=0.15``
        The share of the perturbations that are edge assembly crossovers.
    ``chain_share=0.7``
        The share of the other perturbations that are ejection chains. It falls above 100 cities.
    ``margin=1.0``
        A local optimum is explored if it is within this many mean edges of the front.
    ``kicks=True``
        Whether to perturb at all.
    ``filling=True``
        Whether to run Pareto local search.

    ``"exact"`` has two settings.

    ``solver="auto"``
        It is ``"subsets"`` for dynamic programming, up to 22 cities, or ``"highs"`` for
        branch-and-cut, up to 500. ``"auto"`` prefers the first.
    ``checkpoint=None``
        A file in which branch-and-cut keeps its proof as it grows, and from which it resumes.

    Examples
    --------
    >>> pcsrepro.solve("figure3", "pcs", evaluations=100_000).front
    <front of 11 tours: (cost, prize) (0, 0) to (1533, 757)>
    """
    chosen, own_keywords = checked_settings(method, settings, as_written)
    with city_limit(chosen.most_cities_for_proof()):
        instance = as_instance(instance)
        check_city_count(len(instance))
    seed = whole_number("the seed", seed, 0)
    jobs = whole_number("jobs", jobs, 1, MOST_JOBS)
    if trace and jobs > 1:
        raise InputError("a trace follows one search: it needs jobs=1")
    if method != "exact" and seconds is None and evaluations is None:
        seconds = _default_seconds(len(instance))

    budget = Budget(seconds, evaluations)
    context = new_context(instance, budget, chosen)
    run = Run.in_context(context, seed)
    every_setting = {"seconds": budget.seconds, "evaluations": budget.evaluations, "jobs": jobs}
    every_setting |= vars(chosen) | own_keywords
    if as_written:
        every_setting["as_written"] = True
    origin = {
        "instance": instance.name,
        "fingerprint": instance.fingerprint,  # It can be slow, so it is made within the budget.
        "method": part_name(method),
        "settings": {name: _plain(value) for name, value in every_setting.items()},
        "seed": seed,
    }
    if method in ("psa", "pcs") and chosen.units == "raw":
        warn_of_raw_units(context.formulation)
    if trace:
        context.recorder.start_trace()

    proven = Proven()
    bar = tqdm(None, part_name(method), 100, leave=False, disable=not progress, bar_format=_BAR)
    with bar, budget.stopping_on_interrupt():
        if progress:
            budget.show_progress_with(lambda share: bar.update(min(int(100 * share), 100) - bar.n))
        try:
            search = partial(method, **own_keywords) if callable(method) else method
            proven = _search(run, context, search, jobs)
        except COMPILE_ERRORS as error:
            raise InputError(f"Numba cannot compile a part: {compile_fault(error)}") from None
    if budget.stopped and run.gains == 1:  # It knows no tour but the one that it began with.
        raise KeyboardInterrupt
    context.workspace.check_archive()
    run.snapshot(1)
    result = _result(run, context, origin, proven)
    if result.interrupted:
        interrupt = KeyboardInterrupt()
        attach(interrupt, "result", result, f"the front so far, of {len(result.front):,} tours")
        raise interrupt
    if seconds and result.seconds > 1 + 1.25 * seconds:
        notice(
            f"this took {result.seconds:.1f} s, not {seconds:g}: preparing the costs of "
            f"{len(instance):,} cities and evaluating the front's tours cannot be cut short"
        )
    return result


def checked_settings(
    method: Any, settings: dict[str, Any], as_written: bool = False
) -> tuple[Any, dict[str, Any]]:
    """Check the keywords of `solve`, and return the method's settings and its own keywords.

    Only a user's method has keywords of its own. Its settings are those of PCS.
    """
    if isinstance(method, str) and method not in _SETTINGS:
        raise unknown("method", method, _SETTINGS)
    settings_class = _SETTINGS[method if isinstance(method, str) else "pcs"]
    known = [field.name for field in fields(settings_class)]
    own = [] if isinstance(method, str) else own_settings(method, settings, known)
    for name in sorted(set(settings) - {*known, *own}):
        owners = " and ".join(other for other in _SETTINGS if hasattr(_SETTINGS[other], name))
        if owners:
            raise InputError(f"{name} is a setting of {owners}, not of {part_name(method)}")
        raise unknown("setting", name, known + own)
    if not isinstance(as_written, bool | np.bool_):
        raise InputError(f"as_written must be True or False, not {as_written!r}")
    if as_written and not has_form_as_written(method):
        raise InputError(f"only psa and pcs can run as written, since {method} is not in the paper")
    make_settings = settings_class.as_written if as_written else settings_class
    chosen = make_settings(**{name: value for name, value in settings.items() if name in known})
    return chosen, {name: value for name, value in settings.items() if name in own}


def has_form_as_written(method: Any) -> bool:
    """Return whether a method takes ``as_written``. A user's does, as it has PCS's settings."""
    return method not in ("pcs+", "exact")


def _default_seconds(city_count: int) -> float:
    return float(min(max(1, round((city_count / 50) ** 1.47)), 600))


def _search(run: Run, context: Context, method: Any, jobs: int) -> Proven:
    """Run the method, and return what it has proven. A heuristic proves nothing."""
    if method == "exact":
        return exact(run, context, jobs)
    if method == "pcs+":
        had_time = pcs_plus(run, context, jobs)
    else:
        had_time = run.progress < 1
        search = _FUNCTIONS_OF_A_RUN[method] if isinstance(method, str) else method
        if jobs == 1:
            search(run)
        else:
            on_islands(run, context, jobs, lambda island_run, *_: search(island_run))
    if not had_time and context.budget.seconds and not context.budget.stopped:
        notice(
            f"{context.budget.seconds:g} s is too short to set up a search of "
            f"{len(run.instance):,} cities, so this front is far from the best"
        )
    return Proven()


def _result(run: Run, context: Context, origin: dict[str, Any], proven: Proven) -> Result:
    formulation, archive = context.formulation, context.archive
    tours = formulation.tours(archive)
    if not tours:
        # The cheapest tour is infeasible. If that tour is proven optimal, no feasible one exists.
        is_proven = any(low == archive.solution(0).prize for low, _ in proven.ranges)
        if context.budget.stopped and not is_proven:
            raise KeyboardInterrupt
        raise _no_route(run.instance, is_proven)
    tolerance, is_precise_enough = formulation.check_front(tours, proven.tolerance)
    if archive.was_thinned:
        notice(f"the front outgrew max_points={archive.capacity:,}; a well-spread subset is kept")
    ranges: Ranges = ()
    if proven.ranges and is_precise_enough and not archive.was_thinned:
        ranges = _in_instance_prizes(formulation, tours, proven.ranges)
    origin |= {
        "status": "exact" if ranges == ((tours[0].prize, tours[-1].prize),) else None,
        "interrupted": context.budget.stopped,
        "thinned": archive.was_thinned,
        "proven": ranges,
    }
    if proven.ranges and tolerance:
        rounded_up = float(f"{1.06 * tolerance:.1e}")
        origin["proof_tolerance"] = min(rounded_up, 1.0)
    counters = dict(context.recorder.counters)
    spent = {"seconds": run.seconds, "evaluations": run.evaluations, "counters": counters}
    return Result.of(Front(tours, origin=origin), origin, spent, context.recorder.trace)


def _no_route(instance: Instance, is_proven: bool) -> InputError:
    wanted = "visits the required cities" if instance.required else "reaches the end"
    wanted += " without a missing leg, and passes no city twice"
    if is_proven:
        return InputError(f"there is no route that {wanted}")
    return InputError(
        f"found no route that {wanted}; pcs+ is the best at finding one, and exact can prove "
        "that there is none"
    )


def _in_instance_prizes(formulation: Formulation, tours: list[Tour], ranges: Ranges) -> Ranges:
    """Convert ranges of prize from the kernels' numbers, and leave out the infeasible ones."""
    search_prizes = np.array([formulation.search_prize(tour) for tour in tours])

    def instance_prize(search_prize: float) -> float:
        return tours[abs(search_prizes - search_prize).argmin()].prize

    feasible = [(low, high) for low, high in ranges if low <= search_prizes[-1]]
    return tuple((instance_prize(low), instance_prize(high)) for low, high in feasible)


def _plain(setting: Any) -> Any:
    """Convert a setting to what JSON can hold, since a saved front lists its settings."""
    if isinstance(setting, np.ndarray | np.generic):
        setting = setting.tolist()
    if isinstance(setting, tuple | list):
        return [_plain(item) for item in setting]
    if callable(setting):
        return part_name(setting)
    return setting if isinstance(setting, str | int | float | None) else str(setting)
