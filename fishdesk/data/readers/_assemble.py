"""From the chosen series to one row for each year."""

import dataclasses
import math
from dataclasses import dataclass, field
from itertools import pairwise

from fishdesk.core.errors import InputError
from fishdesk.core.records import replace
from fishdesk.core.text import listed, year_spans
from fishdesk.data.readers import _words
from fishdesk.data.readers._cells import MISSING_CODES, to_year
from fishdesk.data.readers._companions import (
    cannot_be_log,
    catch_of,
    gives_years,
    log_errors,
    looks_natural,
    pair_errors,
    pair_factors,
    pair_times,
)
from fishdesk.data.readers._options import Answer, Question, ReadOptions, shortened
from fishdesk.data.readers._series import Series
from fishdesk.data.readers._table import Table
from fishdesk.data.readers._values import Key, Point, ValueReader, spans
from fishdesk.data.readers._within_year import WithinYear
from fishdesk.data.stock import MOST_YEARS, Cell, Index, Problem, StockData, find_problems

_MOST_LISTED = 8
_Origin = tuple[Series, int]  # a series and a row of its table


@dataclass
class _Field:
    """One column of the data set, with where each of its cells came from."""

    cells: dict[Key, Cell] = field(default_factory=dict)
    origins: dict[Key, _Origin] = field(default_factory=dict)

    @classmethod
    def of(cls, series: Series, points: dict[Key, Point]) -> "_Field":
        return cls({k: point.value for k, point in points.items()}, {k: (series, p.row) for k, p in points.items()})


