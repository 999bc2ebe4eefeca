"""A SPiCT run through the real window."""

import pytest
from PySide6.QtCore import Qt

from fishdesk.methods.spict._settings import SpictAdviceSettings, SpictSettings


def test_a_saved_run_is_fitted_checked_advised_on_and_reported(
    shared, window, open_data, press, settle, view, qtbot, dialogs, tmp_path
):
    def go_to(title):
        window.step_actions[title].trigger()
        settle()
        return window.step

    def enter(form, name, text):
        form.field(name).setText(text)
        qtbot.keyClick(form.field(name), Qt.Key.Key_Return)
        settle()

    def headline():
        return window.page_view.page.headline

    open_data(shared / "reference/spict/blonde-ray/inp.rds")
    press("Fit")
    assert "B/Bmsy 0.91" in headline() and len(view("Priors and estimates").panels) == 2
    go_to("Diagnostics")
    assert "Mohn's rho 0.894" in view("Retrospective").panels[0].title
    step = go_to("Projections")
    assert "no more than 259.6" in headline() and next(iter(window.page_view.tabs)) == "Advice"
    enter(step.parts.forms[SpictAdviceSettings], "intermediate_catch", "342")
    assert view("Catch scenarios").rows[0][1] == pytest.approx(278.232, rel=1e-4)
    go_to("Report")
    dialogs.choose(tmp_path / "report.html")
    press("Web page…")
    assert "should be no more than 278.2" in (tmp_path / "report.html").read_text(encoding="utf-8")

    # Refit as I edit, with a prior on one index.
    index = go_to("Fit").parts.forms[SpictSettings].field("indices").form_of("lpue")
    index.field("sdi.on").setChecked(True)
    settle()
    enter(index, "sdi.log_sd", "0.001")
    assert next(row[1] for row in view("Estimates").rows if "(sdi)" in row[0]) == pytest.approx(0.2, rel=1e-3)
