"""The procedure in the loop is the one that gives the advice: for every method and every rule."""

from functools import cache

import numpy as np
import pytest

import fishdesk
from fishdesk.assessment.records import UncertaintySettings, draws_of
from fishdesk.core.parts import Parts
from fishdesk.core.records import replace
from fishdesk.core.text import number
from fishdesk.core.work import Monitor
from fishdesk.figures.projections.views import advised_catch
from fishdesk.figures.strategies.views import Scope, trial_findings
from fishdesk.management.records import (
    NEED_ASSESSMENT,
    OWN_RULE,
    RULE_NAMES,
    Assessment,
    OperatingModel,
    Procedure,
    ProjectionSettings,
    Reporting,
    Rule,
    Scenario,
    TrialSettings,
)
from fishdesk.management.running import project as project_draws
from fishdesk.methods.registry import method_named, methods
from fishdesk.methods.spict._settings import SpictAdviceSettings
from fishdesk.project._advising import advice_key, advice_of, with_rule
from fishdesk.project._analyses import fit_of, result_of
from fishdesk.project._compute import compute, ensure
from fishdesk.project._document import Dataset, Project, Trial
from fishdesk.project._operations import add_item, add_stock
from fishdesk.project._trials import add_trial, advising_studies

QUICKLY = ProjectionSettings((Scenario(),), years=1, catches=(0.0,))


def with_run(data, name, settings):
    project, _ = add_stock(Project(), Dataset(0, data), settings)
    run = replace(project.runs[0], method=name, uncertainty=UncertaintySettings(draws=400), projection=QUICKLY)
    return project.put(run)


def tried(project, procedures=None, simulations=3, years=2):
    """The base case of a new trial."""
    project, trial_id = add_trial(project, project.runs[0])
    new = project.find(trial_id).settings
    small = replace(new, models=new.models[:1], procedures=procedures or new.procedures[:1], replay_years=0)
    project = project.put(
        replace(project.find(trial_id), settings=replace(small, simulations=simulations, years=years))
    )
    project = compute(project, (trial_id, "trial"), Monitor())
    return project, result_of(project, (trial_id, "trial"))


@cache
def with_every_rule(name, data):
    method = method_named(name)
    project = with_run(data, name, method.test_settings)
    refit = Assessment("run", run=project.runs[0].id)
    kinds = [kind for kind in RULE_NAMES if method.needs_index or kind in (*NEED_ASSESSMENT, "constant_catch")]
    return tried(
        project, tuple(Procedure(k, Rule(k), 1, refit if k in NEED_ASSESSMENT else Assessment("none")) for k in kinds)
    )


@pytest.mark.parametrize("name", methods())
def test_the_first_tac_is_the_advice_or_the_difference_is_stated(invented, name):
    project, result = with_every_rule(name, invented("recovering"))
    run = project.runs[0]
    fit = fit_of(project, run)
    said = " ".join(f.what for f in trial_findings(Scope(result, Reporting())) if f.kind == "mode_in_loop")
    for procedure, cell in zip(result.settings.procedures, result.cells[0], strict=True):
        settings, first = replace(run.projection, rule=procedure.rule), cell.tac[:, 0]
        asked = ensure(project.put(replace(run, projection=settings)), (run.id, "projection"), Monitor())
        advice = advised_catch(projection := result_of(asked, (run.id, "projection")))
        assert cell.failed_assessments == cell.fallbacks == 0
        if procedure.rule.kind not in NEED_ASSESSMENT:
            assert first == pytest.approx(advice, rel=1e-12)
            continue
        assert f"{number(first[0], 3)} under {procedure.name}, where the advice is {number(advice, 3)}" in said
        if fit.posterior is None:
            assert first == pytest.approx(advised_catch(project_draws(draws_of(fit), settings, Monitor())), rel=1e-4)
        else:
            low, high = np.percentile(projection.advice, [40, 60])
            assert "posterior mode" in said and low < first[0] < high


