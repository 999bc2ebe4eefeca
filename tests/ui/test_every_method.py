"""Each method, from a file to advice through the real widgets, on a laptop's screen."""

import re
from importlib import resources

import pytest
from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QLabel, QLineEdit, QScrollArea, QToolBar

from fishdesk.core.exhibits import Figure
from fishdesk.core.records import replace
from fishdesk.methods.registry import methods

CLICK = Qt.MouseButton.LeftButton
MOST_SETTINGS_AT_FIRST = 8


def share(window):
    """In the Data step the table is as much the result as the figure is."""
    page = window.page_view
    parts = [page.exhibit_view, *[page.editors] * (window.step.title == "Data")]
    assert all(part.isVisible() for part in parts)
    return sum(part.width() * part.height() for part in parts) / (1366 * 768)


def clipped(window):
    """Controls and labels that are too small for their text, or that reach beyond what holds them."""
    found = []
    for widget in (*window.findChildren(QAbstractButton), *window.findChildren(QLabel)):
        if not widget.isVisible() or not widget.text() or hasattr(widget, "in_sight"):
            continue
        if isinstance(widget, QLabel) and widget.wordWrap():
            fits = widget.heightForWidth(widget.width()) <= widget.height()
        else:
            fits = widget.fontMetrics().horizontalAdvance(widget.text().replace("&", "")) <= widget.width()
        holder, scrolls = widget, False
        while fits and (holder := holder.parentWidget()):
            place = QRect(widget.mapTo(holder, QPoint()), widget.size())
            scrolls |= isinstance(holder.parentWidget(), QScrollArea)
            fits = place.left() >= 0 and place.right() < holder.width() and (scrolls or holder.rect().contains(place))
        if not fits:
            found.append(widget.text())
    bar = window.findChild(QToolBar, "Workflow")
    return found + [a.text() for a in bar.actions() if a.isVisible() and not bar.widgetForAction(a).isVisible()]


def words(window):
    page, exhibit = window.page_view.page, window.page_view.exhibit_view.exhibit
    if isinstance(exhibit, Figure):
        labels = [axis.label for panel in exhibit.panels if panel for axis in (panel.x, panel.y)]
    else:
        labels = exhibit.columns
    return " ".join([page.headline, *page.lines("window"), exhibit.caption, *labels])


@pytest.mark.parametrize("name", list(methods()))
def test_from_a_file_to_advice(name, qtbot, window, invented_files, dialogs, menu, preview, settle, press, tmp_path):
    method, bar = methods()[name], window.findChild(QToolBar, "Workflow")

    def look():
        settle()
        for _ in range(8):  # a change of layout climbs one widget at each turn
            QApplication.processEvents()
        assert (window.width(), window.height()) == (1366, 730)  # the rest of the screen is the title bar's
        assert not clipped(window), window.step.title
        if not window.page_view.page.views:
            assert any(button.isVisible() for button in window.page_view.empty.buttons.values()), window.step.title
            return
        assert share(window) >= 0.5, window.step.title
        assert " units" not in words(window)

    def visit(title):
        qtbot.mouseClick(bar.widgetForAction(window.step_actions[title]), CLICK)
        look()

    dialogs.choose(invented_files / "recovering.csv")
    menu("File", "Open data")
    qtbot.mouseClick(preview().rows.unit_buttons["t"], CLICK)
    qtbot.mouseClick(preview().ok, CLICK)
    look()
    run = window.workspace.project.runs[0]
    window.workspace.change(replace(run, settings=run.settings.put(*method.test_settings)), "Fewer draws")
    visit("Fit")
    chooser = window.step.method.field("method")
    chooser.setCurrentText(method.title)
    chooser.activated.emit(chooser.currentIndex())
    look()
    boxes = [*window.step.parts.findChildren(QLineEdit), *window.step.parts.findChildren(QComboBox)]
    assert sum(box.isVisible() for box in boxes) <= MOST_SETTINGS_AT_FIRST
    if answer := window.page_view.empty.buttons.get("Type the answer"):
        qtbot.mouseClick(answer, CLICK)
        settle()
        qtbot.keyClicks(window.focusWidget(), "0.4; 0.8")
        press("Fit")
        look()
    assert window.step.subject.method == name and " t per year" in window.page_view.page.headline
    for title in ("Diagnostics", "Uncertainty", "Reference points"):
        visit(title)
    assert window.page_view.exhibit_view.exhibit.title == "Equilibrium yield and biomass"
    visit("Projections")
    if not window.page_view.page.views:
        qtbot.mouseClick(window.page_view.empty.buttons["Project"], CLICK)
        look()
    assert re.search(r"catch .*\d t\b", window.page_view.page.headline)
    for title in ("Data-limited", "Strategies", "Report"):
        visit(title)
    dialogs.choose(sheet := tmp_path / "advice.pdf")
    press("Advice sheet…")
    look()
    assert 1 <= len(re.findall(rb"/Type\s*/Page\b", sheet.read_bytes())) <= 2
    assert "catch" in window.step.outcome.text()


def test_from_a_file_of_lengths_to_a_sheet(qtbot, window, open_data, dialogs, press, settle, tmp_path):
    open_data(resources.files("fishdesk.resources") / "examples" / "hake-lengths.csv")
    assert window.step.buttons["Fit"].text() == "Assess the lengths"
    press("Fit")
    for name, text in (("Linf", "100"), ("L50", "50"), ("L95", "60")):
        qtbot.keyClicks(box := window.step.forms["life"].field(name), text)
        qtbot.keyClick(box, Qt.Key.Key_Return)
    settle()
    assert window.page_view.tabs["SPR"].isChecked() and share(window) >= 0.5 and not clipped(window)
    window.go_to("Report")
    dialogs.choose(sheet := tmp_path / "status.pdf")
    press("Advice sheet…")
    assert sheet.read_bytes().startswith(b"%PDF") and "no catch advice" in window.step.outcome.text()
