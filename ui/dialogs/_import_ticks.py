"""An answer of the user's own, where a question's list lacks the wanted set of columns."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHeaderView, QPushButton, QTableWidget, QTableWidgetItem, QWidget

from ..editors.inputs import flush_column
from ..support.theme import plain_tooltip

_HEADINGS = ("Column", "Catch", "Index")
_CATCH, _INDEX = 1, 2
_ROWS_IN_SIGHT = 10


class ColumnTicks(QWidget):
    """A `catch` that has been chosen already stays as it is."""

    chosen = Signal(tuple, tuple)  # the names of the catch's parts, and of the indices

    def __init__(self, names: tuple[str, ...], catch: tuple[str, ...]) -> None:
        super().__init__()
        self._names, self._catch = names, catch
        self.opener = QPushButton("Tick the columns myself", autoDefault=False)
        self.table = QTableWidget(0, len(_HEADINGS))
        self.reader = QPushButton("Read the ticked columns", autoDefault=False)
        self.reader.setEnabled(bool(catch))
        self.reader.setToolTip(plain_tooltip("Tick at least one catch. Several are added up."))
        column = flush_column(self)
        for widget in (self.opener, self.table, self.reader):
            column.addWidget(widget)
            widget.setVisible(widget is self.opener)
        self.opener.clicked.connect(self._open)
        self.reader.clicked.connect(lambda: self.chosen.emit(catch or self._ticked(_CATCH), self._ticked(_INDEX)))

    def _open(self) -> None:
        table = self.table
        table.setAccessibleName("Columns to read")
        table.setHorizontalHeaderLabels(_HEADINGS)
        table.verticalHeader().hide()
        table.setColumnHidden(_CATCH, bool(self._catch))
        table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        table.setRowCount(len(self._names))
        for row, name in enumerate(self._names):
            table.setItem(row, 0, label := QTableWidgetItem(name))
            label.setFlags(Qt.ItemFlag.ItemIsEnabled)
            label.setToolTip(plain_tooltip(name))
            for role in (_CATCH, _INDEX):
                table.setItem(row, role, tick := QTableWidgetItem())
                tick.setFlags(Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsUserCheckable)
                tick.setCheckState(Qt.CheckState.Unchecked)
        table.itemChanged.connect(self._keep_one_role)
        rows = min(len(self._names), _ROWS_IN_SIGHT) * table.rowHeight(0)
        table.setFixedHeight(rows + table.horizontalHeader().sizeHint().height() + 2 * table.frameWidth())
        table.show()
        self.reader.show()
        table.setFocus()
        self.opener.hide()

    def _tick(self, row: int, role: int) -> QTableWidgetItem:
        item = self.table.item(row, role)
        assert item is not None
        return item

    def _keep_one_role(self, tick: QTableWidgetItem) -> None:
        if tick.checkState() == Qt.CheckState.Checked:
            self._tick(tick.row(), _INDEX if tick.column() == _CATCH else _CATCH).setCheckState(Qt.CheckState.Unchecked)
        self.reader.setEnabled(bool(self._catch or self._ticked(_CATCH)))

    def _ticked(self, role: int) -> tuple[str, ...]:
        checked = Qt.CheckState.Checked
        return tuple(name for row, name in enumerate(self._names) if self._tick(row, role).checkState() == checked)
