"""A strategy trial: every procedure on every operating model."""

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TypeAlias

import numpy as np

from fishdesk.ages.records import PopulationSettings
from fishdesk.assessment.records import Draws
from fishdesk.core.errors import InputError
from fishdesk.core.findings import Finding, Remedy
from fishdesk.core.records import Floats, check_settings
from fishdesk.core.spread import percentiles
from fishdesk.core.work import Monitor, map_in_pool, map_in_turn
from fishdesk.data.stock import StockData
from fishdesk.management._age_stock import AgeStock
from fishdesk.management._assessing import Refitters
from fishdesk.management._loop import OwnRule, World, run_loop
from fishdesk.management._procedure import REFITTED, Assessment, check_procedure
from fishdesk.management._production_stock import fitted_stock, simulated_stock
from fishdesk.management._results import Trajectories, TrialResult, TrueStock
from fishdesk.management._stock import USUAL_AUTOCORRELATION, Noise, Stock
from fishdesk.management._trial_settings import OperatingModel, TrialSettings

Source: TypeAlias = Draws | StockData | PopulationSettings

MOST_BYTES = 3 * 2**30
MOST_HOURS = 24  # of refitting, on one core
_SMALL_BATCH = 1000  # simulations
_WORLDS_AT_ONCE = 5  # of that size
_ENOUGH_FOR_THE_PAST = 2000  # simulations behind the ribbons of the years before management


