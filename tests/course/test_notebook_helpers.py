"""The helpers that the notebooks call for their parameters, figures and tables."""

import pandas as pd
import pytest
from PIL import Image

import pcsrepro
from pcsrepro import course


@pytest.mark.parametrize("text", ["a,b", "[a, b]", '["a", "b"]', "'a','b'", " a , b "])
def test_spellings_of_a_list(text):
    assert course.notebook._as_list(text) == ["a", "b"]


def test_a_method_keeps_its_colour_and_no_other_label_takes_it():
    labels = ["mine", "NSGA-II", "nsga2 (small)", "moead", "PLS", "optimise", "yours"]
    colours = course.colours(labels)
    assert colours["NSGA-II"] == colours["nsga2 (small)"] == course.colours(["nsga2"])["nsga2"]
    assert len(set(colours.values())) == len(set(course.markers(labels).values())) == 6


@pytest.mark.slow
def test_an_animation_is_a_gif_whatever_its_name(tmp_path):
    result = pcsrepro.solve("figure3", "psa", evaluations=999, trace=True)
    course.save_animation({"psa": result}, pcsrepro.reference_front("figure3"), tmp_path / "film")
    with Image.open(tmp_path / "film") as film:
        assert (film.format, film.n_frames) == ("GIF", 24)


def test_a_front_is_whole_only_if_it_lacks_no_point():
    """Without its costliest tour a front still has a gap of 0."""
    shares = {"psa": [0.9999, 0.5, 0.9999], "pcs": [1, 0.9999, 1]}
    runs = pd.DataFrame(
        {"instance": "a", "method": method, "gap": 0.0, "igd_plus": 2e-7, "share_found": share}
        for method, own in shares.items()
        for share in own
    )
    assert course.quality_table(runs).to_numpy().tolist() == [
        ["a", "PSA", "0.000%", "0.0000002", "99.99%", "0 of 3"],
        ["a", "PCS", "0.000%", "0.0000002", "100.0%", "2 of 3"],
    ]
