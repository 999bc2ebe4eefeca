"""The Report step, in the real window."""

import threading

from PySide6.QtCore import Qt
from PySide6.QtGui import QDesktopServices

from fishdesk.core.parts import Parts
from fishdesk.core.records import replace
from fishdesk.methods.classic._settings import ModelSettings
from fishdesk.project._file import load_project, save_project
from fishdesk.project._report_settings import SECTIONS
from fishdesk.ui.actions.populations import add_population
from fishdesk.ui.reporting import write


def keep_only(window, *sections):
    for row, section in enumerate(SECTIONS):
        if section not in sections:
            window.step.sections.item(row).setCheckState(Qt.CheckState.Unchecked)


def test_one_click_writes_the_report_and_offers_to_open_it(fitted, dialogs, press, view, tmp_path, monkeypatch):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url.toLocalFile()) or True)
    fitted.go_to("Report")
    keep_only(fitted, "summary")
    assert not fitted.step.buttons["Open the report"].isVisible()
    dialogs.choose(tmp_path / "advice")
    press("PDF…")
    assert (tmp_path / "advice.pdf").read_bytes().startswith(b"%PDF")
    # What the report ran is now in the project, and so in the preview.
    assert "advises a catch" in dict(view("Summary").rows)["Catch advice"]
    press("Open the report")
    assert opened == [(tmp_path / "advice.pdf").as_posix()]


def test_a_checklist_run_for_the_report_replaces_one_of_the_other_model(fitted, dialogs, press, settle, view, tmp_path):
    fitted.go_to("Diagnostics")
    settle()
    fitted.go_to("Fit")
    fitted.step.method.field("method").setCurrentText("Bayesian state-space")
    settle()
    fitted.go_to("Report")
    keep_only(fitted, "summary")
    dialogs.choose(tmp_path / "advice")
    press("Web page…")
    assert "untested" not in dict(view("Summary").rows)["How far to trust it"]
    assert "Out of date" not in fitted.tree.nodes[fitted.workspace.project.runs[0].id].toolTip(1)


def test_the_page_lists_what_is_out_of_date(fitted, settle, view):
    fitted.go_to("Report")
    run = fitted.workspace.project.runs[0]
    fitted.workspace.change(
        replace(run, settings=Parts(replace(run.settings[ModelSettings], shape="fox"))), "Change the model"
    )
    settle()
    states = {row[0]: row[2] for row in view("Contents").rows}
    assert (states["Fit"], states["Checklist"]) == ("Out of date", "Not run")
    assert "1 result is out of date" in fitted.page_view.page.headline


def test_choices_are_undone_and_saved(fitted, tmp_path):
    fitted.go_to("Report")
    keep_only(fitted, *list(SECTIONS)[2:])
    fitted.workspace.history.undo()
    assert fitted.step.sections.item(1).checkState() == Qt.CheckState.Checked
    save_project(fitted.workspace.project, tmp_path / "p.fishdesk")
    assert load_project(tmp_path / "p.fishdesk").report.without_sections == ("summary",)


def test_a_population_alone_is_enough(window, dialogs, settle, press, tmp_path):
    add_population(window.workspace)
    window.go_to("Report")
    keep_only(window, "summary")
    settle()
    dialogs.choose(tmp_path / "r.html")
    press("Write the report…")
    assert "spawning stock" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_it_runs_off_the_interface_thread_and_cancel_writes_nothing(fitted, dialogs, qtbot, tmp_path, monkeypatch):
    threads, release = [], threading.Event()

    def held(*_):
        threads.append(threading.current_thread())
        release.wait(30)
        return b"too late"

    monkeypatch.setattr(write, "as_bytes", held)
    fitted.go_to("Report")
    keep_only(fitted, "data")
    dialogs.choose(tmp_path / "r.docx")
    fitted.step.start()
    qtbot.waitUntil(lambda: bool(threads), timeout=30_000)
    fitted.workspace.jobs.cancel("report")
    release.set()
    assert threads[0] is not threading.main_thread()
    threads[0].join()
    assert not list(tmp_path.iterdir()) and not fitted.step.buttons["Open the report"].isVisible()


def test_a_file_that_cannot_be_written_is_explained(fitted, dialogs, press, tmp_path):
    fitted.go_to("Report")
    dialogs.choose(tmp_path / "gone" / "r.docx")
    press("Word…")
    assert "folder does not exist" in dialogs.told()


def test_the_advice_sheet_runs_again_what_is_out_of_date(fitted, dialogs, press, settle, tmp_path):
    fitted.go_to("Report")
    run = fitted.workspace.project.runs[0]
    fitted.workspace.change(
        replace(run, settings=Parts(replace(run.settings[ModelSettings], shape="fox"))), "Change the model"
    )
    settle()
    dialogs.choose(tmp_path / "sheet.pdf")
    press("Advice sheet…")
    assert (tmp_path / "sheet.pdf").read_bytes().startswith(b"%PDF")
    assert "should be no more than" in fitted.step.outcome.text()
    assert "Out of date" not in fitted.tree.nodes[run.id].toolTip(1)


def test_the_preview_shows_the_pages_of_the_selected_run_and_new_data_leave_the_step(
    fitted, press, open_data, invented_files
):
    fitted.go_to("Report")
    press("Preview it")
    pages = fitted.page_view.exhibit_view.exhibit
    assert pages.title == "Advice sheet of overfished, Run 1" and "should be no more than" in pages.text
    assert fitted.page_view.exhibit_view.pages_view.isVisible() and len(pages.images) == 2
    assert pages.images[0] != pages.images[1]
    open_data(invented_files / "recovering.csv")
    assert fitted.step.title == "Data"
