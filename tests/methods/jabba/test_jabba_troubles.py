"""JABBA with no index, the pull of its prior on q, and the remedies that its findings offer."""

import numpy as np
import plain_jabba
import pytest

import fishdesk
from fishdesk.assessment.several import Sensitivity, Tried, standing_of
from fishdesk.core.findings import Finding
from fishdesk.core.parts import Parts
from fishdesk.core.records import replace
from fishdesk.core.work import Monitor
from fishdesk.figures.several._sensitivity import sensitivity_page
from fishdesk.methods.jabba._remedies import fixes_for
from fishdesk.methods.jabba._settings import JabbaSettings
from fishdesk.methods.jabba.method import METHOD

CATCH = np.interp(np.arange(15), [0, 9, 14], [30, 120, 80])
UNINDEXED = fishdesk.make_data(range(2000, 2015), CATCH, {})
SETTINGS = {"model.type": "Pella_m", "BmsyK": 0.5, "r.prior": [0.4, 0.3], "K.prior": [1000, 0.2], "Plim": 0.4}
SETTINGS |= {"psi.dist": "beta", "psi.prior": [0.8, 0.1], "catch.cv": 0.2, "b.prior": [1.2, 0.2, 2012, "ffmsy"]}


@pytest.fixture(scope="module")
def weighed_stocks():
    random, n = np.random.default_rng(1), 200_000
    r, K, m = np.array([[0.4], [1000], [2]]) * np.exp(random.normal(0, [[0.3], [np.log(1.04) ** 0.5], [0.3]], (3, n)))
    sd, psi = random.gamma(4, 100, n) ** -0.5, random.beta(19.2, 4.8, n)
    depletion, logs = psi * np.exp(random.normal(0, sd)), -500 * np.log(np.maximum(sd / 0.2, 1)) ** 2
    for year, reported in enumerate(CATCH, 2000):
        catch, last = reported * np.exp(random.normal(0, 0.2, n)), depletion
        logs -= 500 * np.log(depletion / np.clip(depletion, 0.02, 1.3)) ** 2
        logs -= (year == 2012) * 0.5 * (np.log(catch / (K * depletion) / (r / m) / 1.2) / 0.2) ** 2
        depletion = np.exp(plain_jabba.expected(depletion, catch / K, r, m, 0.4) + random.normal(0, sd))
    values = {"r": r, "K": K, "psi": psi, "process_sd": sd, "B_Bmsy": last / m ** (-1 / (m - 1))}
    return values | {"F_Fmsy": catch / (K * last) / (r / m)}, np.exp(logs)


@pytest.mark.parametrize("simulated", [True, False], ids=["independence chains", "No-U-Turn"])
def test_with_no_index_both_samplers_give_the_weighed_prior(weighed_stocks, simulated, monkeypatch):
    monkeypatch.setattr("fishdesk.methods.bayesian._fit._MOST_WORK_FOR_A_DRAW", np.inf if simulated else 0)
    # With the usual number of draws, chance can carry the upper tail of F/Fmsy past the tolerance.
    fit = fishdesk.assess(UNINDEXED, method="jabba", settings=SETTINGS | {"draws": 24_000})
    values, weights = weighed_stocks
    assert fit.verdict == "caution"
    for key, column in values.items():
        expected = np.quantile(column, [0.05, 0.5, 0.95], weights=weights, method="inverted_cdf")
        assert [fit.quantiles[key][level] for level in ("5", "50", "95")] == pytest.approx(expected, rel=0.04), key


def after(fit, kind, caption):
    """The fit with a remedy applied."""
    finding = next(finding for finding in fit.findings if finding.kind == kind)
    fix = next(fix for fix in finding.remedy.fixes if fix.caption == caption)
    assert fix.part == "JabbaSettings"
    settings = Parts(replace(fit.settings[JabbaSettings], **fix.changes))
    return METHOD.fit(fit.data, settings, Monitor())


@pytest.mark.parametrize(
    "settings, kind, caption",
    [
        ({"K.prior": [100, 0.1]}, "impossible_priors", "Use the default prior on K"),
        ({"K.prior": [1e6, 0.1], "b.prior": [0.1, 0.1, 2014, "bk"]}, "impossible_priors", "Drop the belief"),
        ({"psi.prior": [1.0, 0.01], "P_bound": [0.02, 0.95]}, "soft_bound", "Remove the bounds on B/K"),
        ({"Plim": 0.6}, "plim_above_bmsy", "Remove Plim"),
    ],
)
def test_a_remedy_mends_what_it_is_offered_for(settings, kind, caption):
    fit = fishdesk.assess(UNINDEXED, method="jabba", settings=settings | {"draws": 1000, "warmup": 100})
    assert METHOD.page(fit).headline.startswith("No stock") == (kind == "impossible_priors")
    mended = after(fit, kind, caption)
    assert mended.verdict != "failed" and kind not in {finding.kind for finding in mended.findings}


def test_chains_that_disagree_are_offered_a_simpler_model():
    finding = Finding("failed", "unconverged", "")
    changes = [fix.changes for fix in fixes_for(finding, JabbaSettings(model_type="Pella_m"))]
    assert changes == [{"model_type": "Pella"}, {"sigma_proc": 0.07}]


def test_a_strong_pull_from_the_prior_on_q_is_a_caution_and_is_named_among_the_conventions():
    indices = np.linspace(1, 0.7, 15) * np.exp(np.random.default_rng(1).normal(0, 0.2, (6, 15)))
    data = fishdesk.make_data(range(2000, 2015), CATCH, dict(zip("abcdef", indices, strict=True)))
    fit = fishdesk.assess(data, method="jabba", settings={"draws": 1000, "K.prior": [2000, 0.5]})
    assert next(finding.gravity for finding in fit.findings if finding.kind == "uniform_q") == "caution"
    flat = after(fit, "uniform_q", "Make the prior flat on ln q")
    assert flat.estimates["K"] > 1.5 * fit.estimates["K"]
    tried = [
        Tried(each, standing_of(each.label, flat if each.settings == flat.settings else fit))
        for each in METHOD.variants(fit)
    ]
    page = sensitivity_page(Sensitivity(standing_of("The run itself", fit), tuple(tried)))
    figure = next(view for view in page.views if view.name == "Conventions").build()
    assert figure.caption.startswith("The convention that matters most is JABBA's uniform prior on q")
    assert not any("Lower prior" in label for label in figure.panels[0].y.categories)
