"""Run the notebooks through papermill: one at a time, or all those of a profile."""

import os
import sys
import tempfile
from pathlib import Path
from typing import Any

import nbformat
import papermill
import zmq
from joblib import Parallel, cpu_count, delayed
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from traitlets.config import Config

from pcsrepro.analysis import store
from pcsrepro.analysis.conditions import current_documents
from pcsrepro.analysis.workers import checked_jobs
from pcsrepro.common.errors import InputError
from pcsrepro.common.extras import extra
from pcsrepro.common.paths import NOTEBOOKS, PathLike, writable_folder, write_text
from pcsrepro.engine.source_hash import source_hash

_REPRODUCTION = "06-reproduction"
# These are the longest. The first compiles the package's kernels, which the second does not need.
_STARTED_FIRST = _REPRODUCTION, "12-choosing-a-method", "13-at-full-speed"
_CELL_METADATA = "tags", "jupyter", "mystnb"  # The last holds a picture's alt text.
_PAPERS_RUNS = 60  # 3 instances, 2 methods and 10 seeds
_LONGEST_SOCKET_FOLDER = 90  # The path of a Unix socket may have about 100 bytes.
_SMOKE = {
    "runs": 2,
    "evaluations": 200_000,
    "python_evaluations": 3_000,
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
        _REPRODUCTION: {"runs": 10, "seconds": 3},
    },
    "paper": {_REPRODUCTION: {"runs": 10, "seconds": 300}},
    "verdict": {"09-verdict": {"publish": True, "live": False}},
}


def reproduce(profile: str, out: PathLike, jobs: int | None, scheduler: Any, redraw: bool) -> Path:
    """Write the figures and tables to `out`, and return the folder of the executed notebooks."""
    output, executed = _folders(out)
    if profile == "paper":
        redraw = _should_only_redraw(output / "runs", redraw)
    cores = min(checked_jobs(jobs), cpu_count())
    given: dict[str, Any] = {"output": str(output), "scheduler": scheduler, "redraw": redraw}
    if profile == "verdict":
        folder = output / "evidence"
        if not redraw:
            extra("the verdict's study")(folder, cores, scheduler)
        given = {"output": str(output), "evidence": str(folder) if folder.exists() else None}
    # Much of a notebook runs on one core, so two run at a time, each on half of the cores. A run
    # with a time limit then still has a core to itself.
    is_whole_course = "*" in _PROFILES[profile] and not redraw
    at_once = 2 if is_whole_course and cores > 1 else 1
    given["jobs"] = cores // at_once
    plan = _planned(profile, {name: value for name, value in given.items() if value})
    Parallel(at_once, batch_size=1)(
        delayed(_announce_and_execute)(source, executed / source.name, plan[source])
        for source in sorted(plan, key=lambda source: source.stem not in _STARTED_FIRST)
    )
    return executed


def reproduce_with(
    changes: dict[str, Any], profile: str, out: PathLike, options: dict[str, Any]
) -> Path:
    """Run the paper's experiment alone, with `changes` to the profile's parameters.

    The `options` are jobs, scheduler and redraw. Return the folder of the executed notebook.
    """
    source = NOTEBOOKS / f"{_REPRODUCTION}.ipynb"
    parameters = _planned(profile, {}).get(source)
    if parameters is None:
        raise InputError(f"the {profile} profile has a fixed plan, and takes no --{min(changes)}")
    if "seconds" in changes:
        parameters.pop("evaluations", None)  # It would take the place of the seconds.
    output, executed = _folders(out)
    parameters |= changes | options | {"output": str(output)}
    # The methods and the instances may name files, which lie where the command was given.
    execute(source, executed / source.name, parameters, folder=Path.cwd())
    return executed


def _folders(out: PathLike) -> tuple[Path, Path]:
    """Make the folder of the figures, and in it that of the executed notebooks."""
    output = writable_folder(out).resolve()
    executed = writable_folder(output / "executed")
    write_text(executed / ".gitignore", "*\n")
    return output, executed


def _planned(profile: str, given: dict[str, Any]) -> dict[Path, dict[str, Any]]:
    """Return the notebooks that a profile runs, each with the parameters that it declares."""
    notebooks = _PROFILES[profile]
    plan = {}
    for source in sorted(NOTEBOOKS.glob("*.ipynb")):
        parameters = notebooks.get(source.stem, notebooks.get("*"))
        if parameters is None:
            continue
        declared = papermill.inspect_notebook(_for_papermill(source))
        if "redraw" in declared or "redraw" not in given:
            plan[source] = {name: v for name, v in (parameters | given).items() if name in declared}
    return plan


