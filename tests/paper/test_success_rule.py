"""The setting `success`, which says when a local search resets a cluster's inefficacy."""

import pytest

import pcsrepro
from pcsrepro import InputError, parts

BUDGET = {"evaluations": 3_000_000, "clustering_interval": 100, "seed": 5}


def solved(method, **settings):
    return pcsrepro.solve("att48", method, **BUDGET | settings)


@pytest.mark.parametrize(("success", "counts"), [("archive", True), ("centre", False)])
def test_a_new_point_in_the_archive_is_a_success_only_under_our_rule(success, counts):
    def gain_but_stay(run, centre, weights):
        parts.vnd(run, centre, weights)
        return centre

    counters = solved(
        "pcs", success=success, local_search=gain_but_stay, assimilation=None
    ).counters
    assert counters["local_searches"] > 100 and (counters["successes"] > 0) == counts


def test_an_unknown_rule_of_success_is_refused():
    with pytest.raises(InputError, match="centre"):
        solved("pcs", success="center")
