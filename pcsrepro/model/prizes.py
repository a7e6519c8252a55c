"""Named rules that give prizes to cities that have none."""

import re

import numpy as np

from pcsrepro._errors import unknown

RULES = ("bundled", "ones", "gen2", "gen3", "random")
_SEEDED_RANDOM = re.compile(r"random(?::(\d+))?")


def is_rule(text: str) -> bool:
    return text in RULES or _SEEDED_RANDOM.fullmatch(text) is not None


def prizes_by_rule(rule: str, from_depot: np.ndarray) -> np.ndarray:
    """One prize a city, given each city's distance from the depot."""
    index = np.arange(len(from_depot))
    if rule == "bundled":
        return 1.0 + (7141 * (index + 1) + 73) % 100
    if rule == "gen2":
        return 1.0 + (7141 * index + 73) % 100
    if rule == "gen3":
        return 1.0 + np.floor(99 * from_depot / (from_depot.max() or 1))
    if rule == "ones":
        return np.ones(len(index))
    if seeded := _SEEDED_RANDOM.fullmatch(rule):
        # RandomState's stream is frozen, so a seed names the same prizes under any NumPy.
        return np.random.RandomState(int(seeded[1] or 0) % 2**32).randint(1, 101, len(index)) * 1.0
    raise unknown("prize rule", rule, RULES)
