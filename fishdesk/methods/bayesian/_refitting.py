"""The state-space model inside a trial, where its posterior mode stands in for its draws."""

from collections.abc import Callable, Iterable
from dataclasses import replace as changed
from typing import TypeAlias

import numpy as np

from fishdesk.assessment.dynamics import Dynamics
from fishdesk.assessment.records import PROCESS_SD, Fit, PriorInForce, Series
from fishdesk.core.errors import InputError
from fishdesk.core.records import Floats, Ints, replace
from fishdesk.core.work import Monitor
from fishdesk.management.running import Estimate, Observed, Seen, carried_forward, series_seen
from fishdesk.methods.bayesian._arrange import make_layout, preset_model
from fishdesk.methods.bayesian._conventions import Plan
from fishdesk.methods.bayesian._fit import check_enough, plain_layout
from fishdesk.methods.bayesian._layout import Layout
from fishdesk.methods.bayesian._mode import Modes, find_modes
from fishdesk.methods.bayesian._priors import priors_in_force
from fishdesk.methods.bayesian._settings import StateSpaceSettings
from fishdesk.methods.bayesian._target import first_reference, make_target, split_reports, starts
from fishdesk.methods.classic.engine import DERIVED, SHAPE, Model
from fishdesk.methods.classic.settings import settings_for

Arrange: TypeAlias = Callable[[Series], Layout]

_STARTS = 4
_ROUNDS_AFRESH = 4  # each linearises the guide at the last one's peak
_FIRST_SPREAD = 0.02


def _with_process_sd_held(priors: Iterable[PriorInForce], fit: Fit) -> tuple[PriorInForce, ...]:
    """At the run's median. Near an SD of 0 the density can have a tall, narrow peak that holds almost no probability,
    and a mode there would stand for a model with no process error.
    """
    held = PriorInForce(PROCESS_SD, "fixed", fit.estimates[PROCESS_SD])
    return tuple(held if prior.key == PROCESS_SD else prior for prior in priors)


def own_layouts(fit: Fit) -> Arrange:
    """For the Bayesian method. Priors that follow from the data stay as the first refit has them."""
    kept: dict[tuple[str, ...], tuple[PriorInForce, ...]] = {}

    def arrange(series: Series) -> Layout:
        settings = settings_for(fit, series)
        if series.index_names not in kept:
            kept[series.index_names] = priors_in_force(series, settings, fit.settings[StateSpaceSettings])
        return make_layout(Model(series, settings), _with_process_sd_held(kept[series.index_names], fit))

    return arrange


def planned_layouts(fit: Fit, plan: Plan) -> Arrange:
    """For a preset. A belief stays with its year, and new catches have the error of the last real one."""

    def arrange(series: Series) -> Layout:
        model, rules = preset_model(series, plan.priors), plan.conventions
        priors = {prior.key: prior for prior in plan.priors}
        for key in (key for key in model.keys if ":" in key and key not in priors):  # an index of another stock
            like = next(prior for prior in plan.priors if prior.key.startswith(key.partition(":")[0] + ":"))
            priors[key] = replace(like, key=key)
        beliefs = tuple(each for each in rules.beliefs if series.first_year <= (each.year or 0) <= series.last_year)
        if len(beliefs) < len(rules.beliefs) and not series.index_names:
            raise InputError("With no index, the model needs its belief, whose year these catches do not reach.")
        errors = rules.catch_log_sd + rules.catch_log_sd[-1:] * len(series.catch)
        rules = changed(rules, beliefs=beliefs, catch_log_sd=errors)
        layout = make_layout(model, _with_process_sd_held(priors.values(), fit), rules)
        # A mode is sought from a rough reference, whose errors a straight guide would pass on to the path.
        return layout._replace(straight=not series.index_names)

    return arrange


def _rows(modes: Modes, rows: Ints) -> Modes:
    return Modes._make(table[rows] for table in modes)


def _settled(
    layout: Layout, seen: Seen, rows: Ints, start: tuple[Floats, Floats, Floats], rounds: int, monitor: Monitor
) -> Modes:
    for _ in range(rounds):
        modes = find_modes(layout, seen.catches[rows], seen.log_indices[rows], start, monitor)
        states = split_reports(layout, modes.reports).states
        modes = modes._replace(path=np.where(np.isfinite(states), states, modes.path))
        start = modes.leading, modes.spread, modes.path
    return modes


def _afresh(layout: Layout, seen: Seen, rows: Ints, monitor: Monitor) -> Modes:
    """For each row, the highest peak from the sampler's own starts."""
    leading, tries = len(layout.slots), len(rows) * _STARTS
    points = np.tile(starts(layout, make_target(layout), _STARTS, 1)[:, :leading], (len(rows), 1))
    spread, path = (
        np.tile(_FIRST_SPREAD * np.eye(leading), (tries, 1, 1)),
        np.tile(first_reference(layout).usual, (tries, 1)),
    )
    modes = _settled(layout, seen, np.repeat(rows, _STARTS), (points, spread, path), _ROUNDS_AFRESH, monitor)
    return _rows(modes, _STARTS * np.arange(len(rows)) + modes.height.reshape(-1, _STARTS).argmax(axis=1))


def exercise(series: Series) -> None:
    """Calls the kernel, so that it is compiled."""
    layout = plain_layout(series)
    _afresh(layout, Seen(series, series.catch[None], series.log_index[None]), np.zeros(1, np.int64), Monitor())


class ModeRefitter:
    """Each refit starts from that simulation's last one, and one that goes wrong starts afresh."""

    def __init__(self, fit: Fit, arrange: Arrange, least_lag: int = 0) -> None:
        """With a `least_lag` of 1, no survey after the last catch is fitted."""
        self._fit, self._arrange, self._least_lag = fit, arrange, least_lag
        self._last: tuple[tuple[str, ...], Modes] | None = None

    def _modes(self, layout: Layout, seen: Seen, monitor: Monitor) -> Modes:
        rows = np.arange(len(seen.catches))
        if self._last and self._last[0] == seen.series.index_names:
            last = self._last[1]
        else:
            last = _rows(_afresh(layout, seen, rows[:1], monitor), 0 * rows)
            if seen.alike:
                return last
        path = np.pad(last.path, ((0, 0), (0, len(layout.catch) + 1 - last.path.shape[1])), "edge")
        modes = _settled(layout, seen, rows, (last.leading, last.spread, path), 1 if self._last else 2, monitor)
        if len(lost := np.flatnonzero(~np.isfinite(modes.height))):
            for table, again in zip(modes, _afresh(layout, seen, lost, monitor), strict=True):
                table[lost] = again
        return modes

    def estimate(self, observed: Observed, monitor: Monitor) -> Estimate:
        seen = series_seen(changed(observed, lag=max(observed.lag, self._least_lag)), self._fit.series)
        check_enough(self._fit.data, seen.series, indexed=bool(self._fit.series.index_names))
        layout = self._arrange(seen.series)
        modes = self._modes(layout, seen, monitor)
        self._last = seen.series.index_names, modes
        reports = split_reports(layout, np.where(np.isfinite(modes.height)[:, None], modes.reports, np.nan))
        r, K, bmsy, fmsy = (np.exp(reports.derived[:, DERIVED.index(key)]) for key in ("r", "K", "Bmsy", "Fmsy"))
        dynamics = Dynamics(r, K, np.expm1(reports.theta[:, SHAPE]), False, layout.plim)
        biomass = carried_forward(K * np.exp(reports.states[:, -1]), dynamics, observed.pending)
        return Estimate(biomass, bmsy, fmsy, dynamics)
