"""A stand-in for `runner.execute` that redraws in this process, which is several times as quick."""

import ast

import matplotlib.pyplot as plt
import nbformat


def run_saving_part(source, target, parameters):
    """Run the part of notebook 6 that writes files. The smoke test runs the whole notebook."""
    assert source.stem == "06-reproduction"
    cells = nbformat.read(source, 4).cells
    start = next(i for i, cell in enumerate(cells) if "## A small version" in cell.source)
    declared, imports, *earlier = code_of(cells[:start])
    statements = ast.parse("\n".join(earlier)).body
    functions = [ast.unparse(node) for node in statements if isinstance(node, ast.FunctionDef)]
    variables = {}
    exec(declared, variables)
    with plt.rc_context():
        exec("\n".join([imports, *functions, *code_of(cells[start:])]), variables | parameters)
    plt.close("all")


def code_of(cells):
    return [cell.source for cell in cells if cell.cell_type == "code"]
