"""Every public name explains itself to `help`, with an example that runs."""

import doctest
import inspect
import re

import matplotlib.pyplot as plt
import numpy as np
import pytest
from problems import METHODS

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
each_public = pytest.mark.parametrize("name", PUBLIC)


# The textbook's parts have the notebooks for their examples (test_notebooks.py).
WITH_EXAMPLES = [name for name in PUBLIC if not name.startswith("textbook.")]
WITH_EXAMPLES += [f"textbook.{method.__name__}" for method in METHODS]


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_its_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = MODULES | {"np": np}
    example = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, names, name, None, 0)
    with plt.rc_context():
        failed, tried = doctest.DocTestRunner(verbose=False).run(example)
    plt.close("all")
    assert tried and not failed


@each_public
def test_its_members_have_docstrings_and_no_parameter_is_made_up(name):
    value = getattr(PUBLIC[name], "py_func", PUBLIC[name])
    members = vars(value).items() if inspect.isclass(value) else ()
    for member, definition in members:
        if not member.startswith("_") and (callable(definition) or type(definition) is property):
            assert inspect.getdoc(getattr(value, member)), member
    if described := re.findall(r":param (\w+):", value.__doc__):
        assert set(described) <= set(inspect.signature(value).parameters)
