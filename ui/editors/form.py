"""A form built from the descriptions that a record's fields carry."""

from collections.abc import Callable, Collection
from functools import partial
from typing import Any, get_args, get_origin

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from fishdesk.core.errors import InputError
from fishdesk.core.records import Record, Setting, check_settings, replace, settings_of

from ..support.theme import plain_tooltip
from ._fields import ChoiceField, Choices, Field, TypedField, make_field
from .inputs import Pane, Section, flush_column

__all__ = ["MORE", "Section", "SettingsForm"]

MORE = "More settings"
_MOST_FOLDS = 2  # folded groups that stay in sight; later ones join the seldom-used settings


class SettingsForm(QWidget):
    """Shows a record, and emits a changed copy with the label of the setting that changed."""

    edited = Signal(object, str)

    def __init__(
        self, record_type: type[Record], only: Collection[str] | None = None, tuck_into: Section | None = None
    ) -> None:
        """A method's forms share one section of seldom-used settings, which takes seeds and later groups too."""
        super().__init__()
        self._record: Record | None = None
        self._settings: dict[str, Setting] = {}
        self._editors: dict[str, Field | SettingsForm | NamedForms] = {}
        self._rows: dict[str, QWidget] = {}
        self._tucked_away: list[QWidget] = []
        self.more, self.tucked = tuck_into or Section(MORE, expanded=False), Pane()
        self._owns_more, folds = tuck_into is None, 0
        self.more.add_widget(self.tucked)
        layout = self._column = flush_column(self)
        for name, kind, setting in settings_of(record_type):
            if only is not None and name not in only:
                continue
            self._settings[name] = setting
            row = self._rows[name] = self._make_row(name, kind, setting)
            folded = isinstance(row, NamedForms) or (setting.advanced and isinstance(row, Section))
            folds += folded
            seldom = folds > _MOST_FOLDS if folded else name == "seed"
            if (setting.advanced and not folded) or (seldom and tuck_into is not None):
                self.tucked.add_widget(row)
                self._tucked_away.append(row)
            else:
                layout.addWidget(row)
        if self._owns_more:
            layout.addWidget(self.more)
            self.more.setVisible(bool(self._tucked_away))

    @property
    def has_more(self) -> bool:
        return any(not row.isHidden() for row in self._tucked_away)

    def add_row(self, row: QWidget) -> None:
        """One that is no field of the record. It stands above the seldom-used settings."""
        self._column.insertWidget(self._column.count() - self._owns_more, row)

    def _make_row(self, name: str, kind: Any, setting: Setting) -> QWidget:
        if isinstance(kind, type) and issubclass(kind, Record):
            form = self._editors[name] = SettingsForm(kind)
            form.edited.connect(partial(self._store, name))
            section = Section(setting.label, expanded=not setting.advanced)
            section.header.setToolTip(plain_tooltip(setting.help))
            section.add_widget(form)
            return section
        if get_origin(kind) is tuple and issubclass(get_args(kind)[0], Record):
            forms = self._editors[name] = NamedForms(get_args(kind)[0], setting)
            forms.edited.connect(partial(self._store, name))
            return forms
        field = self._editors[name] = make_field(kind, setting)
        field.changed.connect(partial(self._store, name))
        return field

    def set_record(self, record: Record, discard: bool = False) -> None:
        """Show the record. Unfinished or impossible text stays unless its value changed or `discard` is set."""
        self._record = record
        for name, editor in self._editors.items():
            if isinstance(editor, SettingsForm):
                editor.set_record(getattr(record, name), discard)
            else:
                editor.show_value(getattr(record, name), discard)
            applies = self._settings[name].applies(record)
            if applies == self._rows[name].isHidden():
                self._rows[name].setVisible(applies)
        if self._owns_more:
            self.more.setVisible(self.has_more)

    def set_choices(self, key: str, choices: Choices) -> None:
        """Give the (value, label) options of every setting whose `choices` is this key."""
        for editor in self._editors.values():
            if isinstance(editor, SettingsForm):
                editor.set_choices(key, choices)
            elif isinstance(editor, ChoiceField | NamedForms) and editor.setting.choices == key:
                editor.set_choices(choices)

    def set_check(self, name: str, check: Callable[[Any], str | None]) -> None:
        """Add a test of a typed setting that returns an objection, such as "must not be empty", or None."""
        field = self._editors[name]
        assert isinstance(field, TypedField)
        field.check = check

    def field(self, dotted_name: str) -> QWidget:
        name, _, inner = dotted_name.partition(".")
        editor = self._editors[name]
        if isinstance(editor, SettingsForm):
            return editor.field(inner) if inner else self._rows[name]
        return editor if isinstance(editor, NamedForms) else editor.editor

    def commit(self) -> None:
        """Emit whatever has been typed and not yet emitted."""
        for editor in self._editors.values():
            editor.commit()

    def problems(self) -> list[str]:
        """A sentence for each setting that applies and holds an impossible entry."""
        found: list[str] = []
        for name, editor in self._editors.items():
            if self._record is None or not self._settings[name].applies(self._record):
                continue
            if isinstance(editor, SettingsForm | NamedForms):
                found += (f"{self._settings[name].label}: {problem}" for problem in editor.problems())
            elif editor.message.text():
                found.append(editor.message.text())
        return found

    def _store(self, name: str, value: object, inner_label: str = "") -> None:
        if self._record is None:
            return
        label = self._settings[name].label
        self._record = replace(self._record, **{name: value})
        self.edited.emit(self._record, f"{label}: {inner_label}" if inner_label else label)


