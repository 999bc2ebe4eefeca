"""The log posterior of the state-space model (Meyer and Millar 1999), with its exact gradient.

Its report is the working parameters, then the logarithms of DERIVED, then the states, then the process deviations,
then the errors of any uncertain catches.
"""

import math

from fishdesk.core.held import hold
from fishdesk.core.kernel import inline, inner, kernel
from fishdesk.core.records import Floats
from fishdesk.inference.nuts import Chain, bounded, resume
from fishdesk.methods.bayesian._guide import build_guide, differentiate_guide, linearise
from fishdesk.methods.bayesian._layout import BOUNDED, KNEED, SOFT, Layout, Reference, Work
from fishdesk.methods.bayesian._year import STATE, Stock, take_stock, year_ratio
from fishdesk.methods.classic.engine import B0, FIRST_YEAR, SCALE, blend

# The expected B/K never falls below this.
FLOOR = 1e-3
# An SD is sampled on the log scale below about this share of its prior's scale, and on its own scale above.
SOFTNESS = 0.25
# Beyond a soft bound, the log density falls by this times the square of the distance on the log scale.
PENALTY = 500.0
# So steep a wall would force short steps, so a parameter slows to this share of its pace as it nears one.
_PACE, _STATE_PACE, _KNEE_WIDTH = 0.15, 0.4, 0.06
_KNEE_REACH = 25 * _KNEE_WIDTH  # further below, it has no effect


@inline
def _slowed(x: float, knee: float, last_pace: float) -> tuple[float, float, float]:
    """The slowed value, its derivative, and the derivative of the logarithm of that."""
    past = (x - knee) / _KNEE_WIDTH
    share = 1.0 / (1.0 + math.exp(-past))
    pace = 1.0 - (1.0 - last_pace) * share
    lost = (1.0 - last_pace) * _KNEE_WIDTH * (past if past > 15.0 else -math.log1p(-share))
    return x - lost, pace, (last_pace - 1.0) * share * (1.0 - share) / (_KNEE_WIDTH * pace)


@inline
def _with_factor(density: float, product: float, factor: float) -> tuple[float, float]:
    """Half the logarithm of the product is still to be added to the density, so that one logarithm serves many."""
    product *= factor
    return (density, product) if 1e-100 < product < 1e100 else (density + 0.5 * math.log(product), 1.0)


