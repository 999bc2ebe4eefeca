"""The No-U-Turn sampler (Hoffman and Gelman 2014) with multinomial sampling (Betancourt 2017).

A kernel that is handed a function cannot be kept on disk, so the sampler never calls its target. The target's own
kernel calls the sampler, and may stop after any step:

    chain = hold(chain)
    for _ in range(evaluations):
        if not resume(chain, log_density(chain.point, chain.gradient, chain.report)):
            break
"""

import math
from typing import Any, NamedTuple

import numpy as np

from fishdesk.core.kernel import inline, inner
from fishdesk.core.records import Floats
from fishdesk.inference._flow import Flow, FlowWork, new_flow_work, no_flow, pull_back, push_forward

_DEEPEST = 10
_DIVERGENT_ENERGY = 1000.0
# Rows of Chain.places. Rows of Chain.momenta start with the same two ends.
_BACK, _FRONT, _CANDIDATE, _SAMPLE = range(4)
_NOW, _SUM, _FIRST, _PUSH = range(2, 6)

_STATE = np.dtype(
    [("random", np.uint64)]
    + [(name, np.int64) for name in ("wanted", "done", "thin", "leaf", "depth", "deepest", "end", "tuned")]
    + [(name, np.int64) for name in ("divergences", "evaluations")]
    + [(name, np.float64) for name in ("step", "energy", "weight", "new_weight", "acceptance")]
    + [(name, np.float64) for name in ("aim", "anchor", "shortfall", "mean_log_step")]
)


class Chain(NamedTuple):
    """One chain's whole memory. A place is a position, a gradient, a point, a report and a log density, end to end."""

    state: Any  # one record of _STATE
    here: Floats  # a place; the next four are parts of it
    position: Floats  # in the sampler's coordinates
    gradient: Floats
    point: Floats  # in the target's coordinates
    report: Floats  # whatever the target wants kept of each draw
    flow: Flow
    flow_work: FlowWork
    factor: Floats  # Cholesky factor of the metric of the leading coordinates, mirrored so that columns are rows too
    scale: Floats  # of each of the others
    places: Floats
    momenta: Floats  # in coordinates that the metric makes round
    subtrees: Floats  # the sum, first and last of the momenta of the unpaired subtree of each depth
    kept: Floats  # a place for each draw


def new_chain(start: Floats, dense: int, reported: int, random: np.random.Generator) -> Chain:
    size = len(start)
    here = np.concatenate([start, np.zeros(size), start, np.zeros(reported + 1)])
    state = np.zeros(1, _STATE)
    state["random"], state["deepest"] = random.integers(2**63), _DEEPEST
    return Chain(
        state,
        here,
        position=here[:size],
        gradient=here[size : 2 * size],
        point=here[2 * size : 3 * size],
        report=here[3 * size : -1],
        flow=no_flow(dense),
        flow_work=new_flow_work(dense),
        factor=np.eye(dense),
        scale=np.ones(size),
        places=np.zeros((4, len(here))),
        momenta=np.zeros((6, size)),
        subtrees=np.zeros((_DEEPEST + 1, 3, size)),
        kept=np.zeros((0, len(here))),
    )


@inline
def bounded(coordinate: float, low: float, high: float) -> tuple[float, float, float]:
    """Map the whole line into an interval: the value, its share of the way up, and the log of the Jacobian."""
    share = 1.0 / (1.0 + math.exp(-coordinate))
    return low + (high - low) * share, share, math.log((high - low) * share * (1.0 - share))


def unbounded(value: Floats, low: Floats, high: Floats) -> Floats:
    """The inverse of `bounded`, kept a little inside the interval."""
    share = np.clip((value - low) / (high - low), 1e-4, 1 - 1e-3)
    return np.asarray(np.log(share / (1 - share)))


@inner
def _uniform(state: Any) -> float:
    """SplitMix64 (Steele, Lea and Flood 2014), strictly between 0 and 1."""
    state.random += np.uint64(0x9E3779B97F4A7C15)
    bits = state.random
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return (float((bits ^ (bits >> np.uint64(31))) >> np.uint64(12)) + 0.5) * 2.0**-52


@inner
def _copy(source: Floats, target: Floats) -> None:
    for i in range(len(target)):
        target[i] = source[i]


@inner
def _find_push(chain: Chain) -> None:
    """The gradient, in the coordinates of the momenta."""
    factor, gradient, scale, push = chain.factor, chain.gradient, chain.scale, chain.momenta[_PUSH]
    for i in range(len(push)):
        push[i] = 0.0 if i < len(factor) else scale[i] * gradient[i]
    for i in range(len(factor)):
        slope = gradient[i]
        for j in range(i + 1):
            push[j] += factor[i, j] * slope


@inner
def _kick(momenta: Floats, time: float) -> float:
    """Let the push act on the momentum, and return the kinetic energy."""
    twice = 0.0
    for i in range(momenta.shape[1]):
        momenta[_NOW, i] += time * momenta[_PUSH, i]
        twice += momenta[_NOW, i] * momenta[_NOW, i]
    return 0.5 * twice


@inner
def _drift(chain: Chain, time: float) -> None:
    factor, position, scale, momentum = chain.factor, chain.position, chain.scale, chain.momenta[_NOW]
    for i in range(len(position)):
        if i < len(factor):
            move, column, moved = time * momentum[i], factor[i, i:], position[i:]
            for j in range(len(column)):
                moved[j] += column[j] * move
        else:
            position[i] += time * scale[i] * momentum[i]


