"""A fit of the model to a stock, and the way back from a fit to the engine's solution."""

import math

import numpy as np

from fishdesk.assessment.records import Fit, IndexFit, offset
from fishdesk.core.errors import FitError
from fishdesk.core.findings import by_gravity
from fishdesk.core.parts import Parts
from fishdesk.core.records import Floats, replace
from fishdesk.core.work import Monitor
from fishdesk.data.stock import StockData, observations
from fishdesk.methods.spict import _derived as derived
from fishdesk.methods.spict import _tables as at
from fishdesk.methods.spict._choices import shared_key
from fishdesk.methods.spict._derived import Linear
from fishdesk.methods.spict._findings import data_findings, fit_findings
from fishdesk.methods.spict._problem import Problem
from fishdesk.methods.spict._records import Estimate, FittedSeries, SpictDetail, Track
from fishdesk.methods.spict._settings import SpictSettings
from fishdesk.methods.spict._setup import problem_of
from fishdesk.methods.spict._solution import Solution, best_solution, errors_at
from fishdesk.methods.spict._yearly import CATCH_PER_EFFORT, mean_f_log_se, yearly_paths, yearly_series, years_of


def _own_quantities(solution: Solution, levels: dict[str, Linear]) -> dict[str, Linear]:
    problem, end = solution.problem, solution.problem.grid.end_of_data
    used = {
        *problem.free.tolist(),
        *(place for place, key in enumerate(problem.keys) if key in problem.specification.fixed),
    }
    own = {key: derived.parameter(solution.theta, place) for place, key in enumerate(problem.keys)}
    B, F = derived.state_at(solution, end, at.LOG_B), derived.season_free_f(solution, end)
    return (
        {problem.keys[place]: own[problem.keys[place]] for place in sorted(used)}
        | {"bk_start": derived.state_at(solution, 0, at.LOG_B).over(own["K"]), "beta": own["sdc"].over(own["sdf"])}
        | {f"alpha:{name}": own[f"sdi:{name}"].over(own["sdb"]) for name in problem.observed.index_names}
        | levels
        | {"B": B, "F": F, "B_Bmsy": B.over(levels["Bmsy"]), "F_Fmsy": F.over(levels["Fmsy"])}
    )


def _shared_quantities(solution: Solution, levels: dict[str, Linear]) -> dict[str, Linear]:
    """The slopes of what `yearly_paths` gives as estimates."""
    problem, years = solution.problem, years_of(solution.problem)
    own = {shared_key(key): derived.parameter(solution.theta, place) for place, key in enumerate(problem.keys)}
    first, B, following = (derived.state_at(solution, int(years.edges[year]), at.LOG_B) for year in (0, -2, -1))
    F = derived.summed(solution, *years.steps(len(years.edges) - 2), catch=False)
    share = 1 / (1 + math.exp(2 * min(own["sde"].log - own["sdc"].log, 100)))
    proxy = Linear(0.0, share * own["sdc"].by_theta + (1 - share) * own["sde"].by_theta)
    return (
        own
        | levels
        | {"p": own["n"], "b0": first.over(own["K"]), "B": B, "F": F, "B_K": B.over(own["K"])}
        | {"B_Bmsy": B.over(levels["Bmsy"]), "B_Bmsy_next": following.over(levels["Bmsy"])}
        | {"F_Fmsy": F.over(levels["Fmsy"]), f"q:{CATCH_PER_EFFORT}": own["qf"], f"sigma:{CATCH_PER_EFFORT}": proxy}
    )


def tracks_of(solution: Solution, with_errors: bool = True) -> dict[str, Track]:
    """At every grid point. F is free of its season."""
    problem, season = solution.problem, derived.mean_season(solution)
    levels, none = derived.levels_of(solution.theta, problem.specification.stochastic), Linear(0.0, 0 * solution.theta)
    added = {"B": none, "F": season, "B_Bmsy": none.over(levels["Bmsy"]), "F_Fmsy": season.over(levels["Fmsy"])}
    tracks = {}
    for key, more in added.items():
        column, errors = at.LOG_B if key[0] == "B" else at.LOG_F, np.full(problem.grid.size, np.nan)
        if with_errors and solution.covariance is not None and not math.isnan(more.log):
            errors = derived.path_log_se(solution, column, more.by_theta)
        tracks[key] = Track(problem.grid.times, np.exp(solution.states[:, column] + more.log), errors)
    return tracks


def _fitted_series(problem: Problem) -> tuple[FittedSeries, ...]:
    observed, terms = problem.observed, problem.model.terms[: len(problem.observed.series)]
    logs = observed.log_value, observed.log_value - terms["miss"], terms["log_sd"]
    columns = np.array([observed.time, observed.interval, *np.exp(logs)])
    return tuple(
        FittedSeries(observed.name_of(which), *columns[:, observed.series == which])
        for which in dict.fromkeys(observed.series.tolist())
    )


