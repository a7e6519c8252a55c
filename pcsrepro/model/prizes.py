"""The prizes of an instance: made by a named rule, given in the cities' order, or given by label.

The rules gen2 and gen3 are generations 2 and 3 of OPLib. docs/formats.md gives each formula.
"""

import os
import re

import numpy as np

from pcsrepro.common.display import plain_number
from pcsrepro.common.errors import InputError, notice, unknown
from pcsrepro.common.extras import extra
from pcsrepro.model.parsed import Parsed, as_numbers, checked_amount

RULES = ("bundled", "ones", "gen2", "gen3", "random")
_RANDOM_RULE = re.compile(r"random(?::(?P<seed>\d+))?")


def is_prize_file(prizes: object) -> bool:
    """Return whether `prizes` names a file, and is neither a rule nor the prizes themselves."""
    if isinstance(prizes, str):
        return prizes not in RULES and not _RANDOM_RULE.fullmatch(prizes)
    return isinstance(prizes, os.PathLike)


def checked_prizes(source: Parsed, depot: int) -> np.ndarray:
    """Return one prize for each city of `source`, with 0 for the depot."""
    prizes, from_depot = source.prizes, source.distances[depot - 1]
    if prizes is None:
        notice(f"{source.name} has no prizes; using the bundled rule, 1 + (7141 i + 73) mod 100")
        prizes = "bundled"
    if isinstance(prizes, str):
        amounts = _by_rule(prizes, from_depot)
    else:
        if hasattr(prizes, "items") and not hasattr(prizes, "columns"):  # a mapping or a Series
            prizes = extra("the reader of labelled prizes")(prizes, source)
        amounts = as_numbers(prizes, "prizes")
        if amounts.shape != from_depot.shape:
            found = len(amounts) if amounts.ndim == 1 else f"an array of shape {amounts.shape}"
            raise InputError(f"{len(from_depot)} cities need as many prizes; found {found}")
        for city, amount in enumerate(amounts.tolist(), start=1):
            checked_amount(amount, f"the prize of city {city}")
        if at_depot := plain_number(amounts[depot - 1]):
            notice(f"{source.name}: the depot's prize of {at_depot} is set to 0")
    amounts[depot - 1] = 0
    return amounts


def _by_rule(rule: str, from_depot: np.ndarray) -> np.ndarray:
    """Return the prizes that a rule makes, given each city's distance from the depot."""
    count = len(from_depot)
    if rule in ("bundled", "gen2"):
        first_city = 1 if rule == "bundled" else 0
        return 1.0 + (7141 * (first_city + np.arange(count)) + 73) % 100
    if rule == "gen3":
        farthest = from_depot.max()
        if farthest == np.inf:
            raise InputError("the prize rule gen3 needs a leg from the depot to every city")
        return 1.0 + np.floor(99 * from_depot / farthest) if farthest else np.ones(count)
    if rule == "ones":
        return np.ones(count)
    if match := _RANDOM_RULE.fullmatch(rule):
        # RandomState's stream is frozen, so a seed gives the same prizes with any version of NumPy.
        draws = np.random.RandomState(int(match["seed"] or 0) % 2**32)
        return draws.randint(1, 101, count).astype(float)
    raise unknown("prize rule", rule, RULES)
