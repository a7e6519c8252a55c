"""How the package tells a user that something is wrong, or worth knowing."""

import difflib
import logging
import math
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from numbers import Integral, Real
from typing import Any

# A front depends on the number of threads, so an absurd number is refused and not capped.
MOST_JOBS = max(256, os.cpu_count() or 1)
_LOGGER = logging.getLogger("pcsrepro")
notice = _LOGGER.warning
aside = _LOGGER.info  # The command shows these, but a notebook's stored output does not.


class InputError(ValueError):
    """A file, argument or user-supplied part that cannot be used. The message names the cause.

    It is a ``ValueError``. The command prints the message on one line, and exits with status 2.

    Parameters
    ----------
    message : str
        What is wrong. Line breaks are replaced by spaces.

    Examples
    --------
    >>> import pcsrepro
    >>> try:
    ...     pcsrepro.load("berlin25")
    ... except pcsrepro.InputError as error:
    ...     print(error)
    unknown instance 'berlin25'; did you mean 'berlin52'?
    """

    __module__ = "pcsrepro"

    def __init__(self, message: str) -> None:
        super().__init__(" ".join(message.splitlines()))


def attach(error: BaseException, name: str, work: object, description: str) -> None:
    """Put the work that is done so far on an exception, with a note that says how to reach it."""
    setattr(error, name, work)
    error.add_note(
        f"The exception's attribute `{name}` holds {description}. In a notebook, the next cell "
        f"finds it with: import sys; sys.last_value.{name}"
    )


@contextmanager
def blaming(source: object) -> Iterator[None]:
    """Put the name of a file, or of a place in it, in front of any complaint about it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


@contextmanager
def collecting_notices() -> Iterator[list[str]]:
    """Hold the notices back, for the caller to pass on."""
    messages: list[str] = []

    def collect(record: logging.LogRecord) -> bool:
        messages.append(record.getMessage())
        return False

    _LOGGER.addFilter(collect)
    try:
        yield messages
    finally:
        _LOGGER.removeFilter(collect)


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """Make the error for a name that is not among `known`, and suggest one that is like it."""
    by_lower_case = {choice.lower(): choice for choice in known}
    typed = str(name).lower()
    with_that_word = [choice for choice in by_lower_case if typed in choice.split("_")]
    nearest = with_that_word or difflib.get_close_matches(typed, by_lower_case, n=1)
    if nearest:
        meant = " or ".join(repr(by_lower_case[choice]) for choice in nearest)
        return InputError(f"unknown {kind} {name!r}; did you mean {meant}?")
    choices = list(by_lower_case.values())
    listed = ", ".join(choices[:20]) + (", ..." if len(choices) > 20 else "")
    return InputError(f"unknown {kind} {name!r}" + (f"; choose from {listed}" if choices else ""))


def whole_number(name: str, value: Any, least: int, most: float = math.inf) -> int:
    """Check that `value` is a whole number in range, and return it as an int. 1e6 is whole too."""
    is_whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not is_whole or not least <= value <= most:
        wanted = f"of at least {least}" + (f" and at most {most}" if most < math.inf else "")
        raise InputError(f"{name} must be a whole number {wanted}, not {value!r}")
    return int(value)


def number_within(
    name: str, value: Any, low: float, high: float = math.inf, *, ends: bool = False
) -> float:
    """Check that `value` is a finite number between the limits, and return it as a float.

    The limits themselves are allowed only if `ends` is set.
    """
    is_number = isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
    if is_number and (low < value < high or (ends and value in (low, high))):
        return float(value)
    if high == math.inf:
        wanted = f"of at least {low:g}" if ends else f"above {low:g}"
    else:
        wanted = f"in [{low:g}, {high:g}]" if ends else f"in ({low:g}, {high:g})"
    raise InputError(f"{name} must be a number {wanted}, not {value!r}")
