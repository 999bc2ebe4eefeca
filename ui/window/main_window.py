"""The main window, which joins the parts and holds no logic of its own."""

import time
from functools import partial
from typing import Any

from PySide6.QtCore import QSettings, QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtWidgets import QPlainTextEdit, QSizePolicy, QStackedWidget, QToolBar, QWidget

from fishdesk.project.document import EXAMPLE_PREFIX, EXAMPLES, is_current

from ..actions.new_items import simulate_stock, type_in_data
from ..actions.populations import AGE_FILTER, IMPORT_TITLE, add_population, import_assessment
from ..steps.workflow import (
    DataLimitedStep,
    DataStep,
    DiagnosticsStep,
    EnsembleStep,
    FitStep,
    ProjectionsStep,
    ReferencePointsStep,
    ReportStep,
    SensitivityStep,
    Step,
    StocksStep,
    StrategiesStep,
    UncertaintyStep,
)
from ..support.folders import state_folder
from ..support.icons import icon
from ..support.jobs import make_way
from ..support.keys import with_native_keys
from ..support.workspace import Workspace
from ._docks import Docks
from ._files import Files
from ._job_list import JobList
from ._leads import Leads
from ._menus import MenuWindow, build_menus
from ._page_view import PageView
from ._presenter import Presenter
from ._project_tree import ProjectTree
from ._status_bar import StatusBar
from ._welcome import Welcome

STEPS: dict[str, type[Step[Any]]] = {
    step.title: step
    for step in (
        DataStep,
        FitStep,
        DiagnosticsStep,
        UncertaintyStep,
        ReferencePointsStep,
        ProjectionsStep,
        DataLimitedStep,
        StrategiesStep,
        ReportStep,
        SensitivityStep,
        EnsembleStep,
        StocksStep,
    )
}
_PICTURES = {
    "Data": "table",
    "Fit": "curve",
    "Diagnostics": "checks",
    "Uncertainty": "bell",
    "Reference points": "dome",
    "Projections": "fan",
    "Data-limited": "ruler",
    "Strategies": "loop",
    "Report": "page",
}
_BAR_STYLE = """
QToolBar { spacing: 2px; padding: 0 2px; }
QToolButton { border: none; border-radius: 4px; padding: 4px 6px; }
QToolButton:hover { background: palette(midlight); }
QToolButton:focus { text-decoration: underline; }
QToolButton:checked { background: palette(highlight); color: palette(highlighted-text); }
"""


