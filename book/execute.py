"""Execute notebooks in place, and write beneath each folded solution what its code prints.

Give the notebooks as arguments. `make notebooks` runs this on all of them.
"""

import re
import sys
import tempfile
from pathlib import Path

import nbformat

from pcsrepro.course.runner import execute

CODE = re.compile(r"```python\n(.*?)```", re.DOTALL)
PRINTED = re.compile(r"\n\nIn our run, it printed:\n\n```text\n.*?```", re.DOTALL)


def execute_in_place(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    count = len(notebook.cells)
    solutions = {
        number: cell
        for number, cell in enumerate(notebook.cells)
        if cell.cell_type == "markdown" and "solution" in cell.metadata.get("tags", [])
    }
    for cell in solutions.values():
        notebook.cells.append(nbformat.v4.new_code_cell(CODE.findall(cell.source)[0]))

    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch, path.name)
        nbformat.write(notebook, copy)
        execute(copy, copy, {}, folder=path.resolve().parent)
        executed = nbformat.read(copy, as_version=4)

    for number, answer in zip(solutions, executed.cells[count:], strict=True):
        printed = "".join(out.text for out in answer.outputs if out.get("name") == "stdout")
        executed.cells[number].source = with_output(solutions[number].source, printed)
    del executed.cells[count:]
    nbformat.write(executed, path)


def with_output(solution: str, printed: str) -> str:
    """Return the text of a solution with `printed` beneath its code, in place of any old output."""
    output = f"\n\nIn our run, it printed:\n\n```text\n{printed}```" if printed else ""
    return CODE.sub(lambda code: code[0] + output, PRINTED.sub("", solution))


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        print(argument, file=sys.stderr)
        execute_in_place(Path(argument))