@contextmanager
def about(name: str) -> Iterator[None]:
    """Say which part of the trial a message is about."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from error


def check_size(settings: TrialSettings, past_values: int) -> None:
    """`past_values` measures the past that is held at once: years and index values, or years times ages."""
    cells = len(settings.models) * len(settings.procedures)
    pooled = sum(model.role == "reference" for model in settings.models)
    # Showing a trial takes B/Bmsy, and for a reference set a pooled copy of every table.
    shown = len(settings.procedures) * (6 * pooled if pooled > 1 else 1)
    each = 8 * ((6 * cells + shown + 10) * (settings.years + 1) + 7 * past_values)
    if each * settings.simulations > MOST_BYTES:
        raise InputError(
            f"This trial would need about {each * settings.simulations / 2**30:,.1f} GB of memory, and the limit is "
            f"{MOST_BYTES / 2**30:g} GB: {settings.simulations:,} simulations × {settings.years} years × "
            f"{len(settings.procedures)} procedures × {len(settings.models)} operating models. Cut the simulations to "
            f"{MOST_BYTES // each:,}, or use fewer years, procedures or operating models."
        )


def check_time(settings: TrialSettings, refit_seconds: Callable[[Assessment], float]) -> None:
    refitted = [procedure for procedure in settings.procedures if procedure.assessment.kind in REFITTED]
    each = sum(len(range(0, settings.years, p.interval)) * refit_seconds(p.assessment) for p in refitted)
    hours = each * len(settings.models) * settings.simulations / 3600
    if hours > MOST_HOURS:
        raise InputError(
            f"The refits of this trial would take about {hours:,.0f} hours on one core, and the limit is {MOST_HOURS}. "
            f"Cut the simulations to {int(settings.simulations * MOST_HOURS / hours):,}, use fewer years, procedures "
            "or operating models, or take the shortcut."
        )


def check_trial(settings: TrialSettings) -> None:
    check_settings(settings)
    for kind, parts in (("operating model", settings.models), ("procedure", settings.procedures)):
        names = [part.name for part in parts]
        if not names:
            raise InputError(f"The trial has no {kind}. Add one.")
        if twins := [name for name in names if names.count(name) > 1]:
            raise InputError(f"More than one {kind} is called '{twins[0]}'. Rename one.")
    if settings.first_advice >= settings.years:
        raise InputError("The interim TACs fill every year of the trial, so no advice is given. Run more years.")
    if all(model.role != "reference" for model in settings.models):
        raise InputError("Every operating model is a robustness test. Put at least one in the reference set.")
    for model in settings.models:
        with about(model.name):
            check_settings(model)
    for procedure in settings.procedures:
        with about(procedure.name):
            check_procedure(procedure)


def make_world(model: OperatingModel, source: Source, settings: TrialSettings, monitor: Monitor) -> World:
    noise = Noise(settings.seed, settings.simulations, settings.years)
    stock: Stock
    monitor.check()
    with about(model.name):
        if isinstance(source, Draws):
            stock = fitted_stock(source, model.index, model.process, model.highest_f, noise, model.change)
        elif isinstance(source, StockData):
            stock = simulated_stock(source, model.index, model.process, model.highest_f, noise, model.change)
        else:
            stock = AgeStock(source, model, noise, monitor)
    monitor.check()
    return World(model, stock, noise, settings.interim_catch)


def _errors_in_force(world: World) -> Iterator[Finding]:
    """Whatever the settings leave to the fit or to a default is said."""
    model, history = world.model, world.stock.history
    fitted = any(finding.kind == "own_process_error" for finding in history.findings)
    if history.dynamics and not fitted and model.process.sd is None and model.process.otherwise:
        what = f"The fit has no process error, so an SD of {model.process.otherwise:g} is assumed."
        yield Finding("note", "assumed_process_error", what, facts={"sd": model.process.otherwise})
    elif history.dynamics and not fitted and not model.process.sd:
        what = "The stock has no process error, so the future has no good or bad years, and risks are too sure."
        yield Finding("note", "no_process_error", what, Remedy(in_window="Set one under Models."))
    if model.observation.autocorrelation is None:
        rho = history.survey.autocorrelation
        source = "by default" if rho == USUAL_AUTOCORRELATION else "as the fit's residuals have"
        what = f"Index errors have an autocorrelation of {rho:g}, {source}."
        yield Finding("note", "index_autocorrelation", what, facts={"autocorrelation": rho})


def true_stock(world: World) -> TrueStock:
    history, some = world.stock.history, slice(_ENOUGH_FOR_THE_PAST)
    return TrueStock(
        first_year=history.next_year,
        bmsy=history.bmsy,
        unfished=history.unfished,
        past_ratio=percentiles((history.biomass[:, some] / history.bmsy[some]).T),
        past_catch=np.median(history.catch[:, some], axis=1),
        index_per_bmsy=float(
            np.median((history.survey.q * history.bmsy * history.surveyed[-1] / history.biomass[-1])[some])
        ),
        index_rate_at_msy=float(
            np.median(
                (history.msy / history.bmsy / history.survey.q * history.biomass[-1] / history.surveyed[-1])[some]
            )
        ),
        fmsy_rate=float(np.median((history.msy / history.bmsy)[some])),
        unit=history.unit,
        instantaneous=history.instantaneous,
        findings=(*history.findings, *_errors_in_force(world)),
    )


def _costs(settings: TrialSettings) -> Floats:
    return np.array([300 / p.interval if p.assessment.kind in REFITTED else 1 for p in settings.procedures])


def _run_cells(
    settings: TrialSettings,
    worlds: Sequence[World],
    refitters: Refitters,
    monitor: Monitor,
    own_rules: Mapping[str, OwnRule],
) -> list[tuple[Trajectories, ...]]:
    """Every procedure in each world. Cells that run side by side start with the slowest."""
    costs = np.tile(_costs(settings), (len(worlds), 1))
    done = np.zeros(costs.shape)

    def run(cell: tuple[int, int]) -> Trajectories:
        def report(share: float) -> None:
            done[cell] = share
            monitor.report(float(np.sum(done * costs) / costs.sum()))

        world, procedure = worlds[cell[0]], settings.procedures[cell[1]]
        with about(f"{procedure.name}, on {world.model.name}"):
            return run_loop(world, procedure, refitters, monitor, own_rules.get(procedure.name), report)

    rows, columns = range(len(worlds)), range(len(settings.procedures))
    cells = list(itertools.product(rows, columns))
    if together := _side_by_side(settings, own_rules):
        cells.sort(key=lambda cell: -costs[cell])
    found = dict(zip(cells, (map_in_pool if together else map_in_turn)(run, cells, monitor.silent()), strict=True))
    return [tuple(found[row, column] for column in columns) for row in rows]


def _side_by_side(settings: TrialSettings, own_rules: Mapping[str, OwnRule]) -> bool:
    """A small batch of refits cannot keep the cores busy by itself, but several cells can."""
    refitting = int(np.sum(_costs(settings) > 1))
    return not own_rules and refitting >= 2 and settings.simulations <= _SMALL_BATCH


def run_worlds(
    settings: TrialSettings,
    worlds: Sequence[World] | Iterator[World],
    refitters: Refitters,
    monitor: Monitor,
    own_rules: Mapping[str, OwnRule] | None = None,
) -> TrialResult:
    """`worlds` follow the operating models. `own_rules` replace the rules of the procedures that they name."""
    stocks: list[TrueStock] = []
    cells: list[tuple[Trajectories, ...]] = []
    own_rules, waiting, count = own_rules or {}, iter(worlds), len(settings.models)
    at_once = _WORLDS_AT_ONCE if _side_by_side(settings, own_rules) else 1
    while some := list(itertools.islice(waiting, at_once)):
        share = monitor.part(len(cells) / count, (len(cells) + len(some)) / count)
        cells += _run_cells(settings, some, refitters, share, own_rules)
        stocks += map(true_stock, some)
    pooled = [stock for stock, model in zip(stocks, settings.models, strict=True) if model.role == "reference"]
    if len(units := {stock.unit for stock in pooled if stock.unit}) > 1:
        raise InputError(
            f"The reference set mixes units of catch ({', '.join(sorted(units))}). Use one unit, or make a robustness "
            f"test of the odd one."
        )
    return TrialResult(settings, tuple(stocks), tuple(cells))
