"""The figures, tables and page of a strategy trial."""

from fishdesk.figures.strategies._findings import starts_low, trial_findings
from fishdesk.figures.strategies._page import rule_figure, trial_page, tuning_sentence
from fishdesk.figures.strategies._rule import rule_panel, tuning_figure
from fishdesk.figures.strategies._scope import Scope
from fishdesk.figures.strategies._tables import limits_in_words, trajectory_table

__all__ = [
    "Scope",
    "limits_in_words",
    "rule_figure",
    "rule_panel",
    "starts_low",
    "trajectory_table",
    "trial_findings",
    "trial_page",
    "tuning_figure",
    "tuning_sentence",
]
