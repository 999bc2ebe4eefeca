"""The tables of a strategy trial."""

from collections.abc import Sequence
from typing import overload

import numpy as np

from fishdesk.core.exhibits import Rounded, Table, Tone, Value
from fishdesk.core.records import Record, replace, settings_of
from fishdesk.figures.strategies._scope import Scope
from fishdesk.management.records import STATISTICS, Measured, TrialResult, meets_limits, performance

_PASS: Tone = "pass"
_FAIL: Tone = "fail"


def _cells(key: str, measured: Measured) -> list[Value]:
    """A statistic and its error, to the same decimals. A chance is never rounded to none, or to certainty."""
    value, error = measured
    if not np.isfinite(value):
        return [None, None]
    size = int(np.floor(np.log10(value))) if value > 1e-6 else 0
    decimals = max(2 - size, 0) if STATISTICS[key].has_unit or value >= 10 else 2 if value > 1 else 3
    text = f"<{10.0**-decimals:g}" if 0 < value < 0.5 * 10.0**-decimals else f"{value:,.{decimals}f}"
    if 0.9995 <= value < 1 - 1e-9 and key.startswith(("p_", "risk_")):
        text = ">0.999"
    return [Rounded(value, text), Rounded(error, f"{error:,.{decimals}f}")]


def _merits(scores: Sequence[dict[str, Measured]], key: str) -> list[float | None]:
    """From 0 for the worst procedure to 1 for the best; none where they differ by no more than chance."""
    values, errors = np.array([own[key] for own in scores]).T
    known = values[np.isfinite(values)]
    if not len(known) or np.ptp(known) <= 2 * np.nanmax(errors) + 1e-12:
        return [None] * len(scores)
    shares = (values - known.min()) / np.ptp(known)
    return list(shares if STATISTICS[key].more_is_better else 1 - shares)


def limits_in_words(scope: Scope) -> str:
    reporting = scope.reporting
    limits = (
        [f"{STATISTICS[reporting.risk].name} at most {reporting.highest_risk:g} %"]
        if reporting.highest_risk is not None
        else []
    )
    limits += [f"Kobe green at least {reporting.lowest_green:g} %"] if reporting.lowest_green is not None else []
    return " and ".join(limits)


def _blim_note(scope: Scope) -> str:
    return (
        f"Blim is {scope.blim}. The risks are chances of B below it: 1 on average over the years, 2 in at least one "
        "year, and 3 in the worst year."
    )


def performance_table(scope: Scope) -> Table:
    rows: list[list[Value]] = []
    shades: list[list[Tone | float | None]] = []
    if scope.has_limits:
        met = [meets_limits(scores, scope.reporting) for scores in scope.scores]
        rows.append(["Within the limits", *(cell for ok in met for cell in ("yes" if ok else "no", ""))])
        shades.append([None, *(cell for ok in met for cell in (_PASS if ok else _FAIL, None))])
    for key in STATISTICS:
        rows.append(
            [
                scope.statistic_name(key),
                *(number for scores in scope.scores for number in _cells(key, scores[key])),
            ]
        )
        shades.append([None, *(cell for merit in _merits(scope.scores, key) for cell in (merit, None))])
    caption = f"± is the Monte Carlo standard error. Deeper shades are better. {_blim_note(scope)}"
    caption += f" The limits: {limits_in_words(scope)}." * scope.has_limits
    columns = ["Statistic", *(heading for name in scope.names for heading in (name, "±"))]
    return Table(scope.title(f"Performance, {scope.period}"), columns, rows, caption, 3, shades)


def _long_table(
    scope: Scope, title: str, heading: str, groups: Sequence[tuple[str, list[dict[str, Measured]]]]
) -> Table:
    rows: list[list[Value]] = []
    shades: list[list[Tone | float | None]] = []
    for label, scores in groups:
        merits = [_merits(scores, key) for key in STATISTICS]
        for place, (name, own) in enumerate(zip(scope.names, scores, strict=True)):
            met = meets_limits(own, scope.reporting)
            verdict = ("yes" if met else "no") if scope.has_limits else ""
            rows.append([label, name, verdict, *(n for key in STATISTICS for n in _cells(key, own[key]))])
            tone = (_PASS if met else _FAIL) if scope.has_limits else None
            shades.append([None, None, tone, *(cell for merit in merits for cell in (merit[place], None))])
    columns = [
        heading,
        "Procedure",
        "Within limits",
        *(h for key in STATISTICS for h in (scope.statistic_name(key), "±")),
    ]
    return Table(title, columns, rows, f"± is the Monte Carlo standard error. {_blim_note(scope)}", 3, shades)


def periods_table(scope: Scope) -> Table:
    years = scope.result.settings.years
    ends = sorted({end for end in scope.reporting.period_ends if end < years} | {years})
    groups = [
        (
            scope.years_between(first + 1, last),
            performance(scope.result, scope.models, replace(scope.reporting, first_year=first + 1, last_year=last)),
        )
        for first, last in zip([0, *ends], ends, strict=False)
    ]
    return _long_table(scope, scope.title("Performance by period"), "Years", groups)


def models_table(scope: Scope) -> Table:
    groups = [
        (
            f"{model.name} ({f'weight {model.weight:g}' if model.role == 'reference' else 'robustness'})",
            scope.by_model[place],
        )
        for place, model in enumerate(scope.result.settings.models)
    ]
    return _long_table(scope, f"Performance by operating model, {scope.period}", "Operating model", groups)


