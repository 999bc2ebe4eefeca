"""From data and settings to a fit of the state-space model."""

import math
from collections.abc import Sequence
from dataclasses import replace as changed

import numpy as np

from fishdesk.assessment.records import (
    PLIM,
    PROCESS_SD,
    Fit,
    IndexFit,
    Posterior,
    PriorInForce,
    Series,
    draws_of,
    in_words,
    label,
    log_predictions,
    make_series,
    name_in_words,
    prior_findings,
    tally,
    values_under_priors,
)
from fishdesk.core.errors import InputError
from fishdesk.core.findings import EDIT_PRIORS, SEE_THE_DATA, Finding, Remedy, by_gravity
from fishdesk.core.parts import Parts
from fishdesk.core.records import Floats, check_settings, replace
from fishdesk.core.spread import spread_of
from fishdesk.core.text import count
from fishdesk.core.work import Monitor
from fishdesk.data.stock import StockData
from fishdesk.inference.sampling import (
    MOST_WORK,
    Chains,
    IndependentChains,
    Run,
    cross_products,
    sample_until_converged,
)
from fishdesk.methods.bayesian._arrange import make_layout
from fishdesk.methods.bayesian._conventions import PSI, Conventions
from fishdesk.methods.bayesian._density import FLOOR
from fishdesk.methods.bayesian._layout import Layout
from fishdesk.methods.bayesian._priors import check_model, priors_in_force
from fishdesk.methods.bayesian._settings import Sampler, StateSpaceSettings, change_to
from fishdesk.methods.bayesian._target import Reports, make_target, split_reports, starts
from fishdesk.methods.bayesian._unindexed import independent_chains
from fishdesk.methods.classic.engine import FIRST_Q, FIRST_YEAR, SCALE, Model, Named, Solutions, quantities_of
from fishdesk.methods.classic.settings import ModelSettings, Working, idle_controls, model_name, remarks_on

_INTERVAL = (2.5, 97.5)
_FEWEST_YEARS, _FEWEST_POINTS = 5, 3
_HOPELESS_DRAWS, _LONG_WARMUP = 1000, 5000
_MOST_WORK_FOR_A_DRAW = 3000
_SPARE_WORK = 1e7  # under a second
_MOST_EVALUATIONS = 2e6  # of a small model, each of which takes longer than its cost says


def _by_year(layout: Layout, reports: Floats) -> Reports:
    """Without the opening step."""
    theta, derived, deviations, catch_errors = split_reports(layout, reports)
    skip = layout.opening
    derived = np.delete(derived, FIRST_YEAR, axis=1) if skip else derived
    return Reports(theta, derived, deviations[:, skip:], catch_errors[:, skip:])


def _true_catch(model: Model, reports: Reports) -> Floats:
    return model.series.catch * np.exp(reports.catch_errors) if reports.catch_errors.size else model.series.catch


def _quantities(model: Model, layout: Layout, reports: Reports) -> tuple[Named, Named]:
    unused, exploited = np.zeros(0), np.exp(reports.states[:, :-1])
    # Each index takes the q and the sigma that its first observation has, which it may share or lack.
    which, first = np.unique(model.series.index, return_index=True)
    theta = reports.theta[:, : len(model.keys)].copy()
    theta[:, FIRST_Q + which] = reports.theta[:, layout.q_slot[first]]
    theta[:, model.problem.sigma_slot] = np.where(
        layout.sigma_scale[first] > 0, reports.theta[:, layout.sigma_slot[first]], -np.inf
    )
    solutions = Solutions(theta, unused, unused > 0, unused, unused, reports.derived, exploited)
    quantities, paths = quantities_of(model, solutions, _true_catch(model, reports))
    quantities[PROCESS_SD] = np.exp(reports.theta[:, -1])
    if layout.opening:
        quantities |= {PSI: quantities["b0"], "b0": exploited[:, 0].copy()}
    if layout.plim:
        quantities[PLIM] = np.full(len(theta), layout.plim)
    return quantities, paths


def _in_order(draws: Floats) -> Floats:
    """A sorted row for each column, in which quantiles are found several times as fast."""
    return np.sort(np.ascontiguousarray(draws.T), axis=1)


