"""Write a method that a notebook's cells define to a file, as the kernel now has it.

The source comes from the kernel's history, because the notebook's file lacks any unsaved edit.
"""

import ast
import re
import symtable
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from IPython import get_ipython

from pcsrepro.common.errors import InputError, unknown
from pcsrepro.common.paths import PathLike, writable_file, write_text
from pcsrepro.engine.fingerprint import fingerprint_if_sure, global_names


class _Statement(NamedTuple):
    number: int  # its place in the history
    source: str
    reads: tuple[str, ...]  # the global names that it uses


_Definitions = dict[str, list[_Statement]]  # the statements that give each name its value


def save_cells(path: PathLike, *methods: Callable[..., Any], **replacements: Any) -> None:
    """Write functions of the running notebook to a Python file, with all that they use.

    The file gets the version of each function, value and import that was run last.

    Parameters
    ----------
    path : path
        The file to write. Its name ends in ``.py``.
    *methods : callable
        The functions.
    **replacements
        Edits that are made in the file alone. With ``accepts=my_rule``, the file uses ``my_rule``
        wherever the cells use ``accepts``. The replacement itself may still call the original.

    Raises
    ------
    InputError
        If no cell has defined something, if the cells do not give what the kernel now holds, or if
        the file exists and has been edited by hand.

    See Also
    --------
    load_methods : Load a method from such a file.

    Examples
    --------
    >>> from IPython import get_ipython
    >>> from pcsrepro import course
    >>> def stay_at_home(run):
    ...     run.evaluate([0])
    >>> if get_ipython():  # It needs a running notebook.
    ...     course.save_cells("my_variant.py", stay_at_home)
    """
    file, shell = writable_file(path, (".py",)), get_ipython()
    if shell is None or not methods:
        raise InputError("save_cells needs a running notebook, and at least one of its functions")
    if file.exists():
        first_line, _, rest = file.read_text("utf-8", "replace").partition("\n")
        if first_line != _heading(rest):
            raise InputError(f"{file} holds code that save_cells did not write; move or delete it")

    definitions = _latest_definitions(shell.user_ns["In"])
    values = [*methods, *replacements.values()]
    names = [_name_of(value, definitions, shell.user_ns) for value in values]
    _check_against_kernel(_statements_for(names, definitions, {}), names, values)
    new_names = dict(zip(replacements, names[len(methods) :], strict=True))
    statements = _statements_for(names[: len(methods)], definitions, new_names)
    source = "".join(f"\n{statement}\n" for statement in statements)
    write_text(file, f"{_heading(source)}\n{source}")


def _heading(source: str) -> str:
    """Return a first line, by which we can tell later whether the file was edited."""
    return f"# Written by pcsrepro.course.save_cells, with checksum {zlib.crc32(source.encode())}."


def _latest_definitions(history: list[str]) -> _Definitions:
    definitions: _Definitions = {}
    for number, (node, source) in enumerate(_statements_in(history)):
        with suppress(SyntaxError):  # A notebook allows a few things that a file does not.
            statement = _Statement(number, source, global_names(compile(source, "a cell", "exec")))
            for symbol in symtable.symtable(source, "a cell", "exec").get_symbols():
                name = symbol.get_name()
                if isinstance(node, ast.Assign | ast.AugAssign) and name in statement.reads:
                    earlier = definitions.get(name, [])  # It adds to them, as `fields += ...` does.
                else:
                    earlier = []
                if symbol.is_assigned() or symbol.is_imported():
                    definitions[name] = [*earlier, statement]
    return definitions


def _statements_in(history: list[str]) -> Iterator[tuple[ast.stmt, str]]:
    """Yield each statement of the cells, with its decorators and the comments inside it."""
    for cell in history:
        with suppress(SyntaxError):  # Such a cell defined nothing.
            for node in ast.parse(cell).body:
                first = min(part.lineno for part in [node, *getattr(node, "decorator_list", [])])
                yield node, "\n".join(cell.split("\n")[first - 1 : node.end_lineno])


def _name_of(value: Any, definitions: _Definitions, variables: dict[str, Any]) -> str:
    # A function's own name comes first. Another may be the variable of a loop that runs it.
    for name in sorted(definitions, key=lambda name: name != getattr(value, "__name__", None)):
        if name in variables and variables[name] is value:
            return name
    raise InputError(
        f"no cell now gives a name to {getattr(value, '__name__', repr(value))}; run the cell that "
        "defines it, and then every cell that refers to it"
    )


def _statements_for(names: list[str], definitions: _Definitions, new: dict[str, str]) -> list[str]:
    """List the statements that define the names, each after those that it needs."""
    sources: dict[int | str, str] = {}
    seen = set()

    def add(name: str, replacing: str = "") -> None:
        if name in seen or name not in definitions:
            return
        seen.add(name)
        for number, source, reads in definitions[name]:
            for needed in reads:
                add(needed)
            if replacing in reads:  # Otherwise the replacement would call itself.
                sources[f"before {replacing}"] = f"unedited_{replacing} = {replacing}"
                source = re.sub(rf"(?<![\w.]){replacing}\b", f"unedited_{replacing}", source)
            sources[number] = source
        if name in new:
            add(new[name], replacing=name)
            sources[name] = f"{name} = {new[name]}"

    for name in names:
        add(name)
    for name in new.keys() - seen:
        raise unknown("name to replace", name, seen)
    return sorted(sources.values(), key=lambda source: not source.startswith(("import ", "from ")))


def _check_against_kernel(statements: list[str], names: list[str], values: list[Any]) -> None:
    """Run the statements afresh, and require that they give the same functions and values."""
    variables: dict[str, Any] = {"__name__": "__main__"}
    fault = "they give other values than the kernel holds"
    try:
        for statement in statements:
            exec(statement, variables)
        if fingerprint_if_sure([variables[name] for name in names]) == fingerprint_if_sure(values):
            return
    except Exception as error:
        fault = f"they fail with {error!r}"
    raise InputError(
        f"cannot save the definitions that were run last, because {fault}. Run the cells again "
        "from the top, and give each value by a plain assignment"
    )
