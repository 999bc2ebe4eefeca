"""The Data-limited step: lengths, their indicators and LBSPR, and advice by the ICES category 3 rules."""

from dataclasses import replace

from PySide6.QtWidgets import QButtonGroup

from fishdesk.core.exhibits import Page
from fishdesk.limited.records import LengthSettings, LifeHistory, RuleSettings
from fishdesk.project.document import (
    Dataset,
    Key,
    Project,
    can_assess_lengths,
    has_index,
    lengths_key,
    rule_key,
    wants_rule,
)

from ..actions.lengths import ask_for_lengths
from ._step import Action, Step

_LENGTHS, _ADVICE, _ADD, _REMOVE = "Lengths", "Catch advice", "Add lengths…", "Remove lengths"
_TOPIC_ORDER = {"Indicators": 1, "Samples": 2}  # a report starts from the data, and the window from the result


class DataLimitedStep(Step[Dataset]):
    title = "Data-limited"
    purpose = "Length indicators, LBSPR, and advice by the ICES category 3 rules"
    subject_kind = Dataset
    without_subject = "Press Add lengths, or open a file of catches and an index: File > Open data."
    needs = "This step needs no production model. It works on length samples, or on an index, or on both."
    quick = True

    def build(self) -> None:
        self._advising = False
        self._modes = QButtonGroup(self)
        modes = [
            (_LENGTHS, "Show the samples, their indicators and LBSPR.", lambda: self.show_advice(False)),
            (_ADVICE, "Show the advice by the rfb, rb or chr rule.", lambda: self.show_advice(True)),
        ]
        for button in self.add_buttons(modes):
            button.setCheckable(True)
            self._modes.addButton(button)
        self.add_main_button("Run", "Work out what is on show.", "Update as I edit")
        self._life = self.add_section("Life history")
        self.add_form("life", LifeHistory, self._life)
        self._of_lengths = self.add_section("Length methods")
        self.add_form("length_settings", LengthSettings, self._of_lengths)
        self._of_rule = self.add_section("Category 3 rule")
        self.add_form("rule", RuleSettings, self._of_rule)
        tip = "Read numbers at length by year, or single fish. They replace any that this stock has."
        self.add_buttons([(_ADD, tip, self._add_lengths)], always=True)
        tip = "Take the lengths out of this stock."
        self.add_buttons([(_REMOVE, tip, lambda: self.set_field("lengths", None, _REMOVE, merge=False))])

    def _add_lengths(self) -> None:
        before = self.workspace.project
        ask_for_lengths(self.window(), self.workspace)
        if self.workspace.project.datasets != before.datasets:
            self.show_advice(False)
            self.view_wanted.emit("Lengths")

    def show_advice(self, advising: bool) -> None:
        self._advising = advising
        self.workspace.changed.emit()

    def show_subject(self, subject: Dataset, fresh: bool) -> None:
        if fresh:  # without L∞, advice would be by rb though the lengths allow better
            self._advising = has_index(subject) and (subject.lengths is None or can_assess_lengths(subject))
        self.buttons[_ADVICE if self._advising else _LENGTHS].setChecked(True)
        self.show_row_of(_REMOVE, subject.lengths is not None)
        self._of_lengths.setVisible(not self._advising)
        self._of_rule.setVisible(self._advising)
        names = [(index.name, index.name) for index in subject.data.indices if index.used]
        self.forms["rule"].set_choices("indices", [("", "The first in use"), *names])

    def ways_on(self) -> list[Action]:
        if self._advising and (subject := self.subject) and not has_index(subject):
            return [("Add an index", "Go to the table of data.", lambda: self.step_wanted.emit("Data")), *self._always]
        return super().ways_on()

    def result_key(self, subject: Dataset) -> Key | None:
        if self._advising:
            return rule_key(subject) if has_index(subject) else None
        return lengths_key(subject) if can_assess_lengths(subject) else None

    def automatic_keys(self, subject: Dataset) -> list[Key]:
        """Merely to look at this step must not put a second advice in the report of a stock with a model."""
        wanted = {
            lengths_key(subject): can_assess_lengths(subject),
            rule_key(subject): wants_rule(self.workspace.project, subject),
        }
        return [key for key, is_wanted in wanted.items() if is_wanted and self.workspace.live]

    def page(self, project: Project, subject: Dataset) -> Page:
        from fishdesk.project import limited_pages

        page = (limited_pages.advice if self._advising else limited_pages.lengths)(project, subject)
        return replace(page, views=sorted(page.views, key=lambda view: _TOPIC_ORDER.get(view.topic, 0)))
