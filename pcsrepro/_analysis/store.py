"""A run as a document, and a folder that keeps one gzipped JSON file for each."""

import gzip
import hashlib
import json
import os
import platform
import re
import zlib
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from pcsrepro import __version__
from pcsrepro._display import plain_number
from pcsrepro._errors import InputError
from pcsrepro._files import PACKAGE, replacing
from pcsrepro._instances.instance import Instance
from pcsrepro._results.result import Result
from pcsrepro._results.storage import front_document, front_from_document
from pcsrepro._search.trace import Snapshot, Trace

Document = dict[str, Any]
SUFFIX = ".json.gz"


def _digest(sources: list[Path]) -> str:
    digest = hashlib.sha256()
    for source in sorted(sources, key=Path.as_posix):
        digest.update(source.read_text(encoding="utf-8").encode())  # as text: any line ends
    return digest.hexdigest()[:20]


_ALL = [
    *PACKAGE.glob("_kernels/**/*.py"),
    *PACKAGE.glob("_search/**/*.py"),
    PACKAGE / "_results/solve.py",
]
_PAPERS = [s for s in _ALL if not {"plus", "exact", "subsets"} & {s.stem, s.parent.name}]
# Taken at import, so that they describe the code that this process runs, not later edits.
_ALL_CODE, _PAPERS_CODE = _digest(_ALL), _digest(_PAPERS)


def search_code(method: object) -> str:
    """A digest of the sources behind a method. Work on ours leaves the paper's runs valid."""
    return _PAPERS_CODE if method in ("psa", "pcs") else _ALL_CODE


def run_document(result: Result, label: str, position: int) -> Document:
    """A saved front (which `Front.load` reads) with a `run` entry for everything else."""
    history = result.trace and [
        {
            "seconds": snapshot.seconds,
            "evaluations": snapshot.evaluations,
            "costs": [plain_number(cost) for cost in snapshot.front[:, 0]],
            "prizes": [plain_number(prize) for prize in snapshot.front[:, 1]],
        }
        for snapshot in result.trace.snapshots
    ]
    libraries = {name: version(name) for name in ("numba", "numpy")}
    return front_document(result.front) | {
        "run": {
            "label": label,
            "position": position,
            "seconds": result.seconds,
            "evaluations": result.evaluations,
            "counters": result.counters,
            "history": history,
            "finished": datetime.now(UTC).isoformat(),
            "search_code": search_code(result.method),
            "versions": {"pcsrepro": __version__, "python": platform.python_version(), **libraries},
            "machine": f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores",
        }
    }


def result_from_document(document: Document, instance: Instance | None) -> Result:
    front = front_from_document(document, instance)
    run = front._about.pop("run")
    snapshots = [
        Snapshot(s["seconds"], s["evaluations"], np.array([s["costs"], s["prizes"]], float).T)
        for s in run["history"] or ()
    ]
    return Result(
        front=front,
        instance_name=document["instance"],
        method=document["method"],
        settings=document["settings"],
        seed=document["seed"],
        seconds=run["seconds"],
        evaluations=run["evaluations"],
        counters=run["counters"],
        trace=Trace(snapshots) if snapshots else None,
        proven=tuple(map(tuple, document["proven"])),
    )


def file_stem(text: str) -> str:
    """A user's text as part of a file name that is safe on every system."""
    return re.sub(r"[^A-Za-z0-9+]+", "-", text).strip("-")[:40] or "unnamed"


def write_document(path: Path, document: Document) -> None:
    with replacing(path) as scratch:
        content = json.dumps(document, separators=(",", ":")).encode()
        scratch.write_bytes(gzip.compress(content, mtime=0))


def read_document(path: Path) -> Document | None:
    """None if the file is missing, or was cut short or damaged."""
    try:
        document = json.loads(gzip.decompress(path.read_bytes()))
    except (FileNotFoundError, EOFError, gzip.BadGzipFile, zlib.error, ValueError):
        return None
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}") from None
    return document if isinstance(document, dict) and "run" in document else None
