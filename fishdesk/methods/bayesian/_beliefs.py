"""Beliefs about the stock's state in some year, as the kernels take them.

A belief multiplies the other priors. Each has a stand-in: a parameter, -ln(B/K), that is tied closely to the year's
state as an observation would be. The guide then steers the path to it, and the belief itself is a prior on the
stand-in. A lognormal belief gives up as much variance as the tie adds, so that the two together are exact. A range
gets edges that are soft by the tie's SD.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr

from fishdesk.assessment.records import PriorInForce, Series
from fishdesk.core.records import Floats
from fishdesk.methods.classic.engine import DERIVED

_TIE_SD = 0.02
# The logarithm of each quantity, as a sum of these logarithms.
_TERMS = (*DERIVED, "stand-in", "catch")
_WEIGHTS = {
    "depletion": {"stand-in": -1},
    "B_Bmsy": {"stand-in": -1, "K": 1, "Bmsy": -1},
    "F_Fmsy": {"stand-in": 1, "catch": 1, "K": -1, "Fmsy": -1},
}
TERM_COUNT = len(_TERMS)


class Belief(NamedTuple):
    year: int  # counted from the first catch
    tie_variance: float
    stand_in: PriorInForce  # of K/B
    weights: list[float]
    centre: float
    precision: float  # 0 for a range


def belief_from(prior: PriorInForce, series: Series) -> Belief:
    assert prior.year is not None
    year, weights = prior.year - series.first_year, [float(_WEIGHTS[prior.key].get(term, 0)) for term in _TERMS]
    if prior.family == "range":
        assert prior.key == "depletion" and prior.minimum and prior.maximum
        tie = min(_TIE_SD, math.log(prior.maximum / prior.minimum) / 10)
        stand_in = PriorInForce("stand-in", "flat", minimum=1 / prior.maximum, maximum=1 / prior.minimum)
        return Belief(year, tie**2, stand_in, weights, 0.0, 0.0)
    tie = min(_TIE_SD, prior.spread / 2)
    centre = math.log(prior.centre) - (math.log(series.catch[year]) if weights[-1] else 0.0)
    return Belief(year, tie**2, PriorInForce("stand-in", "flat"), weights, centre, 1 / (prior.spread**2 - tie**2))


def log_belief(belief: Belief, derived: Floats, states: Floats, catch_errors: Floats | float) -> Floats:
    """The same belief with its stand-in integrated out, for many stocks at once."""
    if belief.stand_in.minimum and belief.stand_in.maximum:
        inside = np.array([states + math.log(belief.stand_in.maximum), -states - math.log(belief.stand_in.minimum)])
        return np.asarray(log_ndtr(inside / math.sqrt(belief.tie_variance)).sum(axis=0))
    *of_derived, of_stand_in, of_catch = belief.weights
    gaps = np.sum(derived * of_derived, axis=1) - of_stand_in * states + of_catch * catch_errors - belief.centre
    return np.asarray(-0.5 * gaps**2 / (1 / belief.precision + belief.tie_variance))
