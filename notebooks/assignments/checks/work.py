"""Measure the work of a student's function by counting operations, and never by a clock."""

import sys
from collections.abc import Callable, Iterable, Iterator
from types import FrameType
from typing import Any

from .trial import Function, Trial


class WatchedList(list):
    """A list that notes in `read` the index of each item that is read, copied or searched.

    To insert, delete or overwrite items is not to read them.
    """

    def __init__(self, items: Iterable[Any]) -> None:
        super().__init__(items)
        self.read: set[int] = set()

    def _note(self, indices: Iterable[int]) -> None:
        for index in indices:  # a loop in Python, so that `lines_run` counts each item too
            self.read.add(index)

    def _plain_copy(self) -> list[Any]:
        self._note(range(len(self)))
        return super().copy()

    def __getitem__(self, where: Any) -> Any:
        found = super().__getitem__(where)
        indices = range(len(self))[where]
        self._note(indices if isinstance(where, slice) else [indices])
        return found

    def __iter__(self) -> Iterator[Any]:
        for index, item in enumerate(super().__iter__()):
            self.read.add(index)
            yield item

    def __reversed__(self) -> Iterator[Any]:
        for index in reversed(range(len(self))):
            yield self[index]

    def __contains__(self, item: object) -> bool:
        return item in iter(self)

    def __add__(self, other: list[Any]) -> list[Any]:
        return self._plain_copy() + other

    def __radd__(self, other: list[Any]) -> list[Any]:
        return other + self._plain_copy()

    def copy(self) -> list[Any]:
        return self._plain_copy()

    def count(self, item: Any) -> int:
        return self._plain_copy().count(item)

    def index(self, item: Any, start: int = 0, stop: int = sys.maxsize) -> int:
        found = super().index(item, start, stop)
        self._note(range(len(self))[start : found + 1])
        return found

    def remove(self, item: Any) -> None:
        del self[self.index(item)]

    def sort(self, **options: Any) -> None:
        self._note(range(len(self)))
        super().sort(**options)


class WatchedNumber(float):
    """A number that is compared in Python, so that `lines_run` also counts the comparisons that
    built-in functions such as `min` and `list.index` make."""

    def __lt__(self, other: Any) -> bool:
        return float.__lt__(self, other)

    def __gt__(self, other: Any) -> bool:
        return float.__gt__(self, other)

    def __eq__(self, other: object) -> bool:
        return float.__eq__(self, other)

    __hash__ = float.__hash__


class _LimitReached(BaseException):
    """It passes through an `except Exception` in the function that is being counted."""


def lines_run(function: Function, arguments: tuple[Any, ...], most: int) -> int:
    """How many lines of Python the call runs. It is stopped as soon as they exceed `most`."""
    lines = 0

    def count(frame: FrameType, event: str, argument: Any) -> Function:
        nonlocal lines
        if event == "line":
            lines += 1
            if lines > most:
                raise _LimitReached
        return count

    def counted(*given: Any) -> int:
        earlier_tracer = sys.gettrace()
        sys.settrace(count)
        try:
            result = function(*given)
            if isinstance(result, Iterator):
                list(result)
        except _LimitReached:
            pass
        finally:
            sys.settrace(earlier_tracer)
        return lines

    counted.__name__ = getattr(function, "__name__", "your function")
    return Trial(counted, *arguments, in_place=True).result


def expect_growth(
    function: Function,
    arguments_for: Callable[[int], tuple[Any, ...]],
    sizes: tuple[int, int],
    factor: int,
    cause: str,
) -> None:
    """Fail if the larger of `sizes` takes more than `factor` times the work of the smaller."""
    small, large = sizes
    few = lines_run(function, arguments_for(small), most=1_000_000)
    if few > 1_000_000 or lines_run(function, arguments_for(large), factor * few) > factor * few:
        trial = Trial(function, *arguments_for(3), in_place=True)
        trial.outcome += (
            f", which is right. But the same input with {small} points takes {few:,} operations, "
            f"and with {large} points it takes more than {factor * few:,}"
        )
        trial.fail(f"at most {factor} times the work for {large} points as for {small}", cause)