def _median_fit(model: Model, data: StockData, layout: Layout, thetas: Floats, quantities: Named, paths: Named) -> Fit:
    """Each number is its own posterior median, so they need not satisfy the model's equations together."""
    series = model.series
    estimates = {key: float(np.median(values)) for key, values in quantities.items()}
    theta = np.median(thetas, axis=0)
    log_fitted = np.median(_in_order(log_predictions(series, quantities, paths["B"])), axis=1)
    ordered = {key: _in_order(rows) for key, rows in paths.items()}
    variance = (layout.sigma_scale * np.exp(2 * theta[layout.sigma_slot]) + layout.known_variance)[layout.sized > 0]
    nll = float(np.sum((series.log_index - log_fitted) ** 2 / variance + np.log(2 * math.pi * variance)) / 2)
    precision, moves = layout.prior_precision, theta - layout.prior_centre
    prior_nll = np.sum(precision * moves**2 + np.log(2 * math.pi / np.where(precision > 0, precision, 2 * math.pi))) / 2
    # Less the first draw, what is fixed has a variance of exactly 0.
    gaps = np.column_stack([values - values[0] for values in quantities.values()])
    gaps -= gaps.mean(axis=0)
    return Fit(
        method="bayesian",
        model=f"{model_name(model.settings)} (state-space)",
        data=data,
        settings=Parts(model.settings),
        series=series,
        own=Parts(Working(model.table, theta[: len(model.keys)], None)),
        free_count=int(np.sum(layout.slots < len(model.keys))),
        remarks=remarks_on(model.table),
        estimates=estimates,
        covariance=cross_products(gaps, gaps) / (len(gaps) - 1),
        paths={key: np.median(rows, axis=1) for key, rows in ordered.items()},
        path_log_se={key: np.log(np.where(rows > 0, rows, 1.0)).std(axis=0) for key, rows in paths.items()},
        log_fitted=log_fitted,
        residual_sd=np.sqrt(variance),
        indices=tuple(
            IndexFit(name, estimates[f"q:{name}"], estimates[model.keys[slot]])
            for name, slot in zip(series.index_names, model.problem.sigma_slot, strict=True)
        ),
        nll=nll,
        objective=nll + float(prior_nll),
        credible={key: tuple(np.percentile(values, _INTERVAL).tolist()) for key, values in quantities.items()},
        credible_paths={key: np.percentile(rows, _INTERVAL, axis=1) for key, rows in ordered.items()},
    )


def _data_findings(model: Model, reports: Reports) -> list[Finding]:
    emptied = (reports.states[:, 1:] - reports.deviations < math.log(FLOOR) + 1e-9).any(axis=1)
    overdrawn = (np.exp(reports.states[:, :-1] + reports.theta[:, [SCALE]]) < model.series.catch).any(axis=1)
    findings = tally(
        "collapsed",
        int(np.sum(emptied)),
        len(reports.theta),
        "draws could not supply some year's catch, and are kept with a stock of 0.1 % of K after it",
        "The data and priors cannot rule out a collapse.",
    )
    if emptied.mean() > 0.5 and overdrawn.mean() > 0.5:
        remedy = Remedy("Check the catches' units and the priors on K and q.", fixes=(SEE_THE_DATA, EDIT_PRIORS))
        findings.append(Finding("failed", "cliff", "In most draws the catch is larger than the stock.", remedy))
    findings += [Finding("note", "unused_data", note) for note in model.series.notes]
    for key in idle_controls(model.table, model.settings):
        findings.append(
            Finding("note", "idle_control", f"The control table's row for {label(key)} is not in this model.")
        )
    return findings


def check_enough(data: StockData, series: Series, indexed: bool = True) -> None:
    years, points = count(len(series.catch), "year"), count(len(series.log_index), "index value")
    if indexed and (len(series.catch) < _FEWEST_YEARS or len(series.log_index) < _FEWEST_POINTS):
        raise InputError(
            f"{data.name} has too few data to fit: {years} of catch and {points}. The model needs at least "
            f"{_FEWEST_YEARS} and {_FEWEST_POINTS}."
        )
    if len(series.catch) < _FEWEST_YEARS:
        raise InputError(f"{data.name} has only {years} of catch, and the model needs {_FEWEST_YEARS}. Add more years.")


