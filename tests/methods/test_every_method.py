"""The checks that every registered method must pass, and the example method with them."""

import subprocess
import sys
from functools import cache

import numpy as np
import pytest
from saved_contents import contents

import fishdesk
from fishdesk.assessment._check_records import ChecklistSettings
from fishdesk.assessment._draw_settings import POSTERIOR, WAY_NAMES, UncertaintySettings
from fishdesk.assessment.records import draws_of
from fishdesk.assessment.several import PoolSettings, pool_of
from fishdesk.assessment.variants import Variant
from fishdesk.core.errors import Cancelled, FitError, InputError
from fishdesk.core.records import replace
from fishdesk.core.work import Monitor, thread_count
from fishdesk.figures.projections.views import projection_page
from fishdesk.figures.several.views import ensemble_page
from fishdesk.management.records import ProjectionDisplay, ProjectionSettings
from fishdesk.methods.registry import method_named, methods, part_types, studies
from fishdesk.project import _several_work, pages
from fishdesk.project._analyses import checklist_of, fit_of, is_current, result_of
from fishdesk.project._compute import compute, ensure
from fishdesk.project._document import Batch, Dataset, Entry, Project
from fishdesk.project._ensemble_work import project_pool
from fishdesk.project._file import load_project, save_project
from fishdesk.project._operations import add_stock
from fishdesk.project._sources import checklist_key, draws_key, fit_key
from fishdesk.project._trials import add_trial
from fishdesk.report._build import build_report

NAMES = [*methods(), "steady"]
STATUS = ("B_Bmsy", "F_Fmsy", "B_K")


@pytest.fixture(params=NAMES)
def method(request, example_method):
    return method_named(request.param)


@pytest.fixture(scope="module")
def stock(invented):
    return invented("overfished")


def fit_by(method, data, monitor=None):
    return method.fit(data, method.test_settings.only(*method.settings), monitor or Monitor())


@cache
def fitted(name, data):
    method = method_named(name)
    project, _ = add_stock(Project(), Dataset(0, data), method.test_settings)
    run = replace(project.runs[0], method=name, checks=ChecklistSettings(peels=2, starts=10))
    run = replace(run, uncertainty=UncertaintySettings(draws=200))
    return compute(project.put(run), fit_key(run), Monitor())


@cache
def worked_through(name, data):
    """With every kind of result that a run of this method can have, and a trial on it."""
    project = fitted(name, data)
    run = project.runs[0]
    project, trial_id = add_trial(project, run)
    trial = project.find(trial_id)
    project = project.put(replace(trial, settings=replace(trial.settings, simulations=10, years=3)))
    routine = [(run.id, study.kind) for study in method_named(name).studies if study.routine]
    for key in (checklist_key(run), draws_key(run), (run.id, "projection"), *routine, (trial_id, "trial")):
        project = ensure(project, key, Monitor())
    return project


def fit_in(project):
    return fit_of(project, project.runs[0])


def test_the_fit_is_whole_and_agrees_with_itself(method, stock):
    fit = fit_in(fitted(method.name, stock))
    estimates, years = fit.estimates, len(stock.years)
    assert fit.method == method.name and fit.verdict != "failed"
    assert {"r", "K", "p", "b0", "MSY", "Bmsy", "Fmsy", "B", "F", "B_Bmsy_next", *STATUS} <= estimates.keys()
    assert all(f"q:{name}" in estimates for name in fit.series.index_names)
    assert [len(fit.paths[key]) for key in ("B", "B_Bmsy", "F", "F_Fmsy")] == [years + 1, years + 1, years, years]
    assert len(fit.log_fitted) == len(fit.residual_sd) == len(fit.series.log_index)
    assert estimates["MSY"] == pytest.approx(estimates["Bmsy"] * estimates["Fmsy"], rel=0.15)  # medians do not multiply
    assert (fit.posterior is not None) == (POSTERIOR in method.ways)


def test_units_do_not_change_status(method, stock):
    catch, index = np.multiply(stock.catch, 1000), np.array(stock.indices[0].values, dtype=float) / 70
    rescaled = fit_by(method, fishdesk.make_data(stock.years, catch, {stock.indices[0].name: index}))
    fit = fit_in(fitted(method.name, stock))
    for key, factor in (*((key, 1) for key in STATUS), ("MSY", 1000)):
        # Rounding sends a sampler down another path, so its medians agree only within their Monte Carlo error.
        error = 5 * 1.8 * fit.se[key] / fit.posterior.sampling.ess[key] ** 0.5 if fit.posterior else 0
        assert rescaled.estimates[key] / factor == pytest.approx(fit.estimates[key], rel=1e-4, abs=error)


def test_results_do_not_depend_on_threads(method, stock, monkeypatch):
    usual = fit_in(fitted(method.name, stock))
    monkeypatch.setenv("FISHDESK_THREADS", "1" if thread_count() > 1 else "3")
    again = fit_by(method, stock)
    assert again.estimates == usual.estimates and np.array_equal(again.biomass, usual.biomass)


