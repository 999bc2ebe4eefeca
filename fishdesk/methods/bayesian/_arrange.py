"""From a model, its priors and its conventions to what the kernels are given."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fishdesk.assessment.records import PROCESS_SD, Prior, PriorInForce, Series, beta_shapes
from fishdesk.core.records import Floats, Ints
from fishdesk.methods.bayesian._beliefs import TERM_COUNT, Belief, belief_from
from fishdesk.methods.bayesian._conventions import CALM_SD, PSI, Conventions
from fishdesk.methods.bayesian._layout import BOUNDED, KNEED, PLAIN, SOFT, Layout
from fishdesk.methods.classic.engine import B0, FIRST_Q, RATE, SCALE, SHAPE, Model
from fishdesk.methods.classic.settings import ModelSettings, to_working

# With one bound typed, the other lies this far off on the log scale, where no prior reaches.
_OPEN_SIDE = 60.0
_USUAL_SDS = (0.05, 0.15)
_STRAIGHT_FROM = 0.02  # a smaller process SD leaves no room for the errors of a straight guide


class _Terms(NamedTuple):
    """A prior on the working scale; see Layout. Where it has no centre, that is only a place to start."""

    centre: float = 0.0
    precision: float = 0.0
    half_normal_scale: float = 0.0
    tilt: float = 0.0
    gamma_rate: float = 0.0
    beta_power: float = 0.0


def _terms(prior: PriorInForce) -> _Terms:
    match prior.family:
        case "fixed":
            return _Terms(0.0 if _is_absent(prior) else to_working(prior.key, prior.centre))
        case "lognormal":
            return _Terms(to_working(prior.key, prior.centre), prior.spread**-2.0)
        case "half_normal":
            return _Terms(half_normal_scale=prior.spread)
        case "gamma":
            start = np.clip(math.sqrt(prior.spread / prior.centre), *_USUAL_SDS)
            return _Terms(math.log(start), tilt=-2 * prior.centre, gamma_rate=prior.spread)
        case "beta":
            a, b = beta_shapes(prior)
            return _Terms(math.log(prior.centre), tilt=a, beta_power=b - 1)
    middle = math.log(prior.minimum * prior.maximum) / 2 if prior.minimum and prior.maximum else 0.0
    return _Terms(middle, tilt=float(prior.family != "flat"))


def _is_absent(prior: PriorInForce) -> bool:
    return prior.key.startswith("sigma") and prior.family == "fixed" and prior.centre == 0


def _low_sd(prior: PriorInForce) -> float:
    """Near the least that the prior allows."""
    return math.sqrt(prior.spread / (prior.centre + 1)) if prior.family == "gamma" else prior.centre


def _limits(prior: PriorInForce) -> tuple[float, float]:
    maximum = 1.0 if prior.family == "beta" else prior.maximum
    low, high = (None if bound is None else to_working(prior.key, bound) for bound in (prior.minimum, maximum))
    if low is None:
        return (-math.inf, math.inf) if high is None else (high - _OPEN_SIDE, high)
    return low, low + _OPEN_SIDE if high is None else high


def _leaders(rows: Sequence[PriorInForce], sets: Mapping[str, int]) -> Ints:
    """For each slot, the first of those that are the same parameter."""
    first: dict[tuple[str, int], int] = {}
    leaders = [
        first.setdefault((row.key.partition(":")[0], sets[row.key]), slot) if row.key in sets else slot
        for slot, row in enumerate(rows)
    ]
    return np.array(leaders, dtype=np.int64)


def _log(bound: float) -> float:
    return math.log(bound) if bound > 0 else -math.inf


def _with_ties(observed: Floats | Ints, ties: ArrayLike) -> np.ndarray:
    return np.concatenate([observed, np.array(ties, dtype=observed.dtype)])


def preset_model(series: Series, priors: Sequence[PriorInForce]) -> Model:
    """It names the parameters, and carries any prior on MSY."""
    settings = ModelSettings("pella")
    for prior in (prior for prior in priors if prior.key == "MSY"):
        settings = settings.with_prior("MSY", Prior(prior.centre, prior.spread))
    return Model(series, settings)


def make_layout(model: Model, priors: Sequence[PriorInForce], conventions: Conventions | None = None) -> Layout:
    series, problem, own = model.series, model.problem, conventions is None
    conventions = conventions or Conventions()
    by_key = {prior.key: prior for prior in priors}
    opening = int(PSI in by_key)
    beliefs: list[Belief] = [belief_from(prior, series) for prior in conventions.beliefs]
    rows = [by_key[PSI if opening and key == "b0" else key] for key in model.keys]
    rows += [*(belief.stand_in for belief in beliefs), by_key[PROCESS_SD]]
    leaders, stand_ins = _leaders(rows, conventions.sets), len(model.keys) + np.arange(len(beliefs))
    leads = leaders == np.arange(len(rows))
    free = leads & [row.family != "fixed" for row in rows]
    terms = [_terms(row) if lead else _Terms() for row, lead in zip(rows, leads, strict=True)]
    centres, precisions, scales, tilts, rates, powers = np.array(terms).T.copy()
    low, high = np.array([_limits(row) for row in rows]).T.copy()

    first_sigma, ties = FIRST_Q + len(series.index_names), np.zeros(len(beliefs))
    year = _with_ties(series.year, [belief.year for belief in beliefs]) + opening
    fraction, q_slot = _with_ties(series.fraction, ties), _with_ties(leaders[FIRST_Q + series.index], stand_ins)
    sigma_slot, sized = leaders[problem.sigma_slot[series.index]], _with_ties(np.ones(len(series.index)), ties)
    present = np.array([not _is_absent(row) for row in rows])
    # The start of a year is the end of the step before.
    at_end = (fraction == 0) & (year > 0)
    # Widths depend on the SDs, K on r, and each q on all of these; the sampler's flow needs them in that order.
    sigmas, qs = range(len(model.keys) - 1, first_sigma - 1, -1), list(range(FIRST_Q, first_sigma))
    if not own:  # a lean target measures the rest from the first
        qs.sort(key=lambda slot: -int(np.sum(q_slot == slot)))
    order = (len(rows) - 1, *sigmas, SHAPE, B0, *stand_ins, RATE, SCALE, *qs)
    anchors = np.flatnonzero((year + fraction == 0) & (free & np.isinf(low))[q_slot] & (sized > 0))
    ceiling = np.full(len(rows), math.inf)
    ceiling[sigmas], ceiling[-1] = _log(conventions.highest_sigma), _log(conventions.highest_process_sd)
    knee = ceiling.copy()
    straight, highest_state = not own and _low_sd(rows[-1]) >= _STRAIGHT_FROM, _log(conventions.depletion_bounds[1])
    # The states are slowed at their bound, but calm years have no room for that, and then the start is slowed instead.
    slowed = straight and not conventions.calm_years
    knee[B0] = math.inf if slowed else highest_state
    mapping = np.select([np.isfinite(low), scales > 0, np.isfinite(knee)], [BOUNDED, SOFT, KNEED], PLAIN)
    steps = len(series.catch) + opening
    errors = conventions.catch_log_sd[: len(series.catch)]
    return Layout(
        catch=np.pad(series.catch, (opening, 0)),
        log_index=_with_ties(series.log_index, ties),
        step=(year - at_end).astype(np.uint32),
        fraction=np.where(at_end, 1.0, fraction),
        q_slot=q_slot.astype(np.uint32),
        sigma_slot=_with_ties(sigma_slot, np.full(len(beliefs), len(rows) - 1)).astype(np.uint32),
        sigma_scale=_with_ties(problem.sigma_scale * present[sigma_slot], ties),
        known_variance=_with_ties(problem.known_variance, [belief.tie_variance for belief in beliefs]),
        theta=centres,
        slots=np.array([slot for slot in order if free[slot]], dtype=np.int64),
        anchors=anchors[np.sort(np.unique(q_slot[anchors], return_index=True)[1])].astype(np.int64),
        mapping=mapping.astype(np.int64),
        low=low,
        high=high,
        prior_centre=centres,
        prior_precision=precisions,
        half_normal_scale=scales,
        target_row=problem.target_row,
        target_centre=model.targets,
        target_precision=problem.target_precision,
        opening=opening,
        fixed_sd=np.where(np.arange(steps) + 1 - opening < conventions.calm_years, CALM_SD, 0.0),
        catch_sd=np.array([0.0] * opening + list(errors) if errors else [], dtype=float),
        sized=sized,
        tilt=tilts,
        gamma_rate=rates,
        beta_power=powers,
        ceiling=np.where(free, ceiling, math.inf),
        knee=knee,
        lowest_state=_log(conventions.depletion_bounds[0]),
        highest_state=highest_state,
        plim=float(conventions.plim),
        straight=straight,
        state_knee=highest_state if slowed else math.inf,
        belief_slot=stand_ins.astype(np.int64),
        belief_step=year[len(series.year) :].copy(),
        belief_weights=np.array([belief.weights for belief in beliefs], dtype=float).reshape(-1, TERM_COUNT),
        belief_centre=np.array([belief.centre for belief in beliefs], dtype=float),
        belief_precision=np.array([belief.precision for belief in beliefs], dtype=float),
    )