def _sample(
    model: Model,
    priors: tuple[PriorInForce, ...],
    sampler: Sampler,
    monitor: Monitor,
    conventions: Conventions | None,
    hopeless: bool,
) -> tuple[Layout, Run]:
    def run(layout: Layout, chains: Chains | IndependentChains, draws: int, part: Monitor) -> Run:
        return sample_until_converged(
            chains,
            lambda reports: _quantities(model, layout, _by_year(layout, reports))[0],
            draws,
            1,
            sampler.warmup,
            {prior.key: in_words(prior) for prior in priors},
            name_in_words,
            part,
            0 if sampler.draws or hopeless else _SPARE_WORK,
        )

    if conventions and sampler.draws and not model.series.index_names and not hopeless:
        layout = make_layout(model, priors, changed(conventions, beliefs=()))
        simple = independent_chains(model.series, layout, priors, sampler)
        # Where the priors very seldom give a stock that fits, the No-U-Turn sampler is the quicker.
        if simple.learn(monitor.part(0, 0.05)) < _MOST_WORK_FOR_A_DRAW:
            result = run(layout, simple, sampler.draws, monitor.part(0.05, 0.8))
            if result.sampling.converged:
                return layout, result
    layout = make_layout(model, priors, conventions)
    if hopeless:  # a straight guide would follow a collapsing stock far below the floor
        layout = layout._replace(straight=False)
    target = make_target(layout, lean=conventions is not None)
    most_work = 0 if hopeless else min(MOST_WORK, _MOST_EVALUATIONS * target.cost)
    chains = Chains(target, starts(layout, target, sampler.chains, sampler.seed), sampler.seed, most_work)
    draws = _HOPELESS_DRAWS if hopeless else sampler.draws or 1000 * min(max(500 // target.cost, 4), 10)
    return layout, run(layout, chains, draws, monitor)


def sample_model(
    data: StockData,
    model: Model,
    priors: tuple[PriorInForce, ...],
    sampler: Sampler,
    monitor: Monitor,
    conventions: Conventions | None = None,
    hopeless: bool = False,
) -> Fit:
    """`conventions` are a preset's. A hopeless run is never lengthened."""
    layout, run = _sample(model, priors, sampler, monitor, conventions, hopeless)
    reports = _by_year(layout, run.reports)
    quantities, paths = _quantities(model, layout, reports)
    monitor.check()
    fit = _median_fit(model, data, layout, reports.theta, quantities, paths)
    monitor.check()
    paths["process"] = reports.deviations.copy()
    if reports.catch_errors.size:
        paths["catch"] = _true_catch(model, reports)
    fit = replace(
        fit, posterior=Posterior(sampler.seed, quantities, paths, spread_of(quantities), run.sampling, priors)
    )
    lessons = prior_findings(priors, values_under_priors(draws_of(fit)))
    longer = change_to(sampler, "Warm up for longer", warmup=min(4 * sampler.warmup, max(sampler.warmup, _LONG_WARMUP)))
    # Where the priors are impossible, the sampler's troubles follow from that.
    troubles = [each.offering(longer) if each.gravity != "note" and not hopeless else each for each in run.findings]
    return replace(fit, findings=by_gravity([*troubles, *_data_findings(model, reports), *lessons]))


def plain_layout(series: Series) -> Layout:
    model = Model(series, ModelSettings())
    return make_layout(model, priors_in_force(series, model.settings, StateSpaceSettings()))


def exercise(series: Series) -> None:
    """Calls the sampler's kernel, so that it is compiled."""
    layout = plain_layout(series)
    starts(layout, make_target(layout), 1, 1)


def fit_series(
    data: StockData,
    series: Series,
    model_settings: ModelSettings,
    priors: Sequence[PriorInForce],
    settings: StateSpaceSettings,
    monitor: Monitor,
) -> Fit:
    """With priors given, as a peel needs those of the full run. Of `settings`, only the sampler's are read."""
    check_model(model_settings)
    check_settings(settings)
    check_enough(data, series)
    model = Model(series, model_settings)
    observed = {series.index_names[which] for which in series.index}
    if empty := [name for name in series.index_names if name not in observed]:
        raise InputError(f"{data.name}: {empty[0]} has no value in these years. Leave the index out.")
    priors = tuple(prior for prior in priors if ":" not in prior.key or prior.key in model.keys)
    return replace(sample_model(data, model, priors, settings, monitor), settings=Parts(model_settings, settings))


def fit_state_space(
    data: StockData, model_settings: ModelSettings, settings: StateSpaceSettings, monitor: Monitor
) -> Fit:
    series = make_series(data)
    return fit_series(
        data, series, model_settings, priors_in_force(series, model_settings, settings), settings, monitor
    )
