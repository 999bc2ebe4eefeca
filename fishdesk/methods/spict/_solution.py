"""Fitting a problem: the parameters, the states, and the covariance of both."""

import math
from typing import NamedTuple

import numpy as np

from fishdesk.core.records import Floats
from fishdesk.core.streams import stream
from fishdesk.core.work import Monitor
from fishdesk.methods.spict import _tables as at
from fishdesk.methods.spict._laplace import TIGHT, VALUE, WITH_GRADIENT, curvature, descend, evaluate
from fishdesk.methods.spict._problem import Problem

_MOST_EVALUATIONS = 600
_POINTS_BETWEEN_CHECKS = 400_000  # about a quarter of a second
_ENOUGH = 1e-9  # a fall in the objective that is not worth a step
_SETTLED = 1e-6  # a converged fit is foreseen to fall by less
_FIRST_CURVATURE = 10.0
_LEVEL_SE = 50.0  # of a log: the search has run out on to a plateau
_RETRIES = 8


class Solution(NamedTuple):
    """Its problem's model is left as at the estimate. Copy the problem before evaluating it elsewhere."""

    problem: Problem
    theta: Floats
    states: Floats  # by grid point: ln F without its season, and ln B
    objective: float
    converged: bool
    evaluations: int
    hessian: Floats  # in the free parameters; only the search's guess at it, if no errors were asked for
    covariance: Floats | None = None  # of the free parameters; None unless the Hessian is positive definite
    shifts: Floats | None = None  # the slope of the states in each free parameter
    retried: bool = False  # it was found from another start than the first

    @property
    def settled(self) -> bool:
        """At a true minimum, with a standard error for everything."""
        return self.converged and self.covariance is not None and bool((np.diag(self.covariance) < _LEVEL_SE**2).all())


def objective_at(problem: Problem, theta: Floats, gradient: Floats | None = None, tolerance: float = TIGHT) -> float:
    """The states start from where the model last had them. `gradient` is filled for every place of theta."""
    task = VALUE if gradient is None else WITH_GRADIENT
    return evaluate(problem.model, theta, theta if gradient is None else gradient, tolerance, task)


def start_states(problem: Problem, theta: Floats) -> None:
    """B = K/2, and F = 0.2 r as for n = 2."""
    states = problem.model.vectors[at.STATES]
    states[:, at.LOG_B] = theta[at.K] - math.log(2)
    states[:, at.LOG_F] = theta[at.M] - theta[at.K] + math.log(0.8)


def _first_metric(problem: Problem) -> Floats:
    """The curvature of the priors, which may be very sharp, and a guess at that of the data."""
    model, first = problem.model, len(problem.observed.series)
    priors = model.terms[first:]
    slopes = np.zeros((len(priors), len(problem.keys)))
    np.add.at(slopes, (np.arange(len(priors))[:, None], model.places[first:]), model.loadings[first:])
    slopes[:, at.M] += slopes[:, at.R]
    slopes[:, at.K] -= slopes[:, at.R]
    slopes = (slopes * ((priors["sees"] == at.NO_STATE) / np.sqrt(priors["known_variance"]))[:, None])[:, problem.free]
    return np.asarray(slopes.T @ slopes + _FIRST_CURVATURE * np.eye(len(problem.free)))


def _warm_start(problem: Problem, earlier: Solution) -> tuple[Floats, Floats]:
    """Sets the states, and returns theta and the metric. The grids and the indices need not be the same."""
    theta, old, free = problem.start.copy(), earlier.problem, problem.free
    if same := problem.keys == old.keys and np.array_equal(free, old.free):
        theta[free] = earlier.theta[free]
    else:
        known = dict(zip(old.keys, earlier.theta.tolist(), strict=True))
        theta[free] = [known.get(problem.keys[place], theta[place]) for place in free]
    times, old_times = problem.grid.times, old.grid.times
    for column in (at.LOG_F, at.LOG_B):
        problem.model.vectors[at.STATES, :, column] = np.interp(times, old_times, earlier.states[:, column])
    return theta, earlier.hessian.copy() if same and earlier.converged else _first_metric(problem)


