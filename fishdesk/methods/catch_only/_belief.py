"""The belief that was put in, beside the status that came out."""

import numpy as np

from fishdesk.assessment.records import Fit, PriorInForce, draws_of, values_under_priors
from fishdesk.core.exhibits import Axis, Band, Figure, Guide, Layer, Line, Panel, Table, Value
from fishdesk.core.findings import TEST_THE_CHOICES, Finding, Remedy
from fishdesk.core.records import Floats
from fishdesk.core.text import number, percent
from fishdesk.figures.labels import YEARS
from fishdesk.figures.ribbons import RIBBON_NOTE, ribbon
from fishdesk.methods.bayesian.preset import change_to
from fishdesk.methods.catch_only._settings import CatchOnlySettings

_PEAK = 0.5  # Bmsy/K
_LEANING = 0.75
_BARS = 16


def _belief(fit: Fit, key: str = "depletion") -> tuple[float, float]:
    assert fit.posterior is not None
    prior: PriorInForce = next(prior for prior in fit.posterior.priors if prior.key == key)
    assert prior.minimum is not None and prior.maximum is not None
    return prior.minimum, prior.maximum


def _result(fit: Fit) -> tuple[int, Floats]:
    """The year of the belief, and the draws of B/K in it."""
    year = fit.settings[CatchOnlySettings].depletion_year or fit.series.last_year
    return year, values_under_priors(draws_of(fit))["depletion"]


def belief_finding(fit: Fit) -> Finding:
    (low, high), (year, result) = _belief(fit), _result(fit)
    lower, median, upper = np.percentile(result, [2.5, 50, 97.5]).tolist()
    what = (
        f"This status mostly repeats the belief put in, because catches alone cannot tell it. It was assumed that B/K "
        f"in {year} was {low:g} to {high:g}, and the result is {number(median, 2)} (95 % "
        f"{number(lower, 2)} to {number(upper, 2)})."
    )
    remedy = Remedy(
        "Try the other beliefs that you could defend. Only an index or lengths can test them.",
        fixes=(TEST_THE_CHOICES,),
    )
    facts: dict[str, float | str] = {"low": low, "high": high, "median": median, "lower": lower, "upper": upper}
    return Finding("caution", "status_from_belief", what, remedy, facts)


def lean_findings(fit: Fit) -> list[Finding]:
    """A result that is much surer than the belief looks like knowledge, and is not."""
    (low, high), result = _belief(fit), _result(fit)[1]
    upper = float(np.mean(result > (low + high) / 2))
    if abs(upper - 0.5) < _LEANING - 0.5:
        return []
    side, share = ("upper", upper) if upper > 0.5 else ("lower", 1 - upper)
    why = "The model takes small recent catches for a stock left to recover, but a depleted one gives them too."
    what = f"The result puts {percent(share)} of its weight in the {side} half of the belief. {why * (upper > 0.5)}"
    middle = round((low + high) / 2, 3)
    other, ends = ("lower", (low, middle)) if upper > 0.5 else ("upper", (middle, high))
    fix = change_to(fit.settings[CatchOnlySettings], f"Try {ends[0]:g}–{ends[1]:g} alone", depletion=ends)
    remedy = Remedy(f"That is weak evidence: try the {other} half alone too.", fixes=(fix,))
    return [Finding("caution", "leans_on_belief", what.strip(), remedy, {"share_in_upper_half": upper})]


def belief_figure(fit: Fit) -> Figure:
    assert fit.posterior is not None
    (low, high), (last, result), draws = _belief(fit), _result(fit), fit.posterior.quantities
    top = max(1.05, 1.1 * high)
    # Bars, since a smooth curve would spill over the ends of the belief.
    width = (high - low) / _BARS
    edges = low + width * np.arange(np.floor((result.min() - low) / width), np.ceil((result.max() - low) / width) + 1)
    x, heights = np.repeat(edges, 2), np.pad(np.repeat(np.histogram(result, edges, density=True)[0], 2), 1)
    now: list[Layer] = [
        Band([low, high], [0, 0], [1 / (high - low)] * 2, "The belief", 1, 0.3),
        Band(x, 0 * x, heights, opacity=0.15),
        Line(x, heights, "The result"),
        Guide("x", _PEAK, "Bmsy"),
    ]
    first = _belief(fit, "b0")
    path: list[Layer] = [
        Guide("y", _PEAK, "Bmsy"),
        *ribbon(fit.series.biomass_years, fit.posterior.paths["B"] / draws["K"][:, None]),
        *(
            Line([year] * 2, ends, colour=1, width=5)
            for year, ends in ((fit.series.first_year, first), (last, (low, high)))
        ),
    ]
    panels = [
        Panel(Axis(f"B/K, start of {last}", 0, top), Axis("Density", low=0), now, "What went in, and what came out"),
        Panel(YEARS, Axis("B/K at start of year", low=0), path, "The path between the two beliefs"),
    ]
    caption = (
        "Where the result leans to one end of the belief, that comes from the priors on r and K as much as from the "
        f"catches. The upright bars are the beliefs. {RIBBON_NOTE}"
    )
    return Figure("Belief and result", panels, caption, columns=2)


def belief_table(fit: Fit) -> Table:
    (low, high), (year, result) = _belief(fit), _result(fit)
    levels = np.array([50, 2.5, 97.5])
    believed, found = low + (high - low) * levels / 100, np.percentile(result, levels)
    below = min(max((_PEAK - low) / (high - low), 0.0), 1.0), float(np.mean(result < _PEAK))
    rows: list[list[Value]] = [
        [f"{name}, {level}", float(before / scale), float(after / scale)]
        for name, scale in (("B/K", 1.0), ("B/Bmsy", _PEAK))
        for level, before, after in zip(("median", "2.5 %", "97.5 %"), believed, found, strict=True)
    ]
    rows.append(["Chance of being below Bmsy", *below])
    caption = f"At the start of {year}. The belief is uniform from {low:g} to {high:g}."
    return Table("Belief and result", ["Quantity", "The belief", "The result"], rows, caption, 2)
