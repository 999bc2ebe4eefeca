"""The figures that only a method that samples has."""

import numpy as np

from fishdesk.assessment.records import (
    Draws,
    PriorInForce,
    log_predictions,
    observation_sds,
    plausible_range,
    prior_density,
    short_name,
    untaught,
    values_under_priors,
)
from fishdesk.core.exhibits import Axis, Band, Figure, Guide, Layer, Line, Panel, View, Whiskers
from fishdesk.core.records import Floats
from fishdesk.core.streams import stream
from fishdesk.core.text import with_unit
from fishdesk.figures.data.views import index_layers
from fishdesk.figures.labels import YEARS, grid_columns, index_unit, quantity_name
from fishdesk.figures.ribbons import RIBBON_NOTE, density, ribbon

_MOST_PANELS = 6


def _prior_panel(prior: PriorInForce, values: Floats, name: str, title: str) -> Panel:
    left, right = (float(x) for x in np.percentile(values, [0.1, 99.5]))
    span = plausible_range(prior) or (left, right)
    # Enough of the prior to show its shape, without squeezing the posterior out of sight.
    low = max(min(left, span[0]), left - 2 * (right - left))
    high = min(max(right, span[1]), right + 1.5 * (right - left))
    low = 0.0 if 0 < low < 0.2 * high else low
    x, heights = density(values, low, high)
    if not plausible_range(prior):
        title = "The prior is uniform" if prior.family == "uniform" else "The prior is vague"
    layers: list[Layer] = [
        *([Band(x, 0 * x, prior_density(prior, x), "Prior", "muted", 0.35)] if plausible_range(prior) else []),
        Band(x, 0 * x, heights, opacity=0.15),
        Line(x, heights, "Posterior"),
    ]
    return Panel(Axis(name, low, high), Axis("Density", low=0), layers, title)


def _drawn_priors(draws: Draws) -> tuple[list[PriorInForce], list[PriorInForce]]:
    """Those of the first figure, and those of the indices if they need a figure of their own."""
    drawn = (prior for prior in draws.priors if prior.family not in ("fixed", "flat"))
    priors = sorted(drawn, key=lambda prior: ":" in prior.key)
    if len(priors) <= _MOST_PANELS:
        return priors, []
    return [prior for prior in priors if ":" not in prior.key], [prior for prior in priors if ":" in prior.key]


def lessons_figure(draws: Draws, priors: list[PriorInForce]) -> Figure:
    values = values_under_priors(draws)
    unmoved = untaught(priors, values)

    def name(prior: PriorInForce) -> str:
        when = f" in {prior.year}" if prior.key == "F_Fmsy" else f", start of {prior.year}"
        return short_name(prior.key) + when if prior.year else quantity_name(draws.fit, prior.key)

    panels = [
        _prior_panel(prior, values[prior.key], name(prior), "Little learnt" if prior.key in unmoved else "")
        for prior in priors
    ]
    caption = "Where the posterior lies on the prior, the data have taught nothing. Flat priors are not drawn."
    columns = len(panels) if 0 < len(panels) <= 3 else 5 if len(panels) > 9 else grid_columns(len(panels))
    return Figure("Priors and posteriors", panels, caption, columns)


def process_figure(draws: Draws) -> Figure:
    layers = [Guide("y", 0), *ribbon(draws.fit.years, draws.paths["process"])]
    caption = (
        "Above 0, the stock ended the year larger than production and catch explain. "
        f"A long run on one side suggests a change in productivity or catchability. {RIBBON_NOTE}"
    )
    return Figure("Process deviations", [Panel(YEARS, Axis("Deviation of ln(biomass) in the year"), layers)], caption)


def predictive_figure(draws: Draws) -> Figure:
    fit, series = draws.fit, draws.fit.series
    expected = log_predictions(series, draws.quantities, draws.paths["B"])
    errors = stream(draws.seed, "predictive").standard_normal(expected.shape)
    predicted = np.exp(expected + observation_sds(series, draws.quantities) * errors)
    panels = []
    for index in (index for index in fit.data.indices if index.name in series.index_names):
        own = series.index == series.index_names.index(index.name)
        times = series.times[own]
        layers = ribbon(times, predicted[:, own], name="Median prediction", levels=(95, 50))
        if len(times) == 1:
            low, high = np.percentile(predicted[:, own], [2.5, 97.5], axis=0)
            layers.append(Whiskers(times, low, high))
        # The supplied errors are already in the bands.
        layers += [layer for layer in index_layers(fit.data, index, 1, "Observed") if not isinstance(layer, Whiskers)]
        panels.append(Panel(YEARS, Axis(with_unit("Index", index_unit(fit, index.name)), low=0), layers, index.name))
    low, high = np.percentile(predicted, [2.5, 97.5], axis=0)
    inside = int(np.sum((low <= np.exp(series.log_index)) & (np.exp(series.log_index) <= high)))
    caption = (
        "Where the model expects new observations, with all uncertainty and observation error. "
        f"{inside} of the {len(low)} fitted values lie in their 95 % band."
    )
    return Figure(
        "Posterior predictions of each index", panels, caption, 4 if len(panels) > 6 else grid_columns(len(panels))
    )


def posterior_views(draws: Draws) -> list[View]:
    if not draws.priors:
        return []
    main, of_indices = _drawn_priors(draws)
    return [
        View("Priors and posteriors", lambda: lessons_figure(draws, main), "Priors"),
        *([View("Priors of indices", lambda: lessons_figure(draws, of_indices), "Priors")] if of_indices else []),
        *([View("Predictive bands", lambda: predictive_figure(draws), "Fit to the data")] if draws.fit.indices else []),
        *(
            [View("Process deviations", lambda: process_figure(draws), "Fit to the data")]
            if "process" in draws.paths
            else []
        ),
    ]
