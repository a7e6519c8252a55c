"""Every table that we write compiles under plain pdflatex."""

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
