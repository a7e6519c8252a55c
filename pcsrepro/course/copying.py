"""Copy the course to a reader's folder, with the files that it links to."""

import posixpath
import re
from pathlib import Path

from pcsrepro.common.errors import InputError
from pcsrepro.common.paths import BUNDLED, NOTEBOOKS, PACKAGE, PathLike, replacing, writable_folder

_LINK = re.compile(r"(?<=\]\()[\w./+-]+\.\w+(?=[#)])")  # the target of a Markdown link to a file
_PAGES = ".ipynb", ".md"


def copy_notebooks(destination: PathLike, solutions: bool = False) -> Path:
    """Copy the course and its assignments. Refuse to overwrite a file that has been edited."""
    folder = writable_folder(destination)
    copies = {folder / _place(name): content for name, content in _contents(solutions).items()}
    for copy, content in copies.items():
        if copy.exists() and copy.read_bytes() != content:
            raise InputError(f"{copy} exists and differs; choose another folder")
    for copy, content in copies.items():
        if not copy.exists():
            with replacing(copy) as scratch:
                scratch.write_bytes(content)
    return folder


def _contents(solutions: bool) -> dict[str, bytes]:
    """Return what to write for each file, by its path in the repository."""
    left_out = {".ipynb_checkpoints", "output"}
    if not solutions:
        left_out.add("solutions")
    pending = [
        path.relative_to(BUNDLED).as_posix()
        for path in sorted(NOTEBOOKS.rglob("*"))
        if path.suffix in (*_PAGES, ".py")
        and left_out.isdisjoint(path.relative_to(NOTEBOOKS).parts)
    ]
    contents = {}
    while pending:
        name = pending.pop()
        if name in contents:
            continue
        if name.endswith(_PAGES):
            text, linked = _relinked(name, _source(name).read_text(encoding="utf-8"))
            contents[name] = text.encode()
            pending += [target for target in linked if not target.startswith("notebooks/")]
        else:
            contents[name] = _source(name).read_bytes()
    return contents


def _relinked(page: str, text: str) -> tuple[str, list[str]]:
    """Point the page's links at the copies. Return its text and the files that it links to."""
    linked = []

    def relink(link: re.Match[str]) -> str:
        target = posixpath.normpath(posixpath.join(posixpath.dirname(page), link[0]))
        if target.startswith("../") or not _source(target).is_file():
            return link[0]  # This is no link, but code such as table[key](run.seed).
        linked.append(target)
        return posixpath.relpath(f"/{_place(target)}", posixpath.dirname(f"/{_place(page)}"))

    return _LINK.sub(relink, text), linked


def _source(name: str) -> Path:
    return (PACKAGE.parent if name.startswith("pcsrepro/") else BUNDLED) / name


def _place(name: str) -> str:
    """Return a file's path in the copy. The course is at the top, and the rest in reference/."""
    return name.removeprefix("notebooks/") if name.startswith("notebooks/") else f"reference/{name}"
