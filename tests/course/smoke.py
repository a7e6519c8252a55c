"""Run the smoke profile on copies of the notebooks that end in the code of their solutions.

After those, each cell that draws a picture is run again, from the last to the first.

This is a script, so that the Python of a clean installation can run it.
"""

import re
import sys
from pathlib import Path

import nbformat

import pcsrepro
from pcsrepro._cli import main
from pcsrepro.course import runner

# These save a second run of the notebook, or shorten it.
EXTRA_PARAMETERS = {
    # This text is what `papermill -p instances figure3,burma14,...` hands over.
    "06-reproduction": {"instances": "figure3,burma14,att48,berlin52"},
    "07-beyond-the-paper": {"instance_name": "ulysses22"},  # The notebook proves its front.
    "09-verdict": {"publish": True},
}


def has_a_picture(cell):
    return any("image/png" in output.get("data", {}) for output in cell.get("outputs", []))


if __name__ == "__main__":
    copies, out = map(Path, sys.argv[1:])
    for source in runner.NOTEBOOKS.glob("*.ipynb"):
        notebook = nbformat.read(source, 4)
        pictures = [cell for cell in notebook.cells if has_a_picture(cell)]
        for cell in list(notebook.cells):
            if "solution" in cell.metadata.get("tags", []):
                (code,) = re.findall(r"```python\n(.*?)```", cell.source, re.DOTALL)
                notebook.cells.append(nbformat.v4.new_code_cell(code))
        for cell in reversed(pictures):
            again = nbformat.v4.new_code_cell(cell.source, metadata={"tags": ["again"]})
            notebook.cells.append(again)
        nbformat.write(notebook, copies / source.name)
    runner.NOTEBOOKS = copies
    profile = runner._PROFILES["smoke"]
    for name, extra in EXTRA_PARAMETERS.items():
        profile[name] = profile["*"] | extra
    # Two notebooks run at a time, and each would compile the kernels that are not yet cached.
    for method in ("psa", "pcs", "pcs+"):
        pcsrepro.solve("burma14", method, evaluations=200_000)
    sys.exit(main(["reproduce", "--profile", "smoke", "--out", str(out), "--jobs", "2"]))
