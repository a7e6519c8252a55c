"""Edits that the course suggests, or that a reader may well try, change the pictures rightly."""

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pytest
from oracles import ROOT

from pcsrepro import InputError, course

pytestmark = pytest.mark.slow


@pytest.fixture
def edited(monkeypatch, tmp_path):
    """Run a notebook with some text replaced, up to a cell. Return its variables and its frames."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(course.player, "display", lambda _: None)
    play, drawn, frames = course.play, course.player._drawn, []

    def keeping(steps):
        sequence = drawn(steps)
        frames.extend(sequence)
        return sequence

    def run(number, last, *replacements):
        (path,) = ROOT.glob(f"notebooks/{number:02}-*.ipynb")
        sources = [c.source for c in nbformat.read(path, 4).cells if c.cell_type == "code"]
        small_budgets = "\npython_evaluations, evaluations = 2000, 20_000"
        sources[0] += small_budgets
        for old, new in replacements:
            assert any(old in source for source in sources)
            sources = [source.replace(old, new) for source in sources]
        variables = {"__name__": __name__}
        frames.clear()
        for source in sources:
            monkeypatch.setattr(course, "play", play if last in source else lambda *_, **__: None)
            exec(source, variables)
            if last in source:
                return variables, list(frames)
            plt.close("all")
        raise AssertionError(f"no cell has {last}")

    monkeypatch.setattr(course.player, "_drawn", keeping)
    with plt.rc_context():
        yield run
    plt.close("all")


def shows_all_its_data(figure):
    return all(
        ax.viewLim.padded(1e-9).contains(*point)
        for ax in figure.axes
        for line in ax.lines
        if line.get_transform() == ax.transData
        for point in line.get_xydata()
    )


GREEDY = "else math.exp(-loss / temperature)", "else 0.0"


def test_a_rule_that_ignores_the_temperature_gives_the_same_picture_at_each(edited):
    _, frames = edited(3, "def rule_frames", GREEDY)
    assert len({frame.caption.split(",", 1)[1] for frame in frames[:9]}) == 1


def test_the_appendix_shows_the_papers_rule_and_not_the_readers(edited):
    edited(3, "def as_printed", GREEDY)
    temperatures, chances = plt.gcf().axes[2].lines[0].get_data()
    assert chances == pytest.approx(np.exp(-20 / temperatures))


def test_the_clusters_follow_the_readers_rule_for_perturbing(edited):
    only_one_radius = "(0.3, 0.6, 0.15)", "[0.3]"
    never = "if cluster.inefficacy >= settings.max_inefficacy:", "if False:"
    for edits, is_perturbed in (([], True), ([never], False)):
        _, frames = edited(4, "def clustering_frames", only_one_radius, *edits)
        assert any("random moves" in frame.caption for frame in frames) == is_perturbed


@pytest.mark.parametrize(
    ("edits", "steps"),
    [
        ([("(1, 2, 4, 5, 8, 10, 11)", "(1, 2, 3)"), ("(1, 2, 3, 4, 6, 7, 9)", "(1, 8, 5)")], 4),
        ([("np.array([0.4, 0.6])", "np.array([0.7, 0.3])")], 8),
        ([("weights=weights)", "weights=[0.7, 0.3])")], 8),
        ([("(1, 2, 3, 4, 6, 7, 9)", "(1, 2, 4, 5, 8, 11, 10)")], 0),
    ],
)
def test_any_path_fits_its_picture_and_marks_its_new_centre(edited, edits, steps):
    variables, frames = edited(5, "def path_frames", *edits)
    assert len(frames) == steps + 3 and all(shows_all_its_data(each.figure) for each in frames)
    weights = np.array([0.7, 0.3] if steps == 8 else [0.4, 0.6])
    ends = variables["new_search"](), variables["centre"], variables["guide"]
    best = variables["path_relinking"](*ends, weights)
    (stop,) = (frame.figure for frame in frames if "PCS stops" in frame.caption)
    assert stop.axes[1].lines[-1].get_xydata().tolist() == [list(best.point * [1, -1])]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("(1, 2, 3, 4, 6, 7, 9)", "(1, 2, 13)", "13"),
        ("return min(candidates,", "min(candidates,", "best_of"),
    ],
)
def test_a_wrong_edit_to_the_path_draws_nothing_and_names_its_cause(edited, old, new, words):
    with pytest.raises((InputError, AssertionError), match=words):
        edited(5, "def path_frames", (old, new))


@pytest.mark.parametrize("picture", ["def nsga2_frames", "def moead_frames"])
def test_an_objective_may_be_a_hundred_times_as_large(edited, picture):
    variables, frames = edited(
        11, picture, ("return radius * np.cos", "return 100 * radius * np.cos")
    )
    assert variables["circle"].max(axis=0) == pytest.approx([100, 1])
    assert all(shows_all_its_data(frame.figure) for frame in frames)
