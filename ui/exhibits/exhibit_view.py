"""A figure or a table with its title, its caption and its buttons. pyqtgraph loads only with the first figure."""

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QLocale, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QFileDialog,
    QHBoxLayout,
    QMessageBox,
    QSizePolicy,
    QStackedWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from fishdesk.core.errors import InputError
from fishdesk.core.exhibits import Exhibit, Figure, Table
from fishdesk.figures.export import as_tab_separated, write_csv, write_workbook

from ..support.icons import icon
from ..support.keys import with_native_keys
from ..support.theme import plain_label, plain_tooltip
from ._table_view import TableView
from .pages_view import Pages, PagesView

if TYPE_CHECKING:
    from .figure_view import FigureView

_FIGURE_FORMATS = {"PNG image (*.png)": ".png", "SVG drawing (*.svg)": ".svg", "PDF document (*.pdf)": ".pdf"}
_SEMICOLONS = "CSV with semicolons and decimal commas (*.csv)"
_TABLE_FORMATS = {"CSV file (*.csv)": ".csv", _SEMICOLONS: ".csv", "Excel workbook (*.xlsx)": ".xlsx"}
_ZOOM_HELP = (
    "Show all the data again (double-click, or 0).\n"
    "To zoom, drag a box, turn the wheel (with Ctrl if the figure scrolls), or press + and −. "
    "To pan, drag with Shift or press the arrow keys."
)


