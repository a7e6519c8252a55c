"""The notebooks as committed. test_reproduce.py executes them, with their solutions."""

import ast
import inspect
import re
import runpy
from functools import cache

import matplotlib.pyplot as plt
import nbformat
import pytest
from oracles import ROOT

import pcsrepro
from pcsrepro import textbook
from pcsrepro.beyond.verdict import controls, variants

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
ASSIGNMENTS = sorted(ROOT.glob("notebooks/assignments/**/[1-9]*.ipynb"))
GLOSSARY = ROOT / "notebooks" / "glossary.md"
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


@cache
def cells_of(path):
    return nbformat.read(path, 4).cells


def code_cells(path):
    return [cell for cell in cells_of(path) if cell.cell_type == "code"]


def tagged(cells, tag):
    return [cell for cell in cells if tag in cell.metadata.get("tags", [])]


@each_notebook
def test_it_is_executed_from_top_to_bottom_and_clean(path):
    code = code_cells(path)
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    outputs = [output for cell in code for output in cell.outputs]
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert not [o for o in outputs if o.output_type == "error" or o.get("name") == "stderr"]
    texts = [str(o.get("text", "")) + str(o.get("data", {}).get("text/plain", "")) for o in outputs]
    assert not re.search(r"(?<![\w.])/\w+/\w+|[A-Z]:\\|Warning", " ".join(texts))
    assert path.stat().st_size < 10**6


@each_notebook
def test_it_has_parameters_exercises_and_a_way_on(path):
    cells = cells_of(path)
    assert len(tagged(cells, "parameters")) == 1 and not tagged(cells, "injected-parameters")
    assert 2 <= len(tagged(cells, "solution")) <= 3
    opening = " ".join(" ".join(cell.source for cell in cells[:4]).split())
    assert all(words in opening for words in ("you will be able to", "paper", "assumes", "takes"))
    assert "## Summary" in cells[-1].source and "## Further reading" in cells[-1].source
    following = NOTEBOOKS[(NOTEBOOKS.index(path) + 1) % len(NOTEBOOKS)]
    assert f"({following.name})" in cells[-1].source


@pytest.mark.parametrize("path", [*NOTEBOOKS, *ASSIGNMENTS], ids=lambda path: path.stem)
def test_its_cells_are_short_and_import_only_public_names(path):
    for cell in code_cells(path):
        assert len(cell.source.splitlines()) <= 35, cell.source
        for node in ast.walk(ast.parse(cell.source)):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("pcsrepro"):
                public = {"pcsrepro": [*pcsrepro.__all__, "course"]}
                public["pcsrepro.textbook"] = textbook.__all__
                assert {alias.name for alias in node.names} <= set(public.get(node.module, []))


@pytest.mark.parametrize(("number", "most_lines"), [(1, 20), (3, 60)])
def test_the_first_result_comes_soon(number, most_lines):
    """In notebook 1 that is a front, and in notebook 3 it is a run of the annealer."""
    result = {1: "front.plot(", 3: "[simulated_annealing("}[number]
    lines = 0
    for cell in code_cells(NOTEBOOKS[number - 1]):
        lines += sum(bool(line.strip()) for line in cell.source.splitlines())
        if result in cell.source:
            break
    assert lines <= most_lines and "image/png" in cell.outputs[-1].data


def test_the_glossary_links_each_term_to_a_notebook_that_uses_it():
    rows = re.findall(r"^\| (.+?) \|.*\]\((.+ipynb)\) \|$", markdown(GLOSSARY), re.MULTILINE)
    assert len(rows) > 100
    for term, name in rows:
        prose = " ".join(markdown(GLOSSARY.parent / name).replace("*", "").lower().split())
        spellings = re.sub(r" \((\w+)\)$", r"|\1", term.lower()).split("|")  # or an abbreviation
        assert any(spelling in prose for spelling in spellings), f"{term} in {name}"


def test_the_notebooks_still_say_what_was_checked_on_other_seeds():
    script = runpy.run_path(str(ROOT / "benchmarks" / "course_claims.py"))
    for name, claims in script["CLAIMS"].items():
        assert len(tagged(script["with_claims"](name).cells, "claim")) == len(claims)


@cache
def markdown(page):
    if page.suffix == ".md":
        return page.read_text(encoding="utf-8")
    return "\n".join(c.source for c in cells_of(page) if c.cell_type == "markdown")


@each_notebook
def test_each_picture_has_alt_text(path):
    for cell in cells_of(path):
        for output in cell.get("outputs", []):
            if any(kind.startswith("image/") for kind in output.get("data", {})):
                own = output.metadata.get("image/png", {}).get("alt")  # that of a moving picture
                assert (own or cell.metadata.mystnb.image.alt).endswith("."), cell.source


