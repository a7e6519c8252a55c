"""The website of `make book`, in a real browser: make test-browser."""

import io
import threading
import zipfile
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote, urldefrag

import pytest
from oracles import ROOT, SCREENSHOTS
from PIL import Image

pytestmark = pytest.mark.browser
SITE = ROOT / "output" / "book"
SCREENS = {"desktop": {"width": 1366, "height": 800}, "phone": {"width": 375, "height": 740}}
NOTEBOOKS = [*ROOT.glob("notebooks/[0-9]*.ipynb"), *ROOT.glob("notebooks/assignments/[0-9]*.ipynb")]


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


@pytest.mark.parametrize(("notebook", "count"), [("01-problem", 1), ("03-psa", 2)])
def test_each_slider_changes_its_picture(page, screen, notebook, count, expect):
    page.goto(f"notebooks/{notebook}.html")
    figure, picture = page.locator(".sliders"), page.locator(".sliders img")
    assert figure.get_by_role("slider").count() == count
    for slider in figure.get_by_role("slider").all():
        old_picture, old_text = picture.screenshot(), figure.text_content()
        slider.press("End")
        expect(figure).not_to_have_text(old_text)
        picture.evaluate("picture => picture.decode()")
        assert picture.screenshot() != old_picture
    figure.screenshot(path=SCREENSHOTS / screen / f"slider-{notebook}.png")


def test_the_animation_is_there(page):
    page.goto("notebooks/04-clustering.html")
    address = page.locator("article img[src$='.gif']").evaluate("picture => picture.src")
    assert Image.open(io.BytesIO(page.request.get(address).body())).n_frames > 20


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
