"""Copies of solutions, and keys by which equal solutions are recognised.

A solution may be any value, and a user's method may edit it in place. Every method of the problem
therefore gets a copy. The common kinds of solution take a shortcut, because `deepcopy` is slow.
"""

from collections import Counter
from collections.abc import Hashable
from copy import deepcopy
from typing import Any

import numpy as np

from pcsrepro.common.errors import InputError

_NUMPY_SCALARS = set(np.sctypeDict.values()) - {np.void, np.object_}
_SCALARS = {bool, int, float, complex, str, bytes, type(None), type, *_NUMPY_SCALARS}
_SAMPLE_SIZE = 30  # the random solutions in which the problem's own objects are looked for
_PICKLE_PROTOCOL = 4


class Copier:
    """A copier for the solutions of one problem, which leaves the problem's own objects shared."""

    def __init__(self, problem: Any) -> None:
        self._problem = problem
        self._constant_types = set(_SCALARS)
        self._has_sampled = False
        self._shared: list[Any] = []  # the problem's own objects, which its solutions hold
        self._shared_states: Hashable = None

    def copy(self, solution: Any) -> Any:
        """Return an equal solution, such that an edit of one cannot change the other."""
        kind = type(solution)
        if kind is np.ndarray and not solution.dtype.hasobject:
            return solution.copy("K")
        if kind is list and _SCALARS.issuperset(map(type, solution)):
            return solution.copy()
        if self._is_constant(solution):
            return solution
        if not self._has_sampled and kind in (tuple, frozenset):
            self._find_shared_objects()
        not_copied = {id(each): each for each in [self._problem, *self._shared]}
        return deepcopy(solution, not_copied)

    def key(self, solution: Any) -> Hashable:
        """Return a hashable value that is the same for two solutions only if they are equal."""
        try:
            return self._contents(solution)
        except (TypeError, RecursionError):  # it cannot be taken apart, or it holds itself
            return object()

    def check_shared_objects(self) -> None:
        """Refuse the result if a method has edited an object that was not being copied."""
        if self._is_shared_object_edited():
            raise InputError("a move edited an object that solutions share; give each its own")

    def _contents(self, value: Any) -> Hashable:
        """Take `value` apart into nested tuples and frozensets of constants."""
        kind = type(value)
        if kind is np.ndarray and not value.dtype.hasobject:
            return value.shape, value.dtype.char, value.tobytes()
        if kind in _SCALARS:
            return value
        if kind in self._constant_types or value is self._problem:
            return f"the object at {id(value)}"
        if kind in (tuple, list, set, frozenset):
            is_flat = _SCALARS.issuperset(map(type, value))
            items = value if is_flat else map(self._contents, value)
            return tuple(items) if kind in (tuple, list) else frozenset(items)
        # Any other object is described as pickle would store it. Its items come as iterators.
        constructor, *parts = value.__reduce_ex__(_PICKLE_PROTOCOL)
        parts = [list(part) if hasattr(part, "__next__") else part for part in parts]
        return constructor, self._contents(parts)

    def _is_constant(self, value: Any) -> bool:
        if isinstance(value, tuple | frozenset) and not hasattr(value, "__dict__"):
            is_flat = self._constant_types.issuperset(map(type, value))
            return is_flat or all(map(self._is_constant, value))
        return type(value) in self._constant_types

    def _find_shared_objects(self) -> None:
        """Look for objects that the problem owns and knows by identity, such as its cities.

        The problem would not recognise a copy of such an object. We take an object to be one if
        an object of its type turns up in several random solutions, and moves leave them unchanged.
        """
        rng = np.random.default_rng(0)  # not the search's generator, whose draws must not shift
        samples = [self._problem.random_solution(rng) for _ in range(_SAMPLE_SIZE)]
        found = [each for sample in samples for each in self._objects_within(sample)]
        counts = Counter(id(each) for each in found if isinstance(each, Hashable))
        kinds = {type(each) for each in found if counts[id(each)] > 1} - {tuple, frozenset}
        self._has_sampled = True
        if not kinds:
            return
        distinct = {id(each): each for each in found if type(each) in kinds}
        self._shared = list(distinct.values())
        self._constant_types |= kinds
        self._shared_states = self._states()
        for sample in samples:
            self._problem.random_neighbour(sample, rng)
        if self._is_shared_object_edited():  # so they must be copied after all
            self._shared = []
            self._constant_types = set(_SCALARS)

    def _objects_within(self, solution: Any) -> list[Any]:
        """Return every object that a deep copy of `solution` would copy."""
        memo: dict[int, Any] = {id(self._problem): self._problem}
        deepcopy(solution, memo)
        return memo.get(id(memo), [])  # here `deepcopy` keeps the originals alive

    def _is_shared_object_edited(self) -> bool:
        return bool(self._shared) and self._states() != self._shared_states

    def _states(self) -> Hashable:
        """Return a key for the shared objects' arguments and states, as pickle stores them."""
        return self.key([each.__reduce_ex__(_PICKLE_PROTOCOL)[1:3] for each in self._shared])
