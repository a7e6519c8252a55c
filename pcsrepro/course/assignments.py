"""Let an assignment find its checks, whichever folder it is run from."""

import importlib.util
import sys
from pathlib import Path
from types import ModuleType

from pcsrepro.common.paths import NOTEBOOKS


def assignment_checks() -> ModuleType:
    """Import the package ``checks``, which tests the answers to the assignments.

    The course's folder ``checks`` in the working directory is used first, so that a lecturer's
    edits apply. In a folder named ``solutions``, the one in the folder above is used too. Otherwise
    the checks come from the copy of the course in this package. Any other module named ``checks``
    is ignored. Each call reads the files anew.

    Returns
    -------
    module
        The package. After this call, ``import checks`` gives the same one.

    Examples
    --------
    >>> from pcsrepro import course
    >>> checks = course.assignment_checks()
    """
    spec = importlib.util.spec_from_file_location("checks", _checks_folder() / "__init__.py")
    assert spec is not None and spec.loader is not None  # A .py file always has both.
    for name in list(sys.modules):
        if name.partition(".")[0] == "checks":
            del sys.modules[name]
    checks = importlib.util.module_from_spec(spec)
    sys.modules["checks"] = checks
    spec.loader.exec_module(checks)
    return checks


def _checks_folder() -> Path:
    here = Path.cwd()
    parents = [here, here.parent] if here.name == "solutions" else [here]
    for folder in (parent / "checks" for parent in parents):
        # The file trial.py tells the course's folder from any other of this name.
        if (folder / "__init__.py").is_file() and (folder / "trial.py").is_file():
            return folder
    return NOTEBOOKS / "assignments" / "checks"
