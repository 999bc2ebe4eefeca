"""How projections and trials draw on the rest of a project."""

import math

from fishdesk.assessment.records import BEST, POSTERIOR
from fishdesk.assessment.several import last_catch_year
from fishdesk.core.errors import InputError
from fishdesk.core.records import replace
from fishdesk.data.stock import CATCH, EFFORT, StockData, observations
from fishdesk.management.records import (
    OWN_RULE,
    RULE_NAMES,
    Assessment,
    Observation,
    OperatingModel,
    Procedure,
    Rule,
    TrialSettings,
    assessment_for_population,
    starter_procedures,
    starter_trial,
    trial_of_run,
    tuned_setting,
    with_number,
)
from fishdesk.methods.interface import Study
from fishdesk.project._document import Dataset, Item, Key, Population, Project, Run, Trial
from fishdesk.project._operations import add_item
from fishdesk.project._sources import Drawing, drawing_of, draws_key, fit_key, method_of

_ERROR_OF_AN_ASSESSMENT = 0.2  # the log-SD of its last numbers, which its files do not give


def source_names(project: Project) -> dict[int, str]:
    """Everything that can be the true stock of an operating model."""
    return {
        **{run.id: f"{project.data_of(run).name}: {run.name}" for run in project.runs},
        **{item.id: f"{item.name}: its true values" for item in project.datasets if item.simulation},
        **{item.id: f"{item.name} (age-structured)" for item in project.populations},
    }


def based_on(model: OperatingModel, source: Item) -> OperatingModel:
    kind = "fit" if isinstance(source, Run) else "ages" if isinstance(source, Population) else "simulated"
    return replace(model, source=source.id, kind=kind, index=model.index if source.id == model.source else None)


def drawings_of(project: Project, models: tuple[OperatingModel, ...]) -> list[tuple[Run, Drawing]]:
    return [(run, drawing_of(run, m.draws)) for m in models if isinstance(run := project.find(m.source), Run)]


def source_needs(project: Project, models: tuple[OperatingModel, ...]) -> list[Key]:
    drawings = drawings_of(project, models)
    return list(dict.fromkeys((run.id, each.kind if each.sampled else each.method.kind) for run, each in drawings))


def refitted_runs(project: Project, settings: TrialSettings) -> list[tuple[Procedure, Run]]:
    refitting = (procedure for procedure in settings.procedures if procedure.assessment.kind == "run")
    return [(each, run) for each in refitting if isinstance(run := project.find(each.assessment.run), Run)]


def advising_studies(run: Run) -> list[Study]:
    return [study for study in method_of(run).studies if study.rules]


def advice_need(run: Run, procedure: Procedure) -> Key:
    """The result from which the run gives the procedure's advice outside a trial."""
    studies = advising_studies(run) if procedure.rule.kind == OWN_RULE else []
    return (run.id, studies[0].kind) if studies else draws_key(run, run.projection.draws)


def scaling_need(run: Run) -> Key | None:
    """The draws that a run's refits are scaled to: a posterior, or any whose median is not what it advises."""
    drawn = drawing_of(run, run.projection.draws).way != BEST
    wanted = POSTERIOR in method_of(run).ways or run.projection.percentile != 50
    return draws_key(run, run.projection.draws) if drawn and wanted else None


def loop_needs(project: Project, settings: TrialSettings) -> list[Key]:
    """The results that the closed loop starts from."""
    fits = [key for _, run in refitted_runs(project, settings) for key in (fit_key(run), scaling_need(run)) if key]
    return list(dict.fromkeys([*source_needs(project, settings.models), *fits]))


def trial_needs(project: Project, settings: TrialSettings) -> list[Key]:
    """A whole trial also compares its first TACs with the runs' own advice."""
    advice = [advice_need(run, procedure) for procedure, run in refitted_runs(project, settings)]
    return list(dict.fromkeys([*loop_needs(project, settings), *advice]))


def _advising_inputs(run: Run) -> object:
    studied = [run.settings.only(*study.settings) for study in advising_studies(run)]
    return drawing_of(run, run.projection.draws).way, run.projection.percentile, studied


