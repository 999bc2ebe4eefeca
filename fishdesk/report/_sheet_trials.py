"""What the project's strategy trials found of the rule that an advice sheet applies."""

from collections.abc import Collection, Iterator

from fishdesk.core.findings import Finding, verdict_of
from fishdesk.core.records import replace
from fishdesk.core.text import listed
from fishdesk.figures.strategies.views import Scope, limits_in_words, starts_low
from fishdesk.management.records import Procedure, Rule, TrialSettings, meets_limits
from fishdesk.project.document import Project, Trial, is_current, result_of
from fishdesk.report._plan import chosen

_WHEN = {"risk_1": "in an average year", "risk_2": "at least once", "risk_3": "in the worst year"}


def _place_of(rule: Rule, runs: Collection[int], settings: TrialSettings) -> int | None:
    """The procedure that gives this advice: the rule alone, each year, on this stock. A refit beats a shortcut."""
    are_the_truth = {model.source for model in settings.models if model.role == "reference"} == set(runs)
    refits, others = [], []
    for place, procedure in enumerate(settings.procedures):
        assessment = procedure.assessment
        if procedure != Procedure(procedure.name, rule, assessment=assessment):
            continue
        if assessment.kind == "run" and assessment.run in runs and (are_the_truth or len(runs) == 1):
            refits.append(place)
        elif assessment.kind in ("none", "shortcut") and are_the_truth:
            others.append(place)
    return next(iter([*refits, *others]), None)


def _verdict(trial: Trial, scope: Scope, place: int) -> Finding:
    scores, failed = scope.scores[place], [test for test, _ in scope.failed_tests[place]]
    met = meets_limits(scores, scope.reporting)
    shortcut = scope.result.settings.procedures[place].assessment.kind == "shortcut"
    what = (
        f"In simulations of this rule ({trial.name}, {scope.period}{', with no refits' * shortcut}), the chance that "
        f"the stock is below {scope.blim} {_WHEN[scope.reporting.risk]} is {scope.risk(scores)}."
    )
    if scope.has_limits:
        what += f" The rule {'meets' if met else 'does not meet'} the limits ({limits_in_words(scope)})"
        if failed:
            what += f", {'but' if met else 'and'} it fails the test{'s' * (len(failed) > 1)} {listed(failed)}"
        what += "."
    what = " ".join([what, *(finding.what for finding in starts_low(scope))])
    return Finding("note", "rule_tested", what) if met and not failed else Finding("caution", "rule_fails_trial", what)


def trial_verdicts(project: Project, runs: Collection[int], rule: Rule) -> Iterator[Finding]:
    """None is run for the sheet. One that is out of date is only named, and one on a failed fit is passed over."""
    for trial in chosen(project, Trial):
        result = result_of(project, key := (trial.id, "trial"))
        if result is None or (place := _place_of(rule, runs, result.settings)) is None:
            continue
        if verdict_of(finding for stock in result.stocks for finding in stock.findings) == "failed":
            continue
        if is_current(project, key):
            yield _verdict(trial, Scope(result, replace(trial.reporting, model=None)), place)
        else:
            what = f"This rule was tested by simulation ({trial.name}), but that result is out of date."
            yield Finding("note", "trial_out_of_date", what)
