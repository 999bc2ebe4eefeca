import math
import time

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QPalette, QWheelEvent

from fishdesk.core import exhibits as spec
from fishdesk.core.exhibits import Axis, Figure, Panel
from fishdesk.ui.exhibits._legend import legend_entries
from fishdesk.ui.exhibits._readout import read_out
from fishdesk.ui.exhibits._scales import ticks
from fishdesk.ui.exhibits.figure_export import render_image, render_svg
from fishdesk.ui.exhibits.figure_view import FigureView

LEFT = Qt.MouseButton.LeftButton
X, LOG_Y = Axis("x", 0, 10), Axis("y", 1, 10_000, log=True)


def figure(*layers, x=X, y=LOG_Y, title="Title"):
    return Figure(title, [Panel(x, y, layers, click_key="panel")])


class DrawnAtOnce(FigureView):
    """How much a view draws before it returns depends on the machine's speed."""

    def show_figure(self, *arguments, **options):
        super().show_figure(*arguments, **options)
        self.finish_drawing()


@pytest.fixture
def view(shown):
    return shown(DrawnAtOnce(), 600, 400)


def at(view, across, up):
    """The pixel at these shares of the first panel's frame."""
    view.finish_drawing()
    rect = view.canvas.boxes[0].frame.rect
    return QPoint(round(rect.left() + across * rect.width()), round(rect.bottom() - up * rect.height()))


def move(qtbot, view, point):
    time.sleep(0.015)  # pyqtgraph ignores moves that come faster than 100 a second
    qtbot.mouseMove(view.canvas.viewport(), point)


@pytest.mark.parametrize(
    ("axis", "span", "texts"),
    [
        (Axis(""), (0, 0.21), ["0", "0.05", "0.10", "0.15", "0.20"]),
        (Axis(""), (0, 2.1e6), ["0", "500,000", "1,000,000", "1,500,000", "2,000,000"]),
        (Axis("", whole=True), (1999.6, 2001.4), ["2000", "2001"]),
        (Axis("", log=True), (-1, 3), ["0.1", "1", "10", "100", "1,000"]),
        (Axis("", categories=["a", "b", "c"]), (0.5, 2.5), ["b", "c"]),
    ],
)
def test_tick_texts(axis, span, texts):
    assert [text for _, text in ticks(axis, span, 5) if text] == texts


@pytest.mark.parametrize("log", [False, True])
@pytest.mark.parametrize("v", [[], [0.0], [math.nan] * 2, [1, math.inf, -math.inf, math.nan, -2, 3], [1e-300, 1e308]])
def test_awkward_data_are_drawn(view, v, log):
    one = v[-1] if v else math.nan
    layers = [
        *(kind(v, v, "a") for kind in (spec.Line, spec.Points, spec.Bars)),
        *(kind(v, v, v, "b") for kind in (spec.Band, spec.Whiskers)),
        spec.Line(v, [v, v]),
        spec.HeatMap(v, v, np.tile(v, (len(v), 1)), "c", missing="d"),
        spec.Guide("y", one, "e"),
        spec.Zone((one, math.inf), (-math.inf, one), "red"),
        spec.Text(one, one, "f"),
        spec.Handle("g", one, one),
    ]
    awkward = figure(*layers, x=Axis("x", log=log), y=Axis("y", log=log))
    view.show_figure(awkward)
    view.finish_drawing()
    frame = view.canvas.boxes[0].frame
    assert all(-math.inf < low < high < math.inf for low, high in frame.ranges)
    assert read_out(frame, frame.rect.center())[0]
    assert b"</svg>" in render_svg(awkward)


def test_a_point_on_a_log_axis_is_drawn_read_and_clicked_in_its_place(view, qtbot):
    view.show_figure(figure(spec.Points([5], [1000], "Survey", size=12, names=["1999"])))
    place = at(view, 0.5, 0.75)
    assert view.canvas.grab().toImage().pixelColor(place).name() == "#0072b2"
    texts = []
    view.hovered.connect(texts.append)
    move(qtbot, view, place + QPoint(3, 3))
    qtbot.waitUntil(lambda: "Survey, 1999:  x = 5.000;  y = 1,000" in texts)
    with qtbot.waitSignal(view.clicked) as click:
        qtbot.mouseClick(view.canvas.viewport(), LEFT, pos=place)
    assert click.args == ["panel", pytest.approx(5, rel=0.01), pytest.approx(1000, rel=0.02)]