def source_inputs(project: Project, model: OperatingModel) -> object:
    """What an operating model takes from its source, apart from results."""
    source = project.find(model.source)
    if isinstance(source, Run):
        return drawing_of(source, model.draws).way
    if isinstance(source, Population):
        return replace(source.settings, iterations=1, seed=0)
    return replace(source.data, name="", notes=()) if isinstance(source, Dataset) else None


def trial_inputs(project: Project, settings: TrialSettings) -> object:
    advising = [_advising_inputs(run) for _, run in refitted_runs(project, settings)]
    return settings, [source_inputs(project, model) for model in settings.models], advising


def to_tune(trial: Trial) -> TrialSettings:
    """The reference set, with the one procedure that is being tuned."""
    models = tuple(model for model in trial.settings.models if model.role == "reference")
    procedures = tuple(procedure for procedure in trial.settings.procedures if procedure.name == trial.tuning.procedure)
    return replace(trial.settings, models=models, procedures=procedures)


def tuning_inputs(project: Project, trial: Trial) -> object:
    """Putting the tuned value into the rule does not put the tuning out of date."""
    settings, shown = to_tune(trial), trial.reporting
    blanked = tuple(with_number(p, tuned_setting(p, trial.tuning.setting), 0) for p in settings.procedures)
    period = shown.first_year, shown.last_year, shown.b_lim, shown.b_lim_of
    return trial_inputs(project, replace(settings, procedures=blanked)), trial.tuning, period


def _first_depletion(project: Project, population: Population) -> float | None:
    """A real history has the contrast to estimate it from; one simulated at a steady F has not."""
    if population.settings.assessed:
        return None
    stored = project.results.get((population.id, "refpoints"))
    if not stored or stored.value.settings != population.settings or not stored.value.unfished["B"][0] > 0:
        return 0.5
    return float(stored.value.series["ssb"][0, 0] / stored.value.unfished["B"][0])


def _with_lags(base: OperatingModel, data: StockData, interim_years: int) -> OperatingModel:
    """Each advice is to have the data that the run's own has: after an interim year, or with an opening survey."""
    try:
        year = (last_catch_year(data) or 0) + 1 + interim_years
        known = [row for row in observations(data) if row.series not in (CATCH, EFFORT) and row.time <= year]
    except InputError:
        return base
    at_end = {index.name for index in data.indices if index.timing == 1}  # of a year, which is no opening survey
    known = [row._replace(time=row.time - 1e-6) if row.series in at_end else row for row in known]
    latest = max(known, key=lambda row: row.time, default=None)
    lag = min(year - math.floor(latest.time), interim_years + 1) if latest else interim_years + 1
    index = latest.series if latest and lag == 0 and len(data.indices) > 1 else None
    catch_lag = interim_years + 1 if interim_years and lag <= interim_years else None
    return replace(base, index=index, observation=Observation(lag=lag, catch_lag=catch_lag))


def _starting_settings(project: Project, source: Item, wanted: str | None) -> TrialSettings:
    base = based_on(OperatingModel("Base case"), source)
    if isinstance(source, Population):
        base = replace(base, start_error=_ERROR_OF_AN_ASSESSMENT * source.settings.assessed)
        assessment = assessment_for_population(_first_depletion(project, source))
        return starter_trial(base, starter_procedures(assessment))
    if not isinstance(source, Run):
        return starter_trial(base, starter_procedures(Assessment()))
    method, data, rule = method_of(source), project.data_of(source), source.projection.rule
    has_index = method.needs_index and any(index.used for index in data.indices)
    title, interim = RULE_NAMES.get(rule.kind, ""), source.projection.interim_catch
    for study in [study for study in advising_studies(source) if wanted in (None, *study.rules)][:1]:
        rule, title, interim = Rule(OWN_RULE), study.title, study.interim_catch(data, source.settings)
    base = _with_lags(base, data if has_index else replace(data, indices=()), len(interim))
    return replace(trial_of_run(base, rule, title, method.refit_seconds, has_index), interim_catch=interim)


def add_trial(project: Project, source: Item, rule: str | None = None) -> tuple[Project, int]:
    """A trial that is ready to run: the source with its uncertainty, four robustness tests, and some procedures.

    The first is a run's own advice: by this `rule`, or else by its method's own, or else by its projection's.
    """
    return add_item(project, Trial(0, "Trial 1", _starting_settings(project, source, rule)))
