"""The preview of an import: how the files are understood, with the means to correct it."""

from collections.abc import Callable
from pathlib import PurePath
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QPushButton,
    QScrollArea,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from fishdesk.core.records import replace
from fishdesk.data.readers.files import Grid, Placement, TableReading, with_role, with_rows
from fishdesk.data.readers.options import ReadOptions, Role
from fishdesk.project.document import Dataset, has_only_lengths
from fishdesk.project.reading import Preview, preview

from ..editors.inputs import Message, flush_column
from ..exhibits.figure_view import FigureView
from ..support.jobs import Job, Jobs
from ..support.theme import plain_label, plain_tooltip
from ._import_questions import Questions, choice_box, without_flags
from ._import_roles import ROLE_NAMES, ColourKey
from ._import_rows import RowChoices
from ._import_sheet import SheetView

_ENCODINGS = {
    "Automatic": None,
    "UTF-8": "utf-8",
    "Western European": "cp1252",
    "Central European": "cp1250",
    "Cyrillic": "cp1251",
    "Greek": "cp1253",
    "Turkish": "cp1254",
    "Mac Roman": "mac-roman",
    "Japanese": "cp932",
    "Chinese": "gb18030",
    "Korean": "cp949",
}
_ERROR_SCALES = {"Automatic": None, "Of ln(index)": "log", "In its unit": "natural"}
_MOST_UNREAD = 10
_SIZE = (1240, 660)
_Standard = QDialogButtonBox.StandardButton


def _row(*parts: QWidget | tuple[str, QWidget]) -> QHBoxLayout:
    """A caption goes before its control."""
    row = QHBoxLayout()
    for part in parts:
        caption, control = part if isinstance(part, tuple) else ("", part)
        if caption:
            row.addWidget(label := QLabel(caption))
            label.setBuddy(control)
        row.addWidget(control, 1 if caption else 0)
    return row


