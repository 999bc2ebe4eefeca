"""Making the loop's single estimates stand for the draws that a run advises from.

A posterior's mode can have half its median's biomass, and that gap changes little as data are added. So it is measured
once, on the real data, and every refit is scaled by it.
"""

from typing import NamedTuple

import numpy as np

from fishdesk.assessment.records import Draws
from fishdesk.core.records import Floats
from fishdesk.core.work import Monitor
from fishdesk.management._assessing import Refitter
from fishdesk.management._projection import as_advised_from
from fishdesk.management._projection_settings import ProjectionSettings
from fishdesk.management._rules import Estimate, Observed


def _at_percentile(estimate: Estimate, level: float) -> Floats:
    """The B, Bmsy and Fmsy that put each of B, B/Bmsy and B × Fmsy at this percentile, as each rule needs one."""
    biomass, status, catch = np.nanpercentile(
        [estimate.biomass, estimate.biomass / estimate.bmsy, estimate.biomass * estimate.fmsy], level, axis=1
    )
    return np.array([biomass, biomass / status, catch / biomass])


def scaling_for(refitter: Refitter, draws: Draws, settings: ProjectionSettings) -> Floats:
    """The factors on B, Bmsy and Fmsy. Where the refit of the real data fails, the draws' median stands in for it."""
    observed, drawn = as_advised_from(draws, settings)
    refitted = refitter.estimate(observed, Monitor())
    own = np.array([refitted.biomass[0], refitted.bmsy[0], refitted.fmsy[0]])
    return _at_percentile(drawn, settings.percentile) / (own if np.isfinite(own).all() else _at_percentile(drawn, 50))


class Scaled(NamedTuple):
    refitter: Refitter
    factors: Floats

    def estimate(self, observed: Observed, monitor: Monitor) -> Estimate:
        found, (biomass, bmsy, fmsy) = self.refitter.estimate(observed, monitor), self.factors
        dynamics = found.dynamics and found.dynamics._replace(r=found.dynamics.r * fmsy, K=found.dynamics.K * bmsy)
        return Estimate(found.biomass * biomass, found.bmsy * bmsy, found.fmsy * fmsy, dynamics, found.own_advice)
