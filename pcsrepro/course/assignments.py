"""What lets an assignment find its checks from any folder."""

import sys

from pcsrepro.files.paths import NOTEBOOKS


def assignment_checks() -> None:
    """Make `import checks` work in an assignment, whatever the working directory.

    A folder `checks` in the working directory is used first, so a lecturer's edits apply.
    Otherwise the checks come from the copy of the course in the package.

    Examples
    --------
    >>> course.assignment_checks()
    """
    if (folder := str(NOTEBOOKS / "assignments")) not in sys.path:
        sys.path.append(folder)
