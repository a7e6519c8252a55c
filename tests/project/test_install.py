"""Installs outside the checkout, into clean environments: make test-install."""

import json
import os
import stat
import subprocess
import sys

import pytest
from oracles import ROOT

pytestmark = pytest.mark.install


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def snapshot(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_a_clean_read_only_install_solves_and_reproduces(source, tmp_path):
    home = tmp_path / "pasta com espaços e acentuação"
    if source == "wheel":
        run(sys.executable, "-m", "build", "--outdir", home / "dist", ROOT)  # by way of the sdist
        requirement = next(home.glob("dist/*.whl"))
    else:
        requirement = f"git+{ROOT.resolve().as_uri()}"
    run(sys.executable, "-m", "venv", home / "env")
    scripts = home / "env" / ("Scripts" if os.name == "nt" else "bin")
    run(scripts / "python", "-m", "pip", "install", requirement)

    package = next((home / "env").glob("**/site-packages/pcsrepro"))
    for path in [package, *package.rglob("*")]:
        path.chmod(path.stat().st_mode & ~(stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH))
    before = snapshot(package)  # permissions do not bind root, so look for writes as well

    decoy = home / "jupyter" / "kernels" / "python3"
    decoy.mkdir(parents=True)
    spec = {
        "argv": ["no-such-python", "{connection_file}"],
        "display_name": "x",
        "language": "python",
    }
    (decoy / "kernel.json").write_text(json.dumps(spec))
    environment = {k: v for k, v in os.environ.items() if k != "NUMBA_BOUNDSCHECK"}
    options = {"cwd": home, "env": environment | {"JUPYTER_PATH": str(home / "jupyter")}}

    assert "up to cost 7542" in run(scripts / "pcsrepro", "solve", "berlin52", **options)
    run(scripts / "pcsrepro", "reproduce", "--profile", "smoke", **options)
    assert (home / "output" / "smoke" / "fig6-berlin52.png").exists()
    run(scripts / "pcsrepro", "notebooks", "meu curso", **options)
    assert len(list(home.glob("meu curso/*.ipynb"))) == len(list(ROOT.glob("notebooks/*.ipynb")))
    assert (home / "meu curso" / "reference" / "figures" / "verdict" / "effects.png").exists()
    assert snapshot(package) == before
    assert not list(package.rglob("output"))
