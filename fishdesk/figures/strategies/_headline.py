"""The sentences that lead a trial, in the window, on the command line and in the report's summary."""

from fishdesk.core.text import count, listed, number, percent
from fishdesk.figures.strategies._findings import starts_low
from fishdesk.figures.strategies._scope import Scope
from fishdesk.figures.strategies._tables import limits_in_words
from fishdesk.management.records import meets_limits


def _value(scope: Scope, place: int, key: str) -> float:
    return scope.scores[place][key].value


def _risk(scope: Scope, place: int) -> str:
    return f"an {scope.risk_name} of {scope.risk(scope.scores[place])}"


def _highest_catch(scope: Scope, places: list[int]) -> tuple[int, str]:
    best = max(places, key=lambda place: _value(scope, place, "mean_catch"))
    catch = f"{number(_value(scope, best, 'mean_catch'), 3)} {scope.stock.unit}".rstrip()
    return best, f"{scope.names[best]} has the highest mean catch ({catch})"


def _comparison(scope: Scope) -> str:
    reporting, places = scope.reporting, list(range(len(scope.names)))
    safest = min(places, key=lambda place: (_value(scope, place, reporting.risk), _value(scope, place, "risk_1")))
    safety = f"The safest is {scope.names[safest]}, with {_risk(scope, safest)}."
    if not scope.has_limits:  # the highest catch alone would read as a recommendation
        best, words = _highest_catch(scope, places)
        return f"{words}, and {_risk(scope, best)}." + f" {safety}" * (safest != best)
    limits = f"the limits ({limits_in_words(scope)}) in {scope.period}"
    if not (allowed := [place for place in places if meets_limits(scope.scores[place], reporting)]):
        return f"No procedure meets {limits}. {safety}"
    counted = f"{len(allowed)} of {count(len(places), 'procedure')} {'meets' if len(allowed) == 1 else 'meet'} {limits}"
    if not (robust := [place for place in allowed if not scope.failed_tests[place]]):
        return f"{counted}, but none in every robustness test."
    best, words = _highest_catch(scope, robust)
    among = "Of those that also pass every robustness test" if scope.tests else "Of those"
    return (
        f"{counted}. {among}, {words}, with a {percent(_value(scope, best, 'p_green'))} chance of the green quadrant."
    )


def _failures(scope: Scope) -> list[str]:
    """Tests that the same procedures fail are named together, and those that most fail come first."""
    groups: dict[tuple[str, ...], list[str]] = {}
    for test in (scope.result.settings.models[place].name for place in scope.tests):
        failing = (name for name, failed in zip(scope.names, scope.failed_tests, strict=True) if test in dict(failed))
        groups.setdefault(tuple(failing), []).append(test)
    groups.pop((), None)

    def who(names: tuple[str, ...]) -> str:
        if len(names) == 1:
            return f"{names[0]} fails"
        return "Every procedure fails" if len(names) == len(scope.names) else f"{listed(names)} fail"

    return [
        f"{who(names)} the test{'s' * (len(tests) > 1)} {listed(tests)}."
        for names, tests in sorted(groups.items(), key=lambda group: -len(group[0]))
    ]


def headline(scope: Scope) -> str:
    models = scope.result.settings.models
    shown = models[scope.models[0]].name if len(scope.models) == 1 else "Reference set"
    sentences = [_comparison(scope), *(finding.what for finding in starts_low(scope)), *_failures(scope)]
    return f"{shown}: " * (len(models) > 1) + " ".join(sentences)
