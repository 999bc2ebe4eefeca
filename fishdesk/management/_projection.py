"""Projections of every draw under set targets, the Kobe II matrix, and the catch that a rule advises."""

import math
from dataclasses import replace as changed

import numpy as np

from fishdesk.assessment.dynamics import HIGHEST_F, Harvest
from fishdesk.assessment.records import Draws, at_least_bmsy, at_most_fmsy
from fishdesk.core.errors import InputError
from fishdesk.core.findings import Finding
from fishdesk.core.records import Floats, check_settings, replace
from fishdesk.core.spread import percentiles
from fishdesk.core.streams import stream, unbiased_factor
from fishdesk.core.work import Monitor
from fishdesk.management._observation import Observer, real_data_for
from fishdesk.management._procedure import CATEGORY_3, NEED_NO_INDEX, OWN_RULE, Rule, check_rule
from fishdesk.management._production_stock import INVENTED_INDEX, ProductionStock, fitted_stock
from fishdesk.management._projection_settings import Projected, Projection, ProjectionSettings, Scenario
from fishdesk.management._rules import Estimate, Evidence, Observed, anchors_of, apply_rule, stale_index
from fishdesk.management._stock import REMNANT, Noise, Year
from fishdesk.management._trial import MOST_BYTES, about
from fishdesk.management._trial_settings import Observation

_PATHS_OF_ONE_FIT = 1000  # so that process error and error on F show
_MATRIX_STEPS = 10


def _estimate(stock: ProductionStock, biomass: Floats) -> Estimate:
    return Estimate(biomass, stock.history.bmsy, stock.fmsy, stock.dynamics)


def _observation(stock: ProductionStock) -> Observation:
    """With no error. Advice uses the survey at the start of its own year, if the data have such a one."""
    survey, start = stock.history.survey, stock.history.next_year
    opening = survey.years is not None and start in survey.years and survey.timing == 0
    return Observation(sigma=0.0, lag=0 if opening else 1)


def _check_needs_no_index(stock: ProductionStock, rule: Rule) -> None:
    if stock.history.survey.values is None and rule.kind not in NEED_NO_INDEX:
        raise InputError("This rule follows an index, and the fit has none. Choose a rule on F or on catch.")


def _real_data(stock: ProductionStock, interim_years: int, noise: Noise) -> Observed:
    history = stock.history
    if history.survey.values is None:
        return Observer(history, _observation(stock), noise).observed(0, history.catch[:0], history.catch[-1])
    return real_data_for(history, history.next_year + interim_years, Observation(lag=0), history.catch)


class _RuleFollower:
    """Applies a rule year after year, to the true stock and to an index that has no error."""

    def __init__(self, stock: ProductionStock, rule: Rule, noise: Noise) -> None:
        _check_needs_no_index(stock, rule)
        self._stock, self._rule, self._observer = stock, rule, Observer(stock.history, _observation(stock), noise)
        self._tac = self._last_open = stock.history.catch[-1]
        self._anchors = anchors_of(rule, self._observed(0))

    def _observed(self, step: int) -> Observed:
        return self._observer.observed(step, np.empty((0, len(self._tac))), self._last_open)

    def tac(self, step: int, biomass: Floats) -> Floats:
        asked = apply_rule(self._rule, Evidence(self._observed(step), _estimate(self._stock, biomass), self._anchors))
        return np.where(np.isfinite(asked), asked, self._tac)

    def record(self, step: int, tac: Floats, opening: Floats, year: Harvest) -> None:
        self._tac, self._last_open = tac, np.where(tac > 0, tac, self._last_open)
        self._observer.record(step, Year(year.catch, year.rate, opening, year.exploited, year.biomass, year.biomass))


