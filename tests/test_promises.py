"""What a release has promised. Add to these lists and files; never take from them or change them."""

import inspect
import re
from pathlib import Path

import pytest

import fishdesk
from fishdesk.methods.classic._settings import ModelSettings
from fishdesk.project import limited_pages, pages, several_pages
from fishdesk.project._analyses import is_current, result_of
from fishdesk.project._file import load_project, save_project

ROOT = Path(__file__).parents[1]
ARGUMENTS = {
    "read_data": "files stock sheet catch index cell_range roles decimal catch_gaps errors encoding rows where",
    "make_data": "years catch indices errors name catch_unit",
    "simulate": "r K p sigma seed",
    "assess": "data model timing fix priors free shared_sigma continuous method settings "
    "without first_year last_year first_index_year depletion resilience",
    "assess_all": "stocks method settings reading",
    "sensitivity": "fit",
    "ensemble": "runs weights draws seed",
    "posterior": "data model timing fix priors free shared_sigma resilience draws seed",
    "diagnose": "fit peels lifespan seed",
    "profile": "fit factor quantity low high",
    "advise": "stock rule settings",
    "r_script": "fit settings",
    "draw": "fit method draws seed",
    "reference_points": "files population iterations seed percentages recruitment mean_f_ages",
    "read_lengths": "source year length count where sheet decimal encoding",
    "assess_lengths": "lengths Linf settings",
    "category3": "data lengths rule settings",
    "evaluate": "stock procedures trial simulations years seed new_trial",
}
ATTRIBUTES = {
    "StockData": "name years catch catch_unit notes indices",
    "Fit": "verdict warnings estimates se covariance indices nll aic years biomass harvest_rate residuals "
    "method quantiles findings",
    "Checklist": "verdict mohns_rho rows findings",
    "Advice": "rule year catch unit basis scenarios findings",
    "Finding": "kind gravity message facts",
    "Sensitivity": "sentence hangs_on findings to_frame",
    "Ensemble": "weights first_year last_year quantities paths quantiles verdict warnings findings to_frame",
    "StockTable": "method stocks to_frame",
    "Profiles": "intervals",
    "Draws": "quantities paths quantiles se count failed unconverged warnings fit "
    "covariance simulated_index replicates",
    "ReferencePoints": "point equilibrium why_missing warnings notes",
    "Evaluation": "results by_operating_model replay warnings trajectories",
    "LengthData": "name years lengths counts notes to_frame",
    "LengthAssessment": "years lbspr indicators verdict findings to_frame",
    "RuleAdvice": "rule reason year years_valid advice factors verdict findings to_frame",
    "Observations": "year catch_years catch index_years index last_tac",
}
READING = "stock sheet range catch index role decimal catch-gaps errors encoding rows where"
FLAGS = {
    "read": READING,
    "assess": f"{READING} run model timing fix free prior shared-sigma continuous parameters process-error resilience "
    "first-state absolute-index "
    "depletion "
    f"diagnose uncertainty draws seed method settings without first-year last-year first-index-year sensitivity "
    "all-stocks ensemble",
    "advise": f"{READING} rule lengths linf k mk lc-years previous",
    "lengths": "linf mk l50 l95 width labels sample-size length-factor sensitivity",
    "refpoints": "population iterations seed percent mean-f recruitment f-grid",
    "mse": f"{READING} run method settings fix prior rule trial simulations years seed trajectories ensemble",
    "report": f"{READING} output sections only title authors compute sensitivity all-stocks advice-sheet rule",
}
KINDS_OF_FORMAT_1 = {
    *("fit", "state_space", "checklist", "profiles", "surface", "refpoints", "projection", "trial", "tuning"),
    *("covariance", "bootstrap", "residual_bootstrap", "jackknife", "mcmc"),
}
KINDS_NEW_IN_FORMAT_2 = {
    *("recommended", "spict", "spict_advice", "jabba", "catch-only", "lengths", "category3"),
    *("sensitivity", "pool", "pooled_projection", "stocks"),
}


