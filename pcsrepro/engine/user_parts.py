"""The checking and compiling of the functions that a user puts in place of the paper's parts.

docs/variants.md says what each part is given and what it must return.
"""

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

from pcsrepro.common.errors import InputError
from pcsrepro.engine.compiler import JIT_IS_DISABLED, replaceable
from pcsrepro.engine.fingerprint import fingerprint_if_sure
from pcsrepro.engine.user_kernels import kernels_in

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
_USERS_MOVE_TYPE = types.FunctionType(types.int64(types.int64, *[types.uint16[::1]] * 3))

# A worker process gets a fresh copy of a part with every task, so the key is the fingerprint.
_adapters: dict[str, Any] = {}


def compiled(function: Part) -> Any:
    """Compile a helper of your own with Numba, as a decorator.

    Unlike with plain ``numba.njit``, an index out of range raises IndexError, and does not crash
    Python. A new run compiles the helper again if a value that it reads has changed.

    Parameters
    ----------
    function : callable
        A function of numbers and NumPy arrays.

    Returns
    -------
    callable
        The compiled function. With ``NUMBA_DISABLE_JIT=1`` it is the function itself.

    Examples
    --------
    >>> import numpy as np
    >>> from pcsrepro import parts
    >>> @parts.compiled
    ... def count_rises(tour):
    ...     return np.sum(tour[1:] > tour[:-1])
    >>> count_rises(np.array([0, 3, 1, 2]))
    2
    """
    return function if JIT_IS_DISABLED else CompiledHelper(_source_of(function))


def _source_of(part: Part) -> Part:
    """Return the Python function from which a part was compiled, or the part if it was not."""
    return getattr(part, "py_func", part)


class CompiledHelper(CPUDispatcher):
    """A compiled function that notices when a global, which Numba has frozen, has changed."""

    _fingerprints: ClassVar[Any] = weakref.WeakKeyDictionary()

    def __init__(self, function: Part) -> None:
        options = {"nopython": True, "nogil": True, "boundscheck": True}
        super().__init__(function, targetoptions=options)

    def compile(self, signature: Any) -> Any:
        """Compile the function, and remember the values that it reads."""
        self._fingerprints.setdefault(self, fingerprint_if_sure(self.py_func))
        return super().compile(signature)

    @classmethod
    def forget_stale_code(cls) -> None:
        """Have each helper compiled again whose values have changed, or may have."""
        for helper, before in list(cls._fingerprints.items()):
            if before is None or before != fingerprint_if_sure(helper.py_func):
                helper.forget()

    def forget(self) -> None:
        """Discard the machine code."""
        self._make_finalizer()()
        self._reset_overloads()
        self._fingerprints.pop(self, None)

    def __reduce__(self) -> tuple[Any, ...]:
        return compiled, (self.py_func,)  # With Numba's way, a worker would keep its older copy.


def part_name(part: Any) -> str:
    """Return the name by which messages and saved settings refer to a part or a method."""
    return part if isinstance(part, str) else getattr(part, "__name__", type(part).__name__)


def own_settings(method: Any, given: dict[str, Any], ours: list[str]) -> list[str]:
    """Check that a user's method can be called, and list the keywords that it takes after `run`.

    A method with ``**keywords`` takes every `given` keyword that is not one of `ours`.
    """
    names = []
    with suppress(TypeError, ValueError):  # The check below names the fault.
        for name, parameter in list(inspect.signature(method).parameters.items())[1:]:
            if parameter.kind is parameter.VAR_KEYWORD:
                names += [keyword for keyword in given if keyword not in ours]
            else:
                names.append(name)
    check_signature("method", method, [name for name in names if name in given])
    return names


def check_signature(role: str, part: Any, keywords: Iterable[str] = ()) -> None:
    """Raise an InputError unless `part` takes the arguments of its role, and these keywords."""
    wanted = f"{role} must be a function of ({', '.join(_PARAMETERS[role])})"
    if not callable(part):
        raise InputError(f"{wanted}, not {part!r}")
    try:
        signature = inspect.signature(_source_of(part))
    except ValueError:
        return  # Some built-in functions have no signature to check.
    try:
        signature.bind(*_PARAMETERS[role], **dict.fromkeys(keywords))
    except TypeError:
        found = ", ".join(signature.parameters)
        raise InputError(f"{wanted}, but {part_name(part)} takes ({found})") from None


