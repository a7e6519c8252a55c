"""Check and compile the functions that a user puts in place of ours."""

import inspect
import re
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba import types
from numba.core.errors import NumbaError, UnsupportedBytecodeError

from pcsrepro._errors import InputError
from pcsrepro._kernels.annealing import no_own_move, sl_rule
from pcsrepro._search.fingerprint import fingerprint

Part = Callable[..., Any]

PARAMETERS = {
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
ACCEPTANCE_SIGNATURE = types.float64(*[types.float64] * 5)
OWN_MOVE_SIGNATURE = types.int64(types.int64, *[types.uint16[::1]] * 3)

# Workers get a fresh copy of a part with every task, so parts are known by their code.
_compiled: dict[str, Any] = {}


def compiled(function: Part) -> Any:
    """Compile a helper of your own with Numba. An index out of range raises IndexError, where
    plain `numba.njit` would crash Python."""
    return numba.njit(getattr(function, "py_func", function), boundscheck=True, nogil=True)


def part_name(part: Any) -> str:
    return part if isinstance(part, str) else getattr(part, "__name__", type(part).__name__)


def check_signature(role: str, part: Any) -> None:
    wanted = f"{role} must be a function of ({', '.join(PARAMETERS[role])})"
    if not callable(part):
        raise InputError(f"{wanted}, not {part!r}")
    try:
        signature = inspect.signature(getattr(part, "py_func", part))
    except ValueError:
        return  # some built-in functions do not tell
    try:
        signature.bind(*PARAMETERS[role])
    except TypeError:
        found = ", ".join(signature.parameters)
        raise InputError(f"{wanted}, but {part_name(part)} takes ({found})") from None


def compile_fault(error: Exception) -> str:
    """The lines of Numba's long report that say what is wrong."""
    lines = [line.strip(" >") for line in re.sub(r"\x1b\[[\d;]*m", "", str(error)).splitlines()]
    causes = [line for line in lines if line and not line.startswith("Failed in nopython")]
    count = 2 if causes[0].endswith(":") else 1
    return " ".join(causes[:count])[:300]


def compiled_acceptance(rule: Part) -> Any:
    if rule is sl_rule:
        return rule

    def build(compiled_rule: Any) -> Part:
        def acceptance(
            cost: float, prize: float, on_cost: float, on_prize: float, heat: float
        ) -> float:
            return compiled_rule(cost, prize, on_cost, on_prize, heat)

        return acceptance

    return _compile_once("acceptance", [rule], build, ACCEPTANCE_SIGNATURE)


def compiled_moves(moves: list[Part]) -> Any:
    """One kernel that makes the move of a given number. The move works on copies."""
    if not moves:
        return no_own_move
    earlier, number = compiled_moves(moves[:-1]), len(moves) - 1

    def build(move: Any) -> Part:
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

    return _compile_once("move", moves, build, OWN_MOVE_SIGNATURE)


def _compile_once(
    role: str, parts: list[Part], build: Callable[[Any], Part], signature: Any
) -> Any:
    """Compile the last of `parts` inside the adapter that `build` makes around it."""
    key, part = fingerprint([role, parts]), parts[-1]
    if key not in _compiled:
        if not inspect.isfunction(getattr(part, "py_func", part)):
            raise InputError(f"the {role} {part_name(part)} must be a plain function, for Numba")
        try:
            _compiled[key] = numba.njit(signature, nogil=True)(build(compiled(part)))
        except COMPILE_ERRORS as error:
            result = "a number" if role == "acceptance" else "an array of cities"
            raise InputError(
                f"Numba cannot compile the {role} {part_name(part)}, which may use numbers, "
                f"NumPy and @compiled helpers, and must return {result}: {compile_fault(error)}"
            ) from None
    return _compiled[key]
