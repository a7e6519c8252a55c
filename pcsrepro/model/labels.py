"""The labels of cities, which are their names or ids, and when two labels are the same."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any

from pcsrepro.common.display import plain_number

Labels = Sequence[str]  # one label for each city


def label_text(value: Any) -> str:
    """Return a cell as a label. The float 7.0 gives "7", and so does NumPy's "7.00e+00"."""
    if isinstance(value, str) and re.fullmatch(r"\d\.\d+e\+\d\d", value):
        value = float(value)
    return str(plain_number(float(value)) if isinstance(value, float) else value)


def name_key(name: str) -> str:
    """Return the key by which labels are compared. It ignores case and spacing, and 007 is 7.0."""
    key = unicodedata.normalize("NFC", " ".join(name.split())).casefold()
    whole_number = re.fullmatch(r"0*(\d+)(\.0*)?", key)
    return whole_number[1] if whole_number else key


def keys(labels: Iterable[Any]) -> list[str]:
    """Return the key of each label."""
    return [name_key(label_text(label)) for label in labels]


def row_numbers(count: int, first: int = 1) -> list[str]:
    """Return the numbers of `count` rows, as labels."""
    return [str(first + row) for row in range(count)]
