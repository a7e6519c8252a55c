import os
import shutil
import signal
from pathlib import Path

# Before Numba is imported: an index out of range must fail a test, not pass by luck.
os.environ["NUMBA_BOUNDSCHECK"] = "1"

import installation  # noqa: E402
import matplotlib  # noqa: E402
import openpyxl  # noqa: E402
import pytest  # noqa: E402

import pcsrepro  # noqa: E402

matplotlib.use("Agg")
# A shell's background job starts with Ctrl-C ignored, and some tests press it.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_collection_modifyitems(items):
    """Start the longest group first, so that the other tests fill the time beside it."""
    items.sort(key=lambda item: "smoke" not in item.fixturenames)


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
def installed(request, tmp_path_factory):
    """The package that runs the smoke profile: a clean wheel if that is under test, or this one."""
    folder = tmp_path_factory.mktemp("home")
    if any(item.get_closest_marker("install") for item in request.session.items):
        return installation.install("wheel", folder)
    return installation.checkout(folder)


@pytest.fixture(scope="session")
def smoke(installed, tmp_path_factory):
    """The output of the smoke profile, which is the suite's one run of every notebook."""
    copies, out = tmp_path_factory.mktemp("course"), tmp_path_factory.mktemp("saída com espaços")
    installed.run(Path(__file__).parent / "course" / "smoke.py", copies, out)
    return out


@pytest.fixture(scope="session")
def browser():
    """Headless Chromium, from $CHROMIUM or the PATH. It can reach only this machine."""
    from playwright.sync_api import sync_playwright

    path = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    unwanted = "background-networking", "component-update", "sync", "quic"
    flags = [f"--disable-{feature}" for feature in unwanted]
    flags.append("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=flags)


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


@pytest.fixture
def write(tmp_path):
    """Write text or bytes to a file, and return its path."""

    def write(content, name="cities.csv"):
        path = tmp_path / name
        path.unlink(missing_ok=True)  # Some file systems are slow to overwrite a file.
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def load(tmp_path, write):
    """Load a source that is given as text or as sheets of rows, and perhaps prizes as text."""

    def load(source, prizes=None, saved_as="utf-8", **options):
        if isinstance(source, dict):
            book = openpyxl.Workbook(write_only=True)
            for title, rows in source.items():
                page = book.create_sheet(title)
                for row in rows:
                    page.append(row)
            book.save(tmp_path / "source")
        else:
            write(source.encode(saved_as), "source")
        if isinstance(prizes, str):
            prizes = write(prizes.encode(saved_as), "prizes")
        return pcsrepro.load(tmp_path / "source", prizes=prizes, **options)

    return load
