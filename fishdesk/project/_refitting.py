"""The runs that a trial's procedures refit, and how their first advice compares with the runs' own."""

import math
from collections.abc import Iterator
from functools import cache

import numpy as np

from fishdesk.assessment.records import BEST, DRAW_NAMES, Fit, check_usable, draws_of
from fishdesk.core.errors import InputError
from fishdesk.core.records import Floats, replace
from fishdesk.management.records import NEED_ASSESSMENT, OWN_RULE, Assessment, Procedure, Refitted, TrialSettings
from fishdesk.management.running import Refitter, Refitters, Scaled, next_advice, scaling_for
from fishdesk.methods.registry import DEFAULT_METHOD, method_named, refitter_for
from fishdesk.project._analyses import result_of
from fishdesk.project._document import Project, Run
from fishdesk.project._sources import drawing_of, draws_key, fit_key, method_of
from fishdesk.project._trials import advice_need, advising_studies, refitted_runs, scaling_need


def check_runs(project: Project, settings: TrialSettings) -> None:
    for procedure in (each for each in settings.procedures if each.assessment.kind == "run"):
        run = project.find(procedure.assessment.run)
        if not isinstance(run, Run):
            raise InputError(f"{procedure.name}: its assessment has no run to refit. Choose one, or undo its deletion.")
        if procedure.rule.kind == OWN_RULE and not advising_studies(run):
            raise InputError(
                f"{procedure.name}: the method '{method_of(run).title}' of {run.name} has no rule of its own. "
                "Choose another rule."
            )


def refit_seconds(project: Project, assessment: Assessment) -> float:
    run = project.find(assessment.run) if assessment.kind == "run" else None
    return (method_of(run) if isinstance(run, Run) else method_named(DEFAULT_METHOD)).refit_seconds


def _is_scaled(project: Project, run: Run) -> bool:
    key = scaling_need(run)
    return key is not None and not draws_of(result_of(project, key)).unconverged


def refitters_of(project: Project) -> Refitters:
    @cache
    def scaling(run_id: int) -> Floats:
        run = project.get(Run, run_id)
        draws = draws_of(result_of(project, draws_key(run, run.projection.draws)))
        return scaling_for(
            method_of(run).refitter(result_of(project, fit_key(run)), run.settings), draws, run.projection
        )

    def refitter(assessment: Assessment) -> Refitter:
        if assessment.kind != "run":
            return refitter_for(assessment)
        run = project.get(Run, assessment.run)
        fit: Fit = result_of(project, fit_key(run))
        if fit.posterior is None:  # a sampler that has not converged may still have a good mode
            check_usable(fit, "advice")
        own = method_of(run).refitter(fit, run.settings)
        return Scaled(own, scaling(run.id)) if _is_scaled(project, run) else own

    return refitter


def _advice_outside(project: Project, run: Run, procedure: Procedure, settings: TrialSettings) -> tuple[float, str]:
    """What the run advises by the procedure's rule, and what that rests on if not on the fit alone."""
    result = result_of(project, advice_need(run, procedure))
    if procedure.rule.kind == OWN_RULE:
        advice = advising_studies(run)[0].advice(result, run.settings)
        sampled = result_of(project, fit_key(run)).posterior is not None
        return (procedure.rule.multiplier * advice.catch if advice else math.nan), "the posterior" * sampled
    way, level = drawing_of(run, run.projection.draws).way, run.projection.percentile
    basis = f"{'the median' if level == 50 else f'percentile {level:g}'} of the draws ({DRAW_NAMES[way]})"
    catch = next_advice(
        draws_of(result), replace(run.projection, rule=procedure.rule, interim_catch=settings.interim_catch)
    )
    return catch, basis * (way != BEST and procedure.rule.kind in NEED_ASSESSMENT)


def compared_with_advice(project: Project, settings: TrialSettings) -> Iterator[Refitted]:
    truth = project.find(next(model for model in settings.models if model.role == "reference").source)
    for procedure, run in refitted_runs(project, settings):
        method, same_data = method_of(run), isinstance(truth, Run) and truth.dataset == run.dataset
        advice, basis = _advice_outside(project, run, procedure, settings) if same_data else (np.nan, "")
        estimator = method.refit_gives
        if _is_scaled(project, run) and procedure.rule.kind != OWN_RULE:
            estimator += ", scaled as the draws differ from it on the real data"
        yield Refitted(procedure.name, run.name, method.title, estimator, float(advice), basis)
