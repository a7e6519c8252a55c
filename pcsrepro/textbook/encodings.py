"""Four common forms of solution, each with all the operators that the methods need.

A solution is a NumPy array. The mutations and crossovers themselves are in ``variation.py``, and
`FullProblem` describes what each method of an encoding takes and returns.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations, permutations
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from pcsrepro.common.errors import InputError, unknown, whole_number
from pcsrepro.textbook import variation

Neighbourhood = Callable[[np.ndarray], Iterator[np.ndarray]]

SMALLEST_INDEX, LARGEST_INDEX = 0.5, 300  # of polynomial mutation, for mean steps of 40% to 0.3%
CHANCE_OF_ANOTHER_VARIABLE = 0.3
SBX_INDEX = 15
LINE_CROSSOVER_SHARE = 0.5
COMPASS_STEPS = 0.1, 0.01, 0.001  # the steps of the neighbourhoods, as shares of each range
LARGEST_WHOLE_NUMBER = 2**53  # a float holds every whole number up to this one

_PERMUTATION_MOVES = {
    "swap": variation.swapped,
    "insert": variation.inserted,
    "reverse": variation.reversed_between,
}


class Reals:
    """Real variables between bounds, some of which may have to be whole numbers.

    The mutation is polynomial, and the crossover is SBX or else along the line through the parents.
    We change two things. Each mutation draws its own distribution index, so that large and small
    steps both occur, and the line reaches further beyond the parents. A variable that leaves its
    range is put on the bound.

    Parameters
    ----------
    lower, upper : float or array_like
        The bounds of each variable, which are allowed values. One number may stand for all.
    whole : bool or array_like, default False
        Whether each variable is a whole number. It is still a float in a solution.

    Raises
    ------
    InputError
        If the bounds are not finite, differ in their lengths, or are the wrong way round.

    References
    ----------
    Deb and Agrawal (1995). Simulated binary crossover for continuous search space. Complex Systems,
    9(2), 115–148.

    Deb and Goyal (1996). A combined genetic adaptive search (GeneAS) for engineering design.
    Computer Science and Informatics, 26(4), 30–45.

    Mühlenbein and Schlierkamp-Voosen (1993). Predictive models for the breeder genetic algorithm.
    Evolutionary Computation, 1(1), 25–49.

    Hooke and Jeeves (1961). "Direct search" solution of numerical and statistical problems. Journal
    of the ACM, 8(2), 212–229. The neighbourhoods are their steps along each axis.

    Examples
    --------
    >>> import numpy as np
    >>> from pcsrepro import textbook
    >>> width_and_bolts = textbook.Reals([0, 1], [1, 9], whole=[False, True])
    >>> width_and_bolts.random_solution(np.random.default_rng(0))
    array([0.63696169, 3.        ])
    """

    def __init__(self, lower: ArrayLike, upper: ArrayLike, whole: ArrayLike = False) -> None:
        self.lower, self.upper, self.whole = _checked_bounds(lower, upper, whole)
        self._ranges = self.upper - self.lower
        self._free = np.flatnonzero(self._ranges).tolist() or [0]  # the variables that can change
        self._has_whole = bool(self.whole.any())

    def random_solution(self, rng: Generator) -> np.ndarray:
        """Draw each variable uniformly between its bounds.

        :meta private:
        """
        # With half a unit more at each end, rounding makes all whole numbers equally likely.
        widths = self._ranges + self.whole
        return self._repaired(self.lower - self.whole / 2 + widths * rng.random(len(widths)))

    def random_neighbour(self, solution: np.ndarray, rng: Generator) -> np.ndarray:
        """Mutate one variable, or sometimes several, with steps of a random scale.

        :meta private:
        """
        moved = solution.astype(float)
        index = SMALLEST_INDEX * (LARGEST_INDEX / SMALLEST_INDEX) ** rng.random()
        while True:
            variable = self._free[variation.random_position(len(self._free), rng)]
            moved[variable] += self._step(variable, variation.polynomial_step(index, rng))
            if rng.random() >= CHANCE_OF_ANOTHER_VARIABLE:
                return self._repaired(moved)

    def crossover(self, a: np.ndarray, b: np.ndarray, rng: Generator) -> np.ndarray:
        """Cross two solutions by SBX or along the line through them, with equal chances.

        :meta private:
        """
        if rng.random() < LINE_CROSSOVER_SHARE:
            return self._repaired(variation.line_crossover(a, b, rng))
        return self._repaired(variation.simulated_binary_crossover(a, b, SBX_INDEX, rng))

    def neighbourhoods(self) -> list[Neighbourhood]:
        """Return the steps up and down along each variable, in three sizes from large to small.

        :meta private:
        """
        steps = [[self._step(each, share) for each in self._free] for share in COMPASS_STEPS]
        distinct = dict.fromkeys(map(tuple, steps))  # whole numbers may all step by 1 at any size
        return [partial(self._compass, lengths) for lengths in distinct]

    def steps_towards(self, solution: np.ndarray, guide: np.ndarray) -> Iterator[np.ndarray]:
        """Give one variable the value that it has in the guide.

        :meta private:
        """
        return _with_one_value_of(guide, solution)

    def as_solution(self, values: Any) -> np.ndarray:
        """Return the values as a solution, or refuse them if they are not one.

        :meta private:
        """
        array = _as_array(values, len(self.lower))
        solution = self._repaired(array)
        if not np.array_equal(solution, array):
            raise InputError(f"{values!r:.80} breaks a bound, or has a fraction for a whole number")
        return solution

    def _step(self, variable: int, share: float) -> float:
        """Return a share of a variable's range. A whole number moves by at least 1."""
        step = share * self._ranges[variable]
        return np.sign(step) * np.ceil(abs(step)) if self.whole[variable] else step

    def _compass(self, lengths: tuple[float, ...], solution: np.ndarray) -> Iterator[np.ndarray]:
        for variable, length in zip(self._free, lengths, strict=True):
            for step in (-length, length):
                moved = solution.astype(float)
                moved[variable] += step
                neighbour = self._repaired(moved)
                if neighbour[variable] != solution[variable]:
                    yield neighbour

    def _repaired(self, values: np.ndarray) -> np.ndarray:
        """Round the whole numbers, and move each variable that is beyond a bound onto it."""
        if self._has_whole:
            values = np.where(self.whole, values.round() + 0.0, values)  # -0.0 would count as new
        return np.minimum(np.maximum(values, self.lower), self.upper)


