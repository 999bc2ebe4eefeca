"""What the data have taught, and where they quarrel with the priors."""

import math
from collections.abc import Mapping, Sequence
from statistics import NormalDist

import numpy as np

from fishdesk.assessment._draws import Draws
from fishdesk.assessment._names import name_in_words, offset
from fishdesk.assessment._priors import PriorInForce, plausible_range, prior_density
from fishdesk.core.findings import EDIT_PRIORS, TEST_THE_CHOICES, Finding, Remedy
from fishdesk.core.records import Floats
from fishdesk.core.spread import LIMIT_ONE
from fishdesk.core.text import listed, number

# The data have taught little if the posterior's distribution function is everywhere this near the prior's.
_SAME_WITHIN = 0.125


def values_under_priors(draws: Draws) -> dict[str, Floats]:
    """The draws of everything that can have a prior, by the prior's key."""
    series, year = draws.fit.series, next((prior.year for prior in draws.priors if prior.key == "depletion"), None)
    biomass = draws.paths["B"][:, -2 if year is None else year - series.first_year]
    dated = {
        p.key: draws.paths[p.key][:, p.year - series.first_year]
        for p in draws.priors
        if p.year and p.key in draws.paths
    }
    return {**draws.quantities, "depletion": biomass / draws.quantities["K"], **dated}


def _distance(prior: PriorInForce, values: Floats) -> float:
    """Kolmogorov's distance between the prior, within its bounds, and the draws."""
    shift = offset(prior.key)
    if prior.family == "half_normal":
        ends = [1e-6 * prior.spread, 8 * prior.spread]
    elif prior.family != "lognormal" and (span := plausible_range(prior)):
        ends = [max(span[0], 1e-6) / 100, 100 * span[1]]
    else:
        ends = [(prior.centre + shift) * math.exp(side * min(6 * prior.spread, 200)) for side in (-1, 1)]
    low = ends[0] if prior.minimum is None else prior.minimum + shift
    high = max(ends[1], 2 * low) if prior.maximum is None else prior.maximum + shift
    grid = np.geomspace(min(low, high / 2) if prior.minimum is None else low, high, 4000)
    weights = np.cumsum(prior_density(prior, grid - shift) * grid) + 1e-300
    return float(np.abs(weights / weights[-1] - np.searchsorted(np.sort(values), grid - shift) / len(values)).max())


def untaught(priors: Sequence[PriorInForce], values: Mapping[str, Floats]) -> list[str]:
    """The keys whose posterior is close to their prior."""
    return [p.key for p in priors if plausible_range(p) and _distance(p, values[p.key]) < _SAME_WITHIN]


def _size_is_open(priors: Sequence[PriorInForce], values: Mapping[str, Floats]) -> bool:
    """Whether the largest stocks that the prior allows fit about as well as any.

    The share of draws in each tenth of the prior is in proportion to the likelihood there.
    """
    prior = next((prior for prior in priors if prior.key == "K" and prior.family == "lognormal"), None)
    if prior is None:
        return False
    tenths = [prior.centre * math.exp(prior.spread * NormalDist().inv_cdf(tenth / 10)) for tenth in range(1, 10)]
    draws = np.bincount(np.searchsorted(tenths, values["K"]), minlength=10)
    return bool(draws[-1] > math.exp(-LIMIT_ONE) * draws.max())


def prior_conflicts(priors: Sequence[PriorInForce], values: Mapping[str, Floats]) -> list[Finding]:
    findings = []
    for prior in priors:
        span, median = plausible_range(prior), float(np.median(values.get(prior.key, 0.0)))
        if span and (median > span[1] or (median < span[0] and prior.family != "half_normal")):
            message = (
                f"The data pull {name_in_words(prior.key)} to {number(median, 3)}, outside its prior's 95 % range "
                f"({number(span[0], 3)} to {number(span[1], 3)}). The result is a compromise."
            )
            facts: dict[str, float | str] = {"parameter": prior.key, "median": median, "low": span[0], "high": span[1]}
            findings.append(
                Finding(
                    "caution", "prior_conflict", message, Remedy("Reconsider that prior.", fixes=(EDIT_PRIORS,)), facts
                )
            )
    return findings


def prior_findings(priors: Sequence[PriorInForce], values: Mapping[str, Floats]) -> list[Finding]:
    findings = []
    if keys := untaught(priors, values):
        message = (
            f"The data have taught little about {listed([name_in_words(key) for key in keys])}: the posterior "
            "is close to the prior."
        )
        remedy = Remedy(
            "Be sure that you believe the prior, and try another to see what depends on it.",
            fixes=(
                EDIT_PRIORS,
                TEST_THE_CHOICES,
            ),
        )
        findings.append(Finding("caution", "prior_dominates", message, remedy, {"parameters": ", ".join(keys)}))
    if "K" not in untaught(priors, values) and _size_is_open(priors, values):
        what = "The data set no upper limit on the stock's size, so that limit comes from the prior on K."
        remedy = Remedy(
            "Be sure that you believe the prior, and try a wider one to see what depends on it.",
            fixes=(
                EDIT_PRIORS,
                TEST_THE_CHOICES,
            ),
        )
        findings.append(Finding("caution", "size_from_prior", what, remedy))
    findings += prior_conflicts(priors, values)
    if keys := [prior.key for prior in priors if prior.proposed and prior.family == "lognormal"]:
        noun, pronoun = ("priors", "them") if len(keys) > 1 else ("prior", "it")
        what, remedy = (
            f"The program proposed the {noun} on {listed(keys)}.",
            Remedy(f"Review {pronoun} before giving advice.", fixes=(EDIT_PRIORS,)),
        )
        findings.append(Finding("note", "proposed_priors", what, remedy, {"parameters": ", ".join(keys)}))
    return findings
