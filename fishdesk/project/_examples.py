"""The example projects."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from importlib import resources
from pathlib import Path

from fishdesk.ages.records import PopulationSettings, Variation
from fishdesk.assessment.records import SimulatedStock
from fishdesk.core.errors import InputError
from fishdesk.core.parts import Parts
from fishdesk.core.records import replace
from fishdesk.data.stock import StockData
from fishdesk.limited.records import LifeHistory
from fishdesk.management.records import (
    Assessment,
    Implementation,
    Observation,
    OperatingModel,
    Procedure,
    Reporting,
    Rule,
    TrialSettings,
    TuningSettings,
    starter_procedures,
)
from fishdesk.methods.registry import DEFAULT_METHOD, configured_for, method_named, methods
from fishdesk.project._document import Dataset, Population, Project, Run, Trial
from fishdesk.project._operations import add_item, add_stock
from fishdesk.project._several import add_ensemble
from fishdesk.project._trials import add_trial

_HAKE = (
    "An invented stock, simulated from a Schaefer model with r = 0.5, K = 60,000 t and a process SD of 0.05. Its true "
    "B/K in 2024 is 0.54."
)


def _file(name: str) -> AbstractContextManager[Path]:
    return resources.as_file(resources.files("fishdesk.resources") / "examples" / name)


def _read(name: str) -> StockData:
    from fishdesk.data.readers.files import read_stock

    with _file(name) as path:
        return read_stock([path])


def _redfish() -> Project:
    data = _read("redfish.csv")
    credit = (
        "An invented stock with an absolute survey every second year, from G. Fay's CINAR MSE workshop (2022), "
        "after Hamon and Poos in Edwards and Dankel (eds), Management Science in Fisheries."
    )
    settings = configured_for(method_named(DEFAULT_METHOD), Parts(), data, {"fix": {"q": 1.0}}, None)
    project = add_stock(Project(), Dataset(0, replace(data, name="Redfish", notes=(credit,))), settings)[0]
    stock = OperatingModel("Redfish", project.runs[0].id, draws="covariance", observation=Observation(lag=0))
    ramps = (
        Procedure(
            f"Ramp to {rate:g}" + (f", {overshoot:g} % over" if overshoot else ""),
            Rule("index_ramp", low_index=211.4, high_index=528.5, high_rate=rate),
            implementation=Implementation(overshoot),
        )
        for rate in (0.05, 0.15)
        for overshoot in (0.0, 20.0)
    )
    trial = TrialSettings((stock,), (Procedure("Fixed rate 0.1", Rule("fixed_rate", rate=0.1)), *ramps), 2000, 21)
    reporting = Reporting(b_lim=0.25, b_lim_of="K", highest_risk=None, y="p_above_blim")
    return add_item(project, Trial(0, "Five scenarios", trial, reporting, TuningSettings(statistic="p_above_blim")))[0]


def _simulated() -> Project:
    from fishdesk.assessment.dynamics import simulate

    return add_stock(Project(), Dataset(0, simulate(SimulatedStock()), SimulatedStock()))[0]


def _ages() -> Project:
    M = (1.0, 0.6, 0.5, 0.4, 0.35, 0.35, *[0.3] * 10)
    settings = PopulationSettings(f=0.5, variation=Variation(M=0.2), at_age={"M": M})
    project, population = add_item(Project(), Population(0, "Ages", settings))
    procedures = starter_procedures(Assessment(b0=0.4, q=1.0, r_prior=0.5))
    trial = TrialSettings((OperatingModel("Ages", population, "ages"),), procedures)
    return add_item(project, Trial(0, "Managed by a production model", trial, Reporting(first_year=16)))[0]


def _hake() -> StockData:
    return replace(_read("hake.csv"), name="Invented hake", notes=(_HAKE,))


def _methods() -> Project:
    project, stock = add_item(Project(), Dataset(0, _hake()))
    for method in (method for method in methods().values() if method.needs_index):
        project = add_item(project, Run(0, method.title, stock, method.name))[0]
    project = add_ensemble(project, project.runs)[0]
    return add_trial(project, project.runs[0])[0]


def _lengths() -> Project:
    from fishdesk.data.lengths.reading import lengths_from
    from fishdesk.data.lengths.records import LengthOptions
    from fishdesk.data.readers.files import load_tables

    with _file("hake-lengths.csv") as path:
        lengths = lengths_from(load_tables(path, None), LengthOptions())
    note = "The lengths are simulated apart from the catches, at an F/M that falls from 1.5 to 0.9."
    data = replace(data := _hake(), indices=data.indices[:1], notes=(_HAKE, note))
    life = LifeHistory(Linf=100.0, k=0.15, L50=50.0, L95=60.0)
    return add_item(Project(), Dataset(0, data, lengths=lengths, life=life))[0]


def _catches() -> Project:
    data, method = replace(_hake(), indices=()), next(each for each in methods().values() if not each.needs_index)
    settings = configured_for(method, Parts(), data, {"depletion": (0.3, 0.7), "resilience": "medium"}, None)
    project, stock = add_item(Project(), Dataset(0, data))
    return add_item(project, Run(0, method.title, stock, method.name, settings))[0]


EXAMPLES: dict[str, tuple[str, Callable[[], Project]]] = {
    "redfish": ("A depleted stock with an absolute survey, and five ways to manage it", _redfish),
    "simulated": ("A simulated stock, to set estimates against the truth", _simulated),
    "ages": ("An overfished age-structured population, managed by a production model", _ages),
    "methods": ("One stock by five methods, SPiCT and JABBA among them", _methods),
    "lengths": ("Lengths and a survey, for the Data-limited step", _lengths),
    "catches": ("Catches alone, with a belief about depletion", _catches),
}


def example(name: str) -> Project:
    if name not in EXAMPLES:
        raise InputError(f"There is no example '{name}'. Choose one of: {', '.join(EXAMPLES)}.")
    return EXAMPLES[name][1]()