@pytest.mark.parametrize(
    ("number", "count"), [(1, 1), (2, 2), (3, 2), (4, 1), (5, 2), (10, 1), (11, 4), (12, 1)]
)
def test_each_central_idea_has_a_moving_picture(number, count):
    outputs = [output for cell in code_cells(NOTEBOOKS[number - 1]) for output in cell.outputs]
    pages = [output.get("data", {}).get("text/html", "") for output in outputs]
    script = (ROOT / "pcsrepro" / "course" / "player.js").read_text(encoding="utf-8")
    assert sum(script in page for page in pages) == count, "run make notebooks"


@each_notebook
def test_each_solution_gives_its_answer_without_being_run(path):
    for cell in tagged(cells_of(path), "solution"):
        assert ("print(" in cell.source) == ("```text\n" in cell.source), "run make notebooks"
        words = re.sub(
            r"(?s)```.*?```|<summary>.*?</summary>|<.*?>|In our run.*?:", "", cell.source
        )
        assert len(words.split()) >= 5, cell.source


def test_links_lead_somewhere():
    pages = [ROOT / "README.md", *NOTEBOOKS, *ASSIGNMENTS]
    for folder in ("docs", "data", "figures", "notebooks"):
        pages += (ROOT / folder).glob("*.md")
    check_links(pages)


def check_links(pages):
    for page in pages:
        for target, anchor in re.findall(r"\]\(([\w./+-]*)(?:#([\w-]+))?\)", markdown(page)):
            linked = page.parent / target if target else page
            assert linked.is_file(), f"{page.name} links to {target}"
            if anchor:
                # GitHub and the site go by the heading, and JupyterLab by the anchor above it.
                found = re.search(rf'<a id="{anchor}"></a>\n\n#+ (.*)', markdown(linked))
                assert found, f"{page.name} links to {target}#{anchor}"
                assert re.sub(r"[^\w -]", "", found[1]).lower().replace(" ", "-") == anchor


def without_sections(source):
    """The source with each docstring cut off before its first NumPy section, such as Parameters."""

    def shortened(match):
        indent, text = match["indent"], match["text"]
        opening, *sections = re.split(r"\n\n +[A-Z][\w ]+\n +-{3,}\n", text)
        if not sections:
            return match[0]
        if "\n" in opening:
            opening += f"\n{indent}"
        return f'{indent}"""{opening}"""'

    return re.sub(r'(?ms)^(?P<indent> +)"""(?P<text>.*?)"""', shortened, source)


def test_only_the_sections_of_a_docstring_are_left_out():
    source = 'def f(x):\n    """{}"""\n    return x  # why\n'
    sections = "\n\n    Returns\n    -------\n    int\n\n    See Also\n    --------\n    g\n    "
    for opening, end in [("One line.", ""), ("A summary.\n\n    And more.", "\n    ")]:
        shown = source.format(opening + end)
        assert without_sections(source.format(opening + sections)) == shown
        assert without_sections(shown) == shown


def definitions(source):
    """The text of each function, class and alias, by its name."""
    found, lines = {}, source.splitlines()
    for node in ast.parse(source).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            first = min(part.lineno for part in [node, *node.decorator_list])
            found[node.name] = lines[first - 1 : node.end_lineno]
        elif isinstance(node, ast.Assign):
            found[ast.unparse(node.targets[0])] = lines[node.lineno - 1 : node.end_lineno]
    return found


@pytest.mark.parametrize(
    ("paths", "files", "left_out"),
    [
        (
            NOTEBOOKS[2:5],
            ["annealing", "clustering", "operators", "salesman"],
            {"move_sizes", "path_length", "prizes_and_costs"},  # the guards against odd problems
        ),
        (
            [NOTEBOOKS[10]],
            ["genetic", "decomposition", "local_search"],
            {"nsga2", "moead", "pareto_local_search", "SCALARISATIONS"},  # the arguments' checks
        ),
    ],
)
def test_the_cells_are_the_textbook(paths, files, left_out):
    """Line for line, except that a cell leaves out the NumPy sections of its docstrings."""
    module, shown = {}, set()
    for name in files:
        path = ROOT / "pcsrepro" / "textbook" / f"{name}.py"
        module |= definitions(without_sections(path.read_text(encoding="utf-8")))
    for path in paths:
        for cell in tagged(cells_of(path), "textbook"):
            for name, lines in definitions(cell.source).items():
                assert lines == module[name], f"{name} in {path.name}"
                shown.add(name)
    assert shown == set(module) - left_out


def page_variables(number):
    """The notebook's imports and its cells of the textbook, executed; and those cells' source."""
    cells = code_cells(NOTEBOOKS[number - 1])
    statements = [node for cell in cells for node in ast.parse(cell.source).body]
    imports = [node for node in statements if isinstance(node, ast.Import | ast.ImportFrom)]
    source = "\n".join(cell.source for cell in tagged(cells, "textbook"))
    page = {"__name__": __name__}
    exec("\n".join([*map(ast.unparse, imports), source]), page)
    return page, source


