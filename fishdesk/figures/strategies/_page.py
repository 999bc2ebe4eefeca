"""The Strategies step's page, and the sentences that lead it."""

from dataclasses import replace

from fishdesk.core.exhibits import Figure, Page, View, marked
from fishdesk.core.text import count, number, percent
from fishdesk.figures.labels import tone_of
from fishdesk.figures.strategies._figures import (
    assessment_figure,
    box_figure,
    kobe_figure,
    quadrant_figure,
    ribbon_figure,
    ribbon_panels,
    trade_off_figure,
)
from fishdesk.figures.strategies._findings import trial_findings
from fishdesk.figures.strategies._headline import headline
from fishdesk.figures.strategies._outcomes import absolute_figure, index_figure, pooled_figure, simulation_figure
from fishdesk.figures.strategies._replay import replay_views
from fishdesk.figures.strategies._rule import rule_panel
from fishdesk.figures.strategies._scope import Scope, scope_of
from fishdesk.figures.strategies._tables import (
    design_table,
    events_table,
    models_table,
    performance_table,
    periods_table,
    robustness_table,
    trajectory_table,
)
from fishdesk.management.records import STATISTICS, Reporting, TrialResult, Tuning


def trial_page(result: TrialResult, reporting: Reporting) -> Page:
    scope, settings = scope_of(result, reporting), result.settings
    views = [
        View("Performance", lambda: performance_table(scope)),
        *([View("Robustness", lambda: robustness_table(scope))] if scope.tests else []),
        View("Biomass", lambda: ribbon_figure(scope, "b_ratio", "Biomass")),
        View("Absolute biomass", lambda: absolute_figure(scope)),
        View("Catch", lambda: ribbon_figure(scope, "catch", "Catch")),
        View("F", lambda: ribbon_figure(scope, "f_ratio", "Fishing pressure")),
        View("Index", lambda: index_figure(scope)),
        View("One simulation", lambda: simulation_figure(scope)),
        *replay_views(scope),
        View("By rule", lambda: pooled_figure(scope)),
        View("Boxes", lambda: box_figure(scope)),
        View("Trade-off", lambda: trade_off_figure(scope)),
        View("Kobe", lambda: kobe_figure(scope)),
        View("Quadrants", lambda: quadrant_figure(scope)),
        *(
            [View("Assessment", lambda: assessment_figure(scope))]
            if any(cell.assessments for cell in result.cells[0])
            else []
        ),
        View("Periods", lambda: periods_table(scope)),
        *([View("By model", lambda: models_table(scope))] if len(settings.models) > 1 else []),
        View("Events", lambda: events_table(result)),
        View("Design", lambda: design_table(result)),
        View("Trajectories", lambda: trajectory_table(result), raw="every simulation's trajectory", huge=True),
    ]
    findings = trial_findings(scope)
    details = [
        f"{settings.simulations:,} simulations of {count(settings.years, 'year')}, with seed {settings.seed}.",
    ]
    if tone_of(findings) == "fail":
        return marked(
            Page(
                "This trial rests on a fit that failed or has not converged. Do not use it.",
                "fail",
                details,
                views,
                findings=findings,
            ),
            "failed or unconverged fit",
        )
    return Page(headline(scope), tone_of(findings), details, views, findings=findings)


def rule_figure(preview: TrialResult, reporting: Reporting) -> Figure:
    """A rule, beside the outcome of a trial that holds its one procedure."""
    scope, procedure = Scope(preview, reporting), preview.settings.procedures[0]
    outcome = [replace(ribbon_panels(scope, key)[0], title="") for key in ("b_ratio", "catch")]
    scores = scope.scores[0]
    catch = f"{number(scores['mean_catch'].value, 3)} {scope.stock.unit}".rstrip()
    caption = (
        f"Drag the round points. {preview.settings.simulations:,} simulations on {preview.settings.models[0].name}, "
        f"{scope.period}. "
        f"Mean catch: {catch}; Kobe green: {percent(scores['p_green'].value)}; "
        f"{STATISTICS[reporting.risk].name}: {percent(scores[reporting.risk].value)}, with Blim at {scope.blim}."
    )
    rule = replace(rule_panel(procedure.rule, preview.cells[0][0].anchors, scope.stock), weight=(1.2, 1))
    return Figure(f"The rule and its outcome: {scope.names[0]}", [rule, *outcome], caption, 3)


def tuning_sentence(tuning: Tuning) -> str:
    wanted, value, reached = tuning.settings, tuning.tried[tuning.best], tuning.reached[tuning.best]
    statistic = STATISTICS[wanted.statistic].name
    failed = f" There, {percent(tuning.failed_share)} of assessments failed." * (tuning.failed_share > 0)
    if not tuning.met:
        return (
            f"Tuning {wanted.procedure}: no {tuning.label} from {tuning.tried[0]:.4g} to {tuning.tried[-1]:.4g} "
            f"gives {statistic} = {wanted.target:g}. "
            f"The nearest is {number(reached, 3)}, at {value:.4g}.{failed} Change the target, the range or the years."
        )
    others = " Other values meet it too; narrow the search to find them." * (tuning.crossings > 1)
    return (
        f"Tuning {wanted.procedure}: {tuning.label} = {value:.5g} gives {statistic} = {number(reached, 3)} ± "
        f"{number(tuning.errors[tuning.best], 2)}.{failed}{others}"
    )