@inner
def _join(earlier: Floats, momenta: Floats) -> bool:
    """Join an earlier subtree to the newest. True if the whole, or either half with one step more, turns back."""
    a = b = c = d = e = f = 0.0
    for i in range(earlier.shape[1]):
        total, first, last = earlier[0, i], earlier[1, i], earlier[2, i]
        new_total, new_first, new_last = momenta[_SUM, i], momenta[_FIRST, i], momenta[_NOW, i]
        a, b = a + (total + new_total) * first, b + (total + new_total) * new_last
        c, d = c + (total + new_first) * first, d + (total + new_first) * new_first
        e, f = e + (new_total + last) * last, f + (new_total + last) * new_last
        momenta[_SUM, i], momenta[_FIRST, i] = total + new_total, first
    return not (a > 0.0 and b > 0.0 and c > 0.0 and d > 0.0 and e > 0.0 and f > 0.0)


@inner
def _add_leaf(chain: Chain, energy: float) -> bool:
    """Add the place just reached to the trajectory. True if the trajectory is finished."""
    state, momenta = chain.state[0], chain.momenta
    error = energy - state.energy
    if not -math.inf < error < _DIVERGENT_ENERGY:
        state.divergences += 1
        return True
    weight = math.exp(-error if error > -600.0 else 600.0)
    state.acceptance += weight if weight < 1.0 else 1.0
    state.new_weight += weight
    if _uniform(state) * state.new_weight <= weight:
        _copy(chain.here, chain.places[_CANDIDATE])
    _copy(momenta[_NOW], momenta[_SUM])
    _copy(momenta[_NOW], momenta[_FIRST])
    # Subtrees pair off as the digits of a binary counter carry.
    for level in range(state.depth):
        if not (state.leaf >> level) & 1:
            _copy(momenta[_SUM], chain.subtrees[level, 0])
            _copy(momenta[_FIRST], chain.subtrees[level, 1])
            _copy(momenta[_NOW], chain.subtrees[level, 2])
            return False
        if _join(chain.subtrees[level], momenta):
            return True
    if _uniform(state) * state.weight < state.new_weight:
        _copy(chain.places[_CANDIDATE], chain.places[_SAMPLE])
    state.weight += state.new_weight
    _copy(chain.here, chain.places[state.end])
    _copy(momenta[_NOW], momenta[state.end])
    state.depth += 1
    return bool(_join(chain.subtrees[state.depth - 1], momenta) or state.depth == state.deepest)


@inner
def _tune_step(state: Any) -> None:
    """Dual averaging, with the constants of Hoffman and Gelman."""
    state.tuned += 1
    count = float(state.tuned)
    state.shortfall += (state.aim - state.acceptance / state.leaf - state.shortfall) / (count + 10.0)
    log_step = state.anchor - math.sqrt(count) / 0.05 * state.shortfall
    state.mean_log_step += (log_step - state.mean_log_step) * math.exp(-0.75 * math.log(count))
    state.step = math.exp(log_step)


@inner
def _begin_trajectory(chain: Chain) -> None:
    state, momenta = chain.state[0], chain.momenta
    state.energy = -chain.here[-1]
    for i in range(len(chain.point)):
        normal = math.sqrt(-2.0 * math.log(_uniform(state))) * math.cos(2.0 * math.pi * _uniform(state))
        momenta[_BACK, i] = momenta[_FRONT, i] = momenta[_SUM, i] = normal
        state.energy += 0.5 * normal * normal
    for row in range(len(chain.places)):
        _copy(chain.here, chain.places[row])
    state.depth, state.weight, state.acceptance = 0, 1.0, 0.0


@inner
def resume(chain: Chain, log_density: float) -> bool:
    """Take the target's answer at `chain.point`, and move that to the next question. False when no more is wanted."""
    state, momenta = chain.state[0], chain.momenta
    if state.leaf == 0:
        push_forward(chain.flow, chain.flow_work, chain.position, chain.point)
    log_density += pull_back(chain.flow, chain.flow_work, chain.position, chain.gradient)
    chain.here[-1] = log_density
    state.evaluations += 1
    _find_push(chain)
    if state.leaf > 0 and _add_leaf(chain, _kick(momenta, state.step * (state.end - 0.5)) - log_density):
        _copy(chain.places[_SAMPLE], chain.here)
        _copy(chain.here, chain.kept[state.done // state.thin])
        if state.aim > 0.0:
            _tune_step(state)
        state.done += 1
        state.leaf = 0
    if state.leaf == 0:
        if state.done == state.wanted:
            return False
        _begin_trajectory(chain)
    state.leaf += 1
    if state.leaf == 1 << state.depth:
        state.end, state.new_weight = _FRONT if _uniform(state) < 0.5 else _BACK, 0.0
        _copy(chain.places[state.end], chain.here)
        _copy(momenta[state.end], momenta[_NOW])
        _copy(momenta[_SUM], chain.subtrees[state.depth, 0])
        _copy(momenta[1 - state.end], chain.subtrees[state.depth, 1])
        _copy(momenta[_NOW], chain.subtrees[state.depth, 2])
        _find_push(chain)
    half_step = state.step * (state.end - 0.5)
    _kick(momenta, half_step)
    _drift(chain, 2.0 * half_step)
    push_forward(chain.flow, chain.flow_work, chain.position, chain.point)
    return True
