"""From a layout to a target for the sampler, and places to start."""

import math
from dataclasses import replace as changed
from typing import NamedTuple

import numpy as np

from fishdesk.core.errors import FitError
from fishdesk.core.records import Floats
from fishdesk.core.streams import stream
from fishdesk.inference.nuts import unbounded
from fishdesk.inference.sampling import Advance, Target, cross_products, probe
from fishdesk.methods.bayesian._density import SOFTNESS, advance_chain
from fishdesk.methods.bayesian._layout import BOUNDED, SOFT, Layout, Reference, new_work
from fishdesk.methods.classic.engine import FIRST_Q, FIRST_YEAR, SCALE

_LEADING_INDICES = 3  # on whose sigma the stock's own parameters may depend, in a lean target
_LEAN_ACCEPTANCE, _UNINDEXED_ACCEPTANCE = 0.85, 0.92  # with no index, the posterior is wider and more curved
_FIRST_DEPLETION = 0.6


class Reports(NamedTuple):
    """The parts of the target's reports, with a row for each draw and a column for each step."""

    theta: Floats
    derived: Floats  # with the states, as in Solutions
    deviations: Floats
    catch_errors: Floats  # ln(true/reported); no columns if the catches are exact

    @property
    def states(self) -> Floats:
        return self.derived[:, FIRST_YEAR:]


def split_reports(layout: Layout, reports: Floats) -> Reports:
    steps = len(layout.catch)
    return Reports._make(np.hsplit(reports, np.cumsum([len(layout.theta), FIRST_YEAR + steps + 1, steps])))


def _learn_reference(layout: Layout, reference: Reference, reports: Reports) -> None:
    leading, states = reports.theta.take(reference.slots, axis=1), reports.states
    centre, path = leading.mean(axis=0), states.mean(axis=0)
    gaps = leading - centre
    products = cross_products(gaps, gaps)
    ridge = np.diag(1e-4 * np.diag(products) + 1e-4 * len(gaps))
    reference.slopes[:] = np.linalg.solve(products + ridge, cross_products(gaps, states - path))
    reference.intercept[:] = path - centre @ reference.slopes
    reference.usual[:] = path
    start, end = path[layout.step], path[layout.step + 1]
    seen = (1 - layout.fraction) * np.exp(start) + layout.fraction * np.exp(end)
    reference.share[:] = layout.fraction * np.exp(end) / seen
    reference.shift[:] = np.log(seen) - start - reference.share * (end - start)


def _lean(target: Target, layout: Layout) -> Target:
    """The flow lets each index's q and sigma depend on few others, so that its cost grows only as the indices do."""
    place, real = {int(slot): k for k, slot in enumerate(layout.slots)}, layout.sized > 0
    qs = sorted(place[slot] for slot in set(layout.q_slot[real].tolist()) if slot in place)
    slots, counts = np.unique(layout.sigma_slot[real], return_counts=True)
    sigmas = [place[slot] for slot in slots[np.argsort(-counts, kind="stable")].tolist() if slot in place]
    parents = dict.fromkeys(sigmas[_LEADING_INDICES:], target.curved)
    for k in qs[1:]:
        own = set(layout.sigma_slot[layout.q_slot == layout.slots[k]].tolist())
        parents[k] = [*target.curved, qs[0], *(place[slot] for slot in sorted(own) if slot in place)]
    acceptance = _LEAN_ACCEPTANCE if real.any() else _UNINDEXED_ACCEPTANCE
    return changed(target, parents=parents, acceptance=acceptance, together=qs)


def first_reference(layout: Layout) -> Reference:
    years, regressors = len(layout.catch), np.union1d(np.arange(FIRST_Q), layout.q_slot).astype(np.int64)
    return Reference(
        np.full(years + 1, math.log(_FIRST_DEPLETION)),
        regressors,
        np.zeros((len(regressors), years + 1)),
        np.full(years + 1, math.log(_FIRST_DEPLETION)),
        layout.fraction.copy(),
        np.zeros(len(layout.fraction)),
    )


def make_target(layout: Layout, lean: bool = False) -> Target:
    """A lean target learns less in its warm-up, and takes longer steps."""
    years, leading, reference = len(layout.catch), len(layout.slots), first_reference(layout)

    def new_advance() -> Advance:
        work = new_work(layout)
        return lambda chain, evaluations: advance_chain(layout, reference, work, chain, evaluations)

    def retune(points: Floats, reports: Floats) -> Floats:
        _learn_reference(layout, reference, split_reports(layout, reports.reshape(-1, reports.shape[-1])))
        # What the old guide missed, on average, the new one knows.
        head, guided, tail = np.split(points, [leading, leading + years], axis=-1)
        return np.concatenate([head, guided - guided.mean(axis=(0, 1)), tail], -1)

    reported = len(layout.theta) + FIRST_YEAR + 2 * years + 1 + len(layout.catch_sd)
    bending = [*range(FIRST_Q), *layout.q_slot[layout.sized == 0], len(layout.theta) - 1]
    curved = np.flatnonzero(np.isin(layout.slots, bending)).tolist()
    soft = np.flatnonzero(layout.mapping[layout.slots] == SOFT).tolist()
    target = Target(new_advance, leading, reported, years + len(layout.log_index), curved, soft, retune)
    return _lean(target, layout) if lean else target


def _start(layout: Layout, random: np.random.Generator) -> Floats:
    """Scattered about the priors' centres, with a stock that is large beside its catches and indices that match it."""
    free, scales = np.isin(np.arange(len(layout.theta)), layout.slots), layout.half_normal_scale
    theta = np.where(scales > 0, np.log(np.maximum(scales, 1e-300)), layout.theta)
    widths = np.minimum(0.7, (layout.prior_precision + 1e-9) ** -0.5)
    ranged = (layout.tilt != 0) | np.isin(np.arange(len(theta)), layout.belief_slot)
    widths = np.where(ranged, np.minimum(widths, (layout.high - layout.low) / 3), widths)
    if free[SCALE]:
        theta[SCALE] = np.clip(math.log(8 * layout.catch.max()), theta[SCALE], theta[SCALE] + 2 * widths[SCALE])
    theta = np.where(free, np.clip(theta + widths * random.uniform(-1, 1, len(theta)), layout.low, layout.high), theta)
    for slot in np.intersect1d(layout.q_slot[layout.sized > 0], layout.slots):
        theta[slot] = layout.log_index[layout.q_slot == slot].mean() - theta[SCALE] - math.log(_FIRST_DEPLETION)
    theta[layout.q_slot[layout.anchors]] = 0
    soft, limited = layout.mapping == SOFT, layout.mapping == BOUNDED
    theta[soft] = np.log(np.expm1(np.exp(theta[soft]) / (SOFTNESS * scales[soft])))
    theta[limited] = unbounded(theta[limited], layout.low[limited], layout.high[limited])
    return np.concatenate([theta[layout.slots], random.uniform(-0.5, 0.5, len(layout.catch) + len(layout.catch_sd))])


def starts(layout: Layout, target: Target, chains: int, seed: int) -> Floats:
    """Each is the best of a few tries, which keeps chains from starting with a collapsed stock."""
    found = []
    for chain in range(chains):
        random = stream(seed, "state-space starts", chain)
        tries = [_start(layout, random) for _ in range(5)]
        heights = np.nan_to_num([probe(target, point).here[-1] for point in tries], nan=-np.inf, neginf=-np.inf)
        if not np.isfinite(heights.max()):
            raise FitError("The sampler could not start. Check that the priors and fixed values suit the data's units.")
        found.append(tries[heights.argmax()])
    return np.array(found)
