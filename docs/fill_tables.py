"""Copy generated tables into the pages that show them.

A page asks for one with `<!-- PATH -->` and `<!-- end -->`, each on a line of its own.
"""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
_SLOT = re.compile(r"^<!-- (figures/\S+\.md) -->\n.*?^<!-- end -->$", re.DOTALL | re.MULTILINE)


def filled(page: str) -> str:
    """Return the page with the present text of each table that it asks for."""

    def table(slot: re.Match[str]) -> str:
        return f"<!-- {slot[1]} -->\n{(ROOT / slot[1]).read_text(encoding='utf-8')}<!-- end -->"

    return _SLOT.sub(table, page)


if __name__ == "__main__":
    report = ROOT / "docs" / "replication.md"
    report.write_text(filled(report.read_text(encoding="utf-8")), encoding="utf-8")
