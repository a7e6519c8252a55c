"""The website of `make book`, in a real browser: make test-browser."""

import os
import re
import subprocess
import sys
import threading
import zipfile
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote, urldefrag

import pytest
from oracles import ROOT, SCREENSHOTS
from player_controls import use_every_control

pytestmark = pytest.mark.browser
SITE = ROOT / "output" / "book"
SCREENS = {"desktop": {"width": 1366, "height": 800}, "phone": {"width": 375, "height": 740}}
NOTEBOOKS = [*ROOT.glob("notebooks/[0-9]*.ipynb"), *ROOT.glob("notebooks/assignments/[0-9]*.ipynb")]
MOVING = sorted(path.stem for path in NOTEBOOKS if b"<step-player" in path.read_bytes())


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def site():
    """Its address: a folder below the server's root, as on most hosts."""
    assert SITE.exists(), "run make book first"
    handler = partial(QuietHandler, directory=SITE.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}/{SITE.name}/"
        server.shutdown()


@pytest.fixture(params=SCREENS)
def screen(request):
    return request.param


@pytest.fixture
def page(browser, site, screen):
    """A tab that fails the test on a console error, a missing file or a request to elsewhere."""
    page, faults = browser.new_page(viewport=SCREENS[screen], base_url=site), []

    def note(fault):
        faults.append(f"{page.url}: {fault}")

    def note_if_elsewhere(request):
        if not request.url.startswith((site, "blob:", "data:")):
            note(f"asks for {request.url}")

    page.on("request", note_if_elsewhere)
    page.on("console", lambda message: message.type == "error" and note(message.text))
    page.on("pageerror", note)
    page.on("response", lambda response: response.status >= 400 and note(response.url))
    yield page
    page.close()
    assert not faults


@pytest.mark.parametrize("screen", ["desktop"])  # Each page is loaded once, and then resized.
def test_every_page_is_whole_at_both_widths_and_every_link_leads_somewhere(page, site):
    names = [path.relative_to(SITE).as_posix() for path in sorted(SITE.rglob("*.html"))]
    notebooks = {path.relative_to(ROOT).with_suffix(".html").as_posix(): path for path in NOTEBOOKS}
    anchors, links, formulas = {}, set(), 0
    for name in (name for name in names if not name.startswith("_static/")):
        page.goto(name)
        page.evaluate("window.MathJax?.startup?.promise")
        formulas += page.locator("mjx-container").count()
        assert page.locator(".math:not(:has(mjx-container)), mjx-merror").count() == 0, name
        pictures = "all => all.map(picture => [picture.alt, picture.naturalWidth])"
        for alt, width in page.locator("article img").evaluate_all(pictures):
            assert " " in alt and width > 0, name  # Sphinx falls back on the file's name
        anchors[name] = page.locator("[id]").evaluate_all("all => all.map(part => part.id)")
        links |= set(page.locator("a[href]").evaluate_all("all => all.map(link => link.href)"))
        if name in notebooks:
            download = page.locator(".btn-download-source-button").evaluate("link => link.href")
            assert page.request.get(download).body() == notebooks[name].read_bytes()
        for screen, size in SCREENS.items():
            page.set_viewport_size(size)
            assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), name
            if not name.startswith(("_modules/", "pcsrepro/")):
                picture = SCREENSHOTS / screen / f"{name.removesuffix('.html')}.png"
                page.screenshot(path=picture, animations="disabled")
    assert formulas > 50
    assert set(notebooks) < set(anchors)
    for link in links:
        if not link.startswith("https://"):
            address, anchor = map(unquote, urldefrag(link))
            name = address.removeprefix(site)
            assert address.startswith(site) and (SITE / name).is_file(), link
            assert not anchor or anchor in anchors[name], link


def test_the_front_pages_ways_in_fit_a_screen_and_its_menu_leads_to_the_course(page, screen):
    page.goto("index.html")
    if screen == "desktop":
        assert page.locator("article img").first.bounding_box()["height"] > 150
        box = page.locator(".ways-in", has_text="Learn the subject").bounding_box()
        assert box["y"] + box["height"] <= SCREENS[screen]["height"]
    else:
        page.locator(".primary-toggle:visible").click()
    page.get_by_role("navigation", name="Main").get_by_role("link", name="2. Dominance").click()
    page.wait_for_url("**/02-dominance.html")