@pytest.mark.parametrize(
    ("name", "rule"), [(name, rule) for name, m in methods().items() for study in m.studies for rule in study.rules]
)
def test_a_methods_own_rule_gives_its_own_advice(invented, name, rule):
    project, _ = with_every_rule(name, invented("recovering"))
    project = replace(project.put(run := with_rule(project.runs[0], rule)), trials=())
    assert advising_studies(run)
    project, result = tried(ensure(project, advice_key(run, rule), Monitor()), years=1)
    assert result.settings.procedures[0].rule.kind == OWN_RULE
    assert result.cells[0][0].tac == pytest.approx(advice_of(project, run, rule).catch, rel=1e-4)


@pytest.mark.parametrize(
    ("stock", "options"),
    [
        ("overfished", {"fix": {"r": 0.2}}),
        ("recovering", {"model": "pella"}),
        ("recovering", {"model": "fox", "continuous": True, "timing": "mid"}),
        ("overfished", {"priors": {"depletion": (0.5, 0.1), "MSY": (15.0, 0.2)}, "free": "b0"}),
        ("fleets", {"shared_sigma": True, "priors": {"r": (0.4, 0.2)}}),
    ],
)
def test_the_runs_own_settings_are_in_the_loop(invented, stock, options):
    fit = fishdesk.assess(invented(stock), **options)
    project = with_run(fit.data, "classic", fit.settings)
    project = project.put(replace(project.runs[0], projection=replace(QUICKLY, draws="best", rule=Rule("fmsy"))))
    project, result = tried(project)
    project = ensure(project, advice_key(project.runs[0]), Monitor())
    assert result.cells[0][0].tac[:, 0] == pytest.approx(advice_of(project, project.runs[0]).catch, rel=1e-5)
    assert "mode_in_loop" not in {finding.kind for finding in trial_findings(Scope(result, Reporting()))}


def test_a_survey_at_the_start_of_the_year_of_advice_is_in_the_first_tac(invented):
    project = with_run(with_a_later_survey(invented("recovering"), 0.0), "classic", None)
    project, result = tried(project)
    fit = fit_of(project, project.runs[0])
    assert result.cells[0][0].estimated_ratio[:, 0] == pytest.approx(fit.estimates["B_Bmsy_next"], rel=1e-6)


@pytest.mark.parametrize("name", [name for name in methods() if name != "classic"])
def test_refits_do_not_depend_on_threads(invented, monkeypatch, name):
    project, tacs = replace(with_every_rule(name, invented("recovering"))[0], trials=()), []
    for threads in ("1", "3"):
        monkeypatch.setenv("FISHDESK_THREADS", threads)
        tacs.append(tried(project, simulations=22 if method_named(name).refit_seconds < 1e-3 else 4)[1].cells[0][0].tac)
    assert np.array_equal(*tacs) and (tacs[0][:, 1] != tacs[0][:, 0]).all()


@pytest.mark.parametrize("name", ["spict", "bayesian"])
def test_a_later_refit_is_the_methods_own_fit_to_what_that_simulation_saw(invented, name):
    data = invented("recovering")
    _, result = tried(replace(with_every_rule(name, data)[0], trials=()), years=7)
    cell, years = result.cells[0][0], np.arange(data.years[0], data.years[-1] + 7)
    columns = [*data.catch, *cell.catch[1, :-1]], {data.indices[0].name: [*data.indices[0].values, *cell.index[1, :-1]]}
    seen = fishdesk.assess(
        fishdesk.make_data(years, *columns), method=name, settings={"draws": 2000} if name == "bayesian" else None
    )
    tolerance = 0.05 if seen.posterior else 1e-3  # a mode against a median
    assert cell.estimated_ratio[1, -1] == pytest.approx(seen.estimates["B_Bmsy_next"], rel=tolerance)