@inner
def _take_parameters(layout: Layout, work: Work, point: Floats, gradient: Floats) -> float:
    """Fill in theta and what follows from it. Returns the log of the priors and of the Jacobian."""
    theta, by_theta, density = work.theta, work.by_theta, 0.0
    for slot in range(len(theta)):
        theta[slot] = layout.theta[slot]
    for k in range(len(layout.slots)):
        slot = layout.slots[k]
        theta[slot], work.stretch[k], gradient[k] = point[k], 1.0, 0.0
        if layout.mapping[slot] == BOUNDED:
            theta[slot], share, log_jacobian = bounded(point[k], layout.low[slot], layout.high[slot])
            work.stretch[k], gradient[k] = (layout.high[slot] - theta[slot]) * share, 1.0 - 2.0 * share
            density += log_jacobian
        elif layout.mapping[slot] == SOFT:
            grown = math.exp(point[k])
            soft, share = math.log1p(grown), grown / (1.0 + grown)
            theta[slot] = math.log(SOFTNESS * layout.half_normal_scale[slot] * soft)
            work.stretch[k], gradient[k] = share / soft, 1.0 - share - share / soft
            density += math.log(share / soft)
        elif layout.mapping[slot] == KNEED and point[k] > layout.knee[slot] - _KNEE_REACH:
            theta[slot], work.stretch[k], gradient[k] = _slowed(point[k], layout.knee[slot], _PACE)
            density += math.log(work.stretch[k])
    for slot in range(len(theta)):
        work.variances[slot] = math.exp(2.0 * theta[slot])
    precisions, variances, scales, known = work.precisions, work.variances, layout.sigma_scale, layout.known_variance
    for i, slot in enumerate(layout.sigma_slot):
        precisions[i] = 1.0 / (scales[i] * variances[slot] + known[i])
    # The first state has no process error, so a value taken then pins q ever more tightly as sigma nears 0.
    for i in layout.anchors:
        sd = 1.0 / math.sqrt(work.precisions[i])
        theta[layout.q_slot[i]] = layout.log_index[i] - theta[SCALE] - theta[B0] + sd * theta[layout.q_slot[i]]
        density += math.log(sd)
    observed, log_index, sized, log_k = work.observed, layout.log_index, layout.sized, theta[SCALE]
    for i, slot in enumerate(layout.q_slot):
        observed[i] = log_index[i] - theta[slot] - sized[i] * log_k
    for slot in range(len(theta)):
        gap = theta[slot] - layout.prior_centre[slot]
        density -= 0.5 * layout.prior_precision[slot] * gap * gap
        by_theta[slot] = -layout.prior_precision[slot] * gap
        if layout.half_normal_scale[slot] > 0.0:
            square = work.variances[slot] / (layout.half_normal_scale[slot] * layout.half_normal_scale[slot])
            density += theta[slot] - 0.5 * square
            by_theta[slot] += 1.0 - square
        if layout.tilt[slot] != 0.0:
            wall = layout.gamma_rate[slot] / work.variances[slot] if layout.gamma_rate[slot] > 0.0 else 0.0
            density += layout.tilt[slot] * theta[slot] - wall
            by_theta[slot] += layout.tilt[slot] + 2.0 * wall
        if layout.beta_power[slot] != 0.0:
            room = -math.expm1(theta[slot])
            density += layout.beta_power[slot] * math.log(room)
            by_theta[slot] -= layout.beta_power[slot] * (1.0 - room) / room
        if theta[slot] > layout.ceiling[slot]:
            excess = theta[slot] - layout.ceiling[slot]
            density -= PENALTY * excess * excess
            by_theta[slot] -= 2.0 * PENALTY * excess
    return density


@inner
def _take_years(layout: Layout, work: Work, point: Floats) -> float:
    """Fill in each step's process error and true catch. Returns the log of the catches' prior."""
    sd, density = math.sqrt(work.variances[-1]), 0.0
    for t in range(len(layout.catch)):
        step, fixed = work.steps[t], layout.fixed_sd[t]
        step.sd, step.variance = (fixed, fixed * fixed) if fixed > 0.0 else (sd, work.variances[-1])
        step.catch, step.catch_error, step.by_catch_error = layout.catch[t], 0.0, 0.0
    for t in range(len(layout.catch_sd)):
        step, score = work.steps[t], point[len(layout.slots) + len(layout.catch) + t]
        step.catch_error = layout.catch_sd[t] * score
        step.catch *= math.exp(step.catch_error)
        density -= 0.5 * score * score
    return density


@inner
def _follow_stock(layout: Layout, work: Work, stock: Stock, point: Floats) -> float:
    """Fill in the states. Returns the log of the process density and of the Jacobian."""
    (r, per_k, p), state, density, gains = stock, work.theta[B0], 0.0, 1.0
    for t in range(len(work.steps)):
        step = work.steps[t]
        step.state, step.depletion, step.by_state = state, math.exp(state), 0.0
        if t == len(layout.catch):
            break
        plim = layout.plim if step.depletion < layout.plim else 0.0
        ratio, firsts, _ = year_ratio(state, step.depletion, per_k * step.catch, r * (t >= layout.opening), p, plim)
        floored = not ratio * step.depletion >= FLOOR  # as is a stock too small to divide by
        step.mean, slope = (math.log(FLOOR), 0.0) if floored else (state + math.log(ratio), 1.0 / ratio)
        for slot in range(STATE + 1):
            step.mean_by[slot] = 0.0 if floored else slope * firsts[slot]
        step.mean_by[STATE] += 1.0 - floored
        step.aim = step.slope * state + step.intercept if layout.straight else step.mean
        lean = step.pull - step.cross * state - step.precision * step.aim
        step.guided = step.gain * step.sd * lean + math.sqrt(step.gain) * point[len(layout.slots) + t]
        state, step.pace, step.bend = step.aim + step.sd * step.guided, 1.0, 0.0
        if layout.straight and state > layout.state_knee - _KNEE_REACH and t + 1 < len(layout.catch):
            state, step.pace, step.bend = _slowed(state, layout.state_knee, _STATE_PACE)
            density += math.log(step.pace)
        step.deviation = (state - step.mean) / step.sd if layout.straight else step.guided
        density, gains = _with_factor(density - 0.5 * step.deviation * step.deviation, gains, step.gain)
    return density + 0.5 * math.log(gains)


