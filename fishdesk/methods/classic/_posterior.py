"""The posterior of the observation-error model, in coordinates that the sampler can cross.

The posterior is a narrow curved ridge beside the cliff. The stock's size is therefore measured from a table of where
the cliff lies, which straightens and widens the ridge. The likelihood is normal in ln q, which is integrated out.
"""

import math
from typing import NamedTuple

import numpy as np

from fishdesk.core.held import hold
from fishdesk.core.kernel import inner, kernel
from fishdesk.core.records import Floats, Ints
from fishdesk.core.work import Monitor
from fishdesk.inference.nuts import Chain, bounded, resume
from fishdesk.inference.sampling import Advance, Target
from fishdesk.methods.classic._likelihood import CLOSED_FORMS, FIRST_Q, SCALE, Problem, Scratch, evaluate, new_scratch
from fishdesk.methods.classic._model import Model

# Nodes along each axis of the table, by the number of axes.
_NODES: tuple[tuple[int, ...], ...] = ((), (513,), (129, 33), (49, 13, 13))
_BISECTIONS = 18


class Posterior(NamedTuple):
    """Its report is the working parameters, with each integrated ln q at its mean, and then the SD of each of those."""

    problem: Problem  # in which only the stock's parameters and each integrated q are free
    catch: Floats
    log_index: Floats
    targets: Floats
    theta: Floats  # holds the values of what is fixed
    slots: Ints  # in theta of each coordinate; the size comes last, as its range depends on the others
    axes: Ints  # the slots that the table of the cliff runs over
    nodes: Ints
    cliff: Floats  # flattened; a size just too small to supply the catch. Empty if the size is fixed.


@inner
def _cliff_at(posterior: Posterior, theta: Floats, slopes: Floats) -> float:
    """Linear interpolation along every axis, with the slope along each."""
    problem, axes, height = posterior.problem, len(posterior.axes), 0.0
    for axis in range(axes):
        slopes[axis] = 0.0
    for corner in range(1 << axes):
        for along in range(-1, axes):
            node, weight = 0, 1.0
            for axis in range(axes):
                slot, cells, upper = posterior.axes[axis], posterior.nodes[axis] - 1, (corner >> axis) & 1
                per_unit = cells * (1.0 - 1e-12) / (problem.high[slot] - problem.low[slot])
                position = (theta[slot] - problem.low[slot]) * per_unit
                cell = int(position)
                node = node * (cells + 1) + cell + upper
                if axis == along:
                    weight *= per_unit if upper else -per_unit
                else:
                    weight *= position - cell if upper else 1.0 - position + cell
            if along < 0:
                height += weight * posterior.cliff[node]
            else:
                slopes[along] += weight * posterior.cliff[node]
    return height


@inner
def _log_density(posterior: Posterior, scratch: Scratch, point: Floats, gradient: Floats, report: Floats) -> float:
    problem, size, last = posterior.problem, len(posterior.theta), len(point) - 1
    theta, cliff_slopes, pull = scratch.trial, scratch.step, scratch.gradient
    for slot in range(size):
        theta[slot] = posterior.theta[slot]
    density, low, share, from_cliff = 0.0, 0.0, 0.0, False
    for k in range(len(point)):
        slot = posterior.slots[k]
        low = problem.low[slot]
        if k == last and len(posterior.cliff) > 0:
            cliff = _cliff_at(posterior, theta, cliff_slopes)
            from_cliff = cliff > low
            low = cliff if from_cliff else low
        theta[slot], share, log_jacobian = bounded(point[k], low, problem.high[slot])
        density += log_jacobian
        if not density > -math.inf:
            return -math.inf
        gradient[k] = share
    density -= evaluate(problem, posterior.catch, posterior.log_index, posterior.targets, theta, scratch, CLOSED_FORMS)
    if not density > -math.inf:
        return -math.inf
    for slot in range(size):
        report[slot], report[size + slot] = theta[slot], 0.0
        if slot >= FIRST_Q and problem.free[slot]:
            report[size + slot] = 1.0 / math.sqrt(scratch.hessian[slot, slot])
            density += math.log(report[size + slot])
    for i in range(len(problem.which)):
        q, sigma = FIRST_Q + problem.which[i], problem.sigma_slot[problem.which[i]]
        own = problem.sigma_scale[i] * math.exp(2.0 * theta[sigma])
        ratio = report[size + q] / (own + problem.known_variance[i])
        pull[sigma] -= own * ratio * ratio
    if from_cliff:
        slot = posterior.slots[last]
        for axis in range(len(posterior.axes)):
            pull[posterior.axes[axis]] += cliff_slopes[axis] * (
                pull[slot] * (1.0 - share) + 1.0 / (problem.high[slot] - low)
            )
    for k in range(len(point)):
        slot, share = posterior.slots[k], gradient[k]
        gradient[k] = 1.0 - 2.0 * share - pull[slot] * (problem.high[slot] - theta[slot]) * share
    return density