class _Projector:
    def __init__(self, draws: Draws, settings: ProjectionSettings, noise: Noise, monitor: Monitor) -> None:
        self.stock: ProductionStock = fitted_stock(draws, None, settings.process, settings.highest_f, noise)
        self._settings, self._noise, self._monitor = settings, noise, monitor
        history = self.stock.history
        self._past_f = np.resize(draws.paths["F"], (noise.simulations, len(history.catch))).T
        last_f = self._past_f[-1]
        self._latest = {"catch": history.catch[-1], "f": last_f, "biomass": history.biomass[-1]}
        self._per_ratio = {"f_ratio": self.stock.fmsy, "biomass_ratio": history.bmsy}

    def _rate_for_biomass(self, biomass: Floats, target: Floats) -> Floats:
        low, high = np.zeros(len(biomass)), np.full(len(biomass), HIGHEST_F)
        for _ in range(44):
            middle = (low + high) / 2
            left_over = self.stock.dynamics.harvest(biomass, middle, math.inf, by_rate=True).biomass > target
            low, high = np.where(left_over, middle, low), np.where(left_over, high, middle)
        return np.where(high == HIGHEST_F, high, low)

    def _aim(self, scenario: Scenario, step: int) -> tuple[str, Floats]:
        interim, ones = self._settings.interim_catch, np.ones(self._noise.simulations)
        if step < len(interim):
            return "catch", interim[step] * ones
        kind = scenario.target.removesuffix("_ratio")
        if not scenario.values:
            return kind, self._latest[kind]
        return kind, scenario.values[min(step - len(interim), len(scenario.values) - 1)] * self._per_ratio.get(
            scenario.target, ones
        )

    def run(self, scenario: Scenario) -> Projected:
        stock, years, error = self.stock, self._noise.years, self._settings.f_error
        biomass, (rate, catch) = (
            np.empty((years + 1, self._noise.simulations)),
            np.empty((2, years, self._noise.simulations)),
        )
        biomass[0], shortfall = stock.history.biomass[-1], np.zeros(years)
        follower = _RuleFollower(stock, scenario.rule, self._noise) if scenario.target == "rule" else None
        for step in range(years):
            self._monitor.check()
            if follower and step >= len(self._settings.interim_catch):
                kind, aim = "catch", follower.tac(step, biomass[step])
            else:
                kind, aim = self._aim(scenario, step)
            wanted = self._rate_for_biomass(biomass[step], aim) if kind == "biomass" else aim
            by_rate, varied = kind != "catch", error > 0 and step >= len(self._settings.interim_catch)
            factor = unbiased_factor(self._noise.errors("fishing")[step], error) if varied else 1.0
            if varied and not by_rate:  # the maximum F comes after the error, or a shortfall would go uncounted
                wanted, by_rate = stock.dynamics.harvest(biomass[step], wanted, math.inf).rate, True
            year = stock.harvest(step, biomass[step], wanted * factor, by_rate)
            attempted = aim * factor
            if kind != "catch":
                attempted = stock.dynamics.harvest(biomass[step], wanted * factor, HIGHEST_F, by_rate=True).catch
            shortfall[step] = np.mean(np.where(year.rate >= stock.highest_f, np.maximum(attempted - year.catch, 0), 0))
            biomass[step + 1], rate[step], catch[step] = year.biomass, year.rate, year.catch
            if follower:
                follower.record(step, aim, biomass[step], year)
        paths = {
            "B": biomass,
            "F": rate,
            "B_Bmsy": biomass / stock.history.bmsy,
            "F_Fmsy": rate / stock.fmsy,
            "catch": catch,
        }
        return Projected(
            scenario.name,
            {key: path.T for key, path in paths.items()},
            shortfall,
            np.mean(rate >= stock.highest_f, axis=1),
        )

    def advice(self, biomass: Floats) -> tuple[Floats, list[Finding]]:
        """`biomass` is at the start of the year of advice. Index rules see the real data alone."""
        rule, interim = self._settings.rule, self._settings.interim_catch
        _check_needs_no_index(self.stock, rule)
        observed = _real_data(self.stock, len(interim), self._noise)
        if interim:
            observed = changed(observed, last_tac=np.full(len(biomass), interim[-1]))
        tac = apply_rule(rule, Evidence(observed, _estimate(self.stock, biomass), anchors_of(rule, observed)))
        return tac, stale_index(0 if rule.kind in NEED_NO_INDEX else observed.index_age, observed.year)

    def rerun(self) -> dict[str, Floats]:
        """The past from its first biomass, with error on each year's F. Each year keeps its own process error."""
        stock, history = self.stock, self.stock.history
        some = slice(_PATHS_OF_ONE_FIT)
        dynamics = stock.dynamics._replace(r=stock.dynamics.r[some], K=stock.dynamics.K[some], p=stock.dynamics.p[some])
        fitted, past_f = history.biomass[:, some], self._past_f[:, some]
        errors = stream(self._settings.seed, "past fishing").standard_normal(past_f.T.shape).T
        biomass, (rate, catch) = fitted.copy(), np.empty((2, *past_f.shape))
        for step, (f, factor) in enumerate(
            zip(past_f, unbiased_factor(errors, self._settings.past_f_error), strict=True)
        ):
            floor, cap = REMNANT * dynamics.K, max(stock.highest_f, float(f.max()))
            expected = np.maximum(dynamics.harvest(fitted[step], f, cap, by_rate=True).biomass, floor)
            year = dynamics.harvest(biomass[step], f * factor, cap, by_rate=True)
            biomass[step + 1] = np.maximum(year.biomass, floor) * fitted[step + 1] / expected
            rate[step], catch[step] = year.rate, year.catch
        paths = {"B_Bmsy": biomass / history.bmsy[some], "F_Fmsy": rate / stock.fmsy[some], "catch": catch}
        return {key: percentiles(path.T) for key, path in paths.items()}