class MainWindow(MenuWindow):
    def __init__(self) -> None:
        super().__init__()
        self._preferences = QSettings(str(state_folder() / "preferences.ini"), QSettings.Format.IniFormat)
        self.workspace = Workspace(self)
        self.files = Files(self, self.workspace, self._preferences)
        self._leads = Leads(self.workspace, lambda: self.step)
        self.page_view, self.tree = PageView(self._leads), ProjectTree(self.workspace)
        self.presenter = Presenter(self.workspace, self.page_view)
        self.job_list, self.messages = (
            JobList(self.workspace.jobs),
            QPlainTextEdit(readOnly=True, maximumBlockCount=500),
        )
        self.messages.setAccessibleName("Messages")
        self.messages.setMinimumHeight(30)
        self.welcome = Welcome(
            [
                (
                    "Open data",
                    "Catches, indices or lengths, or a saved SPiCT or JABBA run",
                    "open",
                    self.files.ask_for_data,
                ),
                (
                    "Type in data",
                    "Or paste them from a spreadsheet",
                    "table",
                    partial(type_in_data, self, self.workspace),
                ),
                (
                    "Simulate a stock",
                    "To learn what the models can tell",
                    "curve",
                    partial(simulate_stock, self, self.workspace),
                ),
                ("New population", "Age-structured, from formulas", "layers", partial(add_population, self.workspace)),
                (
                    "Import an assessment",
                    "Lowestoft VPA files or tables by year and age",
                    "export",
                    self.ask_for_assessment,
                ),
                ("Open a project", "Carry on with saved work", "page", self.files.ask_for_project),
            ]
        )
        self._centre = QStackedWidget()
        self._centre.addWidget(self.welcome)
        self._centre.addWidget(self.page_view)
        self.setCentralWidget(self._centre)
        self.setAcceptDrops(True)
        self.docks = Docks(self, self.tree, self.job_list, self.messages)
        self.status = StatusBar(self.workspace.jobs, self.docks.project, self.docks.jobs, self.docks.messages)
        self.setStatusBar(self.status)
        self._steps: dict[type[Step[Any]], Step[Any]] = {}
        self._step_title = next(iter(STEPS))
        self._arranged_for: tuple[object, ...] = ()
        self._selected: int | None = None
        self._next_id = 0
        self._welcoming, self._closed = True, False
        self.waiting_trial = QAction("A trial is ready  ▸", self)
        self.waiting_trial.triggered.connect(self._go_to_waiting_trial)
        self.step_actions = self._add_workflow_bar()
        build_menus(self)
        self._connect()
        self.docks.restore(self._preferences)
        self.welcome.set_recent(self.files.recent)
        self._refresh()

    def _add_workflow_bar(self) -> dict[str, QAction]:
        bar, group = QToolBar("Workflow", self), QActionGroup(self)
        bar.setObjectName("Workflow")
        bar.setMovable(False)
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        bar.setIconSize(QSize(16, 16))
        bar.setStyleSheet(_BAR_STYLE)
        bar.toggleViewAction().setVisible(False)
        self.addToolBar(bar)
        actions = {}
        for number, (title, step) in enumerate(STEPS.items(), 1):
            action = actions[title] = group.addAction(title)
            action.setCheckable(True)
            action.triggered.connect(lambda _=False, title=title: self.go_to(title))
            if step.aside:
                continue
            action.setIconText(f" {number} {title}")
            action.setIcon(icon(_PICTURES[title], self.palette().highlightedText().color().name()))
            action.setIconVisibleInMenu(False)
            action.setShortcut(QKeySequence(f"Ctrl+{number}"))
            action.setToolTip(with_native_keys(f"{step.purpose} (Ctrl+{number})"))
            bar.addAction(action)
            bar.widgetForAction(action).setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._open_aside = bar.addAction("")
        self._open_aside.setCheckable(True)
        self._open_aside.triggered.connect(self._refresh)
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        bar.addWidget(gap)
        bar.addAction(self.waiting_trial)
        return actions

    def _connect(self) -> None:
        self.workspace.changed.connect(self._refresh)
        self.workspace.history.cleanChanged.connect(self._show_title)
        self.workspace.opened.connect(self._begin)
        self.workspace.said.connect(self._log)
        self.welcome.open_wanted.connect(lambda source: self.files.open([source]))
        self.files.recent_changed.connect(lambda: self.welcome.set_recent(self.files.recent))
        self.files.about_to_use.connect(self._commit)
        self._leads.step_wanted.connect(self.go_to)
        self._leads.run_wanted.connect(self._go_and_run)
        self._leads.view_wanted.connect(self.page_view.open_view)
        self._leads.editor_wanted.connect(partial(self.docks.want_editor, True))
        self._leads.data_wanted.connect(self.files.ask_for_data)
        self._leads.example_wanted.connect(lambda: self.files.open([EXAMPLE_PREFIX + next(iter(EXAMPLES))]))
        self.tree.about_to_change.connect(self._commit)
        self.tree.about_to_rename.connect(self.docks.reveal_project)
        self.tree.picked.connect(self._pick)
        self.tree.comparison_wanted.connect(self._compare)
        self.page_view.exhibit_view.clicked.connect(lambda *where: self.step.figure_clicked(*where))
        self.page_view.exhibit_view.table_view.row_opened.connect(lambda name: self.step.row_opened(name))
        self.page_view.exhibit_view.dragged.connect(lambda *where: self.step.figure_dragged(*where))

    @property
    def step(self) -> Step[Any]:
        return self.built(self._step_kind)

    def built(self, kind: type[Step[Any]]) -> Step[Any]:
        """Steps are built when they are first needed, so that the window opens sooner."""
        if kind not in self._steps:
            step = self._steps[kind] = kind(self.workspace)
            step.editor_wanted.connect(self.docks.want_editor)
            self.docks.editor_toggled.connect(step.show_editor_open)
            step.step_wanted.connect(self.go_to)
            step.run_wanted.connect(self._go_and_run)
            step.view_wanted.connect(self.page_view.open_view)
            step.started.connect(partial(self.page_view.leave_views, step.views_of_settings))
        return self._steps[kind]

    @property
    def _step_kind(self) -> type[Step[Any]]:
        return STEPS[self._step_title].suited_to(self.workspace)

    def go_to(self, title: str) -> None:
        self._commit()
        self._step_title, self._welcoming, self._arranged_for = title, title == next(iter(STEPS)), ()
        if subject := self.step.subject:
            self.workspace.select(subject.id, announce=False)
        self._selected = self.workspace.selected_id
        self._refresh()

    def ask_for_assessment(self) -> None:
        self._commit()
        import_assessment(self, self.workspace, self.files.choose(IMPORT_TITLE, AGE_FILTER))

    def reset_layout(self) -> None:
        self.docks.reset()
        self._arranged_for = ()
        self._refresh()

    def _commit(self) -> None:
        if self._step_kind in self._steps:
            self.step.commit()

    def _go_and_run(self, title: str) -> None:
        if self.step.problems():
            return
        self.go_to(title)
        key = (subject := self.step.subject) and self.step.result_key(subject)
        if key and not is_current(self.workspace.project, key):
            self.step.start()

    def _pick(self, item_id: int) -> None:
        self._commit()
        self.workspace.select(item_id)

    def _compare(self) -> None:
        self.go_to("Fit")
        self.page_view.open_view("Overlay")

    def _trials_not_run(self) -> list[int]:
        project = self.workspace.project
        keys = [(trial.id, StrategiesStep.analysis) for trial in project.trials]
        return [key[0] for key in keys if key not in project.results and not self.workspace.jobs.running(key)]

    def _go_to_waiting_trial(self) -> None:
        for trial in self._trials_not_run()[:1]:
            self._pick(trial)
        self.go_to(StrategiesStep.title)

    def _begin(self) -> None:
        self._step_title, self._welcoming, self._selected = next(iter(STEPS)), True, None
        self.status.say("")

    def _log(self, text: str) -> None:
        self.messages.appendPlainText(f"{time.strftime('%H:%M')}  {text}")
        self.status.say(text)

    def _follow_selection(self) -> None:
        """Selecting an item of another kind brings up the first step that works on it."""
        item = self.workspace.project.find(self.workspace.selected_id)
        is_new = item is not None and item.id >= self._next_id
        # The report takes any item, but would say nothing of one that has just been added.
        suits = isinstance(item, self._step_kind.subject_kind) and not (is_new and self._step_kind is ReportStep)
        self._next_id = self.workspace.project.next_id
        if item and item.id != self._selected and not suits:
            self._step_title = next(title for title, step in STEPS.items() if step.subject_kind is type(item))
        self._selected = item.id if item else None

    def _show_title(self) -> None:
        path = self.workspace.path
        self.setWindowTitle(f"{path.stem.replace('[*]', '') if path else 'Untitled'}[*] – FishDesk")
        self.setWindowModified(self.workspace.modified)

    def _refresh(self) -> None:
        if self._closed:
            return
        make_way()
        self._follow_selection()
        self._show_title()
        self.tree.refresh()
        self.step_actions[self._step_title].setChecked(True)
        self._open_aside.setText(self._step_title)
        self._open_aside.setChecked(True)
        self._open_aside.setVisible(STEPS[self._step_title].aside)
        self.waiting_trial.setVisible(self._step_title != StrategiesStep.title and bool(self._trials_not_run()))
        if self._welcoming and not self.workspace.project.items:
            self._centre.setCurrentWidget(self.welcome)
            self.docks.put_away(True)
            self._arranged_for = ()
            return
        step = self.step
        step.refresh()
        has_subject = step.subject is not None
        if self._arranged_for != (step, has_subject, step.centre_editor, step.bottom_editor):
            self._arranged_for = (step, has_subject, step.centre_editor, step.bottom_editor)
            self._centre.setCurrentWidget(self.page_view)
            self.docks.put_away(False)
            self.docks.show_step(step, step.bottom_editor if has_subject else None)
            self.page_view.show_editor(step.centre_editor if has_subject else None)
        self.docks.offer_project(self.tree.has_choices)
        self.docks.name_settings(step.heading())
        self.presenter.update(step)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.files.open([url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()])

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._closed:
            return
        if not self.files.may_discard():
            event.ignore()
            return
        self._closed = True
        self.workspace.history.cleanChanged.disconnect(self._show_title)
        self.workspace.jobs.shut_down()
        self.presenter.stop()
        self.files.recovery.close()
        self.docks.remember(self._preferences)
