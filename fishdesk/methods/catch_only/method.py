"""The declaration of the catch-only method."""

import argparse
from collections.abc import Iterator
from dataclasses import replace as changed
from typing import Any

from fishdesk.assessment.records import Fit, Prior
from fishdesk.assessment.variants import FIRST_DEPLETION, Variant
from fishdesk.core.exhibits import Page, View, under
from fishdesk.core.findings import Finding, Fix
from fishdesk.core.parts import Parts
from fishdesk.core.records import replace
from fishdesk.data.stock import StockData
from fishdesk.methods.bayesian.preset import RESILIENCE_FLAG, Plan, Preset, change_to
from fishdesk.methods.catch_only._plan import make_plan, question
from fishdesk.methods.catch_only._settings import CatchOnlySettings
from fishdesk.methods.interface import Flag

_BELIEF_MOVE = 1.5


def _ends(text: str) -> tuple[float, float]:
    try:
        low, high = map(float, text.split(","))
    except ValueError:
        raise argparse.ArgumentTypeError(f"'{text}' is not of the form LOW,HIGH, such as 0.2,0.6") from None
    return low, high


class CatchOnly(Preset):
    name, title, rank = "catch-only", "Catch only", 60
    purpose = "For a stock with no index. It needs your belief about depletion, and its status mostly repeats that."
    settings = (CatchOnlySettings,)
    flags = (
        Flag("--depletion", "depletion", "the range of B/K in the last year", {"type": _ends, "metavar": "LOW,HIGH"}),
        RESILIENCE_FLAG,
    )
    test_settings = Parts(CatchOnlySettings((0.2, 0.6), draws=1000))
    needs_index = peels = second_opinion = False

    def plan(self, data: StockData, settings: Parts) -> Plan:
        return make_plan(data, settings[CatchOnlySettings])

    def question(self, data: StockData, settings: Parts) -> str:
        return "" if settings[CatchOnlySettings].depletion else f"{question(data)}."

    def own_findings(self, fit: Fit, plan: Plan) -> list[Finding]:
        from fishdesk.methods.catch_only._belief import belief_finding, lean_findings

        return [] if fit.verdict == "failed" else [belief_finding(fit), *lean_findings(fit)]

    def fixes(self, finding: Finding, fit: Fit) -> Iterator[Fix]:
        settings = fit.settings[CatchOnlySettings]
        if finding.kind in ("impossible_priors", "cliff", "unconverged", "soft_bound"):
            yield change_to(settings, "Use the proposed priors", r_prior=(), K_prior=(), MSY_prior=())
            yield change_to(settings, "Take the resilience as not known", resilience="unknown")
            if "year" in finding.facts:  # whose catch cannot be supplied, whatever is believed
                return
            low, high = settings.depletion
            wider = round(low / _BELIEF_MOVE, 2), round(min(high * _BELIEF_MOVE, max(high, 1.0)), 2)
            yield change_to(settings, f"Widen the belief to {wider[0]:g}–{wider[1]:g}", depletion=wider)

    def with_prior(self, settings: Parts, key: str, prior: Prior) -> Parts:
        numbers = float(f"{prior.median:.4g}"), round(prior.log_sd, 3)
        return settings.put(replace(settings[CatchOnlySettings], **{f"{key}_prior": numbers}))

    def page(self, fit: Fit) -> Page:
        from fishdesk.methods.catch_only._belief import belief_figure, belief_table

        page = super().page(fit)
        own = under(
            "The stock", View("Belief", lambda: belief_figure(fit)), View("Belief table", lambda: belief_table(fit))
        )
        if fit.verdict == "failed":
            return changed(page, views=[*self.marked_like(fit, own), *page.views])
        headline = f"If the belief about depletion is right: {page.headline[0].lower()}{page.headline[1:]}"
        return changed(page, headline=headline, views=[own[0], *page.views, own[1]])

    def summary(self, fit: Fit) -> dict[str, Any]:
        settings = fit.settings[CatchOnlySettings]
        return {"model": "schaefer", "depletion": settings.depletion, "resilience": settings.resilience}

    def variants(self, fit: Fit) -> list[Variant]:
        settings, variants = fit.settings[CatchOnlySettings], super().variants(fit)
        for field, choice, year in (
            ("depletion", "the belief about depletion", settings.depletion_year or fit.series.last_year),
            ("first_depletion", FIRST_DEPLETION, fit.series.first_year),
        ):
            low, high = getattr(settings, field)
            for factor in (1 / _BELIEF_MOVE, _BELIEF_MOVE):
                ends = round(min(low * factor, max(low, 0.9)), 3), round(min(high * factor, max(high, 1.0)), 3)
                label = f"B/K of {ends[0]:g} to {ends[1]:g} in {year}"
                if ends != (low, high):
                    variants.append(Variant(choice, label, Parts(replace(settings, **{field: ends}))))
        return variants


METHOD = CatchOnly()
