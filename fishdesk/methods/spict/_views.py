"""The page of a SPiCT fit."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fishdesk.assessment.records import Fit
from fishdesk.core.exhibits import (
    Axis,
    Band,
    Figure,
    Guide,
    Layer,
    Line,
    Page,
    Panel,
    Points,
    View,
    Whiskers,
    marked,
    under,
)
from fishdesk.core.records import replace as changed
from fishdesk.core.spread import Z_95
from fishdesk.core.text import number, with_unit
from fishdesk.data.stock import CATCH, EFFORT
from fishdesk.figures.fit.views import fit_page, production_figure, ratio
from fishdesk.figures.labels import YEARS, grid_columns, index_unit, mass, per_year, tone_of
from fishdesk.methods.spict._estimates import estimates_table, prior_table, priors_figure
from fishdesk.methods.spict._findings import RATIOS, interval
from fishdesk.methods.spict._fit import with_deterministic_points
from fishdesk.methods.spict._records import FittedSeries, SpictDetail, Track

_MONTHS = "January February March April May June July August September October November December"
_BANDS = "Bands are 95 % intervals, and a wide one runs off the top. After the end of the data, F continues as it was."


def track_panel(
    track: Track, name: str, now: float, more: Sequence[Layer], since: float = -math.inf, ahead: bool = True
) -> Panel:
    """The estimate up to `now`, and with `ahead` the prediction after it."""
    if not np.isfinite(track.values).all():
        return Panel(YEARS, Axis(name, 0, 1), [], "Undefined")
    shown = (track.times >= since) & (ahead | (track.times <= now))
    times, values, spread = track.times[shown], track.values[shown], np.exp(np.minimum(Z_95 * track.log_se[shown], 30))
    layers: list[Layer] = [Line(times[times <= now], values[times <= now], "Estimate")]
    layers += [Line(times[times >= now], values[times >= now], "Prediction", dash="dotted")] * ahead
    top = None
    if np.isfinite(spread).all():
        layers.insert(0, Band(times, values / spread, values * spread, "95 % interval"))
        others = [float(np.max(each.y if isinstance(each, Line) else getattr(each, "value", 0))) for each in more]
        if (values * spread).max() > 3 * values.max():
            top = max([3 * float(values.max()), *(1.2 * other for other in others)])
    return Panel(YEARS, Axis(name, 0, top), [*layers, *more])


def _guide(value: float, name: str) -> list[Layer]:
    return [Guide("y", value, name)] if math.isfinite(value) else []


def state_panel(fit: Fit, key: str, more: Sequence[Layer] = (), ahead: bool = True) -> Panel:
    detail, point = fit.own[SpictDetail], f"{key[0]}msy"
    track, level = detail.tracks[key], 1.0 if key in RATIOS else fit.estimates[point]
    name = {**RATIOS, "B": mass("Biomass", fit.data.catch_unit), "F": "F (per year)"}[key]
    layers = [*_guide(level, point), *more]
    if key == "F" and detail.seasonal_f is not None:
        layers.append(Line(track.times, detail.seasonal_f, "With the seasons", 1, 0.7, opacity=0.6))
    return track_panel(track, name, detail.end_of_data, layers, ahead=ahead)


def _series_panel(fit: Fit, series: FittedSeries) -> Panel:
    """Catches and efforts are shown as yearly rates, so that intervals of any length compare."""
    span = np.where(series.intervals > 0, series.intervals, 1.0)
    times, fitted = series.times + series.intervals / 2, series.fitted / span
    spread = np.exp(np.minimum(Z_95 * series.sd, 30))
    low, high = fitted / spread, fitted * spread
    layers: list[Layer] = [
        Band(times, low, high, "95 % of observations", "muted") if len(times) > 1 else Whiskers(times, low, high),
        Line(times, fitted, "Fitted", "ink", 1.5),
        Points(times, series.observed / span, "Observed", size=5.5),
    ]
    name = with_unit("Index", index_unit(fit, series.name))
    if series.name == CATCH:
        name, layers = f"Catch ({per_year(fit.data.catch_unit)})", [*_guide(fit.estimates["MSY"], "MSY"), *layers]
    return Panel(YEARS, Axis("Effort per year" if series.name == EFFORT else name, low=0), layers, series.name)


def data_figure(fit: Fit) -> Figure:
    panels = [_series_panel(fit, series) for series in fit.own[SpictDetail].series]
    caption = "The band is the scatter that each series' error SD and SD factors lead one to expect."
    return Figure(
        "Fit to the catches and indices", panels, caption, 4 if len(panels) > 6 else grid_columns(len(panels))
    )


def _history_figure(fit: Fit) -> Figure:
    catch = replace(_series_panel(fit, fit.own[SpictDetail].series[0]), title="")
    return Figure("Biomass, F and catch", [state_panel(fit, "B"), state_panel(fit, "F"), catch], _BANDS, 3)


def _month(time: float) -> str:
    year, month = divmod(math.floor(12 * time + 1e-6), 12)
    return f"{_MONTHS.split()[month]} {year}"


def _headline(fit: Fit) -> str:
    detail = fit.own[SpictDetail]
    B, F = (detail.quantities[key] for key in RATIOS)
    size, pressure = (f"{ratio(each.value)}, 95 % {'–'.join(map(ratio, interval(each)))}" for each in (B, F))
    return (
        f"In {_month(detail.end_of_data)}, as the data end, the stock was {'below' if B.value < 1 else 'above'} Bmsy "
        f"(B/Bmsy {size}) and fished {'above' if F.value > 1 else 'below'} Fmsy (F/Fmsy {pressure}). "
        f"MSY is {number(fit.estimates['MSY'], 3)} {per_year(fit.data.catch_unit)}."
    )


def fit_views(fit: Fit) -> list[View]:
    defined = all(math.isfinite(fit.estimates[key]) for key in RATIOS)
    # The common page would mark the views of a failed fit, and so does ours.
    common = {view.name: view for view in fit_page(changed(fit, findings=())).views} if defined else {}
    return [
        *under(
            "The stock",
            View("Status", lambda: Figure("Stock status", [state_panel(fit, key) for key in RATIOS], _BANDS, 2)),
            *([common["Kobe"]] if common else []),
            View("Biomass", lambda: _history_figure(fit)),
        ),
        View("Index fit", lambda: data_figure(fit), "Fit to the data"),
        View("Priors and estimates", lambda: priors_figure(fit), "Priors"),
        View("Priors", lambda: prior_table(fit), "Priors"),
        *under(
            "The stock",
            View("Production", lambda: production_figure(with_deterministic_points(fit))),
            View("Estimates", lambda: estimates_table(fit)),
            *(common[name] for name in ("By year", "Covariance", "Correlation") if common),
        ),
    ]


def spict_page(fit: Fit) -> Page:
    if fit.verdict == "failed":
        page = Page("This fit failed. Do not use its numbers.", "fail", views=fit_views(fit), findings=fit.findings)
        return marked(page, "failed fit")
    details = [f"The fit converged, with objective {fit.objective:.4f}."]
    return Page(_headline(fit), tone_of(fit.findings), details, fit_views(fit), findings=fit.findings)
