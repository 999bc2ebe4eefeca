"""The settings of a data set and of each of its indices."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QPushButton, QWidget

from fishdesk.core.records import Setting
from fishdesk.data import edits
from fishdesk.data.stock import Index, StockData

from ._fields import ChoiceField, TickField
from .form import SettingsForm
from .inputs import flush_column, wrapping_label

_INDEX = Setting("Index", "The abundance index whose settings are shown below.")
_HAS_ERRORS = Setting(
    "Has standard errors",
    "Adds a column for the standard error of ln(index) in each year. Unticking removes the column and its values.",
)


class DataSettings(QWidget):
    """Shows a data set's units and indices, and emits a changed copy with a description of the change."""

    edited = Signal(object, str)

    def __init__(self) -> None:
        super().__init__()
        self._data = StockData("", (), ())
        self._number = 0
        self.catch_form = SettingsForm(StockData)
        self.catch_form.edited.connect(self._edit_stock)
        self.chooser = ChoiceField(_INDEX, [], optional=False)
        self.chooser.changed.connect(self.select_index)
        self.index_form = SettingsForm(Index)
        self.index_form.set_check("name", self._name_objection)
        self.index_form.edited.connect(self._edit_index)
        self.has_errors = TickField(_HAS_ERRORS)
        self.has_errors.changed.connect(self._set_has_errors)
        self.index_form.add_row(self.has_errors)
        self.remove_button = QPushButton("Remove index")
        self.remove_button.setAccessibleName("Remove index")
        self.remove_button.clicked.connect(self._remove_index)
        self._no_index = wrapping_label("There is no abundance index yet. Press Add index above the table.")
        self._index_panel = QWidget()
        index_layout = flush_column(self._index_panel)
        for widget in (self.chooser, self.index_form, self.remove_button):
            index_layout.addWidget(widget)
        layout = flush_column(self)
        for part in (self.catch_form, self._no_index, self._index_panel):
            layout.addWidget(part)
        self.set_data(self._data)

    def set_data(self, data: StockData, discard: bool = False) -> None:
        """Show the data set. Pass `discard` when it is another one, to drop unfinished text."""
        discard = discard or data.name != self._data.name
        reordered = len(data.indices) != len(self._data.indices)
        self._data = data
        self._number = max(0, min(self._number, len(data.indices) - 1))
        self.catch_form.set_record(data, discard)
        self.chooser.set_choices([(number, index.name) for number, index in enumerate(data.indices)])
        self._show_index(discard or reordered)

    def select_index(self, number: int) -> None:
        if number != self._number and 0 <= number < len(self._data.indices):
            self._number = number
            self._show_index(discard=True)

    def commit(self) -> None:
        self.catch_form.commit()
        self.index_form.commit()

    def problems(self) -> list[str]:
        return self.index_form.problems() if self._data.indices else []

    def _show_index(self, discard: bool) -> None:
        self._no_index.setVisible(not self._data.indices)
        self._index_panel.setVisible(bool(self._data.indices))
        if self._data.indices:
            index = self._data.indices[self._number]
            self.chooser.show_value(self._number, discard)
            self.index_form.set_record(index, discard)
            self.has_errors.show_value(index.errors is not None, discard)

    def _name_objection(self, name: str) -> str | None:
        return edits.name_objection(self._data, self._number, name)

    def _edit_stock(self, data: StockData, label: str) -> None:
        self.edited.emit(data, f"Change {label.lower()}")

    def _edit_index(self, index: Index, label: str) -> None:
        if self._data.indices:
            self.edited.emit(edits.replace_index(self._data, self._number, index), f"Change index: {label.lower()}")

    def _set_has_errors(self, has_errors: bool) -> None:
        description = "Add standard errors" if has_errors else "Remove standard errors"
        if self._data.indices:  # the last may have gone since the box was drawn
            self.edited.emit(edits.set_has_errors(self._data, self._number, has_errors), description)

    def _remove_index(self) -> None:
        self.commit()
        if self._data.indices:
            self.edited.emit(edits.remove_index(self._data, self._number), "Remove index")
