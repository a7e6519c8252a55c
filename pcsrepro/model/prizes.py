"""The prizes of an instance: made by a named rule, given in the cities' order, or given by label.

The rules gen2 and gen3 are generations 2 and 3 of OPLib. docs/formats.md gives each formula.
"""

import re
import shlex
from collections.abc import Sequence
from typing import Any

import numpy as np

from pcsrepro._display import listed, plain_number
from pcsrepro._errors import InputError, notice, unknown
from pcsrepro.files.labels import Labels, index_as_labels, label_text, prize_order
from pcsrepro.files.parsed import Parsed, as_numbers, checked_amount

RULES = ("bundled", "ones", "gen2", "gen3", "random")
_RANDOM_RULE = re.compile(r"random(?::(?P<seed>\d+))?")


def is_rule(text: str) -> bool:
    """Return whether `text` names a rule, as opposed to a file."""
    return text in RULES or _RANDOM_RULE.fullmatch(text) is not None


def checked_prizes(source: Parsed, depot: int) -> np.ndarray:
    """Return one prize for each city of `source`, with 0 for the depot."""
    prizes, from_depot = source.prizes, source.distances[depot - 1]
    if prizes is None:
        if unused := source.unused_columns:
            raise _unrecognised_prizes(unused)
        notice(f"{source.name} has no prizes; using the bundled rule, 1 + (7141 i + 73) mod 100")
        prizes = "bundled"
    if isinstance(prizes, str):
        amounts = _by_rule(prizes, from_depot)
    else:
        if hasattr(prizes, "items") and not hasattr(prizes, "columns"):  # a mapping or a Series
            prizes = _in_order_of_cities(prizes, source)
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


def _unrecognised_prizes(titles: Sequence[str]) -> InputError:
    choice = f"--column {shlex.quote(f'prize={titles[0]}')} (columns={{'prize': {titles[0]!r}}})"
    if not titles[0]:
        choice = "the title prize"
    return InputError(
        f"no column is titled prize, but there are numbers under {listed(titles)}. If those are "
        f"the prizes, say so with {choice}; for made-up prizes, give --prizes bundled"
    )


def _in_order_of_cities(prizes: Any, source: Parsed) -> list[Any]:
    """Return the values of a pandas Series or a mapping, joined by label to the cities."""
    values = [value for _, value in prizes.items()]
    labels: list[Labels] = [[label_text(label) for label, _ in prizes.items()]]
    cities = source.labels_for_prizes()
    if hasattr(prizes, "index") and prizes.index.name is None:
        if source.frame_index:  # The Series is most likely a column of the cities' own DataFrame.
            cities.insert(0, source.frame_index)
        labels = index_as_labels(labels[0], cities, may_be_default=labels[0][:1] == ["0"])
    return [values[row] for row in prize_order(labels, cities, ["the prizes"] * len(values))]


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
