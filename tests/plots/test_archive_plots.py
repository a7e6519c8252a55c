"""The plot of an archive suits its number of objectives."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from problems import Knapsack, Subsets

from pcsrepro import InputError, plots, textbook


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def test_two_objectives_have_their_names_and_true_signs():
    archive = textbook.optimise(Knapsack(), 500)
    ax = archive.plot()
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("weight", "value")
    assert np.array_equal(ax.lines[0].get_xydata(), archive.points * [1, -1])
    ax = plots.plot_fronts({"a": archive, "$b": archive}, Knapsack().exact())
    assert [text.get_text() for text in ax.get_legend().texts] == ["reference", "a", r"\$b"]
    assert np.array_equal(ax.lines[0].get_xydata(), Knapsack().exact() * [1, -1])


def test_three_objectives_are_drawn_in_three_dimensions():
    archive = textbook.optimise(Subsets(3), 300)
    assert np.array_equal(archive.plot().lines[0].get_data_3d(), archive.points.T)
    _, flat_axes = plt.subplots()
    with pytest.raises(InputError, match='projection="3d"'):
        archive.plot(flat_axes)


def test_more_objectives_are_drawn_in_parallel_coordinates():
    archive = textbook.optimise(Subsets(5), 300)
    heights = np.array(archive.plot().collections[0].get_segments())[:, :, 1]
    points = archive.points
    assert heights * np.ptp(points, axis=0) + points.min(axis=0) == pytest.approx(points)


def test_archives_must_have_the_same_number_of_objectives():
    three, five = (textbook.optimise(Subsets(count), 10) for count in (3, 5))
    with pytest.raises(InputError, match="b has 5 objectives, and not 3"):
        plots.plot_fronts({"a": three, "b": five})
