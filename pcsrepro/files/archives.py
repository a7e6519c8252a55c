"""An archive of `textbook` as a table and as a CSV file, and such a table as points again."""

import sys
from typing import Any

import numpy as np
import pandas as pd

from pcsrepro._display import plain_number
from pcsrepro._errors import InputError, notice
from pcsrepro.files.paths import PathLike, writable_file, write_csv

SOLUTION = "solution"


def objective_names(archive: Any) -> list[str]:
    numbers = range(1, archive.points.shape[1] + 1)
    return list(getattr(archive, "names", ())) or [f"objective {number}" for number in numbers]


def true_signs(archive: Any) -> np.ndarray:
    """What turns the archive's minimised points into the problem's own values, and back."""
    return np.where(getattr(archive, "maximise", ()) or False, -1.0, 1.0)


def archive_table(archive: Any) -> pd.DataFrame:
    names = objective_names(archive)
    values = archive.points * true_signs(archive) + 0.0  # adding zero turns -0.0 into 0.0
    table = pd.DataFrame(values, columns=names)
    solutions = np.fromiter(archive.solutions, object, len(archive))
    table.insert(len(names), SOLUTION, pd.Series(solutions, dtype=object), allow_duplicates=True)
    table.attrs["maximised"] = [
        name for name, is_maximised in zip(names, archive.maximise, strict=False) if is_maximised
    ]
    return table.iloc[np.lexsort(values.T[::-1])] if len(table) else table


def write_archive(archive: Any, file: PathLike) -> None:
    path, table = writable_file(file, (".csv",)), archive_table(archive)
    # These options make NumPy print whole arrays, with all their digits and as plain numbers.
    with np.printoptions(threshold=sys.maxsize, floatmode="unique", legacy="1.25"):
        rows = [
            [*(repr(plain_number(value)) for value in values), _as_text(solution)]
            for *values, solution in table.itertuples(index=False)
        ]
    if any(" object at 0x" in row[-1] for row in rows):
        notice(f"{path} does not show what the solutions hold; give their class a __repr__")
    write_csv(path, [table.columns, *rows])


def minimised_points(table: pd.DataFrame, like: Any) -> np.ndarray:
    """The objectives in `table`, minimised. `like` is an archive of the same problem, or None.

    A table whose columns have that archive's names holds true signs, as `archive_table` gives them.
    """
    if like is not None and set(like.names) <= set(table.columns):
        return table[list(like.names)].to_numpy(float) * true_signs(like)
    points = table.drop(columns=SOLUTION, errors="ignore")
    for name in points.columns:
        if not pd.api.types.is_numeric_dtype(points[name]) or str(name).startswith("Unnamed: "):
            raise InputError(f"the column {name!r} is not an objective; leave it out")
    if SOLUTION in table.columns and "maximised" not in table.attrs:
        notice("a table that was read from a file is taken as minimised; negate what is maximised")
    is_maximised = points.columns.isin(table.attrs.get("maximised", []))
    return points.to_numpy(float) * np.where(is_maximised, -1, 1)


def _as_text(solution: Any) -> str:
    return repr(solution.tolist() if isinstance(solution, np.ndarray) else solution)
