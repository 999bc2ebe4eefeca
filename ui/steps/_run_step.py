"""What the steps that work on a run have in common: the settings and studies that its method declares."""

from typing import ClassVar

from fishdesk.core.records import Record
from fishdesk.methods.interface import Study
from fishdesk.project.document import Key, Project, Run, fit_of, method_of, result_of

from ..editors.inputs import Section
from ..editors.parts_form import PartsForm
from ._step import Step


def open_question(project: Project, run: Run) -> str:
    """What the method must be told before it can fit. It is asked, and is no failure."""
    return method_of(run).question(project.data_of(run), run.settings)


class RunStep(Step[Run]):
    subject_kind = Run
    study_step: ClassVar[str] = ""  # the studies that it shows

    def add_parts_form(self, into: Section | None = None) -> PartsForm:
        form = PartsForm()
        form.edited.connect(self.store_part)
        self.editors.append(form)
        self.add_widget(form, into)
        return form

    def store_part(self, part: Record, label: str) -> None:
        if isinstance(run := self.shown, Run):
            self.set_field("settings", run.settings.put(part), f"Change {label}")

    def studies(self, run: Run) -> list[Study]:
        return [study for study in method_of(run).studies if study.step == self.study_step]

    def study_keys(self, run: Run) -> list[Key]:
        return [(run.id, study.kind) for study in self.studies(run)]

    def show_studies(self, form: PartsForm, run: Run, fresh: bool) -> list[str]:
        """Fill in the form with their settings, and say why any of them failed."""
        kinds = [kind for study in self.studies(run) for kind in (*study.display, *study.settings)]
        form.show_parts(run.settings, kinds, fresh)
        if fit := fit_of(self.workspace.project, run):
            for key, choices in method_of(run).choices(fit).items():
                form.set_choices(key, choices)
                for own in self.forms.values():
                    own.set_choices(key, choices)
        return [why for key in self.study_keys(run) if (why := self.workspace.failure(key))]

    def open_study_of(self, part: Record) -> None:
        """Bring forward the view that a changed setting shows in."""
        for study in self.studies(run) if (run := self.subject) else ():
            if type(part) in (*study.display, *study.settings):
                self.view_wanted.emit(study.view)

    def figure_clicked(self, key: str, x: float, y: float) -> None:
        if run := self.subject:
            settings = run.settings
            for study in self.studies(run):
                if result := result_of(self.workspace.project, (run.id, study.kind)):
                    settings = study.clicked(result, settings, key, x, y)
            self.set_field("settings", settings, "Pick a point")
