"""From a user's files to a data set that knows its source."""

import os
from collections.abc import Sequence
from pathlib import Path

from fishdesk.ages.reading import is_assessment, read_lowestoft
from fishdesk.core.errors import InputError
from fishdesk.core.records import replace
from fishdesk.core.work import Monitor
from fishdesk.data.readers.files import Grid, Reading, by_age_message, each_stock, interpret, load_tables
from fishdesk.data.readers.options import ReadOptions, Source
from fishdesk.data.stock import StockData
from fishdesk.methods.registry import saved_run
from fishdesk.project._document import Dataset
from fishdesk.project._length_reading import Parted, part_off_lengths

_Paths = Sequence[str | os.PathLike[str]]
_HEADING_BYTES = 2000


def _is_lowestoft(path: Path) -> bool:
    try:
        with path.open("rb") as stream:
            start = stream.read(_HEADING_BYTES).decode("latin-1")
        return read_lowestoft(start, path.name, path.stem) is not None
    except OSError:
        return False
    except InputError:  # raised only for the values, once the heading has been recognised
        return True


def is_age_based(paths: _Paths) -> bool:
    """Going by the files' names and Lowestoft headings. `Reading.by_age` goes by their tables."""
    return is_assessment(paths) or any(map(_is_lowestoft, map(Path, paths)))


def reading_of(grids: Sequence[Grid], options: ReadOptions) -> Reading:
    """A run that another program saved opens whole. Anything else is read as tables."""
    try:
        saved = [data for grid in grids if grid.saved is not None and (data := saved_run(grid.saved, grid.file))]
    except InputError as error:
        return Reading(error=str(error))
    if saved and len({grid.file for grid in grids}) > 1:
        return Reading(
            error=f"{saved[0].name} is a whole saved run, and cannot be joined to other files. Open it alone."
        )
    if saved and options.catch_unit is not None:
        return Reading(data=replace(saved[0], catch_unit=options.catch_unit))
    return Reading(data=saved[0]) if saved else interpret(grids, options)


def dataset_of(data: StockData, reading: Reading, paths: _Paths, options: ReadOptions) -> Dataset:
    """Pasted cells have no paths, and so no source."""
    source = Source(tuple(map(os.path.abspath, paths)), options, data, reading.columns) if paths else None
    return Dataset(0, data, source=source)


def _refuse_age_based(paths: _Paths, options: ReadOptions) -> None:
    if paths and not options.catch and is_age_based(paths):
        raise InputError(by_age_message(os.fspath(paths[0]) + (", with the other files," if len(paths) > 1 else "")))


def read_frames(sources: Sequence[object], options: ReadOptions) -> StockData:
    """From pandas frames, perhaps with files among them."""
    from fishdesk.data.readers.frames import load_frames_and_files

    _refuse_age_based([source for source in sources if isinstance(source, str | os.PathLike)], options)
    grids = load_frames_and_files(sources, options.encoding)
    data = interpret(grids, options).settled()
    # A frame's name has no file ending to lose: "S. mentella" stays whole.
    whole = {grid.title: grid.file for grid in grids if not (grid.sheet or grid.separator or grid.aspic)}
    return replace(data, name=whole.get(data.name, data.name))


def read_dataset(paths: _Paths, options: ReadOptions) -> Dataset:
    _refuse_age_based(paths, options)
    grids = load_tables(paths, options.encoding)
    parted = part_off_lengths(grids, options)
    if not (parted.others or options.catch):
        raise InputError(
            f"{grids[0].label} holds length samples, and no catch. Give the file of catches with it, or use "
            "`fishdesk lengths`. If a column is the catch after all, name it with --catch."
        )
    parted = parted if parted.others else Parted(grids)
    reading = reading_of(parted.others, options)
    return replace(dataset_of(parted.noted_in(reading.settled()), reading, paths, options), lengths=parted.lengths)


def read_stocks(paths: _Paths, options: ReadOptions, monitor: Monitor | None = None) -> dict[str, Dataset | InputError]:
    """Every stock in the files, by name, or why it cannot be read. Raises InputError if no stocks can be told apart."""
    _refuse_age_based(paths, options)
    return stocks_of(load_tables(paths, options.encoding), paths, options, monitor or Monitor())


def stocks_of(
    grids: Sequence[Grid], paths: _Paths, options: ReadOptions, monitor: Monitor
) -> dict[str, Dataset | InputError]:
    stocks: dict[str, Dataset | InputError] = {}
    for name, reading in each_stock(grids, options):  # each holds whole tables, and so is let go before the next
        monitor.check()
        try:
            stocks[name] = dataset_of(reading.settled(), reading, paths, reading.options)
        except InputError as error:
            stocks[name] = InputError(str(error))  # its traceback would keep the reading alive
    if len(stocks) > 1:
        return stocks
    reading = reading_of(grids, options)
    data = reading.settled()
    return {data.name: dataset_of(data, reading, paths, options)}


def read_framed_stocks(sources: Sequence[object], options: ReadOptions) -> dict[str, Dataset | InputError]:
    from fishdesk.data.readers.frames import load_frames_and_files

    return stocks_of(load_frames_and_files(sources, options.encoding), (), options, Monitor())