class ExhibitView(QWidget):
    clicked = Signal(str, float, float)
    dragged = Signal(str, float, float, bool)
    link_opened = Signal(str)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.exhibit: Exhibit | None = None
        self.figure_view: FigureView | None = None
        self.table_view = TableView()
        self.table_view.link_opened.connect(self.link_opened)
        self._stack = QStackedWidget()
        self.pages_view = PagesView()
        self._stack.addWidget(self.table_view)
        self._stack.addWidget(self.pages_view)

        self.title, self.caption, self.read_out = plain_label(), plain_label(), plain_label()
        font = self.title.font()
        font.setBold(True)
        self.title.setFont(font)
        self.read_out.setAccessibleName("Values under the pointer")
        # A read-out that changed size would move the figure under the pointer.
        self.read_out.setWordWrap(False)
        for label in (self.title, self.caption, self.read_out):
            policy = label.sizePolicy()
            policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
            label.setSizePolicy(policy)
        self.read_out.setFixedHeight(self.fontMetrics().height())

        self.reset_button = _button("Reset zoom", "zoom", with_native_keys(_ZOOM_HELP), self._reset_zoom)
        self.copy_button = _button("Copy", "copy", "Copy the whole figure or table to the clipboard.", self.copy)
        self.export_button = _button(
            "Export…", "export", "Save the whole figure or table as a file.", self._ask_and_export
        )
        header = QHBoxLayout()
        header.addWidget(self.title, 1)
        for button in (self.reset_button, self.copy_button, self.export_button):
            header.addWidget(button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 2, 6, 2)
        layout.setSpacing(2)
        layout.addLayout(header)
        layout.addWidget(self._stack, 1)
        layout.addWidget(self.caption)
        layout.addWidget(self.read_out)

    def show_exhibit(self, exhibit: Exhibit) -> None:
        self.exhibit = exhibit
        self.title.setText(exhibit.title)
        self.caption.setText(caption := f"{exhibit.caption} {exhibit.hint}".strip().replace(" %", "\u00a0%"))
        self.caption.setVisible(bool(caption))
        for widget in (self.reset_button, self.read_out):
            widget.setVisible(type(exhibit) is Figure)
        for button in (self.copy_button, self.export_button):
            button.setEnabled(True)
            button.setVisible(not isinstance(exhibit, Pages))
        if isinstance(exhibit, Pages):
            self._stack.setCurrentWidget(self.pages_view)
            self.pages_view.show_pages(exhibit)
        elif isinstance(exhibit, Figure):
            view = self.figure_view or self._add_figure_view()
            self.reset_button.setEnabled(True)
            self._stack.setCurrentWidget(view)
            view.show_figure(exhibit)
        else:
            self._stack.setCurrentWidget(self.table_view)
            self.table_view.show_table(exhibit)

    def copy(self) -> None:
        if isinstance(self.exhibit, Pages):
            QGuiApplication.clipboard().setText(self.exhibit.text)
        elif isinstance(self.exhibit, Figure):
            from .figure_export import render_image

            QGuiApplication.clipboard().setImage(render_image(self.exhibit))
        elif self.exhibit is not None:
            rows = [self.exhibit.columns, *self.exhibit.rows]
            QGuiApplication.clipboard().setText(as_tab_separated(rows, QLocale().decimalPoint()))

    def export_to(self, path: str | os.PathLike[str]) -> None:
        """The format follows the ending of `path`. Raises InputError."""
        if self.exhibit is None:
            raise InputError("There is nothing to export yet. Open a figure or a table first.")
        _export(self.exhibit, Path(path))

    def _add_figure_view(self) -> "FigureView":
        from .figure_view import FigureView

        view = self.figure_view = FigureView()
        view.clicked.connect(self.clicked)
        view.dragged.connect(self.dragged)
        view.hovered.connect(self._show_read_out)
        self._stack.addWidget(view)
        QWidget.setTabOrder(self.export_button, view)
        return view

    def _show_read_out(self, text: str) -> None:
        """Where it is too long, the names give way and never the numbers, which would mislead if cut."""
        metrics, width = self.read_out.fontMetrics(), self.read_out.width()
        if metrics.horizontalAdvance(text) > width:
            text = re.sub(r"(?<=  )[^;=]* = ", "", text)
        if metrics.horizontalAdvance(text) > width:
            text = metrics.elidedText(text, Qt.TextElideMode.ElideLeft, width)
        self.read_out.setText(text)

    def _reset_zoom(self) -> None:
        if self.figure_view:
            self.figure_view.reset_zoom()

    def _ask_and_export(self) -> None:
        exhibit = self.exhibit  # a result may arrive while the dialog is open
        if exhibit is None:
            return
        formats = _TABLE_FORMATS if isinstance(exhibit, Table) else _FIGURE_FORMATS
        if isinstance(exhibit, Table) and QLocale().decimalPoint() == ",":  # the first is the one proposed
            formats = {_SEMICOLONS: ".csv"} | formats
        suggestion = re.sub(r"[^\w()-]+", " ", exhibit.title).strip()[:80]
        name, chosen = QFileDialog.getSaveFileName(self, "Export", suggestion, ";;".join(formats))
        if not name:
            return
        path = Path(name)
        if path.suffix.lower() not in formats.values():
            path = Path(name + formats.get(chosen, next(iter(formats.values()))))
            # The dialog asked only about the name as it was typed.
            if os.path.exists(path) and not self._confirm_replacing(path):
                return
        try:
            _export(exhibit, path, chosen == _SEMICOLONS)
        except InputError as error:
            self._message(str(error), QMessageBox.StandardButton.Ok)

    def _confirm_replacing(self, path: Path) -> bool:
        buttons = QMessageBox.StandardButton
        return self._message(f"{path} already exists. Replace it?", buttons.Yes | buttons.No) == buttons.Yes

    def _message(self, text: str, buttons: QMessageBox.StandardButton) -> int:
        box = QMessageBox(QMessageBox.Icon.Warning, "Export", text, buttons, self)
        box.setTextFormat(Qt.TextFormat.PlainText)
        answer = box.exec()
        box.deleteLater()
        return answer

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)


def _button(text: str, picture: str, tip: str, action: Callable[[], None]) -> QToolButton:
    button = QToolButton()
    button.setText(text)
    button.setIcon(icon(picture))
    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    button.setAccessibleName(text.rstrip("…"))
    button.setToolTip(plain_tooltip(tip))
    button.setAutoRaise(True)
    button.setEnabled(False)
    button.clicked.connect(action)
    return button


def _export(exhibit: Exhibit, path: Path, semicolons: bool = False) -> None:
    if isinstance(exhibit, Figure):
        from .figure_export import save_figure

        save_figure(exhibit, path)
    elif path.suffix.lower() == ".csv":
        write_csv(exhibit, path, semicolons)
    elif path.suffix.lower() == ".xlsx":
        write_workbook([exhibit], path)
    else:
        raise InputError(f"{path} names no format for a table. End the name with .csv or .xlsx.")
