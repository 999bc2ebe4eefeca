"""The compiled density under JABBA's conventions against plain code, through its change of coordinates."""

import numpy as np
import plain_jabba
import pytest
from scipy import stats

import plain_model
from fishdesk import make_data
from fishdesk.core.work import Monitor
from fishdesk.inference._chains import Chains, probe
from fishdesk.methods.bayesian._arrange import make_layout
from fishdesk.methods.bayesian._target import make_target, split_reports, starts
from fishdesk.methods.classic._model import Model
from fishdesk.methods.classic._settings import ModelSettings
from fishdesk.methods.jabba._arguments import with_arguments
from fishdesk.methods.jabba._plan import make_plan
from fishdesk.methods.jabba._settings import JabbaSettings

YEARS = 10
CATCH, BIOMASS = plain_model.fished_stock(4, 0.5, 1000, years=YEARS)
INDICES = 0.01 * BIOMASS[:-1] * np.exp(np.random.default_rng(1).normal(0, 0.15, (3, YEARS)))
INDICES[:, :3] = INDICES[2, 6] = np.nan
ERRORS = np.where(np.arange(YEARS) == 4, np.nan, np.linspace(0.05, 0.2, YEARS))
USUAL = {"r.prior": [0.4, 0.5], "K.prior": [1200, 0.4], "psi.prior": [0.9, 0.25], "igamma": [4, 0.01]}
USUAL |= {"P_bound": [0.02, 1.3], "sets.q": [1, 2, 3], "sets.var": [1, 2, 3], "catch.cv": 0.1, "Plim": 0}
USUAL |= {"sigmaobs_bound": 1, "sigmaproc_bound": 0.2}
CASES = {
    "shared, with a free shape and a belief on B/Bmsy": {
        "model.type": "Pella_m",
        "BmsyK": 0.5,
        "sets.q": [1, 2, 1],
        "sets.var": [2, 2, 1],
        "proc.dev.all": False,
        "b.prior": [1.2, 0.2, 2005, "bbmsy"],
    },
    "pressed against every bound, with Plim and a belief on F": {
        "P_bound": [0.75, 0.8],
        "sigmaobs_bound": 0.03,
        "sigmaproc_bound": 0.03,
        "Plim": 0.78,
        "catch.cv": np.linspace(0.3, 0.05, YEARS).tolist(),
        "b.prior": [0.8, 0.3, 2009, "ffmsy"],
    },
    "a beta on psi, and a process SD too small for a straight guide": {
        "psi.dist": "beta",
        "psi.prior": [0.8, 0.1],
        "igamma": [4, 0.0005],
        "sigma.est": False,
        "Plim": 0.78,
    },
}


def plain_log_density(theta, states, catch_errors, s):
    """Of the logarithms of the parameters and the states. A belief's stand-in is the last parameter but one."""
    r, K, m, psi, *_, sd = values = np.exp(theta)
    depletion, catch, normal = np.exp(states), CATCH * np.exp(catch_errors), stats.norm.logpdf
    total = normal(np.log(r), np.log(0.4), 0.5) + normal(np.log(K), np.log(1200), np.log(1.16) ** 0.5)
    total += normal(np.log(m), np.log(2), 0.3) + normal(catch_errors, 0, s["catch.cv"]).sum()
    if s.get("psi.dist") == "beta":
        total += stats.beta.logpdf(psi, 19.2, 4.8) + np.log(psi)  # mean 0.8 and SD 0.08
    else:
        total += normal(np.log(psi), np.log(0.9), np.log(1.0625) ** 0.5)
    total += plain_jabba.log_density_of_sd(sd, *s["igamma"]) - plain_jabba.penalty(sd, 0, s["sigmaproc_bound"])
    means = np.r_[np.log(psi), plain_jabba.expected(depletion[:-1], catch / K, r, m, s["Plim"])]
    calm = np.arange(YEARS + 1) < (0 if s.get("proc.dev.all", True) else 3)
    total += normal(states, means, np.where(calm, 0.01, sd)).sum() - plain_jabba.penalty(depletion[:-1], *s["P_bound"])
    for n, index in enumerate(INDICES):
        own_q, own_tau = s["sets.q"].index(s["sets.q"][n]), s["sets.var"].index(s["sets.var"][n])
        q, tau = values[4 + own_q], values[7 + own_tau] * s.get("sigma.est", True)
        total += np.log(q) * (own_q == n)
        if tau and own_tau == n:
            total += plain_jabba.log_density_of_sd(tau, 0.001, 0.001) - plain_jabba.penalty(tau, 0, s["sigmaobs_bound"])
        errors = np.nan_to_num(ERRORS, nan=0.09) if n == 0 else 0.09
        total += np.nansum(normal(np.log(index), np.log(q * K * depletion[:-1]), np.sqrt(errors**2 + 1e-6 + tau**2)))
    if "b.prior" in s:
        median, log_sd, year, kind = s["b.prior"]
        near = 1 / values[-2]
        value = near / m ** (-1 / (m - 1)) if kind == "bbmsy" else catch[year - 2000] / (K * near) / (r / m)
        total += normal(np.log(near), states[year - 2000], 0.02)
        total += normal(np.log(value), np.log(median), (log_sd**2 - 0.02**2) ** 0.5)
    return total


@pytest.mark.parametrize("case", CASES)
def test_density_and_gradient(case):
    settings = USUAL | CASES[case]
    data = make_data(range(2000, 2000 + YEARS), CATCH, dict(zip("abc", INDICES, strict=True)), errors={"a": ERRORS})
    plan = make_plan(data, with_arguments(JabbaSettings(), settings))
    layout = make_layout(Model(plan.series, ModelSettings("pella")), plan.priors, plan.conventions)
    layout = layout._replace(state_knee=layout.highest_state)  # even with calm years
    target = make_target(layout, lean=True)
    chains = Chains(target, starts(layout, target, 4, 1), 1)
    chains.warm_up(200, Monitor())
    warm = chains._chains[0]
    walker, advance = probe(target, warm.point)._replace(flow=warm.flow), target.new_advance()

    def at(position):
        """The density, its gradient, the plain coordinates and the report."""
        walker.position[:] = position
        advance(walker, 1)  # the first call only moves the point
        advance(walker, 1)
        theta, _, _, errors = report = split_reports(layout, walker.report[None].copy())
        parts = theta[0], report.states[0, 1:], errors[0, 1:]
        spare = walker.point[-YEARS - 1]  # the opening step's catch error, which is standard normal and unused
        return walker.here[-1], walker.gradient.copy(), np.r_[theta[0, layout.slots], *parts[1:], spare], parts

    constants = []
    for position in (chain.position for chain in chains._chains):
        density, gradient, coordinates, parts = at(position)
        pairs = [(at(position + h), at(position - h)) for h in 1e-6 * np.eye(len(position))]
        assert gradient == pytest.approx([(up[0] - down[0]) / 2e-6 for up, down in pairs], rel=1e-4, abs=1e-5)
        jacobian = [(up[2] - down[2]) / 2e-6 for up, down in pairs]
        plain = plain_log_density(*parts, settings) - coordinates[-1] ** 2 / 2
        constants.append(density - plain - np.linalg.slogdet(jacobian)[1])
    assert np.ptp(constants) < 1e-5