def compile_fault(error: Exception) -> str:
    """Return the lines of Numba's long report that say what is wrong."""
    without_colours = re.sub(r"\x1b\[[\d;]*m", "", str(error))
    lines = [line.lstrip(" >").rstrip() for line in without_colours.splitlines()]
    causes = [line for line in lines if line and not line.startswith("Failed in nopython")]
    causes = causes or [type(error).__name__]
    count = 2 if causes[0].endswith(":") else 1
    cause = " ".join(causes[:count])[:300].removesuffix(".")
    return " ".join([f"{cause}.", *getattr(error, "__notes__", [])])


def with_parts(kernel: Any, rule: Part | None, moves: list[Part], default_rule: Any) -> Part:
    """Return `kernel` with an acceptance rule and a user's moves as its last two arguments.

    They are passed as function pointers, so that one cached kernel serves every variant. The
    kernel's first argument is the workspace, where it must save each route that it gives to a move.
    """
    acceptance = _compiled_acceptance(rule) if rule else default_rule
    users_move = _compiled_moves(moves)
    suspects = " or ".join(part_name(part) for part in [*moves, rule] if part)
    entry_point = kernel if JIT_IS_DISABLED else None

    def call(*arguments: Any) -> Any:
        nonlocal entry_point
        if entry_point is None:
            kinds = map(numba.typeof, arguments)
            entry_point = kernel.compile((*kinds, _ACCEPTANCE_TYPE, _USERS_MOVE_TYPE))
        try:
            return entry_point(*arguments, acceptance, users_move)
        except Exception as error:  # Our kernels raise nothing of their own.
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
def _no_users_move(which: int, tour: np.ndarray, unvisited: np.ndarray, result: np.ndarray) -> int:
    return 0


def _compiled_moves(moves: list[Part]) -> Any:
    """Compile a user's moves into one kernel, whose first argument says which of them to make.

    The kernel gives that move copies of a tour and of the unvisited cities. It writes the neighbour
    to `result`, and returns its length.
    """
    if not moves:
        return _no_users_move
    earlier_moves = _compiled_moves(moves[:-1])
    number = len(moves) - 1

    def adapt(move: Any) -> Part:
        def users_move(which: int, tour: np.ndarray, rest: np.ndarray, result: np.ndarray) -> int:
            if which != number:
                return earlier_moves(which, tour, rest, result)
            neighbour = move(tour.astype(np.int64), rest.astype(np.int64))
            if len(neighbour) > len(result):
                raise ValueError("it returned a tour that is longer than the list of all cities")
            for position in range(len(neighbour)):
                city = neighbour[position]
                if not 0 <= city < len(result) or city != int(city):
                    raise ValueError("it returned a tour with an index that is no city's")
                result[position] = city
            return len(neighbour)

        return users_move

    return _compile_once("move", moves, adapt, _USERS_MOVE_TYPE)


def _compile_once(role: str, parts: list[Part], adapt: Callable[[Any], Part], kind: Any) -> Any:
    """Compile the last of `parts` inside the adapter that `adapt` makes around it."""
    functions = [_source_of(part) for part in parts]
    # A plain Numba helper may hold old code, unless `solve` has just compiled it again.
    is_current = all(isinstance(kernel, CompiledHelper) for kernel in kernels_in(functions))
    key = fingerprint_if_sure([role, functions]) if is_current else None
    name = part_name(parts[-1])
    if not inspect.isfunction(functions[-1]):
        raise InputError(f"the {role} {name} must be a plain function, for Numba")
    if key in _adapters:
        return _adapters[key]
    helper = compiled(parts[-1])
    try:
        adapter = numba.njit(kind.signature, nogil=True)(adapt(helper))
    except Exception as error:  # Numba passes on some errors as they are, such as that of np.epx.
        returned = [signature.return_type for signature in helper.nopython_signatures]
        fault = "is its `return` missing?" if types.none in returned else compile_fault(error)
        result = "a number" if role == "acceptance" else "an array of cities"
        rules = f"It may use numbers, NumPy and @compiled helpers, and must return {result}."
        raise InputError(f"Numba cannot compile the {role} {name}: {fault} {rules}") from None
    if key:
        _adapters[key] = adapter
    return adapter
