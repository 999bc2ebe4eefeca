"""Finding the headings of a table whose years run down the page."""

import re
from collections import Counter
from itertools import zip_longest

from fishdesk.data.readers import _words
from fishdesk.data.readers._cells import Raw, is_calendar_year, is_missing, is_numeric, text_of, to_year
from fishdesk.data.readers._grid import Grid
from fishdesk.data.readers._table import SEARCHED_ROWS, Line, NoTable, cell_at, filled, is_comment


def uncommented(row: list[Raw], grid: Grid) -> list[Raw]:
    first = text_of(row[0]).lstrip("# ")
    return row[1:] if row[0] == "#" and grid.separator == " " else [first, *row[1:]]


def _rank(name: str, cells: list[Raw]) -> tuple[bool, ...]:
    """How well a column serves as the table's years; empty if not at all. One year over and over dates the file."""
    first = filled(cells)[:8]
    calendar, plain = any(map(is_calendar_year, first)), not _words.subject(name)
    if all(to_year(cell) is None for cell in first) or not (calendar or (plain and _words.says(name, _words.YEAR))):
        return ()
    found = _words.words(name)
    varies = len(set(filled(cells))) > 1 or len(cells) >= SEARCHED_ROWS // 2
    whole = all(map(is_numeric, first))  # a year that is stated may be a fishing year, unlike that of a date
    return (
        calendar,
        varies,
        found[0] == "timec",
        plain,
        "timei" not in found,
        whole and not _words.says(name, _words.END),
    )


def named_header(lines: list[Line], grid: Grid) -> tuple[int, int] | None:
    """The last row above the data that names a year column, and that column."""
    found = None
    for place, (_, row) in enumerate(lines[:SEARCHED_ROWS]):
        if found and not is_comment(row) and to_year(cell_at(row, found[1])) is not None:
            break
        header = [text_of(cell) for cell in uncommented(row, grid)]
        below = [row for _, row in lines[place + 1 : place + 9] if not is_comment(row)]
        named = [c for c, name in enumerate(header) if _words.names_year(name)] if len(filled(row)) > 1 else []
        if named and has_row_names(row, below, grid):
            named = [column + 1 for column in named]
            header = ["", *header]
        later = [row for _, row in lines[place + 1 : place + SEARCHED_ROWS] if not is_comment(row)] if named else []
        ranks = {c: rank for c in named if (rank := _rank(header[c], [cell_at(row, c) for row in later]))}
        units = all(_words.is_unit(name) for name in header if name)  # "t" is then tonnes, not time
        if ranks and (found is None or not (units or is_comment(row))):
            found = place, max(ranks, key=ranks.__getitem__)
    return found


def has_row_names(header: list[Raw], below: list[list[Raw]], grid: Grid) -> bool:
    """R writes row names, which may be the years, with no header above them."""
    if grid.sheet or not below or any(len(row) != len(header) + 1 or row[-1] == "" for row in below):
        return False
    by_year = grid.separator != "," and _words.measure(text_of(header[0])) is not None
    return all(text_of(r[0]).isdigit() and (by_year or r[0] == r[1] or not is_calendar_year(r[0])) for r in below)


def _no_table(lines: list[Line], grid: Grid) -> NoTable:
    last = [text_of(cell) for cell in filled(lines[-1][1])]
    numbers = any(is_numeric(cell) for _, row in lines[:SEARCHED_ROWS] for cell in row)
    if not numbers and any(map(_words.names_year, re.split(r"[,;\t]", ",".join(last)))):
        return NoTable(f"{grid.label} has a header but no rows of data. Add a row for each year.")
    return NoTable(
        f"{grid.label}: no table with years was found. It needs a column headed 'Year' with a column of catch "
        "beside it, and one row for each year."
    )


def unnamed_header(lines: list[Line], grid: Grid) -> tuple[int, int]:
    """Go by the years themselves. The header's place is -1 if there is none."""
    rows = [row if len(filled(row)) > 1 and not is_comment(row) else [] for _, row in lines[:SEARCHED_ROWS]]
    counts = Counter(column for row in rows for column, cell in enumerate(row) if is_calendar_year(cell))
    column = min(counts, key=lambda c: (-counts[c], c), default=0)
    if 2 * counts[column] <= sum(any(map(is_numeric, row)) for row in rows) or not counts:
        raise _no_table(lines, grid)
    first = next(place for place, row in enumerate(rows) if is_calendar_year(cell_at(row, column)))
    texts = [
        place
        for place in range(first)
        if filled(lines[place][1][column + 1 :])
        and not is_numeric(cell_at(rows[place], column))
        and not all(map(is_numeric, filled(lines[place][1][column + 1 :])))
    ]
    worded = [place for place in texts if not all(_words.is_unit(text_of(c)) for c in filled(lines[place][1]))]
    return (worded[-1] if worded else -1), column


def stacked(upper: list[str], lower: list[str]) -> list[str]:
    """Two header rows as one. A merged cell of the upper row spans the empty ones to its right."""
    names, group = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        roles = {_words.measure(group), _words.measure(below)}
        group = above or ("" if len(roles & {"catch", "index", "effort"}) > 1 else group)
        if below and (_words.is_unit(below) or (below[0] in "([" and above)):
            names.append(f"{group} ({below.strip('()[]')})")
        else:
            names.append(f"{group} {below}".strip() if below else above)
    return names


def continues_header(row: list[Raw], year: int) -> bool:
    if is_comment(row) or any(map(is_numeric, row)) or to_year(cell_at(row, year)) is not None:
        return False
    return not all(map(is_missing, row[year + 1 :]))
