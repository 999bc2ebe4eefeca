"""A normal approximation to the states given the parameters, by a backward information filter.

The sampler moves in standard normal deviations from this guide. As the process SD nears 0 those are the process
deviations themselves, and as sigma nears 0 they are the observation errors, so neither limit makes a funnel.

In a step from x to y, the observations of the step and all later ones have about the log-likelihood

    -own x²/2 - cross x y - precision y²/2 + own_pull x + pull y

and y has about the mean `slope x + intercept`. Integrating y out gives the step before its precision and pull.

Where the process SD can near 0, the path must step from the model's own mean. Where it cannot, a straight guide steps
from the linear mean instead. Then a fished-down stock with no index to hold it cannot magnify an early deviation year
after year.
"""

import math
from typing import Any

from fishdesk.core.kernel import inline, inner
from fishdesk.methods.bayesian._layout import Layout, Reference, Work
from fishdesk.methods.bayesian._year import STATE, Stock, year_ratio
from fishdesk.methods.classic.engine import SCALE

# Where a year would leave less than this share of the stock, the guide continues in a straight line.
_STEEPEST_FALL = 0.25


@inner
def linearise(layout: Layout, reference: Reference, work: Work, stock: Stock) -> None:
    (r, per_k, p), log_plim, centres, slopes = stock, math.log(layout.plim), work.centres, reference.slopes
    for t in range(len(centres)):
        centres[t] = reference.intercept[t]
    for k in range(len(slopes)):
        parameter = work.theta[reference.slots[k]]
        for t in range(len(centres)):
            centres[t] += slopes[k, t] * parameter
    for t in range(len(centres)):
        step, centre = work.steps[t], centres[t]
        # Each step keeps to one side of Plim, or the guide would jump as the parameters move.
        plim = layout.plim if reference.usual[t] < log_plim else 0.0
        ratio, firsts, seconds = year_ratio(
            centre, math.exp(centre), per_k * step.catch, r * (t >= layout.opening), p, plim
        )
        if ratio > _STEEPEST_FALL:
            change, slope, bend = math.log(ratio), 1.0 / ratio, -firsts[STATE] / (ratio * ratio)
        else:
            change, slope, bend = ratio / _STEEPEST_FALL + (math.log(_STEEPEST_FALL) - 1.0), 1.0 / _STEEPEST_FALL, 0.0
        for slot in range(STATE + 1):
            step.aim_by[slot], step.slope_by[slot] = slope * firsts[slot], slope * seconds[slot] + bend * firsts[slot]
        step.slope, step.intercept = 1.0 + slope * firsts[STATE], change - slope * firsts[STATE] * centre
        step.own = step.cross = step.precision = step.own_pull = step.pull = 0.0


@inner
def build_guide(layout: Layout, reference: Reference, work: Work) -> None:
    steps, precisions, observed = work.steps, work.precisions, work.observed
    shares, shifts = reference.share, reference.shift
    for i, t in enumerate(layout.step):
        step, late, seen, precision = steps[t], shares[i], observed[i] - shifts[i], precisions[i]
        step.precision += precision * late * late
        step.pull += precision * late * seen
        if late < 1.0:
            early = 1.0 - late
            step.own += precision * early * early
            step.cross += precision * early * late
            step.own_pull += precision * early * seen
    for t in range(len(layout.catch) - 1, -1, -1):
        step = work.steps[t]
        step.gain = 1.0 / (1.0 + step.variance * step.precision)
        if t > 0:
            before = work.steps[t - 1]
            precision, pull = _passed_back(step, step.variance)
            before.precision += step.own + step.gain * precision
            before.pull += step.own_pull + step.gain * pull


@inline
def _passed_back(step: Any, variance: float) -> tuple[float, float]:
    a, c, cross = step.slope, step.intercept, step.cross
    return (
        step.precision * a * a + 2.0 * a * cross - variance * cross * cross,
        a * (step.pull - step.precision * c) - cross * (c + variance * step.pull),
    )


@inner
def differentiate_guide(layout: Layout, reference: Reference, work: Work) -> None:
    """The chain rule through `build_guide`, in reverse: from each step's derivatives to those of the parameters."""
    by_variance, by_theta = 0.0, work.by_theta
    for t in range(len(layout.catch)):
        step = work.steps[t]
        step.by_own = step.by_own_pull = 0.0
        if t > 0:
            step.by_own, step.by_own_pull = work.steps[t - 1].by_precision, work.steps[t - 1].by_pull
        a, c, cross, variance = step.slope, step.intercept, step.cross, step.variance
        precision, pull = _passed_back(step, variance)
        by_gain = (step.by_gain + step.by_own * precision + step.by_own_pull * pull) * step.gain * step.gain
        first, second = step.gain * step.by_own, step.gain * step.by_own_pull
        step.by_cross += 2.0 * first * (a - variance * cross) - second * (c + variance * step.pull)
        step.by_precision += a * (first * a - second * c) - by_gain * variance
        step.by_pull += second * (a - cross * variance)
        if layout.fixed_sd[t] == 0.0:
            by_variance -= cross * (first * cross + second * step.pull) + by_gain * step.precision
        by_mean = -second * (a * step.precision + cross)
        by_slope = 2.0 * first * (step.precision * a + cross) + second * (step.pull - step.precision * c)
        if layout.straight:
            by_mean, by_slope = by_mean + step.by_aim, by_slope + step.by_aim * step.state
        by_slope -= by_mean * work.centres[t]
        for slot in range(STATE):
            by_theta[slot] += by_mean * step.aim_by[slot] + by_slope * step.slope_by[slot]
        # The catch enters only as a share of K.
        step.by_catch_error -= by_mean * step.aim_by[SCALE] + by_slope * step.slope_by[SCALE]
        work.by_centres[t] = by_slope * step.slope_by[STATE]
    by_centres, slopes = work.by_centres, reference.slopes
    for k in range(len(slopes)):
        total = 0.0
        for t in range(len(by_centres)):
            total += by_centres[t] * slopes[k, t]
        by_theta[reference.slots[k]] += total
    by_theta[-1] += 2.0 * work.variances[-1] * by_variance
    steps, precisions, observed = work.steps, work.precisions, work.observed
    shares, shifts = reference.share, reference.shift
    by_errors, by_observed = work.by_errors, work.by_observed
    for i, t in enumerate(layout.step):
        step, late, precision = steps[t], shares[i], precisions[i]
        by_pulls, by_precision = step.by_pull * late, step.by_precision * late * late
        if late < 1.0:
            early = 1.0 - late
            by_pulls += step.by_own_pull * early
            by_precision += (step.by_own * early + step.by_cross * late) * early
        by_errors[i] -= (by_precision + by_pulls * (observed[i] - shifts[i])) * precision * precision
        by_observed[i] += by_pulls * precision
