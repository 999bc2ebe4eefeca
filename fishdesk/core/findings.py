"""What a reader should know about a result, as data. A finding travels with every result that is built on its own."""

from collections.abc import Iterable
from typing import Any, Literal, TypeAlias

from fishdesk.core.records import Record, replace

Gravity: TypeAlias = Literal["note", "caution", "failed"]
Reader: TypeAlias = Literal["window", "command line", "paper"]
Soundness: TypeAlias = Literal["sound", "caution", "failed"]

_GRAVEST_FIRST = ("failed", "caution", "note")


class Fix(Record, frozen=True):
    """A remedy that the window offers as a button. It changes the run, or opens a place in the window, or both."""

    caption: str
    method: str = ""  # to switch to
    part: str = ""  # the name of a method's record of settings, of a field of the run, or "population" or "dataset"
    # By field, with a dot before the field of an inner record.
    changes: dict[str, bool | int | float | str | tuple[float, ...] | None] = {}  # noqa: RUF012
    step: str = ""  # to open, by its title
    view: str = ""  # to open there, or with no step on the page that shows the finding
    start: bool = False  # whether to run that step
    editor: bool = False  # whether to open its control table
    setting: str = ""  # to put the cursor in, where the user must type a value; as a field of the item, then of that


SEE_THE_DATA = Fix("Look at the data", step="Data")
SEE_THE_CHECKS = Fix("See the checks", step="Diagnostics")
EDIT_PRIORS = Fix("Edit the priors", step="Fit", view="Prior editor")
WITHOUT_A_MODEL = Fix("Go to Data-limited", step="Data-limited")
TEST_THE_CHOICES = Fix("Test the choices", step="Sensitivity", start=True)


class Remedy(Record, frozen=True):
    """What to try. `action` suits every reader, and the rest say how with the controls that one reader has."""

    action: str = ""
    in_window: str = ""
    on_command_line: str = ""
    fixes: tuple[Fix, ...] = ()


class Finding(Record, frozen=True):
    gravity: Gravity
    kind: str  # programs test for it, so it never changes
    what: str  # was found, in whole sentences that name no control
    remedy: Remedy = Remedy()
    facts: dict[str, float | str] = {}  # the numbers and names behind it  # noqa: RUF012
    of_assessment: bool = False  # true of a doubt that a later result has from the assessment under it

    @property
    def message(self) -> str:
        return self.worded("paper")

    def worded(self, reader: Reader) -> str:
        how = {"window": self.remedy.in_window, "command line": self.remedy.on_command_line, "paper": ""}[reader]
        return " ".join(filter(None, (self.what, self.remedy.action, how)))

    def about(self, name: str) -> "Finding":
        """The same finding, where it must say which of several things it concerns."""
        return replace(self, what=f"{name}: {self.what}", facts=self.facts | {"about": name})

    def offering(self, *fixes: Fix) -> "Finding":
        """The same finding, with these ahead of its own fixes."""
        return replace(self, remedy=replace(self.remedy, fixes=(*fixes, *self.remedy.fixes)))

    def as_dict(self) -> dict[str, Any]:
        remedy = " ".join(filter(None, (self.remedy.action, self.remedy.on_command_line)))
        return {
            "kind": self.kind,
            "gravity": self.gravity,
            "message": self.message,
            "remedy": remedy,
            "facts": self.facts,
        }


def by_gravity(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """The gravest first, and each once."""
    distinct = {(finding.kind, finding.what): finding for finding in findings}
    return tuple(sorted(distinct.values(), key=lambda finding: _GRAVEST_FIRST.index(finding.gravity)))


def verdict_of(findings: Iterable[Finding]) -> Soundness:
    gravities = {finding.gravity for finding in findings}
    return "failed" if "failed" in gravities else "caution" if "caution" in gravities else "sound"


def handed_on(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """What a result that is built on an assessment takes over from it. Notes stay behind."""
    return tuple(replace(finding, of_assessment=True) for finding in findings if finding.gravity != "note")


def messages(findings: Iterable[Finding]) -> list[str]:
    return [finding.message for finding in findings]
