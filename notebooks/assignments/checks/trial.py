"""One call of a student's function, and the words for what went wrong with it."""

import math
from collections.abc import Callable, Iterator
from copy import deepcopy
from functools import cached_property
from itertools import islice
from numbers import Real
from typing import Any, NoReturn

import numpy as np

Function = Callable[..., Any]
MOST_ITEMS = 20_000  # more than any task yields, so a generator that gets here is endless


class Trial:
    """Calls `function(*arguments)`, and keeps what came back as `result`.

    A generator's items are gathered in a list. Unless `in_place` is set, it is a fault to change
    an argument that is a list or an array. Unless `may_be_none` is set, it is one to return None.
    """

    def __init__(
        self, function: Function, *arguments: Any, in_place: bool = False, may_be_none: bool = False
    ) -> None:
        self._name = name = getattr(function, "__name__", "your function")
        self._arguments = arguments
        mutable = [item for item in arguments if isinstance(item, list | np.ndarray)]
        # Some checks make thousands of calls, so a call is put into words only if it fails. But a
        # value that may change by then is put into words at once.
        if not is_constant(arguments):
            self.call = self._describe_call()
        is_watched = bool(mutable) and not in_place
        before = deepcopy(mutable) if is_watched else None
        try:
            self.result = function(*arguments)
            if isinstance(self.result, Iterator):
                self.result = list(islice(self.result, MOST_ITEMS))
        except NotImplementedError:
            raise AssertionError(f"{name}, or a function it calls, is not written yet.") from None
        except Exception as error:
            raise AssertionError(
                f"{cause_of(error)}\n"
                f"  the call:  {self.call}\n"
                f"  raised:    {type(error).__name__}: {error}"
            ) from error

        if self.result is None and not may_be_none:
            self.fail("a result", "Your function returns None. Is a `return` missing?")
        if not is_constant(self.result):
            self.outcome = shown(self.result)
        if isinstance(self.result, list) and len(self.result) == MOST_ITEMS:
            self.fail("a few items", "Your loop never ends.")
        if is_watched and not same(mutable, before):
            self.outcome += f", and it left the arguments as {shown(mutable)}"
            advice = "Leave that change to the caller, or work on a copy."
            self.fail("unchanged arguments", f"You change an argument in place. {advice}")

    @cached_property
    def call(self) -> str:
        """The call in words. A check may assign its own."""
        return self._describe_call()

    @cached_property
    def outcome(self) -> str:
        """The result in words. A check may assign its own."""
        return shown(self.result)

    def _describe_call(self) -> str:
        return f"{self._name}({', '.join(map(shown, self._arguments))})"

    def expect(self, expected: Any, cause: str, *mistakes: tuple[Any, str]) -> None:
        """Fail unless the result is `expected`. Each of `mistakes` is a well-known wrong result
        with its own cause; any other gets the general `cause`."""
        if same(self.result, expected):
            return
        for wrong, its_cause in mistakes:
            if same(self.result, wrong):
                self.fail(shown(expected), its_cause)
        self.fail(shown(expected), cause)

    def fail(self, expected: str, cause: str) -> NoReturn:
        """Report this call as a fault, with its likely cause first."""
        raise AssertionError(
            f"{cause}\n"
            f"  the call:  {self.call}\n"
            f"  came back: {self.outcome}\n"
            f"  expected:  {expected}"
        )


def is_constant(value: Any) -> bool:
    """Whether `value` can be hashed, which a list, a set, a dictionary and an array cannot."""
    try:
        hash(value)
    except TypeError:
        return False
    return True


def cause_of(error: Exception) -> str:
    """What usually lies behind this kind of error in these tasks."""
    if isinstance(error, OverflowError):
        return "exp overflows on a large positive argument. Call it only with a negative one."
    if isinstance(error, ZeroDivisionError):
        return "You divide by a value, a weight or a range that is zero."
    if isinstance(error, IndexError):
        return "An index runs off the end. Think of an empty list, and of the first and last place."
    if isinstance(error, KeyError):
        return "That key is missing. Is an index used in place of a city or a job?"
    if isinstance(error, NameError):
        return "A name is misspelt, an import is missing, or an earlier cell has not been run."
    return "Your code raises an error."


def same(got: Any, expected: Any) -> bool:
    """Equality that overlooks rounding, and whether a sequence is a list, tuple or array."""
    got, expected = plain(got), plain(expected)
    if isinstance(expected, list | tuple):
        if not isinstance(got, list | tuple) or len(got) != len(expected):
            return False
        return all(map(same, got, expected))
    if isinstance(got, Real) and isinstance(expected, Real):
        return math.isclose(got, expected, rel_tol=1e-7, abs_tol=1e-12)
    return bool(got == expected)


def plain(value: Any) -> Any:
    """NumPy's numbers and arrays as Python's own."""
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def shown(value: Any) -> str:
    """A value in short, as a student would type it."""
    if isinstance(value, np.random.Generator):
        return "rng"
    if callable(value):
        return getattr(value, "__name__", type(value).__name__)
    if hasattr(value, "_fields") or hasattr(value, "table"):  # a plan, conclusion or comparison
        return f"{type(value).__name__}(...)"
    value = plain(value)
    if isinstance(value, float):
        return f"{value:.12g}"
    if not isinstance(value, list | tuple):
        return f"{value!r:.200}"
    items = [shown(item) for item in value[:12]]
    if len(value) > 12:
        items.append(f"... {len(value):,} in all")
    if isinstance(value, list):
        return f"[{', '.join(items)}]"
    return f"({items[0]},)" if len(items) == 1 else f"({', '.join(items)})"
