"""One-step-ahead residuals, and their tests."""

import math

import numpy as np
import scipy  # which loads its slow parts only when they are used

from fishdesk.assessment.checks import FEWEST_TO_TEST, shapiro_wilk
from fishdesk.core.records import Floats
from fishdesk.core.work import Monitor
from fishdesk.methods.spict._grid import CATCHES, EFFORTS, ROUNDING
from fishdesk.methods.spict._records import StepResiduals
from fishdesk.methods.spict._solution import Solution, objective_at
from fishdesk.methods.spict._tables import STATES

LAGS = 4
_FEWEST = 3


def residual_tests(residuals: Floats) -> tuple[Floats, dict[str, float]]:
    """The autocorrelations, and the p-values. SPiCT calls its test Ljung-Box, but computes Box and Pierce's."""
    size = len(residuals)
    if size < _FEWEST or not np.ptp(residuals):
        return np.empty(0), {}
    centred = residuals - residuals.mean()
    correlations = np.array([centred[lag:] @ centred[:-lag] for lag in range(1, min(LAGS + 1, size))]) / (
        centred @ centred
    )
    if size < FEWEST_TO_TEST:
        from scipy.stats import shapiro  # slow to import, and so only for the few values that ours cannot take

        normality = shapiro(residuals).pvalue
    else:
        normality = shapiro_wilk(residuals).p
    p = {
        "bias": 2 * scipy.special.stdtr(size - 1, -abs(residuals.mean()) / residuals.std(ddof=1) * math.sqrt(size)),
        "shapiro": normality,
        "acf": 2 * scipy.special.ndtr(-np.abs(correlations).max() * math.sqrt(size)),
    }
    if size > LAGS:
        p["box"] = scipy.special.chdtrc(LAGS - 1, size * correlations @ correlations)
    return correlations, {test: float(value) for test, value in p.items()}


def step_residuals(solution: Solution, monitor: Monitor) -> tuple[StepResiduals, ...]:
    """Each is the normal score that matches the height and the slope of the value's density, given all earlier ones."""
    problem = solution.problem.copy()
    observed, terms, states = problem.observed, problem.model.terms, problem.model.vectors[STATES]
    known = (
        observed.time + observed.interval - 1e-4 * (observed.series == CATCHES) - 1e-5 * (observed.series == EFFORTS)
    )
    scored = observed.time >= problem.grid.first + 1 - ROUNDING
    order = [row for row in np.argsort(known, kind="stable").tolist() if scored[row]]
    theta, gradient, residuals = solution.theta.copy(), 0 * solution.theta, np.full(len(known), np.nan)
    # Backwards, since with few values the density of the states can have two peaks.
    with_it = objective_at(problem, theta, gradient)
    for done, row in enumerate(reversed(order)):
        monitor.report(done / len(order))
        slope, before = float(terms["value_slope"][row]), states.copy()
        terms["used"][row] = 0
        without = objective_at(problem, theta, gradient)
        if not math.isfinite(without):
            states[:] = before
        elif math.isfinite(with_it):
            log_square = 2 * (math.log(abs(slope) or 1e-300) + with_it - without) - math.log(2 * math.pi)
            residuals[row] = math.copysign(math.sqrt(scipy.special.wrightomega(log_square).real), slope)
        with_it = without
    found = []
    for which in dict.fromkeys(observed.series.tolist()):
        own = (observed.series == which) & scored
        good = own & np.isfinite(residuals)
        values, lost = residuals[good], int(own.sum() - good.sum())
        found.append(StepResiduals(observed.name_of(which), observed.time[good], values, lost, *residual_tests(values)))
    return tuple(found)
