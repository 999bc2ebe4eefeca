"""The Projections step's page: scenarios, the Kobe II matrix and the catch advice."""

from collections.abc import Sequence

import numpy as np

from fishdesk.assessment.records import DRAW_NAMES, at_least_bmsy, at_most_fmsy
from fishdesk.core.exhibits import Axis, Figure, Guide, Layer, Line, Page, Panel, Rounded, Table, Value, View, marked
from fishdesk.core.records import settings_of
from fishdesk.core.spread import MEDIAN, percentiles
from fishdesk.core.text import count, number, percent, with_unit
from fishdesk.figures.labels import YEARS, f_kind, mass, path_name, tone_of
from fishdesk.figures.projections._tracks import kobe_figure, rerun_figure
from fishdesk.figures.ribbons import RIBBON_NOTE, ribbon_of, ribbon_top, single_paths
from fishdesk.management.records import NEED_ASSESSMENT, RULE_NAMES, Advice, Projected, Projection, ProjectionDisplay

_PAST_YEARS = 25
_MATRICES = {"both": "B ≥ Bmsy and F ≤ Fmsy", "biomass": "B ≥ Bmsy", "fishing": "F ≤ Fmsy"}


def _panel(projection: Projection, scenarios: Sequence[Projected], key: str, paths: Sequence[int] | None) -> Panel:
    """With `paths`, one scenario is drawn in full; without, several are overlaid."""
    fit, start = projection.fit, projection.first_year
    past = np.tile(fit.series.catch, (7, 1)) if key == "catch" else projection.past[key]
    past_years = fit.series.biomass_years[: past.shape[1]][-_PAST_YEARS:]
    spreads = [past[:, -_PAST_YEARS:]]
    layers: list[Layer] = [Guide("y", 1.0)] if "_" in key else []
    layers += ribbon_of(past_years, spreads[0], "ink", "Past", () if key == "catch" else (80,), named=False)
    for scenario in scenarios:
        rows, colour = scenario.paths[key], [other is scenario for other in projection.scenarios].index(True)
        years = start + np.arange(rows.shape[1])
        spreads.append(percentiles(rows))
        layers.append(
            Line(
                [past_years[-1], start],
                [past[MEDIAN, -1], spreads[-1][MEDIAN, 0]],
                colour=colour,
                width=1,
                dash="dotted",
            )
        )
        if paths is None:
            layers += ribbon_of(years, spreads[-1], colour, scenario.name, (80,), named=False)
        else:
            layers += [*ribbon_of(years, spreads[-1], colour), *single_paths(years, rows, paths)]
    top = ribbon_top([spread[:-1] if paths is None else spread for spread in spreads])
    if key.startswith("F"):  # a collapsing stock would flatten all else
        top = min(top, 3 * max(spreads[0][MEDIAN].max(), *(s[MEDIAN, 0] for s in spreads[1:])))
    name = mass("Catch", fit.data.catch_unit) if key == "catch" else path_name(fit, key)
    return Panel(YEARS, Axis(name, 0, max(top, 1.2 if "_" in key else 0)), layers)


def overlay_figure(projection: Projection, keys: Sequence[str], title: str) -> Figure:
    panels = [_panel(projection, projection.scenarios, key, None) for key in keys]
    return Figure(title, panels, "Lines are medians, and ribbons hold the central 80 %.", len(panels))


def scenario_figure(projection: Projection, display: ProjectionDisplay) -> Figure:
    scenario = next((s for s in projection.scenarios if s.name == display.scenario), projection.scenarios[0])
    panels = [_panel(projection, [scenario], key, display.single_paths) for key in ("B_Bmsy", "F_Fmsy", "catch")]
    return Figure(f"Projection: {scenario.name}", panels, RIBBON_NOTE, 3)


def matrix_table(projection: Projection, key: str) -> Table:
    years = projection.first_year + np.arange(projection.settings.years)
    chances, capped = projection.matrix[key], projection.matrix["capped"].max(axis=1)
    rows: list[list[Value]] = [
        # Rounded down, so that a chance just short of a threshold never shows as meeting it.
        [Rounded(catch, f"{catch:,.10g}"), *np.floor(100 * row + 1e-9).astype(int).tolist(), percent(short)]
        for catch, row, short in zip(projection.matrix_catches, chances, capped, strict=True)
    ]
    caption = (
        f"Percentages are rounded down. Each catch holds from {projection.advice_year}, and B is at the start of "
        f"the year. "
        "The last column is the highest share of draws in which the stock could not supply that catch."
    )
    columns = [with_unit("Catch", projection.fit.data.catch_unit), *map(str, years), "Falls short"]
    return Table(
        f"Kobe II matrix: % chance that {_MATRICES[key]}",
        columns,
        rows,
        caption,
        shades=[[None, *row] for row in chances.tolist()],
    )


