"""What a preset may choose about the state-space model, beyond its priors."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from fishdesk.assessment.records import PriorInForce, Series
from fishdesk.core.findings import Finding
from fishdesk.methods.bayesian._settings import Sampler

PSI = "psi"  # the median of the first year's B/K, where that has process error too
CALM_SD = 0.01


def peak_of(m: float) -> float:
    """Bmsy/K for m = 1 + p, where the kernels' own equation would be too slow to load."""
    return math.exp(-math.log(m) / (m - 1) if m != 1 else -1)


@dataclass(frozen=True)
class Conventions:
    """The defaults are those of the Bayesian method itself. A prior on PSI gives the first year process error."""

    calm_years: int = 0  # the first years, whose B/K has a process SD of only CALM_SD
    catch_log_sd: tuple[float, ...] = ()  # for each year, if the catches are uncertain
    plim: float = 0.0
    # Soft bounds, beyond which there is a penalty.
    depletion_bounds: tuple[float, float] = (0.0, math.inf)
    highest_sigma: float = math.inf
    highest_process_sd: float = math.inf
    if_pressed: str = "Widen the bound, and see how far the result moves."
    sets: Mapping[str, int] = field(default_factory=dict)  # keys of one kind that have one number are one parameter
    beliefs: tuple[PriorInForce, ...] = ()  # on depletion, B_Bmsy or F_Fmsy, each in its year


@dataclass(frozen=True)
class Plan:
    """All that a preset makes of its data and settings."""

    model: str  # what figures and tables call it
    series: Series
    priors: tuple[PriorInForce, ...]
    conventions: Conventions
    sampler: Sampler
    findings: tuple[Finding, ...] = ()
