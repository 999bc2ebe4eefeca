"""Findings take one line, their remedies are buttons, and no panel is a dead end."""

import numpy as np
import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QFileDialog

from fishdesk.ages.records import PopulationSettings
from fishdesk.assessment.several import DataUse
from fishdesk.core.exhibits import Table
from fishdesk.core.findings import Fix
from fishdesk.core.records import replace
from fishdesk.figures.reference_points.views import equilibrium
from fishdesk.methods.registry import part_types
from fishdesk.project.document import Run
from fishdesk.ui.actions.remedies import mended
from fishdesk.ui.window.main_window import STEPS

CLICK = Qt.MouseButton.LeftButton


@pytest.fixture
def remedy(qtbot, window, settle):
    def click(caption):
        banner = window.page_view.banner
        if not banner.findings.isVisible():
            qtbot.mouseClick(banner.more, CLICK)
        qtbot.mouseClick(banner.findings.buttons[caption], CLICK)
        settle()

    return click


def kinds(window):
    return {finding.kind for finding in window.page_view.page.findings}


def test_a_remedy_changes_the_run_and_one_undo_takes_it_back(fitted, settle, remedy, menu):
    late = replace(fitted.step.subject, use=DataUse(first_year=fitted.workspace.project.datasets[0].data.years[8]))
    fitted.workspace.change(late, "Start late")
    settle()
    banner = fitted.page_view.banner
    assert "late_start" in kinds(fitted) and not banner.findings.isVisible()
    assert banner.details.height() < 2 * banner.fontMetrics().height()
    remedy("Keep the early years")
    assert fitted.step.subject.use == DataUse() and "late_start" not in kinds(fitted)
    menu("Edit", "Undo")
    settle()
    assert fitted.step.subject == late and "late_start" in kinds(fitted)


def test_a_failed_fit_offers_its_controls_and_another_method(window, open_data, press, remedy, tmp_path):
    rows = (f"{2000 + n},{50 + 7 * (n % 3)},{1 + 0.05 * (n % 2)}" for n in range(20))
    (path := tmp_path / "flat.csv").write_text("\n".join(["year,catch,cpue", *rows]))
    open_data(path)
    press("Fit")
    remedy("Open the control table")
    assert window.step.controls.isVisible() and window.step.buttons["Control table"].isChecked()
    remedy("Use the recommended method")
    assert window.step.subject.method == "recommended" and window.page_view.page.views


def test_a_fix_reaches_an_inner_setting_and_an_unknown_one_changes_nothing():
    run, settings = Run(1, "Run", 1, "spict"), part_types()["SpictSettings"]
    assert mended(run, Fix("", part="SpictSettings", changes={"n.fixed": 2.0})).settings[settings].n.fixed == 2
    for fix in (Fix("", "gone"), Fix("", part="Gone", changes={"a": 1}), Fix("", part="use", changes={"a.b": 1})):
        assert mended(run, fix) == run


def test_every_step_of_an_empty_project_has_a_button_that_leads_on(qtbot, window, settle):
    for title in list(STEPS)[1:]:
        window.go_to(title)
        settle()
        assert window.page_view.empty.buttons["Open an example"].isVisible(), title
    window.go_to("Fit")
    settle()
    qtbot.mouseClick(window.page_view.empty.buttons["Open an example"], CLICK)
    settle()
    assert window.workspace.project.runs


def test_step_five_follows_the_stock_or_the_population_in_hand(fitted, settle, press, view):
    estimates = fitted.workspace.project.results[fitted.step.subject.id, "fit"].value.estimates
    fitted.go_to("Reference points")
    settle()
    points = {row[0].split()[0]: row[1] for row in view("Points").rows}
    r, K = estimates["r"], estimates["K"]
    assert points == pytest.approx({"MSY": r * K / 4, "Fmsy": r / 2, "Bmsy": K / 2, "K": K})
    press("New population")
    assert "Per recruit" in fitted.page_view.tabs
    fitted.tree.picked.emit(fitted.workspace.project.runs[0].id)
    settle()
    assert fitted.step.title == "Reference points" and "Production" in fitted.page_view.tabs


