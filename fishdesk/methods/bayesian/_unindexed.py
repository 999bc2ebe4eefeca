"""The state-space model with no index, whose stocks can simply be simulated from their priors and weighed."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from fishdesk.assessment.dynamics import Dynamics, surplus_production
from fishdesk.assessment.records import PROCESS_SD, PriorInForce, Series, plausible_range, prior_density
from fishdesk.core.records import Floats, Ints
from fishdesk.inference.sampling import IndependentChains
from fishdesk.methods.bayesian._beliefs import belief_from, log_belief
from fishdesk.methods.bayesian._conventions import PSI, peak_of
from fishdesk.methods.bayesian._density import FLOOR, PENALTY
from fishdesk.methods.bayesian._layout import Layout
from fishdesk.methods.bayesian._settings import Sampler
from fishdesk.methods.classic.engine import B0, DERIVED, RATE, SCALE, SHAPE

_USUAL_SDS = (0.02, 0.2)
_COST_OF_A_YEAR = 0.25  # beside that of a year in the density with its gradient


def _derived(theta: Floats) -> Floats:
    shapes, which = np.unique(np.exp(theta[:, SHAPE]), return_inverse=True)
    fmsy, bmsy = theta[:, RATE] - theta[:, SHAPE], theta[:, SCALE] + np.log(list(map(peak_of, shapes.tolist())))[which]
    logs = {"r": theta[:, RATE], "K": theta[:, SCALE], "MSY": fmsy + bmsy, "Fmsy": fmsy, "Bmsy": bmsy}
    return np.column_stack([logs[key] for key in DERIVED])


def _paths(layout: Layout, theta: Floats, random: np.random.Generator) -> tuple[Floats, Floats, Floats]:
    """B/K, the process deviations and the catches' errors, with a row for each step and a column for each stock."""
    size, r, per_k = len(theta), np.exp(theta[:, RATE]), np.exp(-theta[:, SCALE])
    dynamics = Dynamics(r, np.ones(size), np.expm1(theta[:, SHAPE]), False, layout.plim)
    deviations = np.exp(theta[:, -1]) * random.standard_normal((len(layout.catch), size))
    errors = layout.catch_sd[:, None] * random.standard_normal((len(layout.catch_sd), size))
    path = np.empty((len(layout.catch) + 1, size))
    path[0] = np.exp(theta[:, B0])
    for t, catch in enumerate(layout.catch):
        taken = catch * per_k * (np.exp(errors[t]) if len(errors) else 1.0)
        left = path[t] - taken
        if t >= layout.opening:
            left += surplus_production(path[t], dynamics.r_at(path[t]), 1.0, dynamics.p)
        path[t + 1] = np.maximum(left, FLOOR) * np.exp(deviations[t])
    return path, deviations, errors


def _log_penalty(layout: Layout, theta: Floats, path: Floats) -> Floats:
    fished, low, high = path[layout.opening : -1], math.exp(layout.lowest_state), math.exp(layout.highest_state)
    years, stocks = np.nonzero((fished < low) | (fished > high))
    beyond = fished[years, stocks]
    squares = np.bincount(stocks, np.log(beyond / np.clip(beyond, low, high)) ** 2, len(theta))
    return np.asarray(-PENALTY * (squares + np.sum(np.maximum(theta - layout.ceiling, 0) ** 2, axis=1)))


def independent_chains(
    series: Series, layout: Layout, priors: Sequence[PriorInForce], sampler: Sampler
) -> IndependentChains:
    """The layout has no beliefs. They are those of the priors that have a year."""
    by_key = {prior.key: prior for prior in priors}
    keys = {RATE: "r", SCALE: "K", SHAPE: "p", B0: PSI if layout.opening else "b0", len(layout.theta) - 1: PROCESS_SD}
    free = [by_key[keys[slot]] for slot in layout.slots]
    shifts = np.array([float(prior.key == "p") for prior in free])
    beliefs = [belief_from(prior, series) for prior in priors if prior.year is not None]

    @np.errstate(all="ignore")
    def simulate(points: Floats, random: np.random.Generator) -> tuple[Floats, Callable[[Ints], Floats]]:
        theta = np.tile(layout.theta, (len(points), 1))
        theta[:, layout.slots] = points = np.clip(points, -300, 300)
        derived, (path, deviations, errors) = _derived(theta), _paths(layout, theta, random)
        logs = points.sum(axis=1) + _log_penalty(layout, theta, path)
        for prior, values in zip(free, (np.exp(points) - shifts).T, strict=True):
            logs += np.log(prior_density(prior, values))
        logs -= np.sum(layout.target_precision * (derived[:, layout.target_row] - layout.target_centre) ** 2, 1) / 2
        for belief in beliefs:
            step = belief.year + layout.opening
            logs += log_belief(belief, derived, np.log(path[step]), errors[step] if len(errors) else 0.0)

        def reports(rows: Ints) -> Floats:
            by_step = np.concatenate([np.log(path[:, rows]), deviations[:, rows], errors[:, rows]])
            return np.column_stack([theta[rows], derived[rows], by_step.T])

        return logs, reports

    ends = np.log(np.array([plausible_range(prior) or _USUAL_SDS for prior in free]) + shifts[:, None] + 1e-12)
    spreads = np.clip(np.diff(ends)[:, 0] / 4, 1e-6, 3.0)
    cost = _COST_OF_A_YEAR * len(layout.catch)
    return IndependentChains(simulate, ends.mean(axis=1), np.diag(spreads**2), cost, sampler.chains, sampler.seed)
