"""The Data step: the table of catches and indices."""

from fishdesk.core.exhibits import Page
from fishdesk.data.stock import StockData, timed_rows, with_timed
from fishdesk.project.document import Dataset, Key, Project, Run, fit_key, has_only_lengths, method_of, set_data

from ..actions.importing import reload_from_source
from ..actions.new_items import new_run, simulate_stock
from ..editors.data_settings import DataSettings
from ..editors.data_table import DataTable
from ..editors.timed_table import TimedTable
from ._run_step import open_question
from ._step import Step

_GIVE_TIMES = "Use times within the year"


class DataStep(Step[Dataset]):
    title = "Data"
    purpose = "Catches and abundance indices"
    subject_kind = Dataset

    def build(self) -> None:
        self._run: Run | None = None
        self.add_main_button("Fit", "Fit a production model to these data.", "Refit as I edit")
        self.table = self.centre_editor = DataTable()
        self.timed_table, self.settings = TimedTable(), DataSettings()
        self.timed_table.edited.connect(lambda data, text: self._edit(data, text, merge=False))
        self.table.edited.connect(lambda data, text: self._edit(data, text, merge=False))
        self.settings.edited.connect(lambda data, text: self._edit(data, text, merge=True))
        self.table.index_selected.connect(self.settings.select_index)
        self.editors.append(self.settings)
        self.add_widget(self.settings)
        self.add_buttons([("Simulate again…", "Change the settings of this simulated stock.", self._simulate_again)])
        tip = "Give each value a row and a time of its own, for quarterly catches, effort or SD factors."
        self.add_buttons([(_GIVE_TIMES, tip, self._give_times)])
        tip = "Read the files again, keeping the column choices, the left-out points and the runs' settings."
        self.add_buttons([("Reload from source", tip, lambda: reload_from_source(self.window(), self.workspace))])

    def show_subject(self, subject: Dataset, fresh: bool) -> None:
        self._run = self.workspace.current(Run)
        self.offer_live(self._run is not None and method_of(self._run).quick)
        self.centre_editor = shown = self.timed_table if subject.data.timed else self.table
        shown.set_data(subject.data)
        self.buttons["Fit"].setText("Assess the lengths" if has_only_lengths(subject) else "Fit")
        self.show_row_of(_GIVE_TIMES, not (subject.data.timed or has_only_lengths(subject)))
        self.settings.set_data(subject.data, discard=fresh)
        self.show_row_of("Simulate again…", subject.simulation is not None)
        self.show_row_of("Reload from source", subject.source is not None)

    def page(self, project: Project, subject: Dataset) -> Page:
        from fishdesk.project import pages

        return pages.data(project, subject, self._run)

    def automatic_keys(self, subject: Dataset) -> list[Key]:
        keys = [fit_key(self._run)] if self._run and self.workspace.live and method_of(self._run).quick else []
        return [key for key in keys if key in self.workspace.project.results]

    def commit(self) -> None:
        self.table.commit()
        self.timed_table.commit()
        super().commit()

    def start(self) -> None:
        self.commit()
        if self.subject and has_only_lengths(self.subject):
            self.step_wanted.emit("Data-limited")
        elif self.subject and not self.problems():
            run = self.workspace.current(Run) or new_run(self.workspace)
            if run and not open_question(self.workspace.project, run):
                self.workspace.run(fit_key(run))  # first, or the Fit step would start a fit of its own
            self.step_wanted.emit("Fit")

    def _edit(self, data: StockData, text: str, merge: bool) -> None:
        project = self.workspace.project
        if isinstance(shown := project.find(self._shown_id), Dataset):
            self.workspace.edit(set_data(project, shown, data), text, merge=merge)

    def _give_times(self) -> None:
        if self.subject:
            self._edit(with_timed(self.subject.data, timed_rows(self.subject.data)), _GIVE_TIMES, merge=False)

    def _simulate_again(self) -> None:
        simulate_stock(self.window(), self.workspace, self.subject)
