"""The Report step."""

import re
from collections.abc import Sequence
from dataclasses import replace as changed
from functools import partial
from pathlib import Path
from typing import Any, cast

from PySide6.QtCore import Qt, QUrl, Signal
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QSizePolicy

from fishdesk.core.errors import InputError
from fishdesk.core.exhibits import Page, View
from fishdesk.core.records import replace
from fishdesk.core.text import count
from fishdesk.core.work import Monitor
from fishdesk.project.document import (
    SECTIONS,
    Dataset,
    Ensemble,
    Item,
    Key,
    Population,
    Project,
    ReportSettings,
    Run,
    inputs_of,
    is_current,
    kernels_for,
)
from fishdesk.report.plan import (
    as_reported,
    name_of,
    sheet_keys,
    sheet_name,
    sheet_needs,
    sheet_subject,
    sheet_subjects,
    title_of,
    to_run,
)

from ..dialogs.messages import tell
from ..editors.form import SettingsForm
from ..reporting.advice_sheet import SHEET_FORMATS, WrittenSheet, fitted_sheet, produce_sheet, sheet_on_screen
from ..reporting.write import FORMATS, Written, produce
from ..support.icons import icon
from ..support.jobs import Job
from ..support.theme import plain_label, plain_tooltip
from ._step import Step

JOB = "report"
_OPEN, _SHEET, _SHOW_SHEET = "Open the report", "Advice sheet", "Preview it"
_CAPTIONS = {".docx": "Word…", ".pdf": "PDF…", ".html": "Web page…", ".xlsx": "Excel tables…"}


def _file_name(title: str) -> str:
    return " ".join(re.sub(r"[^\w()-]", " ", title).split())[:60] or "Report"


class TickList(QListWidget):
    """Emits the keys that are not ticked."""

    edited = Signal(object)

    def __init__(self, name: str) -> None:
        super().__init__()
        self._entries: list[tuple[Any, str]] = []
        self.setAccessibleName(name)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.itemChanged.connect(self._emit)

    def show_entries(self, entries: Sequence[tuple[Any, str]], unticked: Sequence[Any]) -> None:
        self.blockSignals(True)
        if list(entries) != self._entries:
            self._entries = list(entries)
            self.clear()
            for _, label in entries:
                QListWidgetItem(label, self).setToolTip(plain_tooltip(label))
        for row, (key, _) in enumerate(entries):
            self.item(row).setCheckState(Qt.CheckState.Unchecked if key in unticked else Qt.CheckState.Checked)
        self.blockSignals(False)
        self.setFixedHeight(min(len(entries), len(SECTIONS)) * self.sizeHintForRow(0) + 2 * self.frameWidth() + 2)

    def _emit(self) -> None:
        off = Qt.CheckState.Unchecked
        self.edited.emit(tuple(key for row, (key, _) in enumerate(self._entries) if self.item(row).checkState() == off))