def test_it_saves_and_reopens_whole(method, stock, tmp_path):
    project = worked_through(method.name, stock)
    save_project(project, tmp_path / "work.fishdesk")
    reopened = load_project(tmp_path / "work.fishdesk")
    assert contents(reopened) == contents(project)
    assert all(is_current(reopened, key) for key in project.results)


def test_every_view_and_the_report_can_be_built(method, stock):
    project = worked_through(method.name, stock)
    run = project.runs[0]
    shown = [step(project, run) for step in (pages.fit, pages.diagnostics, pages.projection)]
    shown += [
        pages.with_prior_editor(pages.uncertainty(project, run), project, run),
        pages.trial(project, project.trials[0]),
    ]
    assert all(view.build().title for page in shown for view in page.views)
    assert "Kobe" in [view.name for view in shown[0].views]
    assert len(checklist_of(project, run).retrospective.peels) == 2 * method.peels
    report = build_report(project, {}, Monitor())
    assert report.summary[1].lead == "State of the stock." and not report.warnings


def test_each_of_its_variants_changes_the_run(method, stock):
    fit = fit_in(fitted(method.name, stock))
    variants = method.variants(fit)
    assert len({variant.label for variant in variants}) == len(variants)
    assert all(v.method or v.without or fit.settings.put(*v.settings) != fit.settings for v in variants)


def test_it_gives_a_second_opinion_and_a_row_among_many_stocks(method, stock, monkeypatch):
    own, classic = fit_in(fitted(method.name, stock)), fit_in(fitted("classic", stock))
    monkeypatch.setattr(method, "fit", lambda data, settings, monitor: own if settings == own.settings else None)
    monkeypatch.setattr(_several_work, "variants_of", lambda fit: [Variant("the method", "It", method=method.name)])
    opinion = _several_work.sensitivity_of(classic, method.test_settings, Monitor()).tried[0].standing
    batch = Batch(0, "File", (Entry("Stock", stock),), None, method.name, method.test_settings)
    for standing in (opinion, _several_work.stock_table(batch, Monitor()).stocks[0]):
        assert standing.estimates["B_Bmsy"] == own.estimates["B_Bmsy"] and standing.verdict == own.verdict


def test_it_joins_an_ensemble_that_is_projected(method, stock):
    members = []
    for name, weight in ((method.name, 3), ("classic", 1)):
        project = worked_through(name, stock)
        members.append((f"{name} {weight}", weight, draws_of(result_of(project, draws_key(project.runs[0])))))
    pool = pool_of(members, PoolSettings(200))
    assert set(pool.quantities["B_Bmsy"][:150]) <= set(members[0][2].quantities["B_Bmsy"])
    ahead = project_pool(pool, ProjectionSettings(years=3), Monitor())
    assert ahead.scenarios[0].paths["B_Bmsy"][:, 0] == pytest.approx(pool.quantities["B_Bmsy_next"])
    shown = [*ensemble_page(pool).views, *projection_page(ahead, ProjectionDisplay()).views]
    assert all(view.build().title for view in shown)


def test_cancel_stops_it(method, stock):
    class Impatient(Monitor):
        def check(self):
            self.cancel()
            super().check()

    with pytest.raises(Cancelled):
        fit_by(method, stock, Impatient())


YEARS, FLAT = range(2000, 2012), [1.0, 1.1, 0.9] * 4
BAD_DATA = {
    "flat index": ([10.0] * 12, FLAT),
    "constant index": ([10.0] * 12, [1.0] * 12),
    "one catch a million times too large": ([10.0] * 6 + [1e7] + [10.0] * 5, FLAT),
    "no catch": ([0.0] * 12, FLAT),
    "two index values": ([10.0] * 12, [1.0, 0.5] + [None] * 10),
    "no index": ([10.0] * 12, [None] * 12),
}


@pytest.mark.parametrize("case", BAD_DATA)
def test_bad_data_give_a_finding_and_no_traceback(method, case):
    catch, index = BAD_DATA[case]
    try:
        fit = fit_by(method, fishdesk.make_data(YEARS, catch, {"survey": index}))
    except (InputError, FitError) as refusal:
        assert len(str(refusal).split()) > 8
    else:
        assert fit.verdict != "sound" and fit.findings[0].message
        assert all(view.build().title for view in method.page(fit).views)


def test_declarations_load_no_engine():
    code = "import sys; from fishdesk.methods.registry import methods; methods(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "fishdesk.methods.classic.method" in loaded and not {"numba", "scipy", "pandas"} & set(loaded)


def test_kinds_of_result_and_saved_records_have_names_of_their_own():
    kinds = [*(method.kind for method in methods().values()), *studies(), *WAY_NAMES, "checklist", "projection"]
    records = {kind for method in methods().values() for kind in (*method.settings, *method.own_records)}
    assert len(set(kinds)) == len(kinds) and records <= set(part_types().values())
