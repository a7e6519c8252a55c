"""The kernels' cache, and what may go wrong while they compile."""

import errno
import os
import signal
import subprocess
import sys
from pathlib import Path
from shutil import copytree, ignore_patterns

import pytest
from oracles import ROOT

import pcsrepro
from pcsrepro.engine import compiler, kernel_cache


def doubled(number):
    return 2 * number


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(kernel_cache, "CACHE_ROOT", tmp_path / "cache")
    monkeypatch.setattr(compiler, "CACHED_PACKAGES", (__name__,))
    return tmp_path / "cache"


def was_loaded():
    """Use a kernel as a new process would, and say whether it came from the cache."""
    kernel = compiler.kernel(doubled)
    assert kernel(21) == 42
    return bool(kernel.stats.cache_hits)


DAMAGE = {
    "emptied": lambda content: b"",
    "cut short": lambda content: content[:-9],
    "overwritten": lambda content: b"rubbish",
    "one bit wrong": lambda content: content[:999] + bytes([content[999] ^ 1]) + content[1000:],
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_is_compiled_again_and_mended(cache, damage):
    assert not was_loaded() and was_loaded()
    (file,) = cache.glob("*/*")
    file.write_bytes(DAMAGE[damage](file.read_bytes()))
    assert not was_loaded() and was_loaded()


def test_on_a_full_disk_it_compiles_without_the_cache(cache, monkeypatch, caplog):
    def fill_up(path, content):
        path.write_text("half")
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(Path, "write_bytes", fill_up)
    assert not was_loaded() and not was_loaded()
    assert not list(cache.glob("*/*"))
    assert caplog.text.count("compiled kernels are not kept") == 1


@pytest.mark.slow
def test_a_kernel_outside_the_package_shows_each_edit(tmp_path):
    for factor in (2, 3):
        code = "from pcsrepro.engine.compiler import kernel\n"
        code += f"@kernel\ndef scaled(number):\n    return {factor} * number\nprint(scaled(5))"
        assert run_python(code, folder=tmp_path).stdout == f"{5 * factor}\n"


@pytest.mark.slow
@pytest.mark.parametrize("statement", ["cities[1:3] = cities[2:4]", "cities[1:3].copy()"])
def test_a_kernel_that_allocates_is_named_with_the_rule(statement):
    namespace = {"__name__": "scratch"}
    exec(f"def careless(work):\n    cities = work.route.cities\n    {statement}", namespace)
    careless = compiler.kernel(namespace["careless"])
    with pytest.raises(pcsrepro.InputError, match="kernel careless. A kernel cannot make or copy"):
        pcsrepro.solve("figure3", lambda run: careless(run.workspace), evaluations=10)


def test_a_cache_folder_that_cannot_be_made_is_done_without(cache):
    cache.write_text("a file")
    assert not was_loaded() and not was_loaded()


@pytest.mark.parametrize(
    "name",
    ["engine/route.py", "paper/psa.py", "paper/pcs.py", "beyond/plus/greedy.py", "solver.py"],
)
def test_any_edit_to_the_sources_of_kernels_changes_their_digest(tmp_path, monkeypatch, name):
    monkeypatch.setattr(kernel_cache, "PACKAGE", copytree(ROOT / "pcsrepro", tmp_path / "copy"))
    assert kernel_cache.kernel_digest() == kernel_cache.KERNEL_DIGEST
    with (kernel_cache.PACKAGE / name).open("a") as source:
        source.write("# an edit")
    assert kernel_cache.kernel_digest() != kernel_cache.KERNEL_DIGEST


@pytest.mark.parametrize("package", kernel_cache.CACHED_PACKAGES)
def test_the_digest_covers_the_subfolders_of_a_cached_package(tmp_path, monkeypatch, package):
    monkeypatch.setattr(kernel_cache, "PACKAGE", tmp_path / "pcsrepro")
    before = kernel_cache.kernel_digest()
    folder = tmp_path.joinpath(*package.split("."), "added")
    folder.mkdir(parents=True)
    (folder / "moves.py").write_text("# a new kernel")
    assert kernel_cache.kernel_digest() != before


def cache_all_but(folder, *names):
    """Give `run_python` a full cache that lacks these kernels, so that only they are compiled."""
    for method in ("pcs", "pcs+"):
        pcsrepro.solve("berlin52", method, evaluations=1_000_000)
    full = Path(kernel_cache.CACHE_ROOT, f"kernels-{kernel_cache.KERNEL_DIGEST}")
    lacking = ignore_patterns(".*", *(f"*.{name}-*" for name in names))
    copytree(full, folder / "cache" / full.name, ignore=lacking)


def run_python(script, *arguments, folder):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")}
    command = [sys.executable, "-c", script, *arguments]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


@pytest.mark.slow
def test_editing_a_kernel_in_another_file_takes_effect(tmp_path):
    copytree(ROOT / "pcsrepro", tmp_path / "pcsrepro")
    cache_all_but(tmp_path)
    script = (
        "import pcsrepro; from pcsrepro import parts;"
        "run = parts.Run(pcsrepro.Instance.from_matrix([[0, 6], [6, 0]], [0, 4]));"
        "print(run.evaluate([0, 1]).cost)"
    )
    assert float(run_python(script, folder=tmp_path).stdout) == 12
    source = tmp_path / "pcsrepro" / "engine" / "route.py"  # its caller is in workspace.py
    edited = source.read_text().replace("totals.cost = cost +", "totals.cost = 100 + cost +")
    source.write_text(edited)
    assert float(run_python(script, folder=tmp_path).stdout) == 112


@pytest.mark.slow
def test_the_command_says_once_that_it_compiles(tmp_path):
    cache_all_but(tmp_path, "_seed", "_totals")
    script = "from pcsrepro._cli import console; console()"
    arguments = "solve", "figure3", "--method", "psa", "--evaluations", "99"
    said = [run_python(script, *arguments, folder=tmp_path).stderr for _ in range(2)]
    assert [text.count("compiling the kernels") for text in said] == [1, 0]


CTRL_C_WHILE_COMPILING = f"""
import os, sys
from numba.core import event
from pcsrepro._cli import main

class Press(event.Listener):
    def on_start(self, compilation):
        if compilation.data["dispatcher"].__name__ == sys.argv[1]:
            os.kill(os.getpid(), {int(signal.SIGINT)})
    def on_end(self, compilation):
        pass

event.register("numba:compile", Press())
sys.exit(main(["solve", "berlin52", "--out", "front.csv", *sys.argv[2:]]))
"""

CTRL_C_IN_A_CALLBACK = f"""
import os, sys
from pcsrepro._cli import main

def press(frame, event, _):
    if frame.f_code.co_name == "_raw_object_cache_notify":
        sys.setprofile(None)
        os.kill(os.getpid(), {int(signal.SIGINT)})

from pcsrepro.engine import draws, route, workspace
kernel = eval(sys.argv[1])
compile = kernel.compile
kernel.compile = lambda signature: sys.setprofile(press) or compile(signature)
sys.exit(main(["solve", "berlin52", "--out", "front.csv"]))
"""


@pytest.mark.slow
@pytest.mark.parametrize("name", ["draws._seed", "workspace.evaluate_tour", "route.place"])
def test_ctrl_c_is_not_lost_in_a_callback_of_llvms(tmp_path, name):
    cache_all_but(tmp_path, "_seed", "evaluate_tour", "load_route")
    done = run_python(CTRL_C_IN_A_CALLBACK, name, folder=tmp_path)
    assert (done.returncode, done.stderr.splitlines()[-1]) == (130, "pcsrepro: interrupted")
    assert not (tmp_path / "front.csv").exists()


@pytest.mark.slow
@pytest.mark.parametrize(
    "arguments",
    [
        "evaluate_tour --method psa",
        "_anneal --method psa",
        "_anneal --method psa --jobs 2",
        "_find_dominating --method pcs",
        "iterate --method pcs+",
        "iterate --method exact",
    ],
)
def test_ctrl_c_during_compilation_leaves_the_old_front(tmp_path, arguments):
    (tmp_path / "front.csv").write_text("an hour's work")
    cache_all_but(tmp_path, arguments.split()[0])
    done = run_python(CTRL_C_WHILE_COMPILING, *arguments.split(), folder=tmp_path)
    assert (done.returncode, done.stderr) == (130, "pcsrepro: interrupted\n")
    assert (tmp_path / "front.csv").read_text() == "an hour's work"
