"""A report as a PDF, with text that can be searched and figures as vectors. Lengths are in points."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSizeF
from PySide6.QtGui import QColor, QImage, QPageSize, QPainter, QPdfWriter

from fishdesk.core.work import Monitor
from fishdesk.figures.export import printable
from fishdesk.figures.shades import TONE_FILLS
from fishdesk.report import blocks as page
from fishdesk.report.blocks import (
    MARGIN,
    TEXT_WIDTH,
    Block,
    Bullets,
    Heading,
    Listing,
    Paragraph,
    Picture,
    Report,
    caption_of,
)
from fishdesk.report.grid import PADDING, Grid, grids_of

from ..exhibits.figure_export import paint_figure
from ._lines import Lines, width_of

_ROOM = page.PAGE_HEIGHT - 2 * MARGIN
_DOTS_PER_INCH = 96  # as in an exported figure
_SHORT_ROWS = 20  # a table this short is kept on one page
_MOST_LINES = 30  # of one strip, so that any strip fits a page


@dataclass(frozen=True)
class _Strip:
    """A slice across the page that is never divided."""

    height: float
    paint: Callable[[QPainter], None]  # from the origin
    above: float = 0.0  # space that is dropped at the top of a page
    kept: bool = False  # with the next
    opening: "Sequence[_Strip]" = ()  # repeated above it if it starts a page
    heading: Heading | None = None
    breaks: bool = False  # it starts a page


@dataclass
class _Page:
    strips: list[tuple[float, _Strip]] = field(default_factory=list)
    used: float = 0.0

    def add(self, strip: _Strip) -> None:
        top = self.used + strip.above * bool(self.strips)
        self.strips.append((top, strip))
        self.used = top + strip.height


def _row(
    cells: Sequence[tuple[Lines, float, float, str]], inset: tuple[float, float] = (0, 0), ruled: bool = False
) -> list[_Strip]:
    """Texts side by side, each with its left edge, width and fill. One strip, unless it is very long."""
    most = max(1, *(lines.count for lines, *_ in cells))

    def strip(first: int) -> _Strip:
        height = min(most - first, _MOST_LINES) * cells[0][0].line_height + 2 * inset[1]

        def paint(painter: QPainter) -> None:
            for lines, left, width, fill in cells:
                if fill:
                    painter.fillRect(QRectF(left, 0, width, height), QColor(f"#{fill}"))
                lines.paint(painter, left + inset[0], inset[1], first, first + _MOST_LINES)
            if ruled:
                painter.fillRect(QRectF(0, height - 0.4, cells[-1][1] + cells[-1][2], 0.4), QColor(f"#{page.RULE}"))

        return _Strip(height, paint)

    return [strip(first) for first in range(0, most, _MOST_LINES)]


def _spaced(strips: Sequence[_Strip], above: float, kept: bool = False) -> list[_Strip]:
    return [replace(strip, above=0 if place else above, kept=kept) for place, strip in enumerate(strips)]


def _text(lines: Lines, above: float, kept: bool = False) -> list[_Strip]:
    return _spaced(_row([(lines, 0, TEXT_WIDTH, "")]), above, kept)


def _heading(heading: Heading) -> list[_Strip]:
    lines = Lines("", TEXT_WIDTH, page.HEADING_SIZES[heading.level], heading.full, page.ACCENT)
    first, *rest = _text(lines, 16 if heading.level == 1 else 10, kept=True)
    return [replace(first, heading=heading, breaks=heading.breaks), *rest]


def _table(number: int, grid: Grid, title: str, monitor: Monitor) -> list[_Strip]:
    def row(place: int | None) -> list[_Strip]:
        monitor.check()
        cells, left = [], 0.0
        for column, width in zip(grid.columns, grid.widths, strict=True):
            text, lead = ("", column.heading) if place is None else (column.cells[place], "")
            lines = Lines(text, width - 2 * PADDING, grid.size, lead, right=column.numeric)
            cells.append((lines, left, width, TONE_FILLS["neutral"] if place is None else column.fills[place]))
            left += width
        return _row(cells, (PADDING, 1.6), ruled=True)

    head, last = _spaced(row(None), 3, kept=True), len(grid.rows) - 1
    again = [*_text(Lines(f"{title}.", TEXT_WIDTH, page.SMALL_SIZE, f"Table {number}, continued."), 0)[:1], *head[:1]]
    strips = [*_text(Lines(grid.caption, TEXT_WIDTH, page.SMALL_SIZE, f"Table {number}."), 12, kept=True), *head]
    for place in grid.rows:
        kept = place < last and (last < _SHORT_ROWS or place in (0, 1, last - 1))
        strips += [replace(strip, kept=kept, opening=again) for strip in row(place)]
    return strips


def _paint_picture(picture: Picture, painter: QPainter) -> None:
    painter.scale(TEXT_WIDTH / page.FIGURE_WIDTH, TEXT_WIDTH / page.FIGURE_WIDTH)
    paint_figure(painter, picture.drawn, page.FIGURE_WIDTH, picture.height)


def _strips(block: Block, monitor: Monitor) -> list[_Strip]:
    match block:
        case Heading():
            return _heading(block)
        case Paragraph(text, lead, None, True):
            return _text(Lines(text, TEXT_WIDTH, page.SMALL_SIZE, lead, page.MUTED), 7)
        case Paragraph(text, lead, tone):
            inset = (6, 5) if tone else (0, 0)
            lines = Lines(text, TEXT_WIDTH - 2 * inset[0], page.BODY_SIZE, lead)
            return _spaced(_row([(lines, 0, TEXT_WIDTH, TONE_FILLS[tone] if tone else "")], inset), 7)
        case Bullets(items):
            dot = (Lines("•", 12, page.BODY_SIZE), 4, 12, "")
            rows = (_row([dot, (Lines(item, TEXT_WIDTH - 16, page.BODY_SIZE), 16, 0, "")]) for item in items)
            return [strip for row in rows for strip in _spaced(row, 4)]
        case Picture(number, figure, height):
            picture = _Strip(height * TEXT_WIDTH / page.FIGURE_WIDTH, partial(_paint_picture, block), 6, kept=True)
            return [picture, *_text(Lines(caption_of(figure), TEXT_WIDTH, page.SMALL_SIZE, f"Figure {number}."), 0)]
        case Listing(number, table):
            grids = grids_of(block, partial(width_of, size=page.TABLE_SIZE))
            return [strip for grid in grids for strip in _table(number, grid, table.title, monitor)]


def _contents(report: Report, pages: dict[Heading, int]) -> list[_Strip]:
    first, *strips = _heading(Heading(1, "", "Contents"))
    for heading in report.headings:
        indent = 15 * (heading.level - 1)
        title = Lines(heading.full, TEXT_WIDTH - 40 - indent, page.BODY_SIZE)
        number = Lines(str(pages.get(heading, "")), 30, page.BODY_SIZE, right=True)
        strips += _row([(title, indent, 0, ""), (number, TEXT_WIDTH - 30, 30, "")], (0, 2.5), ruled=True)
    return [replace(first, breaks=bool(report.summary)), *strips]


def _paginated(strips: Sequence[_Strip], room: float = _ROOM) -> list[_Page]:
    pages = [_Page()]
    for place, strip in enumerate(strips):
        end = place
        while strips[end].kept and end + 1 < len(strips) and not (place and strips[place - 1].kept):
            end += 1
        together = sum(each.above + each.height for each in strips[place : end + 1])
        needed = together if together <= room else strip.above + strip.height
        if pages[-1].strips and (strip.breaks or pages[-1].used + needed > room):
            pages.append(_Page())
            for repeated in strip.opening:
                pages[-1].add(repeated)
        pages[-1].add(strip)
    return pages


def _front(report: Report, monitor: Monitor) -> list[_Strip]:
    return [
        *_text(Lines("", TEXT_WIDTH, page.TITLE_SIZE, report.title, page.ACCENT), 0),
        *_text(Lines(report.byline, TEXT_WIDTH, page.SMALL_SIZE, colour=page.MUTED), 2),
        *(strip for block in report.summary for strip in _strips(block, monitor)),
    ]


def front_pages(report: Report, spare: float, monitor: Monitor) -> int:
    """That its title and summary fill, if each page keeps this much room to spare."""
    return len(_paginated(_front(report, monitor), _ROOM - spare))


def _laid_out(report: Report, monitor: Monitor) -> list[_Page]:
    front = _front(report, monitor)
    if not report.body:
        return _paginated(front)
    body = [strip for block in report.body for strip in _strips(block, monitor)]
    draft = _paginated([*front, *_contents(report, {}), *body])
    found = {s.heading: number for number, each in enumerate(draft, 1) for _, s in each.strips if s.heading}
    return _paginated([*front, *_contents(report, found), *body])


def _paint_page(painter: QPainter, report: Report, pages: Sequence[_Page], number: int, monitor: Monitor) -> None:
    painter.resetTransform()
    painter.scale(_DOTS_PER_INCH / 72, _DOTS_PER_INCH / 72)
    for top, strip in pages[number - 1].strips:
        monitor.report((number - 1) / len(pages))
        painter.save()
        painter.translate(MARGIN, MARGIN + top)
        strip.paint(painter)
        painter.restore()
    for text, right in ((report.stamp, False), (f"Page {number} of {len(pages)}", True)):
        footer = Lines(text, TEXT_WIDTH, page.TABLE_SIZE, colour=page.MUTED, right=right)
        footer.paint(painter, MARGIN, page.PAGE_HEIGHT - 38)


def as_pdf(report: Report, monitor: Monitor) -> bytes:
    pages, buffer = _laid_out(report, monitor), QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(printable(report.title))
    writer.setCreator(report.stamp)
    writer.setResolution(_DOTS_PER_INCH)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    with QPainter(writer) as painter:
        for number in range(1, len(pages) + 1):
            if number > 1:
                writer.newPage()
            _paint_page(painter, report, pages, number, monitor)
    return bytes(buffer.data().data())


def as_images(report: Report, pixel_ratio: float) -> list[QImage]:
    """The pages of the PDF, for the screen."""
    pages, images = _laid_out(report, Monitor()), []
    for number in range(1, len(pages) + 1):
        size = QSizeF(page.PAGE_WIDTH, page.PAGE_HEIGHT) * (pixel_ratio * _DOTS_PER_INCH / 72)
        images.append(image := QImage(size.toSize(), QImage.Format.Format_RGB32))
        image.setDevicePixelRatio(pixel_ratio)
        image.fill("white")
        with QPainter(image) as painter:
            _paint_page(painter, report, pages, number, Monitor())
    return images
