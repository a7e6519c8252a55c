"""The reader of the TSPLIB format (Reinelt 1991), with OPLib's NODE_SCORE_SECTION and COST_LIMIT.

A file consists of keywords with one value each, and of sections with rows of numbers.
"""

import math
import re
from dataclasses import dataclass, field

import numpy as np

from pcsrepro.common.errors import InputError, blaming, notice
from pcsrepro.common.text import lines_of
from pcsrepro.model.distances import TSPLIB_METRICS, distance_matrix, geo_degrees
from pcsrepro.model.parsed import Parsed, check_city_count, check_point, checked_amount

_KEYWORD = re.compile(
    r"NAME|COMMENT|TYPE|DIMENSION|COST_LIMIT|TSP_SOLUTION|EDGE_WEIGHT_TYPE|EDGE_WEIGHT_FORMAT"
    r"|NODE_COORD_TYPE|DISPLAY_DATA_TYPE"
)
_SECTION = re.compile(r"(NODE_COORD|EDGE_WEIGHT|DISPLAY_DATA|NODE_SCORE|DEPOT)_SECTION")
# An unknown keyword is taken for a remark, such as a known optimum, unless it has one of these.
_CHANGES_PROBLEM = re.compile(
    r"SECTION|EDGE|NODE|DEPOT|START|END\b|END_|FINISH|VEHICLE|SALESM|CAPACITY|DEMAND|DISTANCE"
    r"|SERVICE|WINDOW|SCALE|SETS|GROUP|FIXED|REQUIRED|MANDATORY|PENALT|LIMIT|MAX|QUOTA"
)
_KEYWORD_LINE = re.compile(
    r"(?!nan\b|inf\b|infinity\b)([a-z][a-z_0-9]*)\s*:?\s*(.*)", re.IGNORECASE
)
_SIGNATURE = re.compile(
    r"^[^\S\n]*(?:(?:DIMENSION|EDGE_WEIGHT_TYPE)[^\S\n]*:|[A-Z_]+_SECTION\b)", re.I | re.M
)
_LAYOUT = re.compile(r"FULL_MATRIX|(UPPER|LOWER)(_DIAG)?_(ROW|COL)")


@dataclass
class _Entry:
    """A keyword's value or a section's rows, with the numbers of the lines that they came from."""

    line: int
    value: str = ""
    rows: list[tuple[int, np.ndarray]] = field(default_factory=list)

    @property
    def word(self) -> str:
        """The first word of the value, because some published files put remarks after it."""
        words = self.value.upper().split()
        return words[0] if words else ""


class _Entries(dict[str, _Entry]):
    """The entries of a file by keyword. To look up a missing one is to refuse the file."""

    def __missing__(self, keyword: str) -> _Entry:
        raise InputError(f"{keyword} is missing; is the file truncated?")


def is_tsplib(text: str) -> bool:
    """Return whether a line near the start of `text` has a keyword that only TSPLIB uses."""
    return _SIGNATURE.search(text[:100_000]) is not None