def _detail(solution: Solution, levels: dict[str, Linear]) -> SpictDetail:
    problem, grid, quantities = solution.problem, solution.problem.grid, _own_quantities(solution, levels)
    errors = np.full(len(quantities), np.nan)
    if solution.covariance is not None:
        errors = np.sqrt(np.maximum(np.diag(derived.covariance_of(solution, list(quantities.values()))), 0))
    estimates = {
        key: Estimate(float(np.exp(each.log)), math.nan if math.isnan(each.log) else float(error))
        for (key, each), error in zip(quantities.items(), errors, strict=True)
    }
    seasonal = problem.specification.seasonal
    return SpictDetail(
        theta=solution.theta,
        states=solution.states,
        converged=solution.converged,
        end_of_data=grid.time(grid.end_of_data),
        managed=(grid.time(grid.managed[0]), grid.time(grid.managed[1])),
        quantities=estimates,
        free=tuple(problem.keys[place] for place in problem.free),
        tracks=tracks_of(solution),
        seasonal_f=np.exp(derived.log_fishing(problem, solution.theta, solution.states)) if seasonal else None,
        series=_fitted_series(problem),
    )


def _yearly_errors(solution: Solution, levels: dict[str, Linear], detail: SpictDetail) -> dict[str, Floats]:
    years = years_of(solution.problem)
    of_F, of_ratio = mean_f_log_se(solution, years, [0 * solution.theta, -levels["Fmsy"].by_theta])
    of_B, of_status = (detail.tracks[key].log_se[years.edges] for key in ("B", "B_Bmsy"))
    return {"B": of_B, "F": of_F, "B_Bmsy": of_status, "F_Fmsy": of_ratio}


@np.errstate(all="ignore")  # a failed fit may overflow, and says that it failed
def fit_from(solution: Solution, data: StockData, settings: Parts, method: str, model: str) -> Fit:
    """Without findings."""
    problem = solution.problem
    levels = derived.levels_of(solution.theta, problem.specification.stochastic)
    detail, (series, log_fitted, residual_sd) = _detail(solution, levels), yearly_series(solution, data)
    values, paths = yearly_paths(problem, solution.theta, solution.states)
    estimates, covariance, path_errors = {key: float(value) for key, value in values.items()}, None, {}
    if solution.covariance is not None and all(map(math.isfinite, estimates.values())):
        slopes, scales = _shared_quantities(solution, levels), [value + offset(key) for key, value in estimates.items()]
        covariance = derived.covariance_of(solution, [slopes[key] for key in estimates]) * np.outer(scales, scales)
        path_errors = _yearly_errors(solution, levels, detail)
    fixed = ("p" if key == "n" else shared_key(key) for key in problem.specification.fixed)
    kind = "stochastic" if problem.specification.stochastic else "deterministic"
    return Fit(
        method=method,
        model=model,
        data=data,
        settings=settings,
        series=series,
        estimates=estimates,
        covariance=covariance,
        paths=paths,
        path_log_se=path_errors,
        log_fitted=log_fitted,
        residual_sd=residual_sd,
        indices=tuple(
            IndexFit(name, estimates[f"q:{name}"], estimates[f"sigma:{name}"]) for name in series.index_names
        ),
        nll=solution.objective,
        nll_has_priors=True,
        objective=solution.objective,
        free_count=len(problem.free),
        instantaneous=True,
        remarks={key: "fixed" for key in fixed if key in estimates} | dict.fromkeys(("MSY", "Bmsy", "Fmsy"), kind),
        own=Parts(detail),
    )


def fit_spict(data: StockData, settings: SpictSettings, monitor: Monitor) -> Fit:
    rows = observations(data)
    problem = problem_of(data, settings, rows)
    solution = best_solution(problem, monitor)
    if not math.isfinite(solution.objective):
        raise FitError(
            f"{data.name}: the model finds no path of biomass and F that fits these data from any start. Check the "
            "data for a value in the wrong unit, and any fixed values and starts."
        )
    fit = fit_from(solution, data, Parts(settings), "spict", "SPiCT")
    return replace(fit, findings=by_gravity([*fit_findings(solution, fit), *data_findings(problem, rows, data.notes)]))


def restored(fit: Fit, problem: Problem | None = None) -> Solution:
    """The solution behind a fit, with tables of its own. `problem` is for a fit by another method."""
    problem, detail = problem or problem_of(fit.data, fit.settings[SpictSettings]), fit.own[SpictDetail]
    problem.model.vectors[at.STATES] = detail.states
    free = np.array([problem.keys.index(key) for key in detail.free], np.int64)
    start = detail.theta.copy()
    start[free] = problem.start[free]
    return errors_at(problem._replace(free=free, start=start), detail.theta.copy())[0]


def with_deterministic_points(fit: Fit) -> Fit:
    """For the production curve, whose peak they are."""
    found = fit.own[SpictDetail].quantities
    return replace(fit, estimates=fit.estimates | {key: found[f"{key}d"].value for key in ("MSY", "Bmsy", "Fmsy")})
