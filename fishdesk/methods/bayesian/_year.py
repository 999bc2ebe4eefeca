"""One year of the stock on the log scale, with the derivatives that the sampler needs.

All of them follow from the value of the production curve in a few operations, where jets would take most of the
sampler's time.
"""

from fishdesk.assessment.dynamics import advance
from fishdesk.core.jet import value, variable
from fishdesk.core.kernel import inline, inner
from fishdesk.methods.bayesian._layout import Work
from fishdesk.methods.classic.engine import B0, RATE, SCALE, SHAPE, biology

# In tables of derivatives, the state takes the place of b0 after the other three parameters.
STATE = B0

Stock = tuple[float, float, float]
Slopes = tuple[float, float, float, float]  # with respect to RATE, SCALE, SHAPE and STATE


@inner
def take_stock(work: Work) -> Stock:
    """r, 1/K and p. It fills in the derived quantities too."""
    theta = work.theta
    r, per_k, p = biology(
        variable(theta[RATE], RATE), variable(theta[SCALE], SCALE), variable(theta[SHAPE], SHAPE), work.derived
    )
    return value(r), value(per_k), value(p)


@inline
def year_ratio(
    state: float, depletion: float, catch: float, r: float, p: float, plim: float
) -> tuple[float, Slopes, Slopes]:
    """Next year's biomass over this year's, its derivatives, and their derivatives with respect to the state.

    The catch is a share of K. `plim` is 0 unless production is impaired.
    """
    per_biomass, power = 1.0 / depletion, p * state
    rate, taken = advance(depletion, 0.0, 1.0, p, None)[0] * per_biomass - 1.0, catch * per_biomass
    fall = p * rate - 1.0
    near_fox = -state * state * (1 / 2 + power * (1 / 3 + power / 8))
    by_p = near_fox if abs(power) < 1e-3 else (state * fall - rate) / p
    bend, fall_by_p = p * fall, state * fall
    if plim > 0.0:
        r, fall, bend, fall_by_p = r * depletion / plim, fall + rate, bend + 2.0 * fall + rate, fall_by_p + by_p
    return (
        1.0 + r * rate - taken,
        (r * rate, taken, r * (1.0 + p) * by_p, r * fall + taken),
        (r * fall, -taken, r * (1.0 + p) * fall_by_p, r * bend - taken),
    )
