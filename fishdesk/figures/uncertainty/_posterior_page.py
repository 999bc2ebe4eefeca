"""The Fit step's page for a method that samples, and the figure in which its priors are edited."""

from collections.abc import Sequence
from dataclasses import replace as changed

import numpy as np

from fishdesk.assessment.records import Draws, PriorInForce, offset, plausible_range, prior_density, short_name
from fishdesk.core.exhibits import Axis, Band, Figure, Handle, Layer, Line, Page, Panel, View, marked
from fishdesk.core.text import number
from fishdesk.figures.fit.views import production_figure, status_sentence, yearly_table
from fishdesk.figures.labels import tone_of
from fishdesk.figures.uncertainty._figures import kobe_with_margins, ribbon_figure
from fishdesk.figures.uncertainty._mcmc import mcmc_views
from fishdesk.figures.uncertainty._page import quantile_table
from fishdesk.figures.uncertainty._posterior import posterior_views
from fishdesk.inference.records import Sampling


def _prior_panel(prior: PriorInForce, name: str, low: float, high: float) -> Panel:
    shift, logged = offset(prior.key), prior.family == "lognormal" and not offset(prior.key)
    # Round ends, so that the axis seldom moves under a drag.
    if logged:
        x = np.geomspace(10 ** np.floor(np.log10(low / 1.5)), 10 ** np.ceil(np.log10(high * 1.5)), 400)
    else:
        x = np.linspace(-shift + 1e-6, 2.0 ** np.ceil(np.log2(1.3 * (high + shift))) - shift, 400)
    heights = prior_density(prior, x) * (x if logged else 1)
    heights, inside = heights / max(heights.max(), 1e-300), (x >= low) & (x <= high)
    colour, label = (1, "Proposed") if prior.proposed else (0, "As set")
    layers: list[Layer] = [
        Band(x[inside], 0 * x[inside], heights[inside], colour=colour),
        Line(x, heights, label, colour),
    ]
    if prior.family == "lognormal":
        layers += [Handle(f"{end}|{prior.key}", value) for end, value in (("low", low), ("high", high))]
    title = f"{number(low, 2)} to {number(high, 2)}"
    return Panel(Axis(name, x[0], x[-1], log=logged), Axis("Relative density", 0, 1.1), layers, title)


def prior_figure(priors: Sequence[PriorInForce]) -> Figure:
    panels, sigma_drawn = [], False
    for prior in priors:
        common_sigma = prior.family == "half_normal" and prior.key.startswith("sigma")
        if (span := plausible_range(prior)) and not (common_sigma and sigma_drawn):
            panels.append(_prior_panel(prior, "sigma" if common_sigma else short_name(prior.key), *span))
            sigma_drawn |= common_sigma
    families = {prior.family for prior in priors}
    caption = "The shaded range holds 95 %." + " A q with no prior is flat on the log scale." * ("flat" in families)
    caption += " The prior on each q is uniform." * ("uniform" in families)
    return Figure(
        "Priors",
        panels,
        caption,
        2 if len(panels) == 4 else 4 if len(panels) > 9 else min(len(panels), 3) or 1,
        "Drag the ends of a range, or change its settings.",
    )


def _health(draws: Draws, sampling: Sampling) -> str:
    if not sampling.chains:
        return f"Posterior medians, from a sample that is worth up to {sampling.worth:,.0f} independent draws."
    health = (
        f"Posterior medians, with process error. The sampler converged: the chains agree (R-hat at most "
        f"{max(sampling.rhat.values()):.3f}), "
        f"and the draws are worth at least {min(sampling.ess.values()):,.0f} independent ones."
    )
    if all(finding.kind != "divergences" for finding in draws.findings):
        health += f" {sampling.divergences or 'No'} move{'s' * (sampling.divergences != 1)} diverged."
    return health


def posterior_page(draws: Draws) -> Page:
    fit, sampling = draws.fit, draws.sampling
    assert sampling is not None
    views = [
        View("Status", lambda: ribbon_figure(draws, ("B_Bmsy", "F_Fmsy"), "Stock status", ())),
        View("Kobe", lambda: kobe_with_margins(draws)),
        View("Biomass", lambda: ribbon_figure(draws, ("B", "F"), "Biomass and F", ())),
        *posterior_views(draws),
        View("Production", lambda: production_figure(fit)),
        View("Estimates", lambda: quantile_table(draws)),
        View("By year", lambda: yearly_table(fit)),
        *mcmc_views(draws),
    ]
    views = [view if view.topic else changed(view, topic="The stock") for view in views]
    if draws.unconverged:
        return marked(
            Page(
                "The sampler has not converged. Do not use its numbers.", "fail", views=views, findings=draws.findings
            ),
            "not converged",
        )
    page = Page(status_sentence(fit), tone_of(draws.findings), [_health(draws, sampling)], views, findings=fit.findings)
    return marked(page, "failed fit") if fit.verdict == "failed" else page
