"""The form of the assignments and their solutions, and what their experiments show."""

import re

import numpy as np
import pytest
from assignment_cells import (
    NAMES,
    TASKS,
    cells,
    path_of,
    run,
    solved_up_to,
    sources,
    with_its_assignment,
)


def experiment(number):
    return run(sources(number, "experiment"), dict(solved_up_to(number, TASKS[number])))


@pytest.mark.slow
@with_its_assignment(1)
def test_the_shortlist_keeps_most_of_the_hypervolume():
    variables = experiment(1)
    assert len(variables["shortlist"]) == 6 and 0.8 < variables["share"] < 1


@pytest.mark.slow
@with_its_assignment(2)
def test_weights_run_to_both_limits_under_both_rules():
    results = experiment(2)["results"]
    for rule in ("SL rule", "Tchebycheff rule"):
        _, _, history = results[rule]
        assert history[-1, :, 0].min() < 0.01 and history[-1, :, 0].max() > 0.99


@pytest.mark.slow
@with_its_assignment(3)
def test_pcs_finds_most_of_the_scheduling_front():
    assert experiment(3)["found"] > 0.8


@pytest.mark.slow
@with_its_assignment(4)
def test_the_study_supports_cheapest_insertion():
    assert experiment(4)["conclusion"].outcome == "supported"


@pytest.mark.slow
@with_its_assignment(5)
def test_only_moead_without_normalisation_depends_on_the_scale():
    variables = experiment(5)
    gaps = variables["gaps"]
    for name in ("NSGA-II", "normalised MOEA/D"):
        assert gaps[name, 1] == gaps[name, 16] and max(gaps[name, 1]) < 0.07
    assert min(gaps["MOEA/D", 16]) > 10 * max(gaps["MOEA/D", 1])
    assert np.array(variables["populations"]["MOEA/D", 16])[:, :, 1].max() < 0.25


@pytest.mark.parametrize("solved", [False, True])
@pytest.mark.parametrize("number", NAMES)
def test_it_states_its_aims_and_has_short_cells_and_alt_text(number, solved):
    assert "you will be able to" in cells(number, solved)[0].source
    for cell in cells(number, solved):
        if cell.cell_type == "code":
            assert len(cell.source.splitlines()) <= 35, cell.source
        if any("image/png" in output.get("data", {}) for output in cell.get("outputs", [])):
            assert cell.metadata.mystnb.image.alt.endswith("."), cell.source


@pytest.mark.parametrize("number", NAMES)
def test_assignment_and_solution_differ_only_in_the_tasks(number):
    shared = ("given", "check", "experiment")
    assert sources(number, *shared, solved=False) == sources(number, *shared)
    for solved in (False, True):
        assert len(sources(number, "task", solved=solved)) == TASKS[number]
        assert len(sources(number, "check", solved=solved)) == TASKS[number]


@pytest.mark.parametrize("number", NAMES)
def test_an_assignment_is_unexecuted_and_never_points_to_its_solution(number):
    for cell in cells(number, solved=False):
        assert not cell.get("outputs") and not cell.get("execution_count")
        assert "solutions/" not in cell.source


@pytest.mark.parametrize("number", NAMES)
def test_a_solution_is_executed_in_order_and_clean(number):
    code = [cell for cell in cells(number, solved=True) if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    outputs = [output for cell in code for output in cell.outputs]
    assert any("image/png" in output.get("data", {}) for output in outputs)
    for output in outputs:
        assert output.output_type != "error" and output.get("name") != "stderr"
        texts = [text for kind, text in output.get("data", {}).items() if kind.startswith("text/")]
        for text in [*texts, output.get("text", "")]:
            assert not re.search(r"Warning|(^|\s)/\w+/|[A-Z]:\\", text)


@pytest.mark.parametrize("solved", [False, True])
@pytest.mark.parametrize("number", NAMES)
def test_cited_works_are_in_the_bibliography(number, solved):
    prose = "\n".join(c.source for c in cells(number, solved) if c.cell_type == "markdown")
    citations = re.findall(r"\]\(([./]*bibliography\.md)#([\w-]+)\)", prose)
    assert citations
    for page, anchor in citations:
        text = (path_of(number, solved).parent / page).read_text(encoding="utf-8")
        assert f"## {anchor.replace('-', ' ')}\n" in text.lower()