def parse_tsplib(text: str) -> Parsed:
    """Read a TSPLIB or OPLib file."""
    entries = _split(text)
    count = _dimension(entries["DIMENSION"])
    kind = entries["EDGE_WEIGHT_TYPE"]
    if kind.word == "EXPLICIT":
        parsed = Parsed(_explicit_matrix(entries, count))
        if "NODE_COORD_SECTION" in entries:
            is_3d = "NODE_COORD_TYPE" in entries and "THREED" in entries["NODE_COORD_TYPE"].word
            parsed.coordinates = _per_city(entries, "NODE_COORD_SECTION", count, 3 if is_3d else 2)
    elif kind.word in TSPLIB_METRICS:
        if "EDGE_WEIGHT_SECTION" in entries:
            raise InputError(f"line {kind.line}: {kind.word} contradicts the EDGE_WEIGHT_SECTION")
        points = _per_city(entries, "NODE_COORD_SECTION", count, 3 if "3D" in kind.word else 2)
        if kind.word == "GEO":
            _refuse_decimal_degrees(points, kind.line)
        parsed = Parsed(distance_matrix(points, TSPLIB_METRICS[kind.word]))
        parsed.geographic = kind.word == "GEO"
        parsed.coordinates = geo_degrees(points) if parsed.geographic else points
        # If these cities were spread evenly, neighbours would be less than about three units apart.
        if parsed.distances[0].max() < 3 * math.sqrt(count - 1) and (points % 1).any():
            cause = f"{kind.word} rounds distances to whole numbers, too coarse for cities so close"
            notice(f"{cause}; scale the coordinates up, or give them as a table of x and y")
    else:
        raise InputError(f"line {kind.line}: EDGE_WEIGHT_TYPE {kind.word} is not supported")

    if "DISPLAY_DATA_SECTION" in entries:
        parsed.coordinates = _per_city(entries, "DISPLAY_DATA_SECTION", count, 2)
        parsed.geographic = False
    if "NODE_SCORE_SECTION" in entries or ("TYPE" in entries and entries["TYPE"].word == "OP"):
        parsed.prizes = _per_city(entries, "NODE_SCORE_SECTION", count, 1)[:, 0]
    if "DEPOT_SECTION" in entries:
        parsed.depot = _depot(entries["DEPOT_SECTION"], count)
    if limit := entries.get("COST_LIMIT"):
        value = float(_numbers(limit.word or "nothing", limit.line)[0])
        parsed.cost_limit = checked_amount(value, f"line {limit.line}: COST_LIMIT")
    parsed.name = entries["NAME"].value.removesuffix(".tsp") if "NAME" in entries else ""
    return parsed


def _refuse_decimal_degrees(points: np.ndarray, line: int) -> None:
    """Refuse GEO coordinates that are not DDD.MM, which is degrees and whole minutes.

    In decimal degrees, four values in ten seem to have 60 minutes or more. A few are allowed,
    because three values of TSPLIB's own ali535 do.
    """
    minutes = np.round(abs(points) % 1 * 100, 6)
    if (minutes >= 60).mean() > 0.1 or (minutes % 1 > 0).mean() > 0.5:
        raise InputError(
            f"line {line}: GEO takes degrees and minutes (10.30 is 10°30′), but these look like "
            "decimal degrees; give those as a table with the columns lat and lon"
        )


def _split(text: str) -> _Entries:
    """Split a file into its entries, and refuse keywords and types that are not supported."""
    entries = _Entries()
    section = None
    for number, line in enumerate(map(str.strip, lines_of(text)), start=1):
        if not line:
            continue
        match = _KEYWORD_LINE.fullmatch(line)
        if not match:
            if section is None:
                raise InputError(f"line {number}: {line[:30]!r} stands outside any section")
            section.rows.append((number, _numbers(line, number)))
            continue
        keyword, entry = match[1].upper(), _Entry(number, match[2])
        if keyword == "EOF":
            break
        section = entry if _SECTION.fullmatch(keyword) else None
        if not (section or _KEYWORD.fullmatch(keyword)):
            if ":" not in line or _CHANGES_PROBLEM.search(keyword):
                raise InputError(f"line {number}: {match[1][:30]} is not supported")
            notice(f"line {number}: the keyword {match[1][:30]} is unknown, and is left out")
            continue
        if keyword in entries and keyword != "COMMENT":
            raise InputError(f"line {number}: {keyword} was given on line {entries[keyword].line}")
        if keyword == "TYPE" and entry.word not in ("TSP", "ATSP", "OP"):
            raise InputError(f"line {number}: TYPE {entry.word} is not supported")
        if keyword == "DIMENSION":
            _dimension(entry)  # This refuses a huge instance before its sections are read.
        entries[keyword] = entry
        if section and entry.value:
            section.rows.append((number, _numbers(entry.value, number)))
    return entries


