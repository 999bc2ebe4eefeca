"""One row of a settings form for each type of setting."""

import math
import re
from collections.abc import Callable, Sequence
from types import NoneType, UnionType
from typing import Any, Literal, TypeAlias, Union, get_args, get_origin

from PySide6.QtCore import QEvent, QObject, QTimer, Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QWidget

from fishdesk.core.errors import InputError
from fishdesk.core.records import Setting
from fishdesk.data.editing import cell_text, parse_cell, parse_cells
from fishdesk.data.stock import Cell

from ..support.theme import plain_tooltip
from .inputs import Chooser, Message, TextBox, uses_decimal_comma, with_unit, wrapping_label

Choices: TypeAlias = Sequence[tuple[Any, str]]

_TYPING_PAUSE_MS = 250
_LONGEST_NARROW_CHOICE = 16  # characters that fit beside a label
_LONGEST_NARROW_LABEL = 28  # and that fit two lines beside an editor
_LARGEST_WHOLE = 2**53  # beyond this a float has lost digits
_UNSET = object()


class Field(QWidget):
    """A label, an editor, and a message for when the entry is impossible."""

    changed = Signal(object)

    def __init__(self, setting: Setting, editor: QWidget, wide: bool = False) -> None:
        super().__init__()
        self.setting = setting
        self.editor = editor
        self.message = Message()
        title = with_unit(setting.label, setting.unit)
        editor.setAccessibleName(title)
        editor.setAccessibleDescription(setting.help)
        label = wrapping_label(title)
        for widget in (label, editor):
            widget.setToolTip(plain_tooltip(setting.help))
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setVerticalSpacing(2)
        layout.setColumnStretch(0, 0 if isinstance(editor, QCheckBox) else 1)
        layout.setColumnStretch(1, 1)
        if isinstance(editor, QCheckBox):  # whose own text cannot wrap
            layout.setHorizontalSpacing(4)
            layout.addWidget(editor, 0, 0)
            layout.addWidget(label, 0, 1)
            label.installEventFilter(self)
        elif wide or len(title) > _LONGEST_NARROW_LABEL:
            layout.addWidget(label, 0, 0, 1, 2)
            layout.addWidget(editor, 1, 0, 1, 2)
        else:
            layout.addWidget(label, 0, 0)
            layout.addWidget(editor, 0, 1)
        layout.addWidget(self.message, 2, 0, 1, 2)

    def show_value(self, value: Any, discard: bool) -> None:
        raise NotImplementedError

    def commit(self) -> None:
        """Hand on what is pending. Only typed text ever is."""


