"""A stored run outlives a change of wording, but no edit that could change its result."""

import ast
import os
import subprocess
import sys
from shutil import copytree, ignore_patterns

import pytest
from oracles import ROOT

import pcsrepro
from pcsrepro.engine import source_hash as _source_hash
from pcsrepro.engine.fingerprint import fingerprint
from pcsrepro.engine.source_hash import edited_since_import, source_hash


@pytest.fixture
def package(tmp_path, monkeypatch):
    """A copy of the package, which the hash reads in place of the real one."""
    copy = copytree(ROOT / "pcsrepro", tmp_path / "pcsrepro", ignore=ignore_patterns("__pycache__"))
    monkeypatch.setattr(_source_hash, "_PACKAGE", copy)
    return copy


@pytest.fixture
def restart(monkeypatch):
    return lambda: monkeypatch.setattr(_source_hash, "_AT_IMPORT", _source_hash._read_sources())


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def append(path, text):
    with path.open("a", encoding="utf-8") as source:
        source.write(text)


@pytest.mark.slow
def test_comments_docstrings_layout_and_line_endings_do_not_count(package, restart):
    before = source_hash()
    for path in package.rglob("*.py"):
        tree = ast.parse(path.read_bytes())
        for node in ast.walk(tree):
            if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
                has_docstring = ast.get_docstring(node) is not None
                node.body[: int(has_docstring)] = [ast.Expr(ast.Constant("Other words."))]
        path.write_text(f"# A comment.\n{ast.unparse(tree)}\n", encoding="utf-8", newline="\r\n")
    (package / "paper" / ".#psa.py").write_text("an editor's backup")
    assert not edited_since_import()
    restart()
    assert source_hash() == before


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("common/display.py", ":.13g", ":.3g"),
        ("paper/pcs.py", "cluster.inefficacy = 0", "cluster.inefficacy = None"),
        ("paper/pcs.py", "cluster.inefficacy = 0", "cluster.inefficacy = False"),
        ("paper/psa.py", '"insert", "remove", "swap"', '"remove", "insert", "swap"'),
        ("paper/psa.py", "                counter += 2", "            counter += 2"),
        ("paper/psa.py", "counter += 2", "counter +="),
    ],
)
def test_a_small_edit_counts(package, restart, name, old, new):
    before = source_hash()
    edit(package / name, old, new)
    assert edited_since_import() and source_hash() == before
    restart()
    assert not edited_since_import() and source_hash() != before


@pytest.mark.slow
def test_every_module_that_a_search_loads_counts_and_so_does_a_new_one(package, restart):
    script = (
        "import sys, pcsrepro.solver\n"
        "for method in 'psa', 'pcs', 'pcs+', 'exact':\n"
        "    pcsrepro.solve('figure3', method, seconds=0.1)\n"
        "print(*(m.__file__ for n, m in sys.modules.items() if n.startswith('pcsrepro')), sep='|')"
    )
    files = subprocess.check_output([sys.executable, "-c", script], text=True).strip().split("|")
    names = {os.path.relpath(file, ROOT / "pcsrepro") for file in files} - {"_version.py"}
    assert "common/display.py" in names
    others = ["analysis/workers.py", "analysis/salesman_runs.py", "analysis/store.py"]
    for name in [*sorted(names), *others, "brand_new.py"]:
        before = source_hash()
        append(package / name, "EDITED = True\n")
        restart()
        assert source_hash() != before, name


@pytest.mark.parametrize(
    ("code", "name", "counts"),
    [
        ("from pcsrepro import parts\npart = lambda: parts.vnd", "plots/maps.py", False),
        ("from pcsrepro import parts\npart = lambda: parts.vnd", "_version.py", False),
        ("from pcsrepro import parts\npart = lambda: parts.vnd", "paper/vnd.py", True),
        ("from pcsrepro.textbook import psa as part", "textbook/search.py", True),
        ("import pcsrepro\npart = lambda: pcsrepro.textbook.psa", "textbook/search.py", True),
        ("def part():\n from pcsrepro import textbook", "textbook/search.py", True),
    ],
)
def test_other_modules_count_only_for_a_part_that_can_reach_them(
    package, restart, code, name, counts
):
    exec(code, cell := {"__name__": "__main__"})
    search, before = source_hash(), fingerprint(cell["part"])
    append(package / name, "EDITED = True\n")
    restart()
    assert (fingerprint(cell["part"]) != before) == counts
    assert (source_hash() != search) == (name == "paper/vnd.py")


@pytest.mark.slow
def test_a_store_is_reused_after_a_rewording_but_not_after_an_edit(package, restart, tmp_path):
    options = {"runs": 1, "evaluations": 99, "jobs": 1, "store": str(tmp_path / "runs")}

    def stored():
        return {path.name: path.read_bytes() for path in (tmp_path / "runs").iterdir()}

    pcsrepro.experiment("figure3", "psa", **options)
    first = stored()

    # A new process imports the copy from its working directory. A comment in psa.py invalidates the
    # compiled kernels, but none is needed if the run is reused.
    copytree(ROOT / "data", tmp_path / "data")
    append(package / "paper" / "psa.py", "# A comment.\n")
    script = f"import pcsrepro; pcsrepro.experiment('figure3', 'psa', **{options})\n"
    script += "print(pcsrepro.__file__)"
    imported = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert os.path.samefile(imported.strip(), package / "__init__.py")
    assert stored() == first

    edit(package / "common" / "display.py", ":.13g", ":.3g")
    restart()
    pcsrepro.experiment("figure3", "psa", **options)
    assert len(stored()) == 2
