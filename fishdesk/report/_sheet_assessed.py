"""The advice sheet of a run or an ensemble."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace as changed

import numpy as np

from fishdesk.assessment.records import DRAW_NAMES, Checklist, Fit, at_least_bmsy
from fishdesk.assessment.several import Pool
from fishdesk.core.exhibits import Rounded, Table, Value
from fishdesk.core.findings import Finding, verdict_of
from fishdesk.core.records import replace
from fishdesk.core.text import count, listed, number, percent, with_unit
from fishdesk.core.work import Monitor
from fishdesk.figures.fit.views import ratio
from fishdesk.figures.projections.views import advice_of_projection
from fishdesk.management.records import NEED_ASSESSMENT, OWN_RULE, Advice, Projected, Projection, Rule, Scenario
from fishdesk.methods.registry import method_named
from fishdesk.project import several_pages
from fishdesk.project.document import (
    Ensemble,
    Key,
    Project,
    Run,
    checklist_key,
    current_result,
    fit_key,
    result_of,
    weighted_runs,
)
from fishdesk.project.running import advice_key, advice_of, advising_study, compute
from fishdesk.report._sheet_history import (
    History,
    history_figure,
    history_of_fit,
    history_of_pool,
    points_table,
    short_unit,
    status_table,
)
from fishdesk.report._sheet_parts import NO_ADVICE, SheetParts, change_from, clipped
from fishdesk.report._sheet_trials import trial_verdicts

_LATER = 5  # years from the advice to the longer outlook
_MOST_INDICES = 6


def _sentence(advice: Advice, history: History) -> str:
    if advice.catch == 0:
        return f"By the rule '{advice.title}', there should be no catch in {advice.year}."
    amount, change = f"{number(advice.catch, 3)} {history.unit}".strip(), change_from(history.catch[-1], advice.catch)
    against = ""
    if isinstance(change, float):
        size = f"{abs(change):.0f} % {'less' if change < 0 else 'more'} than" if abs(change) > 0.5 else "about"
        apart = "" if history.unit else "which is "  # or the two numbers would read as one
        against = f", {apart}{size} the catch of {history.years[-1]}"
    return f"By the rule '{advice.title}', the catch in {advice.year} should be no more than {amount}{against}."


def _under_advice(project: Project, item: Run | Ensemble, key: Key, catch: float, monitor: Monitor) -> Projected:
    """The project's own projection, with the same draws and errors, of the advised catch."""
    settings = replace(item.projection, scenarios=(Scenario("The advice", "catch", (catch,)),), catches=(catch,))
    projection: Projection = result_of(compute(project.put(replace(item, projection=settings)), key, monitor), key)
    return projection.scenarios[0]


def _options(projection: Projection, advised: Projected, advice: Advice, history: History) -> Table:
    step, year = len(projection.settings.interim_catch), advice.year
    ahead = sorted({1, min(_LATER, projection.settings.years - step)})

    def row(scenario: Projected) -> list[Value]:
        paths = scenario.paths
        catch = advice.catch if scenario is advised else float(np.median(paths["catch"][:, step]))
        ratios = float(np.median(paths["F_Fmsy"][:, step])), float(np.median(paths["B_Bmsy"][:, step + 1]))
        risks = (1 - float(at_least_bmsy(paths["B_Bmsy"][:, step + years]).mean()) for years in ahead)
        # That no draw fell short does not show that there is no risk.
        return [
            clipped(scenario.name, 60),
            catch,
            change_from(history.catch[-1], catch),
            *(Rounded(value, "1.00" if math.isclose(value, 1) else ratio(value)) for value in ratios),
            *(Rounded(risk, percent(min(max(risk, 1e-6), 1 - 1e-6))) for risk in risks),
        ]

    columns = ["Option", with_unit("Catch", history.unit), f"Change from {history.years[-1]}", f"F/Fmsy in {year}"]
    columns += [f"B/Bmsy in {year + 1}", *(f"Risk in {year + years}" for years in ahead)]
    caption = "Values are medians. The risk is the chance that the stock starts that year below Bmsy."
    caption += " For the later risk the advised catch stays fixed, and each other option goes on." * (len(ahead) > 1)
    if (short := float(advised.capped[step])) > 0:
        caption += f" In {percent(short)} of draws the stock cannot supply the advised catch."
    return Table(f"Catch options for {year}", columns, list(map(row, (advised, *projection.scenarios))), caption, 3)


def _working(projection: Projection, advice: Advice) -> list[str]:
    settings = projection.settings
    sentences, rule = list(advice.basis[1:]), settings.rule
    if rule.kind == "hockey_stick":
        sentences = [
            f"It fishes at {rule.f_target:g} × Fmsy while the stock is above {rule.b_trigger:g} × Bmsy, and cuts that "
            f"steadily to {rule.f_min:g} × Fmsy at {rule.b_lim:g} × Bmsy and below.",
            "It is applied to each of many plausible versions of the stock.",
        ]
    if settings.rule.kind in NEED_ASSESSMENT:
        level = "the median" if settings.percentile == 50 else f"percentile {settings.percentile:g}"
        sentences.insert(0, f"The advice is {level} of the catches that the rule '{advice.title}' gives.")
    interim = [f"{number(catch)} in {year}" for year, catch in enumerate(settings.interim_catch, projection.first_year)]
    return [*sentences, *[f"The catch is taken to be {listed(interim)}."] * bool(interim)]


