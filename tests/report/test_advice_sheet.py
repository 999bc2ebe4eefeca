"""The advice sheet, read back from its files."""

import json
import re
import zipfile
from dataclasses import replace as changed
from importlib import resources

import docx
import numpy as np
import pytest

from fishdesk.core.errors import InputError
from fishdesk.core.findings import Finding
from fishdesk.core.records import replace
from fishdesk.core.work import Monitor
from fishdesk.management.records import Scenario
from fishdesk.methods.registry import methods
from fishdesk.project._examples import example
from fishdesk.project._operations import renamed
from fishdesk.project.document import add_trial, fit_of, result_of
from fishdesk.project.running import compute
from fishdesk.report import advice_sheet
from fishdesk.report.plan import sheet_subject
from fishdesk.ui.launch import main
from fishdesk.ui.reporting.advice_sheet import produce_sheet

pytestmark = pytest.mark.usefixtures("qapp")
HAKE, LENGTHS = (str(resources.files("fishdesk.resources") / "examples" / f"hake{end}.csv") for end in ("", "-lengths"))
BY_LENGTHS = ["--index", "Survey index", "--lengths", LENGTHS, "--linf", "100"]


def pages_of(path):
    return len(re.findall(rb"/Type /Page\b", path.read_bytes()))


def text_of(path):
    return " ".join(node.text or "" for node in docx.Document(path).element.xpath("//w:t"))


@pytest.fixture
def command(capsys):
    def run(*arguments):
        status = main([*map(str, arguments), "--json"])
        printed = capsys.readouterr()
        return status, printed.err if status == 2 else json.loads(printed.out)

    return run


@pytest.mark.parametrize(
    "flags",
    [
        ["--rule", "fmsy", "--draws", "100"],
        ["--rule", "two_over_three", "--draws", "100"],
        ["--method", "spict"],
        ["--ensemble", "classic=2", "--ensemble", "Run 1", "--draws", "100"],
        ["--rule", "rb", "--previous", "5000"],
        ["--rule", "rfb", "--k", "0.15", *BY_LENGTHS],
        ["--rule", "chr", "--k", "0.4", *BY_LENGTHS],
    ],
    ids=lambda flags: flags[1],
)
def test_it_prints_the_catch_that_advise_gives(command, tmp_path, flags):
    advised = command("advise", HAKE, *flags)[1]
    status, sheet = command("report", HAKE, "--advice-sheet", "-o", path := tmp_path / "sheet.docx", *flags)
    assert (status, sheet["advice"], sheet["year"]) == (0, advised["advice"], 2025)
    assert f"no more than {advised['advice']:.0f} t" in text_of(path).replace(",", "")


def test_a_classic_fit_that_passes_its_checks_still_says_that_its_intervals_are_narrow(command, tmp_path):
    assert command("report", HAKE, "--advice-sheet", "-o", path := tmp_path / "sheet.docx", "--draws", 100)[0] == 0
    assert "No check raised a warning" in text_of(path) and "far too narrow" in text_of(path)


def test_lengths_alone_give_a_status_and_no_catch(command, tmp_path):
    life = ["--linf", 100, "--l50", 50, "--l95", 60]
    status, sheet = command("report", LENGTHS, "--advice-sheet", "-o", path := tmp_path / "sheet.docx", *life)
    assert (status, sheet["advice"]) == (0, None)
    # They were simulated at an F/M of 0.9.
    assert float(re.search(r"F/M was (\d\.\d+)", text_of(path))[1]) == pytest.approx(0.9, abs=0.3)


def test_the_advised_row_follows_the_production_equation(redfish):
    run = redfish.runs[0]
    project = redfish.put(run := replace(run, projection=replace(run.projection, draws="best")))
    project, parts = advice_sheet.prepare_sheet(project, run, None, Monitor())
    fit, (_, catch, _, pressure, size, *_) = fit_of(project, run), parts.options.rows[0]
    B, r, K = fit.biomass[-1], fit.estimates["r"], fit.estimates["K"]
    assert catch == np.median(result_of(project, (run.id, "projection")).advice)
    assert (pressure, size) == pytest.approx((catch / B / (r / 2), (B + r * B * (1 - B / K) - catch) / (K / 2)))
    assert parts.years.columns[1:] == [str(fit.years[-1] + step) for step in (-2, -1, 0, 1)]
    assert parts.years.rows[1][1:4] == pytest.approx(fit.harvest_rate[-3:] / (r / 2))


@pytest.mark.parametrize("word", ["Northern stock ", "W"])
def test_long_names_and_many_doubts_keep_to_two_pages(redfish, tmp_path, monkeypatch, word):
    long, run, dataset = word * 400, redfish.runs[0], redfish.datasets[0]
    scenarios = tuple(Scenario(f"{n} {long}", "catch", (n,)) for n in range(20))
    project = redfish.put(renamed(replace(dataset, data=replace(dataset.data, catch_unit=long)), long))
    project = project.put(run := replace(run, name=long, projection=replace(run.projection, scenarios=scenarios)))
    project = replace(project, report=replace(project.report, authors=long))
    project, parts = advice_sheet.prepare_sheet(project, run, None, Monitor())
    doubts = [Finding("caution", "invented", f"Doubt {n}. {long}") for n in range(40)]
    monkeypatch.setattr(advice_sheet, "prepare_sheet", lambda *_: (project, changed(parts, findings=doubts)))
    for ending in ("pdf", "docx"):
        produce_sheet(project, run, tmp_path / f"sheet.{ending}", Monitor())
    text = text_of(tmp_path / "sheet.docx")
    assert pages_of(tmp_path / "sheet.pdf") == 2
    assert len(re.findall(r"Doubt \d", text)) + int(re.search(r"room here for (\d+) more doubts", text)[1]) == 40


