import openpyxl
import pytest

import pcsrepro


@pytest.fixture
def write(tmp_path):
    """Write text or bytes to a file, and return its path."""

    def write(content, name="cities.csv"):
        path = tmp_path / name
        path.unlink(missing_ok=True)  # Some file systems are slow to overwrite a file.
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def load(tmp_path, write):
    """Load a source that is given as text or as sheets of rows, and perhaps prizes as text."""

    def load(source, prizes=None, saved_as="utf-8", **options):
        if isinstance(source, dict):
            book = openpyxl.Workbook(write_only=True)
            for title, rows in source.items():
                page = book.create_sheet(title)
                for row in rows:
                    page.append(row)
            book.save(tmp_path / "source")
        else:
            write(source.encode(saved_as), "source")
        if isinstance(prizes, str):
            prizes = write(prizes.encode(saved_as), "prizes")
        return pcsrepro.load(tmp_path / "source", prizes=prizes, **options)

    return load
