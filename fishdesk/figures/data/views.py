"""The data as they stand in the table, faults and all."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fishdesk.assessment.records import Fit
from fishdesk.core.exhibits import Axis, Bars, Figure, Layer, Line, Page, Panel, Points, Table, Value, View, Whiskers
from fishdesk.core.records import Floats
from fishdesk.core.spread import Z_95
from fishdesk.core.text import count, number, with_unit
from fishdesk.data.stock import Cell, Index, StockData, find_problems, is_number, timed_problems
from fishdesk.figures.labels import YEARS, mass

_SYMBOLS = ("circle", "square", "triangle", "diamond")


def _numbers(column: Sequence[Cell] | None, rows: int, gap: float = np.nan) -> Floats:
    return np.array([cell if is_number(cell) else gap for cell in column or [None] * rows], dtype=float)


def index_layers(data: StockData, index: Index, colour: int, name: str, scale: float = 1.0) -> list[Layer]:
    """An index's points with their supplied errors. Those left out are hollow."""
    rows = len(data.years)
    times = _numbers(data.years, rows) + _numbers(index.times, rows, index.timing)
    values = _numbers(index.values, rows) / scale
    out = np.isin(np.arange(rows), index.left_out) | (not index.used)
    known = np.isfinite(times) & np.isfinite(values)  # years with no value must not stretch the axis
    times, values, out = times[known], values[known], out[known]
    layers: list[Layer] = []
    if index.errors:
        spread = np.exp(np.minimum(Z_95 * _numbers(index.errors, rows)[known], 10))
        layers.append(Whiskers(times[~out], (values / spread)[~out], (values * spread)[~out], colour=colour))
    if index.used:
        layers.append(Points(times[~out], values[~out], name, colour, size=6, symbol=_SYMBOLS[colour % 4]))  # type: ignore[arg-type]
    if out.any():
        layers.append(Points(times[out], values[out], "Left out", "muted", hollow=True))
    return layers


def fitted_index(fit: Fit, name: str) -> tuple[Floats, Floats, Floats]:
    """Times, fitted values and the SD of their log error; empty if the index is not in the fit."""
    names = fit.series.index_names
    mine = fit.series.index == (names.index(name) if name in names else -1)
    return fit.series.times[mine], np.exp(fit.log_fitted[mine]), fit.residual_sd[mine]


def catch_panel(years: Floats, catch: Floats, unit: str, msy: Sequence[Layer] = ()) -> Panel:
    return Panel(YEARS, Axis(mass("Catch", unit), low=0), [Bars(years, catch, colour="muted"), *msy])


def _year_axis(data: StockData) -> Axis:
    """The years that have any data, or all the rows while there are none, so that the panels line up."""
    rows = len(data.years)
    years = _numbers(data.years, rows)
    columns = [_numbers(column, rows) for column in (data.catch, *(index.values for index in data.indices))]
    filled = np.isfinite(columns).any(axis=0) & np.isfinite(years)
    shown = years[filled if filled.sum() > 1 else np.isfinite(years)]
    if not shown.size:
        return YEARS
    margin = max(1.0, 0.02 * float(np.ptp(shown)))
    return replace(YEARS, low=float(shown.min()) - margin, high=float(shown.max()) + 0.5 + margin)


def data_figure(data: StockData, fit: Fit | None) -> Figure:
    rows = len(data.years)
    panels = [catch_panel(_numbers(data.years, rows), _numbers(data.catch, rows), data.catch_unit)]
    several = len(data.indices) > 1
    layers: list[Layer] = []
    for colour, index in enumerate(data.indices):
        positive = [value for value in index.values if is_number(value) and value > 0]
        scale = float(np.mean(positive)) if several and positive else 1.0
        layers += index_layers(data, index, colour, index.name, scale)
        if fit is not None:
            times, fitted, _ = fitted_index(fit, index.name)
            layers.append(Line(times, fitted / scale, "" if several else "Fitted", colour if several else "ink", 1.5))
    if data.indices:
        name = "Index / its mean" if several else with_unit(data.indices[0].name, data.indices[0].unit)
        panels.append(Panel(YEARS, Axis(name, low=0), layers))
    years = _year_axis(data)
    panels = [replace(panel, x=years) for panel in panels]
    return Figure("Catch and indices", panels, "Lines are the current fit." if fit and several else "")


def data_table(data: StockData) -> Table:
    def whole(cell: Cell) -> Value:
        return int(cell) if is_number(cell) and cell == int(cell) else cell

    columns: dict[str, Sequence[Value]] = {"Year": [whole(year) for year in data.years]}
    columns[with_unit("Catch", data.catch_unit)] = data.catch
    for index in data.indices:
        columns[with_unit(index.name, index.unit) + ("" if index.used else " (not used)")] = index.values
        extras = {"SE": index.errors, "timing": index.times}
        columns |= {f"{index.name} {suffix}": column for suffix, column in extras.items() if column}
        if index.left_out:
            columns[f"{index.name} left out"] = [
                "yes" if row in index.left_out else "" for row in range(len(data.years))
            ]
    return Table("Data", list(columns), list(zip(*columns.values(), strict=True)), digits=5)


def data_page(data: StockData, fit: Fit | None, fit_sentence: str = "") -> Page:
    """`fit` is a current fit to these data, if there is one."""
    views = [View("Plot", lambda: data_figure(data, fit)), View("Table", lambda: data_table(data))]
    if data.notes:
        views.append(View("Notes", lambda: Table("Notes on reading these data", ["Note"], [[n] for n in data.notes])))
    problems = [str(problem) for problem in find_problems(data, gaps_allowed=bool(data.timed))]
    for place, row in enumerate(data.timed, 1):
        problems += [f"Row {place}, column '{field}': {cause}" for field, cause in timed_problems(row).items()]
    if problems:
        return Page(f"{count(len(problems), 'cell needs', 'cells need')} mending.", "fail", problems, views)
    fished = [(y, c) for y, c in zip(data.years, data.catch, strict=True) if is_number(y) and is_number(c)]
    if not fished:
        return Page("Type the catches and an index into the table, or paste them from a spreadsheet.", views=views)
    years = [year for year, _ in fished]
    used = sum(index.used for index in data.indices)
    summary = (
        f"Catches run from {min(years):.0f} to {max(years):.0f} and total "
        f"{number(sum(catch for _, catch in fished))}{' ' + data.catch_unit if data.catch_unit else ''}, "
        f"with {count(used, 'index', 'indices') if used else 'no index' + ' in use' * bool(data.indices)}."
    )
    details = [fit_sentence] if fit_sentence else []
    if data.timed:
        details.append("These data have times within the year. The plot, and methods in yearly steps, use whole years.")
    if data.notes:
        details.append(
            f"See Notes for {count(len(data.notes), 'remark')} on where the data came from and how they were read."
        )
    return Page(summary, details=details, views=views)