@pytest.mark.parametrize("notebook", MOVING)
def test_every_control_of_every_moving_picture_works(page, screen, notebook, expect):
    page.goto(f"notebooks/{notebook}.html")
    players = page.locator("step-player").all()
    assert players
    for number, player in enumerate(players):
        use_every_control(player, expect)
        player.screenshot(path=SCREENSHOTS / screen / f"{notebook}-player-{number}.png")


@pytest.mark.parametrize("screen", ["desktop"])
def test_a_moving_picture_prints_as_its_still_picture(page, expect):
    page.goto("notebooks/04-clustering.html")
    player = page.locator("step-player")
    expect(player.locator("img")).to_be_hidden()
    page.emulate_media(media="print")
    expect(player.locator("img")).to_be_visible()
    expect(player.locator("canvas")).to_be_hidden()
    assert "random moves" in player.locator("img").get_attribute("alt")


@pytest.mark.parametrize("screen", ["desktop"])
def test_a_solution_unfolds_to_its_answer(page, expect):
    page.goto("notebooks/02-dominance.html")
    solution = page.locator("details", has_text="the unsupported points are worth having")
    solution.get_by_text("Solution").click()
    expect(solution.get_by_text(re.compile(r"^\s*\d+\.\d%\s*$"))).to_be_visible()


@pytest.mark.parametrize("screen", ["desktop"])
@pytest.mark.parametrize(
    "module", ["pcsrepro", "textbook", "parts", "indicators", "plots", "course"]
)
def test_each_example_runs_as_its_button_copies_it(page, module, tmp_path):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.goto(f"api/{module}.html")
    examples = page.locator("article div.highlight", has_text=">>>").all()
    assert len(examples) >= 5
    for number, example in enumerate(examples):
        page.evaluate("navigator.clipboard.writeText('')")
        example.locator("button.copybtn").click()
        code = page.evaluate("navigator.clipboard.readText()")
        assert "import " in code
        folder = tmp_path / str(number)
        folder.mkdir()
        options = {"cwd": folder, "env": os.environ | {"MPLBACKEND": "Agg"}, "text": True}
        done = subprocess.run([sys.executable, "-c", code], capture_output=True, **options)
        assert done.returncode == 0, f"{code}\n{done.stderr}"


@pytest.mark.parametrize("screen", ["desktop"])
@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_the_exam_prints_as_a_paper_in_either_theme(page, scheme, expect):
    page.emulate_media(color_scheme=scheme)
    page.goto("notebooks/exam.html")
    expect(page.locator("html")).to_have_attribute("data-theme", scheme)
    page.locator("details").evaluate_all("all => all.forEach(part => part.open = true)")
    assert "Each item is either in or out" in page.locator("article.bd-article").inner_text()
    page.emulate_media(media="print")
    printed = page.locator("body").inner_text()
    assert "Name:" in printed and "Question 21." in printed
    assert not re.search("Answer|either in or out|lecturer|Taught in|Scroll", printed)
    styles = "(all, name) => [...new Set(all.map(part => getComputedStyle(part)[name]))]"
    texts = page.locator("#exam-questions :is(h1, h2, h3, p, td, th, mjx-container):visible")
    assert texts.evaluate_all(styles, "color") == ["rgb(0, 0, 0)"]
    assert page.locator("section[id^=question-]").evaluate_all(styles, "breakInside") == ["avoid"]
    page.set_viewport_size({"width": 643, "height": 971})  # A4, less margins of 2 cm
    heights = "all => all.map(question => question.offsetHeight)"
    assert max(page.locator("section[id^=question-]").evaluate_all(heights)) < 971
    margins = dict.fromkeys(["top", "right", "bottom", "left"], "2cm")
    page.pdf(path=SCREENSHOTS / f"exam-{scheme}.pdf", format="A4", margin=margins)


