"""Length tables among the files that are opened as a stock's data."""

from collections.abc import Sequence
from typing import NamedTuple

from fishdesk.core.errors import InputError
from fishdesk.core.records import replace
from fishdesk.data.lengths.reading import holds_lengths, lengths_from
from fishdesk.data.lengths.records import LengthData, LengthOptions
from fishdesk.data.readers.files import Grid, interpret
from fishdesk.data.readers.options import ReadOptions
from fishdesk.data.stock import StockData


class Parted(NamedTuple):
    others: tuple[Grid, ...]
    lengths: LengthData | None = None
    trouble: str = ""  # why a table of lengths could not be read

    def noted_in(self, data: StockData) -> StockData:
        notes = [f"The lengths were not read. {self.trouble}"] if self.trouble else []
        notes += [f"The length samples are those of {self.lengths.name}."] if self.lengths else []
        return replace(data, notes=(*notes, *data.notes))


def _is_catch_table(grid: Grid, options: ReadOptions) -> bool:
    """A logbook may have a column of vessel lengths."""
    reading = interpret([grid], options)
    by_row = reading.names_catch and not any(shown.series for shown in reading.tables)
    return by_row or (reading.data is not None and not reading.error and not reading.questions)


def part_off_lengths(grids: Sequence[Grid], options: ReadOptions) -> Parted:
    found = [g for g in grids if g.saved is None and holds_lengths(g) and not _is_catch_table(g, options)]
    others = tuple(grid for grid in grids if not any(grid is each for each in found))
    if not found:
        return Parted(others)
    try:
        own = LengthOptions(where=options.where, shared_where=bool(others), decimal=options.decimal)
        lengths = lengths_from(found, own)
        ignored = ("The range does not apply to lengths, so their whole table was read.",) * bool(options.cell_range)
        return Parted(others, replace(lengths, notes=lengths.notes + ignored))
    except InputError as error:
        return Parted(others, trouble=str(error))