class Integers(Reals):
    """Whole numbers between bounds. The operators are those of `Reals`, rounded.

    Parameters
    ----------
    lower, upper : int or array_like
        The bounds of each variable, which are allowed values. One number may stand for all.

    Examples
    --------
    >>> import numpy as np
    >>> from pcsrepro import textbook
    >>> textbook.Integers(1, [6, 6, 20]).random_solution(np.random.default_rng(0))
    array([4, 2, 1])
    """

    def __init__(self, lower: ArrayLike, upper: ArrayLike) -> None:
        super().__init__(lower, upper, whole=True)

    def _repaired(self, values: np.ndarray) -> np.ndarray:
        return super()._repaired(values).astype(np.int64)


class Bits:
    """A choice of yes or no for each of several items, as an array of booleans.

    The mutation flips one bit, and the crossover is uniform.

    Parameters
    ----------
    n : int
        The number of bits.

    References
    ----------
    Syswerda (1989). Uniform crossover in genetic algorithms. In Proceedings of the Third
    International Conference on Genetic Algorithms, 2–9.

    Examples
    --------
    >>> import numpy as np
    >>> from pcsrepro import textbook
    >>> textbook.Bits(3).random_solution(np.random.default_rng(0))
    array([False,  True,  True])
    """

    def __init__(self, n: int) -> None:
        self.n = whole_number("the number of bits", n, 1)

    def random_solution(self, rng: Generator) -> np.ndarray:
        """Set each bit with probability one half.

        :meta private:
        """
        return rng.random(self.n) < 0.5

    def random_neighbour(self, solution: np.ndarray, rng: Generator) -> np.ndarray:
        """Flip one bit.

        :meta private:
        """
        return variation.flipped(solution, variation.random_position(self.n, rng))

    def crossover(self, a: np.ndarray, b: np.ndarray, rng: Generator) -> np.ndarray:
        """Take each bit from one parent or the other.

        :meta private:
        """
        return variation.uniform_crossover(a, b, rng)

    def neighbourhoods(self) -> list[Neighbourhood]:
        """Return the flips of one bit, and the exchanges of a set bit for one that is not set.

        :meta private:
        """
        return [self._flips, self._exchanges]

    def steps_towards(self, solution: np.ndarray, guide: np.ndarray) -> Iterator[np.ndarray]:
        """Flip one bit that differs from the guide's.

        :meta private:
        """
        return _with_one_value_of(guide, solution)

    def as_solution(self, values: Any) -> np.ndarray:
        """Return the values as a solution, or refuse them if they are not one.

        :meta private:
        """
        array = _as_array(values, self.n)
        if not np.isin(array, (0, 1)).all():
            raise InputError(f"{values!r:.80} has other values than 0 and 1")
        return array.astype(bool)

    def _flips(self, bits: np.ndarray) -> Iterator[np.ndarray]:
        return (variation.flipped(bits, position) for position in range(self.n))

    def _exchanges(self, bits: np.ndarray) -> Iterator[np.ndarray]:
        for dropped in np.flatnonzero(bits).tolist():
            for added in np.flatnonzero(~bits).tolist():
                yield variation.swapped(bits, dropped, added)


