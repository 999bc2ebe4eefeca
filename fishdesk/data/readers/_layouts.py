"""The tables on the sheets that are read, with a first guess at the role of each column."""

from collections.abc import Sequence

from fishdesk.core.errors import InputError
from fishdesk.core.records import replace
from fishdesk.data.readers import _words
from fishdesk.data.readers._aspic import aspic_table
from fishdesk.data.readers._blocks import find_tables
from fishdesk.data.readers._cells import is_numeric, text_of
from fishdesk.data.readers._grid import Grid, crop
from fishdesk.data.readers._options import Answer, Question, ReadOptions, Undecided, shortened
from fishdesk.data.readers._roles import guess_roles, is_by_age, with_chosen_roles
from fishdesk.data.readers._table import NoTable, Table
from fishdesk.data.readers._where import Layout


def _aspic_layout(grids: Sequence[Grid], options: ReadOptions, notes: list[str]) -> list[Layout]:
    """None unless there is an ASPIC file."""
    for grid in grids:
        if grid.aspic:
            if len(grids) > 1:
                raise InputError(
                    f"{grid.file} is a whole ASPIC run and cannot be joined to other files. Open it alone."
                )
            if options.sheets or options.cell_range:
                raise InputError(f"{grid.file} is an ASPIC file, with no sheets or ranges. Leave the choice out.")
            table, roles = aspic_table(grid, grid.aspic)
            notes += [*grid.notes, *table.notes]
            return [(table, with_chosen_roles(table, roles, options))]
    return []


def _wanted_sheets(grids: Sequence[Grid], options: ReadOptions, notes: list[str]) -> list[Grid]:
    sheets = [grid.sheet for grid in grids if grid.sheet]
    known = {sheet.casefold().strip() for sheet in sheets}
    wanted: set[str] = set()
    for name in (name.casefold().strip() for name in options.sheets):
        wanted |= {name} if name in known else {part.strip() for part in name.split(",")}
    if absent := sorted(wanted - known):
        remedy = f"Choose with --sheet from: {shortened(sheets)}." if sheets else "It is text: leave out --sheet."
        raise InputError(f"{grids[0].file} has no sheet '{absent[0]}'. {remedy}")
    wanted = wanted or {(options.stock or "").casefold()} & known
    narrowed = {grid.file for grid in grids if grid.sheet.casefold().strip() in wanted}
    kept = [g for g in grids if (g.sheet.casefold().strip() in wanted if g.file in narrowed else not g.hidden)]
    if others := [grid.sheet for grid in grids if not any(grid is own for own in kept)]:
        notes.append(f"These sheets were not read: {shortened(others)}.")
    return kept


def _lists_stocks(grid: Grid) -> bool:
    """A file with no years and a row for each stock holds settings, such as priors, and no series."""
    header = [text_of(cell) for cell in grid.rows[0]] if grid.rows else []
    names = (place for place, name in enumerate(header) if _words.says(name, _words.STOCK))
    columns = ([row[place] for row in grid.rows[1:] if place < len(row) and row[place] != ""] for place in names)
    return any(0 < len(cells) == len(set(cells)) and not any(map(is_numeric, cells)) for cells in columns)


def table_by_age(layouts: list[Layout]) -> Table | None:
    """The first, if all are by age but for any of an assessment's tuning indices."""
    aged = [table for table, _ in layouts if is_by_age(table)]
    rest = [(table, roles) for table, roles in layouts if table not in aged]
    tuning = all(_words.title_role(table.title) == "index" and "catch" not in roles for table, roles in rest)
    return aged[0] if aged and tuning else None


def _table_layouts(grids: Sequence[Grid], options: ReadOptions, notes: list[str]) -> list[Layout]:
    tables: list[Table] = []
    failures: list[tuple[Grid, InputError]] = []
    kept = _wanted_sheets(grids, options, notes)
    for grid in kept:
        try:
            tables += find_tables(crop(grid, options.cell_range) if options.cell_range else grid, options)
        except NoTable as error:
            failures.append((grid, error))
    for grid, failure in failures:
        if options.sheets or not (_lists_stocks(grid) or any(table.grid.file == grid.file for table in tables)):
            raise failure
        if grid.rows:
            notes.append(f"{grid.label} has no table with years, and was not read.")
    if not tables:
        nothing = InputError("There is no table to read. Choose a file, or a sheet with --sheet.")
        raise failures[0][1] if failures else nothing
    notes += [note for table in tables for note in (*table.grid.notes, *table.notes)]
    return [(table, guess_roles(table, options)) for table in tables]


def ask_which_sheet(layouts: list[Layout], options: ReadOptions) -> None:
    """Sheets that each have a catch are rivals, whereas sheets of catch, index and errors belong together."""
    rivals = {table.grid.sheet: table.grid for table, roles in layouts if table.grid.sheet and "catch" in roles}
    if not options.sheets and len(rivals) > 1:
        sheets = tuple(dict.fromkeys(table.grid.sheet for table, _ in layouts if table.grid.sheet))
        rest = [sheet for sheet in sheets if sheet not in rivals]
        answers = [Answer(sheet, replace(options, sheets=(sheet, *rest)), sheet) for sheet in rivals]
        answers.append(Answer("all of them, as parts of one stock", replace(options, sheets=sheets)))
        text = f"{next(iter(rivals.values())).file} has catches in {len(rivals)} sheets."
        raise Undecided(Question(text, "--sheet", tuple(answers)))


def layouts_of(grids: Sequence[Grid], options: ReadOptions, notes: list[str]) -> list[Layout]:
    return _aspic_layout(grids, options, notes) or _table_layouts(grids, options, notes)
