"""Fitting a preset's plan."""

import numpy as np

from fishdesk.assessment.records import PROCESS_SD, Fit, name_in_words
from fishdesk.core.findings import Finding, Remedy, by_gravity
from fishdesk.core.parts import Parts
from fishdesk.core.records import replace
from fishdesk.core.text import listed, year_spans
from fishdesk.core.work import Monitor
from fishdesk.data.stock import StockData
from fishdesk.methods.bayesian._arrange import preset_model
from fishdesk.methods.bayesian._conventions import Plan
from fishdesk.methods.bayesian._fit import check_enough, sample_model
from fishdesk.methods.bayesian._possible import impossible_priors

_PRESSED = 0.25  # the share of draws beyond a soft bound, above which the bound shapes the result
_OF_DATA = ("prior_dominates", "size_from_prior")  # with no index, these go without saying
_OF_IMPOSSIBLE = ("prior_conflict", "prior_dominates", "soft_bound")  # and with impossible priors, these do


def _soft_bound_findings(fit: Fit, plan: Plan) -> list[Finding]:
    assert fit.posterior is not None
    draws, rules = fit.posterior.quantities, plan.conventions
    ceilings = {f"sigma:{name}": rules.highest_sigma for name in fit.series.index_names}
    pressed = {
        f"{name_in_words(key)} (at most {ceiling:g})": key.partition(":")[0]
        for key, ceiling in (ceilings | {PROCESS_SD: rules.highest_process_sd}).items()
        if key in fit.posterior.se and np.mean(draws[key] > ceiling) > _PRESSED
    }
    depletion, (low, high) = fit.posterior.paths["B"][:, :-1] / draws["K"][:, None], rules.depletion_bounds
    for words, beyond in ((f"at least {low:g}", depletion < low), (f"at most {high:g}", depletion > high)):
        if len(years := fit.years[beyond.mean(axis=0) > _PRESSED]):
            pressed[f"B/K in {year_spans(years.tolist())} ({words})"] = "depletion"
    if not pressed:
        return []
    what = f"The posterior presses against a soft bound, which so shapes the result: {listed(list(pressed))}."
    bounds = ", ".join(dict.fromkeys(pressed.values()))
    return [Finding("caution", "soft_bound", what, Remedy(rules.if_pressed), {"bounds": bounds})]


def fit_plan(method: str, data: StockData, settings: Parts, plan: Plan, monitor: Monitor) -> Fit:
    check_enough(data, plan.series, indexed=bool(plan.series.index_names))
    model, hopeless = preset_model(plan.series, plan.priors), impossible_priors(plan)
    keys = {prior.key for prior in plan.priors if ":" not in prior.key or prior.key in model.keys}
    priors = (*(prior for prior in plan.priors if prior.key in keys), *plan.conventions.beliefs)
    fit = sample_model(data, model, priors, plan.sampler, monitor, plan.conventions, hopeless=bool(hopeless))
    unsaid = (*_OF_DATA * (not plan.series.index_names), *_OF_IMPOSSIBLE * bool(hopeless))
    found = [finding for finding in (*fit.findings, *_soft_bound_findings(fit, plan)) if finding.kind not in unsaid]
    return replace(
        fit,
        method=method,
        model=plan.model,
        settings=settings,
        own=Parts(),
        remarks={p.key: "fixed" for p in priors if p.family == "fixed"},
        findings=by_gravity([*hopeless, *plan.findings, *found]),
    )
