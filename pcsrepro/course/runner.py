"""Run the notebooks through papermill, and copy them out for a reader."""

import json
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import nbformat
import papermill
import zmq
from traitlets.config import Config

from pcsrepro._errors import InputError, whole_number
from pcsrepro.analysis import store
from pcsrepro.engine.compiler import SEARCH_CODE
from pcsrepro.files.paths import NOTEBOOKS, PathLike, writable_folder, write_text

_REPRODUCTION, _VERDICT = "06-reproduction", "09-verdict"
_SMOKE = {
    "runs": 2,
    "evaluations": 200_000,
    "equal_seconds": 0.05,
    "run_seconds": 0.02,
    "long_seconds": 0.04,
}
# For each profile, the notebooks that it runs ("*" is all the others) and their parameters.
# A notebook gets those that it declares.
_PROFILES: dict[str, dict[str, dict[str, Any]]] = {
    "smoke": {"*": _SMOKE},
    "default": {
        "*": {},
        _REPRODUCTION: {"runs": 10, "evaluations": 40_000_000, "equal_seconds": 2},
    },
    "paper": {_REPRODUCTION: {"runs": 10, "seconds": 300, "equal_seconds": 0}},
    "verdict": {
        _VERDICT: {
            "runs": 10,
            "run_seconds": 4,
            "long_seconds": 64,
            "instances": ["att48", "berlin52"],
            "publish": True,
        }
    },
}
_KERNEL = "pcsrepro-own-python"


def reproduce(profile: str, out: PathLike, jobs: int | None, **options: Any) -> Path:
    """Write the figures and tables to `out`, and return the folder of the executed notebooks."""
    output = writable_folder(out).resolve()
    executed = writable_folder(output / "executed")
    write_text(executed / ".gitignore", "*\n")
    given = {"output": str(output), "jobs": jobs if jobs is None else whole_number("jobs", jobs, 1)}
    given = {name: value for name, value in (given | options).items() if value}
    notebooks = _PROFILES[profile]
    if profile == "verdict" and "redraw" in given:
        raise InputError("--redraw is for Figs. 4-6; the verdict reuses its stored runs by itself")
    if profile == "paper" and _draws_stored_protocol(output / "runs", "redraw" in given):
        given["redraw"] = True
    for source in sorted(NOTEBOOKS.glob("*.ipynb")):
        parameters = notebooks.get(source.stem, notebooks.get("*"))
        declared = papermill.inspect_notebook(str(source))
        if parameters is not None and ("redraw" in declared or "redraw" not in given):
            print(source.name, file=sys.stderr)
            chosen = {name: v for name, v in (parameters | given).items() if name in declared}
            execute(source, executed / source.name, chosen)
    return executed


def _draws_stored_protocol(folder: Path, redraw: bool) -> bool:
    """Whether to draw the runs in `folder` as they are. Hours of runs by other code are neither
    made again nor added to."""
    runs = store.latest_documents(folder, seconds=300, evaluations=None)
    versions = " and ".join(sorted(set(map(store.made_by, runs))))
    codes = {document["run"]["search_code"] for document in runs}
    if not redraw and codes <= {SEARCH_CODE}:
        print(f"{len(runs)} of 60 runs are stored; each other takes 300 s", file=sys.stderr)
        return False
    if len(codes) > 1 or (len(runs) < 60 and not redraw):
        raise InputError(
            f"{folder} has {len(runs)} of 60 runs, made by {versions}. Runs of two versions are "
            "never mixed: give --out another folder to make all 60 anew"
        )
    if runs:
        print(f"drawing {len(runs)} stored runs, made by {versions}", file=sys.stderr)
    return True


def execute(source: Path, target: Path, parameters: dict[str, Any]) -> None:
    """Run one notebook in `target`'s folder with this Python, and write a tidy copy."""
    with tempfile.TemporaryDirectory() as scratch, _own_kernel(Path(scratch)):
        raw = Path(scratch, "executed.ipynb")
        # Private sockets where the system has them; the kernel warns of unencrypted TCP.
        private = zmq.has("ipc") and os.name == "posix" and len(scratch.encode()) < 90
        sockets = {"transport": "ipc", "ip": f"{scratch}/kernel"} if private else {}
        try:
            papermill.execute_notebook(
                str(source),
                str(raw),
                parameters,
                kernel_name=_KERNEL,
                cwd=str(target.parent),
                progress_bar=False,
                stderr_file=sys.stderr if sys.stderr.isatty() else None,  # the runs' progress bar
                request_save_on_cell_execute=False,
                config=Config({"KernelManager": sockets}),
            )
        except papermill.PapermillExecutionError as error:
            write_text(target, _tidied(raw))
            if error.ename == "InputError":
                raise InputError(f"{source.name}: {error.evalue}") from None
            raise
        write_text(target, _tidied(raw))


def refresh(notebooks: list[Path]) -> None:
    """Execute notebooks in place, with their own parameters."""
    for notebook in notebooks:
        print(notebook.name, file=sys.stderr)
        execute(notebook, notebook.resolve(), {})


def copy_notebooks(destination: PathLike) -> Path:
    """Copy the course. A notebook that a reader may have edited is never overwritten."""
    folder = writable_folder(destination)
    sources = {path.name: path.read_text(encoding="utf-8") for path in NOTEBOOKS.glob("*.ipynb")}
    for name, text in sorted(sources.items()):
        if (folder / name).exists() and (folder / name).read_bytes() != text.encode():
            raise InputError(f"{folder / name} exists and differs; choose another folder")
    for name, text in sources.items():
        write_text(folder / name, text)
    return folder


@contextmanager
def _own_kernel(folder: Path) -> Iterator[None]:
    """Offer Jupyter a kernel of this very Python: the registered `python3` may be another."""
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    spec = {"argv": command, "display_name": "Python 3", "language": "python"}
    write_text(folder / "kernels" / _KERNEL / "kernel.json", json.dumps(spec))
    before = os.environ.get("JUPYTER_PATH")
    os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, [str(folder), before]))
    try:
        yield
    finally:
        del os.environ["JUPYTER_PATH"]
        os.environ.update({"JUPYTER_PATH": before} if before else {})


def _tidied(path: Path) -> str:
    """The notebook without progress bars, timings, paths and the state of dead widgets."""
    notebook = nbformat.read(path, as_version=4)
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook.metadata = nbformat.from_dict(
        {"kernelspec": kernel, "language_info": {"name": "python"}}
    )
    for cell in notebook.cells:
        cell.metadata = nbformat.from_dict(
            {k: v for k, v in cell.metadata.items() if v and k in ("tags", "jupyter")}
        )
        if cell.cell_type == "code":
            cell.outputs = [output for output in cell.outputs if not _is_transient(output)]
    return nbformat.writes(notebook) + "\n"


def _is_transient(output: Any) -> bool:
    is_bar = output.get("name") == "stderr" and "\r" in output["text"]
    return is_bar or "application/vnd.jupyter.widget-view+json" in output.get("data", {})


if __name__ == "__main__":
    refresh([Path(name) for name in sys.argv[1:]])
