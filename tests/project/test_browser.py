"""The course in a real JupyterLab: make test-browser."""

import json
import os
import re
import subprocess
import sys
import time

import pytest
from oracles import SCREENSHOTS
from player_controls import use_every_control

from pcsrepro.course.copying import copy_notebooks

pytestmark = [pytest.mark.browser, pytest.mark.lab]
FIRST_STEP = re.compile("^1 of")


@pytest.fixture
def lab(tmp_path):
    """The address of a JupyterLab that serves a copy of the course."""
    copy_notebooks(tmp_path / "course")
    private = {
        f"JUPYTER_{kind}_DIR": str(tmp_path / kind) for kind in ("RUNTIME", "CONFIG", "DATA")
    }
    environment = os.environ | private
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"]
    command += ["--LabApp.news_url=", "--LabApp.extension_manager=readonly"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    with subprocess.Popen(command, cwd=tmp_path / "course", env=environment) as server:
        try:
            for _ in range(120):
                time.sleep(0.5)
                if found := list((tmp_path / "RUNTIME").glob("jpserver-*.json")):
                    break
            info = json.loads(found[0].read_text())
            yield f"{info['url']}lab/tree/{{}}?token={info['token']}"
        finally:
            server.terminate()


@pytest.mark.parametrize("notebook", ["01-problem", "03-psa"])
def test_a_notebook_shows_still_pictures_that_move_once_it_has_run(browser, lab, notebook, expect):
    page = browser.new_page(viewport={"width": 1300, "height": 16_000})  # all cells at once
    page.goto(lab.format(f"{notebook}.ipynb"))
    expect(page.get_by_text("| Idle")).to_be_visible()
    expect(page.get_by_text("To move this picture, run the notebook.").first).to_be_visible()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu [data-command='runmenu:run-all']").click()

    players = page.locator("step-player")
    expect(players.first.locator("canvas")).to_be_visible()
    expect(page.locator(".jp-InputPrompt", has_text="*")).to_have_count(0)
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
    for player in players.all():
        use_every_control(player, expect)
    page.screenshot(path=SCREENSHOTS / f"{notebook}.png")

    # A reader who has stepped through a picture can still run its cell from the keyboard.
    for keys in ("Shift+Enter", "Control+Enter"):
        players.first.get_by_role("button", name="Next").click()
        expect(players.first.locator("output")).not_to_have_text(FIRST_STEP)
        page.keyboard.press(keys)
        expect(page.locator(".jp-InputPrompt", has_text="*")).to_have_count(0)
        expect(players.first.locator("output")).to_have_text(FIRST_STEP)


@pytest.mark.parametrize(
    ("notebook", "link", "heading"),
    [
        ("09-verdict", "design and decision rules", "The design of the study"),
        ("01-problem", "one paper", "Fernandes and others"),
    ],
)
def test_a_link_opens_its_page_at_its_heading(browser, lab, notebook, link, heading, expect):
    page = browser.new_page()
    page.goto(lab.format(f"{notebook}.ipynb"))
    page.get_by_role("link", name=link, exact=True).click()
    expect(page.get_by_role("heading", name=heading)).to_be_in_viewport()
