"""A change of coordinates, learnt in the warm-up, that straightens curved ridges and evens out their width.

Each of the target's leading coordinates is a polynomial in the ones before it, plus the sampler's coordinate times a
width that also depends on those: a triangular transport map (Parno and Marzouk 2018). Its Jacobian is accounted for,
so it changes the speed of sampling and never the posterior.
"""

import math
from typing import NamedTuple

import numpy as np

from fishdesk.core.held import Places
from fishdesk.core.kernel import inner
from fishdesk.core.records import Floats, Ints

# Features level off at this many SDs, so that the polynomials stay tame where no draw has been.
REACH = 4.0


class Flow(NamedTuple):
    """Feature 0 is the number 1. Coordinate k gives features 2k + 1, itself, and 2k + 2, a levelled-off form."""

    soft: Ints  # 1 for a coordinate that stands for an SD, whose effect fades as it nears 0
    centre: Floats  # of each coordinate, before it is levelled off
    spread: Floats
    ends: Ints  # coordinate k has the terms from ends[k] to ends[k + 1]
    bends: Ints  # those from bends[k] on are products of three features, and the others are the first alone
    terms: Places
    weights: Floats  # of each term, in the mean and in the log of the width
    mirror: Floats  # last of all, the point is reflected in the plane across this; see `mirror_for`


class FlowWork(NamedTuple):
    features: Floats
    by_features: Floats  # derivatives of the log density
    slopes: Floats  # of each levelled-off feature
    widths: Floats
    log_widths: Floats


def no_flow(size: int) -> Flow:
    whole = np.zeros(size + 1, np.int64)
    return Flow(
        whole[1:],
        np.zeros(size),
        np.ones(size),
        whole,
        whole[1:],
        np.zeros((0, 3), np.uint32),
        np.zeros((0, 2)),
        np.zeros(size),
    )


def new_flow_work(size: int) -> FlowWork:
    return FlowWork(np.ones(2 * size + 1), np.zeros(2 * size + 1), *np.zeros((3, size)))


@inner
def _reflect(point: Floats, mirror: Floats) -> None:
    along = 0.0
    for k in range(len(mirror)):
        along += mirror[k] * point[k]
    for k in range(len(mirror)):
        point[k] -= along * mirror[k]


@inner
def push_forward(flow: Flow, work: FlowWork, position: Floats, point: Floats) -> None:
    """The target's point for the sampler's position."""
    features, terms, weights = work.features, flow.terms, flow.weights
    for k in range(len(flow.soft)):
        mean, log_width, bend = 0.0, 0.0, flow.bends[k]
        for n in range(flow.ends[k], flow.ends[k + 1]):
            term = features[terms[n, 0]]
            if n >= bend:
                term *= features[terms[n, 1]] * features[terms[n, 2]]
            mean, log_width = mean + weights[n, 0] * term, log_width + weights[n, 1] * term
        work.widths[k] = math.exp(log_width)
        point[k] = features[2 * k + 1] = level = mean + work.widths[k] * position[k]
        slope = 1.0
        if flow.soft[k] and level < 30.0:
            grown = math.exp(level)
            level, slope = math.log1p(grown), grown / (1.0 + grown)
        score = (level - flow.centre[k]) / flow.spread[k]
        damping = 1.0 / math.sqrt(1.0 + score * score / (REACH * REACH))
        features[2 * k + 2], work.log_widths[k] = score * damping, log_width
        work.slopes[k] = slope * damping * damping * damping / flow.spread[k]
    for k in range(len(flow.soft), len(point)):
        point[k] = position[k]
    _reflect(point, flow.mirror)


@inner
def pull_back(flow: Flow, work: FlowWork, position: Floats, gradient: Floats) -> float:
    """Turn the target's gradient into the sampler's, and return the log of the Jacobian."""
    features, by_features, log_jacobian = work.features, work.by_features, 0.0
    terms, weights = flow.terms, flow.weights
    _reflect(gradient, flow.mirror)
    for n in range(len(by_features)):
        by_features[n] = 0.0
    for k in range(len(flow.soft) - 1, -1, -1):
        by_mean = gradient[k] + by_features[2 * k + 1] + by_features[2 * k + 2] * work.slopes[k]
        gradient[k] = by_mean * work.widths[k]
        by_log_width = gradient[k] * position[k] + 1.0
        log_jacobian += work.log_widths[k]
        for n in range(flow.ends[k], flow.bends[k]):
            by_features[terms[n, 0]] += by_mean * weights[n, 0] + by_log_width * weights[n, 1]
        for n in range(flow.bends[k], flow.ends[k + 1]):
            by_term, a, b, c = by_mean * weights[n, 0], terms[n, 0], terms[n, 1], terms[n, 2]
            by_features[a] += by_term * features[b] * features[c]
            by_features[b] += by_term * features[a] * features[c]
            by_features[c] += by_term * features[a] * features[b]
    return log_jacobian
