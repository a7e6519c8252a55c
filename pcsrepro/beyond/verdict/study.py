"""Make the study's runs, a block at a time, and keep the evidence in a folder.

The evidence is a CSV file for each stage, with a row for each run, and the reference fronts.
docs/experiments.md describes the files.
"""

import hashlib
import json
import random
from pathlib import Path
from typing import Any

import pandas as pd
from tqdm import tqdm

from pcsrepro import indicators
from pcsrepro.analysis import store
from pcsrepro.analysis.salesman_runs import Variant
from pcsrepro.analysis.workers import perform_all
from pcsrepro.beyond.verdict import controls, design, variants
from pcsrepro.beyond.verdict.design import Trial
from pcsrepro.common.errors import InputError, notice
from pcsrepro.common.paths import BUNDLED, PathLike, write_text
from pcsrepro.engine.fingerprint import fingerprint
from pcsrepro.engine.source_hash import source_hash
from pcsrepro.model import Front, load
from pcsrepro.solver import solve

EVIDENCE = BUNDLED / "figures" / "verdict" / "evidence"
KEY = list(Trial._fields)
_STAGES = {
    "runs.csv": design.first_stage,
    "second-stage.csv": design.second_stage,
    "third-stage.csv": design.third_stage,
}
_STUDY_MODULES = [design.__name__, controls.__name__, variants.__name__]
_ATTEMPTS = 3  # A timed run is made again if other work takes its core.
_REFERENCE_EVALUATIONS = 600_000_000  # for pcs+, where a proof would take minutes


def complete(folder: Path, jobs: int, scheduler: str | None) -> None:
    """Make whatever runs `folder` lacks. Runs that it has are never made again.

    A run with a time limit needs a core of its own, so `jobs` must not exceed the cores.
    """
    repeatable = pd.DataFrame(columns=[*KEY, "front_digest"])  # the earlier stages' untimed runs
    for file, stage in _STAGES.items():
        runs = _stored(folder / file)
        blocks = list(stage())
        done = set(runs[KEY].itertuples(index=False, name=None))
        pending = [block for block in blocks if not done.issuperset(block)]
        if pending and set(runs["search_code"]) - {source_hash(*_STUDY_MODULES)}:
            raise _mixed_versions(folder)
        for block in tqdm(pending, file, len(blocks), initial=len(blocks) - len(pending)):
            # A block is kept whole or not at all, so that no pair of timed runs spans two machines.
            made = pd.DataFrame(_rows(block, folder, jobs, scheduler))
            repeated = made.merge(repeatable, on=KEY, suffixes=("", "_earlier"))
            if (repeated["front_digest"] != repeated["front_digest_earlier"]).any():
                raise _mixed_versions(folder)
            runs = pd.concat([runs, made]).drop_duplicates(KEY, keep="last") if len(runs) else made
            write_text(folder / file, runs.to_csv(index=False, lineterminator="\n"))
        untimed = runs[~runs["budget"].map(design.is_timed)]
        repeatable = pd.concat([repeatable, untimed[repeatable.columns]])


def evidence(folder: PathLike | None = None) -> pd.DataFrame:
    """Read the runs of a finished study. By default it is the one that comes with pcsrepro.

    A folder from an earlier version lacks the later stages, and gives those that it has.
    """
    folder = EVIDENCE if folder is None else Path(folder)
    stages: list[pd.DataFrame] = []
    for file, stage in _STAGES.items():
        if stages and not (folder / file).exists():
            break
        wanted = pd.DataFrame([trial for block in stage() for trial in block])
        runs = wanted.merge(_stored(folder / file))
        if len(runs) != len(wanted) or runs.duplicated(KEY).any():
            raise InputError(
                f"{folder / file} has {len(runs)} runs, and the study needs {len(wanted)}, each "
                "once; pcsrepro reproduce --profile verdict makes those that are missing"
            )
        stages.append(runs.assign(stage=len(stages) + 1))
    runs = pd.concat(stages, ignore_index=True)
    return runs.assign(instance=runs["map"] + ", " + runs["prizes"])


def _mixed_versions(folder: Path) -> InputError:
    return InputError(
        f"{folder} has part of a study by other code. Runs of two versions are never mixed: "
        "give --out another folder to make them all anew"
    )


