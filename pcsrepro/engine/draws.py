"""Random draws. All stem from the generators that Numba keeps for each thread."""

import random

import numpy as np

from pcsrepro.engine.compiler import inlined, kernel


@kernel
def seed_kernels(seed: int) -> None:
    random.seed(seed)
    np.random.seed(seed)  # the one that a user's compiled part is likely to draw from


@inlined
def random_below(limit: int) -> int:
    return below(np.int64(random.getrandbits(32)), limit)


@inlined
def random_share() -> float:
    """Uniform in [0, 1)."""
    return random.getrandbits(32) * 2.0**-32


@inlined
def random_word() -> int:
    """64 random bits."""
    return np.uint64(random.getrandbits(64))


@inlined
def splitmix64(counter: int) -> int:
    """SplitMix64 (Steele, Lea and Flood): 64 random bits for each value of a counter.

    PSA's step is so short that calls to Numba's own generator would take much of its time.
    """
    word = np.uint64(counter) * np.uint64(0x9E3779B97F4A7C15)
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@inlined
def halves(word: int) -> tuple[int, int]:
    """Two draws of 32 bits."""
    return np.int64(word >> np.uint64(32)), np.int64(word & np.uint64(2**32 - 1))


@inlined
def below(draw: int, limit: int) -> int:
    """Scaling 32 bits is several times faster than randint; its bias is under limit / 2**32."""
    return (draw * limit) >> 32
