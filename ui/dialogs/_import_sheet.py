"""A file's sheet as it was saved, with each table outlined and each column coloured by its role."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QPoint, QRect, Qt, Signal
from PySide6.QtGui import QBrush, QContextMenuEvent, QGuiApplication, QPainter, QPaintEvent, QPalette, QPen
from PySide6.QtWidgets import QHeaderView, QMenu, QTableView

from fishdesk.data.readers.cells import is_numeric, text_of
from fishdesk.data.readers.files import Grid, Placement, Spot, column_letters

from ..support.theme import colour, is_dark, plain_tooltip
from ._import_roles import ROLE_MEANINGS, ROLE_NAMES, role_brush, unused_brush

_WIDEST_COLUMN = 170
_SIZED_COLUMNS = 60
_Index = QModelIndex | QPersistentModelIndex
_TOP = QModelIndex()


class _SheetModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.grid, self._width = Grid("", [], []), 0
        self.tables: list[Placement] = []  # the one in focus comes first

    def set_grid(self, grid: Grid) -> None:
        self.beginResetModel()
        self.grid, self._width, self.tables = grid, max(map(len, grid.rows), default=0), []
        self.endResetModel()

    def set_tables(self, tables: list[Placement]) -> None:
        self.tables = tables
        if self._width:
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, self._width - 1)
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, self.rowCount() - 1)

    def headed(self, section: int, vertical: bool) -> tuple[Placement, int] | None:
        """The table, and its column, that a heading of the sheet stands for."""
        place = self.grid.lines[section] if vertical else section + 1
        tables = (table for table in self.tables if table.across == vertical and place in table.sections)
        return next(((table, table.sections[place]) for table in tables), None)

    def spot(self, index: _Index) -> tuple[Placement, Spot] | None:
        line = self.grid.lines[index.row()] if index.isValid() else -1
        return next(((table, spot) for table in self.tables if (spot := table.spot(line, index.column() + 1))), None)

    def rowCount(self, parent: _Index = _TOP) -> int:
        return len(self.grid.rows)

    def columnCount(self, parent: _Index = _TOP) -> int:
        return self._width

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        vertical = orientation == Qt.Orientation.Vertical
        address = str(self.grid.lines[section]) if vertical else column_letters(section + 1)
        found = self.headed(section, vertical)
        return f"{address}: {ROLE_NAMES[found[0].reading.roles[found[1]]]} ▾" if found else address

    def _background(self, table: Placement, spot: Spot) -> QBrush | None:
        held = table.reading.roles[spot.column]
        if not spot.read or held == "ignore":
            return unused_brush() if spot.read and spot.column in table.reading.unused else None
        return role_brush(held, spot.heading)

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        row = self.grid.rows[index.row()]
        cell = row[index.column()] if index.column() < len(row) else ""
        if role == Qt.ItemDataRole.DisplayRole:
            return text_of(cell)[:200]
        if role == Qt.ItemDataRole.ToolTipRole:
            return plain_tooltip(text_of(cell)[:1000])
        if role == Qt.ItemDataRole.TextAlignmentRole and is_numeric(cell):
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == Qt.ItemDataRole.BackgroundRole and (found := self.spot(index)):
            return self._background(*found)
        if role == Qt.ItemDataRole.ForegroundRole and (found := self.spot(index)) and not found[1].read:
            return QGuiApplication.palette().color(QPalette.ColorRole.PlaceholderText)
        return None


class SheetView(QTableView):
    """A click on a heading offers the roles, and the menu of a cell also offers to keep or drop rows like its own."""

    role_chosen = Signal(object, int, str)  # the table's reading, its column number, and the new role
    rows_chosen = Signal(object, int, str, bool)  # the same two, a value, and whether to keep the rows that have it

    def __init__(self) -> None:
        super().__init__()
        self._model = _SheetModel()
        self._rows: dict[int, int] = {}  # by line
        self._first_read = -1
        self.setModel(self._model)
        self.setAccessibleName("The file's cells")
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setSelectionMode(QTableView.SelectionMode.ContiguousSelection)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        self.horizontalHeader().setResizeContentsPrecision(20)
        for header in (self.horizontalHeader(), self.verticalHeader()):
            header.setHighlightSections(False)
            # Selecting a whole column would move the focus, and so the headings, to the topmost table.
            header.sectionPressed.disconnect()
            header.sectionClicked.connect(lambda section, header=header: self._heading_clicked(header, section))
        self.clicked.connect(self._cell_clicked)
        self.selectionModel().currentChanged.connect(self._follow_focus)

    def show_sheet(self, grid: Grid, tables: list[Placement]) -> None:
        model, fresh = self._model, grid is not self._model.grid
        if fresh:
            model.set_grid(grid)
            self._rows = dict(zip(grid.lines, range(len(grid.lines)), strict=True))
        model.set_tables(tables)
        self._follow_focus()
        first = self._rows.get(min((table.first_read for table in tables), default=-1), 0)
        if fresh or first != self._first_read:
            self._first_read, top = first, first if first > 12 else 0
            self.setCurrentIndex(model.index(top, 0))
            self.scrollTo(model.index(top, 0), QTableView.ScrollHint.PositionAtTop)
        # Widths go by the rows in view, so they are set after scrolling to the table.
        for column in range(min(model.columnCount(), _SIZED_COLUMNS)):
            heading = self.horizontalHeader().sectionSizeHint(column)
            wanted = min(max(heading, self.sizeHintForColumn(column)), _WIDEST_COLUMN)
            self.setColumnWidth(column, wanted if fresh else max(heading, self.columnWidth(column)))
        self.viewport().update()

    def _follow_focus(self) -> None:
        """Where tables lie one above another, the headings are those of the one in focus."""
        if (found := self._model.spot(self.currentIndex())) and found[0] is not self._model.tables[0]:
            self._model.set_tables([found[0], *(table for table in self._model.tables if table is not found[0])])

    def current_series(self) -> tuple[Placement, int] | None:
        """The table, and its column, of the cell in focus."""
        model, index = self._model, self.currentIndex()
        if found := model.spot(index):
            return found[0], found[1].column
        return (model.headed(index.column(), False) or model.headed(index.row(), True)) if index.isValid() else None

    def selected_range(self) -> str:
        """Empty unless a block of cells is selected. One that reaches the last row stays open to rows added later."""
        selection, lines = self.selectionModel().selection(), self._model.grid.lines
        if selection.isEmpty() or min((block := selection.first()).width(), block.height()) < 2:
            return ""
        bottom = lines[block.bottom()] if block.bottom() < len(lines) - 1 else ""
        return f"{column_letters(block.left() + 1)}{lines[block.top()]}:{column_letters(block.right() + 1)}{bottom}"

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        painter = QPainter(self.viewport())
        painter.setPen(QPen(colour("muted", is_dark()), 2))
        for table in self._model.tables:
            top, bottom = self._rows.get(table.top, 0), self._rows.get(table.bottom, 0)
            right = min(table.right, self._model.columnCount()) - 1
            start = QPoint(self.columnViewportPosition(table.left - 1) + 1, max(self.rowViewportPosition(top), -9) + 1)
            end = QPoint(
                self.columnViewportPosition(right) + self.columnWidth(right) - 2,
                min(self.rowViewportPosition(bottom) + self.rowHeight(bottom), self.height()) - 2,
            )
            painter.drawRect(QRect(start, end))
        painter.end()

    def _add_roles(self, menu: QMenu, table: Placement, number: int) -> None:
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.setToolTipsVisible(True)
        for role, name in ROLE_NAMES.items():
            action = menu.addAction(name)
            action.setToolTip(plain_tooltip(ROLE_MEANINGS[role]))
            action.setCheckable(True)
            action.setChecked(role == table.reading.roles[number])
            action.triggered.connect(lambda _=False, role=role: self.role_chosen.emit(table.reading, number, role))

    def _heading_clicked(self, header: QHeaderView, section: int) -> None:
        vertical = header is self.verticalHeader()
        if found := self._model.headed(section, vertical):
            self._add_roles(menu := QMenu(self), *found)
            corner = header.rect().topRight() if vertical else header.rect().bottomLeft()
            (corner.setY if vertical else corner.setX)(header.sectionViewportPosition(section))
            menu.popup(header.mapToGlobal(corner))

    def _cell_clicked(self, index: QModelIndex) -> None:
        if (found := self._model.spot(index)) and found[1].heading and len(self.selectedIndexes()) == 1:
            self._add_roles(menu := QMenu(self), found[0], found[1].column)
            menu.popup(self.viewport().mapToGlobal(self.visualRect(index).bottomLeft()))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        index = self.indexAt(event.pos()) if event.reason() == QContextMenuEvent.Reason.Mouse else self.currentIndex()
        if not (found := self._model.spot(index)):
            return
        (table, spot), menu, value = found, QMenu(self), str(index.data())
        if value and not spot.heading and not table.across:
            shown = value[:30].replace("&", "&&")
            for caption, keeps in (("Keep only the rows with", True), ("Leave out the rows with", False)):
                menu.addAction(f"{caption} {shown}").triggered.connect(
                    lambda _=False, keeps=keeps: self.rows_chosen.emit(table.reading, spot.column, value, keeps)
                )
            menu.addSeparator()
        self._add_roles(menu, table, spot.column)
        menu.popup(event.globalPos())
