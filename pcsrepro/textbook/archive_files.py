"""An archive as a table and as a CSV file."""

import sys
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from pcsrepro.common.display import plain_number
from pcsrepro.common.errors import notice
from pcsrepro.common.paths import PathLike, writable_file, write_csv

SOLUTION = "solution"


def objective_names(archive: Any) -> list[str]:
    """Return the problem's name for each objective, or numbered names if the archive has none."""
    if getattr(archive, "names", ()):
        return list(archive.names)
    return [f"objective {column + 1}" for column in range(archive.points.shape[1])]


def with_true_signs(points: np.ndarray, archive: Any) -> np.ndarray:
    """Negate the objectives that `archive` maximises. A second call undoes the first."""
    if getattr(archive, "maximise", ()):
        points = np.where(archive.maximise, -points, points)
    return points + 0.0  # adding zero turns -0.0 into 0.0


def archive_table(archive: Any) -> pd.DataFrame:
    """Return the objectives with their true signs and the solutions, sorted by the objectives."""
    names = objective_names(archive)
    values = with_true_signs(archive.points, archive)
    table = pd.DataFrame(values, columns=names)
    solutions = np.fromiter(archive.solutions, object, len(archive))  # keeps each one whole
    table.insert(len(names), SOLUTION, pd.Series(solutions, dtype=object), allow_duplicates=True)
    table.attrs["maximised"] = list(compress(names, archive.maximise))
    # The last key of `lexsort` counts most, so the objectives are given in reverse.
    return table.iloc[np.lexsort(values.T[::-1])] if len(table) else table


def write_archive(archive: Any, file: PathLike) -> None:
    """Write the archive's table to a CSV file, with each solution as Python prints it."""
    path = writable_file(file, (".csv",))
    table = archive_table(archive)
    # These options make NumPy print whole arrays, with all their digits and as plain numbers.
    with np.printoptions(threshold=sys.maxsize, floatmode="unique", legacy="1.25"):
        rows = [
            [*(repr(plain_number(value)) for value in values), _as_text(solution)]
            for *values, solution in table.itertuples(index=False)
        ]
    if any(" object at 0x" in row[-1] for row in rows):
        notice(f"{path} does not show what the solutions hold; give their class a __repr__")
    write_csv(path, [table.columns, *rows])


def _as_text(solution: Any) -> str:
    return repr(solution.tolist() if isinstance(solution, np.ndarray) else solution)
