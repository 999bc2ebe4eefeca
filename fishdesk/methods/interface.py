"""What a method of assessment declares. See docs/adding-a-method.md.

A declaration is read as the window starts, so it imports its engine and its figures only inside its functions.
"""

import importlib
import pkgutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any, Literal

import msgspec

from fishdesk.assessment.records import (
    BEST,
    Checklist,
    ChecklistSettings,
    Draws,
    Fit,
    Prior,
    PriorInForce,
    Series,
    UncertaintySettings,
    draws_of,
)
from fishdesk.assessment.variants import Variant, moved_priors
from fishdesk.core.errors import InputError
from fishdesk.core.exhibits import Page, Table, View
from fishdesk.core.parts import Parts
from fishdesk.core.records import Record, replace
from fishdesk.core.work import Monitor
from fishdesk.data.readers.r_objects import RValue
from fishdesk.data.stock import StockData
from fishdesk.management.records import Advice, Assessment

if TYPE_CHECKING:
    from fishdesk.management.running import Refitter


@dataclass(frozen=True)
class Flag:
    """A flag of `fishdesk assess`. Its value reaches `Method.configured` under `key`."""

    name: str
    key: str
    help: str
    parsing: Mapping[str, Any] = field(default_factory=dict)  # further arguments for argparse


@dataclass(frozen=True)
class Stage:
    """Kernels that a helper process compiles together on a first launch."""

    name: str
    rank: int  # the lowest is compiled first
    modules: tuple[str, ...]  # that hold the kernels
    work: Callable[[StockData], object]  # something small that calls them all


class Study:
    """A further analysis of a fit that a method offers, such as likelihood profiles."""

    kind: str  # its key in the project file
    title: str
    result: type[Record]
    view: str  # the one that the window opens when its settings change
    step: Literal["diagnostics", "projections"] = "diagnostics"
    settings: tuple[type[Record], ...] = ()  # that the result depends on
    display: tuple[type[Record], ...] = ()  # that only its views depend on
    rules: tuple[str, ...] = ()  # for which `fishdesk advise --rule` turns to it
    routine = True  # whether reports and `assess --diagnose` run it unasked

    def run(self, fit: Fit, settings: Parts, monitor: Monitor) -> Record:
        raise NotImplementedError

    def page(self, result: Any, settings: Parts) -> Page:
        """Its views and findings join those of its step."""
        raise NotImplementedError

    def summary(self, result: Any) -> dict[str, Any]:
        """Its keys in `--json`."""
        return {}

    def advice(self, result: Any, settings: Parts) -> Advice | None:
        """The catch that it advises, if it is a study of one of its `rules`."""
        return None

    def options(self, result: Any) -> Table | None:
        """For the advice sheet: its catch options with their effects, the advice first."""
        return None

    def limits(self, result: Any) -> dict[str, float]:
        """For the advice sheet: the stock sizes at which its rule cuts fishing, by name, as shares of Bmsy."""
        return {}

    def interim_catch(self, data: StockData, settings: Parts) -> tuple[float, ...]:
        """For each year between the last catch and its advice, the catch that a trial is to start with."""
        return ()

    def with_rule(self, settings: Parts, rule: str) -> Parts:
        return settings

    def clicked(self, result: Any, settings: Parts, key: str, x: float, y: float) -> Parts:
        """The settings after a click in a panel that has this click key."""
        return settings


