"""What to change in JABBA's settings when a fit is in trouble, and how hard its prior on q pulls."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from fishdesk.assessment.records import Fit
from fishdesk.core.findings import TEST_THE_CHOICES, Finding, Fix, Remedy
from fishdesk.methods.bayesian.preset import change_to
from fishdesk.methods.jabba._settings import JabbaSettings

_STRONG_PULL = math.log(1.5)
_HELD_PROCESS_SD = 0.07
_BOUNDS: dict[str, tuple[str, dict[str, Any]]] = {
    "sigma": ("Remove the bound on sigma", {"sigmaobs_bound": None}),
    "process_sd": ("Remove the bound on the process SD", {"sigmaproc_bound": None}),
    "depletion": ("Remove the bounds on B/K", {"P_bound": ()}),
}


def fixes_for(finding: Finding, settings: JabbaSettings) -> Iterator[Fix]:
    """The window leaves out any that would change nothing."""
    match finding.kind:
        case "impossible_priors" | "cliff":
            if "reached" in finding.facts:
                yield change_to(settings, "Drop the belief", b_kind=None)
            yield change_to(settings, "Use the default prior on K", K_prior=(), K_dist="lnorm")
            yield change_to(settings, "Use the default prior on r", r_prior=JabbaSettings().r_prior, r_dist="lnorm")
        case "unconverged" | "divergences":
            if settings.model_type == "Pella_m":
                yield change_to(settings, "Fix the shape", model_type="Pella")
            if settings.sigma_proc is None:
                yield change_to(settings, f"Fix the process SD at {_HELD_PROCESS_SD}", sigma_proc=_HELD_PROCESS_SD)
        case "soft_bound":
            for bound in str(finding.facts["bounds"]).split(", "):
                yield change_to(settings, _BOUNDS[bound][0], **_BOUNDS[bound][1])
        case "plim_above_bmsy":
            yield change_to(settings, "Remove Plim", Plim=0.0)


def uniform_q_findings(fit: Fit, settings: JabbaSettings, indices: list[str]) -> list[Finding]:
    """`indices` has one for each q. To first order, a prior flat on ln q would move ln K by minus its covariance with
    the sum of ln q.
    """
    if len(indices) < 2 or settings.q_prior != "uniform":
        return []
    assert fit.posterior is not None
    draws = fit.posterior.quantities
    with np.errstate(all="ignore"):
        pull = -np.cov(np.log(draws["K"]), np.log([draws[f"q:{name}"] for name in indices]).sum(axis=0))[0, 1]
    strong = bool(pull > _STRONG_PULL)
    what = f"JABBA's prior on q is uniform, so each of the {len(indices)} catchabilities pulls biomass down."
    what += " Here the pull is strong, and takes about a third or more off the stock's size." * strong
    fixes = TEST_THE_CHOICES, change_to(settings, "Make the prior flat on ln q", q_prior="flat")
    remedy = Remedy("A sensitivity analysis shows how far it moves the status.", fixes=fixes)
    return [Finding("caution" if strong else "note", "uniform_q", what, remedy, {"catchabilities": len(indices)})]