def robustness_table(scope: Scope) -> Table:
    models, reporting = scope.result.settings.models, scope.reporting
    rows: list[list[Value]] = []
    shades: list[list[Tone | float | None]] = []
    for model, scores in zip(models, scope.by_model, strict=True):
        met = [meets_limits(own, reporting) for own in scores]
        risks = (Rounded(own[reporting.risk].value, scope.risk(own)) for own in scores)
        marked = [risk if ok else Rounded(risk, f"{risk.text}, fails") for risk, ok in zip(risks, met, strict=True)]
        rows.append([model.name, *marked])
        shades.append([None, *((_PASS if ok else _FAIL) if scope.has_limits else None for ok in met)])
    caption = _blim_note(scope) + f" The limits: {limits_in_words(scope)}." * scope.has_limits
    title = f"{scope.risk_name} by operating model, {scope.period}"
    return Table(title, ["Operating model", *scope.names], rows, caption, 3, shades)


def events_table(result: TrialResult) -> Table:
    rows: list[list[Value]] = [
        [
            model.name,
            procedure.name,
            c.assessments,
            c.failed_assessments,
            c.absurd,
            c.fallbacks,
            c.conflicts,
            c.cut_short,
            100 * c.shortfall,
        ]
        for model, cells in zip(result.settings.models, result.cells, strict=True)
        for procedure, c in zip(result.settings.procedures, cells, strict=True)
    ]
    columns = [
        "Operating model",
        "Procedure",
        "Assessments",
        "Failed",
        "Of those, with an absurd TAC",
        "Rule gave no number",
        "TAC limit overrode F limit",
        "Years at maximum F",
        "Catch not taken (%)",
    ]
    caption = (
        "Counts are over all simulations and years. After a failed assessment, or with no number from the rule, "
        "the last TAC stays."
    )
    return Table("What went wrong", columns, rows, caption, 3)


def _described(record: Record, group: str = "") -> list[tuple[str, Value]]:
    """Each setting that applies. Inside a group, only those that were changed."""
    found: list[tuple[str, Value]] = []
    for name, _, setting in settings_of(type(record)):
        value = getattr(record, name)
        if not setting.applies(record) or name in ("name", "source", "run"):
            continue
        if isinstance(value, Record):
            found += _described(value, "" if name in ("rule", "assessment") else f"{setting.label}: ")
        elif not group or value != getattr(type(record)(), name):
            label = group + setting.label + (f" ({setting.unit})" if setting.unit else "")
            found.append((label, setting.in_words(value)))
    return found


def _in_words(record: Record) -> str:
    return "; ".join(f"{label}: {value}" for label, value in _described(record))


def design_table(result: TrialResult) -> Table:
    settings = result.settings
    refits = {
        each.procedure: f". It refits the run '{each.run}' ({each.method}), and takes its {each.estimator}."
        for each in result.refitted
    }
    rows: list[list[Value]] = [["Trial", _in_words(settings)]]
    rows += [[model.name, _in_words(model)] for model in settings.models]
    rows += [[each.name, _in_words(each) + refits.get(each.name, "")] for each in settings.procedures]
    return Table(
        "Operating models and procedures",
        ["Part", "Settings"],
        rows,
        "Settings of error, limits and implementation that are not listed are at their defaults.",
    )


class _TrajectoryRows(Sequence[Sequence[Value]]):
    """Made as they are read, for there can be millions."""

    def __init__(self, result: TrialResult) -> None:
        self._result, settings = result, result.settings
        self._shape = len(settings.models), len(settings.procedures), settings.simulations, settings.years + 1

    def __len__(self) -> int:
        return int(np.prod(self._shape))

    @overload
    def __getitem__(self, place: int) -> Sequence[Value]: ...
    @overload
    def __getitem__(self, place: slice) -> Sequence[Sequence[Value]]: ...
    def __getitem__(self, place: int | slice) -> Sequence[Value] | Sequence[Sequence[Value]]:
        _, procedures, simulations, years = self._shape
        places = range(self._shape[0] * procedures * simulations * years)[place]
        if isinstance(places, range):
            return [self[one] for one in places]
        rest, step = divmod(places, years)
        rest, row = divmod(rest, simulations)
        model, procedure = divmod(rest, procedures)
        settings, stock, cell = self._result.settings, self._result.stocks[model], self._result.cells[model][procedure]
        tables = cell.f_ratio, cell.tac, cell.catch, cell.estimated_ratio, cell.index
        biomass = float(cell.biomass[row, step])
        return [
            *(settings.models[model].name, settings.procedures[procedure].name, row + 1, stock.first_year + step),
            *(biomass, biomass / float(stock.bmsy[row])),
            *(None if table is None or step == years - 1 else float(table[row, step]) for table in tables),
        ]


def trajectory_table(result: TrialResult) -> Table:
    columns = [
        "Operating model",
        "Procedure",
        "Simulation",
        "Year",
        "Biomass",
        "B/Bmsy",
        "F/Fmsy",
        "TAC",
        "Catch",
        "Estimated B/Bmsy",
        "Index",
    ]
    return Table(
        "Trajectories",
        columns,
        _TrajectoryRows(result),
        "Biomass is at the start of the year; for an age-structured stock it is spawning biomass, when it spawns.",
    )
