"""What a reader should know before trusting a strategy trial."""

from collections.abc import Iterator

import numpy as np

from fishdesk.core.findings import Finding, Fix, Remedy, by_gravity
from fishdesk.core.records import replace
from fishdesk.core.text import count, listed, number, percent
from fishdesk.figures.strategies._scope import Scope
from fishdesk.management.records import ABSURD, REFITTED, Refitted, TrialResult, meets_limits
from fishdesk.management.running import stale_index

# Beyond this share of failures, a procedure is as much "keep the last TAC" as what it claims to be.
_TOLERABLE_FAILURES = 0.05
_COLLAPSED = 0.02  # of Bmsy
_LIKE_THE_ADVICE = 0.1  # a first TAC that differs by more is not quite the procedure that the user applies
_FAR_OFF = 1.5  # the ratio of an estimate to the truth, either way
_FEWEST_FOR_SPREAD = 10  # simulations
_BLIND = 0.1  # the spread of the estimates over the simulations, as a share of the truth's


def _of_stocks(result: TrialResult) -> Iterator[Finding]:
    """What several operating models share is said once."""
    names: dict[tuple[str, str], tuple[Finding, list[str]]] = {}
    for model, stock in zip(result.settings.models, result.stocks, strict=True):
        for finding in stock.findings:
            names.setdefault((finding.gravity, finding.message), (finding, []))[1].append(model.name)
    for finding, models in names.values():
        yield finding if 1 < len(models) == len(result.stocks) else finding.about(listed(models))


def _of_procedure(result: TrialResult, place: int) -> Iterator[Finding]:
    procedure, cells = result.settings.procedures[place], [row[place] for row in result.cells]
    advised = slice(result.settings.first_advice, result.settings.years, procedure.interval)
    occasions = len(cells) * cells[0].tac[:, advised].size
    if failed := sum(cell.failed_assessments for cell in cells):
        too_late = sum(
            int(np.sum(np.isnan(seen[:, advised]) & (cell.biomass[:, advised] < _COLLAPSED * stock.bmsy[:, None])))
            for cell, stock in zip(cells, result.stocks, strict=True)
            if (seen := cell.estimated_ratio) is not None
        )
        message = f"{procedure.name}: {failed:,} of {occasions:,} assessments failed, and the last TAC stayed."
        message += f" In {too_late:,} the stock had already collapsed." * (too_late > 0)
        absurd = sum(cell.absurd for cell in cells)
        message += f" In {absurd:,} the TAC was absurd: over {ABSURD} times both MSY and the largest catch." * (
            absurd > 0
        )
        remedy = Remedy()
        if failed - too_late > _TOLERABLE_FAILURES * occasions:
            remedy = Remedy(f"A prior on {'K' if procedure.assessment.r_prior else 'r'} may steady the assessment.")
        facts: dict[str, float | str] = {
            "procedure": procedure.name,
            "count": failed,
            "total": occasions,
            "absurd": absurd,
        }
        yield Finding(
            "caution" if failed > _TOLERABLE_FAILURES * occasions else "note",
            "failed_assessments",
            message,
            remedy,
            facts,
        )
    if amount := sum(cell.fallbacks for cell in cells):
        message = (
            f"{procedure.name}: {amount:,} of {occasions:,} times the rule gave no number, and the last TAC stayed."
        )
        yield Finding("caution" if amount > _TOLERABLE_FAILURES * occasions else "note", "fallbacks", message)
    oldest = max(range(len(cells)), key=lambda model: cells[model].index_age)
    for finding in stale_index(
        cells[oldest].index_age, result.stocks[oldest].first_year + result.settings.first_advice
    ):
        yield finding.about(procedure.name)
    if amount := sum(cell.conflicts for cell in cells):
        message = f"{count(amount, 'time')} the limits on F and on TAC could not both hold; that on TAC did."
        yield Finding("note", "conflicts", f"{procedure.name}: {message}")


def _first_assessments(scope: Scope) -> Iterator[Finding]:
    """A refit that starts far from the truth may be the point of the trial, or an assessment set up by mistake."""
    names: dict[str, list[str]] = {}
    stock, cells, step = scope.stock, scope.result.cells[scope.models[0]], scope.result.settings.first_advice
    for procedure, cell in zip(scope.result.settings.procedures, cells, strict=True):
        if procedure.assessment.kind not in REFITTED or cell.estimated_ratio is None:
            continue
        if np.isnan(first := cell.estimated_ratio[:, step]).all():
            continue
        seen, true = float(np.nanmedian(first)), float(np.median(cell.biomass[:, step] / stock.bmsy))
        if not true / _FAR_OFF <= seen <= true * _FAR_OFF:
            names.setdefault(f"{number(seen, 2)}, where the truth is {number(true, 2)}", []).append(procedure.name)
    for figures, procedures in names.items():
        message = f"{listed(procedures)}: the first assessment puts B/Bmsy at {figures} (medians)."
        yield Finding("note", "biased_assessment", message)


def _blind_assessments(scope: Scope) -> Iterator[Finding]:
    """As from catch alone, whose belief is the same each year. The rule then only looks like feedback control."""
    stock, cells = scope.stock, scope.result.cells[scope.models[0]]
    for procedure, cell in zip(scope.result.settings.procedures, cells, strict=True):
        if procedure.assessment.kind not in REFITTED or (seen := cell.estimated_ratio) is None:
            continue
        assessed = np.flatnonzero(np.isfinite(seen).sum(axis=0) >= _FEWEST_FOR_SPREAD)
        if len(assessed) < 2:  # the first is of the real data, in every simulation
            continue
        known = np.isfinite(last := seen[:, assessed[-1]])
        true = (cell.biomass[:, assessed[-1]] / stock.bmsy)[known]
        if true.std() > _BLIND * true.mean() and last[known].std() < _BLIND * true.std():
            what = (
                f"{procedure.name}: the assessment finds nearly the same status whatever the true stock does, so the "
                "rule cannot react to a decline."
            )
            remedy = Remedy(in_window="See Assessment.", fixes=(Fix("See the estimates", view="Assessment"),))
            yield Finding("caution", "blind_assessment", what, remedy, {"procedure": procedure.name})


