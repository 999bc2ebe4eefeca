"""The Uncertainty step."""

from fishdesk.assessment.records import POSTERIOR, WAY_NAMES, UncertaintyDisplay, UncertaintySettings, is_quick
from fishdesk.core.exhibits import Page
from fishdesk.core.records import replace
from fishdesk.project.document import Key, Project, Run, drawing_of, draws_key, method_of

from ..editors.inputs import wrapping_label
from ._step import Step


class UncertaintyStep(Step[Run]):
    title = "Uncertainty"
    purpose = "How sure the estimates are"
    subject_kind = Run

    def build(self) -> None:
        self.add_main_button("Run", "Make draws by the chosen method.", "Redraw quick methods as I edit")
        self._note = wrapping_label("This method's draws are its posterior. Their settings are in the Fit step.")
        self.add_widget(self._note)
        self.add_form("uncertainty", UncertaintySettings)
        self.add_form("uncertainty_display", UncertaintyDisplay)
        self.add_buttons(
            [("Run every method", "Then compare them in Densities, Methods and Kobe by method.", self._all)]
        )

    def show_subject(self, subject: Run, fresh: bool) -> None:
        ways = self._ways(subject)
        self._note.setVisible(drawing_of(subject).way == POSTERIOR)
        self.forms["uncertainty"].setVisible(bool(ways))
        self.forms["uncertainty"].set_choices("ways", [(way, WAY_NAMES[way]) for way in ways])
        if ways:
            self.forms["uncertainty"].set_record(replace(subject.uncertainty, method=drawing_of(subject).way))
        self.show_row_of("Run every method", len(ways) > 1)

    @staticmethod
    def _ways(run: Run) -> list[str]:
        return [way for way in WAY_NAMES if way in method_of(run).ways]

    def page(self, project: Project, subject: Run) -> Page:
        from fishdesk.project import pages

        return pages.uncertainty(project, subject)

    def result_key(self, subject: Run) -> Key:
        return draws_key(subject)

    def automatic_keys(self, subject: Run) -> list[Key]:
        quick = is_quick(subject.uncertainty) and method_of(subject).quick
        return [self.result_key(subject)] if self.workspace.live and quick else []

    def _all(self) -> None:
        if self.subject and not self.problems():
            self.workspace.run(*((self.subject.id, way) for way in self._ways(self.subject)))
            self.view_wanted.emit("Densities")
