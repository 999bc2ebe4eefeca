"""A table that was found on a sheet, with the place of each of its cells."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from fishdesk.core.errors import InputError
from fishdesk.data.readers import _words
from fishdesk.data.readers._cells import Raw, is_calendar_year, text_of
from fishdesk.data.readers._evidence import are_codes
from fishdesk.data.readers._grid import Grid, column_letters
from fishdesk.data.readers._options import shortened

SEARCHED_ROWS = 500
_MOST_COLUMNS = 2000
Line = tuple[int, list[Raw]]  # a row that is not empty, with its number


class NoTable(InputError):
    """The grid holds nothing with years in it."""


@dataclass(frozen=True, eq=False)
class Column:
    name: str  # unique in its table
    header: str  # without its unit; empty if it has none
    unit: str
    cells: tuple[Raw, ...]
    line: int = 0  # where its cells lie along one line of the sheet: that line
    describes: str = ""  # where the format says so: the index whose errors it holds
    at: int = 0  # where they lie down one column of the sheet: that column, counted from 1

    @cached_property
    def holds_codes(self) -> bool:
        """Going by all its rows, since those of one stock or label may not show it."""
        return are_codes(self.cells)

    def at_rows(self, rows: Sequence[int]) -> Sequence[Raw]:
        """The cells of these rows, which are in order."""
        return self.cells if len(rows) == len(self.cells) else [self.cells[row] for row in rows]


@dataclass(frozen=True, eq=False)
class Table:
    grid: Grid
    columns: tuple[Column, ...]
    positions: tuple[int, ...]  # of each row: its line, or its column where the years run across
    year_column: int
    notes: tuple[str, ...]
    catch_unit: str = ""
    caption: str = ""  # the title above it
    name: str = ""  # only where its sheet holds other tables
    spread: tuple[int, ...] = ()  # where each cell of a wide table became a row: that cell's column
    top: int = 0  # the line of its headings

    @property
    def title(self) -> str:
        return self.name or self.grid.title

    @property
    def label(self) -> str:
        return f"{self.grid.label}, {self.name.removeprefix(f'{self.grid.title} ')}" if self.name else self.grid.label

    @property
    def runs_across(self) -> bool:
        return not self.spread and self.columns[0].line > 0

    def address(self, row: int, column: Column) -> tuple[int, int]:
        """The line and the column of a cell on the sheet."""
        if self.runs_across:
            return column.line, self.positions[row]
        at = column.at or (self.spread[row] if self.spread else self.columns.index(column) + 1)
        return column.line or self.positions[row], at

    def place(self, row: int, column: Column) -> str:
        line, at = self.address(row, column)
        start = f"{self.grid.label}, {self.grid.row_word} {line}"
        if self.runs_across:
            return f"{start} ('{column.name}'), column {column_letters(at)}"
        return f"{start}, column {column_letters(at)}" if self.spread else f"{start}, column '{column.name}'"


def cell_at(row: list[Raw], column: int) -> Raw:
    return row[column] if column < len(row) else ""


def filled(row: list[Raw]) -> list[Raw]:
    return [cell for cell in row if cell != ""]


def filled_down(cells: Iterable[Raw]) -> tuple[Raw, ...]:
    """Each empty cell repeats the one above."""
    above: Raw = ""
    return tuple(above := above if cell == "" else cell for cell in cells)


def is_comment(row: list[Raw]) -> bool:
    first = row[0] if row[0] != "" else filled(row)[0]
    return isinstance(first, str) and first.startswith(("#", "//", "%")) and first not in ("#N/A", "#REF!", "#VALUE!")


def named_columns(
    headers: list[str], cells: list[tuple[Raw, ...]], grid: Grid, lines: list[int] | None = None
) -> list[Column]:
    if len(headers) > _MOST_COLUMNS:
        raise InputError(f"{grid.label} has more than {_MOST_COLUMNS:,} series. Choose a part of it with --range.")
    parts = [_words.split_unit(" ".join(header.split())) for header in headers]
    shared = Counter(header for header, _ in parts)
    taken: set[str] = set()
    columns = []
    for number, (header, unit) in enumerate(parts):
        where = f"row {lines[number]}" if lines else f"column {column_letters(grid.first_column + number + 1)}"
        name = (f"{header} ({unit})" if unit and shared[header] > 1 else header) or where
        name = f"{name} ({where})" if name in taken else name
        taken.add(name)
        line, at = (lines[number], 0) if lines else (0, grid.first_column + number + 1)
        columns.append(Column(name, header, unit, cells[number], line, at=at))
    return columns


def skipped_note(grid: Grid, lines: list[Line], what: str) -> list[str]:
    shown = [f"{number} ('{' '.join(map(text_of, filled(row)))[:30]}')" for number, row in lines]
    return [f"{grid.label}: left out as {what}: {grid.row_word} {shortened(shown)}."] if lines else []


def is_year_heading(cell: Raw) -> bool:
    name = text_of(cell)
    return _words.names_year(name) and _words.says(name, _words.YEAR) and not _words.subject(name)


def heads_a_table(lines: list[Line], place: int) -> bool:
    """Whether that line is a row of headings, with years beneath it."""
    row = lines[place][1]
    if len(filled(row)) < 2 or any(map(is_calendar_year, row)) or is_comment(row):
        return False
    named = [column for column, cell in enumerate(row) if is_year_heading(cell)]
    return any(
        is_calendar_year(cell_at(below, column)) for _, below in lines[place + 1 : place + 3] for column in named
    )


def caption_of(titles: list[Line], top: int) -> str:
    """The last title, if it stands alone on its line just above the headings."""
    number, row = titles[-1] if titles else (0, [])
    return text_of(filled(row)[0]).strip("#:/ ") if len(filled(row)) == 1 and top - number <= 2 else ""