def round_catches(highest: float) -> Floats:
    magnitude = 10.0 ** math.floor(math.log10(highest / _MATRIX_STEPS))
    step = next(magnitude * size for size in (1, 2, 2.5, 5, 10) if magnitude * size * _MATRIX_STEPS * 1.2 >= highest)
    return np.asarray(step * np.arange(math.ceil(highest / step) + 1))


def _check_rule(rule: Rule) -> None:
    check_rule(rule)
    if rule.kind in CATEGORY_3:
        raise InputError(f"The {rule.kind} rule needs no projection. Use it in the Data-limited step, or in a trial.")
    if rule.kind == OWN_RULE:
        raise InputError(
            "A method's own advice cannot be applied to draws; where a method has any, it has its own view here. "
            "Choose another rule."
        )


def _check(settings: ProjectionSettings, paths: int) -> None:
    check_settings(settings)
    _check_rule(settings.rule)
    if not settings.scenarios:
        raise InputError("There is no scenario to project. Add one.")
    for scenario in settings.scenarios:
        with about(scenario.name):
            check_settings(scenario)
            if scenario.target == "rule":
                _check_rule(scenario.rule)
    if len(settings.interim_catch) >= settings.years:
        raise InputError("The interim catches fill every year of the projection. Project more years.")
    if (size := 8 * paths * settings.years * (5 * len(settings.scenarios) + 12)) > MOST_BYTES:
        raise InputError(
            f"This projection would need about {size / 2**30:,.1f} GB of memory. Use fewer draws, years or scenarios."
        )


def _paths(draws: Draws) -> int:
    return draws.count if draws.count > 1 else _PATHS_OF_ONE_FIT


def as_advised_from(draws: Draws, settings: ProjectionSettings) -> tuple[Observed, Estimate]:
    """The real data, as one simulation would see them, and each draw's stock at the end of the catches."""
    one, every = (Noise(settings.seed, count, 1) for count in (1, draws.count))
    first, whole = (fitted_stock(draws, None, settings.process, settings.highest_f, noise) for noise in (one, every))
    return _real_data(first, 0, one), _estimate(whole, whole.history.biomass[-1])


def next_advice(draws: Draws, settings: ProjectionSettings) -> float:
    """What a projection would advise, without the rest of its work."""
    interim = len(settings.interim_catch)
    noise = Noise(settings.seed, _paths(draws), max(settings.years, interim + 1))
    projector = _Projector(draws, settings, noise, Monitor())
    biomass = projector.run(Scenario()).paths["B"][:, interim] if interim else projector.stock.history.biomass[-1]
    return float(np.percentile(projector.advice(biomass)[0], settings.percentile))


def project(draws: Draws, settings: ProjectionSettings, monitor: Monitor) -> Projection:
    paths = _paths(draws)
    _check(settings, paths)
    projector = _Projector(draws, settings, Noise(settings.seed, paths, settings.years), monitor)
    scenarios = tuple(projector.run(scenario) for scenario in settings.scenarios)
    history = projector.stock.history
    catches = (
        np.unique(settings.catches)
        if settings.catches
        else round_catches(1.2 * max(np.median(history.msy), history.catch[-1, 0]))
    )
    rows: list[list[Floats]] = []
    for catch in catches:
        monitor.report(len(rows) / len(catches))
        constant = projector.run(replace(Scenario(), values=(catch,)))
        large, gentle = at_least_bmsy(constant.paths["B_Bmsy"][:, :-1]), at_most_fmsy(constant.paths["F_Fmsy"])
        rows.append([large.mean(axis=0), gentle.mean(axis=0), (large & gentle).mean(axis=0), constant.capped])
    advice, about_data = projector.advice(scenarios[0].paths["B"][:, len(settings.interim_catch)])
    return Projection(
        settings=settings,
        fit=draws.fit,
        method=draws.method,
        first_year=history.next_year,
        past={key: percentiles(draws.paths[key]) for key in draws.fit.paths},
        scenarios=scenarios,
        matrix_catches=catches,
        matrix=dict(zip(("biomass", "fishing", "both", "capped"), np.array(rows).swapaxes(0, 1), strict=True)),
        advice=advice,
        highest_f=projector.stock.highest_f,
        findings=(*(finding for finding in history.findings if finding != INVENTED_INDEX), *about_data),
        rerun=projector.rerun(),
    )
