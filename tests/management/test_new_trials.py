"""What a new trial holds, what it says, and how its robustness tests act."""

import numpy as np
import pytest

import fishdesk
import plain_model
from fishdesk.ages._import import import_population
from fishdesk.core.errors import Cancelled, InputError
from fishdesk.core.records import replace
from fishdesk.core.work import Monitor
from fishdesk.figures.strategies.views import Scope, trial_findings, trial_page
from fishdesk.management._loop import run_loop
from fishdesk.management._rules import Estimate
from fishdesk.management._statistics import STATISTICS, Sample
from fishdesk.management._trial import make_world
from fishdesk.management.records import (
    Assessment,
    Change,
    Observation,
    OperatingModel,
    Procedure,
    ProcessError,
    Reporting,
    Rule,
    TrialSettings,
    TuningSettings,
)
from fishdesk.project._analyses import is_current, result_of
from fishdesk.project._compute import compute
from fishdesk.project._document import Dataset, Population, Project
from fishdesk.project._evaluation import run_new_trial
from fishdesk.project._examples import example
from fishdesk.project._file import load_project, save_project
from fishdesk.project._operations import add_item, add_stock, delete
from fishdesk.project._trials import add_trial
from fishdesk.report._summary import summary_of

PERFECT = Assessment("shortcut", error=0.0)
CLOSED = Procedure(rule=Rule("constant_catch", catch=0.0))


def new_trial(data, **sizes):
    project = add_stock(Project(), Dataset(0, data))[0]
    project = add_trial(project, project.runs[0])[0]
    trial = project.trials[0]
    return project.put(replace(trial, settings=replace(trial.settings, **sizes)))


@pytest.fixture(scope="module")
def tried(invented):
    project = new_trial(invented("recovering"), simulations=100)
    return compute(project, (project.trials[0].id, "trial"), Monitor())


@pytest.fixture(scope="module")
def result(tried):
    return result_of(tried, (tried.trials[0].id, "trial"))


def kinds(result):
    return {finding.kind: finding for finding in trial_findings(Scope(result, Reporting()))}


def test_a_new_trial_has_risk_and_says_what_it_assumed(result):
    assert [model.role for model in result.settings.models] == ["reference", *["robustness"] * 4]
    assert kinds(result)["assumed_process_error"].facts["sd"] == 0.1
    assert kinds(result)["index_autocorrelation"].facts["autocorrelation"] >= 0.3
    assert max(scores["risk_2"].value for scores in Scope(result, Reporting()).scores) > 0


def test_the_lead_and_the_reports_summary_name_each_test_that_a_rule_fails(tried, result):
    lead, failures = trial_page(result, Reporting()).headline, 0
    sentences = [sentence for sentence in lead.split(". ") if " the test" in sentence]
    for model, stock, cells in list(zip(result.settings.models, result.stocks, result.cells, strict=True))[1:]:
        for procedure, cell in zip(result.settings.procedures, cells, strict=True):
            fails = (cell.biomass[:, :-1] < 0.5 * stock.bmsy[:, None]).mean(axis=0).max() > 0.05
            who = (procedure.name, "Every procedure")
            assert fails == any(model.name in each and any(name in each for name in who) for each in sentences)
            failures += fails
    assert failures
    assert any(lead in paragraph.text for paragraph in summary_of(tried, {}).paragraphs)


def test_an_assessment_that_cannot_see_the_stock_is_a_warning(result):
    project = example("catches")
    project = add_trial(project, project.runs[0])[0]
    trial = project.trials[0]
    small = replace(trial.settings, models=trial.settings.models[:1], simulations=20, years=6)
    blind = result_of(compute(project.put(replace(trial, settings=small)), key := (trial.id, "trial"), Monitor()), key)
    assert kinds(blind)["blind_assessment"].facts["procedure"] == "Hockey stick"
    assert "blind_assessment" not in kinds(result)


def test_a_stock_that_starts_below_blim_is_in_the_lead(result):
    assert "starts below Blim" in trial_page(result, Reporting(b_lim=3.0)).headline


