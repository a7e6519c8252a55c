"""Check that what the notebooks say about their runs also holds on other seeds.

course_claims.toml quotes each such sentence, and restates it as a Python expression. That is
evaluated in the notebook, at the place where the sentence stands.
"""

import argparse
import re
import sys
import tempfile
import tomllib
from pathlib import Path

import nbformat
import papermill
from joblib import Parallel, delayed

from pcsrepro.common.paths import NOTEBOOKS
from pcsrepro.course.runner import execute

CLAIMS = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
SET_UP = """
from unittest import mock
import pcsrepro.course

pcsrepro.course.play = lambda *_, **__: None  # No claim needs the frames to be drawn.

def pictured(frames, name):
    with mock.patch(f"__main__.{name}") as draw:
        list(frames)
    return [call.args for call in draw.call_args_list]
"""


def with_claims(name: str) -> nbformat.NotebookNode:
    """The notebook, with a cell after each quoted sentence that prints it if it is false."""
    notebook = nbformat.read(NOTEBOOKS / f"{name}.ipynb", as_version=4)
    cells, missing = [nbformat.v4.new_code_cell(SET_UP)], set(CLAIMS[name])
    for cell in notebook.cells:
        cells.append(cell)
        prose = " ".join(cell.source.replace("*", "").split())
        quotes = [quote for quote in CLAIMS[name] if quote in prose]
        if quotes and "solution" in cell.metadata.get("tags", []):
            (solution,) = re.findall(r"```python\n(.*?)```", cell.source, re.DOTALL)
            cells.append(nbformat.v4.new_code_cell(solution))
        for quote in quotes:
            check = f"if not ({CLAIMS[name][quote]}):\n    print({quote!r})"
            cells.append(nbformat.v4.new_code_cell(check, metadata={"tags": ["claim"]}))
        missing -= set(quotes)
    if missing:
        raise ValueError(f"{name} no longer says: {sorted(missing)}")
    notebook.cells = cells
    return notebook


def failures(name: str, seed: int) -> list[str]:
    """The quotes that do not hold when the notebook is run with this `seed`, on one core."""
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, f"{name}.ipynb")
        nbformat.write(with_claims(name), path)
        has_jobs = "jobs" in papermill.inspect_notebook(str(path))
        execute(path, path, {"seed": seed, "jobs": 1} if has_jobs else {"seed": seed})
        cells = nbformat.read(path, as_version=4).cells
    checks = [cell for cell in cells if "claim" in cell.metadata.get("tags", [])]
    return [output.text.strip() for cell in checks for output in cell.outputs]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="*", default=list(CLAIMS), metavar="NOTEBOOK")
    parser.add_argument("--seeds", type=int, nargs="+", default=[600, 700, 800])
    parser.add_argument("--jobs", type=int, default=2)
    options = parser.parse_args()
    cases = [(name, seed) for name in options.notebooks for seed in options.seeds]
    outcomes = Parallel(options.jobs, return_as="generator", batch_size=1)(
        delayed(failures)(*case) for case in cases
    )
    failure_count = 0
    for (name, seed), failed in zip(cases, outcomes, strict=True):
        total = len(CLAIMS[name])
        print(f"{name}, seed {seed}: {total - len(failed)} of {total} hold", *failed, sep="\n    ")
        failure_count += len(failed)
    return int(failure_count > 0)


if __name__ == "__main__":
    sys.exit(main())