def test_a_failed_check_is_the_main_doubt(redfish):
    parts = advice_sheet.prepare_sheet(redfish, redfish.runs[0], None, Monitor())[1]
    parts = changed(parts, findings=[Finding("caution", "invented", "A lesser doubt."), *parts.findings])
    assert "fails 1 of its" in next(advice_sheet.drafts(parts, "", "", "")).summary[1].text


def test_a_failed_fit_gives_a_sheet_with_no_numbers(command, tmp_path):
    flags = ["--fix", "K=100", "--fix", "r=0.1"]  # far too small a stock for these catches
    status, sheet = command("report", HAKE, "--advice-sheet", "-o", path := tmp_path / "sheet.docx", *flags)
    assert (status, sheet["advice"]) == (1, None)
    assert "No catch advice can be given" in text_of(path) and "Catch options" not in text_of(path)


def test_it_never_shows_a_result_that_is_out_of_date(redfish, tmp_path):
    run = redfish.runs[0]
    project = redfish.put(run := replace(run, projection=replace(run.projection, percentile=10)))
    expected = np.percentile(result_of(redfish, (run.id, "projection")).advice, 10)
    assert advice_sheet.prepare_sheet(project, run, None, Monitor())[1].advice.catch == expected
    with pytest.raises(InputError, match="out of date"):
        produce_sheet(
            replace(project, report=replace(project.report, compute=False)), run, tmp_path / "a.pdf", Monitor()
        )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([HAKE, "--advice-sheet", "-o", "a.xlsx"], ".pdf or .docx"),
        ([HAKE, "--advice-sheet", "-o", "a.pdf", "--sections", "fit"], "Leave out --sections"),
        ([HAKE, "-o", "a.pdf", "--method", "spict"], "need --advice-sheet"),
        (["example:ages", "--advice-sheet", "-o", "a.pdf"], "nothing to advise on"),
    ],
)
def test_what_it_cannot_do_is_refused(command, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    status, error = command("report", *arguments)
    assert status == 2 and message in error and not list(tmp_path.iterdir())


def test_word_opens_it_in_its_current_mode_with_no_thumbnail(tmp_path):
    project = example("lengths")
    produce_sheet(project, sheet_subject(project), path := tmp_path / "sheet.docx", Monitor())
    with zipfile.ZipFile(path) as file:
        assert re.findall(r'"compatibilityMode"[^>]*w:val="(\d+)"', file.read("word/settings.xml").decode()) == ["15"]
        assert "thumbnail" not in f"{file.namelist()}{file.read('_rels/.rels')}"


def test_the_examples_show_every_method_and_the_selected_run_is_the_subject():
    project = example("methods")
    assert {run.method for run in (*project.runs, *example("catches").runs)} == set(methods())
    assert sheet_subject(project, project.runs[2].id) is project.runs[2]
    named = replace(project, report=replace(project.report, sheet_of=project.ensembles[0].id))
    assert sheet_subject(named, project.runs[2].id) is project.ensembles[0]


def test_it_says_what_a_trial_found_of_its_rule_and_of_no_other(redfish):
    def said(project):
        findings = advice_sheet.prepare_sheet(project, project.runs[0], None, Monitor())[1].findings
        return [(f.gravity, f.what) for f in findings if trial.name in f.what]

    def limited(**limits):
        return redfish.put(replace(trial, reporting=replace(trial.reporting, b_lim=1.2, **limits)))

    run = redfish.runs[0]
    trial = add_trial(redfish, run)[0].trials[-1]
    trial = replace(trial, settings=replace(trial.settings, simulations=20, years=8))
    redfish = compute(replace(redfish, trials=(trial,), next_id=trial.id + 1), (trial.id, "trial"), Monitor())
    result = result_of(redfish, (trial.id, "trial"))
    worst = (result.cells[0][0].biomass[:, :-1] < 1.2 * result.stocks[0].bmsy[:, None]).mean(axis=0).max()
    [(gravity, what)] = said(limited(highest_risk=5.0))
    assert gravity == "caution" and "does not meet" in what and "Bad years" in what
    assert float(re.search(r"worst year is [<> ]*(\d+)", what)[1]) == pytest.approx(100 * worst, abs=1)
    [(gravity, what)] = said(limited(highest_risk=100.0))
    assert gravity == "note" and "meets the limits" in what
    [(_, what)] = said(redfish.put(replace(trial, settings=replace(trial.settings, seed=2))))
    assert "out of date" in what and "%" not in what
    other = replace(run.projection, rule=replace(run.projection.rule, f_target=0.33))
    assert not said(redfish.put(replace(run, projection=other)))