def test_every_view_is_built_and_the_result_is_saved(tried, result, tmp_path):
    save_project(tried, tmp_path / "t.fishdesk")
    opened = load_project(tmp_path / "t.fishdesk")
    key = (tried.trials[0].id, "trial")
    assert is_current(opened, key)
    views = {view.name: view.build() for view in trial_page(result_of(opened, key), Reporting()).views}
    assert views["Replay table"].rows[-1][2] == pytest.approx(result.cells[0][0].tac[0, 0])
    assert views["Trajectories"].rows[1][-1] == result.cells[0][0].index[0, 1]
    assert [panel.y.label for panel in views["One simulation"].panels][1] == "Index"


def test_the_trial_follows_its_run_and_says_when_that_is_gone(tried, invented):
    project, other = add_item(tried, replace(tried.runs[0], name="Other"))
    trial = project.trials[0]
    first = trial.settings.procedures[0]
    first = replace(first, assessment=replace(first.assessment, run=other))
    project = project.put(replace(trial, settings=replace(trial.settings, procedures=(first,), simulations=2, years=1)))
    project = compute(project, key := (trial.id, "trial"), Monitor())
    fox = fishdesk.assess(invented("recovering"), model="fox")
    changed = project.put(replace(project.find(other), settings=fox.settings))
    assert is_current(project, key) and not is_current(changed, key)
    cell = result_of(compute(changed, key, Monitor()), key).cells[0][0]
    assert cell.estimated_ratio[0, 0] == pytest.approx(fox.estimates["B_Bmsy_next"], rel=1e-5)
    with pytest.raises(InputError, match="no run to refit"):
        compute(delete(project, project.find(other)), key, Monitor())


def test_a_trial_that_would_take_days_is_refused_before_any_fit(invented):
    project = new_trial(invented("recovering"), simulations=30_000, years=50)
    run = replace(project.runs[0], method="spict")
    with pytest.raises(InputError, match="hours on one core"):
        compute(project.put(run), (project.trials[0].id, "trial"), Monitor())


def test_replay_gives_the_advice_of_a_fit_to_the_data_of_that_year(invented, result):
    data, past = invented("recovering"), result.replay
    year = int(past.years[3])
    kept = np.array(data.years) < year
    columns = (np.array(column, dtype=float)[kept] for column in (data.years, data.catch, data.indices[0].values))
    years, catch, index = columns
    then = fishdesk.assess(fishdesk.make_data(years, catch, {"index": index}), timing=data.indices[0].timing)
    advice = dict(zip(past.procedures, past.advice[:, 3], strict=True))
    assert advice["Fmsy"] == pytest.approx(then.estimates["Fmsy"] * then.biomass[-1], rel=1e-4)
    index = index[np.isfinite(index)]
    assert advice["Two over three"] == pytest.approx(
        catch[-1] * np.clip(index[-2:].mean() / index[-5:-2].mean(), 0.8, 1.2)
    )


def test_productivity_falls_and_bad_years_pass_as_stated(run_trial, fitted_draws):
    change = Change(productivity=-40.0, over=4, bad_years=2, first_bad_year=2, loss=50.0)
    cell = run_trial(fitted_draws, CLOSED, years=6, simulations=2, change=change).cells[0][0]
    r, K, B = fitted_draws.quantities["r"][0], fitted_draws.quantities["K"][0], cell.biomass[0]
    assert np.diff(B) / (r * B * (1 - B / K))[:-1] == pytest.approx([0.9, 0.4, 0.35, 0.6, 0.6, 0.6])


def test_bad_years_cut_the_recruits_of_an_age_structured_stock(run_trial, sources):
    usual, bad = (run_trial(sources["ages"], CLOSED, change=c).cells[0][0] for c in (Change(), Change(bad_years=5)))
    assert np.array_equal(usual.biomass[:, :2], bad.biomass[:, :2])
    assert (bad.biomass[:, 9] < 0.9 * usual.biomass[:, 9]).all()


