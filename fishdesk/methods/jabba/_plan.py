"""From data and JABBA's settings to a plan for the Bayesian engine."""

import math
from collections.abc import Iterator

from fishdesk.assessment.records import Series, make_series
from fishdesk.core.findings import SEE_THE_DATA, WITHOUT_A_MODEL, Finding, Remedy
from fishdesk.core.records import check_settings, replace
from fishdesk.core.text import count, listed
from fishdesk.data.stock import Index, StockData, is_number
from fishdesk.methods.bayesian.preset import Conventions, Plan, peak_of
from fishdesk.methods.jabba._priors import beliefs_of, pair, priors_of, refusal, shape_m
from fishdesk.methods.jabba._settings import SHAPES, JabbaSettings

BLANK_ERROR = 0.09


def has_errors(data: StockData) -> bool:
    return any(index.used and any(map(is_number, index.errors or ())) for index in data.indices)


def least_error(data: StockData, settings: JabbaSettings) -> float:
    return settings.fixed_obsE if settings.fixed_obsE is not None else 0.001 if has_errors(data) else 0.1


def _fitted_rows(index: Index) -> list[int]:
    return [row for row, value in enumerate(index.values) if value is not None and row not in index.left_out]


def series_of(data: StockData) -> Series:
    """As JABBA sees the data, before `fixed.obsE`: at the start of each catch year, unweighted, with blanks filled."""
    supplied, caught = has_errors(data), [catch is not None for catch in data.catch]
    make_series(data, needs_index=False)  # a faulty cell is named as the user has it

    def seen(index: Index) -> Index:
        errors = tuple(BLANK_ERROR if cell is None else cell for cell in index.errors or (None,) * len(caught))
        values = tuple(value if fished else None for value, fished in zip(index.values, caught, strict=True))
        return Index(index.name, values, errors if supplied else None, None, index.left_out, index.used)

    return make_series(replace(data, indices=tuple(map(seen, data.indices))), needs_index=False)


def set_numbers(data: StockData, series: Series, settings: JabbaSettings, field: str) -> dict[str, int]:
    """For each index that is fitted. The setting may count every index of the table, or only those."""
    numbers, names = getattr(settings, field), series.index_names
    if not numbers or not names:
        return {name: place for place, name in enumerate(names, 1)}
    for counted in ([index.name for index in data.indices], names):
        if len(numbers) == len(counted):
            return {name: number for name, number in zip(counted, numbers, strict=True) if name in names}
    have = f"has {count(len(numbers), 'number')} for {count(len(data.indices), 'index', 'indices')}"
    raise refusal(field, f"{have}. Give one for each, in the order of the data table, or clear it")


def _catch_log_sd(series: Series, settings: JabbaSettings) -> tuple[float, ...]:
    errors, years = settings.catch_cv, len(series.catch)
    if settings.add_catch_CV and len(errors) not in (1, years):
        raise refusal("catch_cv", f"has {len(errors)} numbers for {years} years of catch. Give one, or one a year")
    return errors * (years // len(errors)) if settings.add_catch_CV and any(errors) else ()


def _changes_to_data(data: StockData, series: Series) -> Iterator[Finding]:
    def note(what: str) -> Finding:
        return Finding("note", "jabba_convention", what)

    used = {index.name: (index, _fitted_rows(index)) for index in data.indices if index.used}
    if timed := [n for n, (i, _) in used.items() if i.averaged or i.timing or any(i.times or ())]:
        yield note(f"JABBA takes every index at the start of the year, so the timing of {listed(timed)} is not used.")
    if weighted := [name for name, (index, _) in used.items() if index.weight != 1]:
        yield note(f"JABBA has no weights, so that of {listed(weighted)} is not used.")
    if outside := sum(data.catch[row] is None for _, rows in used.values() for row in rows):
        yield note(f"JABBA fits only the years of catch, which leaves out {count(outside, 'index value')}.")
    blanks = {name: sum(not i.errors or i.errors[row] is None for row in rows) for name, (i, rows) in used.items()}
    if has_errors(data) and (names := [name for name in series.index_names if blanks[name]]):
        values = count(sum(blanks[name] for name in names), "value")
        yield note(f"As in JABBA, the blank standard error of {values} of {listed(names)} counts as {BLANK_ERROR}.")


def _findings(series: Series, settings: JabbaSettings) -> Iterator[Finding]:
    if not series.index_names:
        what = "There is no index, so the stock's status comes from the priors and the catches alone."
        remedy = Remedy(
            "Add an index, and treat this result as a belief till then.", fixes=(SEE_THE_DATA, WITHOUT_A_MODEL)
        )
        yield Finding("caution", "no_index", what, remedy)
    if settings.not_applied:
        what = f"The run was set up with {listed(settings.not_applied)}, which FishDesk does not apply."
        remedy = Remedy("The result may differ from JABBA's for that reason. Compare the two before relying on it.")
        yield Finding("caution", "not_applied", what, remedy, {"settings": ", ".join(settings.not_applied)})
    if settings.not_needed:
        what = f"These settings are not applied, and do not change the model: {listed(settings.not_needed)}."
        yield Finding("note", "not_needed", what, facts={"settings": ", ".join(settings.not_needed)})
    if settings.Plim > peak_of(shape_m(settings)):
        what = "Plim is above Bmsy/K. As in JABBA, MSY and Fmsy ignore it, so the stock could not sustain them."
        yield Finding("caution", "plim_above_bmsy", what, Remedy("Lower Plim."), {"Plim": settings.Plim})


def make_plan(data: StockData, settings: JabbaSettings) -> Plan:
    check_settings(settings)
    series = series_of(data)
    series = replace(series, known_variance=series.known_variance + least_error(data, settings) ** 2)
    if not settings.sigma_est and not series.known_variance.all():
        raise refusal("fixed_obsE", "is 0, so some index values have no error at all. Raise it, or estimate sigma")
    qs = set_numbers(data, series, settings, "sets_q")
    sigmas = set_numbers(data, series, settings, "sets_var") if settings.sigma_est else {}
    conventions = Conventions(
        calm_years=0 if settings.proc_dev_all or not series.index_names else int(series.year.min()),
        catch_log_sd=_catch_log_sd(series, settings),
        plim=settings.Plim,
        depletion_bounds=pair(settings, "P_bound", rising=True) if settings.P_bound else (0.0, math.inf),
        highest_sigma=settings.sigmaobs_bound or math.inf,
        highest_process_sd=settings.sigmaproc_bound or math.inf,
        sets={f"q:{name}": n for name, n in qs.items()} | {f"sigma:{name}": n for name, n in sigmas.items()},
        beliefs=beliefs_of(settings, series),
    )
    findings = (*_findings(series, settings), *_changes_to_data(data, series))
    model = f"{SHAPES[settings.model_type]} (JABBA)"
    return Plan(model, series, priors_of(settings, series), conventions, settings, findings)
