"""Whether chains have converged (Vehtari, Gelman, Simpson, Carpenter and Bürkner 2021). A chain is a row."""

import math

import numpy as np

from fishdesk.core.records import Floats


def _halves(chains: Floats) -> Floats:
    half = chains.shape[1] // 2
    return np.concatenate([chains[:, :half], chains[:, -half:]])


def _normal_scores(chains: Floats) -> Floats:
    from scipy.special import ndtri  # slow to import, and most fits have no chains

    _, which, ties = np.unique(chains.ravel(), return_inverse=True, return_counts=True)
    ranks = np.cumsum(ties) - (ties - 1) / 2
    return np.asarray(ndtri((ranks - 3 / 8) / (chains.size + 1 / 4))[which].reshape(chains.shape))


def _variances(chains: Floats) -> tuple[float, float]:
    """Within the chains, and in all."""
    length, within = chains.shape[1], float(chains.var(axis=1, ddof=1).mean())
    return within, within * (length - 1) / length + float(chains.mean(axis=1).var(ddof=1))


def _autocovariance(chains: Floats) -> Floats:
    length = chains.shape[1]
    spectrum = np.fft.rfft(chains - chains.mean(axis=1, keepdims=True), 2 * length)
    return np.asarray(np.fft.irfft(np.abs(spectrum) ** 2)[:, :length] / length)


def autocorrelation(chains: Floats, lags: int) -> Floats:
    """Of each chain, from lag 0. It is 1 throughout for a chain that never moved."""
    covariance = _autocovariance(chains)[:, : lags + 1]
    moved = np.ptp(chains, axis=1, keepdims=True) > 0
    return np.asarray(np.divide(covariance, covariance[:, :1], out=np.ones_like(covariance), where=moved))


def _effective_size(chains: Floats) -> float:
    within, total = _variances(chains)
    if within < 1e-20:
        return 1.0
    correlation = 1 - (within - _autocovariance(chains).mean(axis=0)) / total
    correlation[0] = 1
    pairs = correlation[:-1:2] + correlation[1::2]
    # Geyer's rule: sums of neighbouring lags are positive and fall, so the rest is noise.
    time = 2 * np.maximum(np.minimum.accumulate(pairs), 0).sum() - 1
    return float(chains.size / max(time, 1 / math.log10(chains.size)))


def split_rhat(chains: Floats) -> float:
    """The larger of the rank-normalised values for location and for spread; at most 100, for stuck chains."""
    halves = _halves(chains)
    variances = [_variances(_normal_scores(values)) for values in (halves, np.abs(halves - np.median(halves)))]
    return max(math.sqrt(total / within) if within > 1e-4 * total else 100.0 for within, total in variances)


def bulk_ess(chains: Floats) -> float:
    return _effective_size(_normal_scores(_halves(chains)))


def tail_ess(chains: Floats) -> float:
    """The smaller effective sample size of the 5 and 95 % quantiles."""
    return min(_effective_size(_halves((chains <= edge).astype(float))) for edge in np.percentile(chains, [5, 95]))
