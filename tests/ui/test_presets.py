"""A stock with no index, from its file to its result."""

from fishdesk.methods.catch_only._settings import CatchOnlySettings


def test_a_stock_with_no_index_is_asked_for_a_belief(qtbot, window, tmp_path, open_data, settle, view):
    rows = (f"{1990 + n},{min(20 + 6 * n, 150 - 3 * n)}" for n in range(25))
    (tmp_path / "bream.csv").write_text("\n".join(["year,catch", *rows]))
    open_data(tmp_path / "bream.csv")
    for _ in ("Data", "Fit"):  # in either step, Fit asks the question and reports no failure
        window.step.buttons["Fit"].click()
        settle()
        assert window.page_view.page.tone == "neutral" and not window.workspace.jobs.latest
    assert window.focusWidget() is window.step.parts.forms[CatchOnlySettings].field("depletion")
    project = window.workspace.project
    assert project.runs[0].method == "catch-only" and not project.results
    assert "What do you believe" in window.step.page(project, project.runs[0]).headline
    form = window.step.parts.forms[CatchOnlySettings]
    qtbot.keyClicks(form.field("depletion"), "0.2; 0.5")
    form.commit()
    settle()
    assert view("Belief").title == "Belief and result"
    project = window.workspace.project
    assert window.step.page(project, project.runs[0]).headline.startswith("If the belief")
