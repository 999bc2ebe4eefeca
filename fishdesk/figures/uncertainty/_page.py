"""The Uncertainty step's page and tables."""

from collections.abc import Sequence

import numpy as np

from fishdesk.assessment.records import DRAW_NAMES, Draws, quadrant_shares, short_name
from fishdesk.core.exhibits import Page, Table, Value, View, marked
from fishdesk.core.spread import QUANTILES
from fishdesk.core.text import percent
from fishdesk.figures.fit.views import ratio, status_sentence
from fishdesk.figures.kobe import QUADRANTS
from fishdesk.figures.labels import estimate_name, quantity_name, tone_of
from fishdesk.figures.uncertainty._figures import (
    NamedDraws,
    density_figure,
    kobe_by_method,
    kobe_with_margins,
    pairs_figure,
    ribbon_figure,
)
from fishdesk.figures.uncertainty._mcmc import mcmc_views
from fishdesk.figures.uncertainty._replicates import replicate_views


def _shares(draws: Draws) -> dict[str, float]:
    shares = quadrant_shares(draws.quantities["B_Bmsy"], draws.quantities["F_Fmsy"])
    return {colour: float(share) for colour, share in shares.items()}


def quantile_table(draws: Draws) -> Table:
    quantiles, fit = draws.quantiles, draws.fit
    rows: list[list[Value]] = [
        [
            quantity_name(fit, key),
            fit.estimates.get(key),
            *quantiles[key].values(),
            error,
            *([draws.bias.get(key)] if draws.bias else []),
        ]
        for key, error in draws.se.items()
    ]
    columns = [
        "Quantity",
        estimate_name(fit),
        *(f"{level:g} %" for level in QUANTILES),
        "SE",
        *(["Bias"] if draws.bias else []),
    ]
    caption = f"From {draws.count:,} draws with seed {draws.seed}"
    caption += f"; {draws.failed:,} more failed. " if draws.failed else ". "
    caption += "SE and bias are the jackknife's own." if draws.bias else "SE is the SD of the draws."
    return Table(f"Quantiles: {DRAW_NAMES[draws.method]}", columns, rows, caption)


def methods_table(methods: NamedDraws) -> Table:
    keys, levels = ("B_Bmsy", "F_Fmsy", "MSY"), (("median", "50"), ("2.5 %", "2.5"), ("97.5 %", "97.5"))
    names = [f"{short_name(key)}, {name}" for key in keys for name, _ in levels]
    names += [*(f"P({name.lower()})" for _, name, _, _ in QUADRANTS), "Draws kept", "Draws failed"]
    columns: list[Sequence[Value]] = [names]
    for _, draws in methods:
        quantiles = draws.quantiles
        columns.append(
            [
                *(quantiles[k][level] for k in keys for _, level in levels),
                *_shares(draws).values(),
                draws.count,
                draws.failed,
            ]
        )
    caption = f"Status is for {methods[0][1].fit.series.last_year}, with B at its start."
    return Table(
        "Methods side by side",
        ["Quantity", *(name for name, _ in methods)],
        list(zip(*columns, strict=True)),
        caption,
        3,
    )


def draws_table(draws: Draws) -> Table:
    values = np.column_stack(list(draws.quantities.values())).tolist()
    rows = [[number, *row] for number, row in enumerate(values, 1)]
    return Table(
        f"Draws: {DRAW_NAMES[draws.method]}",
        ["Draw", *(quantity_name(draws.fit, key) for key in draws.quantities)],
        rows,
    )


def risk_sentence(draws: Draws) -> str:
    if draws.unconverged:
        return "The sampler has not converged. Do not use its numbers."
    if draws.fit.verdict == "failed":
        return status_sentence(draws.fit)
    shares, quantiles = _shares(draws), draws.quantiles

    def middle(key: str) -> str:
        return (
            f"{short_name(key)} {ratio(quantiles[key]['50'])}, 95 % "
            f"{ratio(quantiles[key]['2.5'])}–{ratio(quantiles[key]['97.5'])}"
        )

    return (
        f"In {draws.fit.series.last_year} the chance that the stock was below Bmsy is "
        f"{percent(shares['yellow'] + shares['red'])} "
        f"({middle('B_Bmsy')}), and that it was fished above Fmsy is {percent(shares['orange'] + shares['red'])} "
        f"({middle('F_Fmsy')})."
    )


def uncertainty_page(draws: Draws, methods: NamedDraws, paths: Sequence[int]) -> Page:
    """`methods` are the results to set side by side, this one among them."""
    views = [
        View("Status", lambda: ribbon_figure(draws, ("B_Bmsy", "F_Fmsy"), "Stock status", paths)),
        View("Biomass", lambda: ribbon_figure(draws, ("B", "F"), "Biomass and F", paths)),
        View("Kobe", lambda: kobe_with_margins(draws)),
        View("Densities", lambda: density_figure(methods)),
        View("Pairs", lambda: pairs_figure(draws)),
        View("Quantiles", lambda: quantile_table(draws)),
        View("Draws", lambda: draws_table(draws), raw="the draws", huge=True),
        *replicate_views(draws, tuple(paths)),
        *(mcmc_views(draws) if draws.sampling else []),
    ]
    if len(methods) > 1:
        views += [
            View("Kobe by method", lambda: kobe_by_method(methods)),
            View("Methods", lambda: methods_table(methods)),
        ]
    source = (
        f"{DRAW_NAMES[draws.method]}: {draws.count:,} draws with seed {draws.seed}; {draws.failed or 'none'} failed."
    )
    tone = tone_of(draws.findings)
    page = Page(risk_sentence(draws), tone, [source], views, findings=draws.findings)
    return marked(page, "not converged" if draws.unconverged else "failed fit") if tone == "fail" else page
