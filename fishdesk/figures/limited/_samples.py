"""The length samples, and the indicators drawn from them."""

import numpy as np

from fishdesk.core.exhibits import (
    Axis,
    Band,
    Figure,
    Guide,
    Layer,
    Line,
    Panel,
    Points,
    Rounded,
    Table,
    Tone,
    Value,
    View,
)
from fishdesk.core.records import Floats
from fishdesk.core.text import number, with_unit
from fishdesk.data.lengths.records import LengthData
from fishdesk.figures.labels import YEARS
from fishdesk.limited.analysis import indicator_classes, samples_of
from fishdesk.limited.records import LIGHTS, LengthAssessment, LengthSettings, LifeHistory

_LENGTHS = {"Lc": "Lc", "L25": "L25", "Lmean": "Lmean", "LFM": "L(F=M)", "Lopt": "Lopt", "L95": "L95", "Lmax5": "Lmax5"}
_MEANINGS = (
    "Lc is the length at first capture, L25 the lower quartile, Lmean the mean from Lc up, and Lmax5 the mean of the "
    "largest 5 %. Pmega is the share of fish at least 10 % over the optimal length, Lopt."
)


def length_axis(data: LengthData, life: LifeHistory, name: str = "Length") -> Axis:
    return Axis(with_unit(name, data.unit if life.factor == 1 else ""))


def year_axis(data: LengthData) -> Axis:
    return Axis("Year" if data.dated else "Sample", data.years[0] - 0.6, data.years[-1] + 0.6, whole=True)


def dotted_line(x: object, y: Floats, label: str, colour: int) -> list[Layer]:
    years = np.asarray(x, dtype=float)
    return [Line(years, y, colour=colour, width=1.5), Points(years, y, label, colour, size=5)]


def samples_figure(data: LengthData, life: LifeHistory, settings: LengthSettings) -> Figure:
    classes = indicator_classes(samples_of(data, life.factor, settings.labels == "lower"), settings.width)
    outline = np.repeat(classes.edges, 2)[1:-1]
    layers: list[Layer] = [
        Band(outline, np.full(len(outline), year), year + 0.75 * np.repeat(row / row.max(), 2), opacity=0.7)
        for year, row in zip(data.years, classes.counts, strict=True)
    ]
    marks = {"L∞": life.Linf, "L50": life.L50}
    layers += [Guide("x", value, f"{name} = {value:g}", "ink") for name, value in marks.items() if value]
    years = Axis(year_axis(data).label, data.years[0] - 0.3, data.years[-1] + 0.99, whole=True)
    width = f"{classes.width:.4g} {data.unit * (life.factor == 1)}".strip()
    caption = f"Classes are {width} wide. Each year is scaled to its own largest class."
    return Figure("Lengths by year", [Panel(length_axis(data, life), years, layers)], caption)


def samples_table(data: LengthData) -> Table:
    rows = [
        [Rounded(length, f"{length:g}"), *map(_as_count, counts)]
        for length, *counts in zip(data.lengths, *data.counts, strict=True)
    ]
    return Table("Numbers at length", [with_unit("Length", data.unit), *map(str, data.years)], rows)


def _as_count(value: float) -> Value:
    return int(value) if value.is_integer() else value


def sample_views(data: LengthData, life: LifeHistory, settings: LengthSettings) -> list[View]:
    notes = Table("Notes on reading the lengths", ["Note"], [[note] for note in data.notes])
    return [
        View("Lengths", lambda: samples_figure(data, life, settings), "Samples"),
        View("Numbers", lambda: samples_table(data), "Samples", raw="the numbers at length"),
        *[View("Notes", lambda: notes, "Samples")] * bool(data.notes),
    ]


def lights_table(result: LengthAssessment) -> Table:
    lights = [light for light in LIGHTS if np.isfinite(result.indicators[light.key]).any()]
    rows: list[list[Value]] = []
    shades: list[list[Tone | None]] = []
    for place, year in reversed(list(enumerate(result.years))):
        judged = [(value := float(result.indicators[light.key][place]), light.is_good(value)) for light in lights]
        rows.append([year, *(Rounded(value, f"{value:.2f} {'✓' if good else '✗'}") for value, good in judged)])
        shades.append([None, *("pass" if good else "fail" for _, good in judged)])
    headings = [f"{light.label} {'≥' if light.inclusive else '>'} {light.threshold:g}" for light in lights]
    caption = f"A tick meets the threshold in the heading. {_MEANINGS}"
    return Table("Length-based indicators", [year_axis(result.data).label, *headings], rows, caption, shades=shades)


def indicators_figure(result: LengthAssessment) -> Figure:
    panels = [
        Panel(
            year_axis(result.data),
            Axis(light.label),
            [*dotted_line(result.years, values, "", 0), Guide("y", light.threshold, colour="ink")],
            light.concern,
        )
        for light in LIGHTS
        if np.isfinite(values := result.indicators[light.key]).any()
    ]
    return Figure("Indicators by year", panels, "Each is good above its dashed line.", 3 if len(panels) > 4 else 2)


def indicator_lengths_table(result: LengthAssessment) -> Table:
    columns = [[Rounded(v, number(v, 4)) for v in result.indicators[key].tolist()] for key in _LENGTHS]
    rows = list(zip(result.years, *columns, strict=True))[::-1]
    caption = f"From classes {result.classes.width:.4g} wide. {_MEANINGS}"
    return Table("The lengths behind the indicators", [YEARS.label, *_LENGTHS.values()], rows, caption)