def _announce_and_execute(source: Path, target: Path, parameters: dict[str, Any]) -> None:
    print(source.name, file=sys.stderr)
    execute(source, target, parameters)


def _should_only_redraw(folder: Path, redraw: bool) -> bool:
    """Return whether the paper profile should only draw the runs in `folder`, and make none.

    The runs take hours, so a full set is never made again. None is added to another version's.
    """
    runs = current_documents(store.read_folder(folder, seconds=300, evaluations=None))
    versions = " and ".join(sorted(set(map(store.made_by, runs))))
    hashes = {document["run"]["search_code"] for document in runs}
    count = f"{len(runs)} of {_PAPERS_RUNS} runs"
    should_solve = len(runs) < _PAPERS_RUNS and not redraw
    if should_solve and hashes <= {source_hash()}:
        print(f"{count} are stored; each missing run takes 300 s", file=sys.stderr)
        return False
    if should_solve or len(hashes) > 1:
        raise InputError(
            f"{folder} has {count}, made by {versions}. Runs of two versions are never mixed: "
            "give --out another folder to make them all anew"
        )
    if runs:
        print(f"drawing {len(runs)} stored runs, made by {versions}", file=sys.stderr)
    return True


class _OwnKernel(AsyncKernelManager):
    """A Jupyter kernel of the running Python. The one registered as python3 may be another."""

    def __init__(self, **options: Any) -> None:
        super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **options)

    def start_kernel(self, *arguments: Any, **options: Any) -> Any:
        # The kernel puts pictures into the notebook only if no other backend is asked for.
        return super().start_kernel(*arguments, **options, env=os.environ | {"MPLBACKEND": ""})


def execute(
    source: Path, target: Path, parameters: dict[str, Any], folder: Path | None = None
) -> None:
    """Run one notebook with this Python, in `folder` or beside `target`, and write a tidy copy."""
    with tempfile.TemporaryDirectory() as scratch:
        raw = Path(scratch, "executed.ipynb")
        sockets = {}  # The kernel warns of unencrypted TCP, so Unix sockets are preferred.
        if zmq.has("ipc") and os.name == "posix" and len(scratch.encode()) < _LONGEST_SOCKET_FOLDER:
            sockets = {"transport": "ipc", "ip": f"{scratch}/kernel"}
        try:
            papermill.execute_notebook(
                _for_papermill(source),
                _for_papermill(raw),
                parameters,
                kernel_name="python3",
                cwd=str(folder or target.parent),
                progress_bar=False,
                stderr_file=sys.stderr if sys.stderr.isatty() else None,  # the runs' progress bar
                request_save_on_cell_execute=False,
                kernel_manager_class=_OwnKernel,
                # Otherwise the signal that ends a busy kernel may be logged as an error.
                extra_arguments=["--IPKernelApp.log_level=CRITICAL"],
                config=Config({"KernelManager": sockets}),
            )
        except papermill.PapermillExecutionError as error:
            write_text(target, _tidied(raw))
            if error.ename == "InputError":
                raise InputError(f"{source.name}: {error.evalue}") from None
            raise
        write_text(target, _tidied(raw))


def _for_papermill(path: Path) -> str:
    """Escape the braces in a path, because papermill passes it through `str.format`."""
    return str(path).replace("{", "{{").replace("}", "}}")


def _tidied(path: Path) -> str:
    """Return the notebook without progress bars, timings, paths and the state of dead widgets."""
    notebook = nbformat.read(path, as_version=4)
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook.metadata = {"kernelspec": kernel, "language_info": {"name": "python"}}
    for cell in notebook.cells:
        cell.metadata = {k: v for k, v in cell.metadata.items() if v and k in _CELL_METADATA}
        if cell.cell_type == "code":
            cell.outputs = [output for output in cell.outputs if not _is_transient(output)]
    return nbformat.writes(notebook) + "\n"


def _is_transient(output: Any) -> bool:
    is_bar = output.get("name") == "stderr" and "\r" in output["text"]
    return is_bar or "application/vnd.jupyter.widget-view+json" in output.get("data", {})
