"""The advice sheet of a stock that has no model: a category 3 rule, or lengths alone."""

import math
from dataclasses import replace

from fishdesk.core.exhibits import Figure, Guide, Rounded, Table, Tone, Value
from fishdesk.core.records import replace as with_fields
from fishdesk.core.text import listed, with_unit, year_spans
from fishdesk.figures.fit.views import ratio
from fishdesk.figures.limited.views import (
    advice_of_rule,
    estimates_figure,
    factors_table,
    index_figure,
    length_figure,
    lengths_page,
    lights_table,
    rate_figure,
    samples_sentence,
    settings_table,
)
from fishdesk.limited.records import RULE_TITLES, LengthAssessment, RuleAdvice, ices_catch
from fishdesk.report._sheet_history import short_unit
from fishdesk.report._sheet_parts import NO_ADVICE, STATUS_YEARS, SheetParts, change_from, clipped, judged

_Proxy = tuple[str, dict[int, float], bool]  # its name, its ratio to its reference by year, and whether high is good


def _proxies(result: RuleAdvice) -> list[_Proxy]:
    candidates = [
        ("Fishing pressure, harvest rate/target", result.harvest_rate, "HR", False),
        ("Fishing pressure, Lmean/L(F=M)", result.mean_length, "LFM", True),
        ("Stock size, index/Itrigger", result.index, "Itrigger", True),
    ]
    return [
        (name, {year: value / result.factors[key] for year, value in series.items() if math.isfinite(value)}, high)
        for name, series, key, high in candidates
        if series and result.factors.get(key, 0) > 0
    ]


def _status_table(result: RuleAdvice) -> Table:
    proxies, last = _proxies(result), max(result.index)
    years = range(last - STATUS_YEARS + 1, last + 1)
    catches = (Rounded(catch := result.catch.get(year, math.nan), ices_catch(catch)) for year in years)
    rows: list[list[Value]] = [[with_unit("Catch", result.unit), *catches]]
    shades: list[list[Tone | None]] = [[]]
    for name, values, high in proxies:
        cells = [
            (None, None) if (x := values.get(year)) is None else judged(x, ratio(x), x >= 1 if high else x <= 1)
            for year in years
        ]
        rows.append([name, *(cell for cell, _ in cells)])
        shades.append([None, *(tone for _, tone in cells)])
    caption = "These are proxies, and a tick is on the safe side of 1. Small fish in the catch suggest heavy fishing."
    caption = caption if result.mean_length else "The index is a proxy, and a tick is on the safe side of 1."
    return Table("State of the stock and the fishery", ["Year", *map(str, years)], rows, caption, shades=shades)


def _status(result: RuleAdvice) -> str:
    last, factors = max(result.index), result.factors
    size = f"In {last} the index was {'below' if result.index[last] < factors['Itrigger'] else 'at or above'} Itrigger."
    if result.rule == "rfb" and math.isfinite(factors["f"]):
        side = "above" if factors["f"] < 1 else "at or below"
        return f"{size} The lengths of {max(result.mean_length)} suggest fishing {side} the proxy for Fmsy."
    return size + " This rule does not measure fishing pressure." * (result.rule == "rb")


def _figure(result: RuleAdvice) -> Figure:
    catch, index = index_figure(result).panels
    assert catch and index
    panels = [replace(catch, title="Catch"), replace(index, title="Stock size")]
    pressure = rate_figure(result) if result.harvest_rate else length_figure(result) if result.mean_length else None
    if pressure and (panel := pressure.panels[0]):
        panels.insert(1, replace(panel, title="Fishing pressure" if result.harvest_rate else "Size of fish caught"))
    # A name written on its line would hide the latest years.
    names = [layer.text for panel in panels for layer in panel.layers if isinstance(layer, Guide)]
    panels = [replace(p, layers=[replace(x, text="") if isinstance(x, Guide) else x for x in p.layers]) for p in panels]
    caption = f"Dashes mark {listed(names).replace('Target', 'the target')}."
    caption += " Longer fish suggest lighter fishing." * bool(result.mean_length and not result.harvest_rate)
    return Figure("Catch, and the proxies that the rule follows", panels, caption, len(panels))


def _options(result: RuleAdvice, options: dict[str, float]) -> Table:
    previous = result.factors["previous"]
    rows: list[list[Value]] = [
        [
            name,
            Rounded(catch, ices_catch(catch)),
            change_from(previous, catch),
        ]
        for place, (name, catch) in enumerate(options.items())
        if place != 1 or result.is_capped  # or else the catch without the stability clause repeats the advice
    ]
    caption = "With no model of the stock, the effect of a catch cannot be forecast."
    return Table(
        f"Catch options for {result.year}", ["Option", with_unit("Catch", result.unit), "Change"], rows, caption
    )


def of_rule(stock: str, result: RuleAdvice) -> SheetParts:
    result = with_fields(result, unit=short_unit(result.unit))
    advice = advice_of_rule(result)
    basis = [("Stock", clipped(stock, 80)), ("Method", f"The {RULE_TITLES[result.rule]}, for ICES category 3 stocks")]
    if result.mean_length:
        basis.append(("Lengths", year_spans(result.mean_length)))
    if math.isnan(advice.catch) or result.verdict == "failed":
        return SheetParts(stock, NO_ADVICE, advice.findings, working=[result.reason], basis=basis)
    return SheetParts(
        stock,
        advice.basis[0],
        advice.findings,
        advice,
        _status(result),
        _figure(result),
        _status_table(result),
        _options(result, advice.scenarios),
        advice.basis[1:],
        factors_table(result),
        basis,
    )


def of_lengths(stock: str, result: LengthAssessment) -> SheetParts:
    life = [(str(name), str(value)) for name, value in settings_table("", [result.life]).rows]
    basis = [("Stock", clipped(stock, 80)), ("Method", "Length indicators and LBSPR")]
    basis += [("Data", samples_sentence(result.data)), ("Life history", "; ".join(map(": ".join, life)))]
    if result.fit is None or result.verdict == "failed":
        return SheetParts(stock, NO_ADVICE, result.findings, basis=basis)
    lights, figure = lights_table(result), estimates_figure(result, result.fit)
    return SheetParts(
        stock,
        "Lengths alone show how hard the stock is fished, but give no catch advice. That needs catches and an index.",
        result.findings,
        status=lengths_page(result).headline,
        figure=replace(figure, columns=len(figure.panels)),
        years=replace(lights, rows=lights.rows[:STATUS_YEARS]),
        basis=basis,
    )