def test_assumed_process_error_gives_way_to_a_fits_own(run_trial, fitted_draws):
    own = replace(fitted_draws, quantities=fitted_draws.quantities | {"process_sd": np.full(400, 0.03)})
    calm, assumed, fitted = (
        run_trial(draws, CLOSED, simulations=400, years=1, process=ProcessError(otherwise=sd)).cells[0][0].biomass[:, 1]
        for draws, sd in ((fitted_draws, 0.0), (fitted_draws, 0.2), (own, 0.2))
    )
    assert [np.log(each / calm).std() for each in (assumed, fitted)] == pytest.approx([0.2, 0.03], rel=0.1)


def test_index_errors_take_the_autocorrelation_of_the_residuals():
    random, errors = np.random.default_rng(3), np.zeros(120)
    for year in range(1, 120):
        errors[year] = 0.7 * errors[year - 1] + 0.05 * random.standard_normal()
    catch = 60 + 45 * np.sin(np.arange(120) / 5)
    index = np.array(plain_model.path(catch.tolist(), 0.4, 1000.0)[:-1]) * np.exp(errors)
    fit = fishdesk.assess(fishdesk.make_data(range(1900, 2020), catch, {"i": index}))
    model = OperatingModel(observation=Observation(autocorrelation=None))
    world = make_world(model, fishdesk.draw(fit, draws=20), TrialSettings((model,), (), 2, 2), Monitor())
    expected = np.corrcoef(fit.residuals[1:], fit.residuals[:-1])[0, 1]
    assert (
        world.stock.history.survey.autocorrelation == pytest.approx(expected, abs=0.02) and expected > 0.4
    )  # clear of the default


def test_an_imported_assessment_starts_with_uncertainty(run_trial, invented_files):
    sprat = import_population([invented_files / "ages"]).settings
    project, _ = add_item(Project(), Population(0, "Imported", sprat))
    error = add_trial(project, project.populations[0])[0].trials[0].settings.models[0].start_error
    sure, unsure = (run_trial(sprat, CLOSED, simulations=300, years=1, start_error=each) for each in (0.0, error))
    assert 0.1 < np.log(unsure.cells[0][0].biomass[:, 0] / sure.cells[0][0].biomass[:, 0]).std() < 0.23
    assert ["sure_start" in kinds(each) for each in (sure, unsure)] == [True, False]


@pytest.mark.parametrize("lag", [1, 3])
@pytest.mark.parametrize("continuous", [False, True])
def test_with_perfect_knowledge_the_fmsy_rule_fishes_at_fmsy_from_its_first_tacs(run_trial, invented, continuous, lag):
    draws = fishdesk.draw(fishdesk.assess(invented("recovering"), continuous=continuous), method="covariance", draws=20)
    rule = Procedure(rule=Rule("fmsy"), assessment=PERFECT)
    cell = run_trial(draws, rule, years=6, observation=Observation(lag=lag)).cells[0][0]
    assert cell.f_ratio[:, lag - 1 :] == pytest.approx(1, abs=1e-6)


def test_the_saved_continuous_trial_starts_where_projections_advise(shared):
    (row, _) = fishdesk.evaluate(shared / "data/troubles/32-continuous-trial.fishdesk").results
    assert (row["first_tac"], row["F_Fmsy"]) == pytest.approx((251.1, 1), rel=2e-4)


class Wild:
    """A refit that is right at first, and then puts the stock of every second simulation 100 times too high."""

    def __init__(self, history):
        self._history = history

    def estimate(self, observed, monitor):
        history = self._history
        wrong = (np.arange(len(history.bmsy)) % 2) * (observed.year > history.next_year)
        return Estimate(history.bmsy * (1 + 99 * wrong), history.bmsy, history.msy / history.bmsy)


def test_an_absurd_tac_is_a_failure_but_a_rule_that_fishes_hard_is_not(fitted_draws):
    model = OperatingModel()
    world = make_world(model, fitted_draws, TrialSettings((model,), (), 10, 4), Monitor())
    for multiplier in (1.0, 20.0):
        procedure = Procedure(rule=Rule("fmsy", multiplier=multiplier), assessment=Assessment())
        cell = run_loop(world, procedure, lambda _: Wild(world.stock.history), Monitor())
        assert cell.absurd == cell.failed_assessments == 5 * 3
        assert cell.tac == pytest.approx(multiplier * np.tile(world.stock.history.msy, (4, 1)).T)


