"""From files to a stock's data, asking wherever they could be read in two ways."""

import dataclasses
import re
from collections.abc import Iterator, Sequence
from pathlib import PurePath
from typing import NamedTuple

from fishdesk.core.errors import InputError
from fishdesk.core.records import replace
from fishdesk.data.readers import _labels, _words
from fishdesk.data.readers._aspic import with_aspic_run
from fishdesk.data.readers._assemble import Assembly
from fishdesk.data.readers._cells import is_numeric
from fishdesk.data.readers._choose_catch import choose_catch
from fishdesk.data.readers._choose_indices import choose_indices, further_indices
from fishdesk.data.readers._companions import ask_about_clocks
from fishdesk.data.readers._evidence import could_be_abundance
from fishdesk.data.readers._grid import Grid
from fishdesk.data.readers._ices import with_ices_choices
from fishdesk.data.readers._layouts import ask_which_sheet, layouts_of, table_by_age
from fishdesk.data.readers._load import Paths, load_tables
from fishdesk.data.readers._options import Question, ReadOptions, Role, Undecided, shortened
from fishdesk.data.readers._roles import ERRORS, is_called, table_role
from fishdesk.data.readers._series import Series, names_of, stock_series
from fishdesk.data.readers._spare_errors import ask_about_errors
from fishdesk.data.readers._stocks import StockRows
from fishdesk.data.readers._table import Table
from fishdesk.data.readers._timed_table import timed_stock
from fishdesk.data.readers._values import ValueReader
from fishdesk.data.readers._where import Layout
from fishdesk.data.readers._whole_readings import Outcome, with_whole_readings
from fishdesk.data.stock import StockData

__all__ = ["ReadOptions", "Reading", "interpret", "load_tables", "read_stock"]

_NO_CHOICES = ReadOptions()
_CELLS_A_COLUMN = 100  # what comparing a column with the others costs, in cells
_MOST_TRIES, _MOST_CELLS_REREAD = 150, 500_000  # each answer is tried on all cells, which must not take long


class TableReading(NamedTuple):
    table: Table
    roles: tuple[Role, ...]  # one for each column
    rows: frozenset[int]  # those of the chosen stock
    unused: frozenset[int] = frozenset()  # the columns of numbers that are not read
    series: tuple[tuple[str, Role], ...] = ()  # in long form, the series that its rows make


@dataclasses.dataclass(frozen=True)
class Reading:
    """How far the reading got. With an error or a question, any data are fit only for mending."""

    tables: tuple[TableReading, ...] = ()
    questions: tuple[Question, ...] = ()  # answering one may bring up another
    error: str = ""
    data: StockData | None = None
    by_age: bool = False  # the tables are those of an age-based assessment
    options: ReadOptions = _NO_CHOICES  # that it was read with
    offer: Question | None = None  # other readings of these data, for a question that led to them

    @property
    def columns(self) -> tuple[tuple[str, Role], ...]:
        """The named columns, and the series in long form, with their roles."""
        pairs = (pair for shown in self.tables for pair in zip(shown.table.columns, shown.roles, strict=True))
        named = [(column.name, role) for column, role in pairs if column.header or role != "ignore"]
        return (*named, *(series for shown in self.tables for series in shown.series))

    @property
    def names_catch(self) -> bool:
        """Whether a column of numbers is headed as the catch, however far the reading got."""
        return any(role == "catch" == _words.measure(name) for name, role in self.columns)

    def settled(self) -> StockData:
        """InputError names the bad cell, or the flag that settles a doubt."""
        if self.error or self.questions or self.data is None:
            raise InputError(self.error or "\n".join(map(str, self.questions)))
        return self.data


def by_age_message(source: str) -> str:
    return (
        f"{source} holds data by age, not a series of catch and indices. Give it to `fishdesk refpoints` with the "
        "assessment's other files, or use File > Import an age-based assessment."
    )


def _check_role_names(layouts: list[Layout], found: list[Series], options: ReadOptions) -> None:
    for choice in options.roles:
        name = choice[0]
        known = any(series.is_called(name) for series in found) or any(
            table_role(table, ReadOptions(roles=(choice,)))
            or any(is_called(name, table, column.name, column.unit) for column in table.columns)
            for table, _ in layouts
        )
        if not known:
            names = shortened([column.name for table, _ in layouts for column in table.columns])
            raise InputError(f"{layouts[0][0].grid.label} has no column '{name}'. Choose for --role from: {names}.")


