import os
import shutil
import signal

# Before Numba is imported: an index out of range must fail a test, not pass by luck.
os.environ["NUMBA_BOUNDSCHECK"] = "1"

import matplotlib  # noqa: E402
import pytest  # noqa: E402

import pcsrepro  # noqa: E402

matplotlib.use("Agg")
# A shell's background job starts with Ctrl-C ignored, and some tests press it.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_make_parametrize_id(val, argname):
    """Packed bytes carry a time, and every worker must give a test the same name."""
    return argname if isinstance(val, bytes) else None


@pytest.fixture(scope="session")
def burma14():
    return pcsrepro.load("burma14")


@pytest.fixture(scope="session")
def berlin52():
    return pcsrepro.load("berlin52")


@pytest.fixture(scope="session")
def browser():
    """Headless Chromium, from $CHROMIUM or the PATH."""
    from playwright.sync_api import sync_playwright

    path = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    unwanted = "background-networking", "component-update", "sync", "quic"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=path, args=[f"--disable-{feature}" for feature in unwanted]
        )


@pytest.fixture(scope="session")
def expect():
    """Playwright's assertions, which wait: after a click, a page may be only partly loaded."""
    from playwright.sync_api import expect

    expect.set_options(timeout=180_000)  # long enough for a notebook to compile its kernels
    return expect


@pytest.fixture
def cli(capsys):
    """Run the command in this process: (exit status, stdout, stderr)."""
    from pcsrepro._cli import main

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run
