import pickle

import numpy as np
import pytest
from oracles import pairs

import pcsrepro
from pcsrepro import parts


@pytest.fixture(scope="module")
def traced(berlin52):
    return pcsrepro.solve(berlin52, "pcs", evaluations=30_000_000, trace=True)


@pytest.mark.slow
def test_every_branch_of_the_flowchart_fires_under_the_defaults(traced):
    counters = traced.counters
    assert len(counters) == 6
    assert min(counters.values()) > 0
    assert counters["successes"] < counters["local_searches"]
    assert traced.trace.events()["event"].value_counts().to_dict() == counters


def test_each_cluster_follows_the_flowchart(traced):
    """Replay each cluster's events through Fig. 2, with λ = 15 and r_max = 6."""
    for _, life in traced.trace.events().groupby("cluster"):
        events = iter(life["event"])
        assert next(events) == "clusters_founded"
        volume = failures = 0
        for event in events:
            if event == "clusters_deleted":
                assert next(events, None) is None
                break
            assert event == "assimilations"
            volume += 1
            if volume == 15:
                volume, treatment = 0, next(events)
                assert (treatment == "perturbations") == (failures == 6)
                failures = failures + 1 if treatment == "local_searches" else 0
                if treatment == "successes":
                    assert next(events) == "local_searches"


@pytest.mark.slow
def test_centres_are_on_the_front_and_cover_it(berlin52):
    run = parts.Run(berlin52, settings=parts.PcsSettings(similarity_radius=0.2))
    clusters = parts.Clusters(run)
    numbers = set()
    for _ in range(3000):
        run.random_solution()
        clusters.follow_front()
        numbers |= {cluster.number for cluster in clusters}
        front = set(pairs(run.front()))
        assert {(c.centre.cost, c.centre.prize) for c in clusters} <= front
    assert 3 <= len(clusters) <= 8 < len(front)
    assert len(numbers) > len(clusters)  # Some have been deleted.


def test_a_perturbed_centre_is_spared_and_then_deleted():
    instance = pcsrepro.Instance.from_coordinates([(0, 0), (1, 0), (9, 0)], [0, 5, 1])
    run = parts.Run(instance)
    near, far = run.evaluate([0, 1]), run.evaluate([0, 2])
    clusters = parts.Clusters(run)
    cluster = clusters.nearest(near)
    cluster.perturbed = True
    clusters.move(cluster, far)
    clusters.follow_front()
    assert cluster in list(clusters)
    cluster.perturbed = False
    clusters.move(cluster, run.evaluate([0, 2]))
    clusters.follow_front()
    assert [c.centre.prize for c in clusters] == [0, 5]


def test_of_two_clusters_on_one_point_the_older_stays():
    run = parts.Run(pcsrepro.Instance.from_matrix([[0, 6], [6, 0]], [0, 4]))
    trip, clusters = run.evaluate([0, 1]), parts.Clusters(run)
    older = clusters.nearest(run.evaluate([0]))
    clusters.move(older, trip)
    clusters.follow_front()
    assert list(clusters) == [older]
    assert (clusters.centres.costs.tolist(), clusters.centres.visited.tolist()) == ([12], [[1, 1]])
    assert clusters.nearest(run.evaluate([0])) is not older  # the bare point is settled again


def test_both_distances_by_hand():
    instance = pcsrepro.Instance.from_coordinates([(0, 0), (3, 0), (10, 0), (-1, 0)], [0, 4, 6, 0])
    run = parts.Run(instance)
    run.evaluate([0, 1, 2])  # cost 20, prize 10
    clusters = parts.Clusters(run)
    clusters.follow_front()
    probe = run.evaluate([0, 1])  # cost 6, prize 4
    assert parts.objective_distance(probe, clusters.centres) == pytest.approx(
        [0.5, np.hypot(0.7, 0.6)]
    )
    assert parts.hamming_distance(probe, clusters.centres).tolist() == [0.25, 0.25]
    assert clusters.nearest(run.evaluate([0, 1, 3])).centre.prize == 0  # dominated, so it joins
    assert clusters.nearest(probe).centre is probe  # efficient and far from both, so it founds


def test_a_path_too_long_for_one_slice_is_walked_whole_unless_the_budget_ends():
    rng = np.random.default_rng(0)
    instance = pcsrepro.Instance.from_coordinates(rng.integers(99, size=(700, 2)), "gen2")
    spent = {}
    for budget in (10**9, 1000):
        run, weights = parts.Run(instance, evaluations=budget), parts.Weights(0.5, 0.5)
        centre, guide = run.evaluate(range(350)), run.evaluate([0, *range(350, 700)])
        best = parts.path_relinking(run, centre, guide, weights)
        spent[budget] = run.evaluations
        path = parts.relinking_path(run, centre, guide, weights)
        assert (best.cost == min(path[:211], key=weights.value).cost) == (budget == 10**9)
    assert spent[1000] < 3_000_000 < spent[10**9]


def test_a_direction_is_at_right_angles_to_the_front():
    run = parts.Run(pcsrepro.Instance.from_matrix([[0, 6], [6, 0]], [0, 4]))
    assert run.direction(run.evaluate([0, 1])) == (0.25, 0.75)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("part", "counter"),
    [
        ("assimilation", "assimilations"),
        ("local_search", "local_searches"),
        ("perturbation", "perturbations"),
    ],
)
def test_a_part_can_be_switched_off(burma14, part, counter):
    counters = pcsrepro.solve(burma14, "pcs", evaluations=5_000_000, **{part: None}).counters
    assert counters[counter] == 0
    assert (
        sum(counters[name] > 0 for name in ("assimilations", "local_searches", "perturbations"))
        == 2
    )


def test_the_compiled_distance_gives_the_front_of_the_plain_one():
    def plain(solution, centres):
        return parts.objective_distance(solution, centres)

    compiled, by_numpy = (
        pcsrepro.solve("berlin52", "pcs", evaluations=3_000_000, distance=distance)
        for distance in (parts.objective_distance, plain)
    )
    assert compiled.front.points.tolist() == by_numpy.front.points.tolist()
    assert compiled.counters == by_numpy.counters


def test_kernels_write_to_a_copied_workspace_and_not_to_its_original():
    original = parts.Run("figure3").workspace
    copied = pickle.loads(pickle.dumps(original))
    copied.evaluate([0, 1])
    assert copied.route.solution().tour.tolist() == [0, 1]
    assert original.route.solution().tour.tolist() == [0]
