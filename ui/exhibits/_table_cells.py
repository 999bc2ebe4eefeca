"""A table of results as Qt's model, and the painting of its cells."""

import math
import numbers
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QRect, Qt
from PySide6.QtGui import QColor, QFont, QPainter
from PySide6.QtWidgets import QTableView, QWidget

from fishdesk.core.exhibits import Table, Value

from ..support.jobs import make_way
from ..support.theme import plain_tooltip, tone_colours

_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_SAMPLED_ROWS = 40
_INSET = 7  # or a right-aligned number would run into the text of the next column
_WRAPPED = Qt.TextFlag.TextWordWrap.value


class TableModel(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.table = Table("", (), ())
        self.numeric: list[bool] = []
        self.alignments: list[int] = []

    def show_table(self, table: Table) -> None:
        self.beginResetModel()
        self.table = table
        self.numeric = [
            any(isinstance(self.value(row, column), numbers.Real) for row in self.sampled_rows())
            for column in range(len(table.columns))
        ]
        sides = (Qt.AlignmentFlag.AlignRight if numeric else Qt.AlignmentFlag.AlignLeft for numeric in self.numeric)
        self.alignments = [(side | Qt.AlignmentFlag.AlignVCenter).value for side in sides]
        self.endResetModel()

    def sampled_rows(self) -> list[int]:
        rows = len(self.table.rows)
        return [*range(0, rows, max(1, rows // _SAMPLED_ROWS)), rows - 1] if rows else []

    def rowCount(self, parent: _Index | None = None) -> int:
        return 0 if parent is not None and parent.isValid() else len(self.table.rows)

    def columnCount(self, parent: _Index | None = None) -> int:
        return 0 if parent is not None and parent.isValid() else len(self.table.columns)

    def value(self, row: int, column: int) -> Value:
        values = self.table.rows[row]
        return values[column] if column < len(values) else None

    def text(self, row: int, column: int) -> str:
        return self.table.shown(self.value(row, column))

    def link(self, row: int) -> str:
        return self.table.links[row] if 0 <= row < len(self.table.links) else ""

    def shade(self, row: int, column: int) -> tuple[QColor, QColor] | None:
        shades = self.table.shades
        shade = shades[row][column] if row < len(shades) and column < len(shades[row]) else None
        if isinstance(shade, str):
            return tone_colours(shade)
        return None if shade is None or math.isnan(shade) else _graded(min(max(float(shade), 0.0), 1.0))

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> Any:
        row, column = index.row(), index.column()
        if role == _Role.DisplayRole:
            return self.text(row, column)
        if role == _Role.ToolTipRole:
            value, link = self.value(row, column), "" if self.table.sortable and column else self.link(row)
            return plain_tooltip(("" if value is None else str(value)) + (f"\nClick to open {link}" if link else ""))
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Horizontal and section < len(self.numeric):
            if role == _Role.DisplayRole:
                return self.table.columns[section]
            if role == _Role.TextAlignmentRole:
                return self.alignments[section] | _WRAPPED
        return None


def _graded(share: float) -> tuple[QColor, QColor]:
    """One hue that deepens from worst to best, so that the order does not rest on telling hues apart."""
    base, text = tone_colours("neutral")
    worst, best = (base, QColor("#1f6aa5")) if base.lightness() < 128 else (QColor("#f7fafd"), QColor("#7db8e3"))
    red, green, blue = (
        round(channel(worst) + share * (channel(best) - channel(worst)))
        for channel in (QColor.red, QColor.green, QColor.blue)
    )
    return QColor(red, green, blue), text


def _in_sight(first: int, last: int, total: int) -> range:
    """Qt gives -1 for a place beyond the table."""
    return range(0) if first < 0 else range(first, total if last < 0 else last + 1)


def paint_cells(view: QTableView, area: QRect) -> None:
    """Straight from the table. Qt's own way calls back into Python ten times a cell, which stalls the window."""
    make_way()
    model, palette = view.model(), view.palette()
    assert isinstance(model, TableModel)
    across = _in_sight(view.columnAt(area.left()), view.columnAt(area.right()), model.columnCount())
    columns = [(n, view.columnViewportPosition(n), width) for n in across if (width := view.columnWidth(n))]
    if not columns:
        return
    left, right = columns[0][1], sum(columns[-1][1:])
    selection, chosen = (
        view.selectionModel().selection(),
        (palette.highlight().color(), palette.highlightedText().color()),
    )
    blocks = [(p.top(), p.bottom(), p.left(), p.right()) for p in map(selection.at, range(selection.count()))]
    ink, rule = palette.text().color(), palette.text().color()
    rule.setAlphaF(0.15)
    with QPainter(view.viewport()) as painter:
        for row in _in_sight(view.rowAt(area.top()), view.rowAt(area.bottom()), model.rowCount()):
            top, height = view.rowViewportPosition(row), view.rowHeight(row)
            if row % 2:
                painter.fillRect(left, top, right - left, height, palette.alternateBase())
            for column, x, width in columns:
                selected = any(a <= row <= b and c <= column <= d for a, b, c, d in blocks)
                if shade := chosen if selected else model.shade(row, column):
                    painter.fillRect(x, top, width - 1, height, shade[0])
                painter.setPen(shade[1] if shade else ink)
                _write(view, painter, model, row, column, QRect(x + _INSET, top, width - 2 * _INSET, height))
            painter.fillRect(left, top + height - 1, right - left, 1, rule)
        if view.hasFocus() and view.currentIndex().isValid():
            painter.setPen(ink)
            painter.drawRect(view.visualRect(view.currentIndex()).adjusted(0, 0, -1, -1))


def _write(view: QTableView, painter: QPainter, model: TableModel, row: int, column: int, box: QRect) -> None:
    text, flags = model.text(row, column), model.alignments[column]
    if not model.numeric[column] and view.wordWrap():
        flags |= _WRAPPED
    else:  # half a number would mislead
        text = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, box.width())
    if is_link := column == 0 and model.link(row):
        underlined = QFont(view.font())
        underlined.setUnderline(True)
        painter.setFont(underlined)
    painter.drawText(box, flags, text)
    if is_link:
        painter.setFont(view.font())