class ReportStep(Step[Any]):
    title = "Report"
    purpose = "Write what the project holds as a document"
    subject_kind: Any = Item  # the report is of the whole project, so any selection will do
    without_subject = "There is nothing to report yet."
    needs = "Open data or an example from the File menu. The report then holds whatever you have run."

    def build(self) -> None:
        self._written: Path | None = None
        self._pixel_ratio = 1.0
        self._failures: dict[Key, tuple[object, str]] = {}  # with the inputs that failed
        self.add_buttons(
            [
                ("Advice sheet…", "Write at most two pages for managers, as PDF or Word.", self._write_sheet),
                (_SHOW_SHEET, "Run what the sheet still needs, and show its pages.", partial(self._write_sheet, False)),
            ]
        )[0].setIcon(icon("page"))
        self.add_main_button("Write the report…", "The full report. Choose a file, whose type sets the format.")
        self.outcome = plain_label()
        self.add_buttons(
            [(_CAPTIONS[end], f"Write it as: {name}.", partial(self._write, end)) for end, name in FORMATS.items()]
        )
        self.add_widget(self.outcome)
        self.add_buttons([(_OPEN, "In the program that your computer uses for such files.", self._open)])
        self.form = self.forms["report"] = SettingsForm(ReportSettings)
        self.form.edited.connect(lambda settings, label: self._store(settings, f"Change {label}", merge=True))
        self.editors.append(self.form)
        self.add_widget(self.form)
        self.sections, self.items = TickList("Sections"), TickList("Runs, populations and trials")
        for ticks, field in ((self.sections, "without_sections"), (self.items, "without_items")):
            ticks.edited.connect(partial(self._leave_out, field))
            section = self.add_section(ticks.accessibleName())
            self.add_widget(ticks, section)
        self._of_items = section
        self._forget_subject()

    @property
    def subject(self) -> Item | None:
        project = self.workspace.project
        return project.find(self.workspace.selected_id) or next(iter(project.items), None)

    def show_subject(self, subject: Item, fresh: bool) -> None:
        project, settings = self.workspace.project, self.workspace.project.report
        items = [item for item in project.items if not isinstance(item, Dataset)]
        stocks = [item for item in items if isinstance(item, Run | Ensemble | Population)]
        self.form.set_choices("leads", [(item.id, name_of(project, item)) for item in stocks])
        self.form.set_choices("advised", [(item.id, sheet_name(project, item)) for item in sheet_subjects(project)])
        self.form.set_record(settings, discard=fresh)
        self.sections.show_entries(list(SECTIONS.items()), settings.without_sections)
        self.items.show_entries([(item.id, name_of(project, item)) for item in items], settings.without_items)
        self._of_items.setVisible(bool(items))
        self._pixel_ratio = self.devicePixelRatioF()

    def heading(self) -> str:
        return "Report"

    def _sheet_views(self, project: Project, selected: Item) -> list[View]:
        """None until its advice has been worked out."""
        if not sheet_subjects(project):
            return []
        subject = sheet_subject(project, selected.id)
        ready = all(is_current(project, key) for key in sheet_keys(project, subject))
        return [View(_SHEET, partial(sheet_on_screen, project, subject, self._pixel_ratio))] * ready

    def page(self, project: Project, subject: Item) -> Page:
        from fishdesk.report.content import preview

        failed = {key: why for key, (inputs, why) in self._failures.items() if inputs == inputs_of(project, key)}
        page = preview(project, failed)
        return changed(page, views=[*self._sheet_views(project, subject), *page.views])

    def start(self) -> None:
        self.commit()
        self._write(None)

    def _store(self, settings: ReportSettings, text: str, merge: bool = False) -> None:
        self.workspace.edit(replace(self.workspace.project, report=settings), text, merge=merge)

    def _leave_out(self, field: str, keys: tuple[Any, ...]) -> None:
        self.commit()
        self._store(replace(self.workspace.project.report, **{field: keys}), "Choose what to report")

    def _write(self, ending: str | None) -> None:
        if self.subject is None or self.problems():
            return
        kinds = {f"{name} (*{end})": end for end, name in FORMATS.items() if ending in (None, end)}
        name = _file_name(title_of(self.workspace.project))
        window: Any = self.window()
        if path := window.files.choose_target("Write the report", name + (ending or ""), kinds):
            project = self.workspace.project
            stages = {stage for key in to_run(as_reported(project)) for stage in kernels_for(project, key)}

            def work(monitor: Monitor) -> Written:
                return produce(project, path, monitor)

            self._say("", None)
            self.workspace.jobs.start(Job(JOB, f"Report, {path.name}", work, partial(self._finish, path), stages))

    def _write_sheet(self, to_file: bool = True) -> None:
        if self.subject is None or self.problems():
            return
        project, window = self.workspace.project, cast(Any, self.window())
        try:
            subject = sheet_subject(project, self.workspace.selected_id)
        except InputError as error:
            tell(window, "There is no advice sheet to write", str(error))
            return
        kinds, name = {f"{kind} (*{end})": end for end, kind in SHEET_FORMATS.items()}, sheet_name(project, subject)
        path, work = None, partial(fitted_sheet, project, subject, None)
        if to_file:
            path = window.files.choose_target(f"Advice sheet of {name}", _file_name(f"Advice {name}"), kinds)
            if path is None:
                return
            work = partial(produce_sheet, project, subject, path)
        stages = {stage for key in sheet_needs(project, subject) for stage in kernels_for(project, key)}
        self._say("", None)
        self.workspace.jobs.start(Job(JOB, f"{_SHEET} of {name}", work, partial(self._finish, path), stages))
        self.view_wanted.emit(_SHEET)

    def _finish(self, path: Path | None, job: Job) -> None:
        workspace = self.workspace
        if job.state == "done":
            written: Written = job.result
            # What was run for the report is kept, so that the window shows the same numbers.
            held = workspace.project
            results = held.results | written.project.results | as_reported(held).results
            if isinstance(written, WrittenSheet):  # it also runs again what was out of date
                results |= {
                    key: new
                    for key, new in written.project.results.items()
                    if held.find(key[0]) and not is_current(held, key)
                }
            workspace.project = replace(held, results=results)
            self._failures = {key: (inputs_of(written.project, key), why) for key, why in written.failures.items()}
            if path:
                self._announce(path, written)
        else:
            workspace.said.emit(f"{job.title}: {job.error or job.state}")
            if job.error:
                tell(self.window(), "The report was not written", job.error)
        workspace.changed.emit()

    def _announce(self, path: Path, written: Written) -> None:
        for text in (*written.warnings, f"Wrote {path}."):
            self.workspace.said.emit(text)
        doubts = f", with {count(len(written.warnings), 'warning')}: see Messages" * bool(written.warnings)
        advice = f" {written.sentence}" if isinstance(written, WrittenSheet) else ""
        self._say(f"Wrote {path.name}{doubts}.{advice}", path)
        self.buttons[_OPEN].setText("Open the sheet" if advice else _OPEN)

    def _say(self, text: str, written: Path | None) -> None:
        self._written = written
        self.outcome.setText(text)
        self.outcome.setVisible(written is not None)
        self.show_row_of(_OPEN, written is not None)

    def _open(self) -> None:
        if self._written and not QDesktopServices.openUrl(QUrl.fromLocalFile(self._written.absolute())):
            tell(self.window(), _OPEN, f"{self._written} could not be opened. Is a program for such files installed?")

    def _forget_subject(self) -> None:
        super()._forget_subject()
        self._failures = {}
        self._say("", None)
