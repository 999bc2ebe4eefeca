"""Painting each kind of layer. All of it is done in pixels, so log axes and vector files need no special care."""

import math

import numpy as np
import pyqtgraph as pg
from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath, QPen, QTransform

from fishdesk.core.exhibits import Band, Bars, Guide, Handle, HeatMap, Line, Points, Text, Whiskers, Zone
from fishdesk.core.text import count

from ._heat_map import heat_map_of, paint_heat_map
from ._scales import Floats, Frame, columns
from ._style import Style, draw_text, text_width, wrapped

# For each symbol: pyqtgraph's name, and a factor that evens out their apparent sizes.
_SYMBOLS = {
    "circle": ("o", 1.0),
    "square": ("s", 0.9),
    "triangle": ("t1", 1.1),
    "diamond": ("d", 1.3),
    "cross": ("x", 1.3),
    "star": ("star", 1.5),
}
_LONGEST_WIDE_LINE = 12_000  # pixels; smoothing a longer line with a wide pen stalls the window
_MOST_OUTLINED_POINTS = 150
_PRINTED_RATIO = 6.0  # pixels of a stamp to each unit of a printed figure
_LONGEST_STROKE = 250  # points; Qt holds the GIL for the whole of a stroke


def paint_backdrop(painter: QPainter, frame: Frame, style: Style) -> None:
    """The zones, which lie behind the grid and the data."""
    for zone in frame.panel.layers:
        if isinstance(zone, Zone):
            (left, right), (bottom, top) = frame.x(zone.x), frame.y(zone.y)
            if not math.isnan(left + right + bottom + top):
                box = QRectF(QPointF(left, top), QPointF(right, bottom)).normalized() & frame.rect
                painter.fillRect(box, style.colour(zone.colour, zone.opacity))


def paint_data(painter: QPainter, frame: Frame, style: Style) -> None:
    for layer in frame.panel.layers:
        painter.save()
        if not isinstance(layer, Points):  # a point on the edge is drawn whole
            painter.setClipRect(frame.rect, Qt.ClipOperation.IntersectClip)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        match layer:
            case Line():
                _paint_line(painter, layer, frame, style)
            case Points():
                x, y = frame.marks(layer.x, layer.y)
                shown = frame.holds(x, y)
                paint_symbols(painter, layer, x[shown], y[shown], style)
            case Band():
                _paint_band(painter, layer, frame, style)
            case Bars():
                _paint_bars(painter, layer, frame, style)
            case Whiskers():
                _paint_whiskers(painter, layer, frame, style)
            case HeatMap():
                paint_heat_map(painter, layer, frame, style)
            case Guide():
                painter.setPen(style.pen(layer.colour, 1.2, layer.dash))
                if line := _guide_line(layer, frame):
                    painter.drawLine(line)
        painter.restore()
    _paint_words(painter, frame, style)


def _paint_line(painter: QPainter, layer: Line, frame: Frame, style: Style) -> None:
    x, y = frame.marks(layer.x, layer.y)
    if x.size == 0:
        return
    row_length = max(np.shape(layer.x)[-1:] + np.shape(layer.y)[-1:], default=1)
    gaps = np.arange(0, x.size + 1, row_length)
    x, y = np.insert(x, gaps, np.nan), np.insert(y, gaps, np.nan)
    path = pg.arrayToQPath(x, y, connect="finite")
    pen = style.pen(layer.colour, layer.width, layer.dash, layer.opacity)
    box = frame.rect
    steps = np.hypot(np.diff(np.clip(x, box.left(), box.right())), np.diff(np.clip(y, box.top(), box.bottom())))
    if style.in_report and layer.opacity < 1 and row_length > _MOST_OUTLINED_POINTS:
        # A PDF holds a translucent line as an outline, which is many times larger.
        painter.strokePath(path, style.pen(layer.colour, layer.width * layer.opacity / 2, layer.dash))
        return
    if not style.exported and np.nansum(steps + 4) > _LONGEST_WIDE_LINE:
        pen.setWidthF(1 / painter.device().devicePixelRatioF())
    elif heat_map_of(frame.panel):
        painter.strokePath(path, QPen(_veil(style), layer.width + 1.5))
    if style.exported and layer.opacity < 1:  # a single path would not darken where its rows overlap
        for row in zip(x[1:].reshape(-1, row_length + 1), y[1:].reshape(-1, row_length + 1), strict=True):
            for start in range(0, row_length, _LONGEST_STROKE):
                piece = (each[start : start + _LONGEST_STROKE + 1] for each in row)
                painter.strokePath(pg.arrayToQPath(*piece, connect="finite"), pen)
    else:
        painter.strokePath(path, pen)
    # A value between two gaps has no segment, and would otherwise vanish.
    missing = np.isnan(x)
    alone = np.flatnonzero(~missing[1:-1] & missing[:-2] & missing[2:]) + 1
    dot = Points((), (), colour=layer.colour, size=layer.width + 3, opacity=layer.opacity)
    paint_symbols(painter, dot, x[alone], y[alone], style)


