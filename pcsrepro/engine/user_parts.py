"""Check and compile the functions that a user puts in place of ours."""

import inspect
import re
import weakref
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, ClassVar

import numba
import numpy as np
from numba import types
from numba.core.errors import NumbaError, UnsupportedBytecodeError
from numba.core.registry import CPUDispatcher

from pcsrepro._errors import InputError
from pcsrepro.engine.compiler import replaceable
from pcsrepro.engine.fingerprint import fingerprint_if_sure

Part = Callable[..., Any]

_PARAMETERS = {
    "method": ("run",),
    "generator": ("run",),
    "move": ("tour", "unvisited"),
    "acceptance": ("cost_change", "prize_change", "cost_weight", "prize_weight", "temperature"),
    "distance": ("solution", "centres"),
    "assimilation": ("run", "centre", "guide", "weights"),
    "local_search": ("run", "centre", "weights"),
    "perturbation": ("run", "centre"),
}
COMPILE_ERRORS = (NumbaError, UnsupportedBytecodeError)
_ACCEPTANCE_TYPE = types.FunctionType(types.float64(*[types.float64] * 5))
_OWN_MOVE_TYPE = types.FunctionType(types.int64(types.int64, *[types.uint16[::1]] * 3))

# Workers get a fresh copy of a part with every task, so parts are known by their fingerprints.
_adapters: dict[str | None, Any] = {}


def compiled(function: Part) -> Any:
    """Compile a helper of your own with Numba, as a decorator.

    Unlike `numba.njit`, it raises IndexError rather than crash on an index out of range, and each
    new run compiles it again if a value that it reads has changed.

    :param function: a function of numbers and NumPy arrays.
    :returns: its compiled version.

    >>> parts.compiled(lambda tour: tour[1:].sum())(np.array([0, 2, 3]))
    5
    """
    return CompiledHelper(getattr(function, "py_func", function))


class CompiledHelper(CPUDispatcher):
    """Numba freezes the globals that a function reads. This notices when they have changed."""

    _fingerprints: ClassVar[Any] = weakref.WeakKeyDictionary()

    def __init__(self, function: Part) -> None:
        options = {"nopython": True, "nogil": True, "boundscheck": True}
        super().__init__(function, targetoptions=options)

    def compile(self, signature: Any) -> Any:
        self._fingerprints.setdefault(self, fingerprint_if_sure(self.py_func))
        return super().compile(signature)

    @classmethod
    def forget_stale_code(cls) -> None:
        for helper, before in list(cls._fingerprints.items()):
            if before is None or before != fingerprint_if_sure(helper.py_func):
                helper.forget()

    def forget(self) -> None:
        self._make_finalizer()()
        self._reset_overloads()
        self._fingerprints.pop(self, None)

    def __reduce__(self) -> tuple[Any, ...]:
        return compiled, (self.py_func,)  # Numba's way lets a worker keep its older copy


def part_name(part: Any) -> str:
    return part if isinstance(part, str) else getattr(part, "__name__", type(part).__name__)


def own_settings(method: Any, given: dict[str, Any], ours: list[str]) -> list[str]:
    """The keywords that a user's method takes after `run`, once it is sure that it can be called.
    `**keywords` takes any of the `given` that is not `ours`."""
    names = []
    with suppress(TypeError, ValueError):  # the check below names the fault
        for name, parameter in list(inspect.signature(method).parameters.items())[1:]:
            if parameter.kind is parameter.VAR_KEYWORD:
                names += [keyword for keyword in given if keyword not in ours]
            else:
                names.append(name)
    check_signature("method", method, [name for name in names if name in given])
    return names


def check_signature(role: str, part: Any, keywords: Iterable[str] = ()) -> None:
    wanted = f"{role} must be a function of ({', '.join(_PARAMETERS[role])})"
    if not callable(part):
        raise InputError(f"{wanted}, not {part!r}")
    try:
        signature = inspect.signature(getattr(part, "py_func", part))
    except ValueError:
        return  # some built-in functions do not tell
    try:
        signature.bind(*_PARAMETERS[role], **dict.fromkeys(keywords))
    except TypeError:
        found = ", ".join(signature.parameters)
        raise InputError(f"{wanted}, but {part_name(part)} takes ({found})") from None


