"""What a report will hold, and running what is missing."""

from fishdesk.report._plan import (
    Failures,
    as_reported,
    complete,
    flaw_of,
    name_of,
    results_shown,
    state_of,
    title_of,
    to_run,
)
from fishdesk.report._sheet_plan import Advised, sheet_keys, sheet_name, sheet_needs, sheet_subject, sheet_subjects

__all__ = [
    "Advised",
    "Failures",
    "as_reported",
    "complete",
    "flaw_of",
    "name_of",
    "results_shown",
    "sheet_keys",
    "sheet_name",
    "sheet_needs",
    "sheet_subject",
    "sheet_subjects",
    "state_of",
    "title_of",
    "to_run",
]
