"""Store runs in a folder, as one gzipped JSON file for each.

A run's *document* is the dictionary that such a file holds. It is a saved front or a saved archive,
with an entry ``run`` for everything else. Workers return their runs on the salesman in this form.
"""

import gzip
import json
import os
import platform
import re
import uuid
import zlib
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numba
import numpy as np

from pcsrepro._version import __version__
from pcsrepro.common.display import plain_number
from pcsrepro.common.errors import InputError, notice
from pcsrepro.common.paths import PathLike, replacing
from pcsrepro.engine.fingerprint import Unsure, fingerprint
from pcsrepro.engine.result import Result
from pcsrepro.engine.source_hash import source_hash_for_caller_of
from pcsrepro.engine.trace import Snapshot, Trace
from pcsrepro.model import Front, Instance

Document = dict[str, Any]
SUFFIX = ".json.gz"


def run_document(result: Result, label: str, position: int) -> Document:
    """Return the document of a run. Its `position` is its row in the experiment's table."""
    history = None
    if result.trace:
        history = [
            {
                "seconds": snapshot.seconds,
                "evaluations": snapshot.evaluations,
                "costs": [plain_number(cost) for cost in snapshot.front[:, 0]],
                "prizes": [plain_number(prize) for prize in snapshot.front[:, 1]],
            }
            for snapshot in result.trace.snapshots
        ]
    run = run_record(label, position) | {
        "seconds": result.seconds,
        "evaluations": result.evaluations,
        "counters": result.counters,
        "history": history,
    }
    return result.front.to_dict() | {"run": run}


def run_record(label: str, position: int, called_module: str = "pcsrepro.solver") -> dict[str, Any]:
    """Return what the entry ``run`` says for every kind of run: when, where and by which code."""
    libraries = {"numba": numba.__version__, "numpy": np.__version__}
    return {
        "label": label,
        "position": position,
        "finished": datetime.now(UTC).isoformat(),
        "search_code": source_hash_for_caller_of(called_module),
        "versions": {"pcsrepro": __version__, "python": platform.python_version(), **libraries},
        "machine": f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores",
        "processor": _processor(),
    }


def _processor() -> str:
    """Name the processor. On Linux, `platform.processor` does not give its model."""
    details = Path("/proc/cpuinfo")
    if details.is_file() and (model := re.search(r"model name\s*: (.*)", details.read_text())):
        return model[1]
    return platform.processor() or platform.machine()


def result_from_document(document: Document, instance: Instance | None) -> Result:
    """Rebuild a run's result. If the instance is given, its tours are checked against it."""
    saved_front = {key: value for key, value in document.items() if key != "run"}
    snapshots = []
    for entry in document["run"]["history"] or ():
        points = np.array([entry["costs"], entry["prizes"]], float).T
        snapshots.append(Snapshot(entry["seconds"], entry["evaluations"], points))
    trace = Trace(snapshots) if snapshots else None
    return Result.of(Front.from_dict(saved_front, instance), document, document["run"], trace)


def made_by(document: Document) -> str:
    """Name the version and the source hash of the code that made a run."""
    run = document["run"]
    return f"pcsrepro {run['versions']['pcsrepro']} with source hash {run['search_code'][:8]}"


def file_stem(text: str) -> str:
    """Turn any text into part of a file name that is safe on every system.

    Parameters
    ----------
    text : str
        For example, the name of an instance.

    Returns
    -------
    str
        At most 40 characters. Anything but ASCII letters, digits and ``+`` becomes a hyphen. If
        nothing else is left, the result is ``"unnamed"``.

    Examples
    --------
    >>> from pcsrepro import course
    >>> course.file_stem("my towns/2026")
    'my-towns-2026'
    """
    return re.sub(r"[^A-Za-z0-9+]+", "-", text).strip("-")[:40] or "unnamed"


def identity_of(name: str, value: Any, folder: Path | None) -> tuple[str | None, str]:
    """Return a value's fingerprint, or None if a change to it could go unseen, and its key.

    The key is the fingerprint, or else a name that is never used again.
    """
    try:
        identity = fingerprint(value)
    except Unsure as reason:
        if folder:
            notice(f"{name}: no stored run is reused, because {reason}")
        return None, uuid.uuid4().hex
    return identity, identity


def run_path(folder: Path, instance: str, label: str, seed: int, key: str) -> Path:
    """Return the path of a run's file. Its `key` is a hash of all that the run depends on."""
    return folder / ("_".join(map(file_stem, [instance, label, str(seed), key])) + SUFFIX)


def write_document(path: Path, document: Document) -> None:
    """Write a run's file, completely or not at all."""
    with replacing(path) as scratch:
        content = json.dumps(document, separators=(",", ":")).encode()
        scratch.write_bytes(gzip.compress(content, mtime=0))


def read_document(path: Path) -> Document | None:
    """Read a run's file. Return None if it is missing, incomplete or damaged."""
    try:
        document = json.loads(gzip.decompress(path.read_bytes()))
    except (FileNotFoundError, EOFError, gzip.BadGzipFile, zlib.error, ValueError):
        return None
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}") from None
    return document if isinstance(document, dict) and "run" in document else None


def read_folder(folder: PathLike, seconds: Any, evaluations: Any) -> list[Document]:
    """Read the runs that have this budget, or all the runs if no budget is given."""
    documents = []
    takes_all = seconds is None and evaluations is None
    for path in sorted(Path(folder).expanduser().glob(f"*{SUFFIX}")):
        if not (document := read_document(path)):
            notice(f"{path} is not a whole run, and is left out")
            continue
        budget = document["settings"]["seconds"], document["settings"]["evaluations"]
        if takes_all or budget == (seconds, evaluations):
            documents.append(document)
    return documents
