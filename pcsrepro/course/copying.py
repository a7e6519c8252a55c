"""Copy the course for a reader, with whatever it links to."""

import posixpath
import re
from pathlib import Path

from pcsrepro._errors import InputError
from pcsrepro.files.paths import BUNDLED, NOTEBOOKS, PACKAGE, PathLike, replacing, writable_folder

_LINK = re.compile(r"(?<=\]\()[\w./+-]+\.\w+(?=[#)])")  # Markdown's, to a file
_PAGES = ".ipynb", ".md"


def copy_notebooks(destination: PathLike, solutions: bool = False) -> Path:
    """Copy the course and its assignments. A file that a reader may have edited is never
    overwritten."""
    folder = writable_folder(destination)
    copies = {folder / _place(name): content for name, content in _contents(solutions).items()}
    for copy, content in copies.items():
        if copy.exists() and copy.read_bytes() != content:
            raise InputError(f"{copy} exists and differs; choose another folder")
    for copy, content in copies.items():
        with replacing(copy) as scratch:
            scratch.write_bytes(content)
    return folder


def _contents(solutions: bool) -> dict[str, bytes]:
    """What to write for each file, by its name in the repository."""
    left_out = {".ipynb_checkpoints", "output"} | (set() if solutions else {"solutions"})
    pending = [
        path.relative_to(BUNDLED).as_posix()
        for path in sorted(NOTEBOOKS.rglob("*"))
        if path.suffix in (*_PAGES, ".py")
        and left_out.isdisjoint(path.relative_to(NOTEBOOKS).parts)
    ]
    contents = {}
    while pending:
        if (name := pending.pop()) in contents:
            continue
        if name.endswith(_PAGES):
            text, linked = _relinked(name, _source(name).read_text(encoding="utf-8"))
            contents[name] = text.encode()
            pending += [target for target in linked if not target.startswith("notebooks/")]
        else:
            contents[name] = _source(name).read_bytes()
    return contents


def _relinked(page: str, text: str) -> tuple[str, list[str]]:
    """The page with its links leading to the copies, and the files that it links to."""
    linked = []

    def relink(link: re.Match[str]) -> str:
        target = posixpath.normpath(posixpath.join(posixpath.dirname(page), link[0]))
        if target.startswith("../") or not _source(target).is_file():
            return link[0]  # code such as table[key](run.seed)
        linked.append(target)
        return posixpath.relpath(f"/{_place(target)}", posixpath.dirname(f"/{_place(page)}"))

    return _LINK.sub(relink, text), linked


def _source(name: str) -> Path:
    return (PACKAGE.parent if name.startswith("pcsrepro/") else BUNDLED) / name


def _place(name: str) -> str:
    """Where a file goes in the copy: the course at the top, and the rest out of its way."""
    return name.removeprefix("notebooks/") if name.startswith("notebooks/") else f"reference/{name}"
