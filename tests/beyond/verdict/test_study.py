"""How the study resumes, and which evidence it refuses."""

import json
import shutil

import pandas as pd
import pytest

from pcsrepro import InputError
from pcsrepro.beyond.verdict import design, study

RUN_COUNTS = {"runs.csv": 8, "second-stage.csv": 18, "third-stage.csv": 14}


def shrink_the_design(patch):
    patch.setattr(design, "VECTORS", {"figure3": range(1, 3)})
    patch.setitem(design.LIMITS, "few", {"evaluations": 5_000})
    patch.setattr(design, "FIRST_BUDGETS", ["few"])
    patch.setattr(design, "SECOND_BUDGETS", ["few"])
    patch.setattr(design, "THIRD_VECTORS", {"figure3": range(1, 3)})
    patch.setitem(design.EQUAL_EVALUATIONS, "figure3", "few")
    patch.setattr(design, "TIME_AGAINST_PSA", "few")
    patch.setattr(design, "TIME_AGAINST_CONTROLS", "few")


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    with pytest.MonkeyPatch.context() as patch:
        shrink_the_design(patch)
        study.complete(folder, 1, None)
    return folder


@pytest.fixture
def folder(finished, tmp_path, monkeypatch):
    """A copy of the evidence of a small study."""
    shrink_the_design(monkeypatch)
    return shutil.copytree(finished, tmp_path / "evidence")


@pytest.mark.slow
@pytest.mark.parametrize(("file", "count"), RUN_COUNTS.items())
def test_a_stopped_study_resumes_and_repeats_nothing(folder, file, count):
    whole = study.evidence(folder)
    table = folder / file
    lines = table.read_text().splitlines(keepends=True)
    table.write_text("".join(lines[:-2]))
    with pytest.raises(InputError, match=f"has {count - 2} runs, and the study needs {count}"):
        study.evidence(folder)
    study.complete(folder, 1, None)
    again = study.evidence(folder)
    assert again.drop(columns="seconds").equals(whole.drop(columns="seconds"))
    assert table.read_text().startswith("".join(lines[: 1 + count // 2]))
    assert [json.loads(text).get("chance") for text in again["settings"][2:4]] == [1, 1 / 15]


def test_runs_of_two_versions_are_never_mixed(folder, monkeypatch):
    monkeypatch.setattr(design, "VECTORS", {"figure3": range(1, 4)})
    monkeypatch.setattr(study, "source_hash", lambda *_: "edited")
    with pytest.raises(InputError, match="never mixed"):
        study.complete(folder, 1, None)


@pytest.mark.slow
def test_a_second_stage_is_added_only_to_runs_that_it_can_repeat(folder):
    (folder / "second-stage.csv").unlink()
    first = pd.read_csv(folder / "runs.csv", dtype=str).assign(search_code="older")
    first.assign(front_digest="another").to_csv(folder / "runs.csv", index=False)
    with pytest.raises(InputError, match="never mixed"):
        study.complete(folder, 1, None)
    first.to_csv(folder / "runs.csv", index=False)
    study.complete(folder, 1, None)
    assert len(study.evidence(folder)) == sum(RUN_COUNTS.values())


@pytest.mark.parametrize("file", RUN_COUNTS)
@pytest.mark.parametrize("kept", [0, 30, -100])
def test_a_damaged_table_is_refused(folder, file, kept):
    table = folder / file
    table.write_text(table.read_text()[:kept])
    with pytest.raises(InputError, match="damaged"):
        study.evidence(folder)
