"""Random numbers for kernels. They all stem from the generators that Numba keeps for each thread.

PSA's inner loop uses SplitMix64 (Steele, Lea and Flood, 2014), seeded from those generators.
"""

import random

import numpy as np

from pcsrepro.engine.compiler import JIT_IS_DISABLED, inlined, kernel


def seed_kernels(seed: int) -> None:
    """Seed the generators from which the kernels in this thread draw."""
    _seed(seed)
    if JIT_IS_DISABLED:
        # Numba seeds `random` as NumPy does. If we do too, plain Python repeats a compiled run.
        _, words, position, *_ = np.random.get_state()
        random.setstate((random.Random.VERSION, (*map(int, words), position), None))


@kernel
def _seed(seed: int) -> None:
    random.seed(seed)
    np.random.seed(seed)  # A user's compiled part is likely to draw from this one.


@inlined
def random_below(limit: int) -> int:
    """Draw a whole number from 0 up to, but not including, `limit`."""
    return scale_below(np.int64(random.getrandbits(32)), limit)


@inlined
def random_share() -> float:
    """Draw a number uniformly from [0, 1)."""
    return random.getrandbits(32) * 2.0**-32


@inlined
def random_word() -> int:
    """Draw 64 random bits."""
    return np.uint64(random.getrandbits(64))


@inlined
def splitmix64(counter: int) -> int:
    """Return 64 pseudo-random bits for each value of a counter.

    PSA's step is so short that calls to Numba's own generator would take much of its time.
    """
    # The products are meant to overflow. In plain Python, the operator * would warn of that.
    word = np.multiply(np.uint64(counter), np.uint64(0x9E3779B97F4A7C15))
    word = np.multiply(word ^ (word >> np.uint64(30)), np.uint64(0xBF58476D1CE4E5B9))
    word = np.multiply(word ^ (word >> np.uint64(27)), np.uint64(0x94D049BB133111EB))
    return word ^ (word >> np.uint64(31))


@inlined
def halves(word: int) -> tuple[int, int]:
    """Split 64 random bits into two draws of 32 bits."""
    return np.int64(word >> np.uint64(32)), np.int64(word & np.uint64(2**32 - 1))


@inlined
def scale_below(draw: int, limit: int) -> int:
    """Scale a draw of 32 bits to a whole number below `limit`.

    This is several times faster than `randint`, and its bias is less than ``limit / 2**32``.
    """
    return (draw * limit) >> 32