def test_the_equilibrium_curves_are_schaefer_s_and_fox_s():
    F, biomass, catch = equilibrium({"r": 0.4, "K": 1000.0, "p": 1.0})
    assert biomass == pytest.approx(1000 * (1 - F / 0.4)) and catch.max() == pytest.approx(100, rel=1e-4)
    F, biomass, _ = equilibrium({"r": 0.4, "K": 1000.0, "p": 0.0})
    assert biomass == pytest.approx(1000 * np.exp(-F / 0.4))


@pytest.fixture
def decimal_comma():
    before = QLocale()
    QLocale.setDefault(QLocale("de_DE"))
    yield
    QLocale.setDefault(before)


def test_copies_and_the_proposed_csv_follow_a_decimal_comma(window, decimal_comma, monkeypatch, tmp_path):
    shown = window.page_view.exhibit_view
    shown.show_exhibit(Table("Points", ["Name", "2.5 %"], [["F0.1; low", 1234.5], ["Year", 2020], ["Tiny", -1.5e-9]]))
    for copy in (shown.copy, shown.table_view.copy_selection):
        copy()
        assert QGuiApplication.clipboard().text() == "Name\t2.5 %\nF0.1; low\t1234,5\nYear\t2020\nTiny\t-1,5e-09\n"
    path = tmp_path / "points.csv"
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *asked: (str(path), asked[3].split(";;")[0]))
    shown.export_button.click()
    assert path.read_text("utf-8-sig").splitlines()[:2] == ["Name;2.5 %", '"F0.1; low";1234,5']


def test_a_curve_that_cannot_be_fitted_offers_a_hockey_stick(window, menu, settle, remedy):
    menu("File", "Open example", "Ages")
    settle()
    numbers = tuple((1.5**year, 1.4**year) for year in range(8))  # recruits outgrow their parents
    growing = PopulationSettings(
        2000, 2007, 0, 1, 0, 1, iterations=1, tables={"numbers": numbers, "F": ((0.3, 0.3),) * 8}
    )
    window.step.set_field("settings", growing, "Import")
    settle()
    assert "There is no Fmsy" in window.page_view.page.headline
    remedy("Fit a hockey stick")
    assert "Fmsy is" in window.page_view.page.headline
    assert window.step.field("fitting.form").currentText() == "Hockey stick"


def test_the_findings_of_lengths_change_a_setting_or_lead_to_it(qtbot, window, menu, settle, remedy, press):
    menu("File", "Open example", "Lengths")
    window.go_to("Fit")
    settle()
    assert "No production model" in window.page_view.page.headline
    qtbot.mouseClick(window.page_view.empty.buttons["Go to Data-limited"], CLICK)
    settle()
    remedy("Type the previous advice")
    assert window.focusWidget() is window.step.forms["rule"].field("previous")
    press("Lengths")
    in_mm = replace(window.step.subject.life, Linf=1000.0, L50=500.0, L95=600.0)
    window.step.set_field("life", in_mm, "Change the unit")
    settle()
    remedy("Multiply the lengths by 10")
    assert "(SPR) was 0.32" in window.page_view.page.headline  # as with both in centimetres
    menu("Edit", "Undo")
    assert window.step.subject.life == in_mm


def test_a_failed_checklist_offers_a_category_3_rule(window, menu, settle, remedy):
    menu("File", "Open example", "Redfish")
    window.go_to("Diagnostics")
    settle()
    remedy("Use a category 3 rule")
    assert window.step.title == "Data-limited" and "rb rule" in window.page_view.page.headline


def test_a_trial_that_starts_low_leads_to_the_first_year_of_its_statistics(window, settle, press, remedy):
    window.files.open(["example:redfish"])
    window.go_to("Strategies")
    step = window.step
    step.set_field("settings", replace(step.subject.settings, simulations=20), "Fewer")
    step.set_field("reporting", replace(step.subject.reporting, b_lim=3.0, highest_risk=5.0), "A high Blim")
    settle()
    press("Run the trial")
    remedy("Choose the first year")
    box = step.forms["reporting"].field("first_year")
    assert box.isVisible() and window.focusWidget() is box