@pytest.mark.parametrize("name", ARGUMENTS)
def test_functions_keep_their_arguments(name):
    promised = ARGUMENTS[name].split()
    assert list(inspect.signature(getattr(fishdesk, name)).parameters)[: len(promised)] == promised


@pytest.mark.parametrize("name", ATTRIBUTES)
def test_results_keep_their_attributes(name):
    kind = getattr(fishdesk, name)
    assert set(ATTRIBUTES[name].split()) <= {*dir(kind), *kind.__annotations__}


@pytest.mark.parametrize("name", FLAGS)
def test_commands_keep_their_flags(name, capsys):
    from fishdesk.ui.launch import main

    with pytest.raises(SystemExit):
        main([name, "--help"])
    assert {"json", *FLAGS[name].split()} <= set(re.findall(r"--([a-z0-9-]+)", capsys.readouterr().out))


def test_the_examples_in_the_api_page_run(capsys):
    page = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), {})
    printed = capsys.readouterr().out
    assert "sound 23.36" in printed and "Cautious" in printed


def test_the_posterior_is_checked_but_not_refitted_as_a_plain_fit():
    draws = fishdesk.posterior(fishdesk.read_data("example:redfish"), fix={"q": 1}, resilience="very_low", draws=400)
    assert fishdesk.diagnose(draws, peels=1).rows[0].name == "Chains agree"
    with pytest.raises(fishdesk.InputError, match="posterior's medians"):
        fishdesk.draw(draws.fit)


@pytest.mark.parametrize("saved_again", [False, True])
def test_a_project_of_format_1_opens_whole(tmp_path, saved_again):
    project = load_project(ROOT / "tests" / "fixtures" / "format-1.fishdesk")
    if saved_again:
        save_project(project, tmp_path / "again.fishdesk")
        project = load_project(tmp_path / "again.fishdesk")
    assert {kind for _, kind in project.results} == KINDS_OF_FORMAT_1
    plain, varied, stale = project.runs[:3]
    assert [key for key in project.results if not is_current(project, key)] == [(stale.id, "fit")]
    assert result_of(project, (plain.id, "fit")).estimates["K"] == pytest.approx(1420.22, rel=5e-4)
    assert varied.method == "bayesian" and varied.settings[ModelSettings].control("q:survey").start == 1
    assert project.trials[0].settings.procedures[2].implementation.overshoot == 20
    assert project.report.title == "Every kind of result"
    steps = (pages.fit, pages.diagnostics, pages.uncertainty, pages.projection)
    shown = [
        *(pages.data(project, dataset) for dataset in project.datasets),
        *(page(project, run) for page in steps for run in (plain, varied)),
        *(pages.refpoints(project, population) for population in project.populations),
        *(pages.trial(project, trial) for trial in project.trials),
    ]
    assert all(page.views and all(view.build().title for view in page.views) for page in shown)


def test_a_project_of_format_2_opens_whole():
    project = load_project(ROOT / "tests" / "fixtures" / "format-2.fishdesk")
    assert {kind for _, kind in project.results} >= KINDS_NEW_IN_FORMAT_2
    assert all(is_current(project, key) for key in project.results)
    runs = {run.method: run for run in project.runs}
    assert result_of(project, (runs["spict"].id, "spict")).estimates["MSY"] == pytest.approx(7988.96, abs=0.01)
    assert project.batches[0].stocks[2].problem == "It has no catch."
    shown = [
        *(pages.fit(project, run) for run in runs.values()),
        *(pages.diagnostics(project, runs[name]) for name in ("spict", "jabba")),
        several_pages.sensitivity(project, runs["classic"]),
        several_pages.ensemble_whole(project, project.ensembles[0]),
        several_pages.stocks(project, project.batches[0]),
        *(page(project, project.datasets[0]) for page in (limited_pages.lengths, limited_pages.advice)),
        pages.trial(project, project.trials[0]),
    ]
    assert all(page.views and all(view.build().title for view in page.views) for page in shown)
