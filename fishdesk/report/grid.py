"""A table as text that fits the page. One too wide is cut into parts, which repeat the columns that name a row."""

import numbers
import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache

from fishdesk.core.exhibits import Table, Value
from fishdesk.figures.export import printable
from fishdesk.figures.shades import fill_of
from fishdesk.report.blocks import SMALLEST_SIZE, TABLE_SIZE, TEXT_WIDTH, Listing, caption_of

PADDING = 3.5  # at each side of a cell, in points
_NARROWEST_TEXT, _WIDEST_WORD, _ROOMY = 75.0, 130.0, 60.0
_PERCENTAGE = re.compile(r"[<> ]*[\d.]+ %")
_SIZES = (TABLE_SIZE, SMALLEST_SIZE)  # the smaller only if it makes fewer parts
_NO_BREAK = "\u00a0"


@dataclass(frozen=True)
class Column:
    heading: str
    cells: Sequence[str]
    fills: Sequence[str]
    numeric: bool


@dataclass(frozen=True)
class Grid:
    caption: str  # what follows "Table 3."
    columns: Sequence[Column]
    widths: Sequence[float]  # in points
    size: float  # of its type

    @property
    def rows(self) -> range:
        return range(len(self.columns[0].cells))


def rough_width(text: str) -> float:
    """In points: a little more than Arial needs, even in bold."""

    def ems(letter: str) -> float:
        if letter in " .,:;'()/-ijlftI\u00a0":
            return 0.34
        if letter in "mwMW%" or unicodedata.east_asian_width(letter) in "WF":
            return 1.0
        return 0.57 if letter.isdigit() else 0.75 if letter.isupper() else 0.61

    return TABLE_SIZE * sum(map(ems, text))


def _headings(table: Table) -> list[str]:
    """A percentile that heads several columns says of what, for a cut may part it from its neighbour."""
    headings, owner = [], ""
    for heading in table.columns:
        shared = _PERCENTAGE.fullmatch(heading) and list(table.columns).count(heading) > 1
        owner = owner if shared else heading.partition(" (")[0]
        headings.append(f"{owner} {heading}" if shared else heading)
    return headings


def _columns(table: Table) -> list[Column]:
    """A column headed ± joins the one before it, and an empty one is dropped."""
    columns: list[Column] = []
    for place, heading in enumerate(_headings(table)):
        values: list[Value] = [row[place] if place < len(row) else None for row in table.rows]
        cells = [printable(table.shown(value)) for value in values]
        if heading == "±" and columns:
            last = columns.pop()
            pairs = zip(last.cells, cells, values, strict=True)
            cells = [
                left if error in (None, "") else _NO_BREAK.join([left, "±", right]) for left, right, error in pairs
            ]
            columns.append(Column(last.heading, cells, last.fills, True))
        elif any(cells) or not columns or not cells:
            fills = [fill_of(table, row, place) for row in range(len(values))]
            numeric = any(value is None or isinstance(value, numbers.Real) for value in values)
            numeric |= all(map(_PERCENTAGE.fullmatch, cells))
            columns.append(Column(printable(heading).replace(" %", f"{_NO_BREAK}%"), cells, fills, numeric))
    return columns


def _needs(column: Column, measure: Callable[[str], float]) -> tuple[float, float]:
    """The least width that breaks no word or number, and the width that breaks no line."""
    cells = set(column.cells)
    words = {word for text in (column.heading, *cells) for word in text.split(" ")}
    longest = max(map(measure, cells), default=0.0)
    least = max(min(max(map(measure, words)), _WIDEST_WORD), min(longest, _NARROWEST_TEXT))
    least = max(least, min(measure(column.heading) / 3, _NARROWEST_TEXT))
    return least + 2 * PADDING + 1, max(least, longest, measure(column.heading)) + 2 * PADDING + 1


def _naming_columns(columns: Sequence[Column]) -> int:
    """The first, and the second if it takes both to tell the rows apart."""
    return 2 if len(columns) > 2 and len(set(columns[0].cells)) < len(columns[0].cells) else 1


def _families(columns: Sequence[Column], places: range) -> list[list[int]]:
    """A column stays with the errors and percentiles that follow it."""
    families: list[list[int]] = []
    for place in places:
        owner = columns[families[-1][0]].heading.partition(" (")[0] if families else ""
        if owner and len(families[-1]) < 3 and columns[place].heading.startswith((f"{owner} ", "SE of ")):
            families[-1].append(place)
        else:
            families.append([place])
    return families


def _groups(columns: Sequence[Column], least: Sequence[float]) -> list[list[int]]:
    """As few parts as will fit, with the columns shared evenly among them."""
    naming = _naming_columns(columns)
    room, families = TEXT_WIDTH - sum(least[:naming]), _families(columns, range(naming, len(columns)))
    if any(sum(least[place] for place in family) > room for family in families):
        families = [[place] for place in range(naming, len(columns))]

    def cut(limit: float) -> list[list[int]]:
        groups: list[list[int]] = [[]]
        for family in families:
            if groups[-1] and sum(least[place] for place in (*groups[-1], *family)) > limit:
                groups.append([])
            groups[-1] += family
        return groups

    fewest = len(cut(room))
    even = next(groups for share in range(50, 101, 2) if len(groups := cut(room * (share / 100))) == fewest)
    return [[*range(naming), *group] for group in even]


def _widths(least: Sequence[float], most: Sequence[float], ends_in_text: bool) -> list[float]:
    if sum(most) <= TEXT_WIDTH:
        spare = min((TEXT_WIDTH - sum(most)) / len(most), _ROOMY)
        widths = [width + spare for width in most]
        return [*widths[:-1], TEXT_WIDTH - sum(widths[:-1])] if ends_in_text else widths
    # Short columns get all that they want, and long ones share the rest.
    widths, spare = list(least), TEXT_WIDTH - sum(least)
    for done, place in enumerate(sorted(range(len(most)), key=lambda place: most[place] - least[place])):
        extra = min(most[place] - least[place], spare / (len(most) - done))
        widths[place], spare = widths[place] + extra, spare - extra
    return widths


def _without_blank_rows(columns: Sequence[Column], naming: int) -> list[Column]:
    rows = range(len(columns[0].cells))
    kept = [row for row in rows if any(column.cells[row] not in ("", "–") for column in columns[naming:])] or rows
    return [replace(c, cells=[c.cells[row] for row in kept], fills=[c.fills[row] for row in kept]) for c in columns]


def _grids(table: Table, columns: Sequence[Column], size: float, measure: Callable[[str], float]) -> list[Grid]:
    needs = [_needs(column, lambda text: measure(text) * size / TABLE_SIZE) for column in columns]
    least, most = zip(*needs, strict=True)
    groups, grids = _groups(columns, least), []
    for part, group in enumerate(groups, 1):
        caption, own = caption_of(table), [columns[place] for place in group]
        if part > 1:
            caption, own = f"{table.title}.", _without_blank_rows(own, _naming_columns(columns))
        caption += f" Part {part} of {len(groups)}." * (len(groups) > 1)
        widths = _widths([least[place] for place in group], [most[place] for place in group], not own[-1].numeric)
        grids.append(Grid(printable(caption), own, widths, size))
    return grids


def grids_of(listing: Listing, measure: Callable[[str], float] = rough_width) -> list[Grid]:
    """`measure` gives the width of a text at the usual size of a table's type."""
    columns, measure = _columns(listing.exhibit), cache(measure)
    return min((_grids(listing.exhibit, columns, size, measure) for size in _SIZES), key=len)
