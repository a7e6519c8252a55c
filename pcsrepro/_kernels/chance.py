"""Random draws, from the generators that Numba keeps for each thread."""

import random

import numpy as np

from pcsrepro._kernels.compiler import inlined, kernel


@kernel
def seed_kernels(seed: int) -> None:
    random.seed(seed)
    np.random.seed(seed)  # the one that a user's compiled part is likely to draw from


@inlined
def random_below(limit: int) -> int:
    # Scaling 32 bits is several times faster than randint; its bias is below limit / 2**32.
    return (np.int64(random.getrandbits(32)) * limit) >> 32


@inlined
def random_share() -> float:
    """Uniform in [0, 1)."""
    return random.getrandbits(32) * 2.0**-32
