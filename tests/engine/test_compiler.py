"""The kernels' cache, and what may go wrong while they compile."""

import errno
import os
import signal
import subprocess
import sys
from pathlib import Path
from shutil import copytree, ignore_patterns

import numba
import pytest
from oracles import ROOT

import pcsrepro
from pcsrepro.engine import compiler, kernel_cache
from pcsrepro.engine.kernel_cache import kernel_digest


def doubled(number):
    return 2 * number


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(kernel_cache, "CACHE_ROOT", tmp_path / "cache")
    monkeypatch.setattr(doubled, "__module__", "pcsrepro.engine.route")
    return tmp_path / "cache"


def was_loaded():
    """Use a kernel as a new process would, and say whether it came from the cache."""
    kernel = compiler.kernel(doubled)
    assert kernel(21) == 42
    return bool(kernel.stats.cache_hits)


def test_a_kernel_is_kept_in_the_folder_of_its_digest_and_nothing_else_is(cache):
    usual_folder = numba.config.CACHE_DIR
    assert not was_loaded() and was_loaded()
    assert [path.name for path in cache.iterdir()] == [f"kernels-{kernel_digest('engine')}"]
    assert usual_folder == numba.config.CACHE_DIR


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("kept_bytes", [0, 50])
def test_a_damaged_file_gets_an_error_that_names_the_folder(cache, suffix, kept_bytes):
    was_loaded()
    (file,) = cache.rglob(f"*.{suffix}")
    file.write_bytes(file.read_bytes()[:kept_bytes])
    with pytest.raises(pcsrepro.InputError, match="compiled kernels in .*cache .* delete"):
        was_loaded()


def test_a_full_disk_gets_an_error_that_names_the_cause(cache, monkeypatch):
    def fill_up(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "replace", fill_up)
    with pytest.raises(pcsrepro.InputError, match="No space left .* NUMBA_CACHE_DIR"):
        was_loaded()


def test_nothing_is_kept_once_the_sources_have_been_edited(cache, monkeypatch):
    kernel = compiler.kernel(doubled)
    assert kernel(21) == 42
    monkeypatch.setattr(kernel_cache, "kernel_digest", lambda folder: "edited")
    assert kernel(0.5) == 1 and not was_loaded()
    assert len(list(cache.rglob("*.nbc"))) == 1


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


def test_a_home_that_cannot_be_written_is_done_without(cache, caplog):
    """Numba by itself would then use __pycache__, where an edit in another file goes unseen."""
    cache.write_text("a file")
    assert not was_loaded() and not was_loaded()
    assert caplog.text.count("compiled kernels are not kept") == 1


@pytest.mark.parametrize(
    ("name", "changed"),
    [
        ("engine/route.py", ["paper", "beyond"]),
        ("paper/psa.py", ["paper", "beyond"]),
        ("engine/added/moves.py", ["paper", "beyond"]),
        ("beyond/added/moves.py", ["beyond"]),
        ("paper/pcs.py", ["paper", "beyond"]),
        ("paper/added/moves.py", ["paper", "beyond"]),
        ("beyond/plus/greedy.py", ["beyond"]),
    ],
)
def test_an_edit_changes_the_digest_of_the_kernels_it_can_reach(
    tmp_path, monkeypatch, name, changed
):
    before = {folder: kernel_digest(folder) for folder in ("paper", "beyond")}
    monkeypatch.setattr(kernel_cache, "PACKAGE", copytree(ROOT / "pcsrepro", tmp_path / "copy"))
    (kernel_cache.PACKAGE / name).parent.mkdir(exist_ok=True)
    with (kernel_cache.PACKAGE / name).open("a") as source:
        source.write("# an edit")
    assert [folder for folder in before if kernel_digest(folder) != before[folder]] == changed


def test_kernels_with_bounds_checks_are_kept_apart(monkeypatch):
    with_checks = kernel_digest("paper")
    monkeypatch.setattr(numba.config, "BOUNDSCHECK", None)
    assert kernel_digest("paper") != with_checks


def cache_all_but(folder, *names):
    """Give `run_python` a full cache that lacks these kernels, so that only they are compiled."""
    for method in ("pcs", "pcs+"):
        pcsrepro.solve("berlin52", method, evaluations=1_000_000)
    lacking = ignore_patterns("*.tmp.*", "tmp*", *(f"*.{name}-*" for name in names))
    for sources in ("paper", "beyond"):
        full = Path(kernel_cache.CACHE_ROOT, f"kernels-{kernel_digest(sources)}")
        copytree(full, folder / "cache" / full.name, ignore=lacking)


def run_python(script, *arguments, folder):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")}
    command = [sys.executable, "-c", script, *arguments]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


@pytest.mark.slow
def test_editing_a_kernel_in_another_file_takes_effect(tmp_path):
    copytree(ROOT / "pcsrepro", tmp_path / "pcsrepro")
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
