"""An archive of `textbook` as a CSV file."""

import ast
import csv

import numpy as np
import pytest
from problems import Subsets, altered

from pcsrepro import InputError, textbook


@pytest.mark.parametrize(
    "solution", [np.arange(2000) / 7, [np.int64(3), (1.5, "é,\r\n")], "=1+1", {"a": [1]}, -3]
)
def test_the_csv_file_holds_everything_and_no_formula(solution, tmp_path):
    problem = altered(
        names=("=cost", "x\r@y"),
        maximise=(False, True),
        objectives=lambda self, solution: (0.1 + 0.2, 2**53),
    )
    textbook.psa(problem, 1, start=[solution]).save(tmp_path / "front.csv")
    with open(tmp_path / "front.csv", newline="", encoding="utf-8") as file:
        header, row = csv.reader(file)
    assert header == ["'=cost", "x @y", "solution"]
    assert row[:2] == ["0.30000000000000004", str(2**53)] and row[2][0] != "="
    assert ast.literal_eval(row[2]) == (
        solution.tolist() if hasattr(solution, "shape") else solution
    )


def test_a_file_that_cannot_hold_the_archive_is_named(tmp_path, caplog):
    archive = textbook.psa(altered(objectives=lambda self, _: (1, 2)), 1, start=[Subsets()])
    with pytest.raises(InputError, match="must end in .csv"):
        archive.save(tmp_path / "front.json")
    archive.save(tmp_path / "front.csv")
    assert "give their class a __repr__" in caplog.text
