"""The reader's questions, each with its choices. Those already answered stay, so that the answer can be changed."""

import re
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QWidget

from fishdesk.core.records import replace
from fishdesk.data.readers.files import with_answer
from fishdesk.data.readers.options import Question, ReadOptions

from ..editors.inputs import flush_column
from ..support.theme import plain_label, plain_tooltip
from ._import_ticks import ColumnTicks

_WIDEST_LIST, _LIST_MARGIN = 900, 40
_CONTROLS = {
    r"--(?:catch|index|role)(?: NAME=\w+)?": "the Role box",
    "--rows": "the box 'Rows of a year'",
    "--where": "the Keep box",
    "--errors natural": "the Errors box",
    "--range": "the Range box",
    "--sheet": "the box 'Read this sheet'",
    "--encoding": "the Encoding box",
    "--stock": "a column's role to Stock",
}


def without_flags(text: str) -> str:
    """The reader's messages name the command line's flags; the preview has a control for each."""
    for flag, control in _CONTROLS.items():
        text = re.sub(rf"(?<= ){flag}(?![\w-])", control, text)
    return text


def choice_box(name: str) -> QComboBox:
    """One that long names cannot widen."""
    box = QComboBox()
    box.setAccessibleName(name)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(10)
    return box


def _list_in_full(box: QComboBox, labels: list[str]) -> None:
    """The open list is wider than its box, since whole readings often differ only at their ends."""
    box.addItems(labels)
    for number, label in enumerate(labels):
        box.setItemData(number, plain_tooltip(label), Qt.ItemDataRole.ToolTipRole)
    view = box.view()
    view.setTextElideMode(Qt.TextElideMode.ElideMiddle)
    view.setMinimumWidth(min(view.sizeHintForColumn(0) + _LIST_MARGIN, _WIDEST_LIST))


class _Asked(NamedTuple):
    question: Question
    asked_with: ReadOptions
    row: QWidget
    box: QComboBox


class Questions(QWidget):
    answered = Signal(object)  # the options with that answer

    def __init__(self) -> None:
        super().__init__()
        self._asked: list[_Asked] = []
        self._options = ReadOptions()
        self._layout = flush_column(self)

    @property
    def boxes(self) -> list[QComboBox]:
        return [asked.box for asked in self._asked]

    def show_questions(self, questions: tuple[Question, ...], options: ReadOptions) -> None:
        self._options = options

        def still_answered(asked: _Asked) -> bool:
            number = asked.box.currentIndex()
            given = asked.question.answers[number].options
            return number >= 0 and options == with_answer(options, asked.question, asked.asked_with, given)

        self._keep(list(filter(still_answered, self._asked)))
        for question in questions:
            row, box = QWidget(), choice_box(question.text)
            box.setPlaceholderText("Choose…")
            _list_in_full(box, [answer.label for answer in question.answers])
            box.setCurrentIndex(-1)
            box.setMaxVisibleItems(20)
            column = flush_column(row)
            column.addWidget(plain_label(question.text))
            column.addWidget(box)
            if question.among:
                column.addWidget(ticks := ColumnTicks(question.among, options.catch))
                ticks.chosen.connect(self._read_ticked)
            self._layout.addWidget(row)
            self._asked.append(asked := _Asked(question, options, row, box))
            box.currentIndexChanged.connect(lambda number, asked=asked: self._answer(asked, number))

    def _read_ticked(self, catch: tuple[str, ...], index: tuple[str, ...]) -> None:
        self.answered.emit(replace(self._options, catch=catch, index=index))

    def _keep(self, kept: list[_Asked]) -> None:
        for asked in self._asked:
            if asked not in kept:
                asked.row.hide()
                asked.row.deleteLater()
        self._asked = kept

    def _answer(self, asked: _Asked, number: int) -> None:
        """Later answers were given for another stock or sheet, so they are withdrawn."""
        place, options = self._asked.index(asked), self._options
        for later in reversed(self._asked[place + 1 :]):
            options = with_answer(options, later.question, later.asked_with, later.asked_with)
        self._keep(self._asked[: place + 1])
        self.answered.emit(
            with_answer(options, asked.question, asked.asked_with, asked.question.answers[number].options)
        )
