"""`course.play`. test_book.py and test_browser.py press its buttons."""

import base64
import html
import io
import json
import re
from itertools import count

import matplotlib.pyplot as plt
import numpy as np
import pytest
from PIL import Image

from pcsrepro import InputError, course


@pytest.fixture
def play(monkeypatch):
    """Play some frames, and return the output."""
    shown = []
    monkeypatch.setattr(course.player, "display", shown.append)
    yield lambda *arguments, **options: course.play(*arguments, **options) or shown.pop()
    plt.close("all")


def dots(places, figures=None, size=(2, 1.5)):
    for place in places:
        figure, ax = plt.subplots(figsize=size, dpi=50, layout="constrained")
        ax.plot(place, place, "o", color="red", markersize=12)
        if figures is not None:
            figures.append(figure)
        yield f"At {place}."


def sequences(output):
    return json.loads(html.unescape(re.search(r'data-sequences="(.*?)"', output._repr_html_())[1]))


def image(text):
    return Image.open(io.BytesIO(base64.b64decode(text))).convert("RGBA")


def test_the_changes_add_up_to_the_still_picture(play):
    output = play(dots([1, 5, 9, 2]), still="At 9")
    ((_, frames),) = sequences(output)
    pictures = [image(frames[0]["changes"])]
    for frame in frames[1:]:
        pictures.append(Image.alpha_composite(pictures[-1], image(frame["changes"])))
    still, metadata = output._repr_png_()
    assert [np.array_equal(each, image(still)) for each in pictures] == [False, False, True, False]
    assert metadata == {"alt": "At 9."} and not plt.get_fignums()


def test_all_frames_of_all_cases_get_axes_that_fit_them_all(play):
    figures = []
    output = play({"near": dots([1, 2], figures), "far": dots([-4000, 30], figures)})
    ((low, high, *_),) = {
        (*f.axes[0].get_xlim(), *f.axes[0].get_position().bounds) for f in figures
    }
    assert low < -4000 and high > 30
    assert [label for label, _ in sequences(output)] == ["near", "far"]
    assert "At 2." in repr(output)  # Without words to look for, the still is the last frame.


@pytest.mark.slow
def test_an_endless_sequence_ends_and_says_so(play):
    ((_, frames),) = sequences(play(dots(count())))
    assert len(frames) == 100 and frames[-1]["caption"].startswith("At 99. (No more than 100")


def test_a_caption_stays_text(play):
    caption = '</script><b onclick="x">$1 & $2'
    output = play(caption for _ in dots([1]))
    assert sequences(output)[0][1][0]["caption"] == caption
    assert "<b " not in output._repr_html_() and output._repr_html_().count("</script>") == 1


@pytest.mark.parametrize(
    ("frames", "words"),
    [
        (lambda: dots, "call the function"),
        (lambda: None, "nothing to play"),
        (lambda: {}, "nothing to play"),
        (lambda: ["No figure."], "must draw one new figure"),
        (lambda: (None for _ in dots([1])), "and then yield its caption"),
        (lambda: {"a": dots([1]), "b": dots([1], size=(3, 1))}, "the same size"),
    ],
)
def test_a_mistake_is_named(play, frames, words):
    with pytest.raises(InputError, match=words):
        play(frames())
