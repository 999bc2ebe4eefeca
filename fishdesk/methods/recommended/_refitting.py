"""The recommended method inside a trial, where its posterior mode stands in for its draws."""

from threading import get_ident

import numpy as np

from fishdesk.assessment.records import Fit
from fishdesk.core.work import Monitor
from fishdesk.management.running import Estimate, Observed, carried_forward, series_seen
from fishdesk.methods.recommended._fit import check_enough, priors_for
from fishdesk.methods.recommended._model import catches_as_fitted, ends_of_fishing, problem_for
from fishdesk.methods.recommended._posterior import usual_starts
from fishdesk.methods.recommended._settings import RecommendedSettings
from fishdesk.methods.spict.engine import Problem, Solution, WarmRefits, find_solution


def _mode(problem: Problem, monitor: Monitor) -> Solution:
    found = [find_solution(problem.copy(), monitor, theta, errors=False) for theta in usual_starts(problem)]
    return min(found, key=lambda solution: (not solution.converged, solution.objective))


class ModeRefitter:
    def __init__(self, fit: Fit) -> None:
        self._fit, self._refits = fit, WarmRefits(_mode)

    def estimate(self, observed: Observed, monitor: Monitor) -> Estimate:
        seen, settings = series_seen(observed, self._fit.series), self._fit.settings[RecommendedSettings]
        check_enough("The first assessment", seen.series, settings)
        priors = priors_for(seen.series, settings)
        # Problems differ only in their values unless a closure moves the later years, so they share their tables.
        ends = ends_of_fishing(seen.catches).tolist()
        models = {end: problem_for(seen.of(ends.index(end)), priors) for end in set(ends)}
        log_catches, variances = catches_as_fitted(seen.catches)
        logs = np.hstack([log_catches, seen.log_indices])

        copies: dict[tuple[int, int], Problem] = {}  # a thread has finished with one before it asks for the next

        def problem_of(simulation: int) -> Problem:
            if (key := (get_ident(), ends[simulation])) not in copies:
                copies[key] = models[ends[simulation]].copy()
            problem = copies[key]
            problem.model.terms["value"][: logs.shape[1]] = logs[simulation]
            problem.model.terms["known_variance"][: variances.shape[1]] = variances[simulation]
            return problem._replace(observed=problem.observed._replace(log_value=logs[simulation]))

        found = self._refits.estimate(problem_of, len(seen.catches), seen.alike, monitor)
        assert found.dynamics is not None
        return found._replace(biomass=carried_forward(found.biomass, found.dynamics, observed.pending))