@pytest.mark.parametrize(
    ("method", "loop"),
    [
        (textbook.nsga2, "nsga2_generations(search, 100, 0.9)"),
        (textbook.moead, "moead_generations(search, 100, 20, tchebycheff)"),
        (textbook.pareto_local_search, "explore_archive(search)"),
    ],
)
def test_the_standard_methods_are_the_loops_on_the_page(method, loop):
    page, _ = page_variables(11)
    problem = textbook.Salesman(pcsrepro.load("burma14"))
    with textbook.Search(problem, evaluations=600) as page["search"]:
        list(eval(loop, page))
    assert page["search"].archive.solutions == method(problem, 600).solutions


@pytest.mark.slow
@pytest.mark.parametrize(("number", "method"), [(3, "psa"), (4, "pcs"), (5, "pcs")])
def test_the_method_on_the_page_runs_the_pages_own_cells(number, method):
    """So an edit to any of them changes it."""
    page, source = page_variables(number)

    def solutions():
        salesman = page.get("Salesman", page.get("BasicSalesman"))(pcsrepro.load("figure3"))
        return page[method](salesman, 3000, volume_limit=1, max_inefficacy=1).solutions

    def edited(*_, **__):
        raise NotImplementedError

    problem = textbook.Salesman(pcsrepro.load("figure3"))
    own = getattr(textbook, method)(problem, 3000, volume_limit=1, max_inefficacy=1)
    assert solutions() == own.solutions
    for name in definitions(source).keys() - {"Tour"}:
        with pytest.MonkeyPatch.context() as patch, pytest.raises(NotImplementedError):
            patch.setitem(page, name, edited)
            solutions()


def test_the_compiled_loop_is_quoted_as_it_is():
    (quoted,) = re.findall(r"```python\n(move = .*?)```", markdown(NOTEBOOKS[2]), re.DOTALL)
    kernel = (ROOT / "pcsrepro" / "paper" / "psa.py").read_text(encoding="utf-8")
    assert "".join(quoted.split()) in "".join(kernel.split())


def without_annotations(source):
    """The syntax tree of each function, by its name."""
    trees = {}
    for function in ast.parse(source).body:
        if isinstance(function, ast.FunctionDef):
            function.returns = None
            for argument in function.args.args:
                argument.annotation = None
            trees[function.name] = ast.dump(function)
    return trees


def test_the_controls_on_the_page_are_those_that_were_run():
    cells = tagged(cells_of(NOTEBOOKS[8]), "study")
    run = inspect.getsource(controls) + inspect.getsource(variants.psa_with_vnd)
    assert without_annotations("\n".join(cell.source for cell in cells)) == without_annotations(run)


def test_copying_the_course_never_overwrites_an_edit(cli, tmp_path):
    assert cli("notebooks", tmp_path)[0] == cli("notebooks", tmp_path)[0] == 0
    assert sorted(path.name for path in tmp_path.glob("*.ipynb")) == [p.name for p in NOTEBOOKS]
    edited = tmp_path / "assignments" / "1-archive.ipynb"
    edited.write_text("mine")
    assert cli("notebooks", tmp_path)[0] == 2
    assert edited.read_text() == "mine"


@pytest.mark.slow
def test_a_copy_has_solutions_only_on_request_and_its_links_lead_somewhere(cli, tmp_path):
    cli("notebooks", tmp_path)
    for name in ("glossary.md", "assignments/4-your-own-study.ipynb", "assignments/checks"):
        assert (tmp_path / name).exists()
    assert not (tmp_path / "assignments" / "solutions").exists()
    assert cli("notebooks", tmp_path, "--solutions")[0] == 0
    assert len(list(tmp_path.glob("assignments/solutions/*.ipynb"))) == 5
    assert (tmp_path / "reference" / "docs" / "readings.md").exists()
    check_links([*tmp_path.rglob("*.ipynb"), *tmp_path.rglob("*.md")])


@pytest.mark.slow
def test_the_project_template_works_for_a_problem_of_three_methods():
    class Minimal:
        def random_solution(self, rng):
            return rng.random()

        def random_neighbour(self, x, rng):
            return x + rng.normal(0, 0.1)

        def objectives(self, x):
            return x**2, (x - 1) ** 2

    sources = [cell.source for cell in code_cells(NOTEBOOKS[9])]
    first = next(i for i, source in enumerate(sources) if source.startswith("archive = "))
    last = next(i for i, source in enumerate(sources) if source.startswith("ideal = "))
    page = {"__name__": __name__, "problem": Minimal()}
    with plt.rc_context():
        exec("\n".join([*sources[:2], "python_evaluations, jobs = 200, 1"]), page)
        exec("\n".join(sources[first : last + 1]), page)
    plt.close("all")
    assert page["normalised"].agg(["min", "max"]).to_numpy().tolist() == [[0, 0], [1, 1]]