def _projected(
    project: Project, item: Run | Ensemble, key: Key, parts: SheetParts, history: History, monitor: Monitor
) -> SheetParts:
    if parts.advice is None:
        return parts
    projection: Projection = result_of(project, key)
    advised = _under_advice(project, item, key, parts.advice.catch, monitor)
    draws = f"{DRAW_NAMES[projection.method]}: {count(len(projection.advice), 'path')}, seed {projection.settings.seed}"
    idle = {
        "own_process_error",
        "highest_f_differs",
        *["one_index"] * (projection.settings.rule.kind in NEED_ASSESSMENT),
    }
    findings = [finding for finding in parts.findings if finding.kind not in idle]  # which tell a manager nothing
    runs = [item.id] if isinstance(item, Run) else [run.id for run, _ in weighted_runs(project, item)]
    return changed(
        parts,
        findings=[*findings, *trial_verdicts(project, runs, projection.settings.rule)],
        options=_options(projection, advised, parts.advice, history),
        working=_working(projection, parts.advice),
        basis=[*parts.basis, ("Forecast", draws)],
    )


def _data(fits: Sequence[Fit], history: History) -> list[tuple[str, str]]:
    names = list(dict.fromkeys(clipped(name, 40) for fit in fits for name in fit.series.index_names))
    indices = names if len(names) <= _MOST_INDICES else [*names[:4], count(len(names) - 4, "other")]
    return [("Catches", f"{history.years[0]} to {history.years[-1]}"), ("Indices", listed(indices) or "None")]


def _checks(checklist: Checklist | None) -> str:
    if checklist is None:
        return "Not made"
    verdicts = Counter[str](row.verdict for row in checklist.rows)
    if set(verdicts) == {"pass"}:
        return f"All {len(checklist.rows)} passed"
    words = {"pass": "passed", "caution": "doubtful", "fail": "failed", "not testable": "could not be made"}
    tally = ", ".join(f"{amount} {word}" for verdict, word in words.items() if (amount := verdicts.get(verdict)))
    return f"Of {count(len(checklist.rows), 'check')}: {tally}"


def _common(
    stock: str, advice: Advice, history: History, status: str, limits: dict[str, float], basis: list[tuple[str, str]]
) -> SheetParts:
    if verdict_of(advice.findings) == "failed":
        return SheetParts(stock, NO_ADVICE, advice.findings, basis=basis)
    usable = advice if math.isfinite(advice.catch) else None
    none = Finding("failed", "no_advice", " ".join(advice.basis[:1]) or "The rule gives no catch.")
    return SheetParts(
        stock,
        _sentence(advice, history) if usable else NO_ADVICE,
        [*advice.findings, *[none] * (usable is None)],
        usable,
        status,
        history_figure(history, usable, limits),
        status_table(history),
        numbers=points_table(history, limits),
        basis=basis,
    )


def of_run(project: Project, run: Run, rule: str | None, monitor: Monitor) -> SheetParts:
    advice, study, key = advice_of(project, run, rule), advising_study(run, rule), advice_key(run, rule)
    assert advice is not None
    result = result_of(project, key)
    # A projection may draw from a sibling method's fit, and the status must be that of the same fit.
    fit: Fit = result_of(project, fit_key(run)) if study else result.fit
    method, history, stock = method_named(fit.method), history_of_fit(fit), project.data_of(run).name
    checklist = current_result(project, checklist_key(run)) if fit.method == run.method else None
    basis = [
        ("Stock and run", f"{clipped(stock, 80)}; {clipped(run.name, 60)}"),
        ("Method", fit.model if method.title.casefold() in fit.model.casefold() else f"{method.title}: {fit.model}"),
        *_data([fit], history),
        ("Checks", _checks(checklist)),
    ]
    parts = _common(stock, advice, history, method.page(fit).headline, study.limits(result) if study else {}, basis)
    if parts.advice and (caveat := method.caveat(fit)):
        parts = changed(parts, findings=[Finding("note", "caveat", caveat), *parts.findings])
    if study is None:
        return _projected(project, run, key, parts, history, monitor)
    if parts.advice is None:
        return parts
    columns = ["Option", with_unit("Catch", short_unit(advice.unit))]
    options = study.options(result) or Table(f"Catch options for {advice.year}", columns, [*advice.scenarios.items()])
    parts = changed(parts, findings=[*parts.findings, *trial_verdicts(project, [run.id], Rule(OWN_RULE))])
    # Its own sentence knows its period, which need not be a calendar year.
    return changed(parts, sentence=study.page(result, run.settings).headline, options=options, working=advice.basis)


def of_ensemble(project: Project, ensemble: Ensemble, monitor: Monitor) -> SheetParts:
    pool: Pool = result_of(project, (ensemble.id, "pool"))
    key, history = (ensemble.id, "pooled_projection"), history_of_pool(pool)
    findings = tuple(several_pages.ensemble_projection(project, ensemble).findings)
    advice = replace(advice_of_projection(result_of(project, key)), findings=findings)
    stock = project.data_of(project.get(Run, ensemble.members[0].run)).name
    weights = "; ".join(f"{clipped(share.name, 40)} {percent(share.weight)}" for share in pool.shares)
    basis = [
        ("Stock and ensemble", f"{clipped(stock, 80)}; {clipped(ensemble.name, 60)}"),
        ("Methods", listed(list(dict.fromkeys(method_named(fit.method).title for fit in pool.fits)))),
        ("Weights (a judgement)", weights),
        *_data(pool.fits, history),
    ]
    parts = _common(stock, advice, history, several_pages.ensemble(project, ensemble).headline, {}, basis)
    return _projected(project, ensemble, key, parts, history, monitor)
