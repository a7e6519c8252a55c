from collections import Counter

from pcsrepro import parts


def test_an_archived_solution_is_drawn_uniformly():
    run = parts.Run("figure3")
    for tour in [0, 1], [0, 1, 2, 3]:
        run.evaluate(tour)
    drawn = Counter(run.random_archived_solution().prize for _ in range(900))
    assert sorted(drawn) == [solution.prize for solution in run.front()]
    assert len(drawn) == 3 and all(250 < count < 350 for count in drawn.values())
