"""The Projections step."""

from fishdesk.assessment.records import DRAW_NAMES
from fishdesk.core.exhibits import Page
from fishdesk.core.records import replace
from fishdesk.management.records import RULE_NAMES, ProjectionDisplay, ProjectionSettings, Rule, Scenario
from fishdesk.project.document import (
    Key,
    Project,
    Run,
    analysis_of,
    is_current,
    is_quick_to_make,
    quick_checks,
    ways_of,
)

from ..editors.inputs import wrapping_label
from ..editors.record_list import RecordList
from ._run_step import RunStep

_MOST_QUICK_DRAWS = 20_000


class ProjectionsStep(RunStep):
    title = "Projections"
    purpose = "What set catches or rates would do, and next year's catch"
    analysis = "projection"
    study_step = "projections"

    def build(self) -> None:
        self.add_main_button("Project", "Carry every draw forward under each scenario.", "Project as I edit")
        self._failures: list[str] = []
        self.parts = self.add_parts_form()
        self.parts.edited.connect(self.open_study_of)
        self._longer = wrapping_label("The settings below are for the longer projections, and not for the advice.")
        self.add_widget(self._longer)
        self.add_form("projection", ProjectionSettings, only=("draws", "years", "interim_catch"))
        self._advising = self.add_form("projection", ProjectionSettings, only=("rule", "percentile"))
        self.scenarios = RecordList(Scenario, "scenario")
        self.scenarios.edited.connect(self._store_scenarios)
        self.scenarios.add_button(
            "Add rules", "Add scenarios that follow three harvest rules, to overlay.", self._add_rules
        )
        self.editors.append(self.scenarios)
        compared = self.add_section("Scenarios and Kobe II", expanded=False)
        self.add_widget(self.scenarios, compared)
        self.add_form("projection", ProjectionSettings, compared, only=("catches",))
        for form in (self._advising, self.scenarios.form):
            form.set_choices("rules", list(RULE_NAMES.items()))
        errors = self.add_section("Errors and limits", expanded=False)
        self.add_form(
            "projection", ProjectionSettings, errors, only=("f_error", "process", "highest_f", "past_f_error", "seed")
        )
        self._display = self.add_form(
            "projection_display", ProjectionDisplay, self.add_section("Display", expanded=False)
        )
        self._display.edited.connect(lambda: self.view_wanted.emit("One scenario"))

    def show_subject(self, subject: Run, fresh: bool) -> None:
        self._failures = self.show_studies(self.parts, subject, fresh)
        has_own_rule = any(study.rules for study in self.studies(subject))
        self._longer.setVisible(has_own_rule)
        self._advising.setVisible(not has_own_rule)
        self.forms["projection"].set_choices("ways", [(way, DRAW_NAMES[way]) for way in ways_of(subject)])
        self.scenarios.show_records(subject.projection.scenarios, fresh)
        self._display.set_choices(
            "scenarios", [(scenario.name, scenario.name) for scenario in subject.projection.scenarios]
        )

    def page(self, project: Project, subject: Run) -> Page:
        from fishdesk.project import pages

        return pages.projection(project, subject, self._failures)

    def automatic_keys(self, subject: Run) -> list[Key]:
        project = self.workspace.project
        waits = any(
            not is_quick_to_make(project, key) and not is_current(project, key)
            for key in analysis_of(self.analysis).needs(project, subject)
        )
        quick = self.workspace.live and not waits and subject.uncertainty.draws <= _MOST_QUICK_DRAWS
        return self._keys(subject) if quick else []

    def start(self) -> None:
        self.commit()
        if (run := self.subject) and not self.problems():
            self.workspace.run(*self._keys(run))

    def _keys(self, run: Run) -> list[Key]:
        checks = [key for key in quick_checks([run]) if not is_current(self.workspace.project, key)]
        return [(run.id, self.analysis), *self.study_keys(run), *checks]

    def _add_rules(self) -> None:
        rules = Rule("hockey_stick"), Rule("index_ramp"), Rule("two_over_three")
        self.scenarios.append([Scenario(RULE_NAMES[rule.kind], "rule", rule=rule) for rule in rules])

    def _store_scenarios(self, scenarios: tuple[Scenario, ...], text: str, merge: bool) -> None:
        if isinstance(run := self.shown, Run):
            self.set_field("projection", replace(run.projection, scenarios=scenarios), text, merge)