def test_an_index_rule_says_when_its_data_are_stale(invented):
    data = invented("recovering")
    index = replace(data.indices[0], values=(*data.indices[0].values[:-4], *[None] * 4))
    scope, _ = run_new_trial(fishdesk.assess(replace(data, indices=(index,))), {}, simulations=2, years=2)
    (stale,) = (finding for finding in trial_findings(scope) if finding.kind == "stale_index")
    assert (stale.gravity, stale.facts["about"], stale.facts["age"]) == ("caution", "Two over three", 5)


def test_aav_and_the_variability_of_catch_by_hand():
    tac = np.array([[10.0, 20.0, 10.0, 0.0], [5.0, 5.0, 5.0, 5.0], [0.0, 0.0, 0.0, 0.0]])
    sample = Sample(np.ones((3, 5)), np.ones(3), np.ones(3), tac, tac, tac)
    assert STATISTICS["aav"].measure(sample).value == pytest.approx((30 / 40 + 0) / 2)
    assert STATISTICS["catch_cv"].measure(sample).value == pytest.approx((50**0.5 / 10 + 0) / 2)


def test_the_first_step_is_from_the_last_catch_whatever_the_period(run_trial, fitted_draws):
    cut = Procedure(rule=Rule("constant_catch", catch=0.8 * fitted_draws.fit.series.catch[-1]))
    assert Scope(run_trial(fitted_draws, cut), Reporting(first_year=5)).scores[0]["first_step"].value == pytest.approx(
        -0.2
    )


def test_the_api_gives_a_fit_the_new_trial_with_procedures_of_your_own(fitted_draws):
    own = {"Half": lambda seen: seen.last_tac / 2}
    evaluation = fishdesk.evaluate(fitted_draws.fit, own, new_trial=True, simulations=4, years=3)
    assert [row["assessment"] for row in evaluation.results] == ["run"] * 3 + ["none"] * 3
    assert evaluation.results[-1]["first_step"] == pytest.approx(-0.5) and "Half" not in evaluation.replay["advice"]
    assert len(evaluation.by_operating_model) == 5 and len(evaluation.to_frame("by_operating_model")) == 30
    with pytest.raises(InputError, match="needs a fit"):
        fishdesk.evaluate(fitted_draws, own, new_trial=True)


def test_a_whole_trial_does_not_depend_on_threads(invented, monkeypatch):
    project, found = new_trial(invented("overfished"), simulations=12, years=5, replay_years=0), []
    for threads in ("1", "2"):
        monkeypatch.setenv("FISHDESK_THREADS", threads)
        result = result_of(compute(project, key := (project.trials[0].id, "trial"), Monitor()), key)
        found.append([cell.biomass for row in result.cells for cell in row])
    assert np.array_equal(*found)


def test_a_trial_shows_its_progress_and_stops_when_cancelled(invented):
    class Impatient(Monitor):
        def report(self, share_done):
            super().report(share_done)
            if self.progress > 0.6:
                self.cancel()

    project, monitor = new_trial(invented("overfished"), simulations=12, years=5), Impatient()
    with pytest.raises(Cancelled):
        compute(project, (project.trials[0].id, "trial"), monitor)
    assert 0.6 < monitor.progress < 0.7


def test_a_procedure_that_refits_its_run_can_be_tuned(invented):
    project = new_trial(invented("recovering"), simulations=20, years=6)
    trial = replace(project.trials[0], tuning=TuningSettings("Fmsy", statistic="F_Fmsy", target=0.5))
    tuning = result_of(compute(project.put(trial), (trial.id, "tuning"), Monitor()), (trial.id, "tuning"))
    assert tuning.met and tuning.tried[tuning.best] == pytest.approx(0.5, abs=0.08)