@kernel
def _advance(posterior: Posterior, scratch: Scratch, chain: Chain, evaluations: int) -> None:
    walker = hold(chain)
    for _ in range(evaluations):
        if not resume(walker, _log_density(posterior, scratch, chain.point, chain.gradient, chain.report)):
            break


def cliff_of(model: Model, theta: Floats, monitor: Monitor) -> Floats:
    """For each row of parameters, the largest size found that cannot supply the catch, or else the lower bound."""
    theta = theta.copy()
    low, high = (np.full(len(theta), bound[SCALE]) for bound in (model.problem.low, model.problem.high))
    for _ in range(_BISECTIONS):
        theta[:, SCALE] = middle = (low + high) / 2
        supplies = np.isfinite(model.evaluate(theta, monitor).objective)
        low, high = np.where(supplies, low, middle), np.where(supplies, middle, high)
    return low


def _cliff_table(model: Model, theta: Floats, axes: list[int], monitor: Monitor) -> Floats:
    nodes, problem = _NODES[len(axes)], model.problem
    grid = np.tile(theta, (*nodes, 1))
    lines = [np.linspace(problem.low[slot], problem.high[slot], n) for slot, n in zip(axes, nodes, strict=True)]
    for slot, values in zip(axes, np.meshgrid(*lines, indexing="ij"), strict=True):
        grid[..., slot] = values
    table = cliff_of(model, grid.reshape(-1, len(theta)), monitor).reshape(nodes)
    # Lowered by twice the error of interpolation, so that the table cuts off no stock that could supply the catch.
    margin = np.zeros_like(table)
    for axis in range(len(axes)):
        ends = [(int(other == axis),) * 2 for other in range(len(axes))]
        margin += np.pad(np.abs(np.diff(table, 2, axis)), ends, "edge") / 4
    return np.ravel(table - margin)


def integrated_slots(model: Model) -> list[int]:
    """Each free q that the user has not bounded. The default bounds of q are too wide to matter."""
    controls = {slot: model.settings.control(key) for slot, key in enumerate(model.keys) if key.startswith("q:")}
    return [s for s, c in controls.items() if model.problem.free[s] and c.minimum is None and c.maximum is None]


def make_posterior(model: Model, theta: Floats, monitor: Monitor) -> Posterior:
    problem, integrated = model.problem, integrated_slots(model)
    slots = sorted(set(np.flatnonzero(problem.free).tolist()) - set(integrated), key=lambda s: (s == SCALE, s))
    axes = [slot for slot in slots if slot < FIRST_Q and slot != SCALE]
    cliff = _cliff_table(model, theta, axes, monitor) if SCALE in slots else np.zeros(0)
    free, low, high = problem.free.copy(), problem.low.copy(), problem.high.copy()
    free[FIRST_Q:] = False
    free[integrated], low[integrated], high[integrated] = True, -np.inf, np.inf
    return Posterior(
        problem._replace(free=free, low=low, high=high),
        catch=model.series.catch.copy(),
        log_index=model.series.log_index.copy(),
        targets=model.targets,
        theta=theta.copy(),
        slots=np.array(slots, dtype=np.int64),
        axes=np.array(axes, dtype=np.int64),
        nodes=np.array(_NODES[len(axes)], dtype=np.int64),
        cliff=cliff,
    )


def target_of(posterior: Posterior) -> Target:
    def new_advance() -> Advance:
        scratch = new_scratch(posterior.problem, len(posterior.catch))
        return lambda chain, evaluations: _advance(posterior, scratch, chain, evaluations)

    # A year in continuous time costs many annual steps.
    cost = (len(posterior.catch) + len(posterior.log_index)) * (1 if posterior.problem.nodes is None else 8)
    curved = np.flatnonzero(posterior.slots < FIRST_Q).tolist()
    return Target(new_advance, len(posterior.slots), 2 * len(posterior.theta), cost, curved)
