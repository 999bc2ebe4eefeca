"""The Fit step: the method and its settings."""

from contextlib import suppress
from typing import Annotated

from PySide6.QtWidgets import QFileDialog, QLineEdit

from fishdesk.assessment.records import PriorInForce, with_ends
from fishdesk.core.errors import InputError
from fishdesk.core.exhibits import Page
from fishdesk.core.parts import Parts
from fishdesk.core.records import Record, Setting, replace
from fishdesk.methods.classic.settings import ModelSettings
from fishdesk.methods.interface import editable_priors
from fishdesk.methods.registry import DEFAULT_METHOD, methods
from fishdesk.project.document import (
    Dataset,
    Key,
    Project,
    Run,
    compared_runs,
    duplicate,
    fit_key,
    fit_of,
    has_only_lengths,
    is_current,
    method_of,
    write_script,
)

from ..actions.new_items import new_run
from ..dialogs.messages import tell
from ..editors.control_table import ControlTable
from ..editors.form import SettingsForm
from ..editors.inputs import wrapping_label
from ..support.icons import icon
from ..support.jobs import wait_for
from ._data_use import DataUseEditor
from ._run_step import RunStep, open_question
from ._sensitivity import SENSITIVITY_TIP
from ._step import Action

_EXPORT, _CONTROLS = "Export as an R script…", "Control table"


class MethodChoice(Record, frozen=True):
    method: Annotated[str, Setting("Method", "How the stock is assessed.", choices="methods")] = DEFAULT_METHOD


