"""The numbers of a series, year by year, each with the cell that it came from."""

import math
from collections import Counter
from typing import NamedTuple, TypeAlias

from fishdesk.core.records import replace
from fishdesk.core.text import year_spans
from fishdesk.data.readers import _cells, _labels, _words
from fishdesk.data.readers._combine import Combined, Combiner, is_stray, periods_of
from fishdesk.data.readers._options import Answer, Question, ReadOptions, Undecided
from fishdesk.data.readers._series import Series
from fishdesk.data.readers._table import Table
from fishdesk.data.readers._where import with_condition
from fishdesk.data.stock import Cell

# The year, and how many values of that year came before: repeats get rows of their own, to be mended.
Key: TypeAlias = tuple[Cell, int]
_Dated: TypeAlias = tuple[Cell, float, int, float | str]  # year, share of it, row and value
_ENOUGH_MARKS = 4
_NINES = (99.0, 999.0, 9999.0, 99999.0)


class Point(NamedTuple):
    value: float | str
    row: int
    share: float  # of the year, from a decimal time


def spans(keys: list[Key]) -> str:
    return (
        year_spans(int(year) for year, _ in keys if isinstance(year, float) and abs(year) < 1e4) or "rows with no year"
    )


class ValueReader:
    def __init__(self, series: list[Series], options: ReadOptions, notes: list[str]) -> None:
        self._series, self._options, self._notes = series, options, notes
        self._votes: dict[Table, Counter[str]] = {}
        self._read: dict[Series, dict[int, float | str]] = {}
        self.combined: dict[Series, Combined] = {}  # those that had several rows in a year

    def _table_votes(self, table: Table) -> Counter[str]:
        if table not in self._votes:
            own = (series for series in self._series if series.table is table and series.role != "ignore")
            self._votes[table] = _cells.decimal_evidence(cell for series in own for cell in set(series.cells()))
        return self._votes[table]

    def _groups_thousands(self, series: Series) -> bool:
        """A table that wrote decimals would not keep the last zero of 1,250 and yet give 800 none."""
        columns = (set(map(_cells.text_of, own.cells())) for own in self._series if own.table is series.table)
        cells = set().union(*(cells for cells in columns if "," in map(_cells.doubtful_mark, cells)))
        return (
            any(len(cell) == 3 and cell.isdigit() for cell in cells)
            and any(cell[-1:] == "0" and _cells.doubtful_mark(cell) for cell in cells)
            and sum(_cells.doubtful_mark(cell) == "," for cell in cells) >= _ENOUGH_MARKS
        )

    def _decimal(self, series: Series) -> str:
        if self._options.decimal:
            return self._options.decimal
        cells = list(dict.fromkeys(series.cells()))
        first = next((cell for cell in cells if _cells.doubtful_mark(cell)), None)
        doubtful = None if first is None else series.rows[series.cells().index(first)]
        own = _cells.decimal_evidence(cells)
        if doubtful is None and not any(isinstance(cell, str) and not cell.isdigit() for cell in cells):
            return "."
        votes = own or self._table_votes(series.table)
        if doubtful is None:
            return max(".,", key=votes.__getitem__) if len(votes) < 2 or votes["."] != votes[","] else "."
        cell = series.column.cells[doubtful]
        marks = {mark for cell in cells if (mark := _cells.doubtful_mark(cell))}
        if len(votes) == 1 or (own and max(own.values()) > 3 * min(own.values())):
            decimal = votes.most_common(1)[0][0]
            if marks != {decimal}:
                self._notes.append(f"'{series.name}': '{_cells.OTHER_MARK[decimal]}' was taken to separate thousands.")
            return decimal
        separator = series.table.grid.separator
        small_counts = any(isinstance(cell, str) and cell.isdigit() and len(cell) == 3 for cell in cells)
        continental = any(_words.says(column.header, _words.CONTINENTAL) for column in series.table.columns)
        if not votes and marks == {"."} and separator not in (";", "") and not (small_counts or continental):
            self._notes.append(f"'{series.name}': the point in '{cell}' was taken as a decimal mark.")
            return "."
        if not votes and marks == {","} and separator == "," and not continental and self._groups_thousands(series):
            self._notes.append(f"'{series.name}': ',' was taken to separate thousands.")
            return "."
        text = f"{series.table.place(doubtful, series.column)}: '{cell}' may hold a decimal mark or a thousands mark."
        answers = (
            Answer(f"point ({cell} is {_cells.to_number(cell, '.'):g})", replace(self._options, decimal=".")),
            Answer(f"comma ({cell} is {_cells.to_number(cell, ','):g})", replace(self._options, decimal=",")),
        )
        raise Undecided(Question(text, "--decimal", answers))

    def by_row(self, series: Series) -> dict[int, float | str]:
        """Numbers, and text that is no number. Gaps are absent. Except in a catch, 20% is 0.2."""
        if series not in self._read:
            decimal, cells = self._decimal(series), series.cells()

            def read(cell: _cells.Raw) -> float | str:
                value = _cells.to_number(cell, decimal)
                if value is None and series.role != "catch" and (number := _cells.before_percent(cell)):
                    value = None if (percent := _cells.to_number(number, decimal)) is None else percent / 100
                return _cells.text_of(cell) if value is None else value

            values = {cell: read(cell) for cell in set(cells) if not _cells.is_missing(cell)}
            self._read[series] = {row: values[c] for row, c in zip(series.rows, cells, strict=True) if c in values}
        return self._read[series]

    def unit(self, series: Series) -> str:
        """Its own, or the one in a column of units. Rows in different units cannot be read together."""
        column = next((label for label in series.labels if _labels.names_units(label.header)), None)
        if series.unit or column is None or not (series.group or series.role == "catch"):
            return series.unit
        cells = dict.fromkeys(column.cells[row] for row in self.by_row(series))
        units = {_words.plain_unit(_cells.text_of(cell)): cell for cell in cells if not _cells.is_missing(cell)}
        if len(units) > 1:
            answers = tuple(
                Answer(f"only the rows in {_cells.text_of(unit)}", with_condition(self._options, column.name, unit))
                for unit in units.values()
            )
            text = f"{series.table.label}: '{series.name}' is in {len(units)} units. Convert them to one, or choose."
            raise Undecided(Question(text, "--where", answers))
        return next((unit for unit in units.values() if isinstance(unit, str) and not _cells.is_numeric(unit)), "")

    def _note_nines(self, series: Series, points: dict[Key, Point]) -> None:
        nines = {key: point.value for key, point in points.items() if point.value in _NINES}
        rest = [p.value for key, p in points.items() if key not in nines and isinstance(p.value, float)]
        if odd := [key for key, value in nines.items() if float(value) > 5 * max(rest, default=math.inf)]:
            self._notes.append(
                f"Check '{series.name}' in {spans(odd)}: {nines[odd[0]]:g} was read as a number. If it means no value, "
                "clear it."
            )

    def _dated(self, series: Series) -> list[_Dated]:
        """Each value with its year. A code for no value is dropped, with a note."""
        values = self.by_row(series)
        years = series.table.columns[series.table.year_column].cells
        cells = series.clock.at_rows(list(values))
        if blank := {cell for cell in set(cells) if _cells.is_missing(cell)}:
            cells = [years[row] if cell in blank else cell for row, cell in zip(values, cells, strict=True)]
        dates: dict[_cells.Raw, tuple[Cell, float]] = {}
        for cell in set(cells):
            time = _cells.to_year(cell)
            dates[cell] = (_cells.text_of(cell) or None, 0.0) if time is None else (time // 1, round(time % 1, 6))
        found = [dates[cell] + own for cell, own in zip(cells, values.items(), strict=True)]
        codes = _cells.MISSING_CODES.intersection(values.values())
        for code in sorted(codes, reverse=True):
            keys: list[Key] = [(year, 0) for year, _, _, value in found if value == code]
            self._notes.append(f"'{series.name}': {code:g} was taken to mean no value, in {spans(keys)}.")
        return [dated for dated in found if dated[3] not in codes] if codes else found

    def _combined(self, series: Series, dated: list[_Dated], zero_is_gap: bool) -> dict[Key, Point]:
        """A bad cell takes the place of its year's value, so that it is reported and does not vanish in a sum."""
        years = {year for year in {own[0] for own in dated} if isinstance(year, float) and 0 <= year < 1e4}
        values = {value for value in {own[3] for own in dated} if isinstance(value, float) and value >= 0}
        good = [own for own in dated if own[0] in years and own[3] in values]
        bad: dict[Key, Point] = {}
        for year, share, row, value in dated if len(good) < len(dated) else ():
            if year not in years or value not in values:
                bad.setdefault((year, 0), Point(value, row, share))
        if not good:
            return bad
        rows = {name: [own[place] for own in good] for place, name in enumerate(("year", "share", "row", "value"))}
        several = len({other.table for other in self._series}) > 1
        options = replace(self._options, rows=self._options.rows or "sum") if bad else self._options  # mend, then ask
        combiner = Combiner(series, rows, options, self._notes, several)
        describes = series.role not in ("catch", "index", "effort")
        combined = self.combined[series] = combiner.combined(zero_is_gap, describes)
        yearly: dict[Key, Point] = {
            (float(year), 0): Point(*value) for year, value in combined.yearly.items() if value[0] or not zero_is_gap
        }
        return yearly | bad

    def _timed(self, series: Series, points: dict[Key, Point]) -> dict[Key, Point]:
        """An index that is taken once a year is placed in the middle of the month or quarter that its row states."""
        found = periods_of(series) if series.role == "index" and series.period and points else None
        if found is None:
            return points
        column, (in_a_year, numbers) = found
        shares = {cell: round((number + 0.5) / in_a_year, 6) for cell, number in numbers.items()}
        return {key: p._replace(share=p.share or shares.get(column.cells[p.row], 0.0)) for key, p in points.items()}

    def points(self, series: Series, zero_is_gap: bool = False) -> dict[Key, Point]:
        dated = self._dated(series)
        kept = [own for own in dated if own[3] != 0] if zero_is_gap else dated
        years = [own[0] for own in kept if isinstance(own[0], float)]
        by_haul = self._options.rows and series.role == "index" and not series.period
        counted = [own[0] for own in dated if isinstance(own[0], float)] if by_haul else years
        if len(set(counted)) < len(counted) and (self._options.rows or series.period or not is_stray(years)):
            points = self._combined(series, dated, zero_is_gap)
        else:
            points, seen = {}, Counter[Cell]()
            for year, share, row, value in kept:
                points[year, seen[year]] = Point(value, row, share)
                seen[year] += 1
            points = self._timed(series, points)
        if zeros := [(own[0], 0) for own in dated if own[3] == 0 and (own[0], 0) not in points]:
            self._notes.append(f"'{series.name}': 0 was taken to mean no value, in {spans(zeros)}.")
        self._note_nines(series, points)
        labels = (series.clock.cells[point.row] for point in points.values())
        if example := next((c for c in labels if not _cells.is_numeric(c) and _cells.to_year(c) is not None), None):
            start = f"{series.table.grid.label}: years such as"
            if not any(note.startswith(start) for note in self._notes):
                self._notes.append(f"{start} '{example}' were read as {_cells.to_year(example):.0f}.")
        return points