@inner
def _observe(layout: Layout, work: Work) -> float:
    """The log of the likelihood and of the priors on derived quantities, with their direct derivatives."""
    density, product, steps, fractions, precisions = 0.0, 1.0, work.steps, layout.fraction, work.precisions
    observed, by_observed, by_errors = work.observed, work.by_observed, work.by_errors
    for i, t in enumerate(layout.step):
        start, end, fraction, precision = steps[t], steps[t + 1], fractions[i], precisions[i]
        seen, late = end.state, 1.0
        if fraction < 1.0:
            depletion = blend(start.depletion, end.depletion, fraction)
            seen, late = math.log(depletion), fraction * end.depletion / depletion
        gap = observed[i] - seen
        pull = precision * gap
        density, product = _with_factor(density - 0.5 * pull * gap, product, precision)
        by_errors[i], by_observed[i] = 0.5 * (pull * pull - precision), -pull
        start.by_state += pull * (1.0 - late)
        end.by_state += pull * late
    for k in range(len(layout.target_row)):
        row, precision = layout.target_row[k], layout.target_precision[k]
        if row < FIRST_YEAR:
            gap = work.derived[row, 0] - layout.target_centre[k]
            for slot in range(STATE):
                work.by_theta[slot] -= precision * gap * work.derived[row, 1 + slot]
        else:
            gap = work.steps[row - FIRST_YEAR].state - layout.target_centre[k]
            work.steps[row - FIRST_YEAR].by_state -= precision * gap
        density -= 0.5 * precision * gap * gap
    return density + 0.5 * math.log(product)


@inner
def _believe(layout: Layout, work: Work) -> float:
    """The log of the beliefs, less the penalty on the catch years' states, with their direct derivatives."""
    density = 0.0
    for t in range(layout.opening, len(layout.catch)):
        step = work.steps[t]
        if not layout.lowest_state <= step.state <= layout.highest_state:
            excess = step.state - (layout.lowest_state if step.state < layout.lowest_state else layout.highest_state)
            density -= PENALTY * excess * excess
            step.by_state -= 2.0 * PENALTY * excess
    weights = layout.belief_weights
    for k in range(len(layout.belief_slot)):
        slot, step = layout.belief_slot[k], work.steps[layout.belief_step[k]]
        gap = weights[k, -2] * work.theta[slot] + weights[k, -1] * step.catch_error - layout.belief_centre[k]
        for row in range(FIRST_YEAR):
            gap += weights[k, row] * work.derived[row, 0]
        by_gap = -layout.belief_precision[k] * gap
        density += 0.5 * by_gap * gap
        work.by_theta[slot] += by_gap * weights[k, -2]
        step.by_catch_error += by_gap * weights[k, -1]
        for row in range(FIRST_YEAR):
            for leading in range(STATE):
                work.by_theta[leading] += by_gap * weights[k, row] * work.derived[row, 1 + leading]
    return density


