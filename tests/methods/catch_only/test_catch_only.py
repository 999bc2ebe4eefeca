"""The catch-only method, against plain rejection sampling and through the rest of the program."""

import numpy as np
import plain_state_space
import pytest

import fishdesk
from fishdesk.core.errors import InputError
from fishdesk.core.work import Monitor
from fishdesk.management._procedure import Rule
from fishdesk.management._projection import project
from fishdesk.management._projection_settings import ProjectionSettings
from fishdesk.methods.registry import method_without_index

CATCH = np.interp(np.arange(25), [0, 15, 24], [20, 100, 70])
DATA = fishdesk.make_data(range(1990, 2015), CATCH, {})


@pytest.fixture(scope="module")
def fit():
    return fishdesk.assess(
        DATA, method="catch-only", depletion=(0.2, 0.5), resilience="medium", settings={"draws": 4000}
    )


def test_it_is_the_prior_stocks_that_end_within_the_belief(fit):
    random, n = np.random.default_rng(1), 400_000

    def between(low, high):
        return np.exp(random.normal(np.log(low * high) / 2, np.log(high / low) / 3.92, n))

    r, K, depletion = between(0.2, 0.8), between(200 / 0.8, 400 / 0.2), random.uniform(0.5, 1, n)
    kept = random.random(n) < np.exp(-0.5 * (np.log(r * K / 4 / (100 * (2 / 3) ** 0.5)) / (np.log(6) / 3.92)) ** 2)
    for catch in CATCH[:-1]:
        depletion = np.exp(plain_state_space.expected(depletion, catch / K, r, 1) + random.normal(0, 0.1, n))
    kept &= (depletion > 0.2) & (depletion < 0.5)
    for key, values in {"r": r, "K": K, "MSY": r * K / 4, "B_K": depletion}.items():
        found = [fit.quantiles[key][level] for level in ("5", "50", "95")]
        assert found == pytest.approx(np.percentile(values[kept], [5, 50, 95]), rel=0.04), key


def test_it_says_that_the_status_is_the_belief(fit):
    assert fit.verdict == "caution" and fit.findings[0].kind == "status_from_belief"
    assert "0.2 to 0.5" in fit.warnings[0] and fishdesk.diagnose(fit).verdict != "pass"


def test_a_stock_with_no_index_is_led_here(invented):
    assert (method_without_index(DATA), method_without_index(invented("overfished"))) == ("catch-only", None)
    with pytest.raises(InputError, match="--method catch-only --depletion"):
        fishdesk.assess(DATA)


@pytest.mark.parametrize(
    "belief, words",
    [(None, "What do you believe"), ((0.6, 0.2), "then a higher one"), ((20, 60), "at most 1.5"), ((0.3,), "not 0.3")],
)
def test_it_asks_for_a_belief_that_it_can_use(belief, words):
    with pytest.raises(InputError, match=words):
        fishdesk.assess(DATA, method="catch-only", depletion=belief)


def test_a_belief_that_the_priors_cannot_reach_fails_the_fit():
    settings = {"K_prior": [1e6, 0.1], "r_prior": [0.5, 0.1], "warmup": 100}
    fit = fishdesk.assess(DATA, method="catch-only", depletion=(0.05, 0.2), settings=settings)
    assert (fit.verdict, fit.findings[0].kind) == ("failed", "impossible_priors")
    assert fit.findings[0].remedy.fixes[0].changes == {"r_prior": (), "K_prior": (), "MSY_prior": ()}


def test_it_advises_by_a_rule_on_f_and_by_no_index_rule(fit):
    draws = fishdesk.draw(fit, method="posterior")
    advice = project(draws, ProjectionSettings(rule=Rule("fmsy")), Monitor()).advice
    assert advice == pytest.approx(draws.quantities["Fmsy"] * draws.paths["B"][:, -1])
    with pytest.raises(InputError, match="follows an index"):
        project(draws, ProjectionSettings(rule=Rule("two_over_three")), Monitor())