def paint_symbols(painter: QPainter, layer: Points, x: Floats, y: Floats, style: Style) -> None:
    if x.size == 0:
        return
    name, factor = _SYMBOLS[layer.symbol]
    size = layer.size * factor
    shape = QTransform.fromScale(size, size).map(Symbols[name])
    colour = style.colour(layer.colour, layer.opacity)
    rim = QPen(style.paper, 1.2) if layer.opacity == 1 and x.size <= _MOST_OUTLINED_POINTS else None

    def draw(target: QPainter, across: float, down: float) -> None:
        placed = shape.translated(across, down)
        if layer.hollow:
            target.strokePath(placed, QPen(colour, 1.4))
            return
        if rim:
            target.strokePath(placed, rim)
        target.fillPath(placed, colour)

    if (style.exported and not style.in_report) or x.size <= _MOST_OUTLINED_POINTS:
        for across, down in zip(x.tolist(), y.tolist(), strict=True):
            draw(painter, across, down)
        return
    # A cloud is stamped from one small image, on whole device pixels.
    ratio = _PRINTED_RATIO if style.exported else painter.device().devicePixelRatioF()
    half = math.ceil((size / 2 + 1) * ratio)
    stamp = QImage(2 * half, 2 * half, QImage.Format.Format_ARGB32_Premultiplied)
    stamp.fill(0)
    with QPainter(stamp) as stamper:
        stamper.setRenderHint(QPainter.RenderHint.Antialiasing)
        stamper.scale(ratio, ratio)
        draw(stamper, half / ratio, half / ratio)
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.scale(1 / ratio, 1 / ratio)
    for corner in pg.functions.arrayToQPolygonF(np.rint(x * ratio) - half, np.rint(y * ratio) - half).toList():
        painter.drawImage(corner, stamp)
    painter.restore()


def _paint_band(painter: QPainter, layer: Band, frame: Frame, style: Style) -> None:
    x, low, high = columns(frame.x(layer.x), frame.y(layer.low), frame.y(layer.high))
    known = np.concatenate([[False], ~np.isnan(x + low + high), [False]])
    colour = style.colour(layer.colour, layer.opacity)
    for start, stop in np.flatnonzero(np.diff(known)).reshape(-1, 2):
        if stop - start == 1:
            painter.fillRect(QRectF(x[start] - 2, high[start], 4, low[start] - high[start]).normalized(), colour)
            continue
        run = slice(start, stop)
        outline = pg.arrayToQPath(np.r_[x[run], x[run][::-1]], np.r_[low[run], high[run][::-1]])
        painter.fillPath(outline, colour)


def _paint_bars(painter: QPainter, layer: Bars, frame: Frame, style: Style) -> None:
    x, top, base = columns(layer.x, layer.top, layer.base)
    sides = np.column_stack([frame.x(x - layer.width / 2), frame.y(top), frame.x(x + layer.width / 2), frame.y(base)])
    colour = style.colour(layer.colour, layer.opacity)
    for left, upper, right, lower in sides[~np.isnan(sides).any(axis=1)].tolist():
        box = QRectF(QPointF(left, upper), QPointF(right, lower)).normalized()
        if box.height() < 1.5 and np.any(base):  # a box plot with no spread
            box.adjust(0, -0.75, 0, 0.75)
        painter.fillRect(box & frame.rect, colour)


def _paint_whiskers(painter: QPainter, layer: Whiskers, frame: Frame, style: Style) -> None:
    ends = np.column_stack(columns(frame.x(layer.x), frame.y(layer.low), frame.y(layer.high)))
    cap = min(4.0, frame.rect.width() / max(len(ends), 1) / 4)
    painter.setPen(style.pen(layer.colour, 1.2 if len(ends) < 100 else 1.0))
    for x, low, high in ends[~np.isnan(ends).any(axis=1)].tolist():
        painter.drawLines([QLineF(x, low, x, high), *(QLineF(x - cap, end, x + cap, end) for end in (low, high))])


def _guide_line(guide: Guide, frame: Frame) -> QLineF | None:
    box = frame.rect
    if guide.axis == "x":
        x = float(frame.x(guide.value))
        return QLineF(x, box.top(), x, box.bottom()) if box.left() - 1 <= x <= box.right() + 1 else None
    y = float(frame.y(guide.value))
    return QLineF(box.right(), y, box.left(), y) if box.top() - 1 <= y <= box.bottom() + 1 else None


def _veil(style: Style) -> QColor:
    veil = QColor(style.paper)
    veil.setAlphaF(0.7)
    return veil


