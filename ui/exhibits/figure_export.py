"""A figure as an image or a vector file: always light, with its title and legend, and with no window needed."""

import os
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRect, QRectF, QSize, QSizeF
from PySide6.QtGui import QImage, QImageWriter, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from fishdesk.core.errors import InputError
from fishdesk.core.exhibits import Figure, Handle
from fishdesk.core.files import atomic_write

from ._axes import Axes
from ._grid import cells, frames, grid_shape, panels_of
from ._layers import paint_handle
from ._legend import Legend
from ._scales import home_ranges
from ._style import Style, draw_text, wrapped

_DOTS_PER_INCH = 96
_METRES_PER_INCH = 0.0254
_MARGIN = 10
_ROW_HEIGHT = 220


class _Sheet:
    """The title, panels and legend, laid out on a page."""

    def __init__(self, figure: Figure, width: int, height: int | None, in_report: bool = False) -> None:
        self._figure, self._style = figure, Style(exported=True, in_report=in_report)
        inner_width = width - 2 * _MARGIN
        self._title = wrapped(figure.title, self._style.bold, inner_width, 3)
        self._legend = Legend(figure, inner_width, self._style)
        top = round(_MARGIN + len(self._title) * self._style.line_height + 4)
        around = top + self._legend.height + _MARGIN
        height = height or around + max(round(0.56 * width), grid_shape(figure)[0] * _ROW_HEIGHT)
        self.size = QSize(width, height)
        self._area = QRectF(_MARGIN, top, inner_width, height - around)

    def paint(self, painter: QPainter) -> None:
        style = self._style
        painter.fillRect(QRect(0, 0, self.size.width(), self.size.height()), style.paper)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(style.bold)
        painter.setPen(style.ink)
        draw_text(painter, self.size.width() / 2, _MARGIN, "\n".join(self._title), (0.5, 0.0))
        places = cells(self._figure, self._area)
        axes = {
            place: Axes(panel, home_ranges(panel), places[place].size(), style)
            for place, panel in panels_of(self._figure).items()
        }
        for place, frame in frames(self._figure, places, axes).items():
            axes[place].paint(painter, places[place], frame)
            for layer in frame.panel.layers:
                if isinstance(layer, Handle):
                    paint_handle(painter, layer, frame, style)
        self._legend.paint(painter, _MARGIN, self._area.bottom())


def paint_figure(painter: QPainter, figure: Figure, width: int, height: int) -> None:
    """Draw it from the painter's origin, as on a page of a document."""
    _Sheet(figure, width, height, in_report=True).paint(painter)


def render_image(figure: Figure, width: int = 900, height: int | None = None, scale: float = 2.0) -> QImage:
    """The image has `scale` pixels for each unit of `width` and `height`. With no height, one is chosen to suit."""
    sheet = _Sheet(figure, width, height)
    image = QImage(sheet.size * scale, QImage.Format.Format_RGB32)
    image.fill("white")
    with QPainter(image) as painter:
        painter.scale(scale, scale)
        sheet.paint(painter)
    dots_per_metre = round(scale * _DOTS_PER_INCH / _METRES_PER_INCH)
    image.setDotsPerMeterX(dots_per_metre)
    image.setDotsPerMeterY(dots_per_metre)
    return image


def render_png(figure: Figure, width: int = 900, height: int | None = None, scale: float = 2.0) -> bytes:
    buffer = _open_buffer()
    QImageWriter(buffer, b"png").write(render_image(figure, width, height, scale))
    return bytes(buffer.data().data())


def render_svg(figure: Figure, width: int = 900, height: int | None = None) -> bytes:
    sheet, buffer = _Sheet(figure, width, height), _open_buffer()
    generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # the default version cannot clip
    generator.setOutputDevice(buffer)
    generator.setResolution(_DOTS_PER_INCH)
    generator.setSize(sheet.size)
    generator.setViewBox(QRect(0, 0, sheet.size.width(), sheet.size.height()))
    generator.setTitle(" ".join(figure.title.split()))
    generator.setDescription(figure.caption)
    with QPainter(generator) as painter:
        sheet.paint(painter)
    # XML cannot hold control characters, even escaped.
    return bytes(buffer.data().data()).translate(None, bytes(set(range(32)) - set(b"\t\n\r")))


def render_pdf(figure: Figure, width: int = 900, height: int | None = None) -> bytes:
    sheet, buffer = _Sheet(figure, width, height), _open_buffer()
    writer = QPdfWriter(buffer)
    writer.setTitle(figure.title)
    writer.setResolution(_DOTS_PER_INCH)
    inches = QSizeF(sheet.size) / _DOTS_PER_INCH
    writer.setPageSize(QPageSize(inches, QPageSize.Unit.Inch, "", QPageSize.SizeMatchPolicy.ExactMatch))
    writer.setPageMargins(QMarginsF())
    with QPainter(writer) as painter:
        sheet.paint(painter)
    return bytes(buffer.data().data())


def save_figure(figure: Figure, path: str | os.PathLike[str]) -> None:
    """The format follows the ending of `path`."""
    match Path(path).suffix.lower():
        case ".png":
            content = render_png(figure)
        case ".svg":
            content = render_svg(figure)
        case ".pdf":
            content = render_pdf(figure)
        case _:
            raise InputError(f"{path} names no format for a figure. End the name with .png, .svg or .pdf.")
    with atomic_write(path) as stream:
        stream.write(content)


def _open_buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    return buffer