class ImportDialog(QDialog):
    """`use` gets the data set on OK."""

    def __init__(
        self, parent: QWidget, paths: tuple[str, ...], pasted: str, first: Preview, use: Callable[[Dataset], None]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {', '.join(PurePath(path).name for path in paths)[:100] or 'pasted cells'}")
        self._paths, self._pasted, self._use = paths, pasted, use
        self.shown, self._options, self._jobs = first, first.options, Jobs(self)
        self._build()
        self._arrange()
        self._connect()
        room = self.screen().availableGeometry()
        self.resize(min(_SIZE[0], room.width() - 40), min(_SIZE[1], room.height() - 70))
        self._show(first, follow=True)

    @property
    def busy(self) -> bool:
        return self._jobs.busy

    def _build(self) -> None:
        self.sheet_box, self.role_box, self.encoding_box = map(choice_box, ("Sheet", "Role", "Encoding"))
        self.role_box.addItems(list(ROLE_NAMES.values()))
        self.encoding_box.addItems(list(_ENCODINGS))
        self.encoding_box.setToolTip(plain_tooltip("Change this if accents or other letters look wrong."))
        self.errors_box, self.rows, self.unread = choice_box("Errors"), RowChoices(), plain_label()
        self.errors_box.addItems(list(_ERROR_SCALES))
        self.errors_box.setToolTip(plain_tooltip("Whether standard errors are of ln(index) or of the index itself."))
        self.read_sheet = QCheckBox("Read this s&heet")
        self.range_box = QLineEdit(placeholderText="all cells")
        self.range_box.setAccessibleName("Range")
        self.range_box.setToolTip(plain_tooltip("The cells to read, with their headings: B3:F40, or B3:F to the end."))
        self.use_selection = QPushButton("&Use selection", autoDefault=False)
        self.use_selection.setToolTip(plain_tooltip("Read only the block of cells that is selected below."))
        self.sheet, self.questions, self.message = SheetView(), Questions(), Message()
        self.summary, self._series_name = plain_label(), plain_label()
        font = self.summary.font()
        font.setBold(True)
        self.summary.setFont(font)
        self.figure = FigureView()
        self.notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.notes.setAccessibleName("Notes")
        self.buttons = QDialogButtonBox(_Standard.Ok | _Standard.Cancel | _Standard.Reset)
        self.ok, self.reset = self.buttons.button(_Standard.Ok), self.buttons.button(_Standard.Reset)
        self.reset.setText("&Forget my choices")

    def _arrange(self) -> None:
        left, right, asking = QWidget(), QWidget(), QWidget()
        column = flush_column(left)
        column.addLayout(
            _row(("&Sheet", self.sheet_box), self.read_sheet, ("&Range", self.range_box), self.use_selection)
        )
        column.addWidget(self.sheet, 4)
        column.addWidget(ColourKey())
        column.addWidget(self._series_name)
        column.addLayout(_row(("R&ole", self.role_box), ("Errors", self.errors_box), ("&Encoding", self.encoding_box)))
        column.addWidget(self.rows)
        column.addWidget(self.notes, 1)
        column = flush_column(asking)
        for widget in (self.summary, self.message, self.questions, self.rows.unit_question, self.unread):
            column.addWidget(widget)
        column.addWidget(self.figure, 1)
        column.addStretch()
        self.figure.setMinimumHeight(350)
        scroller = QScrollArea(widgetResizable=True)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroller.setWidget(asking)
        flush_column(right).addWidget(scroller)
        splitter = QSplitter(childrenCollapsible=False)
        splitter.addWidget(left)
        splitter.addWidget(right)
        splitter.setSizes([750, 470])
        layout = QVBoxLayout(self)
        layout.addWidget(splitter, 1)
        layout.addWidget(self.buttons)

    def _connect(self) -> None:
        self.sheet_box.activated.connect(self._show_sheet)
        self.read_sheet.clicked.connect(self._set_sheet_read)
        self.range_box.editingFinished.connect(lambda: self._change(cell_range=self.range_box.text().strip() or None))
        self.use_selection.clicked.connect(lambda: self._change(cell_range=self.sheet.selected_range() or None))
        self.encoding_box.textActivated.connect(lambda name: self._change(encoding=_ENCODINGS[name]))
        self.sheet.selectionModel().currentChanged.connect(self._show_role)
        self.sheet.selectionModel().selectionChanged.connect(self._show_role)
        self.sheet.role_chosen.connect(self._set_role)
        self.sheet.rows_chosen.connect(self._set_rows)
        self.role_box.activated.connect(self._set_role_in_focus)
        self.errors_box.textActivated.connect(lambda name: self._change(errors=_ERROR_SCALES[name]))
        self.rows.changed.connect(lambda choices: self._change(**choices))
        self.questions.answered.connect(lambda options: self._read(options, follow=True))
        self.reset.clicked.connect(lambda: self._read(ReadOptions(), follow=True))
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(lambda: self._jobs.forget())
        self.finished.connect(self.deleteLater)

    def _only_the_unit_differs(self, options: ReadOptions) -> bool:
        return not self.busy and replace(self.shown.options, catch_unit=options.catch_unit) == options

    def _change(self, **choices: Any) -> None:
        self._read(replace(self._options, **choices))

    def _read(self, options: ReadOptions, follow: bool = False) -> None:
        if options == self._options:
            return
        if self.shown.dataset and options.catch_unit is not None and self._only_the_unit_differs(options):
            self._options = options  # nothing need be read again, so OK may be pressed straight after typing it
            self._show(self.shown.in_unit(options.catch_unit), follow=False)
            return
        self._options, paths, pasted, earlier = options, self._paths, self._pasted, self.shown
        self.ok.setEnabled(False)

        def finish(job: Job) -> None:
            if job.state == "done":
                self._show(job.result, follow)
            else:
                self.message.say(job.error)

        self._jobs.start(Job("preview", "Reading", lambda _: preview(paths, pasted, options, earlier), finish))

    def _tables_of(self, grid: Grid) -> list[Placement]:
        return [part for part in self.shown.placements if part.reading.table.grid.label == grid.label]

    @property
    def _grid(self) -> Grid:
        return self.shown.grids[self.sheet_box.currentIndex()] if self.shown.grids else Grid("", [], [])

    def _show(self, shown: Preview, follow: bool) -> None:
        """With `follow`, a sheet that is read comes to the front."""
        self.shown, reading, place = shown, shown.reading, max(self.sheet_box.currentIndex(), 0)
        read = [number for number, grid in enumerate(shown.grids) if self._tables_of(grid)]
        self.sheet_box.clear()
        alone = len({grid.file for grid in shown.grids}) == 1
        self.sheet_box.addItems([(alone and grid.sheet) or grid.label for grid in shown.grids])
        self.sheet_box.setCurrentIndex(read[0] if follow and read and place not in read else place)
        self.range_box.setText(shown.options.cell_range or "")
        encodings = list(_ENCODINGS.values())
        self.encoding_box.setCurrentIndex(encodings.index(e) if (e := shown.options.encoding) in encodings else -1)
        self.errors_box.setCurrentIndex(list(_ERROR_SCALES.values()).index(shown.options.errors))
        self.rows.show_choices(shown.options, shown.dataset.data.catch_unit if shown.dataset else "")
        self.rows.unit_question.setVisible(not (shown.dataset and has_only_lengths(shown.dataset)))
        self._show_unread()
        self._show_sheet()
        self.questions.show_questions(reading.questions, shown.options)
        self.message.say(without_flags(reading.error))
        waiting = "There is a choice to make." if reading.questions else "These data cannot be read yet."
        self.summary.setText(shown.summary or waiting)
        self.figure.setVisible(shown.figure is not None)
        if shown.figure:
            self.figure.show_figure(shown.figure)
            self.figure.reset_zoom()
        notes = shown.dataset.data.notes if shown.dataset else ()
        notes += shown.dataset.lengths.notes if shown.dataset and shown.dataset.lengths else ()
        self.notes.setPlainText("\n".join(f"• {without_flags(note)}" for note in notes))
        self.notes.setPlaceholderText("Nothing was assumed or left out." if shown.dataset else "")
        self.reset.setEnabled(shown.options != ReadOptions())
        self.ok.setEnabled(shown.dataset is not None)
        self.ok.setText("Import, then mend" if shown.dataset and not shown.settled else "OK")
        self.ok.setDefault(True)
        if reading.questions:
            self.questions.boxes[-1].setFocus()

    def _show_unread(self) -> None:
        """Whichever sheet they are on, and however far to the right."""
        parts = self.shown.reading.tables if self.shown.dataset else ()
        names = [part.table.columns[number].name[:24] for part in parts for number in sorted(part.unused)]
        more = f" and {len(names) - _MOST_UNREAD} more" if len(names) > _MOST_UNREAD else ""
        self.unread.setText(f"Numbers that are not read: {', '.join(names[:_MOST_UNREAD])}{more}.")
        self.unread.setVisible(bool(names))

    def _show_sheet(self) -> None:
        grid = self._grid
        self.sheet.show_sheet(grid, self._tables_of(grid))
        self.read_sheet.setVisible(bool(grid.sheet) and len(self.shown.grids) > 1)
        self.read_sheet.setChecked(bool(self._tables_of(grid)) or grid.sheet in self.shown.options.sheets)
        self.range_box.setEnabled(grid.aspic is None)
        self.encoding_box.setEnabled(bool(self._paths) and not grid.sheet)
        self._show_role()

    def _show_role(self) -> None:
        found = self.sheet.current_series()
        self.use_selection.setEnabled(bool(self.sheet.selected_range()) and self._grid.aspic is None)
        self.role_box.setEnabled(found is not None)
        hint = "Click a heading to change its role, or right-click a cell to choose rows."
        if found:
            part, number = found[0].reading, found[1]
            self.role_box.setCurrentText(ROLE_NAMES[part.roles[number]])
            hint += f" Selected: {part.table.columns[number].name[:24]}"
        self._series_name.setText(hint if self._tables_of(self._grid) else self._use_of_plain_sheet())

    def _use_of_plain_sheet(self) -> str:
        """What to say of a sheet that has no columns to give roles to."""
        dataset, reading = self.shown.dataset, self.shown.reading
        if dataset and dataset.lengths and (dataset.lengths.name == self._grid.title or has_only_lengths(dataset)):
            return "This sheet holds the lengths."
        if reading.data and not reading.tables:
            return "This saved run is read whole." if self._grid.saved is not None else "This sheet is read whole."
        return "This sheet is not read."

    def _set_role(self, part: TableReading, number: int, role: Role) -> None:
        if any(part is shown for shown in self.shown.reading.tables):  # a menu may outlast its reading
            self._read(with_role(self._options, self.shown.reading, part.table, part.table.columns[number], role))

    def _set_role_in_focus(self, choice: int) -> None:
        if found := self.sheet.current_series():
            self._set_role(found[0].reading, found[1], list(ROLE_NAMES)[choice])

    def _set_rows(self, part: TableReading, number: int, value: str, keeps: bool) -> None:
        self._read(with_rows(self._options, self.shown.reading, part.table, part.table.columns[number], value, keeps))

    def _set_sheet_read(self, wanted: bool) -> None:
        sheets = self._options.sheets or [g.sheet for g in self.shown.grids if g.sheet and self._tables_of(g)]
        others = [sheet for sheet in sheets if sheet != self._grid.sheet]
        self._change(sheets=(*others, self._grid.sheet) if wanted else tuple(others))
        self.read_sheet.setChecked(wanted or not others)

    def accept(self) -> None:
        """Enter in the Range box starts a new reading, which must be seen before it is taken."""
        self.rows.finish_typing()
        if self.shown.dataset and self.shown.options == self._options:
            super().accept()
            self._use(self.shown.dataset)
