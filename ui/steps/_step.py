"""What every step of the workflow has in common. A step widget is the panel of its settings."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from typing import Any, ClassVar, Generic, Protocol, TypeVar

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QPushButton, QScrollArea, QVBoxLayout, QWidget

from fishdesk.core.exhibits import Page
from fishdesk.core.records import Record, replace
from fishdesk.project.document import Item, Key, Project
from fishdesk.report.plan import name_of

from ..editors.form import SettingsForm
from ..editors.inputs import Pane, Panes, Section
from ..support.icons import icon
from ..support.theme import plain_tooltip
from ..support.workspace import Workspace

Subject = TypeVar("Subject", bound=Item)
Action = tuple[str, str, Callable[[], object]]  # caption, tooltip, what it does


class Editor(Protocol):
    def commit(self) -> None: ...
    def problems(self) -> list[str]: ...


class Step(QWidget, Generic[Subject]):
    title: ClassVar[str]
    purpose: ClassVar[str]
    subject_kind: type[Subject]
    without_subject = "Open a file of catches first."
    needs = "This step works on a series of catches, and for most methods an abundance index."
    topics: ClassVar[Mapping[str, Sequence[str]]] = {}  # how the tabs are grouped when there are many
    views_of_settings: ClassVar[tuple[str, ...]] = ()  # these make way for the result when the step is run
    analysis = ""  # the kind of result that the step shows
    aside = False  # it is no numbered step, and is in the workflow bar only while it is open
    quick = False  # whether that result follows edits unasked

    step_wanted = Signal(str)
    view_wanted = Signal(str)
    run_wanted = Signal(str)  # another step, which is to start as it opens
    started = Signal()
    editor_wanted = Signal(bool)  # the bottom editor, which is away until it is asked for

    @classmethod
    def suited_to(cls, workspace: Workspace) -> "type[Step[Any]]":
        """The panel that stands under this step's title, for what the user is working on."""
        return cls

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.centre_editor: QWidget | None = None  # shown beside the figures
        self.bottom_editor: QWidget | None = None  # shown in a dock below them
        self.buttons: dict[str, QPushButton] = {}
        self.forms: dict[str, SettingsForm] = {}  # the first for each field
        self._all_forms: list[tuple[str, SettingsForm]] = []
        self.editors: list[Editor] = []
        self.needs_subject: list[QWidget] = []
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(8, 6, 8, 6)
        self._main: list[Action] = []
        self._always: list[Action] = []
        self._live_box: QCheckBox | None = None
        self._shown_id: int | None = None
        self._put_away: list[QWidget] = []
        self.build()
        self.column.addStretch()
        workspace.opened.connect(self._forget_subject)

    def build(self) -> None:
        """Add the step's buttons and forms."""
        raise NotImplementedError

    def page(self, project: Project, subject: Subject) -> Page:
        """Runs off the interface thread, so it must touch no widget."""
        raise NotImplementedError

    def show_subject(self, subject: Subject, fresh: bool) -> None:
        """Fill in any editors besides the forms. `fresh` means that it is another item than last time."""

    def figure_clicked(self, key: str, x: float, y: float) -> None:
        """A panel with a click key was clicked."""

    def figure_dragged(self, key: str, x: float, y: float, finished: bool) -> None:
        """A handle was dragged."""

    def row_opened(self, name: str) -> None:
        """A row of a table that can be sorted was opened."""

    def show_editor_open(self, is_open: bool) -> None:
        """The bottom editor was opened or put away."""

    def rehearse(self) -> None:
        """Build and paint unseen whatever would otherwise be so in the middle of the first fit."""
        for part in filter(None, (self, self.centre_editor, self.bottom_editor)):
            part.grab()

    def heading(self) -> str:
        """Above the settings, which says what they are of while the project is out of sight."""
        subject = self.subject
        return name_of(self.workspace.project, subject) if subject else "Settings"

    def go_to_setting(self, dotted_name: str) -> None:
        """Unfold the setting's groups and put the cursor in it. The name starts with the field of the subject."""
        field, _, name = dotted_name.partition(".")
        editor = holder = self.forms[field].field(name)
        while parent := holder.parentWidget():
            holder = parent
            if isinstance(holder, Section):
                holder.set_expanded(True)
            elif isinstance(holder, Panes):
                holder.bring_forward(editor)
            elif isinstance(holder, QScrollArea):
                QTimer.singleShot(50, holder, partial(holder.ensureWidgetVisible, editor))  # once it is laid out
        editor.setFocus(Qt.FocusReason.TabFocusReason)

    def ways_on(self) -> list[Action]:
        """What fills the step's panel while it is empty."""
        subject = self.subject
        can_run = subject is not None and self.result_key(subject) is not None
        return self._main if can_run else self._always

    @property
    def subject(self) -> Subject | None:
        return self.workspace.current(self.subject_kind)

    @property
    def shown(self) -> Item | None:
        """An edit belongs to the item on show, even if the selection has just moved on."""
        return self.workspace.project.find(self._shown_id)

    def result_key(self, subject: Subject) -> Key | None:
        return (subject.id, self.analysis) if self.analysis else None

    def automatic_keys(self, subject: Subject) -> list[Key]:
        key = self.result_key(subject)
        return [key] if key and self.quick and self.workspace.live else []

    def start(self) -> None:
        """The step's main action."""
        self.commit()
        subject = self.subject
        if subject and (key := self.result_key(subject)) and not self.problems():
            self.started.emit()
            self.workspace.run(key)

    def commit(self) -> None:
        for editor in self.editors:
            editor.commit()

    def problems(self) -> list[str]:
        return [problem for editor in self.editors for problem in editor.problems()]

    def refresh(self) -> None:
        subject = self.subject
        for widget in self.needs_subject:
            widget.setEnabled(subject is not None)
        self._put_away_settings(subject is None)
        if self._live_box:
            self._live_box.setChecked(self.workspace.live)
        if subject is not None:
            fresh, self._shown_id = subject.id != self._shown_id, subject.id
            for field, form in self._all_forms:
                form.set_record(getattr(subject, field), discard=fresh)
            self.show_subject(subject, fresh)

    def add_main_button(self, caption: str, tip: str, live_caption: str = "") -> None:
        button = self.add_buttons([(caption, f"{tip} (F5)", self.start)])[0]
        button.setIcon(icon("run"))
        self._main = [(caption, tip, self.start)]
        font = button.font()
        font.setBold(True)
        button.setFont(font)
        button.setMinimumHeight(30)
        if live_caption:
            self._live_box = QCheckBox(live_caption)
            self._live_box.setToolTip(plain_tooltip("Redraw quick results after every change of data or settings."))
            self._live_box.clicked.connect(self._set_live)
            self.column.addWidget(self._live_box)

    def add_buttons(
        self, actions: Sequence[Action], always: bool = False, into: Section | Pane | None = None
    ) -> list[QPushButton]:
        """Two to a row. Unless `always`, they work only when the step has something to work on."""
        self._always += actions if always else []
        holder = QWidget()
        grid = QGridLayout(holder)
        grid.setContentsMargins(0, 0, 0, 0)
        for place, (caption, tip, action) in enumerate(actions):
            button = self.buttons[caption] = QPushButton(caption)
            button.setToolTip(plain_tooltip(tip))
            button.clicked.connect(lambda _=False, action=action: self._press(action))
            alone = place == len(actions) - 1 and place % 2 == 0
            grid.addWidget(button, place // 2, place % 2, 1, 2 if alone else 1)
        self.add_widget(holder, into, always)
        return [self.buttons[caption] for caption, _, _ in actions]

    def offer_live(self, can_follow_edits: bool) -> None:
        """A ticked box would promise what a slow method does not do."""
        if self._live_box:
            self._live_box.setVisible(can_follow_edits)

    def show_row_of(self, caption: str, shown: bool) -> None:
        """Hiding only the buttons would leave a gap."""
        if holder := self.buttons[caption].parentWidget():
            holder.setVisible(shown)

    def add_widget(self, widget: QWidget, into: Section | Pane | None = None, always: bool = False) -> None:
        (into.add_widget if into else self.column.addWidget)(widget)
        if not always:
            self.needs_subject.append(widget)

    def add_section(self, title: str, expanded: bool = True) -> Section:
        section = Section(title, expanded)
        self.add_widget(section)
        return section

    def add_form(
        self, field: str, kind: type[Record], into: Section | Pane | None = None, only: Collection[str] | None = None
    ) -> SettingsForm:
        """A form for one field of the subject."""
        form = SettingsForm(kind, only)
        self.forms.setdefault(field, form)
        self._all_forms.append((field, form))
        form.edited.connect(lambda record, label: self.set_field(field, record, f"Change {label}"))
        self.editors.append(form)
        self.add_widget(form, into)
        return form

    def set_field(self, field: str, value: Any, text: str, merge: bool = True) -> None:
        if shown := self.shown:
            self.workspace.change(replace(shown, **{field: value}), text, merge)

    def _put_away_settings(self, away: bool) -> None:
        """Empty forms would only hide the buttons that lead on."""
        if away == bool(self._put_away):
            return
        if away:
            # A widget that has yet to be shown counts as hidden, but not explicitly.
            explicit = Qt.WidgetAttribute.WA_WState_ExplicitShowHide
            widgets = [*self.needs_subject, *filter(None, [self._live_box])]
            self._put_away = [each for each in widgets if not (each.isHidden() and each.testAttribute(explicit))]
        for widget in self._put_away:
            widget.setVisible(not away)
        if not away:
            self._put_away = []

    def _press(self, action: Callable[[], object]) -> None:
        self.commit()
        action()

    def _set_live(self, live: bool) -> None:
        self.workspace.live = live
        self.workspace.changed.emit()

    def _forget_subject(self) -> None:
        self._shown_id = None