def reference(name: str, prizes: str, folder: Path, jobs: int = 1) -> Front:
    """Read the reference front from `folder`, or compute it and store it there.

    It is the exact front, except on the larger instance, where it is that of a long run of pcs+.
    """
    instance = load(name, prizes=prizes)
    path = folder / "fronts" / f"{name}-{store.file_stem(prizes)}{store.SUFFIX}"
    if document := store.read_document(path):
        return store.result_from_document(document, instance).front
    if name == design.LARGER_INSTANCE:
        result = solve(instance, "pcs+", evaluations=_REFERENCE_EVALUATIONS, jobs=2)
    else:
        result = solve(instance, "exact", jobs=jobs)
    if name != design.LARGER_INSTANCE and not result.front.exact:
        raise InputError(f"the front of {name} with prizes {prizes} could not be proven")
    store.write_document(path, store.run_document(result, "reference", 0))
    return result.front


def measures(front: Front, wanted: Front) -> dict[str, Any]:
    """Return the indicators of `front` against the reference, and a hash of its points."""
    efficient = set(map(tuple, wanted.points.tolist()))
    points = front.points.tolist()
    return {
        "points": len(points),
        **indicators.scores(front, wanted),
        "share_efficient": sum(tuple(point) in efficient for point in points) / len(points),
        "front_digest": hashlib.sha256(json.dumps(points).encode()).hexdigest()[:12],
    }


def _stored(path: Path) -> pd.DataFrame:
    needed = [*KEY, "gap", "front_digest", "search_code"]
    if not path.exists():
        return pd.DataFrame(columns=needed)
    try:
        texts = dict.fromkeys(["search_code", "front_digest"], str)
        runs = pd.read_csv(path, dtype=texts | {"seed": int, "gap": float})
    except ValueError as error:
        raise InputError(f"{path} is damaged: {error}") from None
    if not set(needed) <= set(runs) or runs.isna().any(axis=None):
        raise InputError(f"{path} is damaged: a column or a value is missing")
    return runs


def _rows(block: list[Trial], folder: Path, jobs: int, scheduler: str | None) -> list[Any]:
    """Make the runs of a block, and return their rows of the evidence."""
    cases = dict.fromkeys((trial.map, trial.prizes) for trial in block)
    references = {case: reference(*case, folder, jobs) for case in cases}
    rows = []
    for trial, document in zip(block, _documents(block, jobs, scheduler), strict=True):
        result = store.result_from_document(document, None)
        row = trial._asdict()
        row |= {"seconds": round(result.seconds, 4), "evaluations": result.evaluations}
        row |= {name: result.counters[name] for name in ("local_searches", "perturbations")}
        row |= measures(result.front, references[trial.map, trial.prizes])
        row["processor"] = document["run"]["processor"]
        row["search_code"] = source_hash(*_STUDY_MODULES)
        settings = {"method": result.method} | result.settings
        given = {name: settings[name] for name in trial.settings()}
        rows.append(row | {"settings": json.dumps(given)})
    return rows


def _documents(block: list[Trial], jobs: int, scheduler: str | None) -> list[store.Document]:
    tasks = []
    for number, trial in enumerate(block):
        settings = trial.settings()
        variant = Variant(trial.method, settings, fingerprint(settings), "", source_hash())
        options = design.LIMITS[trial.budget] | {"seed": trial.seed}
        tasks.append(variant.task(number, load(trial.map, prizes=trial.prizes), options))
    # Timed runs go first, while all cores are busy, and in an order that favours no method. The
    # others follow, longest first.
    random.Random(block[0].seed).shuffle(tasks)
    lengths = [design.LIMITS[trial.budget].get("evaluations", float("inf")) for trial in block]
    tasks.sort(key=lambda task: -lengths[task.number])
    documents = {}
    for _ in range(_ATTEMPTS):
        for number, document, doubt, _notices in perform_all(tasks, jobs, scheduler):
            if doubt:
                notice(f"a run is made again: {doubt}")
            else:
                documents[number] = document
        tasks = [task for task in tasks if task.number not in documents]
        if not tasks:
            return [documents[number] for number in range(len(block))]
    raise InputError(f"{len(tasks)} runs stay in doubt; the same command resumes the study")
