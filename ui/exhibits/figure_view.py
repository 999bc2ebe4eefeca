"""A figure on the screen: its panels, which scroll when they are many, above their shared legend."""

import math

from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QVBoxLayout, QWidget

from fishdesk.core.exhibits import Figure

from ._canvas import Canvas
from ._grid import grid_shape
from ._layers import handle_point
from ._legend import Legend, legend_entries
from ._style import Style

_SMALLEST_PANEL = 145  # pixels
_MOST_LEGEND_ROWS = 5
_ZOOM_STEP = 0.8
_PAN_STEP = 0.1
_HANDLE_STEP = 4.0  # pixels
_ZOOM_KEYS: dict[int, float] = {
    Qt.Key.Key_Plus: _ZOOM_STEP,
    Qt.Key.Key_Equal: _ZOOM_STEP,
    Qt.Key.Key_Minus: 1 / _ZOOM_STEP,
}
_ARROWS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}
_KEYS_HELP = "Plus and minus zoom, arrows pan, 0 resets. Space picks a handle for the arrows to move."


class FigureView(QWidget):
    clicked = Signal(str, float, float)
    dragged = Signal(str, float, float, bool)
    hovered = Signal(str)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.canvas = Canvas()
        self.canvas.clicked.connect(self.clicked)
        self.canvas.dragged.connect(self.dragged)
        self.canvas.hovered.connect(self.hovered)
        self._scroller = QScrollArea(widgetResizable=True)
        self._scroller.setFrameShape(QFrame.Shape.NoFrame)
        self._scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._scroller.setWidget(self.canvas)
        self._layout = QVBoxLayout(self)
        self._layout.addWidget(self._scroller)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Figure")
        self._fit_legend()

    def show_figure(self, figure: Figure) -> None:
        """A figure with the title and the panels of the last one keeps its zoom, and any handle being dragged."""
        rows, columns = grid_shape(figure)
        if figure.title != self.canvas.figure.title:
            self._scroller.ensureVisible(0, 0)
        self.canvas.show_figure(figure)
        self.canvas.setMinimumSize(columns * _SMALLEST_PANEL, rows * _SMALLEST_PANEL)
        self.setAccessibleName(figure.title or "Figure")
        self.setAccessibleDescription(" ".join([figure.caption, ", ".join(legend_entries(figure)), _KEYS_HELP]))
        self._fit_legend()

    def reset_zoom(self) -> None:
        for box in self.canvas.boxes.values():
            box.reset_zoom()

    def finish_drawing(self) -> None:
        """Draw now the panels that would be left to later turns of the event loop, as a screenshot needs."""
        self.canvas.redraw_stale(math.inf)

    def _fit_legend(self) -> None:
        self._legend = Legend(self.canvas.figure, self.width(), self.canvas.look, _MOST_LEGEND_ROWS)
        self._layout.setContentsMargins(1, 1, 1, 1 + self._legend.height)
        self._layout.activate()  # now, or the panels would first be drawn at their old size
        scrolls = self.canvas.minimumHeight() > self.height() - self._legend.height - 2
        for box in self.canvas.boxes.values():
            box.wheel_scrolls = scrolls
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_legend()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange):
            self.canvas.restyle(Style())
            self._fit_legend()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.canvas.look.paper)
            if self.hasFocus():
                painter.setPen(self.palette().highlight().color())
                painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
            self._legend.paint(painter, 0, self.height() - self._legend.height)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        if key in _ZOOM_KEYS:
            for box in self.canvas.boxes.values():
                box.zoom(_ZOOM_KEYS[key])
        elif key in _ARROWS:
            self._step(*_ARROWS[key])
        elif key == Qt.Key.Key_0:
            self.reset_zoom()
        elif key == Qt.Key.Key_Space:
            self._choose_next_handle()
        elif key in (Qt.Key.Key_PageUp, Qt.Key.Key_PageDown):
            bar = self._scroller.verticalScrollBar()
            bar.setValue(bar.value() + bar.pageStep() * (1 if key == Qt.Key.Key_PageDown else -1))
        else:
            super().keyPressEvent(event)

    def _choose_next_handle(self) -> None:
        """After the last comes none, which gives the arrows back to panning."""
        keys = [None, *dict.fromkeys(key for box in self.canvas.boxes.values() for key in box.handles), None]
        chosen = self.canvas.chosen_handle
        self.canvas.chosen_handle = keys[keys.index(chosen) + 1] if chosen in keys else None
        self.canvas.viewport().update()

    def _step(self, across: int, up: int) -> None:
        self.canvas.catch_up()
        for box in self.canvas.boxes.values():
            handle = box.handles.get(self.canvas.chosen_handle or "")
            if handle and (point := handle_point(handle, box.frame)) is not None:
                box.move_handle(handle, point + QPointF(across, -up) * _HANDLE_STEP, finished=True)
                return
        for box in self.canvas.boxes.values():
            box.pan(across * _PAN_STEP, up * _PAN_STEP)