def yearly_table(projection: Projection) -> Table:
    rows: list[list[Value]] = []
    for scenario in projection.scenarios:
        paths = scenario.paths
        b, f, catch = (percentiles(paths[key], [50, 2.5, 97.5]).T.tolist() for key in ("B_Bmsy", "F_Fmsy", "catch"))
        large, gentle = at_least_bmsy(paths["B_Bmsy"]).mean(axis=0), at_most_fmsy(paths["F_Fmsy"]).mean(axis=0)
        biomass, rate = (np.median(paths[key], axis=0) for key in ("B", "F"))
        rows += [
            [
                scenario.name,
                projection.first_year + n,
                *catch[n],
                *b[n],
                *f[n],
                large[n],
                gentle[n],
                biomass[n],
                rate[n],
                scenario.shortfall[n],
            ]
            for n in range(len(catch))
        ]
    unit = projection.fit.data.catch_unit
    spread = [column for name in (mass("Catch", unit), "B/Bmsy", "F/Fmsy") for column in (name, "2.5 %", "97.5 %")]
    columns = [
        "Scenario",
        "Year",
        *spread,
        "P(B ≥ Bmsy)",
        "P(F ≤ Fmsy)",
        mass("B", unit),
        f"F ({f_kind(projection.fit)})",
        "Catch not taken",
    ]
    return Table(
        "Projections by year", columns, rows, "Medians, with B at the start of the year. Catch not taken is a mean.", 3
    )


def advised_catch(projection: Projection) -> float:
    return float(np.percentile(projection.advice, projection.settings.percentile))


def advice_table(projection: Projection) -> Table:
    chosen, rule = projection.settings.percentile, projection.settings.rule
    levels = sorted({5.0, 10.0, 25.0, 35.0, 50.0, 75.0, 95.0, chosen})
    rows: list[list[Value]] = [
        [f"{level:g} %", float(catch), "Advice" if level == chosen else ""]
        for level, catch in zip(levels, np.percentile(projection.advice, levels), strict=True)
    ]
    caption = (
        "The rule is applied to each draw's own biomass and reference points."
        if rule.kind in NEED_ASSESSMENT
        else "This rule uses the data alone, so every draw gives the same catch."
    )
    terms = [
        f"{setting.label}: {setting.in_words(getattr(rule, name))} {setting.unit}".strip()
        for name, _, setting in settings_of(type(rule))
        if name != "kind" and setting.applies(rule)
    ]
    caption += f" {'; '.join(terms)}."
    columns = ["Percentile", mass("Catch", projection.fit.data.catch_unit), "Chosen"]
    return Table(f"Catch in {projection.advice_year}: {RULE_NAMES[rule.kind]}", columns, rows, caption)


def advice_sentence(projection: Projection) -> str:
    settings, catch = projection.settings, advised_catch(projection)
    rule = f"The rule '{RULE_NAMES[settings.rule.kind]}'"
    if not np.isfinite(catch):
        return f"{rule} gives no catch for {projection.advice_year}: the index has too few values."
    level = f" (percentile {settings.percentile:g})" if settings.rule.kind in NEED_ASSESSMENT else ""
    unit = f" {projection.fit.data.catch_unit}".rstrip()
    return (
        f"{rule} advises a catch of {number(catch, 3)}{unit} in {projection.advice_year}{level}; the last catch was "
        f"{number(projection.fit.series.catch[-1], 3)}{unit}."
    )


def _details(projection: Projection) -> list[str]:
    last = projection.first_year + projection.settings.years - 1
    chances = (f"{s.name} {percent(at_least_bmsy(s.paths['B_Bmsy'][:, -2]).mean())}" for s in projection.scenarios)
    details = [f"The chance that B ≥ Bmsy in {last}: {'; '.join(chances)}."]
    details += [
        f"{s.name}: in {percent(s.capped.max())} of draws, in the worst year, the target needs more than the "
        f"maximum F of {projection.highest_f:g}, and is cut short. The table by year shows what was not taken."
        for s in projection.scenarios
        if s.capped.any()
    ]
    paths = len(projection.advice)
    details.append(f"{DRAW_NAMES[projection.method]}: {count(paths, 'path')}, with seed {projection.settings.seed}.")
    return details


def projection_page(projection: Projection, display: ProjectionDisplay) -> Page:
    views = [
        View("Status", lambda: overlay_figure(projection, ("B_Bmsy", "F_Fmsy"), "Projected status")),
        View("Biomass and catch", lambda: overlay_figure(projection, ("B", "catch"), "Projected biomass and catch")),
        View("One scenario", lambda: scenario_figure(projection, display)),
        View("Kobe", lambda: kobe_figure(projection)),
        View("Kobe II", lambda: matrix_table(projection, "both")),
        View("Kobe II: B", lambda: matrix_table(projection, "biomass")),
        View("Kobe II: F", lambda: matrix_table(projection, "fishing")),
        View("Advice", lambda: advice_table(projection)),
        View("By year", lambda: yearly_table(projection)),
        *([View("Past rerun", lambda: rerun_figure(projection))] if projection.rerun else []),
    ]
    page = Page(
        advice_sentence(projection),
        tone_of(projection.findings),
        _details(projection),
        views,
        findings=projection.findings,
    )
    if page.tone == "fail":
        return marked(
            Page(
                "These projections rest on a fit that failed or has not converged. Do not use them.",
                "fail",
                page.details,
                views,
                findings=page.findings,
            ),
            "failed or unconverged fit",
        )
    return page


def advice_of_projection(projection: Projection) -> Advice:
    rule, step = projection.settings.rule, len(projection.settings.interim_catch)
    return Advice(
        rule=rule.kind,
        title=RULE_NAMES[rule.kind],
        year=projection.advice_year,
        catch=advised_catch(projection),
        unit=projection.fit.data.catch_unit,
        basis=(advice_sentence(projection), advice_table(projection).caption),
        scenarios={each.name: float(np.median(each.paths["catch"][:, step])) for each in projection.scenarios},
        findings=projection.findings,
    )
