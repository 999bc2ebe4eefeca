"""For methods that are the state-space model with other priors and conventions. Quick to import."""

from collections.abc import Iterable, Sequence
from dataclasses import replace as changed
from typing import TYPE_CHECKING

from fishdesk.assessment.records import POSTERIOR, Fit, PriorInForce, Series
from fishdesk.core.exhibits import Page, View, marked
from fishdesk.core.findings import Finding, Fix, by_gravity
from fishdesk.core.parts import Parts
from fishdesk.core.records import replace
from fishdesk.core.work import Monitor
from fishdesk.data.stock import StockData
from fishdesk.methods.bayesian._conventions import PSI, Conventions, Plan, peak_of
from fishdesk.methods.bayesian._priors import proposed_r_and_k
from fishdesk.methods.bayesian._settings import (
    PEEL_DRAWS,
    RESILIENCE_LABELS,
    ChainCount,
    DrawCount,
    Resilience,
    StateSpaceSettings,
    WarmUp,
    change_to,
)
from fishdesk.methods.bayesian.method import METHOD as BAYESIAN
from fishdesk.methods.bayesian.method import RESILIENCE_FLAG
from fishdesk.methods.interface import Method

if TYPE_CHECKING:
    from fishdesk.management.running import Refitter

__all__ = [
    "PSI",
    "RESILIENCE_FLAG",
    "RESILIENCE_LABELS",
    "ChainCount",
    "Conventions",
    "DrawCount",
    "Plan",
    "Preset",
    "Resilience",
    "StateSpaceSettings",
    "WarmUp",
    "change_to",
    "peak_of",
    "proposed_r_and_k",
]


class Preset(Method):
    """A preset only makes a `plan`. Its settings are one record, with the fields of a `Sampler`."""

    quick = False
    shows_priors = True
    ways = (POSTERIOR,)
    stages = BAYESIAN.stages
    refit_seconds, refit_gives = 3e-4, BAYESIAN.refit_gives

    def plan(self, data: StockData, settings: Parts) -> Plan:
        """Quick enough for the interface thread."""
        raise NotImplementedError

    def fit(self, data: StockData, settings: Parts, monitor: Monitor) -> Fit:
        from fishdesk.methods.bayesian._planned import fit_plan

        plan = self.plan(data, settings)
        fit = fit_plan(self.name, data, settings.only(*self.settings), plan, monitor)
        found = (each.offering(*self.fixes(each, fit)) for each in fit.findings)
        return replace(fit, findings=by_gravity([*self.own_findings(fit, plan), *found]))

    def own_findings(self, fit: Fit, plan: Plan) -> list[Finding]:
        """Any that need the posterior."""
        return []

    def fixes(self, finding: Finding, fit: Fit) -> Iterable[Fix]:
        """The changes to its own settings that may mend what the engine has found."""
        return ()

    def priors(self, data: StockData, settings: Parts) -> tuple[PriorInForce, ...]:
        plan = self.plan(data, settings)
        return (*plan.priors, *plan.conventions.beliefs)

    def refitter(self, fit: Fit, settings: Parts) -> "Refitter":
        from fishdesk.methods.bayesian._refitting import ModeRefitter, planned_layouts

        return ModeRefitter(fit, planned_layouts(fit, self.plan(fit.data, fit.settings)), least_lag=1)

    def peel(self, fit: Fit, series: Series, monitor: Monitor) -> Fit:
        """With the full run's priors. A belief about a dropped year is dropped: in another it would say more."""
        from fishdesk.assessment.checks import PEEL_DIFFERS
        from fishdesk.methods.bayesian._planned import fit_plan

        full = self.plan(fit.data, fit.settings)
        kept = tuple(belief for belief in full.conventions.beliefs if (belief.year or 0) <= series.last_year)
        note = Finding("note", PEEL_DIFFERS, "The belief about the stock's state is left out, as its year is dropped.")
        plan = changed(
            full,
            series=series,
            conventions=changed(full.conventions, beliefs=kept),
            sampler=replace(fit.settings[self.settings[0]], draws=PEEL_DRAWS),  # type: ignore[arg-type]
            findings=(note,) * (kept != full.conventions.beliefs),
        )
        return fit_plan(self.name, replace(fit.data, name="It"), fit.settings, plan, monitor)

    def page(self, fit: Fit) -> Page:
        """Impossible priors lead, as any trouble of the sampler's follows from them."""
        page = super().page(fit)
        if any(finding.kind == "impossible_priors" for finding in fit.findings):
            return changed(page, headline="No stock with these catches could meet the priors. Do not use the numbers.")
        return page

    def marked_like(self, fit: Fit, views: Sequence[View]) -> Sequence[View]:
        """Its own views carry the same warning in their titles as the posterior's."""
        mark = "not converged" if fit.unconverged else "failed fit"
        return marked(Page("", views=views), mark).views if fit.verdict == "failed" else views
