"""A read-only table of results."""

from PySide6.QtCore import QEvent, QLocale, QModelIndex, QRect, Qt, Signal
from PySide6.QtGui import QFontMetrics, QGuiApplication, QKeyEvent, QKeySequence, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QTableView, QWidget

from fishdesk.core.exhibits import Table, Value
from fishdesk.figures.export import as_tab_separated

from ._sorting import sorted_table
from ._table_cells import TableModel, paint_cells
from .frozen_column import FrozenColumn

_MOST_WRAPPED_CELLS = 600
_PADDING = 18
_CELL_STYLE = "QHeaderView::section { padding: 0 7px; }"
_NARROWEST_TEXT = 130
_WIDEST_TEXT = 700


class _FirstColumn(FrozenColumn):
    def paintEvent(self, event: QPaintEvent) -> None:
        paint_cells(self, event.rect())


class TableView(QTableView):
    link_opened = Signal(str)
    row_opened = Signal(str)  # the link of a table that can be sorted

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._model = TableModel(self)
        self._order: tuple[int, bool] | None = None  # the column sorted by, and whether downwards
        self._widths: list[int] = []
        self._tightest: list[int] = []  # with one word of the heading to a line
        self._headings: list[int] = []  # with all of it on one line
        self.setModel(self._model)
        self.setAccessibleName("Table")
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().sectionResized.connect(self._fit_header)
        self.clicked.connect(self._open_link)
        self.first_column = _FirstColumn(self)
        for view in (self, self.first_column):
            view.horizontalHeader().setStyleSheet(_CELL_STYLE)
            view.horizontalHeader().sectionClicked.connect(self.sort_by)

    def show_table(self, table: Table) -> None:
        same = table.title == self._model.table.title
        self._order = self._order if table.sortable and table.columns == self._model.table.columns else None
        self.horizontalHeader().setSortIndicatorShown(self._order is not None)
        if self._order:
            table = sorted_table(table, *self._order)
            way = Qt.SortOrder.DescendingOrder if self._order[1] else Qt.SortOrder.AscendingOrder
            self.horizontalHeader().setSortIndicator(self._order[0], way)
        scrolled = self.verticalScrollBar().value() if same else 0
        if self.wordWrap():  # Qt would carry the heights of wrapped rows over to the next table
            for row in range(self._model.rowCount()):
                self.setRowHeight(row, self.fontMetrics().height() + 8)
        self.setWordWrap(False)
        self._model.show_table(table)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.setAccessibleName(table.title or "Table")
        self.setWordWrap(len(table.rows) * len(table.columns) <= _MOST_WRAPPED_CELLS)
        self._measure_columns()
        self.verticalScrollBar().setValue(scrolled)
        if not same:
            self.horizontalScrollBar().setValue(0)

    def sort_by(self, column: int) -> None:
        """Upwards, or downwards if it is sorted upwards already."""
        if self._model.table.sortable and column >= 0:
            self._order = column, self._order == (column, False)
            self.show_table(self._model.table)
            self.verticalScrollBar().setValue(0)
            self.setCurrentIndex(self._model.index(0, column))

    def copy_selection(self) -> None:
        """At full precision. Whole columns come with their headings, and with nothing selected all is copied."""
        table, selection = self._model.table, self.selectionModel().selection()
        parts = [selection.at(part) for part in range(selection.count())]
        blocks = [(range(part.top(), part.bottom() + 1), range(part.left(), part.right() + 1)) for part in parts]
        blocks = blocks or [(range(len(table.rows)), range(len(table.columns)))]
        rows = sorted({row for block, _ in blocks for row in block})
        columns = sorted({column for _, block in blocks for column in block})
        lines: list[list[Value]] = [
            [
                self._model.value(row, column)
                if any(row in down and column in across for down, across in blocks)
                else None
                for column in columns
            ]
            for row in rows
        ]
        if not parts or (len(rows) == len(table.rows) and len(rows) * len(columns) > 1):
            lines.insert(0, [table.columns[column] for column in columns])
        QGuiApplication.clipboard().setText(as_tab_separated(lines, QLocale().decimalPoint()))

    def _measure_columns(self) -> None:
        metrics, rows = self.fontMetrics(), self._model.sampled_rows()
        self._widths, self._tightest, self._headings = [], [], []
        for column, heading in enumerate(self._model.table.columns):
            texts = [*heading.split(), *(self._model.text(row, column) for row in rows)]
            whole_heading = metrics.horizontalAdvance(heading)
            longest = max(map(metrics.horizontalAdvance, texts), default=0)
            widest = max(min(whole_heading, max(80, whole_heading // 3 + 20)), longest)
            self._headings.append(whole_heading + _PADDING)
            self._tightest.append(min(longest, _WIDEST_TEXT) + _PADDING)
            self._widths.append(min(widest, _WIDEST_TEXT) + _PADDING)
        self._fit_columns()

    def _fit_columns(self) -> None:
        """Wide columns of text, and then headings, give way and wrap before the table has to scroll sideways."""
        widths = list(self._widths)
        yielding = [
            column for column, width in enumerate(widths) if width > _NARROWEST_TEXT and not self._model.numeric[column]
        ]
        room = self.width() - 2 * self.frameWidth() - self.verticalScrollBar().sizeHint().width()
        room -= sum(width for column, width in enumerate(widths) if column not in yielding)
        for done, column in enumerate(sorted(yielding, key=widths.__getitem__)):
            widths[column] = min(widths[column], max(_NARROWEST_TEXT, room // (len(yielding) - done)))
            room -= widths[column]
        spare = {
            column: width - self._tightest[column] for column, width in enumerate(widths) if self._model.numeric[column]
        }
        if 0 < -room <= sum(spare.values()):
            for column, most in spare.items():
                widths[column] += most * room // sum(spare.values())
        elif room > 0 and widths:
            unwrapped = list(map(max, widths, self._headings))
            if (more := sum(unwrapped) - sum(widths)) <= room:
                widths, room = unwrapped, room - more
            widths[-1] += 0 if self._model.numeric[-1] else room
        header = self.horizontalHeader()
        header.sectionResized.disconnect(self._fit_header)
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width)
        header.sectionResized.connect(self._fit_header)
        self._fit_header()

    def _fit_header(self) -> None:
        """Give the headings, and the rows of a small table, the height that their wrapped text needs."""
        metrics, model = self.fontMetrics(), self._model
        columns = range(model.columnCount())
        widths = [self.columnWidth(column) - _PADDING + 2 for column in columns]
        heights = [_wrapped_height(metrics, model.table.columns[column], widths[column]) for column in columns]
        self.horizontalHeader().setFixedHeight(max(heights, default=0) + 10)
        if self.wordWrap():
            texts = [column for column in columns if not model.numeric[column]]
            for row in range(model.rowCount()):
                heights = [_wrapped_height(metrics, model.text(row, column), widths[column]) for column in texts]
                self.setRowHeight(row, max([metrics.height(), *heights]) + 8)
        self.updateGeometries()
        self.first_column.follow()

    def _open_link(self, index: QModelIndex) -> None:
        link = self._model.link(index.row())
        if link and not self._model.table.sortable:
            self.link_opened.emit(link)
        elif link and index.column() == 0:
            self.row_opened.emit(link)

    def paintEvent(self, event: QPaintEvent) -> None:
        paint_cells(self, event.rect())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit_columns()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange:
            self._measure_columns()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy_selection()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._open_link(self.currentIndex())
        elif event.key() == Qt.Key.Key_Space and self._model.table.sortable:
            self.sort_by(self.currentIndex().column())
        else:
            super().keyPressEvent(event)


def _wrapped_height(metrics: QFontMetrics, text: str, width: int) -> int:
    return metrics.boundingRect(QRect(0, 0, width, 0), Qt.TextFlag.TextWordWrap, text).height()