class NamedForms(QWidget):
    """A folded form for each of a setting's `choices`. The value holds, by name, the records that are not as usual."""

    edited = Signal(object, str)

    def __init__(self, kind: Any, setting: Setting) -> None:
        super().__init__()
        self.setting, self._kind = setting, kind
        self.forms: dict[str, SettingsForm] = {}
        self.sections: dict[str, Section] = {}
        self._names: list[str] = []
        self._records: dict[str, Record] = {}
        self._column = flush_column(self)

    def set_choices(self, choices: Choices) -> None:
        self._names = [name for name, _ in choices]
        for name in (name for name in self._names if name not in self.sections):
            section = self.sections[name] = Section(f"{self.setting.label}: {name}", expanded=False)
            section.header.setToolTip(plain_tooltip(self.setting.help))
            section.unfolding.connect(partial(self.form_of, name))
            self._column.addWidget(section)
        for name, section in self.sections.items():
            section.setVisible(name in self._names)

    def form_of(self, name: str) -> SettingsForm:
        """Made when it is first needed, because the forms of many indices would stall the window."""
        if name not in self.forms:
            form = self.forms[name] = SettingsForm(self._kind)
            form.set_record(self._records.get(name, self._kind(name)))
            form.edited.connect(partial(self._store, name))
            self.sections[name].add_widget(form)
        return self.forms[name]

    def show_value(self, records: tuple[Any, ...], discard: bool) -> None:
        self._records = {record.name: record for record in records}
        for name, form in self.forms.items():
            form.set_record(self._records.get(name, self._kind(name)), discard)

    def commit(self) -> None:
        for name in self._names:
            if name in self.forms:
                self.forms[name].commit()

    def problems(self) -> list[str]:
        names = (name for name in self._names if name in self.forms or _is_impossible(self._records.get(name)))
        return [f"{name}: {problem}" for name in names for problem in self.form_of(name).problems()]

    def _store(self, name: str, record: Record, label: str) -> None:
        self._records[name] = record
        changed = (each for key, each in sorted(self._records.items()) if each != self._kind(key))
        self.edited.emit(tuple(changed), f"{name}: {label}")


def _is_impossible(record: Record | None) -> bool:
    try:
        if record is not None:
            check_settings(record)
    except InputError:
        return True
    return False
