"""Which rows belong to the stock that is wanted. Species are never added up, and areas only when the user says so."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from fishdesk.core.records import replace
from fishdesk.data.readers import _labels, _words
from fishdesk.data.readers._cells import is_numeric, text_of, to_year
from fishdesk.data.readers._options import Answer, Question, ReadOptions, Role, Undecided, shortened
from fishdesk.data.readers._roles import chosen_role
from fishdesk.data.readers._table import Column, Table
from fishdesk.data.readers._where import Layout, kept_rows, repeated_down

_MOST_CHOICES = 2000


class _Group(NamedTuple):
    """The rows of one table that have the same labels."""

    table: Table
    name: str  # from all the labels that vary
    stock: str  # from those that name a stock or species, and not an area or a port
    labels: frozenset[str]  # all of them, in lower case
    rows: list[int]


def grouped(table: Table, columns: list[Column], rows: list[int], notes: list[str]) -> dict[tuple[str, ...], list[int]]:
    """The rows under each set of labels, in the order in which they come."""
    if not columns:
        return {(): rows}
    for column in (column for column in columns if "" in column.cells):
        notes.append(f"{table.label}: empty cells in '{column.name}' were taken to repeat the name above.")

    def labels(column: Column) -> Iterator[str]:
        cells = repeated_down(column)
        names = {cell: " ".join(text_of(cell).split()) or "unnamed" for cell in set(cells)}
        return map(names.__getitem__, map(cells.__getitem__, rows))

    groups: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for row, key in zip(rows, zip(*map(labels, columns), strict=True), strict=True):
        groups[key].append(row)
    return groups


def columns_with(layout: Layout, role: Role) -> list[Column]:
    table, roles = layout
    columns = (column for column, own in zip(table.columns, roles, strict=True) if own == role)
    return [column for column in columns if column.cells.count("") < len(column.cells)]


def _names_stocks(column: Column, table: Table, options: ReadOptions) -> bool:
    if _words.says(column.header, _words.STOCK) or chosen_role(table, column.name, column.unit, options):
        return True
    names = [text_of(cell) for cell in dict.fromkeys(column.cells)][:50]
    return not _words.label_role(column.header) and 3 * sum(map(_labels.is_species, names)) >= len(names)


def _varies(column: Column) -> bool:
    return len(set(column.cells) - {""}) > 1


def _repeats_years(group: _Group) -> bool:
    years = group.table.columns[group.table.year_column].cells
    first = [years[row] for row in group.rows[:_MOST_CHOICES]]
    return len(set(map(to_year, set(first)))) < len(first)


class StockRows:
    """The tables' rows sorted by stock, once for any number of stocks."""

    def __init__(self, layouts: list[Layout], options: ReadOptions, notes: list[str]) -> None:
        self._layouts, self._kept = layouts, kept_rows(layouts, options, notes)
        self._groups: list[_Group] = []
        self._columns: dict[Table, list[Column]] = {}
        self._areas: dict[Table, list[Column]] = {}
        for layout, rows in zip(layouts, self._kept, strict=True):
            table, columns = layout[0], columns_with(layout, "stock")
            if columns:
                stocks = [n for n, column in enumerate(columns) if _names_stocks(column, table, options)]
                varying = [n for n, column in enumerate(columns) if _varies(column)]
                self._columns[table] = columns
                self._areas[table] = [columns[n] for n in varying if n not in stocks]
                for key, own in grouped(table, columns, rows, notes).items():
                    name = " ".join(dict.fromkeys(key[n] for n in varying or stocks[:1] or [0]))
                    stock = " ".join(dict.fromkeys(key[n] for n in [n for n in stocks if n in varying] or stocks[:1]))
                    self._groups.append(_Group(table, name, stock, frozenset(map(str.casefold, key)), own))

    def _column_name(self, table: Table, column: Column) -> str:
        return f"{table.title}:{column.name}" if len(self._layouts) > 1 else column.name

    def _as_role(self, options: ReadOptions, columns: dict[Table, list[Column]], role: Role) -> ReadOptions:
        roles = [(self._column_name(table, column), role) for table, own in columns.items() for column in own]
        return replace(options, roles=(*options.roles, *roles))

    def _synonyms(self, table: Table) -> list[Column]:
        """Columns of species that vary, beside another that names a single one."""
        named = [c for c in self._columns[table] if _words.says(c.header, _words.STOCK)]
        varying = list(filter(_varies, named))
        return varying if len(varying) < len(named) else []

    def _which_stock(self, groups: list[_Group], options: ReadOptions, absent: bool = False) -> Undecided:
        names: dict[str, set[str]] = {}
        for group in groups:
            names.setdefault(group.stock or group.name, set()).add(group.name)
        listed = [min(own) if len(own) == 1 and stock in min(own) else stock for stock, own in names.items()]
        answers = [Answer(name, replace(options, stock=name), name) for name in listed]
        split = {stock for stock, own in names.items() if len(own) > 1}
        split |= {group.stock or group.name for group in groups if _repeats_years(group)}
        answers += [
            Answer(f"{name}, adding up the rows of each year", replace(options, stock=name, rows="sum"))
            for stock, name in zip(names, listed, strict=True)
            if stock in split and not options.rows
        ]
        if not absent and len(groups) == len(self._columns):
            answers.append(Answer("these are names of one stock", self._as_role(options, self._columns, "ignore")))
        elif not absent and (synonyms := self._synonyms(groups[0].table)):
            joined = self._as_role(options, {groups[0].table: synonyms}, "ignore")
            answers.insert(0, Answer("these are names of one stock", joined))
        fault = f"has no stock '{options.stock}'" if absent else f"holds {len(names):,} stocks"
        return Undecided(Question(f"{groups[0].table.label} {fault}.", "--stock", tuple(answers)))

    def _which_area(self, groups: list[_Group], options: ReadOptions) -> Undecided:
        table = groups[0].table
        names = list(dict.fromkeys(group.name for group in groups))
        columns = shortened([f"'{column.name}'" for column in self._areas[table]])
        whole = [
            Answer("parts of one stock: add up their rows", replace(options, rows="sum")),
            Answer(
                "series of one stock: keep them apart",
                self._as_role(options, {table: self._areas[table]}, "series"),
                odds=2,
            ),
        ]
        apart = [
            Answer(f"{name} as a stock of its own", replace(options, stock=name), name)
            for name in names[:_MOST_CHOICES]
        ]
        roles = next(roles for own, roles in self._layouts if own is table)
        complete = "catch" in roles and "index" in roles and len(names) <= 10
        text = (
            f"{table.label} has rows for {len(names):,} values of {columns} ({shortened(names, most=4)}). "
            "Are they parts of one stock, or stocks of their own?"
        )
        return Undecided(Question(text, "--rows or --stock", tuple(apart + whole if complete else whole + apart)))

    def _matching(self, wanted: str) -> list[_Group]:
        folded = wanted.casefold()
        found = (
            [group for group in self._groups if wanted == group.name]
            or [group for group in self._groups if folded in (group.name.casefold(), group.stock.casefold())]
            or [group for group in self._groups if folded in group.labels]
        )
        # Another table may name the stock by fewer or more labels, or have no column of stocks but one of areas.
        tables, labels = {group.table for group in found}, frozenset().union(*(group.labels for group in found))
        by_stock = any(folded == group.stock.casefold() or not self._areas[group.table] for group in found)
        others = [group for group in self._groups if group.table not in tables]
        fitting = [
            g for g in others if g.labels <= labels or folded in g.labels or any(f.labels < g.labels for f in found)
        ]
        unnamed = [g for g in others if not g.stock and all(g.table is not other.table for other in fitting)]
        return found + fitting + (unnamed if by_stock and all(group.stock for group in found) else []) if found else []

    def rivals_in(self, table: Table, stock: str) -> list[str]:
        """The other stocks that a table may be about, if it has no column to say so."""
        if table in self._columns:
            return []
        own = {group.stock or group.name for group in self._matching(stock)}
        return [name for name in dict.fromkeys(g.stock or g.name for g in self._groups) if name not in own]

    def of_stock(self, options: ReadOptions, notes: list[str]) -> tuple[str | None, list[list[int]]]:
        """The stock's name, which is None if no column names stocks, and its rows in each table."""
        if not self._groups:
            return None, self._kept
        groups = self._matching(options.stock) if options.stock else self._groups
        if not groups:
            raise self._which_stock(self._groups, options, absent=True)
        by_table = [[group for group in groups if group.table is table] for table, _ in self._layouts]
        for own in by_table if options.stock else [groups]:
            if len({group.stock.casefold() for group in own} - {""}) > 1:
                raise self._which_stock([group for group in own if group.stock], options)
        if split := next((own for own in by_table if len({group.name for group in own}) > 1), None):
            if not options.rows:
                raise self._which_area(split, options)
        elif not options.stock and len({group.name.casefold() for group in groups if not group.stock}) > 1:
            raise self._which_stock(groups, options)
        first = next((group for group in groups if group.stock), groups[0])
        name = first.stock if split or (is_numeric(first.name) and not options.stock) else first.name
        if len(groups) < len(self._groups):
            every = {group.stock if split else group.name for group in self._groups}
            notes.append(f"Only the rows of '{name or options.stock}' were read, out of {len(every):,} stocks.")
        rows = [
            sorted(chain.from_iterable(group.rows for group in own)) if table in self._columns else kept
            for (table, _), own, kept in zip(self._layouts, by_table, self._kept, strict=True)
        ]
        return name, rows
