"""Several rows for one year: by month, quarter, area, fleet or trip."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import repeat
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from fishdesk.core.records import replace
from fishdesk.core.text import year_spans
from fishdesk.data.readers import _labels, _words
from fishdesk.data.readers._cells import Raw, is_calendar_year, is_numeric, text_of, to_year
from fishdesk.data.readers._options import Answer, Question, ReadOptions, Undecided, shortened
from fishdesk.data.readers._periods import Periods, dated_periods, stated_periods
from fishdesk.data.readers._series import Series
from fishdesk.data.readers._table import Column
from fishdesk.data.readers._where import with_condition

if TYPE_CHECKING:
    from pandas import DataFrame

_MOST_VALUES = 30  # a column with more is not offered as a choice of rows
_PERIOD_NAMES = {12: "month", 4: "quarter", 2: "half-year"}
_How = Literal["sum", "mean", "error"]


class Combined(NamedTuple):
    """Each value comes with a row that it was made from, and with its share of the year."""

    yearly: dict[int, tuple[float, int, float]]
    parts: dict[tuple[int, int], tuple[float, int, float]]  # by year and period; empty unless times are kept
    in_a_year: int  # how many periods
    how: _How


def periods_of(series: Series) -> tuple[Column, Periods] | None:
    """What places each row within its year. Months cannot, in a year such as 94/95 that starts in any of them."""
    first = series.clock.cells[series.rows[0]]
    if series.period and is_numeric(first):
        if any((to_year(cell) or 0) % 1 for cell in set(series.clock.cells)):
            return None  # a decimal time is the more exact
        stated = stated_periods(series.period.header, series.period.cells)
        return (series.period, stated) if stated else None
    for column in (series.clock, *series.labels):
        cell = column.cells[series.rows[0]]
        if not is_numeric(cell) and is_calendar_year(cell) and (dated := dated_periods(series.cells(column))):
            pairs = () if column is series.clock else set(zip(column.cells, series.clock.cells, strict=True))
            return (column, dated) if all(to_year(date) == to_year(year) for date, year in pairs) else None
    return None


def _values_of(column: Column, frame: "DataFrame") -> Sequence[Raw]:
    return column.at_rows(frame["row"].tolist())


def _are_measurements(counts: Counter[Raw]) -> bool:
    """Numbers that label rows come back year after year."""
    return 2 * sum(times == 1 and is_numeric(cell) for cell, times in counts.items()) > len(counts)


def _differs_within(years: list[int], cells: Sequence[Raw]) -> bool:
    first: dict[int, Raw] = {}
    return any(first.setdefault(year, cell) != cell for year, cell in zip(years, cells, strict=True))


def _name(series: Series, column: Column, several: bool) -> str:
    return f"{series.table.title}:{column.name}" if several else column.name


class Combiner:
    """The rows of one series, as a frame of row, year, share and value."""

    def __init__(
        self,
        series: Series,
        rows: Mapping[str, Sequence[object]],
        options: ReadOptions,
        notes: list[str],
        several: bool,
    ) -> None:
        import pandas as pd

        self._series, self._options, self._notes, self._several = series, options, notes, several
        self._frame = pd.DataFrame({name: np.array(own, float) for name, own in rows.items()}).astype(
            {"row": int, "year": int}
        )
        self._amount = series.role in ("catch", "effort")
        self._in_a_year, self._stated = self._place_within_years()

    def _place_within_years(self) -> tuple[int, bool]:
        """Adds the column `period`. Gives how many a year has, or 0, and whether a column states them as such."""
        frame = self._frame
        frame["period"] = 0
        if found := periods_of(self._series):
            column, (in_a_year, numbers) = found
            frame["period"] = np.fromiter(map(numbers.get, _values_of(column, frame), repeat(-1)), int)
            frame["share"] = (frame["period"].clip(lower=0) + 0.5) / in_a_year
            return in_a_year, column is self._series.period
        if frame["share"].nunique() > 1:
            for in_a_year in (2, 4, 12):
                steps = (frame["share"] - frame["share"].min()) * in_a_year
                if ((steps - steps.round()).abs() < 0.07).all() or (in_a_year == 12 and not self._amount):
                    frame["period"] = (frame["share"] * in_a_year + 0.07).astype(int).clip(upper=in_a_year - 1)
                    return in_a_year, True
        return 0, False

    def _splitting(self) -> dict[Column, list[Raw]]:
        """The columns of labels that differ among the rows of a year, with their values."""
        found, years = {}, self._frame["year"].tolist()
        for column in self._series.labels:
            cells = _values_of(column, self._frame)
            values = list(counts := Counter(cells))
            few = 1 < len(values) <= max(len(cells) // 2, 2) and column is not self._series.column
            if few and not _are_measurements(counts) and _differs_within(years, cells):
                found[column] = values
        return found

    def _only(self, column: Column, values: list[Raw]) -> list[Answer]:
        name = _name(self._series, column, self._several)
        return [
            Answer(
                f"only the rows where {column.name} is {text_of(value) or 'empty'}",
                with_condition(self._options, name, value),
            )
            for value in values
        ]

    def _settle_overlaps(self, splitting: dict[Column, list[Raw]]) -> None:
        """Rows of other versions, and rows that hold others, must not be added to the rest."""
        for column, values in splitting.items():
            start = f"{self._series.table.label} has rows for {len(values)} values of '{column.name}'"
            if _labels.names_versions(column.header) or _labels.names_units(column.header):
                answers = tuple(self._only(column, values))
                raise Undecided(Question(f"{start}, which cannot be combined. Which is wanted?", "--where", answers))
            names = [
                value for value in values if isinstance(value, str) and not (is_numeric(value) and "." not in value[1:])
            ]
            parents = {
                name[:end] for name in names if not is_numeric(name) for end, mark in enumerate(name) if mark == "."
            }
            wholes = [value for value in values if _labels.is_total(value) or text_of(value) in parents]
            if not wholes:
                continue
            whole = self._frame.assign(label=_values_of(column, self._frame))["label"].isin(wholes)
            totals, parts = (self._frame[rows].groupby("year")["value"].sum() for rows in (whole, ~whole))
            listed = shortened([text_of(value) for value in wholes])
            if self._amount and ((totals - parts.reindex(totals.index)).abs() <= 0.005 * totals).all():
                self._frame = self._frame[~whole]
                self._notes.append(
                    f"'{self._series.name}': the rows of {listed} were left out, as the sum of the others."
                )
                continue
            without = self._options
            for value in wholes:
                without = with_condition(without, _name(self._series, column, self._several), value, keeps=False)
            combined = replace(without, rows=without.rows or ("sum" if self._amount else None))
            answers = (*self._only(column, wholes), Answer(f"the other rows, without {listed}", combined))
            raise Undecided(Question(f"{start}, of which {listed} may hold others.", "--where", answers))

    def _once_a_period(self) -> bool:
        return bool(self._in_a_year) and not self._frame.duplicated(["year", "period"]).any()

    def _repeats_one_value(self) -> bool:
        return bool(self._frame.groupby("year")["value"].nunique().max() == 1)

    def _short_years(self) -> list[int]:
        """The first or last year, if it lacks periods that most years have."""
        periods = self._frame.groupby("year")["period"]
        if not self._in_a_year or len(periods) < 3:
            return []
        first, last = periods.min(), periods.max()
        short = [first.index[0]] if first.iloc[0] > first.iloc[1:].max() else []
        return short + ([last.index[-1]] if last.iloc[-1] < last.iloc[:-1].min() else [])

    def _years_with_holes(self) -> list[int]:
        """Those that lack a period, where nearly all years have every one."""
        periods = self._frame.groupby("year")["period"].nunique()
        lacking = periods[periods < periods.max()]
        return lacking.index.tolist() if self._in_a_year and 4 * len(lacking) <= len(periods) else []

    def _plainly_parts(self) -> bool:
        """Whether the rows are the same months or quarters of every year, with no sign of running totals."""
        if not (self._amount and self._once_a_period()) or self._repeats_one_value():
            return False
        frame = self._frame.sort_values(["year", "period"])
        values, periods = frame.groupby("year")["value"], frame["period"].nunique()
        rising = (
            periods > 2
            and values.is_monotonic_increasing.all()
            and (values.last() >= 0.6 * periods * values.first()).all()
        )
        return bool((values.size() == periods).all() and not rising and (self._stated or periods in (4, 12)))

    def _question(self, splitting: dict[Column, list[Raw]]) -> Question:
        series, options = self._series, self._options
        added, averaged = replace(options, rows="sum"), replace(options, rows="mean")
        if not self._amount:
            kept = "keep each value at its own time" if self._in_a_year else "add biomass, and average a rate"
            answers = [
                Answer(f"{kept}, and add up any catch", added),
                Answer("average them, and any rows of catch too", averaged),
            ]
        elif self._repeats_one_value():
            answers = [
                Answer("each row repeats the year's value: average them", averaged),
                Answer("add them up", added),
            ]
        else:
            answers = [Answer("add them up", added), Answer("average them", averaged)]
        if self._amount and (short := self._short_years()):
            whole = added
            for year in short:
                whole = with_condition(whole, _name(series, series.clock, self._several), float(year), keeps=False)
            answers.insert(0, Answer(f"add them up, without the incomplete {year_spans(short)}", whole))
        for column, values in splitting.items():
            if len(values) <= _MOST_VALUES and not (self._amount and column is series.period):
                roles = (*options.roles, (_name(series, column, self._several), "series"))
                answers += (
                    [] if self._amount else [Answer(f"an index for each {column.name}", replace(options, roles=roles))]
                )
                answers += self._only(column, values)
        coded = [c for c in series.labels if c not in splitting and len(set(c.cells)) > 1 and c.holds_codes]
        if coded and splitting and not self._amount:  # such as the survey that each value came from
            apart = [*splitting, *coded]
            roles = (*options.roles, *((_name(series, column, self._several), "series") for column in apart))
            label = f"an index for each {' and '.join(column.name for column in apart)}"
            answers.append(Answer(label, replace(options, roles=roles)))
        by = f", by {shortened([repr(column.name) for column in splitting], most=4)}" if splitting else ""
        most = self._frame["year"].value_counts().max()
        text = (
            f"{series.table.label}: '{series.name}' has up to {most:,} rows in a year{by}. How are they to be combined?"
        )
        return Question(text, "--rows or --where", tuple(answers))

    def _how(self) -> _How:
        series = self._series
        if series.role in ("se", "cv"):
            return "error"
        if self._options.rows == "mean":
            return "mean"
        rate = _words.is_rate(f"{series.name} {series.unit}") or _words.says(
            series.name, frozenset({"cpue", "mean", "index"})
        )
        biomass = (
            series.role == "index" and not rate and any(word.startswith("biomas") for word in _words.words(series.name))
        )
        return "sum" if self._amount or biomass else "mean"

    def _coarsen(self) -> None:
        """Dated catches are kept by month, or else by quarter, only if each has some."""
        frame, in_a_year = self._frame, self._in_a_year
        self._in_a_year = 0
        for coarser in (n for n in (12, 4) if n <= in_a_year):
            periods = frame["period"] // (in_a_year // coarser)
            if periods.groupby(frame["year"]).nunique().mean() >= 0.9 * coarser:
                self._frame, self._in_a_year = frame.assign(period=periods), coarser
                return

    def _reduced(self, frame: "DataFrame", keys: list[str], how: _How) -> "DataFrame":
        groups = frame.assign(square=frame["value"] ** 2).groupby(keys)
        value = groups["square"].sum() ** 0.5 / groups.size() if how == "error" else groups["value"].agg(how)
        return groups.agg(row=("row", "first"), share=("share", "mean")).assign(value=value).reset_index()

    def combined(self, zero_is_gap: bool, describes: bool = False) -> Combined:
        """With `describes`, the series only follows its index, whose rows have been settled."""
        series = self._series
        if zero_is_gap and (self._once_a_period() or series.role != "index") and (self._frame["value"] > 0).any():
            self._frame = self._frame[self._frame["value"] != 0]  # among hauls or trips, though, a 0 is a real value
        splitting = {} if describes else self._splitting()
        self._settle_overlaps(splitting)
        if not (describes or self._options.rows or self._plainly_parts()):
            raise Undecided(self._question(splitting))
        how, short = self._how(), sorted({*self._short_years(), *self._years_with_holes()}) if self._amount else []
        if (self._frame["period"] < 0).any() or self._options.rows == "mean":
            self._in_a_year = 0
        elif self._amount and not self._stated:
            self._coarsen()
        parts = self._reduced(self._frame, ["year", "period"] if self._in_a_year else ["year"], how)
        yearly = self._reduced(parts, ["year"], "mean" if how == "sum" and not self._amount else how)
        if not describes:
            self._note(how, splitting, short)

        def values(frame: "DataFrame") -> list[tuple[float, int, float]]:
            shares = [0.0] * len(frame) if series.role == "catch" else frame["share"].round(6).tolist()
            return list(zip(frame["value"].tolist(), frame["row"].tolist(), shares, strict=True))

        keys = zip(parts["year"].tolist(), parts["period"].tolist(), strict=True) if self._in_a_year else ()
        by_year = dict(zip(yearly["year"].tolist(), values(yearly), strict=True))
        return Combined(by_year, dict(zip(keys, values(parts), strict=False)), self._in_a_year, how)

    def _note(self, how: _How, splitting: dict[Column, list[Raw]], short: list[int]) -> None:
        name = self._series.name
        over = shortened([f"{len(values):,} values of '{column.name}'" for column, values in splitting.items()], most=4)
        done = "added up" if how == "sum" else "averaged"
        self._notes.append(
            f"'{name}': {len(self._frame):,} rows were {done} within their years{f', over {over}' if over else ''}."
        )
        if self._series.role == "catch" and how == "mean" and not self._repeats_one_value():
            self._notes.append(
                f"Check '{name}': the mean of a year's rows is not its whole catch. To add them, set --rows."
            )
        if short and how == "sum":
            period = _PERIOD_NAMES.get(self._in_a_year, "period")
            self._notes.append(f"Check '{name}' in {year_spans(short)}: it lacks {period}s that the other years have.")


def is_stray(years: list[float]) -> bool:
    """Whether so few years are repeated that they are more likely mistakes than a layout."""
    distinct = len(set(years))
    return len(years) - distinct <= max(1, distinct // 10)