class Assembly:
    def __init__(self, found: list[Series], reader: ValueReader, options: ReadOptions, notes: list[str]) -> None:
        self._reader, self._options, self._notes = reader, options, notes
        self._errors, self._times = pair_errors(found), pair_times(found)
        self._factors, self._within = pair_factors(found), WithinYear(reader, notes)
        self._fields: dict[tuple[str, int | None], _Field] = {}
        self._indices: list[Index] = []
        self._fleets: dict[Series, dict[Key, Point]] = {}
        self._found = found
        self._doubts: dict[Table, bool] = {}
        self._shapes: dict[object, str] = {}
        self._keys: list[Key] = []
        self._gaps: list[int] = []
        self.used: set[Series] = set()

    def _points(self, series: Series, zero_is_gap: bool = False) -> dict[Key, Point]:
        self.used.add(series)
        if (time := self._times.get(series)) and gives_years(time):
            self.used.add(time)
            series.clock = time.column
        return self._reader.points(series, zero_is_gap)

    def _factors_of(self, series: Series) -> Series | None:
        if factor := self._factors.get(series):
            self.used.add(factor)
            factor.clock = series.clock
        return factor

    def add_catch(self, fleets: list[Series]) -> None:
        for fleet in fleets:
            fleet.unit = self._reader.unit(fleet)
        if len(units := {_words.plain_unit(fleet.unit) for fleet in fleets} - {""}) > 1:
            raise InputError(
                f"{fleets[0].table.grid.label}: catches in {listed(sorted(units))} cannot be summed. "
                "Convert them to one unit, or choose one column with --catch."
            )
        total = self._fields["catch", None] = _Field()
        self._fleets = {fleet: self._points(fleet) for fleet in fleets}
        for fleet, points in self._fleets.items():
            for key, (value, row, _) in points.items():
                so_far = total.cells.get(key, 0.0)
                if isinstance(so_far, float) and so_far >= 0:  # a bad cell must not vanish in the sum
                    total.cells[key] = so_far + value if isinstance(value, float) and value >= 0 else value
                    total.origins[key] = fleet, row
            if any(point.share for point in points.values()):
                self._notes.append(f"'{fleet.name}': decimal times were read as the year that they fall in.")
        if len(fleets) > 1:
            self._notes.append(f"The catch is the sum of {shortened([fleet.name for fleet in fleets])}.")
        for fleet, points in self._fleets.items():
            if blank := [key for key in total.cells if key not in points]:
                self._notes.append(f"'{fleet.name}' has no value in {spans(blank)}, and adds nothing to those years.")
        self._fill_gaps(total)
        self._within.add_catch(fleets, self._factors_of(fleets[0]) if len(fleets) == 1 else None)

    def _fill_gaps(self, catch: _Field) -> None:
        known = sorted((y, v) for (y, repeat), v in catch.cells.items() if isinstance(y, float) and not repeat)
        if not known or known[-1][0] - known[0][0] > MOST_YEARS:
            return
        if known[-1][0] < 100 and any(after[0] - before[0] > 30 for before, after in pairwise(known)):
            raise InputError(f"{next(iter(self._fleets)).table.grid.label}: the years have two digits. Write all four.")
        filled: list[int] = []
        for (start, first), (end, last) in pairwise(known):
            for year in range(int(start) + 1, int(end)):
                if self._options.catch_gaps == "zero":
                    catch.cells[float(year), 0] = 0.0
                elif self._options.catch_gaps and isinstance(first, float) and isinstance(last, float):
                    catch.cells[float(year), 0] = first + (last - first) * (year - start) / (end - start)
                (filled if (year, 0) in catch.cells else self._gaps).append(year)
        if filled:
            how = "set to 0" if self._options.catch_gaps == "zero" else "interpolated on a straight line"
            self._notes.append(f"The missing catch of {year_spans(filled)} was {how}, as asked.")

    def _paired_rows(
        self, fleet: Series, effort: Series, catch: _Field, efforts: dict[Key, Point]
    ) -> tuple[_Field, dict[Key, Point]]:
        """A trip's catch counts towards CPUE only if its effort is known, and the reverse."""
        if fleet.table is not effort.table:
            return catch, efforts
        caught, spent = self._reader.by_row(fleet), self._reader.by_row(effort)
        if (
            caught.keys() == spent.keys()
            and MISSING_CODES.isdisjoint({*caught.values(), *spent.values()})
            and all(spent.values())
        ):
            return catch, efforts
        both = [
            row
            for row, value in spent.items()
            if row in caught and value not in (0.0, *MISSING_CODES) and caught[row] not in MISSING_CODES
        ]
        if not both:
            return catch, efforts
        self._notes.append(f"CPUE is from the {len(both):,} rows that have both '{fleet.name}' and '{effort.name}'.")
        quiet = ValueReader(self._found, replace(self._options, rows=self._options.rows or "sum"), [])
        catches, efforts = (quiet.points(dataclasses.replace(series, rows=both)) for series in (fleet, effort))
        return _Field.of(fleet, catches), efforts

    def _catch_rates(self, effort: Series, efforts: dict[Key, Point]) -> dict[Key, Point]:
        own = [fleet] if (fleet := catch_of(effort, self._found, list(self._fleets))) else []
        catch = _Field.of(own[0], self._points(own[0])) if own else self._fields["catch", None]
        self._notes.append(f"CPUE was worked out as {f'{own[0].name!r}' if own else 'the catch'} / '{effort.name}'.")
        if effort in self._reader.combined and len(caught_by := own[:1] or list(self._fleets)) == 1:
            catch, efforts = self._paired_rows(caught_by[0], effort, catch, efforts)
        rates = {}
        for key, point in efforts.items():
            if isinstance(point.value, str) or point.value < 0:
                rates[key] = point
            elif key in catch.origins and isinstance(caught := catch.cells[key], float) and caught > 0:
                rates[key] = point._replace(value=caught / point.value)
        if lost := [key for key in efforts if key not in rates]:
            self._notes.append(f"'{effort.name}' gives no CPUE in {spans(lost)}, which have no catch.")
        return rates

    def _in_doubt(self, table: Table) -> bool:
        """The errors of one table share a scale, so a single odd series among many raises no question."""
        if table not in self._doubts:
            quiet = ValueReader(self._found, self._options, [])
            pairs = [(main, own) for main, own in self._errors.items() if own.table is table and main.role == "index"]
            read = [(quiet.points(main), quiet.points(own), main.table is not table) for main, own in pairs]
            odd = sum(looks_natural(*series) for series in read)
            self._doubts[table] = odd > 0 and 2 * odd >= len(pairs)
            others = {main.table for main, _ in pairs} | {fleet.table for fleet in self._fleets}
            if 4 * sum(cannot_be_log(values, errors) for values, errors, _ in read) > len(pairs):
                self._doubts[table] = True
            elif self._doubts[table] and len(others - {table}) == 2 and len(pairs) > 1 and not self._options.errors:
                self._doubts[table] = False  # three tables of catch, indices and errors are JABBA's, and read its way
                self._notes.append(
                    f"Check {table.label}: its errors were taken as JABBA takes them, to be of ln(index), but they "
                    "look like errors in the indices' own units. If they are, set --errors natural."
                )
        return self._doubts[table]

    def _note_repeat(self, name: str, points: dict[Key, Point]) -> None:
        """One index in two units would count twice."""
        values = [point.value for point in points.values() if isinstance(point.value, float) and point.value]
        shape = tuple(points), tuple(f"{value / values[0]:.4g}" for value in values)
        if len(set(values)) > 3 and (first := self._shapes.setdefault(shape, name)) != name:
            self._notes.append(f"Check '{name}': it is a multiple of '{first}', so the same data count twice.")

    def add_index(self, series: Series) -> None:
        points, name, unit = self._points(series, zero_is_gap=True), series.name, self._reader.unit(series)
        if series.role == "effort":
            points, unit = self._catch_rates(series, points), ""
            name = " ".join(("CPUE", *_words.owner(series.name)))
        if not points:
            self._notes.append(f"'{series.name}' has no values, and was left out.")
            return
        if _words.says(series.name, _words.LOG):
            self._notes.append(f"Check '{series.name}': it is used as it stands, and must not be a logarithm.")
        self._note_repeat(name, points)
        while any(index.name == name for index in self._indices):
            name = f"{name} ({series.table.title})"
        number = len(self._indices)
        self._fields["values", number] = _Field.of(series, points)
        source, combined = self._errors.get(series), self._reader.combined.get(series)
        if source and combined and combined.how == "sum":
            self._notes.append(f"'{name}' is a sum of rows, so the errors of those rows were not used.")
            source = None
        if source:
            self.used.add(source)
            if source.table is series.table:
                source.clock = series.clock
            errors = self._reader.points(source, zero_is_gap=True)
            converted = log_errors(
                series, points, source, errors, self._options, self._notes, self._in_doubt(source.table)
            )
            if converted:
                self._fields["errors", number] = _Field(converted, _Field.of(source, errors).origins)
        self._within.add_index(name, series, source, self._factors_of(series), self._options)
        shares = _Field.of(series, {key: point._replace(value=point.share) for key, point in points.items()})
        if (time := self._times.get(series)) and not gives_years(time):
            self.used.add(time)
            shares = _Field.of(time, {key: point for key, point in self._points(time).items() if key in points})
        distinct = set(shares.cells.values()) or {0.0}
        timing = next(iter(distinct))
        if len(distinct) > 1 or not isinstance(timing, float) or not 0 <= timing <= 1:
            self._fields["times", number], timing = shares, 0.0
        if distinct != {0.0}:
            self._notes.append(
                f"'{name}' is timed within the year by '{(time or series.period or series.clock).name}'."
            )
        self._indices.append(Index(name, (), unit=unit, timing=timing))

    def build(self, name: str) -> StockData:
        keys = {key for column in self._fields.values() for key in column.cells} | {(float(y), 0) for y in self._gaps}
        self._keys = sorted(keys, key=lambda k: (k[0] if isinstance(k[0], float) else math.inf, str(k[0]), k[1]))
        fleet = next(iter(self._fleets))
        if not self._fields["catch", None].cells:
            raise InputError(f"{fleet.table.grid.label}: '{fleet.name}' has no values. Choose the catch with --catch.")
        if len(keys) > MOST_YEARS:
            raise InputError(
                f"{fleet.table.grid.label} gives {len(keys):,} rows, and the limit is {MOST_YEARS:,} years. "
                "Keep one row for each year, or mark the column that tells the rows apart with --role NAME=stock."
            )
        fished = [year for year, _ in self._fields["catch", None].cells if isinstance(year, float)] or [0.0]
        first, last = min(fished), max(fished)
        if outside := [key for key in self._keys if isinstance(key[0], float) and not first <= key[0] <= last]:
            self._notes.append(f"There are index values but no catch in {spans(outside)}.")
        listed_years = map(to_year, dict.fromkeys(fleet.cells(fleet.clock)))
        if empty := [(y // 1, 0) for y in listed_years if y is not None and (y // 1, 0) not in keys]:
            self._notes.append(f"Left out for having neither catch nor index: {spans(list(empty))}.")

        def column(what: str, number: int | None) -> tuple[Cell, ...] | None:
            found = self._fields.get((what, number))
            return tuple(map(found.cells.get, self._keys)) if found else None

        indices = tuple(
            replace(index, values=column("values", n), errors=column("errors", n), times=column("times", n))
            for n, index in enumerate(self._indices)
        )
        unit = next((fleet.unit for fleet in self._fleets if fleet.unit), fleet.table.catch_unit)
        unit = unit if self._options.catch_unit is None else self._options.catch_unit
        return StockData(name, tuple(year for year, _ in self._keys), column("catch", None) or (), indices, unit)

    def with_times(self, data: StockData) -> StockData:
        """Once the yearly table is sound, the times within the year are added to it."""
        return self._within.added_to(data)

    def _located(self, problem: Problem) -> str:
        """A problem, addressed to the cell of the user's file."""
        key = self._keys[problem.row]
        own = self._fields.get((problem.field, problem.index_number))
        holder = own or next((column for column in self._fields.values() if key in column.origins), None)
        if holder is None or key not in holder.origins:
            return str(problem)
        series, row = holder.origins[key]
        cause = problem.cause
        if problem.field == "years" and key[1] and isinstance(key[0], float) and (key[0], 0) in holder.origins:
            table, earlier = series.table, holder.origins[key[0], 0][1]
            where = (
                f"{table.grid.row_word} {table.positions[earlier]}" if not table.runs_across else "an earlier column"
            )
            cause = f"{key[0]:.0f} is repeated from {where}. Keep one row for each year, or set --rows."
        return f"{series.table.place(row, series.clock if problem.field == 'years' else series.column)}: {cause}"

    def error(self, data: StockData) -> str:
        """The cells that are wrong, other than gaps in the catch."""
        problems = [p for p in find_problems(data) if not (p.field == "catch" and data.catch[p.row] is None)]
        lines = [self._located(problem) for problem in problems[:_MOST_LISTED]]
        if len(problems) > _MOST_LISTED:
            lines.append(f"There are {len(problems) - _MOST_LISTED} more such cells.")
        return "\n".join(lines)

    def gap_question(self) -> Question | None:
        if not self._gaps or self._options.catch_gaps:
            return None
        fleet = next(iter(self._fleets))
        rows = [(to_year(fleet.clock.cells[row]), row) for row in fleet.rows]
        year, row = min(((y, r) for y, r in rows if y is not None and y >= self._gaps[0]), default=rows[-1])
        place = fleet.table.place(row, fleet.column if year == self._gaps[0] else fleet.clock)
        text = (
            f"{place}: the catch of {year_spans(self._gaps)} is missing, and the model needs every year's. "
            "Add it to the table, or have it filled in."
        )
        answers = (
            Answer("zero (nothing was caught)", replace(self._options, catch_gaps="zero")),
            Answer("interpolate (between the years on either side)", replace(self._options, catch_gaps="interpolate")),
        )
        return Question(text, "--catch-gaps", answers)