def _default_name(catch: Series, layouts: list[Layout]) -> str:
    grid = catch.table.grid
    if _labels.is_species(catch.name) and _words.measure(catch.name) is None:
        return catch.name
    plain = not grid.sheet or len(layouts) > 1 or _words.is_generic_sheet(grid.sheet)
    return _without_role(PurePath(grid.file).stem, layouts) if plain else grid.sheet


def _without_role(stem: str, layouts: list[Layout]) -> str:
    """CatchSWO, read with cpueSWO, is the stock SWO."""
    stems = {PurePath(table.grid.file).stem for table, _ in layouts}
    rest = re.sub(r"^(?i:catch(es)?|landings)(?![a-z])|(?<![A-Za-z])(?i:catch(es)?|landings)$", "", stem).strip(" _-.")
    return rest if rest and len(stems) > 1 and all(rest in other for other in stems) else stem


def _assemble(
    name: str, found: list[Series], layouts: list[Layout], options: ReadOptions, notes: list[str], offers: bool
) -> Reading:
    if not found:
        raise InputError(f"{layouts[0][0].grid.label} has years but no other column. Add a column of catch.")
    reader = ValueReader(found, options, notes)
    catch = choose_catch(found, options, notes)
    for series in catch:
        series.role = "catch"
    indices = choose_indices(found, catch, options, notes)
    offer = further_indices(found, catch, indices, options) if offers else None
    for series in indices:
        if series in catch:
            raise InputError(f"'{series.name}' cannot be both catch and index. Change --catch or --index.")
        series.role, series.used = "effort" if series.role == "effort" else "index", True
    ask_about_clocks(found, options)
    ask_about_errors(found, indices, options)
    assembly = Assembly(found, reader, options, notes)
    assembly.add_catch(catch)
    for series in indices:
        assembly.add_index(series)
    data = assembly.build(name or _default_name(catch[0], layouts))
    unused: dict[str, list[str]] = {}
    for series in found:
        if series not in assembly.used:
            if series.role in ERRORS and series.chosen and not series.is_empty():
                notes.append(
                    f"Check '{series.name}': no index was found for these errors. Name them after their index."
                )
            series.role = "ignore"
            if series.column.header or not series.is_empty():
                unused.setdefault(series.table.label, []).append(series.name)
    notes += [f"{source}: not used: {', '.join(names)}." for source, names in unused.items()]
    if not data.indices:
        notes.append("There is no abundance index. If a column is one, name it with --index.")
    question, error = assembly.gap_question(), assembly.error(data)
    data = data if question or error else assembly.with_times(data)
    data = replace(data, notes=tuple(dict.fromkeys(notes)))
    return Reading((), (question,) if question else (), error, data, offer=offer)


