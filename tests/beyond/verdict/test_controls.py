"""Each control differs from PCS in what it says, and in nothing else."""

import pytest

import pcsrepro
from pcsrepro import parts
from pcsrepro.beyond.verdict import controls, design

BUDGET = {"evaluations": 3_000_000, "clustering_interval": 100, "seed": 5}


def solved(method, **settings):
    return pcsrepro.solve("att48", method, **BUDGET | settings)


@pytest.mark.parametrize(
    "form", [{}, {"as_written": True, "clustering_interval": 1}], ids=["tuned", "as written"]
)
def test_the_shared_steps_with_the_papers_choice_are_pcs_bit_for_bit(form):
    def rebuilt(run):
        clusters = parts.Clusters(run)
        for _, cluster in controls.arrivals(run, clusters):
            if cluster.volume >= run.settings.volume_limit:
                cluster.volume = 0
                controls.search_or_perturb(run, clusters, cluster)

    ours, pcs = solved(rebuilt, **form), solved("pcs", **form)
    assert list(ours.front) == list(pcs.front) and ours.evaluations == pcs.evaluations
    for event in ("local_searches", "perturbations"):
        assert ours.counters[event] == pcs.counters[event] > 0


def test_a_certain_chance_is_a_volume_limit_of_one():
    by_chance = solved(controls.promising_by_chance, chance=1)
    assert list(by_chance.front) == list(solved("pcs", volume_limit=1).front)


@pytest.fixture(scope="module")
def long_pcs_front():
    return list(solved("pcs", evaluations=15_000_000).front)


@pytest.mark.slow
@pytest.mark.parametrize("name", design.CONTROLS)
def test_a_control_acts_as_often_as_pcs_but_elsewhere(name, monkeypatch, long_pcs_front):
    sent, psa_solutions = [], parts.psa_solutions

    def counted(run):
        for solution in psa_solutions(run):
            sent.append(solution)
            yield solution

    monkeypatch.setattr(parts, "psa_solutions", counted)
    result = solved(**design.CONTROLS[name], evaluations=15_000_000)
    events = result.counters["local_searches"]
    if name != "no clusters":  # which perturbs and searches in one step
        events += result.counters["perturbations"]
    assert 13 < len(sent) / events < 19
    assert (result.counters["clusters_founded"] == 0) == (name == "no clusters")
    assert list(result.front) != long_pcs_front


@pytest.mark.slow
def test_the_ingredients_make_ten_different_methods():
    names = {"PSA", *(name for step in design.INGREDIENTS for name in (step.added, step.removed))}
    interval = {name: {} if name == "PSA" else {"clustering_interval": 100} for name in names}
    fronts = [
        pcsrepro.solve(
            "att48", evaluations=2_000_000, **design.METHODS[name], **interval[name]
        ).front
        for name in names
    ]
    assert len({front.points.tobytes() for front in fronts}) == 10