@pytest.mark.parametrize("step", [1, -1])
def test_heat_map_rows_go_with_their_y(view, step):
    values = np.array([[0, 1], [math.nan, 0.5]])[::step]
    heat = spec.HeatMap([1, 2], [10, 100][::step], values, "NLL", missing="Collapsed")
    view.show_figure(figure(heat, x=Axis("x"), y=Axis("y", log=True)))
    image, frame = view.canvas.grab().toImage(), view.canvas.boxes[0].frame
    assert image.pixelColor(at(view, 0.25, 0.25)).name() == "#440154"  # the foot of viridis
    assert read_out(frame, QPointF(at(view, 0.9, 0.1)))[0] == "NLL = 1.000;  x = 2.000;  y = 10.00"
    assert read_out(frame, QPointF(at(view, 0.1, 0.9)))[0].startswith("Collapsed")
    assert list(legend_entries(view.canvas.figure)) == ["Collapsed"]


def test_a_handle_survives_redrawing_and_the_axes_hold_still(view, qtbot):
    def draw(x, y):
        view.show_figure(figure(spec.Line([0, 2 * x], [1, 10_000]), spec.Handle("h", x, y), x=Axis("x", 0)))

    draw(5, 100)
    reports = []
    view.dragged.connect(lambda *report: (reports.append(report), draw(*report[1:3])))
    qtbot.mousePress(view.canvas.viewport(), LEFT, pos=at(view, 5 / 10.4, 0.5))
    for across in (0.6, 0.7, 0.75):
        move(qtbot, view, at(view, across, 0.25))
    qtbot.mouseRelease(view.canvas.viewport(), LEFT, pos=at(view, 0.75, 0.25))
    assert [report[3] for report in reports] == [False, False, False, True]
    assert reports[-1][:3] == ("h", pytest.approx(7.8, rel=0.01), pytest.approx(10, rel=0.02))
    assert view.canvas.boxes[0].ranges()[0][1] > 15


def test_a_handle_moves_by_keyboard(view, qtbot):
    view.show_figure(figure(spec.Handle("h", 5, 100)))
    qtbot.keyClick(view, Qt.Key.Key_Space)
    with qtbot.waitSignal(view.dragged) as drag:
        qtbot.keyClick(view, Qt.Key.Key_Right)
    assert 5 < drag.args[1] < 5.2
    assert drag.args[2:] == [pytest.approx(100), True]


def test_zoom_lasts_until_it_is_reset_or_the_figure_changes(view, qtbot, qapp):
    view.show_figure(figure())
    box, port = view.canvas.boxes[0], view.canvas.viewport()
    qtbot.mousePress(port, LEFT, pos=at(view, 0.2, 0.25))
    move(qtbot, view, at(view, 0.6, 0.75))
    qtbot.mouseRelease(port, LEFT, pos=at(view, 0.6, 0.75))
    view.show_figure(figure(spec.Line([1, 2], [3, 4])))
    assert view.canvas.boxes[0] is box
    assert np.array(box.frame.ranges) == pytest.approx(np.array([(2, 6), (1, 3)]), abs=0.03)
    qtbot.mouseDClick(port, LEFT, pos=at(view, 0.5, 0.5))
    qtbot.mouseRelease(port, LEFT, pos=at(view, 0.5, 0.5))
    assert box.frame.ranges == ((0, 10), (0, 4))
    qtbot.keyClick(view, Qt.Key.Key_Plus)
    assert box.frame.ranges[0] == pytest.approx((1, 9))
    view.show_figure(figure(title="Another"))
    view.finish_drawing()
    assert box.frame.ranges[0] == (0, 10)
    centre = at(view, 0.5, 0.5)
    buttons = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False
    qapp.sendEvent(port, QWheelEvent(centre, port.mapToGlobal(centre), QPoint(), QPoint(0, 120), *buttons))
    assert 0 < box.frame.ranges[0][0] < box.frame.ranges[0][1] < 10


def test_many_panels_scroll_and_are_all_drawn(view, qtbot):
    panels = [Panel(X, LOG_Y, [spec.Line([1, 2], [3, 4], "Fit")])] * 11
    view.show_figure(Figure("Grid", [*panels, None], columns=2))
    qtbot.waitUntil(lambda: view.canvas.height() > 800 and not any(b.stale_since for b in view.canvas.boxes.values()))
    assert list(legend_entries(view.canvas.figure)) == ["Fit"]


def test_the_screen_follows_a_dark_palette_and_exports_stay_light(view, qapp):
    view.show_figure(figure())
    light, dark = qapp.palette(), QPalette(QColor("#303030"))
    dark.setColor(QPalette.ColorRole.Base, QColor("#101010"))
    qapp.setPalette(dark)
    try:
        qapp.processEvents()
        assert view.canvas.grab().toImage().pixelColor(1, 1).name() == "#101010"
        assert render_image(figure()).pixelColor(1, 1).name() == "#ffffff"
    finally:
        qapp.setPalette(light)
