"""The check that kernels have archived what they claim."""

import re

import pytest

import pcsrepro
from pcsrepro.engine.archive import offer
from pcsrepro.engine.route import place


def halve_the_cost(route):
    route.totals.cost /= 2


def lower_the_prize(route):
    route.totals.prize -= 1


def repeat_a_city(route):
    place(route, 2, 1)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (halve_the_cost, "(6.0, 30.0), which should be (12.0, 30.0)"),
        (lower_the_prize, "(12.0, 29.0), which should be (12.0, 30.0)"),
        (repeat_a_city, "visits index 1 twice"),
    ],
)
def test_a_wrong_tour_in_the_archive_is_reported(damage, cause):
    def faulty(run):
        work = run.workspace
        work.load(whole_tour)
        damage(work.route)
        offer(work.archive, work.route)

    triangle = pcsrepro.Instance.from_coordinates([(0, 0), (3, 0), (3, 4)], [0, 10, 20])
    whole_tour = pcsrepro.parts.Run(triangle).evaluate([0, 1, 2])
    with pytest.warns(RuntimeWarning, match=f"a kernel is faulty.*{re.escape(cause)}"):
        pcsrepro.solve(triangle, faulty, evaluations=10)
