"""The declaration of the classic method."""

from dataclasses import replace as changed
from functools import partial
from typing import TYPE_CHECKING

from fishdesk.assessment.records import (
    BEST,
    Checklist,
    ChecklistSettings,
    Draws,
    Fit,
    Series,
    UncertaintySettings,
    short_name,
)
from fishdesk.core.exhibits import Page
from fishdesk.core.parts import Parts
from fishdesk.core.records import check_settings
from fishdesk.core.text import listed, number
from fishdesk.core.work import Monitor
from fishdesk.data.stock import StockData
from fishdesk.management.records import Assessment
from fishdesk.methods.classic._controlled import ControlledMethod
from fishdesk.methods.classic._profile_records import profile_keys
from fishdesk.methods.classic._settings import ModelSettings
from fishdesk.methods.classic._studies import ProfileStudy, SurfaceStudy
from fishdesk.methods.interface import Stage

if TYPE_CHECKING:
    from fishdesk.management.running import Refitter

_FIT, _MCMC = ("fishdesk.methods.classic._solve",), ("fishdesk.methods.classic._posterior",)


def _exercise(continuous: bool, sampled: bool, data: StockData) -> None:
    fit = METHOD.fit(data, Parts(ModelSettings(continuous=continuous)), Monitor())
    if sampled:
        METHOD.draw(fit, UncertaintySettings("mcmc", draws=20, warmup=100), Monitor())


def _left_out(fit: Fit) -> str:
    sources = ["good and bad years", "errors in the catch"]
    sources += ["doubt about the curve's shape"] * (fit.remarks.get("p") == "fixed")
    if fit.remarks.get("b0") == "fixed":
        sources.append(f"doubt that the stock began at {number(100 * fit.estimates['b0'], 3)} % of K")
    return f"The intervals leave out {listed(sources)}, so for a real stock they are usually far too narrow."


class Classic(ControlledMethod):
    name, title, rank = "classic", "Classic", 20
    purpose = "A maximum-likelihood fit with no process error, as in ASPIC. It suits long, informative series."
    ways = ("bootstrap", "covariance", "residual_bootstrap", "jackknife", "mcmc", BEST)
    studies = (ProfileStudy(), SurfaceStudy())
    refit_seconds, refit_gives = 3e-5, "best fit"
    siblings = ("bayesian",)
    stages = (
        Stage("fit", 0, _FIT, partial(_exercise, False, False)),
        Stage("continuous", 20, _FIT, partial(_exercise, True, False)),
        Stage("mcmc", 30, _MCMC, partial(_exercise, False, True)),
        Stage("continuous_mcmc", 90, _MCMC, partial(_exercise, True, True)),
    )

    @property
    def kind(self) -> str:
        return "fit"

    def fit(self, data: StockData, settings: Parts, monitor: Monitor) -> Fit:
        from fishdesk.methods.classic._fit import fit_stock

        return fit_stock(data, settings[ModelSettings], monitor)

    def page(self, fit: Fit) -> Page:
        page = super().page(fit)
        return page if fit.verdict == "failed" else changed(page, details=[*page.details, _left_out(fit)])

    def caveat(self, fit: Fit) -> str:
        return _left_out(fit)

    def choices(self, fit: Fit) -> dict[str, list[tuple[str, str]]]:
        return super().choices(fit) | {"quantities": [(key, short_name(key)) for key in profile_keys(fit)]}

    def peel(self, fit: Fit, series: Series, monitor: Monitor) -> Fit:
        from fishdesk.methods.classic._peels import fit_peel

        return fit_peel(fit, series, monitor)

    def checklist(self, fit: Fit, settings: ChecklistSettings, monitor: Monitor) -> Checklist:
        from fishdesk.assessment.checks import agreement_row, complete_checklist, convergence_row, covariance_row
        from fishdesk.methods.classic._scatter import scatter_starts

        check_settings(settings)
        starts = scatter_starts(fit, settings.starts, settings.seed, monitor.part(0, 0.2))
        rows = (convergence_row(fit), covariance_row(fit), agreement_row(starts))
        return complete_checklist(fit, settings, rows, partial(self.peel, fit), monitor.part(0.2, 1), starts)

    def draw(self, fit: Fit, settings: UncertaintySettings, monitor: Monitor) -> Draws:
        from fishdesk.methods.classic._uncertainty import estimate_uncertainty

        return estimate_uncertainty(fit, settings, monitor)

    def refitter(self, fit: Fit, settings: Parts) -> "Refitter":
        from fishdesk.methods.classic._refitting import ClassicRefitter

        return ClassicRefitter(fit)

    def simple_refitter(self, assessment: Assessment) -> "Refitter":
        from fishdesk.methods.classic._refitting import ClassicRefitter

        return ClassicRefitter(assessment)

    def stage_for(self, settings: Parts, kind: str) -> str:
        if settings[ModelSettings].continuous:
            return "continuous_mcmc" if kind == "mcmc" else "continuous"
        return "mcmc" if kind == "mcmc" else "fit"


METHOD = Classic()
