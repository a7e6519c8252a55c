"""`solve`, which checks a request, runs the method, and turns its archive into a `Result`."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import fields
from typing import Any

import numpy as np
from tqdm import tqdm

from pcsrepro.common.errors import MOST_JOBS, InputError, attach, notice, unknown, whole_number
from pcsrepro.common.extras import MissingExtra, extra
from pcsrepro.common.paths import PathLike
from pcsrepro.engine.budget import Budget
from pcsrepro.engine.context import Context, new_context
from pcsrepro.engine.method import Claims, Method, in_each_thread, wanted_route
from pcsrepro.engine.result import Result
from pcsrepro.engine.units import warn_of_raw_units
from pcsrepro.engine.user_kernels import current_machine_code
from pcsrepro.engine.user_parts import COMPILE_ERRORS, compile_fault, own_settings, part_name
from pcsrepro.model import Front, Instance, as_instance
from pcsrepro.model.parsed import check_city_count
from pcsrepro.paper.pcs import PcsSettings, pcs
from pcsrepro.paper.psa import PsaSettings, psa
from pcsrepro.parts import Run

_PAPERS_METHODS = {
    "psa": Method(PsaSettings, in_each_thread(psa)),
    "pcs": Method(PcsSettings, in_each_thread(pcs)),
}
_OUR_METHODS = ["pcs+", "exact"]  # They are among the extras.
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
    >>> import pcsrepro
    >>> pcsrepro.solve("figure3", "pcs", evaluations=100_000).front
    <front of 11 tours: (cost, prize) (0, 0) to (1533, 757)>
    """
    chosen, own_keywords = checked_settings(method, settings, as_written)
    definition = _definition(method, own_keywords)
    instance = as_instance(instance)
    check_city_count(len(instance))  # Calling the class `Instance` itself checks nothing.
    seed = whole_number("the seed", seed, 0)
    jobs = whole_number("jobs", jobs, 1, MOST_JOBS)
    if trace and jobs > 1:
        raise InputError("a trace follows one search: it needs jobs=1")
    if seconds is None and evaluations is None and not definition.ends_by_itself:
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

    claims = None
    bar = tqdm(None, part_name(method), 100, leave=False, disable=not progress, bar_format=_BAR)
    with bar, budget.stopping_on_interrupt():
        if progress:
            budget.show_progress_with(lambda share: bar.update(min(int(100 * share), 100) - bar.n))
        try:
            with current_machine_code([method, settings]):
                claims = definition.search(run, context, jobs)
        except COMPILE_ERRORS as error:
            own = " or ".join(map(part_name, filter(callable, [method, *settings.values()])))
            what = f"a helper of {own}" if own else "a part"
            raise InputError(f"Numba cannot compile {what}: {compile_fault(error)}") from None
    if budget.stopped and run.gains == 1:  # It knows no tour but the one that it began with.
        raise KeyboardInterrupt
    context.workspace.check_archive()
    run.snapshot(1)
    result = _result(run, context, origin, claims or {})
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
    settings_class: Any = _definition(method, {}).settings
    known = [field.name for field in fields(settings_class)]
    own = [] if isinstance(method, str) else own_settings(method, settings, known)
    for name in sorted(set(settings) - {*known, *own}):
        if owners := " and ".join(_methods_with_setting(name)):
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
    return method not in _OUR_METHODS


def _definition(method: Any, own_keywords: dict[str, Any]) -> Method:
    """Look up a method by its name, or make one of a user's function and its keywords."""
    if not isinstance(method, str):
        return Method(PcsSettings, in_each_thread(lambda run: method(run, **own_keywords)))
    if method in _OUR_METHODS:
        return extra(method)
    if method not in _PAPERS_METHODS:
        raise unknown("method", method, [*_PAPERS_METHODS, *_OUR_METHODS])
    return _PAPERS_METHODS[method]


def _methods_with_setting(setting: str) -> list[str]:
    owners = []
    for method in [*_PAPERS_METHODS, *_OUR_METHODS]:
        with suppress(MissingExtra):
            if hasattr(_definition(method, {}).settings, setting):
                owners.append(method)
    return owners


def _default_seconds(city_count: int) -> float:
    return float(min(max(1, round((city_count / 50) ** 1.47)), 600))


def _result(run: Run, context: Context, origin: dict[str, Any], claims: Claims) -> Result:
    formulation, archive = context.formulation, context.archive
    tours = formulation.tours(archive)
    if not tours and context.budget.stopped:
        raise KeyboardInterrupt
    if not tours:
        raise InputError(
            f"found no {wanted_route(run.instance)}; pcs+ is the best at finding one, and exact "
            "can prove that there is none"
        )
    formulation.check_front(tours)
    if archive.was_thinned:
        notice(f"the front outgrew max_points={archive.capacity:,}; a well-spread subset is kept")
    origin |= {
        "status": None,
        "interrupted": context.budget.stopped,
        "thinned": archive.was_thinned,
        "proven": (),
        **claims,
    }
    counters = dict(context.recorder.counters)
    spent = {"seconds": run.seconds, "evaluations": run.evaluations, "counters": counters}
    return Result.of(Front(tours, origin=origin), origin, spent, context.recorder.trace)


def _plain(setting: Any) -> Any:
    """Convert a setting to what JSON can hold, since a saved front lists its settings."""
    if isinstance(setting, np.ndarray | np.generic):
        setting = setting.tolist()
    if isinstance(setting, tuple | list):
        return [_plain(item) for item in setting]
    if callable(setting):
        return part_name(setting)
    return setting if isinstance(setting, str | int | float | None) else str(setting)
