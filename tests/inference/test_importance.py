import numpy as np
import pytest

from fishdesk.core.errors import FitError
from fishdesk.core.work import Monitor
from fishdesk.inference.importance import find_peak, importance_sample


def banana(points):
    """x is standard normal, and each other coordinate is normal about x²/2 with SD 0.3."""
    return -0.5 * points[:, 0] ** 2 - 0.5 * np.sum(((points[:, 1:] - points[:, :1] ** 2 / 2) / 0.3) ** 2, axis=1)


def sample(log_density, seed, size=4):
    peak = find_peak(log_density, np.full((1, size), 2.0), Monitor())
    return importance_sample(log_density, peak, peak, 600, 12_000, np.random.default_rng(seed), Monitor())


def test_the_peak_of_a_normal_is_its_mean_and_covariance():
    covariance = np.array([[1.0, 0.6], [0.6, 0.5]])

    def normal(points):
        return -0.5 * np.sum((points - 3) @ np.linalg.inv(covariance) * (points - 3), axis=1)

    peak, found = find_peak(normal, np.zeros((1, 2)), Monitor())
    assert peak == pytest.approx([3, 3], abs=0.35) and found == pytest.approx(covariance, abs=1e-6)


def test_a_skewed_density_is_sampled_as_well_as_its_worth_claims():
    """The logs of gamma variables of shape 2, whose mean is 1 less Euler's constant and whose variance is pi²/6 - 1."""
    samples = [sample(lambda points: np.sum(2 * points - np.exp(points), axis=1), seed, size=8) for seed in range(6)]
    misses = [(each.weights @ each.points - 1 + np.euler_gamma) * each.effective_size**0.5 for each in samples]
    assert min(each.effective_size for each in samples) >= 600
    assert np.sqrt(np.mean(np.square(misses)) / (np.pi**2 / 6 - 1)) < 2


def test_the_body_of_a_bent_density_is_followed():
    """Its thin horns are a known weakness: the 95 % interval comes out about a seventh too short."""
    samples = [sample(banana, seed) for seed in range(8)]
    draws = np.concatenate([each.points[each.resampled(2000, np.random.default_rng(0))] for each in samples])
    assert np.percentile(draws[:, 0], [25, 50, 75]) == pytest.approx([-0.674, 0, 0.674], abs=0.12)
    assert (draws[:, 1] - draws[:, 0] ** 2 / 2).std() == pytest.approx(0.3, rel=0.05)


def test_impossible_points_get_no_weight_and_none_at_all_is_an_error():
    found = sample(lambda points: np.where(points[:, 0] > -1, banana(points), -np.inf), 1)
    assert found.points[found.resampled(2000, np.random.default_rng(0)), 0].min() > -1
    with pytest.raises(FitError):
        sample(lambda points: np.full(len(points), -np.inf), 1)