class Method:
    """Only the names and `fit` are needed. All else has a default that works on any fit."""

    name: str  # as `--method` and the project file spell it
    title: str
    purpose: str  # when to use it, in a sentence
    rank = 100  # its place in lists
    settings: tuple[type[Record], ...] = ()  # all that the fit depends on; the Fit step makes a form of each
    own_records: tuple[type[Record], ...] = ()  # any others that its fits hold
    flags: tuple[Flag, ...] = ()
    stages: tuple[Stage, ...] = ()
    test_settings = Parts()  # with which the self-test and the common checks fit an ordinary stock quickly

    # What it can do.
    quick = True  # its fits and its checks can follow edits unasked
    ways: tuple[str, ...] = (BEST,)  # of drawing, the usual one first; see DRAW_NAMES
    peels = True
    needs_index = True  # a run on a stock with no index starts with the first method that needs none
    errors: Literal["log"] | None = None  # what it takes a table's standard errors to be of, unless told
    refit_seconds = 1.0  # about what its `refitter` takes for one simulation in one year; it sizes a new trial
    refit_gives = "fit"  # what its `refitter` takes from a fit, in words that follow "the"
    second_opinion = True  # the sensitivity analysis of a fit by another method tries it, with its own defaults
    program = ""  # the R package whose runs it repeats; see `read_saved` and `script`
    shows_priors = False  # the Fit step draws its `priors`, and hands drags to `with_prior`
    studies: tuple[Study, ...] = ()
    siblings: tuple[str, ...] = ()  # methods that fit the same settings, whose draws a run may also use

    @property
    def kind(self) -> str:
        """The key of its fit among a run's results."""
        return self.name

    def fit(self, data: StockData, settings: Parts, monitor: Monitor) -> Fit:
        """Raises InputError for data or settings that it cannot take. A fit that went wrong says so in its findings."""
        raise NotImplementedError

    # Settings.

    def starting_settings(self, data: StockData) -> Parts:
        """Any that follow from the data's file."""
        return Parts()

    def configured(self, settings: Parts, data: StockData, options: Mapping[str, Any]) -> Parts:
        """With the values of its flags, and of `draws` and `seed`. Each sets the fields of its own name."""
        for kind in self.settings:
            given = {key: value for key, value in options.items() if key in kind.__struct_fields__}
            settings = settings.put(replace(settings[kind], **given))
        return settings

    def with_document(self, settings: Parts, data: StockData, document: Mapping[str, Any]) -> Parts:
        """With the contents of a `--settings` file, whose keys are here the names of fields."""
        known = [name for kind in self.settings for name in kind.__struct_fields__]
        if unknown := [key for key in document if key not in known]:
            raise InputError(
                f"The method '{self.name}' has no setting '{unknown[0]}'. Choose from: {', '.join(known)}."
            )
        for kind in self.settings:
            given = {key: value for key, value in document.items() if key in kind.__struct_fields__}
            try:
                settings = settings.put(msgspec.convert(msgspec.to_builtins(settings[kind]) | given, kind))
            except msgspec.ValidationError as error:
                raise InputError(f"A setting has the wrong form: {error}. Correct it in the settings.") from None
        return settings

    def read_saved(self, objects: Mapping[str, RValue], source: str) -> StockData | None:
        """A run that its `program` saved in R, with the settings in `stated_run`. None for any other file."""
        return None

    def script(self, data: StockData, settings: Parts) -> str:
        """An R script that repeats the run in its `program`."""
        raise InputError(f"The method '{self.name}' follows no R package, so it has no script. Leave out --script.")

    def question(self, data: StockData, settings: Parts) -> str:
        """What the user must still tell it, for a setting that can have no default. The Fit step asks, and waits."""
        return ""

    def with_indices_renamed(self, settings: Parts, names: Mapping[str, str]) -> Parts:
        return settings

    def priors(self, data: StockData, settings: Parts) -> tuple[PriorInForce, ...]:
        """Those that a fit would have."""
        return ()

    def with_prior(self, settings: Parts, key: str, prior: Prior) -> Parts:
        return settings

    def choices(self, fit: Fit) -> dict[str, list[tuple[str, str]]]:
        """Values and labels for each list that its settings name in `Setting.choices`."""
        return {"indices": [(name, name) for name in fit.series.index_names]}

    # Views.

    def page(self, fit: Fit) -> Page:
        from fishdesk.figures.fit.views import fit_page
        from fishdesk.figures.uncertainty.views import posterior_page

        return posterior_page(draws_of(fit)) if fit.posterior else fit_page(fit)

    def caveat(self, fit: Fit) -> str:
        """For the advice sheet: what a reader must know even of a fit that passes every check."""
        return ""

    def settings_views(self, fit: Fit) -> list[View]:
        """For the report: whatever settings its forms do not show."""
        return []

    def summary(self, fit: Fit) -> dict[str, Any]:
        """Its own keys in `assess --json`."""
        return {"model": fit.model}

    # Checks.

    def peel(self, fit: Fit, series: Series, monitor: Monitor) -> Fit:
        """The fit to a series that lacks the last years."""
        from fishdesk.assessment.checks import data_behind

        return self.fit(data_behind(fit.data, series), fit.settings, monitor)

    def checklist(self, fit: Fit, settings: ChecklistSettings, monitor: Monitor) -> Checklist:
        from fishdesk.assessment.checks import complete_checklist, convergence_row, posterior_rows

        rows = posterior_rows(draws_of(fit)) if fit.posterior else [convergence_row(fit)]
        return complete_checklist(fit, settings, rows, partial(self.peel, fit) if self.peels else None, monitor)

    def checks_page(self, checklist: Checklist, series_name: str | None) -> Page:
        """Its Residuals view shows the named series."""
        from fishdesk.figures.diagnostics.views import checklist_page

        return checklist_page(checklist, series_name)

    def checks_summary(self, checklist: Checklist) -> dict[str, Any]:
        """Its own keys in `assess --diagnose --json`."""
        return {}

    def variants(self, fit: Fit) -> list[Variant]:
        """Its own choices for the sensitivity analysis, which adds the indices and the other methods itself."""
        return moved_priors(self.priors(fit.data, fit.settings), partial(self.with_prior, fit.settings))

    # Draws and trials.

    def draw(self, fit: Fit, settings: UncertaintySettings, monitor: Monitor) -> Draws:
        """For each of its `ways` that needs more than the fit."""
        raise NotImplementedError

    def refitter(self, fit: Fit, settings: Parts) -> "Refitter":
        """Repeats this fit inside a trial, on each simulation's data. `settings` are the run's, with its studies'."""
        from fishdesk.methods.refitting import WholeRefitter

        return WholeRefitter(fit, self.fit)

    def simple_refitter(self, assessment: Assessment) -> "Refitter":
        """Of the default method alone: the model that a procedure sets up itself, where there is no run to refit."""
        raise NotImplementedError

    # Starting up.

    def stage_for(self, settings: Parts, kind: str) -> str:
        """The last of its stages that this kind of result needs."""
        return self.stages[-1].name if self.stages else ""

    def load(self) -> None:
        """Import its whole folder now, so that no two threads do so at once later."""
        folder = importlib.import_module(type(self).__module__.rpartition(".")[0])
        for module in pkgutil.iter_modules(folder.__path__):
            importlib.import_module(f"{folder.__name__}.{module.name}")


def editable_priors(method: Method, data: StockData, settings: Parts) -> dict[str, PriorInForce]:
    """Its lognormal priors, by key; none while the data or the settings are wrong, of which a fit will tell."""
    try:
        return {prior.key: prior for prior in method.priors(data, settings) if prior.family == "lognormal"}
    except InputError:
        return {}
