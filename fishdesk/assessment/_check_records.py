"""The checklist's settings and results. None stands for a number that could not be had."""

from typing import TYPE_CHECKING, Annotated, Literal, TypeAlias

from fishdesk.assessment._result import Fit
from fishdesk.core.findings import SEE_THE_CHECKS, Finding, Remedy
from fishdesk.core.frames import chosen_frame, findings_frame, frame_of_rows
from fishdesk.core.parts import Parts
from fishdesk.core.records import Floats, Record, Setting
from fishdesk.core.streams import Seed

if TYPE_CHECKING:
    from pandas import DataFrame

Verdict: TypeAlias = Literal["pass", "caution", "fail", "not testable"]
Ending: TypeAlias = Literal["same", "better", "rival", "worse", "failed"]

SIGNIFICANCE = 0.05
RHO_RANGES = {"long": (-0.15, 0.20), "short": (-0.22, 0.30)}  # Hurtado-Ferro et al. (2015)
FEWEST_PREDICTIONS = 3


class ChecklistSettings(Record, frozen=True):
    peels: Annotated[
        int,
        Setting(
            "Peels",
            "The retrospective and the hindcast refit the model without its last 1, 2, ... calendar years, up to "
            "this many.",
            unit="years",
            low=1,
            high=15,
        ),
    ] = 5
    lifespan: Annotated[
        Literal["long", "short"],
        Setting(
            "Species",
            "Sets the usual range of Mohn's rho: -0.15 to 0.20 for long-lived species, -0.22 to 0.30 for "
            "short-lived ones.",
            labels={"long": "Long-lived", "short": "Short-lived"},
        ),
    ] = "long"
    starts: Annotated[
        int,
        Setting(
            "Scattered starts",
            "Local searches from random starting values, to see whether they end at the same fit. A method that "
            "samples makes none.",
            low=10,
            high=5000,
            advanced=True,
        ),
    ] = 50
    seed: Seed = 1


class DiagnosticsDisplay(Record, frozen=True):
    index: Annotated[
        str | None,
        Setting("Residuals of", "The index in the Residuals view.", choices="indices", blank="the first index"),
    ] = None


class Check(Record, frozen=True):
    name: str
    verdict: Verdict
    value: float | None  # the number behind the verdict
    detail: str  # that number in words, with its limit
    advice: str  # what to do
    view: str  # the name of the view that shows it


class Outcome(Record, frozen=True):
    """Of one statistical test."""

    statistic: float | None = None
    p: float | None = None
    fail_below: float = SIGNIFICANCE
    caution_below: float = SIGNIFICANCE

    @property
    def verdict(self) -> Verdict:
        if self.p is None:
            return "not testable"
        return "fail" if self.p < self.fail_below else "caution" if self.p < self.caution_below else "pass"


class ResidualTests(Record, frozen=True):
    index: str
    points: int
    rmse: float  # of the log residuals
    normality: Outcome  # Shapiro-Wilk
    autocorrelation: Outcome  # Ljung-Box
    runs: Outcome
    trend: Outcome = Outcome()  # Mann-Kendall

    @property
    def outcomes(self) -> tuple[Outcome, ...]:
        return self.normality, self.autocorrelation, self.runs, self.trend


class Peel(Record, frozen=True):
    """A refit without the last years. A failed one has no numbers."""

    last_year: int  # of its catch
    estimates: dict[str, float]
    paths: dict[str, Floats]
    errors: dict[str, float]  # (peel - full) / full in its last catch year, by path
    failure: str = ""
    notes: tuple[str, ...] = ()  # how its model differs from the full one, and its cautions
    loses_index: bool = True  # one that keeps every index value has little reason to differ, and would dilute rho


class Prediction(Record, frozen=True):
    """An observation, as foreseen by the most recent peel that lacks it."""

    index: str
    time: float
    peel_year: int
    log_observed: float
    log_previous: float | None  # the observation before it
    log_predicted: float | None
    failure: str = ""  # why it is not scored


class Skill(Record, frozen=True):
    index: str | None  # None for all indices together
    predictions: int
    mase: float | None
    clearly_worse: bool = True  # whether a MASE of 1 or more is beyond what chance would give

    @property
    def verdict(self) -> Verdict:
        if self.mase is None or self.predictions < FEWEST_PREDICTIONS:
            return "not testable"
        return "pass" if self.mase < 1 else "fail" if self.clearly_worse else "caution"


class Retrospective(Record, frozen=True):
    peels: tuple[Peel, ...] = ()
    predictions: tuple[Prediction, ...] = ()
    skills: tuple[Skill, ...] = ()  # each index, then all together

    @property
    def failed(self) -> list[Peel]:
        return [peel for peel in self.peels if peel.failure]

    def rho(self, key: str) -> float | None:
        """Mohn's (1999) rho, as a mean over the peels that succeeded and that lose an index value."""
        errors = [peel.errors[key] for peel in self.peels if peel.loses_index and key in peel.errors]
        return sum(errors) / len(errors) if errors else None


class Starts(Record, frozen=True):
    """Local searches from scattered starting values, with one entry for each."""

    endings: tuple[Ending, ...]
    rise: Floats  # of the objective above the fit's
    began: dict[str, Floats]  # the stock's free parameters
    ended: dict[str, Floats]  # every quantity


class Checklist(Record, frozen=True):
    """The result of `diagnose`."""

    fit: Fit
    settings: ChecklistSettings
    rows: tuple[Check, ...]
    tests: tuple[ResidualTests, ...]
    retrospective: Retrospective
    starts: Starts | None = None  # a sampled fit has none
    own: Parts = Parts()  # what only the method itself reads

    @property
    def mohns_rho(self) -> dict[str, float | None]:
        return {key: self.retrospective.rho(key) for key in ("B_Bmsy", "F_Fmsy", "B", "F")}

    @property
    def verdict(self) -> Literal["pass", "caution", "fail"]:
        """A check that could not be made counts as a caution."""
        verdicts = {row.verdict for row in self.rows}
        if "fail" in verdicts or self.fit.verdict == "failed":
            return "fail"
        return "pass" if verdicts == {"pass"} else "caution"

    @property
    def findings(self) -> tuple[Finding, ...]:
        """What the checks add to the fit's own findings."""
        failed = [row.name for row in self.rows if row.verdict == "fail"]
        unclear = [row.name for row in self.rows if row.verdict in ("caution", "not testable")]
        if not failed and not unclear:
            return ()
        names = "; ".join(failed or unclear)
        facts: dict[str, float | str] = {"checks": len(self.rows), "failed": len(failed), "names": names}
        how = "See the Diagnostics step.", "See `fishdesk assess --diagnose`."
        if failed:
            what = f"The assessment fails {len(failed)} of its {len(self.rows)} checks ({names})."
            remedy = Remedy("Resolve or explain that before giving advice.", *how, fixes=(SEE_THE_CHECKS,))
            return (Finding("caution", "checklist_failed", what, remedy, facts),)
        what = f"The assessment fails no check, but does not clearly pass {len(unclear)} of {len(self.rows)} ({names})."
        return (Finding("note", "checklist_unclear", what, Remedy("", *how, fixes=(SEE_THE_CHECKS,)), facts),)

    def to_frame(self, table: str = "checks") -> "DataFrame":
        """One of the tables checks and findings."""
        rows = ((row.name, row.verdict, row.value, row.detail, row.advice) for row in self.rows)
        return chosen_frame(
            table,
            checks=lambda: frame_of_rows(rows, name=str, verdict=str, value=float, detail=str, advice=str),
            findings=lambda: findings_frame(self.findings),
        )
