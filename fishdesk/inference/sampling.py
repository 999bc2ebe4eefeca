"""Running chains, and judging them."""

from fishdesk.inference._chains import MOST_WORK, Advance, Chains, Target, probe
from fishdesk.inference._convergence import autocorrelation
from fishdesk.inference._independent import IndependentChains
from fishdesk.inference._learning import cross_products
from fishdesk.inference._sampling import Run, sample_until_converged

__all__ = [
    "MOST_WORK",
    "Advance",
    "Chains",
    "IndependentChains",
    "Run",
    "Target",
    "autocorrelation",
    "cross_products",
    "probe",
    "sample_until_converged",
]