class FitStep(RunStep):
    title = "Fit"
    purpose = "Fit a production model, and see the state of the stock"
    views_of_settings = ("Prior editor",)

    def build(self) -> None:
        self.method, self._purpose = SettingsForm(MethodChoice), wrapping_label("")
        self.method.set_choices("methods", [(name, method.title) for name, method in methods().items()])
        self.method.edited.connect(lambda choice: self.set_field("method", choice.method, "Change Method", merge=False))
        self.add_widget(self.method)
        self.add_widget(self._purpose)
        self.add_main_button("Fit", "Fit the stock by this method.", "Refit as I edit")
        self.needs_subject.pop()  # Fit also makes a run for a data set that has none
        self.parts = self.add_parts_form()
        tip = "Show or hide the starting values, bounds and priors of each parameter."
        opener, _ = self.add_buttons(
            [
                (_CONTROLS, tip, lambda: self.editor_wanted.emit(self.buttons[_CONTROLS].isChecked())),
                ("Reset controls", "Let every cell of the control table follow the data again.", self._reset),
            ]
        )
        opener.setCheckable(True)
        opener.setIcon(icon("table"))
        self.data_use, self._data_section = DataUseEditor(), self.add_section("Indices and years", expanded=False)
        self.data_use.edited.connect(lambda use, label: self.set_field("use", use, f"Change {label}"))
        self.editors.append(self.data_use.form)
        self._data_section.add_widget(self.data_use)
        further = self.add_section("Other runs")
        tip = "Keep this run, and change a copy of it. Overlay and Compare then show both."
        self.add_buttons(
            [
                ("Sensitivity", SENSITIVITY_TIP, lambda: self.run_wanted.emit("Sensitivity")),
                ("Ensemble", "Weight several runs into one result.", lambda: self.step_wanted.emit("Ensemble")),
                ("Try a variant", tip, self._copy),
            ],
            into=further,
        )
        self.add_buttons([(_EXPORT, "Write an R script that repeats this run, for a reviewer.", self._export_script)])
        self.controls = ControlTable()
        self.controls.edited.connect(self._store_controls)
        self.editors.append(self.controls)

    def show_subject(self, subject: Run, fresh: bool) -> None:
        project, method = self.workspace.project, method_of(subject)
        self.method.set_record(MethodChoice(subject.method))
        self._purpose.setText(method.purpose)
        self.offer_live(method.quick)
        self.parts.show_parts(subject.settings, method.settings, fresh)
        data = project.data_of(subject)
        self.parts.set_choices("indices", [(index.name, index.name) for index in data.indices if index.used])
        self.data_use.show_use(project.get(Dataset, subject.dataset).data, subject.use, fresh)
        if fresh and subject.use.in_words:
            self._data_section.set_expanded(True)
        self.show_row_of(_EXPORT, bool(method.program))
        controlled = ModelSettings in method.settings
        self.bottom_editor = self.controls if controlled else None
        self.show_row_of(_CONTROLS, controlled)
        if controlled:
            fit = fit_of(project, subject) if is_current(project, fit_key(subject)) else None
            self.controls.show_model(data, subject.settings, fit, method, discard=fresh)

    def refresh(self) -> None:
        super().refresh()
        stock = self.workspace.current(Dataset)
        self.buttons["Fit"].setEnabled(stock is not None and not has_only_lengths(stock))

    def rehearse(self) -> None:
        for method in methods().values():
            self.parts.show_parts(Parts(), method.settings, True)
            self.parts.grab()
        super().rehearse()

    def show_editor_open(self, is_open: bool) -> None:
        self.buttons[_CONTROLS].setChecked(is_open)

    def ways_on(self) -> list[Action]:
        if (run := self.subject) is None:
            return []
        method = method_of(run)
        if open_question(self.workspace.project, run):
            return [("Type the answer", "Go to the box for it.", self._go_to_blank)]
        table = ("Open the control table", "Starts, bounds and priors.", lambda: self.editor_wanted.emit(True))
        return [*self._main, *[table] * (ModelSettings in method.settings)]

    def _go_to_blank(self) -> None:
        for box in self.parts.findChildren(QLineEdit):
            if box.isVisible() and not box.text():
                box.setFocus()
                return

    def page(self, project: Project, subject: Run) -> Page:
        from fishdesk.project import pages

        return pages.with_prior_editor(pages.fit(project, subject), project, subject)

    def result_key(self, subject: Run) -> Key:
        return fit_key(subject)

    def figure_dragged(self, key: str, x: float, y: float, finished: bool) -> None:
        if isinstance(run := self.shown, Run):
            (end, _, name), method = key.partition("|"), method_of(run)
            now = editable_priors(method, self.workspace.project.data_of(run), run.settings).get(name)
            with suppress(InputError):  # one end has been dragged past the other
                prior = with_ends(name, now, {end: float(f"{x:.3g}")})
                self.set_field("settings", method.with_prior(run.settings, name, prior), "Drag a prior")

    def automatic_keys(self, subject: Run) -> list[Key]:
        runs = compared_runs(self.workspace.project, subject) if self.workspace.live else []
        runs = [run for run in runs if not open_question(self.workspace.project, run)]
        # A slow method takes seconds, so only its first fit starts unasked.
        results = self.workspace.project.results
        return [
            fit_key(run) for run in runs if method_of(run).quick or (run is subject and fit_key(run) not in results)
        ]

    def start(self) -> None:
        if self.subject is None:
            new_run(self.workspace)
        if self.bottom_editor and self.controls.problems():  # which stop the fit, and must be in sight
            self.editor_wanted.emit(True)
        self.commit()
        project, run = self.workspace.project, self.subject
        if run and fit_key(run) not in project.results and open_question(project, run):
            self._go_to_blank()  # the page is asking it
        else:
            super().start()

    def store_part(self, part: Record, label: str) -> None:
        """A setting that changes the priors brings them into view."""
        before = self._priors()
        super().store_part(part, label)
        if before and self._priors() != before:
            self.view_wanted.emit("Prior editor")

    def _priors(self) -> tuple[PriorInForce, ...]:
        if isinstance(run := self.shown, Run):
            with suppress(InputError):  # the fit will say what is wrong
                return method_of(run).priors(self.workspace.project.data_of(run), run.settings)
        return ()

    def _store_controls(self, model: ModelSettings, text: str) -> None:
        if isinstance(run := self.shown, Run):
            self.set_field("settings", run.settings.put(model), text, merge=False)

    def _export_script(self) -> None:
        project, run = self.workspace.project, self.subject
        if run and (path := QFileDialog.getSaveFileName(self, _EXPORT, "run.R", "R script (*.R)")[0]):
            try:
                wait_for(lambda: write_script(project, run, path))
            except InputError as error:
                tell(self, "The script could not be written", str(error))
            else:
                self.workspace.said.emit(f"Wrote {path}, for {method_of(run).program}.")

    def _copy(self) -> None:
        if run := self.subject:
            project, copy = duplicate(self.workspace.project, run)
            self.workspace.edit(project, f"Duplicate {run.name}", select=copy)

    def _reset(self) -> None:
        if run := self.subject:
            self._store_controls(replace(run.settings[ModelSettings], controls=()), "Reset the control table")
