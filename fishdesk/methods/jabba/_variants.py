"""Each of JABBA's conventions, changed to the Bayesian method's own, for the sensitivity analysis."""

from typing import Any

from fishdesk.assessment.records import Series
from fishdesk.assessment.variants import FIRST_DEPLETION, SHAPE, Variant
from fishdesk.core.parts import Parts
from fishdesk.core.records import replace
from fishdesk.methods.bayesian.preset import StateSpaceSettings, proposed_r_and_k
from fishdesk.methods.jabba._priors import shape_m, with_prior
from fishdesk.methods.jabba._settings import JabbaSettings


def conventions_undone(settings: JabbaSettings, series: Series) -> list[Variant]:
    variants = []

    def offer(choice: str, label: str, applies: bool = True, **changes: Any) -> None:
        if applies and (changed := replace(settings, **changes)) != settings:
            variants.append(Variant(choice, label, Parts(changed), convention=choice != SHAPE))

    indexed = bool(series.index_names)
    offer("JABBA's uniform prior on q", "Prior on q flat on ln q", indexed, q_prior="flat")
    for key, prior in proposed_r_and_k(series, StateSpaceSettings().resilience, shape_m(settings) - 1).items():
        label = f"The Bayesian method's prior on {key}"
        variants.append(Variant(f"the prior on {key}", label, Parts(with_prior(settings, key, prior)), convention=True))
    estimated = settings.sigma_proc is None or (settings.sigma_est and indexed)
    offer("JABBA's gamma priors on the SDs", "Half-normal priors on the SDs", estimated, sd_priors="half_normal")
    added = indexed and (settings.fixed_obsE != 0 or not settings.sigma_est)
    offer("the least index error", "No least index error; sigma estimated", added, fixed_obsE=0.0, sigma_est=True)
    offer("JABBA's uncertain catches", "Catches taken as exact", add_catch_CV=False)
    offer("the years with process error", "Process error in all years", indexed, proc_dev_all=True)
    offer("JABBA's soft bounds", "No soft bounds", P_bound=(), sigmaobs_bound=None, sigmaproc_bound=None)
    offer("the sharing among indices", "Each index has its own q and sigma", sets_q=(), sets_var=())
    offer("impaired production", "No Plim", Plim=0.0)
    offer("the belief about a year", "No belief about a year", b_kind=None)
    offer(FIRST_DEPLETION, "Unfished at the start (psi fixed at 1)", psi_dist="lnorm", psi_prior=(1.0, 0.0))
    other = "Fox" if settings.model_type == "Schaefer" else "Schaefer"
    offer(SHAPE, f"{other} shape", model_type=other)
    return variants
