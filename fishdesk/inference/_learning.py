"""Learning a flow from draws."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations_with_replacement

import numpy as np

from fishdesk.core.records import Floats
from fishdesk.core.work import Monitor, batches
from fishdesk.inference._flow import REACH, Flow

_DEGREE = 3
_LARGEST_PRODUCT = 200_000  # multiplications
_MEAN_RIDGE, _WIDTH_RIDGE = 5.0, 30.0
_SETTLED = 0.005  # a change in the log of a width


def mirror_for(size: int, together: Sequence[int]) -> Floats:
    """Householder's reflection, after which the first of these coordinates is their common level and the others are
    nearly their departures from it. It is its own inverse.
    """
    mirror = np.zeros(size)
    if len(together) > 1:
        mirror[list(together)] = len(together) ** -0.5
        mirror[together[0]] += 1.0
        mirror *= math.sqrt(2 / np.sum(mirror**2))
    return mirror


def mirrored(points: Floats, mirror: Floats) -> Floats:
    return np.asarray(points - np.sum(points * mirror, axis=-1, keepdims=True) * mirror)


def cross_products(left: Floats, right: Floats) -> Floats:
    """left.T @ right, in blocks too small for BLAS to start threads, which stall for long on a busy machine."""
    rows = max(1, _LARGEST_PRODUCT // (left.shape[1] * right.shape[1]))
    return np.asarray(sum(left[block].T @ right[block] for block in batches(len(left), rows)))


def _combined(columns: Floats, weights: Floats) -> Floats:
    return np.asarray(np.einsum("ij,j->i", columns, weights))


def _regress(values: Floats, for_mean: Floats, ridge: Floats, for_width: Floats) -> tuple[Floats, Floats]:
    """The weights of a normal's mean and log SD, by penalised maximum likelihood. Each first column is 1."""
    widths = np.zeros(for_width.shape[1])
    widths[0] = math.log(values.std() + 1e-9)
    penalty = np.full(len(widths), _WIDTH_RIDGE) * (np.arange(len(widths)) > 0)
    information = 2 * cross_products(for_width, for_width) + np.diag(penalty)
    for _ in range(12):
        precision = np.exp(-2 * _combined(for_width, widths))
        weighted = for_mean * precision[:, None]
        means = np.linalg.solve(
            cross_products(weighted, for_mean) + np.diag(ridge * np.median(precision)), _combined(weighted.T, values)
        )
        squares = ((values - _combined(for_mean, means)) ** 2 + 1e-12) * precision
        widths[0] += math.log(squares.mean()) / 2
        step = np.linalg.solve(information, _combined(for_width.T, squares / squares.mean() - 1) - penalty * widths)
        widths += step / max(1.0, 4 * np.abs(step).max())
        if np.abs(step).max() < _SETTLED:
            break
    return means, widths


def metric_factor(gaps: Floats, sparse: bool) -> Floats:
    """The Cholesky factor of these draws' covariance, drawn towards its diagonal and mirrored as a Chain holds it.

    A sparse flow leaves only weak correlations, which are shrunk by the share of their squares that chance would give.
    """
    (draws, size), covariance = gaps.shape, cross_products(gaps, gaps) / len(gaps)
    variances = np.diag(covariance) + 1e-10
    shrinkage = 1 / (1 + draws / size) ** 2
    if sparse and size > 1:
        squares = np.sum(covariance**2 / np.outer(variances, variances)) - size
        shrinkage = float(np.clip(size * (size - 1) / draws / max(squares, 1e-9), shrinkage, 1))
    factor = np.linalg.cholesky((1 - sparse * shrinkage) * covariance + np.diag(shrinkage * variances))
    return np.asarray(factor + np.tril(factor, -1).T)


def learn_flow(
    points: Floats, soft: Sequence[int], curved: Sequence[int], parents: Mapping[int, Sequence[int]], monitor: Monitor
) -> tuple[Flow, Floats]:
    """The flow that makes these points nearest to standard normal, and their positions under it.

    Only the `curved` coordinates enter powers and products. A coordinate that has `parents` depends on those alone,
    and on no product. The others depend only on one another.
    """
    size = points.shape[1]
    is_soft = np.isin(np.arange(size), soft)
    levels = np.where(is_soft, np.logaddexp(0, points), points)
    centre, spread = levels.mean(axis=0), levels.std(axis=0) + 1e-9
    scores = (levels - centre) / spread
    features = np.ones((len(points), 2 * size + 1))
    features[:, 1::2], features[:, 2::2] = points, scores / np.sqrt(1 + (scores / REACH) ** 2)
    terms, weights, product_counts, positions, variances = [], [], [], np.empty_like(points), points.var(axis=0)
    leaders = [k for k in range(size) if k not in parents]
    for k in range(size):
        monitor.check()
        before = sorted({j for j in parents.get(k, leaders) if j < k})
        levelled = [(0, 0, 0), *((2 * j + 2, 0, 0) for j in before)]
        bends = [2 * j + 2 for j in curved if j < k and k not in parents]
        products = [(*c, 0)[:3] for n in range(2, _DEGREE + 1) for c in combinations_with_replacement(bends, n)]
        own = np.array([*levelled, *((2 * j + 1, 0, 0) for j in before), *products])
        columns = features[:, own].prod(axis=2)
        for_width = columns[:, : len(levelled)]
        ridge = np.concatenate(
            [[0], [_MEAN_RIDGE] * len(before), 1e-3 * variances[before] + 1e-6, [_MEAN_RIDGE] * len(products)]
        )
        means, widths = _regress(points[:, k], columns, ridge, for_width)
        positions[:, k] = (points[:, k] - _combined(columns, means)) * np.exp(-_combined(for_width, widths))
        terms.append(own)
        product_counts.append(len(products))
        weights.append(np.column_stack([means, np.pad(widths, (0, len(own) - len(widths)))]))
    ends = np.cumsum([0, *map(len, terms)], dtype=np.int64)
    table = np.vstack(terms).astype(np.uint32)
    flow = Flow(
        is_soft.astype(np.int64),
        centre,
        spread,
        ends,
        ends[1:] - product_counts,
        table,
        np.vstack(weights),
        np.zeros(size),
    )
    return flow, positions
