"""Install the package in a clean environment, and run commands there."""

import json
import os
import stat
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from oracles import ROOT


class Installation(NamedTuple):
    """A Python that has the package, and the folder in which its commands are run."""

    python: Path
    home: Path
    variables: dict
    package: Path
    files_at_first: dict

    def run(self, *arguments, **variables):
        environment = os.environ | self.variables | variables
        return run(self.python, *arguments, cwd=self.home, env=environment)

    def is_untouched(self):
        """Permissions do not bind root, so this looks for writes."""
        return write_times(self.package) == self.files_at_first


def write_times(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def checkout(home):
    """The Python that runs the tests."""
    return Installation(Path(sys.executable), home, {}, ROOT / "pcsrepro", {})


def install(source, folder):
    """Install the wheel or the git checkout read-only, with the latest dependencies only."""
    home = folder / "pasta com espaços e acentuação"
    if source == "wheel":
        run(sys.executable, "-m", "build", "--outdir", home / "dist", ROOT)  # by way of the sdist
        requirement = next(home.glob("dist/*.whl"))
    else:
        requirement = f"git+{ROOT.resolve().as_uri()}"
    run(sys.executable, "-m", "venv", "--without-pip", home / "env")
    python = home / "env" / ("Scripts" if os.name == "nt" else "bin") / "python"
    # Most of the dependencies' modules are never imported, so they are not compiled in advance.
    run(sys.executable, "-m", "pip", "--python", python, "install", "--no-compile", requirement)

    package = next((home / "env").glob("**/site-packages/pcsrepro"))
    run(python, "-m", "compileall", "-q", package)
    for path in [package, *package.rglob("*")]:
        path.chmod(path.stat().st_mode & ~(stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH))

    # The notebooks must run in this Python, and not in the kernel that is registered as python3.
    decoy = home / "jupyter" / "kernels" / "python3"
    decoy.mkdir(parents=True)
    spec = {"argv": ["no-such-python", "{connection_file}"], "display_name": "x"}
    (decoy / "kernel.json").write_text(json.dumps(spec | {"language": "python"}))
    variables = {
        "PYTHONPATH": "",
        "PYTHONDONTWRITEBYTECODE": "",
        "JUPYTER_PATH": str(decoy.parents[1]),
    }
    return Installation(python, home, variables, package, write_times(package))
