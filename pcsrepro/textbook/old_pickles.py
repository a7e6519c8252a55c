"""The opening of an archive that version 0.3.0 pickled, when it kept its members in an index."""

import sys
from itertools import compress
from typing import Any

import numpy as np


class PointIndex:
    """The class that such a pickle names. Pickle fills it with the attributes of the index."""


# Pickle imports the archive's module, and so this one, before it looks for the index's module.
sys.modules["pcsrepro._point_index"] = sys.modules[__name__]


def upgraded(state: dict[str, Any]) -> dict[str, Any]:
    """Return the attributes of a pickled archive, with its ``solutions`` and ``points``."""
    state = dict(state)
    index = state.pop("_index", None)
    if index is None:
        return {"points": np.empty((0, len(state.get("names", ()))))} | state
    stored = vars(index)
    solutions = list(compress(stored["_items"], stored["_is_current"]))
    points = stored["_columns"].compress(stored["_is_current"], axis=1).T
    return {"solutions": solutions, "points": points} | state