def _paint_words(painter: QPainter, frame: Frame, style: Style) -> None:
    taken: list[QRectF] = []
    for layer in frame.panel.layers:
        if isinstance(layer, Text) and frame.holds(*(place := frame.marks(layer.x, layer.y))).all():
            point = QPointF(place[0][0], place[1][0])
            _paint_note(painter, frame, style, Text(0, 0, layer.text, layer.colour, layer.anchor), point, taken)
        elif isinstance(layer, Guide) and (line := _guide_line(layer, frame)):
            point, anchor = _clear_end(layer, line, frame, style) if layer.axis == "y" else (line.p1(), (0.0, 0.0))
            _paint_note(painter, frame, style, Text(0, 0, layer.text, layer.colour, anchor), point, taken)
    if unplaced := _unplaced_values(frame):
        note = Text(0, 0, f"{count(unplaced, 'value')} off the scale", "muted")
        _paint_note(painter, frame, style, note, frame.rect.bottomLeft(), taken)


def _clear_end(guide: Guide, line: QLineF, frame: Frame, style: Style) -> tuple[QPointF, tuple[float, float]]:
    """Where the name of a level line hides the fewest values. The usual place would often hide the latest years."""
    width, height = text_width(guide.text, style.small) + 12, style.line_height + 5
    marks = [
        frame.marks(each.x, each.y) for each in frame.panel.layers if guide.text and isinstance(each, Line | Points)
    ]
    x, y = np.hstack([np.empty((2, 0)), *marks])
    places = [(line.p1(), (1.0, 1.0)), (line.p2(), (0.0, 1.0)), (line.p1(), (1.0, 0.0)), (line.p2(), (0.0, 0.0))]

    def hidden(place: tuple[QPointF, tuple[float, float]]) -> int:
        point, (across, down) = place
        left, top = point.x() - across * width, point.y() - down * height
        return int(np.sum((x >= left) & (x <= left + width) & (y >= top) & (y <= top + height)))

    return min(places, key=hidden)


def _unplaced_values(frame: Frame) -> int:
    """Infinite values, and those of zero or less on a log axis."""
    total = 0
    for layer in frame.panel.layers:
        if isinstance(layer, Line | Points):
            x, y = columns(layer.x, layer.y)
            total += int(np.sum(np.isnan(frame.marks(x, y)[0]) & ~np.isnan(x) & ~np.isnan(y)))
    return total


def _paint_note(painter: QPainter, frame: Frame, style: Style, note: Text, point: QPointF, taken: list[QRectF]) -> None:
    """Write beside `point`, inside the frame and if possible clear of the notes in `taken`."""
    area = frame.rect
    lines = [line for part in note.text.split("\n") for line in wrapped(part, style.small, area.width() - 8)]
    if not lines:
        return
    text = "\n".join(lines)
    width, height = text_width(text, style.small) + 8, len(lines) * style.line_height + 2
    left = min(max(point.x() - note.anchor[0] * width, area.left()), area.right() - width)
    top = point.y() - note.anchor[1] * height
    options = [
        QRectF(left, min(max(top + shift * height, area.top()), area.bottom() - height), width, height)
        for shift in (0, 1, -1, 2)
    ]
    box = next((option for option in options if not any(option.intersects(other) for other in taken)), options[0])
    taken.append(box.adjusted(2, 2, -2, -2))
    plate = QPainterPath()
    plate.addRoundedRect(taken[-1], 3, 3)
    painter.fillPath(plate, _veil(style))
    painter.setFont(style.small)
    painter.setPen(style.colour(note.colour))
    draw_text(painter, box.center().x(), box.center().y(), text)


def handle_point(handle: Handle, frame: Frame) -> QPointF | None:
    """Where the grip is, if it is in view. A cursor has its grip halfway up."""
    x = frame.x(handle.x)
    y = np.asarray(frame.rect.center().y()) if handle.y is None else frame.y(handle.y)
    return QPointF(float(x), float(y)) if frame.holds(x, y) else None


def paint_handle(painter: QPainter, handle: Handle, frame: Frame, style: Style, *, active: bool = False) -> None:
    point = handle_point(handle, frame)
    if point is None:
        return
    painter.setPen(style.pen("ink", 1.5))
    painter.setBrush(style.colour("orange") if active else style.paper)
    if handle.y is None:
        grip = QPainterPath()
        grip.addRoundedRect(QRectF(point.x() - 4, point.y() - 10, 8, 20), 3, 3)
        painter.drawLine(QLineF(point.x(), frame.rect.top(), point.x(), frame.rect.bottom()))
        painter.drawPath(grip)
    else:
        painter.drawEllipse(point, 6, 6)
    _paint_note(painter, frame, style, Text(0, 0, handle.text), point + QPointF(4, -5), [])
