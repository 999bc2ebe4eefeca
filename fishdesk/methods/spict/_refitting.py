"""The engine inside a trial: every simulation is refitted each year, warm from its own last solution."""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from fishdesk.assessment.dynamics import Dynamics
from fishdesk.core.errors import FitError
from fishdesk.core.work import Monitor, batches, map_in_pool
from fishdesk.management.running import Estimate
from fishdesk.methods.spict import _tables as at
from fishdesk.methods.spict._derived import log_levels
from fishdesk.methods.spict._problem import Problem
from fishdesk.methods.spict._solution import Solution, find_solution

Solver: TypeAlias = Callable[[Problem, Monitor], Solution]
Advising: TypeAlias = Callable[[Solution, int], float]  # given the simulation too
_LARGEST_LOG = 300.0
_AT_A_TIME = 5  # refits for a thread
_NEAR = 1e-5  # in the objective, which leaves a mode within half a percent of its standard error


class WarmRefits:
    """`afresh` solves a problem with no start: that of a simulation that has no solution yet.

    With `advising`, a refit needs its standard errors too, and gives its own advice.
    """

    def __init__(self, afresh: Solver, advising: Advising | None = None) -> None:
        self._afresh, self._advising = afresh, advising
        self._last: dict[int, Solution] = {}

    def _usable(self, solution: Solution) -> bool:
        return solution.settled if self._advising else solution.converged

    def _solve(self, problem: Problem, start: Solution | None, monitor: Monitor) -> Solution:
        if start is None:
            return self._afresh(problem, monitor)
        errors = self._advising is not None
        found = (
            find_solution(problem, monitor, start) if errors else find_solution(problem, monitor, start, False, _NEAR)
        )
        # One more try, and no more: a search that fails takes a hundred times as long as one that does not.
        return found if self._usable(found) else find_solution(problem.copy(), monitor, None, errors)

    def estimate(
        self, problem_of: Callable[[int], Problem], simulations: int, alike: bool, monitor: Monitor
    ) -> Estimate:
        """Biomass is that at the start of the management interval. If the data are `alike`, one fit serves."""
        first, quiet = problem_of(0), monitor.silent()

        @np.errstate(all="ignore")  # a failed fit may overflow
        def refit(simulation: int) -> tuple[Solution, float] | None:
            try:
                solution = self._solve(problem_of(simulation), self._last.get(simulation), quiet)
                if not self._usable(solution):
                    return None
                advice = self._advising(solution, simulation) if self._advising else math.nan
            except (FitError, OverflowError):
                return None
            # A warm start needs none of its own tables, which for thousands of simulations would fill the memory.
            return solution._replace(problem=first, shifts=None), advice

        numbers = range(1 if alike else simulations)
        shares = map_in_pool(lambda some: list(map(refit, numbers[some])), batches(len(numbers), _AT_A_TIME), monitor)
        done = [found for share in shares for found in share] * (simulations if alike else 1)
        theta, (log_biomass, advice) = (
            np.full((simulations, len(first.keys)), np.nan),
            np.full((2, simulations), np.nan),
        )
        for simulation, found in enumerate(done):
            if found is not None:
                self._last[simulation], advice[simulation] = found
                theta[simulation], log_biomass[simulation] = (
                    found[0].theta,
                    found[0].states[first.grid.managed[0], at.LOG_B],
                )
        levels, kind = log_levels(theta), "ds"[first.specification.stochastic]
        logs = [log_biomass, levels[f"Bmsy{kind}"], levels[f"Fmsy{kind}"], levels["r"], theta[:, at.K], theta[:, at.N]]
        defined = (np.abs(logs) < _LARGEST_LOG).all(axis=0)
        biomass, bmsy, fmsy, r, K, n = np.exp(np.where(defined, logs, np.nan))
        return Estimate(biomass, bmsy, fmsy, Dynamics(r, K, n - 1, True), (lambda: advice) if self._advising else None)