@inner
def _differentiate_stock(layout: Layout, work: Work, point: Floats, gradient: Floats) -> None:
    """The chain rule through `_follow_stock`, in reverse."""
    for t in range(len(layout.catch) - 1, -1, -1):
        step, by_next, k, sd = work.steps[t], work.steps[t + 1].by_state, len(layout.slots) + t, work.steps[t].sd
        lean, root = step.pull - step.cross * step.state - step.precision * step.aim, math.sqrt(step.gain)
        if layout.straight:
            by_next = (by_next - step.deviation / sd) * step.pace + step.bend
        by_deviation = sd * by_next if layout.straight else sd * by_next - step.deviation
        by_lean = by_deviation * step.gain * sd
        by_mean = by_next - by_lean * step.precision
        by_log_sd = sd * by_next * step.guided + by_lean * lean
        if layout.straight:
            step.by_aim, by_mean = by_mean, step.deviation / sd
            step.by_state += step.by_aim * step.slope
            by_log_sd += step.deviation * step.deviation
        gradient[k] = by_deviation * root
        step.by_pull, step.by_cross, step.by_precision = by_lean, -by_lean * step.state, -by_lean * step.aim
        step.by_gain = by_deviation * (sd * lean + 0.5 * point[k] / root) + 0.5 / step.gain
        step.by_state += by_mean * step.mean_by[STATE] - by_lean * step.cross
        step.by_catch_error -= by_mean * step.mean_by[SCALE]
        if layout.fixed_sd[t] == 0.0:
            work.by_theta[-1] += by_log_sd
        for slot in range(STATE):
            work.by_theta[slot] += by_mean * step.mean_by[slot]
    work.by_theta[B0] += work.steps[0].by_state


@inner
def _finish(layout: Layout, work: Work, point: Floats, gradient: Floats, report: Floats) -> None:
    theta, by_theta, by_observed, sized, by_scale = work.theta, work.by_theta, work.by_observed, layout.sized, 0.0
    for i, slot in enumerate(layout.q_slot):
        by_theta[slot] -= by_observed[i]
        by_scale -= by_observed[i] * sized[i]
    by_errors, variances, scales = work.by_errors, work.variances, layout.sigma_scale
    for i in layout.anchors:
        q = layout.q_slot[i]
        by_errors[i] += 0.5 * (by_theta[q] * (theta[B0] - work.observed[i]) + 1.0) * work.precisions[i]
        by_scale -= by_theta[q]
        by_theta[B0] -= by_theta[q]
        by_theta[q] /= math.sqrt(work.precisions[i])
    by_theta[SCALE] += by_scale
    for i, slot in enumerate(layout.sigma_slot):
        by_theta[slot] += 2.0 * by_errors[i] * scales[i] * variances[slot]
    for k in range(len(layout.slots)):
        gradient[k] += work.stretch[k] * work.by_theta[layout.slots[k]]
    size, years = len(work.theta), len(layout.catch)
    for slot in range(size):
        report[slot] = work.theta[slot]
    for row in range(FIRST_YEAR):
        report[size + row] = work.derived[row, 0]
    for t in range(years + 1):
        report[size + FIRST_YEAR + t] = work.steps[t].state
    for t in range(years):
        report[size + FIRST_YEAR + years + 1 + t] = work.steps[t].sd * work.steps[t].deviation
    for t in range(len(layout.catch_sd)):
        k = len(layout.slots) + years + t
        gradient[k] = layout.catch_sd[t] * work.steps[t].by_catch_error - point[k]
        report[len(report) - years + t] = work.steps[t].catch_error


@inner
def log_posterior(
    layout: Layout, reference: Reference, work: Work, point: Floats, gradient: Floats, report: Floats
) -> float:
    density = _take_parameters(layout, work, point, gradient) + _take_years(layout, work, point)
    stock = take_stock(work)
    linearise(layout, reference, work, stock)
    build_guide(layout, reference, work)
    density += _follow_stock(layout, work, stock, point) + _observe(layout, work) + _believe(layout, work)
    _differentiate_stock(layout, work, point, gradient)
    differentiate_guide(layout, reference, work)
    _finish(layout, work, point, gradient, report)
    return density


@kernel
def advance_chain(layout: Layout, reference: Reference, work: Work, chain: Chain, evaluations: int) -> None:
    model, guide, memory, walker = hold(layout), hold(reference), hold(work), hold(chain)
    for _ in range(evaluations):
        if not resume(walker, log_posterior(model, guide, memory, walker.point, walker.gradient, walker.report)):
            break
