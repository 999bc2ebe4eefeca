"""The page of an ensemble."""

from dataclasses import replace

import numpy as np

from fishdesk.assessment.records import DRAW_NAMES, Fit, at_least_bmsy, at_most_fmsy, short_name
from fishdesk.assessment.several import RATIOS, Pool
from fishdesk.core.exhibits import Axis, Exhibit, Figure, Guide, Layer, Line, Page, Panel, Table, Value, View
from fishdesk.core.records import Floats
from fishdesk.core.spread import QUANTILES, percentiles
from fishdesk.core.text import count, number, percent
from fishdesk.figures.fit.views import ratio
from fishdesk.figures.kobe import cloud, kobe_panel, quadrant_labels, track
from fishdesk.figures.labels import YEARS, f_kind, mass, per_year, tone_of
from fishdesk.figures.ribbons import RIBBON_NOTE, density, ribbon_of, ribbon_top

_MOST_POINTS = 1500
_EITHER_F = "each run's own kind"


def _name(pool: Pool, key: str) -> str:
    last, kind = pool.last_year, f_kind(pool.fits[0])
    return {
        "B_Bmsy": f"B/Bmsy, start of {last}",
        "F_Fmsy": f"F/Fmsy in {last}",
        "B_Bmsy_next": f"B/Bmsy, start of {last + 1}",
        "B_K": f"B/K, start of {last}",
        "MSY": f"MSY ({per_year(pool.unit)})",
        "B": mass(f"B, start of {last}", pool.unit),
        "F": f"F in {last} ({kind})",
        "Fmsy": f"Fmsy ({kind})",
    }.get(key) or mass(key, pool.unit)


def status_figure(pool: Pool) -> Figure:
    panels, paths = [], pool.paths
    for key, label in zip(RATIOS, ("B/Bmsy at start of year", "F/Fmsy"), strict=True):
        spread, years = percentiles(paths[key]), pool.first_year + np.arange(paths[key].shape[1])
        layers: list[Layer] = [Guide("y", 1.0), *ribbon_of(years, spread, "ink", "Ensemble")]
        medians = [np.median(pool.paths_of(share.draws)[key], axis=0) for share in pool.shares]
        layers += [Line(years, medians[n], share.name, n, 1.5, "dashed") for n, share in enumerate(pool.shares)]
        panels.append(Panel(YEARS, Axis(label, 0, max(ribbon_top([spread]), 1.05 * np.max(medians), 1.2)), layers))
    return Figure("Stock status: ensemble", panels, f"{RIBBON_NOTE} Dashed lines are the medians of the runs.", 2)


