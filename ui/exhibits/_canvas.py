"""The grid of panels on the screen."""

import time

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRect, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QGraphicsView

from fishdesk.core.exhibits import Figure

from ..support.jobs import make_way
from ._axes import Axes
from ._grid import cells, frames, panels_of
from ._panel_box import PanelBox
from ._readout import read_out
from ._style import Style

_SECONDS_PER_TURN = 0.004  # no further panel is started after this


class Canvas(pg.GraphicsView):  # type: ignore[misc]
    """Each panel keeps a picture of itself. Stale ones are redrawn a few at a time, so that the window stays live."""

    clicked = Signal(str, float, float)
    dragged = Signal(str, float, float, bool)
    hovered = Signal(str)

    def __init__(self) -> None:
        self.figure = Figure("", ())
        self.boxes: dict[int, PanelBox] = {}
        self.look = Style()
        self._arranged = True
        super().__init__(background=None)
        self.chosen_handle: str | None = None
        self._pool: list[PanelBox] = []
        self._axes: dict[int, Axes] = {}
        self._marker: QPointF | None = None
        self._next_turn = QTimer(self, singleShot=True, interval=0)
        self._next_turn.timeout.connect(self.viewport().update)
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
        self.setCacheMode(QGraphicsView.CacheModeFlag.CacheNone)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def show_figure(self, figure: Figure) -> None:
        panels = panels_of(figure)
        same = figure.title == self.figure.title and panels.keys() == self.boxes.keys()
        self.figure = figure
        while len(self._pool) < len(panels):
            self._pool.append(self._new_box())
        for number, box in enumerate(self._pool):
            box.setVisible(number < len(panels))
        self.boxes = dict(zip(panels, self._pool, strict=False))
        for place, panel in panels.items():
            self.boxes[place].show_panel(panel, same_figure=same)
        if not same:
            self.chosen_handle = None
        if not any(box.held for box in self.boxes.values()):
            self._point_at("", None)
        self.restyle(self.look)

    def restyle(self, style: Style) -> None:
        self.look = style
        self._axes = {}
        self._arrange_later()

    def _arrange_later(self) -> None:
        """A new page changes the canvas's size several times before it is painted."""
        self._arranged = False
        self.viewport().update()

    def catch_up(self) -> None:
        if not self._arranged:
            self.arrange()

    def _new_box(self) -> PanelBox:
        box = PanelBox()
        self.scene().addItem(box)
        box.clicked.connect(self.clicked)
        box.dragged.connect(self.dragged)
        box.changed.connect(self.arrange)
        return box

    def arrange(self) -> None:
        self._arranged, places = True, cells(self.figure, QRectF(self.rect()))
        for place, box in self.boxes.items():
            old, size = self._axes.get(place), places[place].size()
            if old is None or (old.ranges, old.size) != (box.ranges(), size):
                self._axes[place] = Axes(box.panel, box.ranges(), size, self.look)
        for place, frame in frames(self.figure, places, self._axes).items():
            self.boxes[place].place(places[place], self._axes[place], frame)
        if self._marker is not None:  # the point that it rings may have moved
            self._point_at("", None)
        self.viewport().update()

    def redraw_stale(self, seconds: float) -> None:
        """Longest waiting first, so that none is starved while figures keep coming."""
        deadline = time.perf_counter() + seconds
        self.catch_up()
        stale = [box for box in self.boxes.values() if box.stale_since]
        for box in sorted(stale, key=lambda each: each.stale_since or 0.0):
            if time.perf_counter() > deadline:
                self._next_turn.start()
                return
            box.redraw(self.devicePixelRatioF())

    def paintEvent(self, event: QPaintEvent) -> None:
        make_way()
        self.redraw_stale(_SECONDS_PER_TURN)
        super().paintEvent(event)

    def drawBackground(self, painter: QPainter, exposed: QRectF | QRect) -> None:
        painter.fillRect(exposed, self.look.paper)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for box in self.boxes.values():
            box.paint_picture(painter, self.look, self.chosen_handle)
        if self._marker is not None:
            painter.setPen(self.look.pen("ink", 1.5))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawEllipse(self._marker, 7, 7)
        painter.restore()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if self.boxes:
            self._arrange_later()

    def wheelEvent(self, event: QWheelEvent) -> None:
        # pyqtgraph's own handler would keep an unused wheel from the scroll area.
        QGraphicsView.wheelEvent(self, event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.catch_up()
        super().mouseMoveEvent(event)
        point = event.position()
        box = next((box for box in self.boxes.values() if box.frame.rect.contains(point)), None)
        self._point_at(*(read_out(box.frame, point) if box else ("", None)))
        if box and (handle := box.held or box.handle_near(point)):
            shape = Qt.CursorShape.SizeHorCursor if handle.y is None else Qt.CursorShape.SizeAllCursor
        else:
            shape = Qt.CursorShape.CrossCursor if box and box.panel.click_key else Qt.CursorShape.ArrowCursor
        self.viewport().setCursor(shape)

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self._point_at("", None)

    def _point_at(self, text: str, marker: QPointF | None) -> None:
        if marker is not None or self._marker is not None:
            self.viewport().update()
        self._marker = marker
        self.hovered.emit(text)
