"""A mixture of Student's t distributions, to propose from."""

import math
from typing import NamedTuple

import numpy as np

from fishdesk.core.records import Floats
from fishdesk.inference._learning import cross_products

_FREEDOM = 8.0  # degrees of it: the tails must be no lighter than the target's


def log_sum(logs: Floats) -> Floats:
    """ln(sum(exp(logs))) over the first axis."""
    top = logs.max(axis=0)
    return np.asarray(top + np.log(np.exp(logs - top).sum(axis=0)))


def moments(points: Floats, weights: Floats, guess: Floats) -> tuple[Floats, Floats]:
    """The mean and covariance. The fewer points the weights are worth, the nearer the covariance stays to the guess."""
    weights = weights / weights.sum()
    centre, worth = np.einsum("i,ij->j", weights, points), 1 / np.sum(weights**2)
    gaps, trust = points - centre, worth / (worth + 2 * len(guess))
    return centre, trust * cross_products(gaps * weights[:, None], gaps) + (1 - trust) * guess


class Mixture(NamedTuple):
    """An entry for each component."""

    shares: Floats
    centres: Floats
    scales: Floats  # matrices

    def draw(self, count: int, random: np.random.Generator) -> Floats:
        parts = []
        for size, centre, scale in zip(random.multinomial(count, self.shares), self.centres, self.scales, strict=True):
            errors = random.standard_normal((size, len(centre))) / np.sqrt(
                random.gamma(_FREEDOM / 2, 2 / _FREEDOM, (size, 1))
            )
            parts.append(centre + np.einsum("ij,kj->ik", errors, np.linalg.cholesky(scale)))
        return np.concatenate(parts)

    def log_densities(self, points: Floats) -> Floats:
        """Times the share, by component and point, less a constant that all mixtures of this dimension have."""
        rows = []
        for share, centre, factor in zip(self.shares, self.centres, np.linalg.cholesky(self.scales), strict=True):
            scores = np.einsum("kj,ji->ki", np.linalg.inv(factor), np.ascontiguousarray((points - centre).T))
            fall = (_FREEDOM + len(centre)) / 2 * np.log1p(np.einsum("ki,ki->i", scores, scores) / _FREEDOM)
            rows.append(math.log(share) - np.log(np.diag(factor)).sum() - fall)
        return np.array(rows)


def fitted_mixture(points: Floats, weights: Floats, guess: Floats, components: int, passes: int = 4) -> Mixture:
    """By a few passes of the EM algorithm, from slices across the points' longest axis."""
    centre, spread = moments(points, weights, guess)
    along = np.einsum("ij,j->i", points - centre, np.linalg.eigh(spread)[1][:, -1])
    edges = np.quantile(along, np.arange(1, components) / components, weights=weights, method="inverted_cdf")
    belonging = (np.searchsorted(edges, along) == np.arange(components)[:, None]) + 1e-3
    for _ in range(passes if components > 1 else 1):
        owned = belonging * weights
        centres, scales = zip(*(moments(points, own, spread) for own in owned), strict=True)
        mixture = Mixture(owned.sum(axis=1) / owned.sum(), np.array(centres), np.array(scales))
        logs = mixture.log_densities(points)
        belonging = np.exp(logs - log_sum(logs)) + 1e-6
    return mixture
