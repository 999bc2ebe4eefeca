"""The plain data that describe a figure or a table. All text is plain text, never markup."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from dataclasses import replace as changed
from numbers import Integral
from typing import TYPE_CHECKING, Literal, TypeAlias

from numpy.typing import ArrayLike

from fishdesk.core.findings import Finding, Fix, Reader
from fishdesk.core.text import number

if TYPE_CHECKING:
    from pandas import DataFrame

Tone: TypeAlias = Literal["neutral", "pass", "caution", "fail"]

# A number picks from the series palette. The four named hues are those of the Kobe quadrants.
Colour: TypeAlias = int | Literal["ink", "muted", "green", "yellow", "orange", "red"]
Dash: TypeAlias = Literal["solid", "dashed", "dotted"]


@dataclass(frozen=True, eq=False)
class Line:
    """NaN breaks the line. A `y` of two dimensions is one line for each row."""

    x: ArrayLike
    y: ArrayLike
    label: str = ""  # a labelled layer is in the legend
    colour: Colour = 0
    width: float = 2.0
    dash: Dash = "solid"
    opacity: float = 1.0


@dataclass(frozen=True, eq=False)
class Points:
    x: ArrayLike
    y: ArrayLike
    label: str = ""
    colour: Colour = 0
    size: float = 7.0
    symbol: Literal["circle", "square", "triangle", "diamond", "cross", "star"] = "circle"
    hollow: bool = False
    opacity: float = 1.0
    names: Sequence[str] = ()  # what the hover read-out calls each point


@dataclass(frozen=True, eq=False)
class Band:
    x: ArrayLike
    low: ArrayLike
    high: ArrayLike
    label: str = ""
    colour: Colour = 0
    opacity: float = 0.2


@dataclass(frozen=True, eq=False)
class Bars:
    """Upright bars centred on `x`, from `base` to `top`."""

    x: ArrayLike
    top: ArrayLike
    label: str = ""
    colour: Colour = 0
    width: float = 0.8
    base: ArrayLike = 0.0
    opacity: float = 0.85


@dataclass(frozen=True, eq=False)
class Whiskers:
    """An upright interval at each `x`."""

    x: ArrayLike
    low: ArrayLike
    high: ArrayLike
    label: str = ""
    colour: Colour = 0


@dataclass(frozen=True, eq=False)
class Guide:
    """A line across the whole panel at one value of `axis`, with its text written on it. It is kept in view."""

    axis: Literal["x", "y"]
    value: float
    text: str = ""
    colour: Colour = "muted"
    dash: Dash = "dashed"


@dataclass(frozen=True, eq=False)
class Zone:
    """A shaded rectangle behind all else. Its edges may be infinite, and it does not affect the range shown."""

    x: tuple[float, float]
    y: tuple[float, float]
    colour: Colour
    label: str = ""
    opacity: float = 0.25


@dataclass(frozen=True, eq=False)
class Text:
    x: float
    y: float
    text: str
    colour: Colour = "ink"
    anchor: tuple[float, float] = (0.0, 1.0)  # the spot of the text's box that sits on the point; (0, 0) is top left


@dataclass(frozen=True, eq=False)
class HeatMap:
    """`values[row, column]` fills the cell centred on (`x[column]`, `y[row]`); both are evenly spaced as drawn."""

    x: ArrayLike
    y: ArrayLike
    values: ArrayLike
    label: str  # of the colour bar
    limits: tuple[float, float] | None = None
    missing: str = ""  # what NaN cells, drawn grey, mean


@dataclass(frozen=True, eq=False)
class Handle:
    """Something to drag: a point, or with no `y` an upright cursor. The view reports it by `key`."""

    key: str
    x: float
    y: float | None = None
    text: str = ""


Layer: TypeAlias = Line | Points | Band | Bars | Whiskers | Guide | Zone | Text | HeatMap | Handle


@dataclass(frozen=True, eq=False)
class Axis:
    label: str  # with its unit
    low: float | None = None  # None follows the data
    high: float | None = None
    log: bool = False  # layers still give plain values
    whole: bool = False  # years or ages: ticks at whole numbers, with no thousands separator
    categories: Sequence[str] = ()  # names for the positions 0, 1, 2, ...


@dataclass(frozen=True, eq=False)
class Panel:
    x: Axis
    y: Axis
    layers: Sequence[Layer]
    title: str = ""
    click_key: str = ""  # when set, the view reports clicks in this panel
    weight: tuple[float, float] = (1.0, 1.0)  # relative width of its column and height of its row


@dataclass(frozen=True, eq=False)
class Figure:
    """Panels fill a grid row by row, and None leaves a cell empty. They share one legend."""

    title: str
    panels: Sequence[Panel | None]
    caption: str = ""
    columns: int = 1
    hint: str = ""  # what the window's controls can do with it; only the window shows this


Value: TypeAlias = float | int | str | None


class Rounded(float):
    """A number that is shown as `text`, and exported whole."""

    text: str

    def __new__(cls, value: float, text: str) -> "Rounded":
        rounded = super().__new__(cls, value)
        rounded.text = text
        return rounded


@dataclass(frozen=True, eq=False)
class Table:
    """Floats are shown to `digits` significant figures and exported whole. Integers (years, counts) are shown as is."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Value]]
    caption: str = ""
    digits: int = 4
    shades: Sequence[Sequence[Tone | float | None]] = ()  # for each cell: a verdict, or from 0 (worst) to 1 (best)
    links: Sequence[str] = ()  # for each row, the name of the view that it opens
    hint: str = ""  # as for a figure
    sortable: bool = False  # by a click on a heading; only its first column then opens links, which its step follows

    def shown(self, value: Value) -> str:
        if isinstance(value, Rounded):
            return value.text
        return str(value) if isinstance(value, str | Integral) else number(value, self.digits)

    def to_frame(self) -> "DataFrame":
        """Under the table's own headings, with its numbers unrounded."""
        import pandas as pd

        return pd.DataFrame(list(self.rows), columns=list(self.columns))