def _against_advice(result: TrialResult) -> Iterator[Finding]:
    """What stands in the loop for a run's draws, and what difference that makes in the first year."""
    first = next(place for place, model in enumerate(result.settings.models) if model.role == "reference")
    cells = {each.name: cell for each, cell in zip(result.settings.procedures, result.cells[first], strict=True)}
    groups: dict[tuple[str, str, str], dict[tuple[float, float], Refitted]] = {}
    for each in result.refitted:
        tac = cells[each.procedure].first_asked
        if np.isfinite(each.advice) and (each.basis or not np.isclose(tac, each.advice, rtol=0.005)):
            groups.setdefault((each.run, each.estimator, each.basis), {}).setdefault((tac, each.advice), each)
    for (run, estimator, basis), pairs in groups.items():
        gaps = [tac / advice - 1 if advice else 0.0 if tac == 0 else np.inf for tac, advice in pairs]
        figures = (
            f"{number(tac, 3)} under {each.procedure}, where the advice is {number(advice, 3)}"
            + (f" ({100 * gap:+.0f} %)" if 0.005 < abs(gap) < np.inf else "")
            for ((tac, advice), each), gap in zip(pairs.items(), gaps, strict=True)
        )
        why = f"{run} advises from {basis}. That is too slow to repeat, so the loop uses its {estimator}."
        if not basis:
            why = f"The loop does not start from the same data, or in the same year, as the advice of {run}."
        worst = float(np.max(np.abs(gaps)))
        yield Finding(
            "note" if worst <= _LIKE_THE_ADVICE else "caution",
            "mode_in_loop",
            f"{why} The first TAC is {'; '.join(figures)}.",
            Remedy("Where the trial's TAC is the lower, its risks are too low." * (worst > _LIKE_THE_ADVICE)),
            facts={"run": run, "estimator": estimator, "difference": worst},
        )


def _fails_tests(scope: Scope) -> Iterator[Finding]:
    """Of the procedures that look safe on the reference set, for those are the ones that might be adopted."""
    reporting = scope.reporting
    whole = scope if reporting.model is None else Scope(scope.result, replace(reporting, model=None))
    failures = [
        (name, test, own)
        for name, scores, failed in zip(scope.names, whole.scores, scope.failed_tests, strict=True)
        for test, own in failed
        if meets_limits(scores, reporting)
    ]
    if failures:
        name, test, own = max(failures, key=lambda failure: failure[2][reporting.risk].value)
        what = (
            f"A procedure that meets the limits need not be safe: in the test {test}, {name} has an "
            f"{scope.risk_name} of {scope.risk(own)} and a {percent(own['p_green'].value)} chance of Kobe green."
        )
        facts: dict[str, float | str] = {"procedure": name, "test": test, "risk": own[reporting.risk].value}
        yield Finding(
            "caution",
            "fails_robustness",
            what,
            Remedy(in_window="See Robustness.", fixes=(Fix("See the tests", view="Robustness"),)),
            facts,
        )


def _of_scope(scope: Scope) -> Iterator[Finding]:
    result = scope.result
    procedures = enumerate(result.settings.procedures)
    if short := [p.name for n, p in procedures if any(row[n].cut_short for row in result.cells)]:
        yield Finding(
            "note",
            "cut_short",
            f"The stock could not always supply the TAC under {listed(short)}.",
            Remedy(in_window="See Events.", fixes=(Fix("See the events", view="Events"),)),
        )
    state_space = any(finding.kind == "own_process_error" for stock in result.stocks for finding in stock.findings)
    if state_space and any(procedure.assessment.kind == "model" for procedure in result.settings.procedures):
        message = (
            "The simple model that is refitted has no process error, so its first advice can differ from that of the "
            "projections."
        )
        yield Finding("note", "simpler_model", message)
    if len({result.stocks[model].first_year for model in scope.models}) > 1:
        message = "The operating models start in different years; the first one's years label the figures."
        yield Finding("note", "calendars", message)


def starts_low(scope: Scope) -> Iterator[Finding]:
    reporting = scope.reporting
    start = min(sample.mean(sample.low[:, 0].astype(float)).value for sample in scope.samples)
    if reporting.first_year == 1 and reporting.highest_risk is not None and 100 * start > reporting.highest_risk:
        what = f"The stock starts below Blim in {percent(start)} of simulations, which no procedure can help."
        later = Fix("Choose the first year", setting="reporting.first_year")
        remedy = Remedy("To judge recovery, start the statistics later.", "That is set under Results.", fixes=(later,))
        yield Finding("note", "starts_low", what, remedy, {"share": start})


def trial_findings(scope: Scope) -> tuple[Finding, ...]:
    result = scope.result
    own = (finding for place in range(len(scope.names)) for finding in _of_procedure(result, place))
    return by_gravity(
        [
            *starts_low(scope),
            *_fails_tests(scope),
            *_against_advice(result),
            *_of_stocks(result),
            *own,
            *_first_assessments(scope),
            *_blind_assessments(scope),
            *_of_scope(scope),
        ]
    )
