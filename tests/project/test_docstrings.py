"""The example of every public name runs by itself. `make lint` checks the rest of its docstring."""

import doctest
import inspect

import matplotlib.pyplot as plt
import pytest

import pcsrepro
from pcsrepro import course, indicators, parts, plots, textbook

MODULES = {
    module.__name__.split(".")[-1]: module
    for module in (pcsrepro, textbook, parts, indicators, plots, course)
}
PUBLIC = {
    f"{module_name}.{name}": getattr(module, name)
    for module_name, module in MODULES.items()
    for name in module.__all__
    if name not in MODULES
}
EXAMPLES = {name: value.__doc__ for name, value in PUBLIC.items()}
EXAMPLES |= {
    f"{name}.{member}": getattr(value, member).__doc__
    for name, value in PUBLIC.items()
    if inspect.isclass(value)
    for member in vars(value)
    if not member.startswith("_") and ">>>" in (getattr(value, member).__doc__ or "")
}
# These draw figures, read the committed runs, make many runs or compile.
SLOW = ("plots.", "course.", "pcsrepro.compare", "pcsrepro.Comparison", "parts.compiled")


@pytest.mark.parametrize(
    "name",
    [pytest.param(n, marks=pytest.mark.slow) if n.startswith(SLOW) else n for n in EXAMPLES],
)
def test_its_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(EXAMPLES[name], {}, name, None, 0)
    with plt.rc_context():
        failed, tried = doctest.DocTestRunner(verbose=False).run(example)
    plt.close("all")
    assert tried and not failed
