"""The Diagnostics step: the checklist, and the method's further studies of a fit."""

from fishdesk.assessment.records import ChecklistSettings, DiagnosticsDisplay
from fishdesk.core.exhibits import Page
from fishdesk.project.document import Key, Project, Run, checklist_key, method_of

from ._run_step import RunStep
from ._sensitivity import SENSITIVITY_TIP


class DiagnosticsStep(RunStep):
    title = "Diagnostics"
    purpose = "Check the fit as a reviewer would"
    analysis = "checklist"
    study_step = "diagnostics"

    def build(self) -> None:
        self._failures: list[str] = []
        self.add_main_button("Run the checklist", "Run every check and study that the method has.", "Recheck as I edit")
        self.add_buttons([("Sensitivity", SENSITIVITY_TIP, lambda: self.run_wanted.emit("Sensitivity"))])
        self.add_form("diagnostics_display", DiagnosticsDisplay).edited.connect(
            lambda: self.view_wanted.emit("Residuals")
        )
        self._checks = self.add_section("Checklist")
        self.add_form("checks", ChecklistSettings, self._checks)
        self._further = self.add_section("Further studies")
        self.parts = self.add_parts_form(self._further)
        self.parts.edited.connect(self.open_study_of)

    def show_subject(self, subject: Run, fresh: bool) -> None:
        self.offer_live(method_of(subject).quick)
        has_index = method_of(subject).needs_index  # without one there are no residuals, peels or hindcasts
        for widget in (self.forms["diagnostics_display"], self._checks):
            widget.setVisible(has_index)
        self._failures = self.show_studies(self.parts, subject, fresh)
        self._further.setVisible(any(study.settings or study.display for study in self.studies(subject)))

    def page(self, project: Project, subject: Run) -> Page:
        from fishdesk.project import pages

        return pages.diagnostics(project, subject, self._failures)

    def automatic_keys(self, subject: Run) -> list[Key]:
        return (
            [checklist_key(subject), *self.study_keys(subject)]
            if self.workspace.live and method_of(subject).quick
            else []
        )

    def start(self) -> None:
        self.commit()
        if (run := self.subject) and not self.problems():
            self.workspace.run(checklist_key(run), *self.study_keys(run))