def compile_fault(error: Exception) -> str:
    """The lines of Numba's long report that say what is wrong."""
    lines = [line.strip(" >") for line in re.sub(r"\x1b\[[\d;]*m", "", str(error)).splitlines()]
    causes = [line for line in lines if line and not line.startswith("Failed in nopython")]
    count = 2 if causes[0].endswith(":") else 1
    return " ".join(causes[:count])[:300]


def with_parts(kernel: Any, rule: Part | None, moves: list[Part], default_rule: Any) -> Part:
    """`kernel`, with an acceptance rule and a user's moves supplied as its last two arguments.
    They are typed by their signatures, so that one cached kernel serves every variant. Its first
    argument is the workspace, where it must save each route that it gives to a move."""
    parts = _compiled_acceptance(rule) if rule else default_rule, _compiled_moves(moves)
    suspects = " or ".join(part_name(part) for part in [*moves, rule] if part)
    entry_point = None

    def call(*arguments: Any) -> Any:
        nonlocal entry_point
        if entry_point is None:
            kinds = map(numba.typeof, arguments)
            entry_point = kernel.compile((*kinds, _ACCEPTANCE_TYPE, _OWN_MOVE_TYPE))
        try:
            return entry_point(*arguments, *parts)
        except Exception as error:  # our kernels raise nothing of their own
            tour = arguments[0].saved.solution().tour.tolist()
            where = f" (the last tour given to a move was {tour})" if moves else ""
            raise InputError(f"{suspects} failed: {error}{where}") from error

    return call


def _compiled_acceptance(rule: Part) -> Any:
    def adapt(compiled_rule: Any) -> Part:
        def acceptance(cost: float, prize: float, w_cost: float, w_prize: float, t: float) -> float:
            probability = compiled_rule(cost, prize, w_cost, w_prize, t)
            if not probability >= 0:
                raise ValueError("it returned NaN or a negative probability")
            return probability

        return acceptance

    return _compile_once("acceptance", [rule], adapt, _ACCEPTANCE_TYPE)


@replaceable
def _no_own_move(which: int, tour: np.ndarray, unvisited: np.ndarray, result: np.ndarray) -> int:
    return 0


def _compiled_moves(moves: list[Part]) -> Any:
    """One kernel that makes the move of a given number on copies of a tour and of the unvisited
    cities, writes the neighbour to `result`, and returns its length."""
    if not moves:
        return _no_own_move
    earlier, number = _compiled_moves(moves[:-1]), len(moves) - 1

    def adapt(move: Any) -> Part:
        def own_move(which: int, tour: np.ndarray, rest: np.ndarray, result: np.ndarray) -> int:
            if which != number:
                return earlier(which, tour, rest, result)
            neighbour = move(tour.astype(np.int64), rest.astype(np.int64))
            if len(neighbour) > len(result):
                raise ValueError("it returned a tour that is longer than the list of all cities")
            for position in range(len(neighbour)):
                city = neighbour[position]
                if not 0 <= city < len(result) or city != int(city):
                    raise ValueError("it returned a tour with an index that is no city's")
                result[position] = city
            return len(neighbour)

        return own_move

    return _compile_once("move", moves, adapt, _OWN_MOVE_TYPE)


def _compile_once(role: str, parts: list[Part], adapt: Callable[[Any], Part], kind: Any) -> Any:
    """Compile the last of `parts` inside the adapter that `adapt` makes around it."""
    functions = [getattr(part, "py_func", part) for part in parts]
    key, name = fingerprint_if_sure([role, functions]), part_name(parts[-1])
    if not inspect.isfunction(functions[-1]):
        raise InputError(f"the {role} {name} must be a plain function, for Numba")
    adapter = _adapters.get(key) if key else None
    try:
        adapter = adapter or numba.njit(kind.signature, nogil=True)(adapt(compiled(parts[-1])))
    except COMPILE_ERRORS as error:
        result = "a number" if role == "acceptance" else "an array of cities"
        rules = f"which may use numbers, NumPy and @compiled helpers, and must return {result}"
        fault = compile_fault(error)
        raise InputError(f"Numba cannot compile the {role} {name}, {rules}: {fault}") from None
    _adapters[key] = adapter
    return adapter
