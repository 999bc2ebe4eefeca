"""The rows of the checklist, adapted from the SPiCT guidelines and Carvalho et al. (2021)."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

from fishdesk.assessment._check_records import (
    FEWEST_PREDICTIONS,
    RHO_RANGES,
    Check,
    ChecklistSettings,
    Ending,
    Outcome,
    ResidualTests,
    Retrospective,
    Starts,
    Verdict,
)
from fishdesk.assessment._result import Fit
from fishdesk.core.findings import Finding
from fishdesk.core.spread import Z_95
from fishdesk.core.text import count, listed, number, year_spans

_RATIOS = {"B_Bmsy": "B/Bmsy", "F_Fmsy": "F/Fmsy"}
_PEAK_RANGE = (0.1, 0.9)
WIDEST_INTERVAL = 10.0  # the ratio of its ends
NOTHING_TO_DO = "Nothing to do."
_FIT_FAILED = ("The fit failed.", "Mend the fit first.")
# Each row's tests, by their fields in ResidualTests, and its remedy.
_RESIDUAL_ROWS = {
    "Residual normality": (
        {"normality": "Shapiro-Wilk"},
        "Look for outliers, and refit without them to see how much they matter.",
    ),
    "Residual autocorrelation": (
        {"autocorrelation": "Ljung-Box"},
        "The intervals are too narrow. Try another shape, or allow for more process error.",
    ),
    "Residual runs": (
        {"runs": "Runs test", "trend": "Trend test"},
        "The model misses a trend. Look for changed catchability, or indices in conflict.",
    ),
}


def _names(names: Sequence[str]) -> str:
    return listed(names) if len(names) <= 3 else f"{len(names)} indices"


def p_value(p: float) -> str:
    """Never rounded to the other side of the limit."""
    if p < 0.001:
        return "p < 0.001"
    return f"p = {math.floor(p * 1000) / 1000:.3f}" if p < 0.1 else f"p = {p:.2f}"


def findings_row(name: str, findings: Sequence[Finding], value: float, all_well: str, view: str) -> Check:
    """A row that the gravest of these findings decides."""
    doubts = [finding for finding in findings if finding.gravity != "note"]
    if not doubts:
        return Check(name, "pass", value, all_well, NOTHING_TO_DO, view)
    more = f" The fit has {count(len(doubts) - 1, 'more warning')}." if len(doubts) > 1 else ""
    verdict: Verdict = "fail" if doubts[0].gravity == "failed" else "caution"
    return Check(
        name, verdict, value, doubts[0].what + more, doubts[0].remedy.action or "Weigh it in any advice.", view
    )


def convergence_row(fit: Fit) -> Check:
    findings = [finding for finding in fit.findings if finding.kind not in ("singular", "vague")]  # they have rows
    all_well = f"The objective's minimum is {fit.objective:.3f}."
    return findings_row("Convergence and bounds", findings, fit.objective, all_well, "Estimates")


def covariance_row(fit: Fit) -> Check:
    name, view = "Covariance", "Correlation"
    if fit.covariance is None:
        return Check(name, "fail", None, "It is not positive definite.", "Fix p or b0, or add a prior.", view)
    return Check(name, "pass", None, "It is positive definite.", NOTHING_TO_DO, view)


def _residual_row(name: str, tests: Sequence[ResidualTests]) -> Check:
    (kinds, remedy), several = _RESIDUAL_ROWS[name], len(tests) > 1
    view = "All residuals" if several else "Residuals"
    made: list[tuple[str, str, float, Outcome]] = [
        (each.index, test, outcome.p, outcome)
        for field, test in kinds.items()
        for each in tests
        if (outcome := getattr(each, field)).p is not None
    ]
    tested = {index for index, *_ in made}
    untested = [f"{each.index} ({count(each.points, 'point')})" for each in tests if each.index not in tested]
    gap = f" Cannot test {_names(untested)}." if untested else ""
    if not made:
        return Check(name, "not testable", None, gap.strip(), "Judge the plots by eye.", view)
    _, test, lowest, worst = min(made, key=lambda each: each[2] / each[3].fail_below)
    detail = f"{test} {p_value(lowest)}{' at lowest' * several}"
    if worst.verdict == "pass":
        advice = "Judge the untested plots by eye." if untested else NOTHING_TO_DO
        return Check(name, "caution" if untested else "pass", lowest, f"{detail}.{gap}", advice, view)
    if several:
        alike = dict.fromkeys(index for index, _, _, outcome in made if outcome.verdict == worst.verdict)
        detail += f"; {'fails' if worst.verdict == 'fail' else 'doubtful'} for {_names(list(alike))}"
    advice = remedy if worst.verdict == "fail" else "Among so many tests this may be chance. Look at the plots."
    return Check(name, worst.verdict, lowest, f"{detail}; limit {worst.fail_below:.2g}.{gap}", advice, view)


def residual_rows(tests: Sequence[ResidualTests]) -> Iterator[Check]:
    return (_residual_row(name, tests) for name in _RESIDUAL_ROWS)


def rho_rows(retrospective: Retrospective, settings: ChecklistSettings) -> Iterator[Check]:
    low, high = RHO_RANGES[settings.lifespan]
    peels, failed = retrospective.peels, retrospective.failed
    years = year_spans(peel.last_year for peel in failed)
    lost = f" {len(failed)} of {count(len(peels), 'peel')} failed (ending {years})." if failed else ""
    idle = sum(not peel.loses_index for peel in peels)
    unused = f" Not counted: {count(idle, 'peel')} with every index value still in." if idle else ""
    fragile = "The fit leans on its last years. The table of peels shows why; a prior may steady it."
    for key, ratio in _RATIOS.items():
        name, rho = f"Retrospective {ratio}", retrospective.rho(key)
        if not peels:
            yield Check(name, "not testable", None, *_FIT_FAILED, "Estimates")
        elif idle == len(peels):
            yield Check(name, "not testable", None, "No peel loses an index value.", "Use more peels.", "Peels")
        elif rho is None:
            no_catch = ("There is no catch in the peels' last years.", "Use more peels.")
            detail, advice = (lost.strip(), fragile) if len(failed) + idle == len(peels) else no_catch
            yield Check(name, "not testable", None, detail, advice, "Peels")
        else:
            verdict: Verdict = "fail" if not low <= rho <= high else "caution" if failed else "pass"
            drift = f"New data keep revising {ratio} {'down' if rho > 0 else 'up'}. Check recent catches and indices."
            advice = drift if verdict == "fail" else fragile if failed else NOTHING_TO_DO
            detail = f"Mohn's rho {rho:.3f}; usual range {low:.2f} to {high:.2f}.{lost}{unused}"
            yield Check(name, verdict, rho, detail, advice, "Retrospective")


def production_peak(fit: Fit) -> Check:
    peak, (low, high) = fit.estimates["Bmsy"] / fit.estimates["K"], _PEAK_RANGE
    realistic = low <= peak <= high
    advice = NOTHING_TO_DO if realistic else "The curve is too lopsided to believe. Fix p, or give it a prior."
    detail = f"Bmsy/K is {peak:.3f}; allowed {low} to {high}."
    return Check("Production curve", "pass" if realistic else "fail", peak, detail, advice, "Production")


def precision(fit: Fit) -> Check:
    name, view = "Width of intervals", "Status"
    if fit.verdict == "failed" or not fit.path_log_se:
        return Check(name, "not testable", None, *_FIT_FAILED, view)
    last = len(fit.series.catch) - 1
    spans = {ratio: math.exp(min(2 * Z_95 * fit.path_log_se[key][last], 700)) for key, ratio in _RATIOS.items()}
    if fit.credible:
        spans = {
            ratio: fit.credible[key][1] / fit.credible[key][0] if fit.credible[key][0] else 1.0
            for key, ratio in _RATIOS.items()
        }
    widest = max(spans.values())
    if widest < 1 + 1e-9:
        advice = "Free the fixed parameters, or give them priors."
        return Check(name, "not testable", None, "Fixed parameters leave no uncertainty.", advice, view)
    factors = listed([f"{number(span, 3)} ({ratio})" for ratio, span in spans.items()])
    detail = f"95 % intervals span factors of {factors}; limit {WIDEST_INTERVAL:g}."
    if widest > WIDEST_INTERVAL:
        return Check(name, "fail", widest, detail, "The status is too vague for advice. Add a prior or data.", view)
    return Check(name, "pass", widest, detail, NOTHING_TO_DO, view)


def agreement_row(starts: Starts | None) -> Check:
    name = "Scattered starts"
    if starts is None:
        advice = "Free a parameter, or give it a prior."
        return Check(name, "not testable", None, "The stock's parameters are all fixed.", advice, "Estimates")
    endings, total = Counter(starts.endings), len(starts.endings)
    others: dict[Ending, str] = {
        "better": "beat it",
        "rival": "found a rival",
        "worse": "ended clearly worse",
        "failed": "failed",
    }
    parts = [f"{endings[ending]} {words}" for ending, words in others.items() if endings[ending]]
    detail = "; ".join([f"{endings['same']} of {total} reached the fit", *parts]) + "."
    verdict: Verdict = "caution"
    if endings["better"]:
        verdict, advice = "fail", "Type the best start's estimates into the control table as starts, and refit."
    elif endings["rival"]:
        advice = "Another solution fits about as well. Report both, or add a prior to choose."
    elif 2 * endings["same"] < total:
        advice = "The fit is the best found, but hard to reach. Free fewer parameters, or add priors."
    else:
        verdict, advice = "pass", NOTHING_TO_DO
    return Check(name, verdict, endings["same"] / total, detail, advice, "Starts")


def hindcast(retrospective: Retrospective) -> Check:
    name, view = "Hindcast skill", "Hindcast"
    if not retrospective.peels:
        return Check(name, "not testable", None, *_FIT_FAILED, "Estimates")
    *each, joint = retrospective.skills
    missed = sum(p.log_predicted is None and p.log_previous is not None for p in retrospective.predictions)
    lost = f" {count(missed, 'value')} could not be predicted." if missed else ""
    mend = "The table of predictions shows why values were missed."
    if joint.verdict == "not testable":
        few = f"Only {count(joint.predictions, 'prediction')}; {FEWEST_PREDICTIONS} are needed."
        why = few if joint.predictions < FEWEST_PREDICTIONS else "The index does not change in the peeled years."
        return Check(name, "not testable", joint.mase, why + lost, mend if missed else "Use more peels.", view)
    poor = [str(skill.index) for skill in each if skill.verdict == "fail"] if len(each) > 1 else []
    detail = f"MASE {number(joint.mase, 3)} over {joint.predictions} predictions; below 1 is skill."
    detail += f" No skill for {_names(poor)}." * bool(poor) + lost
    if joint.verdict == "fail":
        advice = "Last year's index predicts better than the model. Distrust short projections."
        return Check(name, "fail", joint.mase, detail, advice, view)
    if joint.verdict == "caution":
        advice = "The model predicts no better than last year's index, though that may be chance. Use more peels."
        return Check(name, "caution", joint.mase, detail, advice, view)
    advice = "Refit without the indices that lack skill, and compare." if poor else mend if missed else NOTHING_TO_DO
    return Check(name, "caution" if poor or missed else "pass", joint.mase, detail, advice, view)
