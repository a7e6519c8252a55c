"""Installs outside the checkout, into clean environments: make test-install."""

import shutil

import pytest
from installation import install, run
from oracles import ROOT

pytestmark = [pytest.mark.install, pytest.mark.xdist_group("smoke")]


def use_the_command(installed):
    command = shutil.which("pcsrepro", path=installed.python.parent)
    assert "solve" in run(command, "--help")
    # Users' kernels are compiled without the bounds checks that the other tests switch on.
    solved = installed.run("-m", "pcsrepro", "solve", "berlin52", NUMBA_BOUNDSCHECK="0")
    assert "up to cost 7542" in solved
    installed.run("-m", "pcsrepro", "notebooks", "meu curso")
    course = installed.home / "meu curso"
    assert len(list(course.glob("*.ipynb"))) == len(list(ROOT.glob("notebooks/*.ipynb")))
    assert (course / "reference" / "figures" / "verdict" / "ingredients.png").exists()


def test_a_read_only_wheel_solves_and_reproduces(installed, smoke):
    assert ROOT not in installed.package.parents
    assert (smoke / "fig6-berlin52.png").exists()
    use_the_command(installed)
    assert installed.is_untouched()


@pytest.mark.git
def test_a_read_only_install_from_git_solves_and_reproduces(tmp_path):
    installed = install("git", tmp_path)
    use_the_command(installed)
    installed.run("-m", "pcsrepro", "reproduce", "--profile", "smoke")
    assert (installed.home / "output" / "smoke" / "fig6-berlin52.png").exists()
    assert installed.is_untouched()