@pytest.mark.parametrize("screen", ["desktop"])
@pytest.mark.parametrize(
    "name",
    [
        "docs/replication",
        "notebooks/09-verdict",
        "notebooks/06-reproduction",
        "figures/verdict/claim4-controls",
    ],
)
def test_verdicts_are_in_view_on_a_laptop_and_whole_tables_fit_on_paper(page, name):
    page.goto(f"{name}.html")
    overhangs = """all => all.map(part => part.getBoundingClientRect().right
        - part.closest('article').getBoundingClientRect().right)"""
    assert max(page.locator("th.verdict").evaluate_all(overhangs)) <= 0
    line_counts = """all => all.map(cell => {
        const range = document.createRange();
        range.selectNodeContents(cell.querySelector('p') ?? cell);
        return range.getClientRects().length })"""
    p_values = page.locator("td", has_text=re.compile(r"^\s*[\d.]+e-\d+\s*$"))
    assert set(p_values.evaluate_all(line_counts)) <= {1}
    page.emulate_media(media="print")
    paper = page.locator("article.bd-article").evaluate("article => getComputedStyle(article).page")
    width = 1047 if paper == "wide" else 718  # A4, less margins of 1 cm
    page.set_viewport_size({"width": width, "height": 1000})
    assert max(page.locator("article.bd-article table").evaluate_all(overhangs)) <= 0


@pytest.mark.parametrize("screen", ["phone"])
def test_a_phone_shows_whole_meanings_larger_pictures_and_what_scrolls(page, screen, expect):
    page.goto("notebooks/04-clustering.html")
    for picture in (page.locator(".picture-frame img").first, page.locator("step-player canvas")):
        picture.click()
        assert picture.bounding_box()["width"] > 1.5 * SCREENS[screen]["width"]
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    page.locator(".to-glossary a").click()
    page.wait_for_url("**/glossary.html")
    rights = "all => all.map(cell => cell.getBoundingClientRect().right)"
    assert max(page.locator("#glossary td").evaluate_all(rights)) <= SCREENS[screen]["width"]
    page.goto("notebooks/01-problem.html")
    for kind in ("mjx-container", ".output"):
        expect(page.locator(f"{kind}.scrolls").first).to_be_visible()


@pytest.mark.parametrize("screen", ["phone"])
def test_no_button_opens_an_empty_list_of_contents(page):
    for name, count in (("index", 0), ("notebooks/02-dominance", 1)):
        page.goto(f"{name}.html")
        assert page.locator(".secondary-toggle:visible").count() == count


@pytest.mark.parametrize("screen", ["desktop"])
def test_a_tables_page_is_named_by_its_caption(page, expect):
    page.goto("figures/verdict/claim1-quality.html")
    expect(page.locator("article h1")).to_contain_text("PCS against PSA")


def test_search_finds_path_relinking(page, screen, expect):
    page.goto("index.html")
    page.locator(".search-button__button:visible").first.click()
    expect(page.locator("input[type=search]:focus")).to_be_visible()
    page.keyboard.type("path-relinking\n")
    result = page.locator("#search-results a[href*='05-relinking-and-vnd']").first
    result.wait_for()
    page.screenshot(path=SCREENSHOTS / screen / "search-results.png")
    result.click()
    expect(page.locator("article h1")).to_contain_text("Path-relinking")
    page.wait_for_load_state()


def test_the_api_leads_to_the_source(page, expect):
    page.goto("api/pcsrepro.html")
    page.locator("[id='pcsrepro.solve']").get_by_text("[source]").click()
    expect(page.locator("#solve")).to_contain_text("def solve(")
    page.wait_for_load_state()


def test_the_assignments_come_with_their_checks_and_no_solutions():
    (archive,) = SITE.rglob("course.zip")
    names = zipfile.ZipFile(archive).namelist()
    assert "course/assignments/checks/archive.py" in names
    names += [path.relative_to(SITE).as_posix() for path in SITE.rglob("*")]
    assert not [name for name in names if "solutions" in name]
