"""Independence chains against a known posterior, and the end of a run that cannot converge."""

import numpy as np
import pytest
from scipy import stats

from fishdesk.core.work import Monitor
from fishdesk.inference._learning import mirror_for, mirrored
from fishdesk.inference.sampling import IndependentChains, sample_until_converged


def run(chains, draws):
    return sample_until_converged(chains, lambda reports: {"x": reports[:, 0]}, draws, 1, 100, {}, str, Monitor())


def test_independence_chains_find_a_posterior_far_out_in_the_prior():
    """x is N(0, 1), y is N(x, 0.5²), and y is seen as 4 with an SD of 0.1."""

    def simulate(points, random):
        seen = points[:, 0] + random.normal(0, 0.5, len(points))
        return -0.5 * points[:, 0] ** 2 - 0.5 * ((seen - 4) / 0.1) ** 2, lambda rows: points[rows]

    chains = IndependentChains(simulate, np.zeros(1), np.eye(1), 1.0, 4, 1)
    assert chains.learn(Monitor()) < 200
    result, levels = run(chains, 4000), [0.05, 0.5, 0.95]
    assert result.sampling.converged and len(result.reports) == 4000
    expected = stats.norm.ppf(levels, 4 / 1.26, (0.26 / 1.26) ** 0.5)
    assert np.quantile(result.reports, levels) == pytest.approx(expected, abs=0.05)


def test_chains_that_stay_apart_are_not_lengthened_to_the_limit():
    class Apart(IndependentChains):
        def sample(self, draws, thin, monitor):
            noise = np.random.default_rng(thin).normal(size=(4, draws, 2))
            return noise + 50 * np.arange(4)[:, None, None]

    result = run(Apart(None, np.zeros(1), np.eye(1), 1.0, 4, 1), 4000)
    (finding,) = result.findings
    assert (finding.kind, result.sampling.iterations) == ("unconverged", 4000) and finding.remedy.fixes


def test_the_mirror_gathers_a_common_shift_in_one_coordinate():
    mirror, shift = mirror_for(6, [1, 2, 4, 5]), np.array([0.0, 1, 1, 0, 1, 1])
    assert mirrored(shift, mirror) == pytest.approx([0, -2, 0, 0, 0, 0])
    assert mirrored(mirrored(np.arange(6.0), mirror), mirror) == pytest.approx(np.arange(6))