def _shown(layout: Layout, found: list[Series]) -> TableReading:
    table, roles = layout
    own = [series for series in found if series.table is table]
    settled = {series.column: series.role for series in own if not series.group}
    grouped = {series.column for series in own if series.group and series.role not in ("ignore", None)}
    idle = {series.column for series in own if series.group} - grouped
    shown = tuple(
        "ignore" if column in idle else settled.get(column, role) or ("value" if column in grouped else "ignore")
        for column, role in zip(table.columns, roles, strict=True)
    )
    read = [series for series in own if series.role != "ignore"] or own
    rows = frozenset().union(*{id(series.rows): series.rows for series in read}.values())
    unused = frozenset(
        number
        for number, (column, role) in enumerate(zip(table.columns, shown, strict=True))
        if role == "ignore" and any(map(is_numeric, set(column.cells[:: 1 + len(column.cells) // 2000])))
    )
    long = tuple((series.name, series.role or "ignore") for series in own if series.group)
    return TableReading(table, shown, rows if found else frozenset(range(len(table.positions))), unused, long)


def _columns_to_pick(question: Question, found: list[Series], options: ReadOptions) -> tuple[str, ...]:
    """No list can hold every set of many columns. Stocks are not to be added up."""
    if question.flag not in ("--catch", "--index") or any(answer.stock for answer in question.answers):
        return ()
    roles = ("index", "effort") if options.catch else ("catch", "index", "effort")
    unknown = [series for series in found if series.role is None and not _words.is_no_abundance(series.name)]
    amounts = {series for series in unknown if could_be_abundance(series.by_year)}
    numbers = [series for series in found if series in amounts or (series.role in roles and not series.is_empty())]
    return tuple(dict.fromkeys(names_of(numbers, found)))


class _Sheets:
    """Grids with their tables and roles, which are found once however many stocks are read from them."""

    def __init__(self, grids: Sequence[Grid], offers: bool = False) -> None:
        self._grids, self._offers = grids, offers
        self._notes: list[str] = []
        self._layouts: list[Layout] = []
        self._stocks: StockRows | None = None

    def _outcome(self, options: ReadOptions, found: list[Series]) -> Reading:
        grids = self._grids
        if self._stocks is None:
            if len(grids) == 1 and (timed := timed_stock(grids[0], options.decimal)):
                return Reading(data=replace(timed, catch_unit=options.catch_unit or ""))
            self._layouts = layouts_of(grids, options, self._notes)
            if not (options.catch or options.roles) and (aged := table_by_age(self._layouts)):
                return Reading(error=by_age_message(aged.grid.file), by_age=True)
            ask_which_sheet(self._layouts, options)
            self._stocks = StockRows(self._layouts, options, self._notes)
        layouts, notes, grid = self._layouts, list(self._notes), self._layouts[0][0].grid
        name, series = stock_series(layouts, self._stocks, options, notes)
        found += series
        _check_role_names(layouts, found, options)
        if grid.aspic and not options.catch:
            options = replace(options, catch=tuple(series.name for series in found if series.role == "catch"))
        outcome = _assemble(name, found, layouts, with_ices_choices(found, options, notes), notes, self._offers)
        if grid.aspic and outcome.data:
            return dataclasses.replace(outcome, data=with_aspic_run(outcome.data, grid.aspic, grid.file))
        return outcome

    def read(self, options: ReadOptions) -> Reading:
        found: list[Series] = []
        try:
            outcome = self._outcome(options, found)
        except Undecided as undecided:
            outcome = Reading(questions=(undecided.question,))
        except InputError as error:
            outcome = Reading(error=str(error))
        questions = tuple(
            question._replace(asked_with=options, among=_columns_to_pick(question, found, options))
            for question in outcome.questions
        )
        tables = tuple(_shown(layout, found) for layout in self._layouts)
        return dataclasses.replace(outcome, tables=tables, questions=questions, options=options)


def interpret(grids: Sequence[Grid], options: ReadOptions = _NO_CHOICES) -> Reading:
    """Read loaded grids with these choices. Bad cells and open questions are returned, never raised."""
    reading = _Sheets(grids).read(options)
    if not reading.questions:
        return reading

    def outcome_of(answered: ReadOptions) -> Outcome:
        own = _Sheets(grids, offers=not options.catch).read(answered)
        if own.questions or own.error or own.data is None:
            return Outcome(question=next(iter(own.questions), None))
        return Outcome((answered.catch, replace(own.data, notes=())), own.offer)

    cells, columns = sum(len(row) for grid in grids for row in grid.rows), len(reading.columns)
    tries = min(_MOST_TRIES, _MOST_CELLS_REREAD // (1 + cells + _CELLS_A_COLUMN * columns))
    questions = tuple(with_whole_readings(question, outcome_of, tries) for question in reading.questions)
    return dataclasses.replace(reading, questions=questions)


def each_stock(grids: Sequence[Grid], options: ReadOptions = _NO_CHOICES) -> Iterator[tuple[str, Reading]]:
    """Every stock that the grids hold, by name. Where they hold only one, or cannot be read, there is one reading."""
    sheets = _Sheets(grids)
    whole = sheets.read(options)
    stocks = [answer for question in whole.questions for answer in question.answers if answer.stock]
    if options.stock or not stocks:
        yield (whole.data.name if whole.data else options.stock or grids[0].title), whole
        return
    for answer in stocks:
        same_tables = answer.options.sheets == options.sheets
        yield answer.stock, (sheets if same_tables else _Sheets(grids)).read(answer.options)


def read_stock(paths: Paths, options: ReadOptions = _NO_CHOICES) -> StockData:
    """Read one stock from one or more files."""
    return interpret(load_tables(paths, options.encoding), options).settled()
