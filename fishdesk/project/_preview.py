"""All that the preview of an import shows, worked out in one go off the interface thread."""

from dataclasses import dataclass

from fishdesk.core.errors import InputError
from fishdesk.core.exhibits import Figure
from fishdesk.core.records import replace
from fishdesk.data.readers.files import Grid, Placement, Reading, grid_of_text, load_tables
from fishdesk.data.readers.options import ReadOptions
from fishdesk.figures.data.views import data_figure, data_page
from fishdesk.figures.limited.views import samples_figure, samples_sentence
from fishdesk.project._document import Dataset
from fishdesk.project._length_reading import part_off_lengths
from fishdesk.project._limited import dataset_of_lengths, has_only_lengths
from fishdesk.project._reading import dataset_of, is_age_based, reading_of


@dataclass(frozen=True)
class Preview:
    options: ReadOptions
    grids: tuple[Grid, ...]
    reading: Reading
    dataset: Dataset | None = None  # with an error or a question, fit only for mending
    figure: Figure | None = None
    summary: str = ""
    placements: tuple[Placement, ...] = ()  # of the reading's tables

    def in_unit(self, unit: str) -> "Preview":
        """The same reading, with the unit of its catch stated."""
        assert self.dataset
        options, data = replace(self.options, catch_unit=unit), replace(self.dataset.data, catch_unit=unit)
        dataset = dataset_of(data, self.reading, self.dataset.source.paths if self.dataset.source else (), options)
        return _showing(
            options, self.grids, self.reading, replace(dataset, lengths=self.dataset.lengths), self.placements
        )

    @property
    def settled(self) -> bool:
        return self.dataset is not None and not self.reading.error and not self.reading.questions


def _showing(
    options: ReadOptions, grids: tuple[Grid, ...], reading: Reading, dataset: Dataset, placements: tuple[Placement, ...]
) -> Preview:
    data, lengths = dataset.data, dataset.lengths
    if lengths and has_only_lengths(dataset):
        figure = samples_figure(lengths, dataset.life, dataset.length_settings)
        return Preview(options, grids, reading, dataset, figure, samples_sentence(lengths))
    summary = data_page(data, None).headline + (f" {samples_sentence(lengths)}" if lengths else "")
    return Preview(options, grids, reading, dataset, data_figure(data, None), summary, placements)


def preview(paths: tuple[str, ...], pasted: str, options: ReadOptions, earlier: Preview | None = None) -> Preview:
    """Of the files, or else of the pasted text. An earlier preview of them spares loading them again."""
    try:
        if earlier and earlier.grids and earlier.options.encoding == options.encoding:
            grids = earlier.grids
        elif paths and not options.catch and is_age_based(paths):
            return Preview(options, (), Reading(error="These are an age-based assessment's files.", by_age=True))
        else:
            grids = load_tables(paths, options.encoding) if paths else (grid_of_text(pasted, "Pasted cells"),)
    except InputError as error:
        return Preview(options, (), Reading(error=str(error)))
    others, lengths, trouble = parted = part_off_lengths(grids, options)
    if not others:
        if lengths is None:
            return Preview(options, grids, Reading(error=trouble))
        return _showing(options, grids, Reading(), dataset_of_lengths(lengths), ())
    reading = reading_of(others, options)
    placements = tuple(map(Placement, reading.tables))
    if (data := reading.data) is None:
        return Preview(options, grids, reading, placements=placements)
    dataset = replace(dataset_of(parted.noted_in(data), reading, paths, options), lengths=lengths)
    return _showing(options, grids, reading, dataset, placements)
