"""Everything stays in sight on a laptop."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette

from fishdesk import InputError
from fishdesk.core.exhibits import Page, Table, View
from fishdesk.ui.support.theme import PaletteFollower
from fishdesk.ui.window._findings_list import Entry


def test_docks_keep_their_height_from_step_to_step_and_can_be_reset(fitted, menu, settle, press):
    docks, heights = fitted.docks, set()
    assert not any(dock.isVisible() for dock in (docks.editor, docks.jobs, docks.messages))
    press("Control table")
    for _ in range(3):
        for step in ("Data", "Fit"):
            menu("View", step)
            settle()
        heights.add(docks.editor.height())
    assert len(heights) == 1 and docks.editor.isVisible()
    press("Try a variant")
    docks.project.setFloating(True)
    docks.settings.close()
    menu("View", "Reset layout")
    settle()
    assert all(dock.isVisible() and not dock.isFloating() for dock in (docks.project, docks.settings))
    assert not docks.editor.isVisible() and not fitted.step.buttons["Control table"].isChecked()


def test_the_project_opens_on_the_left_once_it_has_a_choice_and_the_user_has_the_last_word(fitted, press, settle):
    project, result, opener = fitted.docks.project, fitted.page_view.exhibit_view, fitted.status.openers["Project"]
    assert not project.isVisible() and fitted.docks.settings.windowTitle() == "overfished, Run 1"
    press("Try a variant")
    assert project.isVisible() and fitted.dockWidgetArea(project) == Qt.DockWidgetArea.LeftDockWidgetArea
    assert result.width() * result.height() >= fitted.width() * fitted.height() / 2
    opener.click()
    press("Try a variant")
    assert not project.isVisible()
    fitted.tree.commands["Rename"].trigger()
    assert project.isVisible() and opener.isChecked()


def test_a_long_headline_hands_its_last_sentences_to_the_findings(fitted):
    first, last = "The stock is at 0.46 of Bmsy, " + "and so on " * 18 + "to here.", "Fox fails the test Bad years."
    (banner := fitted.page_view.banner).say(f"{first} {last}", "neutral", [], False)
    assert (banner.headline.text(), banner.all_details) == (first, [last])


def test_a_view_that_cannot_be_built_says_why_and_keeps_its_page(fitted, settle, view):
    def refuse():
        raise InputError("Too few <b>years</b>.")

    views = [View(f"A long name {n}", lambda: Table("Fine", ["A"], [[1]])) for n in range(15)] + [View("Peels", refuse)]
    page = fitted.page_view
    page.present(lambda: Page("The verdict.", "caution", views=views), "Other")
    settle()
    assert all(tab.visibleRegion().boundingRect() == tab.rect() for tab in page.tabs.values())
    view("Peels")
    assert page.tabs["Peels"].isChecked() and "The verdict." in page.banner.headline.text()
    assert page.notice.isVisible() and not page.exhibit_view.isVisible()
    assert (page.notice.text(), page.notice.textFormat()) == ("Too few <b>years</b>.", Qt.TextFormat.PlainText)
    assert view("A long name 3").title == "Fine" and not page.notice.isVisible()


def test_years_stay_in_sight_beside_many_indices(qtbot, window, invented_files, open_data):
    open_data(*(invented_files / "fleets").iterdir())
    grid, years = window.step.table.grid, window.step.table.years
    assert not years.isVisible()
    grid.setCurrentIndex(grid.model().index(60, 16))
    assert years.isVisible() and years.rowAt(50) == grid.rowAt(50) > 0
    for _ in range(15):
        qtbot.keyClick(grid, Qt.Key.Key_Left)
        assert not years.isVisible() or grid.visualRect(grid.currentIndex()).left() >= years.width()


@pytest.fixture
def restore_palette(qapp):
    before = qapp.palette()
    yield
    qapp.setPalette(before)


def test_tabs_follow_a_change_to_dark(qtbot, qapp, fitted, restore_palette):
    PaletteFollower(fitted)
    qapp.setPalette(QPalette(QColor("#353535"), QColor("#2b2b2b")))
    qtbot.waitUntil(lambda: fitted.page_view.tabs["Kobe"].palette().buttonText().color().lightness() > 200)


def test_many_views_fall_under_topics_and_each_can_be_reached(qtbot, fitted, settle):
    fitted.go_to("Diagnostics")
    settle()
    page, reached = fitted.page_view, []
    topics = page.tab_rows.topics.buttons
    assert len(topics) <= 8 < len(page.tabs)
    for name in list(topics):
        qtbot.mouseClick(topics[name], Qt.MouseButton.LeftButton)
        settle()
        reached += [view for view, tab in page.tabs.items() if tab.isVisible()] or [name]
    assert sorted(reached) == sorted(view.name for view in page.page.views)
    page.exhibit_view.link_opened.emit("Peels")
    settle()
    assert topics["Retrospective"].isChecked() and page.tabs["Peels"].isVisible()


def test_a_step_with_nothing_to_work_on_offers_only_what_leads_on(window, settle, press):
    window.go_to("Reference points")
    settle()
    step = window.step
    assert "age-structured" in window.page_view.banner.details.text()
    assert not step.buttons["Compute"].isVisible() and not any(form.isVisible() for form in step.forms.values())
    press("New population")
    assert step.buttons["Compute"].isVisible() and any(form.isVisible() for form in step.forms.values())


def test_an_example_offers_its_trial_until_it_is_run(window, settle, press, view):
    window.files.open(["example:redfish"])
    settle()
    assert window.waiting_trial.isVisible()
    window.waiting_trial.trigger()
    settle()
    view("Rule")
    press("Run the trial")
    assert window.page_view.tabs["Performance"].isChecked()
    window.go_to("Data")
    assert not window.waiting_trial.isVisible()


def test_changing_step_by_keyboard_leaves_one_item_selected(qtbot, window, settle):
    """Otherwise Delete would take items that the user never chose."""
    window.files.open(["example:redfish"])
    settle()
    with qtbot.waitActive(window):
        window.activateWindow()
    for key, name in ((Qt.Key.Key_2, "Run 1"), (Qt.Key.Key_1, "Redfish"), (Qt.Key.Key_2, "Run 1")):
        qtbot.keyClick(window.windowHandle(), key, Qt.KeyboardModifier.ControlModifier)
        settle()
        assert [node.text(0) for node in window.tree.selectedItems()] == [name]
    visited = set()
    window.step.buttons["Control table"].click()
    panes = [window.docks.settings, window.page_view, window.docks.editor, window.docks.project]
    for _ in panes:
        qtbot.keyClick(window.windowHandle(), Qt.Key.Key_F6)
        visited |= {pane for pane in panes if pane.isAncestorOf(window.focusWidget())}
    assert visited == set(panes)


def test_the_result_has_half_of_a_small_window_beside_the_project(window, settle, press):
    window.resize(1280, 690)
    window.files.open(["example:redfish"])
    window.go_to("Strategies")
    settle()
    press("Run the trial")
    result = window.page_view.exhibit_view
    assert window.docks.project.isVisible() and (window.width(), window.height()) == (1280, 690)
    assert result.width() * result.height() >= 1280 * 690 / 2


def test_a_sentence_that_leaves_the_headline_is_not_listed_twice(fitted):
    first, low = "The stock is at 0.46 of Bmsy, " + "and so on " * 18 + "to here.", "It starts below Blim."
    entries = [Entry("Seed 1."), Entry(f"{low} Start later.")]
    (banner := fitted.page_view.banner).say(f"{first} {low} All fail.", "neutral", entries, False)
    assert banner.all_details == [f"{low} Start later.", "All fail.", "Seed 1."]