def test_a_method_with_no_refitter_of_its_own_is_fitted_whole(invented, example_method):
    project = with_run(invented("recovering"), "steady", None)
    procedure = Procedure("Fmsy", Rule("fmsy"), 1, Assessment("run", run=project.runs[0].id))
    project, result = tried(project, (procedure,))
    fit, cell = fit_of(project, project.runs[0]), result.cells[0][0]
    assert cell.tac[:, 0] == pytest.approx(fit.estimates["Fmsy"] * fit.biomass[-1])
    assert cell.failed_assessments == 0


def with_a_later_survey(data, timing):
    index = {"survey": [*data.indices[0].values, 0.8 * data.indices[0].values[-1]]}
    longer = fishdesk.make_data([*data.years, data.years[-1] + 1], [*data.catch, None], index)
    return replace(longer, indices=(replace(longer.indices[0], timing=timing),))


@pytest.mark.parametrize("rule", ["fmsy", "two_over_three", "fixed_rate"])
@pytest.mark.parametrize("later", [None, 0.0, 0.4, 1.0])
def test_after_an_interim_year_the_first_tac_is_still_the_advice(invented, rule, later):
    data = invented("recovering")
    project = with_run(data if later is None else with_a_later_survey(data, later), "classic", None)
    advising = replace(QUICKLY, draws="best", rule=Rule(rule), years=2, interim_catch=(400.0,))
    project, result = tried(project.put(replace(project.runs[0], projection=advising)), years=4)
    advice = advice_of(ensure(project, advice_key(project.runs[0]), Monitor()), project.runs[0])
    assert result.cells[0][0].tac[:, :2] == pytest.approx(np.tile([400, advice.catch], (3, 1)), rel=1e-5)
    assert result.cells[0][0].failed_assessments == 0


@pytest.mark.parametrize("intermediate", [None, 260.0])
def test_the_ices_rule_after_a_survey_in_the_intermediate_year(invented, intermediate):
    settings = Parts(SpictAdviceSettings(intermediate_catch=intermediate, percentile=20.0))
    project, result = tried(with_run(with_a_later_survey(invented("recovering"), 0.25), "spict", settings), years=3)
    advice, cell = advice_of(project, project.runs[0]), result.cells[0][0]
    assert advice.year == result.stocks[0].first_year + 1 and cell.failed_assessments == 0
    assert cell.tac[:, 1] == pytest.approx(advice.catch, rel=1e-4)


@pytest.mark.parametrize("name", [name for name, method in methods().items() if method.needs_index])
def test_a_run_can_manage_another_stock_than_its_own(invented, name):
    project, _ = with_every_rule(name, invented("recovering"))
    project, other = add_stock(replace(project, trials=()), Dataset(0, fishdesk.simulate(K=3000.0, sigma=0.05)))
    procedure = Procedure("Fmsy", Rule("fmsy"), 1, Assessment("run", run=project.runs[0].id))
    settings = TrialSettings((OperatingModel(source=other, kind="simulated"),), (procedure,), 2, 2, replay_years=0)
    project, trial_id = add_item(project, Trial(0, "Trial", settings))
    result = result_of(compute(project, (trial_id, "trial"), Monitor()), (trial_id, "trial"))
    cell = result.cells[0][0]
    assert cell.estimated_ratio == pytest.approx(cell.biomass[:, :2] / result.stocks[0].bmsy[:, None], rel=0.3)


@pytest.mark.parametrize(("name", "percentile"), [("recommended", 20), ("recommended", 75), ("classic", 35)])
def test_the_advised_percentile_is_in_the_loop(invented, name, percentile):
    project = replace(with_every_rule(name, invented("recovering"))[0], trials=())
    run = replace(project.runs[0], projection=replace(QUICKLY, rule=Rule("fmsy"), percentile=percentile))
    project, result = tried(project.put(run), years=1)
    catches = result_of(ensure(project, (run.id, "projection"), Monitor()), (run.id, "projection")).advice
    assert 100 * np.mean(catches < result.cells[0][0].tac[0, 0]) == pytest.approx(percentile, abs=3)
