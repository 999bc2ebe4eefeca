"""Whether any stock that the priors allow could have supplied the catches, and come to the state believed."""

import math

import numpy as np

from fishdesk.assessment.dynamics import surplus_production
from fishdesk.assessment.records import PROCESS_SD, PriorInForce, name_in_words, plausible_range
from fishdesk.core.findings import EDIT_PRIORS, Finding, Remedy
from fishdesk.core.records import Floats
from fishdesk.core.text import number
from fishdesk.methods.bayesian._conventions import PSI, Plan, peak_of
from fishdesk.methods.bayesian._density import FLOOR

_Z_99 = 2.576
_SIDES = np.array([-1.0, 1.0])  # the least and the most favourable stock
_WIDEST_PROCESS_SD = 0.2


def _ends(prior: PriorInForce) -> Floats:
    if prior.family == "lognormal":
        return np.asarray(prior.centre * np.exp(np.minimum(_Z_99 * prior.spread, 50) * _SIDES))
    if prior.family == "range":
        return np.array([prior.minimum, prior.maximum])
    vague = (0.0, _WIDEST_PROCESS_SD)
    return np.full(2, prior.centre) if prior.family == "fixed" else np.array(plausible_range(prior) or vague)


def _extreme_paths(plan: Plan) -> Floats:
    """B/K by year with r, K, the start and the years' luck all at the bottom of their ranges, and all at the top."""
    priors, catch = {prior.key: prior for prior in plan.priors}, plan.series.catch
    K, p = _ends(priors["K"]), np.full(2, priors["p"].centre)
    # A stock that grows faster than this overshoots, and is no safer for it.
    r = np.minimum(_ends(priors["r"]), max(priors["r"].centre, 1.0))
    per_year = _Z_99 * _SIDES / math.sqrt(len(catch))
    luck = np.exp(per_year * _ends(priors[PROCESS_SD])[1])
    misreporting = np.exp(-per_year * max(plan.conventions.catch_log_sd, default=0.0))
    path = [np.clip(_ends(priors[PSI if PSI in priors else "b0"]), FLOOR, 1.2)]
    for taken in catch:
        biomass = np.maximum(path[-1], FLOOR) * K
        left = biomass + surplus_production(biomass, r, K, p) - taken * misreporting
        path.append(np.where(path[-1] > 0, np.maximum(left / K * luck, 0), 0))
    return np.array(path)


def impossible_priors(plan: Plan) -> list[Finding]:
    path, first = _extreme_paths(plan), plan.series.first_year

    def finding(side: str, outcome: str, action: str, **facts: float) -> list[Finding]:
        what = (
            "No stock with these catches could meet the priors. Even with r, K and the first year's B/K at the "
            f"{side} of their ranges, and a long run of {'good' if side == 'top' else 'bad'} years, {outcome}."
        )
        return [Finding("failed", "impossible_priors", what, Remedy(action, fixes=(EDIT_PRIORS,)), dict(facts))]

    if (path[:-1, 1] <= 0).any():
        year = first + int(np.argmax(path[:, 1] <= 0)) - 1
        action = "Check that the prior on K is in the catches' units, or raise the priors on r and K."
        return finding("top", f"the stock cannot supply the catch of {year}", action, year=year)
    peak = peak_of(1 + next(prior.centre for prior in plan.priors if prior.key == "p"))
    for belief in (belief for belief in plan.conventions.beliefs if belief.key != "F_Fmsy"):
        assert belief.year is not None
        low, high = _ends(belief)
        least, most = path[belief.year - first] / (peak if belief.key == "B_Bmsy" else 1)
        name = f"{name_in_words(belief.key)} in {belief.year}"
        if most < low:
            outcome = f"{name} is only {number(most, 2)}, where at least {number(low, 2)} is believed"
            return finding("top", outcome, "Lower the belief, or raise the priors on r and K.", reached=float(most))
        if least > high:
            outcome = f"{name} is still {number(least, 2)}, where at most {number(high, 2)} is believed"
            return finding("bottom", outcome, "Raise the belief, or lower the priors on r and K.", reached=float(least))
    return []
