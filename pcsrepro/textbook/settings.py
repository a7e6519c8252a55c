"""The settings of the textbook methods, and the checks on their values."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from pcsrepro.common.errors import InputError, number_within, unknown, whole_number
from pcsrepro.common.paths import PathLike


class _Default(int):
    """A number that can be told from the same number given by a caller."""


BUDGET = _Default(100_000)
BUDGET.__doc__ = """The budget of a search that is given neither ``evaluations`` nor ``seconds``.

It equals 100,000, but a search can tell it from that number given by a caller. So a method that
has it as the default of ``evaluations`` is limited by time alone if it gets only ``seconds``.

Examples
--------
>>> from pcsrepro import textbook
>>> textbook.BUDGET
100000
"""


@dataclass
class Settings:
    """The keywords of a `Search`, which it keeps as its attribute ``settings``.

    Every method takes the first six. Those from ``acceptance`` to ``least_weight`` are for `psa`
    and `pcs`, and the rest are for `pcs` alone. docs/textbook.md says where the defaults come from.

    Parameters
    ----------
    evaluations : int, default 100_000
        The budget in calls of ``objectives``, which is never exceeded. If only ``seconds`` is
        given, the evaluations have no limit.
    seed : int, default 0
        The seed of the random numbers. A run that has no limit on its time repeats for a seed.
    seconds : float, optional
        A limit on the time, which is checked before each evaluation. With ``evaluations`` too,
        the first limit to be reached ends the run.
    start : list, Archive, pandas.DataFrame or path, optional
        Solutions to start from, or an archive, its table or its file. All are evaluated first, and
        count against the budget. The method's population starts with as many as it can hold.
    progress : bool, default False
        Whether to show a progress bar.
    callback : callable, optional
        A function that gets the archive after each evaluation. If it returns True, the run ends.
        That archive is live: it is the same object every time, and goes on changing. To keep its
        state, store ``archive.points``, ``archive.table()`` or ``copy.deepcopy(archive)``.
    acceptance : callable, optional
        A function of ``(change, weights, temperature)`` that returns the probability of accepting
        a move, in place of the SL rule. A move into or out of the feasible region has a huge
        ``change``.
    normalise : bool, default True
        Whether to measure each objective in units of a small move, so that its scale does not
        matter. The paper uses raw units.
    initial_temperature : float, default 1.0
        The paper's T0, in the units that ``normalise`` selects. The paper's 100,000 is in raw
        units. A warmer run suits a problem whose moves must often be uphill, as under a penalty,
        and a cooler run suits the salesman.
    final_temperature : float, default 0.05
        The temperature at which cooling stops, in the same units.
    cooling : float, default 0.95
        The paper's α: the factor from each temperature to the next, between 0 and 1.
    sample_size : int, default 12
        The number of solutions that PSA anneals side by side. Fewer suit a large problem on a
        small budget, and more suit a small problem.
    weight_interval : int, default 10
        The number of moves that each member tries between updates of its weights.
    weight_factor : float, default 1.05
        The factor by which an update multiplies or divides a weight. With 1 they never adapt.
    least_weight : float, default 0.1
        The floor under each weight, so that no objective is ignored. It lies between 0 and 0.5,
        and PSA uses at most half of an equal share.
    clustering_share : float, default 0.5
        The clusters get no arrival while they have had this share of the evaluations.
    similarity_radius : float, default 0.3
        No cluster is founded within this distance of a centre. The front's range on each
        objective counts as 1.
    path_share : float, default 0.3
        The share of a path that path-relinking walks, which is the paper's 30%.
    volume_limit : int, default 15
        The paper's λ: the number of arrivals that makes a cluster promising.
    max_inefficacy : int, default 6
        The paper's r_max: the number of failed local searches in a row before a perturbation.
    perturbation_moves : int, default 3
        The number of random moves in a perturbation.
    success : {"archive", "centre"}, default "archive"
        When a local search succeeds. By "centre", the paper's rule, it must give the cluster its
        best centre so far. By "archive", an archive insertion counts too.

    Examples
    --------
    >>> import pcsrepro
    >>> from pcsrepro import textbook
    >>> search = textbook.Search(textbook.Salesman(pcsrepro.load("figure3")), cooling=0.9)
    >>> search.settings == textbook.Settings(cooling=0.9)
    True
    """

    # Every method
    evaluations: int = BUDGET
    seed: int = 0
    seconds: float | None = None
    start: Iterable[Any] | PathLike | None = None
    progress: bool = False
    callback: Callable[[Any], bool | None] | None = None
    # PSA
    acceptance: Callable[[Any, Any, float], float] | None = None
    normalise: bool = True
    initial_temperature: float = 1.0
    final_temperature: float = 0.05
    cooling: float = 0.95
    sample_size: int = 12
    weight_interval: int = 10
    weight_factor: float = 1.05
    least_weight: float = 0.1
    # PCS
    clustering_share: float = 0.5
    similarity_radius: float = 0.3
    path_share: float = 0.3
    volume_limit: int = 15
    max_inefficacy: int = 6
    perturbation_moves: int = 3
    success: str = "archive"


_COMMON = ("seconds", "start", "progress", "callback")
_SUCCESS_RULES = ("archive", "centre")


def checked_settings(kind: Any, given: dict[str, Any]) -> Any:
    """Make the settings of a search, and refuse any that it cannot use.

    Parameters
    ----------
    kind : type
        `Settings`, or a dataclass of your own that has a default for every field and includes the
        two temperatures. Only the fields that `Settings` has too are checked.
    given : dict
        The values that replace the defaults, by their names.

    Returns
    -------
    object
        An instance of ``kind``. A count such as ``1e4`` has become an int.

    Raises
    ------
    InputError
        If a name is unknown, or a value is of the wrong type or out of its range.

    Examples
    --------
    >>> from pcsrepro import textbook
    >>> textbook.checked_settings(textbook.Settings, {"evaluations": 1e4}).evaluations
    10000
    >>> try:
    ...     textbook.checked_settings(textbook.Settings, {"cooling": 1})
    ... except ValueError as error:
    ...     print(error)
    cooling must be a number in (0, 1), not 1
    """
    defaults = vars(kind())
    checked = {}
    for name, value in given.items():
        if name not in defaults:
            raise unknown("setting", name, defaults)
        if value is not defaults[name]:  # a check would turn BUDGET into a plain int
            checked[name] = _checked_value(name, value)
    settings = kind(**checked)
    if settings.final_temperature > settings.initial_temperature:
        raise InputError("final_temperature must not be above initial_temperature")
    return settings


def _checked_value(name: str, value: Any) -> Any:
    match name:
        case "seed":
            return whole_number(name, value, 0)
        case "evaluations" | "sample_size" | "weight_interval":
            return whole_number(name, value, 1)
        case "volume_limit" | "max_inefficacy" | "perturbation_moves":
            return whole_number(name, value, 1)
        case "seconds" | "initial_temperature" | "final_temperature" | "similarity_radius":
            number_within(name, value, 0)
        case "cooling":
            number_within(name, value, 0, 1)
        case "clustering_share" | "path_share":
            number_within(name, value, 0, 1, ends=True)
        case "weight_factor":
            number_within(name, value, 1, ends=True)
        case "least_weight":
            number_within(name, value, 0, 0.5)
        case "success" if value not in _SUCCESS_RULES:
            raise unknown("rule of success", value, _SUCCESS_RULES)
        case "acceptance" | "callback" if not callable(value):
            raise InputError(f"{name} must be a function, not {value!r:.80}")
    return value


def common_settings(evaluations: int, seed: int, others: dict[str, Any]) -> dict[str, Any]:
    """Return the keywords of a `Search`, and refuse those that only PSA and PCS would use."""
    for name in others:
        if name not in _COMMON:
            raise unknown("setting", name, _COMMON)
    return {"evaluations": evaluations, "seed": seed} | others