def errors_at(problem: Problem, theta: Floats) -> tuple[Solution, float]:
    """The solution with theta held, from the model's states, and the fall that a Newton step would bring."""
    size = len(problem.free)
    hessian, shifts = np.zeros((size, size)), np.zeros((size, problem.grid.size, 2))
    slopes = np.zeros((1, len(theta)))
    value = curvature(problem.model, theta, problem.free, hessian, shifts, slopes)
    hessian, covariance, fall = (hessian + hessian.T) / 2, None, math.inf
    if math.isfinite(value) and np.isfinite(hessian).all():
        sizes, axes = np.linalg.eigh(hessian)
        if (sizes > 0).all():
            covariance = (axes / sizes) @ axes.T
        # Along an axis that bends the wrong way the search must be free to leave.
        sizes = np.maximum(np.abs(sizes), 1e-6)
        hessian, fall = (axes * sizes) @ axes.T, float((slopes[0, problem.free] @ axes) ** 2 @ (0.5 / sizes))
    elif math.isnan(value):
        value = objective_at(problem, theta, slopes[0])
    states = problem.model.vectors[at.STATES].copy()
    return Solution(problem, theta, states, value, fall < _SETTLED, 2 * size + 1, hessian, covariance, shifts), fall


def find_solution(
    problem: Problem,
    monitor: Monitor,
    start: Solution | Floats | None = None,
    errors: bool = True,
    enough: float = _ENOUGH,
) -> Solution:
    """From the problem's own start, from another theta, or warm from the solution of a like problem."""
    if isinstance(start, Solution):
        theta, metric = _warm_start(problem, start)
    else:
        theta, metric = (problem.start if start is None else start).copy(), _first_metric(problem)
        start_states(problem, theta)
    model, free, used = problem.model, problem.free, 0
    room = np.zeros((len(free) + 6, len(theta)))
    batch = max(_POINTS_BETWEEN_CHECKS // problem.grid.size, 20)
    for _ in range(4):
        ended = False
        while not ended and used < _MOST_EVALUATIONS + 20 * len(free):
            monitor.check()
            value, steps, ended = descend(model, theta, free, metric, room, enough, min(batch, _MOST_EVALUATIONS))
            used += steps
        states = model.vectors[at.STATES].copy()
        if not (errors and math.isfinite(value)):
            level = ended and math.isfinite(value) and np.abs(room[len(free) + 2, : len(free)]).max(initial=0) < 0.1
            return Solution(problem, theta, states, value, bool(level), used, metric)
        solution, fall = errors_at(problem, theta)
        used += solution.evaluations
        if not math.isfinite(solution.objective):  # the search has ended where the states have no clear minimum
            return Solution(problem, theta, states, value, False, used, metric)
        if fall < 100 * _ENOUGH or not (ended and math.isfinite(fall)):
            break
        theta, metric = theta.copy(), solution.hessian.copy()
    return solution._replace(evaluations=used)


def scattered_starts(problem: Problem, count: int, reach: float, seed: int) -> Floats:
    """A row of theta for each, with every free parameter uniformly within `reach` of its usual start."""
    starts = np.tile(problem.start, (count, 1))
    starts[:, problem.free] += stream(seed, "starts").uniform(-reach, reach, (count, len(problem.free)))
    if problem.model.gamma_shape:  # it allows only n above 1
        starts[:, at.N] = np.abs(starts[:, at.N])
    return starts


def _with_mixture_held(solution: Solution, monitor: Monitor) -> Solution:
    """Robust errors that find no outliers leave their own two parameters undetermined, and nothing else."""
    problem = solution.problem
    others = problem.free[~np.isin(problem.free, (at.ROBUST_P, at.ROBUST_K))]
    if solution.settled or not solution.converged or len(others) == len(problem.free):
        return solution
    start = solution.theta.copy()
    start[others] = problem.start[others]
    held = find_solution(problem.copy()._replace(free=others, start=start), monitor, solution)
    return held._replace(evaluations=solution.evaluations + held.evaluations) if held.settled else solution


def best_solution(problem: Problem, monitor: Monitor, start: Solution | None = None) -> Solution:
    """As `find_solution`. If that does not settle, the best of it and of some further starts."""
    first = _with_mixture_held(find_solution(problem, monitor, start), monitor)
    if first.settled:
        return first
    starts = [problem.start] * (start is not None) + list(scattered_starts(problem, _RETRIES, 1.0, 0))
    best, used = first, first.evaluations
    for theta in starts:
        other = find_solution(problem.copy(), monitor, theta)
        used += other.evaluations
        if (other.converged, best.objective - other.objective) > (best.converged, _SETTLED):
            best = other
        if first.converged and best.settled:  # the first search had only overshot on to a plateau
            break
    return _with_mixture_held(best, monitor)._replace(evaluations=used, retried=best is not first)
