"""One prize for each city: by a named rule, in the cities' order, or by label."""

import re
from typing import Any

import numpy as np

from pcsrepro._display import listed, plain_number
from pcsrepro._errors import InputError, notice, unknown
from pcsrepro.files.labels import Labels, label_text, prize_order, unless_mere_count
from pcsrepro.files.parsed import Parsed, as_numbers, checked_amount

RULES = ("bundled", "ones", "gen2", "gen3", "random")
_SEEDED_RANDOM = re.compile(r"random(?::(\d+))?")


def is_rule(text: str) -> bool:
    return text in RULES or _SEEDED_RANDOM.fullmatch(text) is not None


def checked_prizes(source: Parsed, depot: int) -> np.ndarray:
    prizes, from_depot = source.prizes, source.distances[depot - 1]
    if prizes is None:
        hint = ""
        if unused := source.unused_columns:
            hint = f". For one of the columns {listed(unused)}, give --column prize=TITLE"
        rule = "the bundled rule, 1 + (7141 i + 73) mod 100"
        notice(f"{source.name} has no prizes; using {rule}{hint}")
        prizes = "bundled"
    if isinstance(prizes, str):
        amounts = _by_rule(prizes, from_depot)
    else:
        if hasattr(prizes, "items") and not hasattr(prizes, "columns"):
            prizes = _in_order_of_cities(prizes, source)
        amounts = as_numbers(prizes, "prizes")
        if amounts.shape != from_depot.shape:
            found = len(amounts) if amounts.ndim == 1 else f"an array of shape {amounts.shape}"
            raise InputError(f"{len(from_depot)} cities need as many prizes; found {found}")
        for city, amount in enumerate(amounts.tolist(), start=1):
            checked_amount(amount, f"the prize of city {city}")
        if at_home := plain_number(amounts[depot - 1]):
            notice(f"{source.name}: the depot's prize of {at_home} is set to 0")
    amounts[depot - 1] = 0
    return amounts


def _in_order_of_cities(prizes: Any, source: Parsed) -> list[Any]:
    """The values of a pandas Series or a mapping, joined by label to the cities of `source`."""
    pairs = list(prizes.items())
    cities = source.labels_for_prizes()
    labels: list[Labels] = [[label_text(label) for label, _ in pairs]]
    if hasattr(prizes, "index") and prizes.index.name is None:
        if source.frame_index:  # it is most likely a column of the frame that gave the cities
            cities.insert(0, source.frame_index)
        labels = unless_mere_count(labels[0], cities)
    return [pairs[row][1] for row in prize_order(labels, cities, ["the prizes"] * len(pairs))]


def _by_rule(rule: str, from_depot: np.ndarray) -> np.ndarray:
    """One prize a city, given each city's distance from the depot."""
    index = np.arange(len(from_depot))
    if rule in ("bundled", "gen2"):  # the first counts cities from 1, and the second from 0
        return 1.0 + (7141 * (index + 1 if rule == "bundled" else index) + 73) % 100
    if rule == "gen3":
        if from_depot.max() == np.inf:
            raise InputError("the prize rule gen3 needs a leg from the depot to every city")
        return 1.0 + np.floor(99 * from_depot / (from_depot.max() or 1))
    if rule == "ones":
        return np.ones(len(index))
    if seeded := _SEEDED_RANDOM.fullmatch(rule):
        # RandomState's stream is frozen, so a seed names the same prizes under any NumPy.
        return np.random.RandomState(int(seeded[1] or 0) % 2**32).randint(1, 101, len(index)) * 1.0
    raise unknown("prize rule", rule, RULES)