Exhibit: TypeAlias = Figure | Table


@dataclass(frozen=True, eq=False)
class View:
    """One tab of a page. It is built only when it is looked at, off the interface thread."""

    name: str
    build: Callable[[], Exhibit]
    topic: str = ""  # groups the tabs of a page that has many
    raw: str = ""  # names a table of numbers to compute with, which a report keeps for its workbook
    huge: bool = False  # such a table is not even built, except for the workbook


@dataclass(frozen=True, eq=False)
class Page:
    """What a step shows: a sentence that leads, what qualifies it, and the figures and tables behind it."""

    headline: str
    tone: Tone = "neutral"
    details: Sequence[str] = ()
    views: Sequence[View] = ()
    stale: "Page | None" = None  # if the result is out of date, the page as it was when current
    findings: Sequence[Finding] = ()
    hint: str = ""  # the next thing to do in the window; only the window shows this
    hint_fixes: Sequence[Fix] = ()  # the buttons for it

    def lines(self, reader: Reader) -> list[str]:
        """All that stands under the headline, for this reader: doubts first, and notes last."""
        doubts = [finding.worded(reader) for finding in self.findings if finding.gravity != "note"]
        notes = [finding.worded(reader) for finding in self.findings if finding.gravity == "note"]
        return [*doubts, *self.details, *[self.hint] * (reader == "window" and bool(self.hint)), *notes]


def under(topic: str, *views: View) -> list[View]:
    return [changed(view, topic=topic) for view in views]


def marked(page: Page, mark: str) -> Page:
    """Put the mark in the title of every figure and table, so that it travels with copies and exports."""

    def mark_view(view: View) -> View:
        return changed(view, build=lambda: changed(exhibit := view.build(), title=f"{exhibit.title} ({mark})"))

    return changed(page, views=[mark_view(view) for view in page.views])
