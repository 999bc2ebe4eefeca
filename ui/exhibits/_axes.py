"""What surrounds a panel's data: ticks, labels, title and colour bar, and the room that they need."""

import math
from itertools import pairwise

from PySide6.QtCore import QLineF, QMarginsF, QRectF, QSizeF
from PySide6.QtGui import QPainter

from fishdesk.core.exhibits import Axis, Panel

from ._heat_map import colour_limits, heat_map_of, paint_colour_ramp
from ._layers import paint_backdrop, paint_data
from ._scales import Frame, Ranges, Tick, ticks
from ._style import Style, draw_text, text_width, wrapped

_TICK = 4.0
_GAP = 3.0
_EDGE = 5.0
_RAMP_OFFSET, _RAMP_WIDTH = 10.0, 12.0
_SLANT = 40.0  # degrees


class Axes:
    """The surroundings of one panel at one size and zoom."""

    def __init__(self, panel: Panel, ranges: Ranges, size: QSizeF, style: Style) -> None:
        self.panel, self.ranges, self.size, self.style = panel, ranges, size, style
        line = style.line_height
        self._font = style.font if min(size.width(), size.height()) > 230 else style.small
        height = max(size.height() - (4 if panel.title else 3) * line, line)

        self._y_label = wrapped(panel.y.label, self._font, size.height() - 2 * _EDGE)
        self._y_ticks = ticks(panel.y, ranges[1], min(9, 1 + round(height / (2 * line))))
        if panel.y.categories:
            self._y_ticks = self._shortened(self._y_ticks, 0.35 * size.width(), height)
        self._y_tick_width = self._widest(self._y_ticks)
        left = _EDGE + len(self._y_label) * line + self._y_tick_width + _TICK + 3 * _GAP

        self._heat_map = heat_map_of(panel)
        right = 0.0
        if self._heat_map:
            self._ramp_label = wrapped(self._heat_map.label, self._font, size.height() - 2 * _EDGE)
            self._ramp_ticks = ticks(Axis(""), colour_limits(self._heat_map), min(7, round(height / (2 * line))))
            right = _RAMP_OFFSET + _RAMP_WIDTH + _TICK + 2 * _GAP + self._widest(self._ramp_ticks)
            right += len(self._ramp_label) * line

        width = max(size.width() - left - right - 3 * _EDGE, line)
        self._slanted = False
        self._x_ticks = self._category_ticks(width) if panel.x.categories else self._number_ticks(width)
        if self._slanted:
            self._x_tick_height = self._widest(self._x_ticks) * math.sin(math.radians(_SLANT)) + line
            low, high = ranges[0]
            for place, text in self._x_ticks:
                reach = text_width(text, style.small) * math.cos(math.radians(_SLANT))
                left = max(left, reach + 2 * _EDGE - (place - low) / (high - low) * 0.8 * width)
        else:
            self._x_tick_height = line * max((text.count("\n") + 1 for _, text in self._x_ticks), default=0)
        self._x_label = wrapped(panel.x.label, self._font, size.width() - 2 * _EDGE)
        self._title = wrapped(panel.title, style.bold, size.width() - 2 * _EDGE)
        self.margins = QMarginsF(
            left,
            _EDGE + _GAP + len(self._title) * line,
            _EDGE + max(right, 2 * _EDGE),
            _TICK + 2 * _GAP + self._x_tick_height + len(self._x_label) * line + _GAP,
        )

    def _widest(self, marks: list[Tick]) -> float:
        return max((text_width(text, self.style.small) for _, text in marks if text), default=0.0)

    def _number_ticks(self, width: float) -> list[Tick]:
        low, high = self.ranges[0]
        for most in range(max(2, min(10, int(width / 42))), 1, -1):
            marks = ticks(self.panel.x, (low, high), most)
            named = [place for place, text in marks if text]
            closest = min((b - a for a, b in pairwise(named)), default=math.inf) / (high - low) * width
            if closest >= self._widest(marks) + 10:
                return marks
        return [(place, text if place in named[::2] else "") for place, text in marks]

    def _category_ticks(self, width: float) -> list[Tick]:
        """Names wrap while whole words fit beneath their place, and slant when they do not."""
        low, high = self.ranges[0]
        marks = ticks(self.panel.x, (low, high), 0)
        room = min(width / (high - low), width) - 6
        broken = [(place, "\n".join(wrapped(name, self.style.small, room, 3))) for place, name in marks]
        if all(text.split() == name.split() for (_, text), (_, name) in zip(broken, marks, strict=True)):
            return broken
        self._slanted = True
        slant = math.radians(_SLANT)
        longest = min(0.3 * self.size.height() / math.sin(slant), 0.3 * self.size.width() / math.cos(slant))
        return self._shortened(marks, longest, width * math.sin(slant) * 1.2)

    def _shortened(self, marks: list[Tick], longest: float, length: float) -> list[Tick]:
        """Names on one line each, with some skipped when they would overlap along `length`."""
        stride = max(1, math.ceil(len(marks) * self.style.line_height * 0.85 / length))
        return [
            (place, "" if number % stride else "".join(wrapped(name, self.style.small, longest, 1)))
            for number, (place, name) in enumerate(marks)
        ]

    def paint(self, painter: QPainter, cell: QRectF, frame: Frame) -> None:
        """The whole panel but for its handles."""
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        paint_backdrop(painter, frame, self.style)
        self._paint_rules(painter, frame)
        paint_data(painter, frame, self.style)
        painter.setPen(self.style.ink)
        self._paint_tick_texts(painter, cell, frame)
        self._paint_labels(painter, cell, frame.rect)
        self._paint_colour_bar(painter, cell, frame.rect)
        painter.restore()

    def _paint_rules(self, painter: QPainter, frame: Frame) -> None:
        box = frame.rect
        rules = [QLineF(box.bottomLeft(), box.bottomRight()), QLineF(box.bottomLeft(), box.topLeft())]
        grid = []
        for x, (_, text) in zip(frame.across([place for place, _ in self._x_ticks]), self._x_ticks, strict=True):
            rules.append(QLineF(x, box.bottom(), x, box.bottom() + (_TICK if text else _TICK / 2)))
        for y, (_, text) in zip(frame.up([place for place, _ in self._y_ticks]), self._y_ticks, strict=True):
            rules.append(QLineF(box.left(), y, box.left() - (_TICK if text else _TICK / 2), y))
            if text:
                grid.append(QLineF(box.left(), y, box.right(), y))
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, self.style.exported)
        for lines, pen in ((grid, self.style.pen("muted", opacity=0.15)), (rules, self.style.pen("muted"))):
            painter.setPen(pen)
            if lines:
                painter.drawLines(lines)
        painter.restore()

    def _paint_tick_texts(self, painter: QPainter, cell: QRectF, frame: Frame) -> None:
        painter.setFont(self.style.small)
        below = frame.rect.bottom() + _TICK + 1
        taken = -math.inf  # lining panels up can leave a frame narrower than its ticks were chosen for
        for place, text in self._x_ticks:
            x = float(frame.across(place))
            if self._slanted:
                draw_text(painter, x, below + _GAP, text, (1.0, 0.5), -_SLANT)
            elif text:
                half = text_width(text, self.style.small) / 2
                x = min(x, cell.right() - half - 1)
                if self.panel.x.categories or x - half >= taken + 2.5 * _GAP:
                    draw_text(painter, x, below, text, (0.5, 0.0))
                    taken = x + half
        for place, text in self._y_ticks:
            draw_text(painter, frame.rect.left() - _TICK - _GAP, float(frame.up(place)), text, (1.0, 0.5))

    def _paint_labels(self, painter: QPainter, cell: QRectF, box: QRectF) -> None:
        for lines, font, y, anchor in (
            (self._title, self.style.bold, box.top() - _GAP - 1, 1.0),
            (self._x_label, self._font, box.bottom() + _TICK + _GAP + self._x_tick_height, 0.0),
        ):
            painter.setFont(font)
            text = "\n".join(lines)
            x = _centred(box.center().x(), text_width(text, font), cell.left(), cell.right())
            draw_text(painter, x, y, text, (0.5, anchor))
        self._paint_upright(painter, self._y_label, cell.left() + _EDGE, cell, box)

    def _paint_upright(self, painter: QPainter, lines: list[str], left: float, cell: QRectF, box: QRectF) -> None:
        text = "\n".join(lines)
        painter.setFont(self._font)
        y = _centred(box.center().y(), text_width(text, self._font), cell.top(), cell.bottom())
        draw_text(painter, left, y, text, (0.5, 0.0), -90)

    def _paint_colour_bar(self, painter: QPainter, cell: QRectF, box: QRectF) -> None:
        if not self._heat_map:
            return
        ramp = QRectF(box.right() + _RAMP_OFFSET, box.top(), _RAMP_WIDTH, box.height())
        paint_colour_ramp(painter, ramp)
        scale = Frame(self.panel, ramp, ((0.0, 1.0), colour_limits(self._heat_map)))
        painter.setFont(self.style.small)
        for place, text in self._ramp_ticks:
            y = float(scale.up(place))
            painter.drawLine(QLineF(ramp.right(), y, ramp.right() + _TICK - 1, y))
            draw_text(painter, ramp.right() + _TICK + 1, y, text, (0.0, 0.5))
        left = ramp.right() + _TICK + 2 * _GAP + self._widest(self._ramp_ticks)
        self._paint_upright(painter, self._ramp_label, left, cell, box)


def _centred(middle: float, length: float, start: float, end: float) -> float:
    """As near to `middle` as keeps `length` between `start` and `end`."""
    return max(min(middle, end - length / 2 - _GAP), start + length / 2 + _GAP)
