"""What the state-space kernels are given, and the memory that they work in.

The working parameters are those of the observation-error model, then a stand-in for each belief (see `_beliefs`), then
ln(process SD). A state is ln(B/K). A step leads from the state at the start of one year to the next. Where the first
year's state is itself random, an opening step with no growth and no catch leads to it from b0.
"""

from typing import Any, NamedTuple

import numpy as np

from fishdesk.core.held import Places
from fishdesk.core.jet import SIZE, VARIABLES
from fishdesk.core.records import Floats, Ints
from fishdesk.methods.classic.engine import DERIVED

# How a coordinate of the sampler gives a working parameter.
PLAIN, BOUNDED, SOFT, KNEED = range(4)

# A field whose name starts with "by_" is the derivative of the log density with respect to the field it names.
_FILTER = ("own", "cross", "own_pull", "precision", "pull", "gain")
_STEP = ("state", "depletion", "slope", "intercept", "mean", "deviation", "by_state", *_FILTER)
_YEAR = ("aim", "by_aim", "guided", "pace", "bend", "sd", "variance", "catch", "catch_error", "by_catch_error")
# The derivatives of the model's mean on the path, and of the guide's mean and slope at its reference.
_SLOPES = [(name, float, VARIABLES) for name in ("mean_by", "aim_by", "slope_by")]
_STEP_TYPE = np.dtype([(name, float) for name in (*_STEP, *_YEAR, *(f"by_{name}" for name in _FILTER))] + _SLOPES)


class Layout(NamedTuple):
    catch: Floats  # of each step, as reported
    log_index: Floats
    step: Places  # that each observation falls in
    fraction: Floats  # of that step
    q_slot: Places  # of each observation
    sigma_slot: Places
    sigma_scale: Floats
    known_variance: Floats
    theta: Floats  # holds the values of what is fixed
    slots: Ints  # in theta of each leading coordinate; one for each step follows them, and one for each uncertain catch
    anchors: Ints  # observations of the first state, from which their index's q is measured
    mapping: Ints  # of each slot
    low: Floats
    high: Floats
    prior_centre: Floats
    prior_precision: Floats  # of a normal prior on the working parameter, or 0
    half_normal_scale: Floats  # of a half-normal prior on its exponential, or 0
    target_row: Ints  # priors on derived quantities, as in Problem
    target_centre: Floats
    target_precision: Floats
    opening: int  # 1 if there is an opening step
    fixed_sd: Floats  # of each step's process error, or 0 where it is the process SD
    catch_sd: Floats  # of each step's ln(catch); empty if the catches are exact
    sized: Floats  # 1 for an observation of B, and 0 for one of B/K
    tilt: Floats  # these three add tilt x - gamma_rate exp(-2x) + beta_power ln(1 - exp(x)) to a slot's log prior
    gamma_rate: Floats
    beta_power: Floats
    ceiling: Floats  # of each slot, above which there is a penalty
    knee: Floats  # where a KNEED slot meets a penalty
    lowest_state: float  # outside these there is one too
    highest_state: float
    plim: float
    straight: bool  # the guide steps from its own linear mean, and not from the model's; see `_guide`
    state_knee: float  # where a straight guide slows the states as a KNEED slot does; infinite for nowhere
    belief_slot: Ints  # the lognormal beliefs are normal terms on sums of these things
    belief_step: Ints
    belief_weights: Floats  # of each of DERIVED, then of the stand-in, then of the error of the step's catch
    belief_centre: Floats
    belief_precision: Floats


class Reference(NamedTuple):
    """Where the guide linearises the model. Learnt in the warm-up, it changes the speed but not the posterior."""

    intercept: Floats  # of each state's regression on the leading working parameters
    slots: Ints  # of those parameters
    slopes: Floats  # by parameter, then state
    usual: Floats  # the mean of each state
    share: Floats  # an observation sees about (1 - share) state + share next state + shift
    shift: Floats


class Work(NamedTuple):
    steps: Any  # a record for each step, and one for the last state
    theta: Floats
    by_theta: Floats
    variances: Floats  # exp(2 theta)
    precisions: Floats  # of each observation
    by_errors: Floats  # with respect to its variance
    observed: Floats  # the state that it stands for
    by_observed: Floats
    stretch: Floats  # of each leading coordinate: d theta / d coordinate
    derived: Floats  # jets
    centres: Floats  # the state at which each step is linearised
    by_centres: Floats


def new_work(layout: Layout) -> Work:
    years, size, points = len(layout.catch), len(layout.theta), len(layout.log_index)
    shapes = (size, size, size, points, points, points, points, size, (len(DERIVED), SIZE), years, years)
    return Work._make([np.zeros(years + 1, _STEP_TYPE), *(np.zeros(shape) for shape in shapes)])
