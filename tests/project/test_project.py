import os
import re
import runpy
import subprocess
import sys
import tomllib

import pandas as pd
import pytest
import yaml
from oracles import ROOT
from packaging.requirements import Requirement

import pcsrepro
from pcsrepro.beyond.verdict import claims, study

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def test_conda_and_pip_ask_for_the_same_packages():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    testing = [
        line
        for line in PROJECT["optional-dependencies"]["dev"]
        if line.startswith(("pytest", "pymoo"))
    ]
    tools = [f"python{PROJECT['requires-python']}", "pip", "-e .", *testing]
    assert sorted(conda + pip["pip"]) == sorted(PROJECT["dependencies"] + tools)


def test_constraints_pin_every_dependency_and_name_no_index():
    lines = (ROOT / "constraints.txt").read_text().splitlines()
    pins = [line for line in lines if not line.startswith("#")]
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+", pin) for pin in pins)
    versions = dict(pin.lower().split("==") for pin in pins)
    for requirement in map(Requirement, PROJECT["dependencies"]):
        assert versions[requirement.name] in requirement.specifier


def test_one_version_everywhere():
    cited = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))["version"]
    assert pcsrepro.__version__ == PROJECT["version"] == cited
    assert f"\n## {cited}\n" in (ROOT / "CHANGELOG.md").read_text(encoding="utf-8")


def test_every_public_name_resolves():
    for module in (pcsrepro, pcsrepro.parts, pcsrepro.plots, pcsrepro.indicators, pcsrepro.course):
        assert all(getattr(module, name) for name in module.__all__)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("page", "word", "printed"),
    [
        ("README.md", "compare", "threshold"),
        ("docs/README.md", "best_within", "prize"),
        ("docs/textbook.md", "textbook", "solution"),
    ],
)
def test_the_examples_with_this_word_run_as_pasted(page, word, printed, tmp_path):
    blocks = re.findall(
        r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL
    )
    (tmp_path / "pasted.py").write_text("".join(block for block in blocks if word in block))
    environment = os.environ | {"MPLBACKEND": "Agg"}
    done = subprocess.run(
        [sys.executable, "pasted.py"], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0 and printed in done.stdout, done.stderr


@pytest.mark.parametrize("part", ["comparison", "ablation", "follow-up", "design", "flow-shops"])
def test_the_benchmarks_show_the_tables_of_the_committed_gaps(part):
    tables = runpy.run_path(str(ROOT / "benchmarks" / "any_problem" / "tables.py"))
    page = (ROOT / "docs" / "benchmarks.md").read_text(encoding="utf-8")
    for table in tables["TABLES"][part](pd.read_csv(tables["RESULTS"] / f"{part}.csv")):
        assert table in page or table.startswith("| Instance |")  # The script alone gives those.


@pytest.mark.slow
def test_the_check_of_the_time_in_python_shows_its_committed_runs():
    script = ROOT / "benchmarks" / "python_time.py"
    assert script.with_suffix(".csv").exists()  # Otherwise the script would make the runs.
    printed = subprocess.check_output([sys.executable, "-X", "utf8", script], encoding="utf-8")
    page = (ROOT / "docs" / "benchmarks.md").read_text(encoding="utf-8")
    rows = [[cell.strip() for cell in line.split("|")[1:]] for line in printed.splitlines()]
    ratios = {tuple(row[:3]): row[5] for row in rows if len(row) > 5}
    for control in ("random cluster", "promising by chance", "no clusters"):
        ratio = ratios["att48 and berlin52", "compiled PCS", control]
        assert f'{ratio} times that of "{control}"' in page
    att48, berlin52 = (ratios[name, "compiled PCS", "PSA"][:4] for name in ("att48", "berlin52"))
    assert f"{att48} of PSA's on att48 and {berlin52} on berlin52" in page


def test_the_report_shows_the_generated_tables():
    report = (ROOT / "docs" / "replication.md").read_text(encoding="utf-8")
    assert "<!-- end -->" in report
    assert runpy.run_path(str(ROOT / "docs" / "fill_tables.py"))["filled"](report) == report


@pytest.mark.slow
def test_the_pages_state_the_verdicts_that_the_rules_give():
    ruled = claims.verdicts(study.evidence())[["as written", "tuned"]].to_numpy().tolist()
    for page in ("README.md", "docs/replication.md"):
        rows = re.findall(r"^\| \d\. .*", (ROOT / page).read_text(encoding="utf-8"), re.MULTILINE)
        assert [re.findall(r"\| \*\*([\w ]+)", row.lower()) for row in rows] == ruled


def test_the_readme_is_short():
    assert len((ROOT / "README.md").read_text(encoding="utf-8").split()) <= 900