class Permutations:
    """An order of the numbers from 0 to ``n`` - 1.

    Parameters
    ----------
    n : int
        The number of items.
    move : {"swap", "insert", "reverse"}, optional
        The only move to make; by default all three take turns at random. Swaps suit an assignment,
        insertions a schedule, and reversals a tour.

    Raises
    ------
    InputError
        If the move is unknown.

    References
    ----------
    Davis (1985). Applying adaptive algorithms to epistatic domains. In Proceedings of the Ninth
    International Joint Conference on Artificial Intelligence, 162–164. This is the order crossover.

    Oliver, Smith and Holland (1987). A study of permutation crossover operators on the traveling
    salesman problem. In Proceedings of the Second International Conference on Genetic Algorithms,
    224–230. This is the cycle crossover.

    Examples
    --------
    >>> import numpy as np
    >>> from pcsrepro import textbook
    >>> textbook.Permutations(4).random_solution(np.random.default_rng(0))
    array([2, 0, 1, 3])
    """

    def __init__(self, n: int, move: str | None = None) -> None:
        if move not in (None, *_PERMUTATION_MOVES):
            raise unknown("move", move, _PERMUTATION_MOVES)
        self.n = whole_number("the number of items", n, 2)
        self._moves = [move] if move else list(_PERMUTATION_MOVES)

    def random_solution(self, rng: Generator) -> np.ndarray:
        """Shuffle the items.

        :meta private:
        """
        return rng.permutation(self.n)

    def random_neighbour(self, solution: np.ndarray, rng: Generator) -> np.ndarray:
        """Make one move, between two random positions.

        :meta private:
        """
        move = self._moves[0]
        if len(self._moves) > 1:
            move = self._moves[variation.random_position(len(self._moves), rng)]
        return _PERMUTATION_MOVES[move](solution, *variation.two_positions(self.n, rng))

    def crossover(self, a: np.ndarray, b: np.ndarray, rng: Generator) -> np.ndarray:
        """Cross by cycles if the only move is the swap, and otherwise by order.

        :meta private:
        """
        if self._moves == ["swap"]:
            return variation.cycle_crossover(a, b, rng)
        return variation.order_crossover(a, b, rng)

    def neighbourhoods(self) -> list[Neighbourhood]:
        """Return, for each kind of move, all the moves of that kind.

        :meta private:
        """
        return [partial(self._every, move) for move in self._moves]

    def steps_towards(self, solution: np.ndarray, guide: np.ndarray) -> Iterator[np.ndarray]:
        """Swap one item into the position that it has in the guide.

        :meta private:
        """
        positions = solution.argsort()
        for target in np.flatnonzero(solution != guide).tolist():
            yield variation.swapped(solution, positions[guide[target]], target)

    def as_solution(self, values: Any) -> np.ndarray:
        """Return the values as a solution, or refuse them if they are not one.

        :meta private:
        """
        array = _as_array(values, self.n)
        if sorted(array) != list(range(self.n)):
            raise InputError(f"{values!r:.80} is not an order of the numbers 0 to {self.n - 1}")
        return array.astype(np.int64)

    def _every(self, move: str, order: np.ndarray) -> Iterator[np.ndarray]:
        pairs = permutations if move == "insert" else combinations
        for first, second in pairs(range(self.n), 2):
            if second != first - 1:  # that insertion is the same as the one the other way round
                yield _PERMUTATION_MOVES[move](order, first, second)


def _with_one_value_of(guide: np.ndarray, solution: np.ndarray) -> Iterator[np.ndarray]:
    for variable in np.flatnonzero(solution != guide):
        step = solution.copy()
        step[variable] = guide[variable]
        yield step


def _as_array(values: Any, size: int) -> np.ndarray:
    try:
        return np.array(values, float).reshape(size)
    except (TypeError, ValueError):
        raise InputError(f"a solution must be {size} numbers, not {values!r:.80}") from None


def _checked_bounds(
    lower: ArrayLike, upper: ArrayLike, whole: ArrayLike
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the three arguments of `Reals` as arrays, with an entry for each variable."""
    try:
        given = [np.array(lower, float), np.array(upper, float), np.array(whole)]
    except (TypeError, ValueError):
        raise InputError("each bound must be a number, or a list of numbers") from None
    shapes = {each.shape for each in given} - {()} or {(1,)}
    shape = shapes.pop()
    if shapes or len(shape) != 1 or not shape[0]:
        raise InputError("lower, upper and whole must each be one value, or one for each variable")
    low, high, is_whole = (np.broadcast_to(each, shape).copy() for each in given)
    if is_whole.dtype != bool:
        raise InputError(f"whole must be True or False for each variable, not {whole!r:.60}")
    low, high = np.where(is_whole, [np.ceil(low), np.floor(high)], [low, high]) + 0.0
    is_too_large = np.maximum(abs(low), abs(high)) > np.where(is_whole, LARGEST_WHOLE_NUMBER, 1e300)
    for variable in np.flatnonzero(~(low <= high) | is_too_large):
        bounds = f"variable {variable} has the bounds {low[variable]:g} and {high[variable]:g}"
        raise InputError(f"{bounds}; give finite ones, with the lower first")
    return low, high, is_whole