def _numbers(line: str, line_number: int) -> np.ndarray:
    try:
        return np.array(line.replace("\N{MINUS SIGN}", "-").split(), dtype=np.float64)
    except ValueError as error:
        _, _, word = str(error).rpartition(": ")  # NumPy's message ends with the faulty word.
        raise InputError(f"line {line_number}: {word[:30]} is not a number") from None


def _dimension(entry: _Entry) -> int:
    if not entry.word.isdecimal():
        raise InputError(f"line {entry.line}: DIMENSION {entry.value!r} is not a whole number")
    with blaming(f"line {entry.line}: DIMENSION"):
        check_city_count(int(entry.word[:100]))  # int() refuses thousands of digits.
    return int(entry.word)


def _per_city(entries: _Entries, keyword: str, count: int, width: int) -> np.ndarray:
    """Read a section whose rows hold a city's number and `width` values, and sort it by city."""
    section = entries[keyword]
    geographic = keyword == "NODE_COORD_SECTION" and entries["EDGE_WEIGHT_TYPE"].word == "GEO"
    if len(section.rows) != count:
        raise InputError(
            f"line {section.line}: {keyword} lists {len(section.rows)} cities but DIMENSION is "
            f"{count}; the file is truncated or DIMENSION is wrong"
        )
    values = np.full((count, width), math.nan)
    for line, row in section.rows:
        place = f"line {line}"
        city, *rest = row.tolist()
        if len(rest) != width:
            raise InputError(f"{place}: {keyword} needs {width + 1} numbers a line, not {len(row)}")
        if not (city.is_integer() and 1 <= city <= count):
            raise InputError(f"{place}: city number {city:g} is outside 1 to {count}")
        if not math.isnan(values[int(city) - 1, 0]):
            raise InputError(f"{place}: city {city:g} is listed twice")
        if width == 1:
            checked_amount(rest[0], f"{place}: the prize")
        else:
            check_point(rest, place, geographic)
        values[int(city) - 1] = rest
    return values


def _explicit_matrix(entries: _Entries, count: int) -> np.ndarray:
    """Read the EDGE_WEIGHT_SECTION, which lists a full matrix or half of a symmetric one."""
    layout, section = entries["EDGE_WEIGHT_FORMAT"], entries["EDGE_WEIGHT_SECTION"]
    if not _LAYOUT.fullmatch(layout.word):
        raise InputError(f"line {layout.line}: EDGE_WEIGHT_FORMAT {layout.word} is not supported")
    is_full, has_diagonal = layout.word == "FULL_MATRIX", "DIAG" in layout.word
    side = count if has_diagonal else count - 1  # the length of a triangle's longest row
    expected = count * count if is_full else side * (side + 1) // 2
    values = np.concatenate([np.empty(0), *(row for _, row in section.rows)])
    if len(values) != expected:
        raise InputError(
            f"line {section.line}: EDGE_WEIGHT_SECTION holds {len(values)} numbers but a "
            f"{layout.word} of DIMENSION {count} needs {expected}; "
            "the file is truncated or DIMENSION is wrong"
        )
    if is_full:
        return values.reshape(count, count)
    lower = np.tri(count, k=0 if has_diagonal else -1, dtype=bool)
    # A triangle listed by columns is the opposite triangle listed by rows.
    listed = lower if ("LOWER" in layout.word) == ("ROW" in layout.word) else lower.T
    distances = np.zeros((count, count))
    distances[listed] = distances.T[listed] = values
    return distances


def _depot(section: _Entry, count: int) -> int:
    """Read the DEPOT_SECTION, a list that ends with -1. If it is empty, the depot is city 1."""
    depots = [value for _, row in section.rows for value in row.tolist() if value != -1]
    if not depots:
        return 1
    if len(depots) > 1:
        raise InputError(f"line {section.line}: DEPOT_SECTION lists several depots; one is allowed")
    if not (depots[0].is_integer() and 1 <= depots[0] <= count):
        raise InputError(f"line {section.line}: depot {depots[0]:g} is outside 1 to {count}")
    return int(depots[0])
