"""A saved table holds any text as text, and its LaTeX compiles under plain pdflatex."""

import csv
import shutil
import subprocess

import pandas as pd
import pytest
from oracles import ROOT

from pcsrepro import course

needs_pdflatex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="no pdflatex")


def assert_compiles(tables, folder):
    body = "\\clearpage\n".join(table.read_text("utf-8") for table in tables)
    document = f"\\documentclass{{article}}\n\\begin{{document}}\n{body}\\end{{document}}\n"
    (folder / "all.tex").write_text(document, "utf-8")
    command = ["pdflatex", "-halt-on-error", "-draftmode", "-interaction=nonstopmode", "all.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, errors="replace")
    assert done.returncode == 0, done.stdout[-1500:]


def test_signs_become_mathematics(tmp_path):
    course.save_table(pd.DataFrame({"gap ≤ 1%": ["λ ≥ −2"]}), tmp_path / "t")
    latex = (tmp_path / "t.tex").read_text("utf-8")
    assert r"gap $\leq$ 1\%" in latex and r"$\lambda$ $\geq$ $-$2" in latex


@needs_pdflatex
def test_the_committed_tables_compile(tmp_path):
    tables = sorted((ROOT / "figures").rglob("*.tex"))
    assert len(tables) > 10
    assert_compiles(tables, tmp_path)


@needs_pdflatex
def test_any_text_compiles(tmp_path):
    characters = [chr(code) for code in (*range(0x530), *range(0x2000, 0x2300))] + [*"東京😀"]
    lines = ["".join(characters[start : start + 50]) for start in range(0, len(characters), 50)]
    course.save_table(pd.DataFrame({"[name]": lines}), tmp_path / "t", "São Paulo ≤ 東京")
    assert_compiles([tmp_path / "t.tex"], tmp_path)


def test_a_users_text_stays_text_in_tables(tmp_path):
    table = pd.DataFrame({"name": ["=1+1", r"a|b_c \x 5% <i>"], "value": ["-1.5", "2"]})
    course.save_table(table, tmp_path / "t", "R&D")
    assert (tmp_path / "t.csv").read_text().splitlines()[1] == "'=1+1,-1.5"
    assert r"| a\|b\_c \\x 5% \<i\> | 2 |" in (tmp_path / "t.md").read_text()
    latex = (tmp_path / "t.tex").read_text()
    assert r"a\textbar{}b\_c \textbackslash{}x 5\% \textless{}i\textgreater{} & 2 \\" in latex
    assert r"\caption{R\&D}" in latex


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("text", ["x\r=1+1", "x\n=1+1", "x\t=1+1", "x;=1+1", "\r=1+1", " @A1"])
def test_no_spreadsheet_finds_a_formula_in_a_table(tmp_path, text, delimiter):
    course.save_table(pd.DataFrame({text: [text], "value": [1]}), tmp_path / "t")
    with (tmp_path / "t.csv").open(newline="") as file:
        rows = list(csv.reader(file, delimiter=delimiter))
    assert len(rows) == 2
    assert not [cell for row in rows for cell in row if cell.lstrip().startswith(("=", "@"))]