class TickField(Field):
    def __init__(self, setting: Setting) -> None:
        self._box = QCheckBox()
        super().__init__(setting, self._box)
        self._box.toggled.connect(self.changed.emit)

    def eventFilter(self, label: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.MouseButtonRelease:
            self._box.click()
        return False

    def show_value(self, value: Any, discard: bool) -> None:
        self._box.blockSignals(True)
        self._box.setChecked(value)
        self._box.blockSignals(False)


class ChoiceField(Field):
    def __init__(self, setting: Setting, choices: Choices, optional: bool) -> None:
        self._combo = Chooser()
        wide = not choices or any(len(label) > _LONGEST_NARROW_CHOICE for _, label in choices)
        super().__init__(setting, self._combo, wide)
        self._optional = optional
        self._value: Any = None
        self.set_choices(choices)
        self._combo.currentIndexChanged.connect(self._chosen)

    def set_choices(self, choices: Choices) -> None:
        self._choices = list(choices)
        if self._optional and None not in dict(choices):
            self._choices.insert(0, (None, self.setting.blank))
        self.show_value(self._value, discard=False)

    def show_value(self, value: Any, discard: bool) -> None:
        self._value = value
        labels = dict(self._choices)
        labels.setdefault(
            value, "Choose…" if value in (None, "") else "(deleted)" if isinstance(value, int) else f"{value} (missing)"
        )
        self._values = list(labels)
        self._combo.blockSignals(True)
        self._combo.offer(list(labels.values()), self._values.index(value))
        self._combo.blockSignals(False)

    def _chosen(self, place: int) -> None:
        self._value = self._values[place]
        self.changed.emit(self._value)


def _number(cell: Cell, text: str, kind: type) -> float:
    if cell is None or isinstance(cell, str):
        raise InputError(f"must be a number, not '{text}'" if text else "needs a number")
    if kind is int and cell != int(cell):
        raise InputError(f"must be a whole number, not {text}")
    if kind is int and abs(cell) >= _LARGEST_WHOLE:
        raise InputError("has too many digits")
    return int(cell) if kind is int else cell


def _numbers(text: str, kind: type) -> tuple[float, ...]:
    if re.search(r"[\t\n;] *[\t\n;]", text.replace("\r", "")):
        raise InputError("has a gap in its list: fill it or close it")
    if re.fullmatch(r"[^\s;]*,[^\s;]*,[^\s;]+", text):  # "100,200,300" could be one number or three
        raise InputError("needs a space after each comma that separates two values")
    # Cells from a spreadsheet may have spaces inside their numbers.
    between = r"\s*[\t\r\n]\s*" if re.search(r"[\t\r\n]", text) else r"[,;]? +|;|,$"
    parts = [part for part in re.split(between, text) if part]
    if any(isinstance(parse_cell(part), str) for part in parts):
        parts = [part for part in re.split(r",?[ \t\r\n]+|;|,$", text) if part]
    cells = parse_cells(parts, uses_decimal_comma())
    return tuple(_number(cell, part, kind) for cell, part in zip(cells, parts, strict=True))


class TypedField(Field):
    """Text, a number or a list of numbers."""

    def __init__(self, setting: Setting, kind: type, optional: bool, is_list: bool) -> None:
        self._box = TextBox(steps=kind is not str and not is_list)
        super().__init__(setting, self._box, wide=is_list)
        self._kind, self._optional, self._is_list = kind, optional, is_list
        self._value: Any = _UNSET
        self.check: Callable[[Any], str | None] | None = None
        if optional or is_list or (kind is str and setting.blank != Setting.blank):
            self._box.setPlaceholderText(setting.blank)
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._hand_on)
        self._box.textChanged.connect(self._wait_for_pause)
        self._box.editingFinished.connect(self._finish)
        self._box.stepped.connect(self._step)

    def show_value(self, value: Any, discard: bool) -> None:
        if discard or value != self._value:
            self._value = value
            self._pause.stop()
            self._write(value)
            self.message.say(self._sentence(self.setting.objection(value)))

    def commit(self) -> None:
        if self._pause.isActive():
            self._hand_on()

    def _sentence(self, why: str | None) -> str:
        return f"{self.setting.label} {why}." if why else ""

    def _write(self, value: Any) -> None:
        items = value if isinstance(value, tuple) else (value,)
        text = "; ".join(cell_text(item, uses_decimal_comma()) for item in items)
        if text != self._box.text():
            cursor = self._box.cursorPosition() if self._box.hasFocus() else 0
            self._box.blockSignals(True)
            self._box.setText(text)
            self._box.setCursorPosition(cursor)
            self._box.blockSignals(False)
        self._box.setModified(False)

    def _read(self) -> Any:
        text = self._box.text().strip()
        if not text and self._optional:
            return None
        if self._is_list:
            return _numbers(text, self._kind)
        return text if self._kind is str else _number(parse_cell(text, uses_decimal_comma()), text, self._kind)

    def _wait_for_pause(self) -> None:
        self._pause.start()

    def _hand_on(self) -> None:
        self._pause.stop()
        try:
            value = self._read()
            why = self.setting.objection(value) or (self.check(value) if self.check else None)
        except InputError as error:
            why = str(error)
        self.message.say(self._sentence(why))
        if not why:
            self._box.setModified(False)
            if value != self._value:
                self._value = value
                self.changed.emit(value)

    def _finish(self) -> None:
        self.commit()
        if not self.message.text() and self._value is not _UNSET:
            self._write(self._value)  # shows how the text was understood

    def _step(self, direction: int) -> None:
        try:
            value = self._read()
        except InputError:
            return
        if value is None:
            return
        if self._kind is int:
            value += direction
        else:
            # The second significant digit, taken on the side being stepped to so that Down undoes Up.
            size = abs(value + direction * abs(value) * 1e-9)
            step = 10.0 ** (math.floor(math.log10(size)) - 1) if 0 < size < math.inf else 0.1
            value = float(f"{value + direction * step:.12g}")
        if self.setting.low is not None:
            value = max(value, self._kind(self.setting.low))
        if self.setting.high is not None:
            value = min(value, self._kind(self.setting.high))
        if not self.setting.objection(value):
            self._write(value)
            self._hand_on()


def make_field(kind: Any, setting: Setting) -> Field:
    optional = get_origin(kind) in (Union, UnionType) and NoneType in get_args(kind) and len(get_args(kind)) == 2
    if optional:
        kind = next(option for option in get_args(kind) if option is not NoneType)
    if kind is bool and not optional:
        return TickField(setting)
    if get_origin(kind) is Literal:
        return ChoiceField(setting, [(v, setting.labels.get(v, str(v))) for v in get_args(kind)], optional)
    if kind in (str, int) and setting.choices:
        return ChoiceField(setting, [], optional)
    if kind in (int, float, str):
        return TypedField(setting, kind, optional, is_list=False)
    if kind in (tuple[float, ...], tuple[int, ...]):
        return TypedField(setting, get_args(kind)[0], optional, is_list=True)
    raise TypeError(f"No editor for the setting '{setting.label}' of type {kind}")