def kobe_figure(pool: Pool) -> Figure:
    step, layers = max(1, pool.settings.draws // _MOST_POINTS), list[Layer]()
    for colour, share in enumerate(pool.shares):
        own = pool.quantities_of(share.pooled)
        layers.append(cloud(own["B_Bmsy"][::step], own["F_Fmsy"][::step], share.name, colour))
    paths, quantities = pool.paths, pool.quantities
    (x, y), (path_x, path_y) = (quantities[key] for key in RATIOS), (np.median(paths[key], axis=0) for key in RATIOS)
    layers += track(pool.years, path_x, path_y, "Median path")
    reach = [np.append(path, np.percentile(values, 97.5)) for path, values in ((path_x, x), (path_y, y))]
    panel = quadrant_labels(kobe_panel(layers, "B/Bmsy at start of year", "F/Fmsy", reach[0], reach[1]), x, y)
    return Figure("Kobe plot: ensemble", [panel], f"Percentages are weighted shares of draws in {pool.last_year}.")


def density_figure(pool: Pool) -> Figure:
    panels, own = [], [pool.quantities_of(share.pooled) for share in pool.shares]
    for key in (*RATIOS, "MSY"):
        top = 1.25 * float(np.percentile(pool.quantities[key], 97.5)) or 1.0
        curves = [density(values[key], 0, top) for values in own]
        parts = [share.weight * heights for share, (_, heights) in zip(pool.shares, curves, strict=True)]
        layers: list[Layer] = [Line(curves[0][0], np.sum(parts, axis=0), "Ensemble", "ink", 2.5)]
        layers += [Line(curves[0][0], parts[n], share.name, n, 1.5, "dashed") for n, share in enumerate(pool.shares)]
        layers += [Guide("x", 1.0)] * (key != "MSY")
        panels.append(Panel(Axis(_name(pool, key), 0, top), Axis("Density", low=0), layers))
    return Figure("What each run adds", panels, "Each run's density is scaled by its weight.", 3)


def pooled_table(pool: Pool) -> Table:
    quantiles = pool.quantiles
    order = (*RATIOS, "B_Bmsy_next", "B_K", "MSY", "Bmsy", "Fmsy", "B", "F", "K")
    rows: list[list[Value]] = [[_name(pool, key), *quantiles[key].values()] for key in order if key in quantiles]
    caption = f"From {pool.settings.draws:,} draws, shared among the runs by weight."
    return Table("Quantiles: ensemble", ["Quantity", *(f"{level:g} %" for level in QUANTILES)], rows, caption, 3)


def _chances(quantities: dict[str, Floats]) -> list[float]:
    """Of being below Bmsy, and of being fished above Fmsy."""
    return [1 - float(at_least_bmsy(quantities["B_Bmsy"]).mean()), 1 - float(at_most_fmsy(quantities["F_Fmsy"]).mean())]


def runs_table(pool: Pool) -> Table:
    def numbers(quantities: dict[str, Floats]) -> list[Value]:
        return [*(float(np.median(quantities[key])) for key in (*RATIOS, "MSY")), *map(percent, _chances(quantities))]

    def indices(fit: Fit) -> str:
        own = fit.series.index_names
        lacking = list(
            dict.fromkeys(name for other in pool.fits for name in other.series.index_names if name not in own)
        )
        if len(own) <= 2:
            return ", ".join(own) or "None"
        return f"{len(own)}" + f", without {', '.join(lacking)}" * bool(lacking)

    def described(fit: Fit) -> list[Value]:
        return [
            fit.model,
            f"{fit.series.first_year}-{fit.series.last_year}",
            indices(fit),
            f_kind(fit),
        ]

    rows: list[list[Value]] = [
        [s.name, s.weight, *numbers(pool.quantities_of(s.draws)), *described(s.draws.fit), DRAW_NAMES[s.draws.method]]
        for s in pool.shares
    ]
    rows.append(["Ensemble", 1.0, *numbers(pool.quantities), "", f"{pool.first_year}-{pool.last_year}", "", "", ""])
    columns = ["Run", "Weight", *map(short_name, (*RATIOS, "MSY")), "Below Bmsy", "Above Fmsy"]
    caption = f"Medians and chances for {pool.last_year}. The weights are a judgement, and do not come from the fits."
    return Table(
        "The runs and their weights", [*columns, "Model", "Years", "Indices", "Kind of F", "Draws"], rows, caption, 3
    )


def ensemble_page(pool: Pool) -> Page:
    quantiles, (small, heavy) = pool.quantiles, _chances(pool.quantities)

    def spread(key: str) -> str:
        middle, low, high = (ratio(quantiles[key][level]) for level in ("50", "2.5", "97.5"))
        return f"{short_name(key)} {middle}, 95 % {low}–{high}"

    size, pressure = map(spread, RATIOS)
    headline = (
        f"Over {count(len(pool.shares), 'run')}, the chance that the stock was below Bmsy in {pool.last_year} is "
        f"{percent(small)} ({size}), and that it was fished above Fmsy is {percent(heavy)} ({pressure}). MSY is "
        f"{number(quantiles['MSY']['50'], 3)} {per_year(pool.unit)}."
    )
    weights = f"Weights: {'; '.join(f'{share.name} {percent(share.weight)}' for share in pool.shares)}."
    views = [
        View("Status", lambda: status_figure(pool)),
        View("Kobe", lambda: kobe_figure(pool)),
        View("Densities", lambda: density_figure(pool)),
        View("Runs", lambda: runs_table(pool)),
        View("Quantiles", lambda: pooled_table(pool)),
    ]
    return Page(headline, tone_of(pool.findings), [weights], views, findings=pool.findings)


def with_either_f(page: Page, fit: Fit) -> Page:
    """A page that was labelled after one run's fit, for runs whose kinds of F differ."""

    def mended(label: str) -> str:
        return label.replace(f"({f_kind(fit)}", f"({_EITHER_F}")

    def relabelled(exhibit: Exhibit) -> Exhibit:
        if isinstance(exhibit, Table):
            return replace(exhibit, columns=list(map(mended, exhibit.columns)))
        return replace(
            exhibit, panels=[p and replace(p, y=replace(p.y, label=mended(p.y.label))) for p in exhibit.panels]
        )

    def of(view: View) -> View:
        return replace(view, build=lambda: relabelled(view.build()))

    return replace(page, views=list(map(of, page.views)))
