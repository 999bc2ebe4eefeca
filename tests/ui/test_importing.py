"""The preview of an import and Reload from source, through the real widgets."""

import threading

import numpy as np
import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication, QInputDialog, QLabel, QMenu
from r_files import quant, rdata, s4

from fishdesk.core.parts import Parts
from fishdesk.core.records import replace
from fishdesk.methods.classic._settings import ModelSettings
from fishdesk.project import _preview
from fishdesk.project._analyses import result_of
from fishdesk.ui.actions.populations import import_assessment
from fishdesk.ui.dialogs._import_ticks import ColumnTicks

FLEETS = "year,trawl catch,line catch,cpue\n1990,10,1,5\n1991,11,2,4\n1992,12,3,3\n"


@pytest.fixture
def look_at(window, tmp_path, preview):
    """Opens the preview of some text, or of a folder or file."""

    def open_preview(what):
        path = tmp_path / "cod.csv" if "\n" in str(what) else what
        if "\n" in str(what):
            path.write_text(what)
        window.files.open(sorted(map(str, path.iterdir() if path.is_dir() else [path])))
        return preview()

    return open_preview


@pytest.fixture
def click(qtbot, preview):
    def click_and_wait(button):
        assert button.isEnabled()
        qtbot.mouseClick(button, Qt.MouseButton.LeftButton)
        preview()

    return click_and_wait


@pytest.fixture
def set_role(qtbot, preview):
    def choose(section, caption, rows=False):
        sheet = preview().sheet
        header = sheet.verticalHeader() if rows else sheet.horizontalHeader()
        spot = header.rect().center()
        (spot.setY if rows else spot.setX)(header.sectionViewportPosition(section) + header.sectionSize(section) // 2)
        qtbot.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=spot)
        menu = next(menu for menu in sheet.findChildren(QMenu) if menu.isVisible())
        action = next(action for action in menu.actions() if action.text() == caption)
        qtbot.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center())
        return preview()

    return choose


@pytest.fixture
def answer(preview):
    def choose(start, question=0):
        box = preview().questions.boxes[question]
        box.setCurrentIndex(box.findText(start, Qt.MatchFlag.MatchStartsWith))
        return preview().shown.dataset.data

    return choose


def headings(dialog):
    model = dialog.sheet.model()
    return [model.headerData(n, Qt.Orientation.Horizontal).rstrip(" ▾") for n in range(model.columnCount())]


def imported(window):
    return window.workspace.project.datasets[0].data


def test_tidy_file_needs_only_enter_and_is_read_off_the_interface_thread(
    qtbot, window, look_at, invented, invented_files, monkeypatch
):
    threads, interpret = set(), _preview.reading_of
    monkeypatch.setattr(_preview, "reading_of", lambda *given: threads.add(threading.get_ident()) or interpret(*given))
    dialog = look_at(invented_files / "overfished.csv")
    assert headings(dialog) == ["A: Year", "B: Catch", "C: Index"] and dialog.figure.isVisible()
    assert not window.workspace.project.datasets
    qtbot.keyClick(dialog, Qt.Key.Key_Return)
    assert imported(window) == invented("overfished")
    assert threads and threading.get_ident() not in threads


def test_answer_is_needed_and_can_be_changed(window, shared, look_at, answer, click):
    dialog = look_at(shared / "data" / "as-saved" / "octopus-two-zones")
    assert not dialog.ok.isEnabled()
    assert sum(answer("Ices_8.c").catch) == pytest.approx(17_394.819)
    answer("Ices_9.a")
    click(dialog.ok)
    assert sum(imported(window).catch) == pytest.approx(36_516.92)


def test_one_stock_of_a_long_table_is_asked_for(window, look_at, answer, click):
    dialog = look_at("stock,year,catch\nCod,1990,1\nCod,1991,2\nCod,1992,3\nLing,1990,7\nLing,1991,8\nLing,1992,9\n")
    assert not dialog.ok.isEnabled()
    assert answer("Cod").catch == (1, 2, 3)
    answer("Ling")
    click(dialog.ok)
    assert imported(window).catch == (7, 8, 9)


def test_click_on_a_heading_changes_the_role(look_at, answer, set_role, click):
    dialog = look_at(FLEETS)
    assert answer("the sum").catch == (11, 13, 15)
    assert set_role(2, "Ignore").shown.dataset.data.catch == (10, 11, 12)
    assert not set_role(2, "Catch").ok.isEnabled()
    assert answer("line").catch == (1, 2, 3)
    assert set_role(3, "Effort").shown.dataset.data.indices[0].values == (0.2, 0.5, 1)
    assert headings(dialog) == ["A: Year", "B: Ignore", "C: Catch", "D: Effort"]
    click(dialog.reset)
    assert not dialog.ok.isEnabled() and len(dialog.questions.boxes) == 1


def test_rows_have_the_roles_where_years_run_across(look_at, set_role):
    look_at("year,1990,1991,1992\ncatch,1,2,3\ncpue,5,4,3\nQ4,9,8,7\n")
    assert set_role(3, "Index", rows=True).shown.dataset.data.indices[1].values == (9, 8, 7)


def test_sheet_and_range_are_chosen(qtbot, window, tmp_path, preview, answer, click):
    book = openpyxl.Workbook()
    for name, catch in (("Cod", 1), ("Ling", 2)):
        sheet = book.create_sheet(name)
        for row in (["year", "catch"], *([year, catch] for year in range(1990, 1995))):
            sheet.append(row)
    book.save(tmp_path / "stocks.xlsx")
    window.files.open([str(tmp_path / "stocks.xlsx")])
    dialog = preview()
    assert answer("Ling").catch == (2,) * 5 and dialog.sheet_box.currentText() == "Ling"
    qtbot.keyClicks(dialog.range_box, "A1:B4")
    qtbot.keyClick(dialog.range_box, Qt.Key.Key_Return)
    assert preview().shown.dataset.data.years == (1990, 1991, 1992)
    dialog.sheet.setCurrentIndex(dialog.sheet.model().index(0, 0))
    for key in (Qt.Key.Key_Right, Qt.Key.Key_Down, Qt.Key.Key_Down):
        qtbot.keyClick(dialog.sheet, key, Qt.KeyboardModifier.ShiftModifier)
    click(dialog.use_selection)
    click(dialog.ok)
    assert (imported(window).name, imported(window).years) == ("Ling", (1990, 1991))


def test_bad_cell_is_named_and_can_be_mended_later(window, look_at, click):
    dialog = look_at("year,catch\n1990,5\n1991,six\n")
    assert "line 3, column 'catch'" in dialog.message.text() and dialog.ok.text() == "Import, then mend"
    click(dialog.ok)
    assert imported(window).catch == (5, "six")


def test_paste_on_the_welcome_view_and_from_the_menu(qtbot, window, dialogs, menu, preview, click):
    QApplication.clipboard().setText("")
    menu("File", "Paste data")
    assert "no cells to paste" in dialogs.told()
    QApplication.clipboard().setText("Año\tCaptura\n1990\t1,5\n1991\t2\n")
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    qtbot.keyClick(window, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    click(preview().ok)
    assert imported(window).catch == (1.5, 2) and not window.step.buttons["Reload from source"].isVisible()


def test_names_stay_plain_text_and_long_ones_do_not_widen_the_dialog(look_at, answer):
    name = "<b>=1+1</b>" + " long" * 60
    dialog = look_at(f"year,{name} catch,other catch,<img src=x> cpue\n1990,1,2,3\n1991,1,2,3\n")
    assert answer("<b>=1+1").indices[0].name == "<img src=x> cpue"
    labels = [label for label in dialog.findChildren(QLabel) if "<" in label.text() or "cod.csv" in label.text()]
    assert labels and all(label.textFormat() == Qt.TextFormat.PlainText for label in labels)
    assert "&lt;b&gt;" in dialog.sheet.model().index(0, 1).data(Qt.ItemDataRole.ToolTipRole)
    assert dialog.minimumSizeHint().width() <= 1300 and dialog.minimumSizeHint().height() <= 700


@pytest.mark.parametrize(("folder", "first", "last"), [("age-herring-vpa", 1957, 2011), ("age-ns-cod-csv", 1963, 2017)])
def test_files_by_age_become_a_population(window, shared, look_at, settle, folder, first, last):
    assert look_at(shared / "data" / "as-saved" / folder) is None
    settle()
    years = window.workspace.project.populations[0].settings.years
    assert (years[0], years[-1]) == (first, last)


def test_files_by_age_need_no_preview(window, invented_files, look_at, settle):
    assert look_at(invented_files / "ages") is None
    settle()
    assert window.workspace.project.populations[0].settings.years == range(1971, 2011)


def test_file_that_is_no_table_is_refused(look_at, dialogs):
    assert look_at("\x01\x02\n") is None
    assert "not a table" in dialogs.told()


def test_aspic_run_arrives_ready_to_fit(window, shared, open_data, press):
    open_data(shared / "data" / "as-saved" / "aspic" / "blue-marlin.inp")
    press("Fit")
    project = window.workspace.project
    assert result_of(project, (project.runs[0].id, "fit")).estimates["MSY"] == pytest.approx(4266, rel=0.005)


@pytest.fixture
def summed(window, tmp_path, look_at, answer, click, settle):
    """The file of a data set whose two fleets are summed."""
    dialog = look_at(FLEETS)
    answer("the sum")
    click(dialog.ok)
    settle()
    return tmp_path / "cod.csv"


def test_reload_keeps_choices_and_runs_and_can_be_undone(window, summed, dialogs, press, menu):
    run = window.workspace.project.runs[0]
    window.workspace.change(
        run := replace(run, settings=Parts(run.settings[ModelSettings].with_control("r", start=0.7))), "Change"
    )
    summed.write_text(f"{FLEETS}1993,13,4,2\n")
    press("Reload from source")
    assert "Catch: new in 1993." in dialogs.told()
    assert imported(window).catch == (11, 13, 15, 17) and window.workspace.project.runs == (run,)
    menu("Edit", "Undo")
    assert imported(window).catch == (11, 13, 15)


def test_reload_asks_for_a_moved_file_once(window, summed, dialogs, menu):
    summed.rename(moved := summed.with_name("cod 2.csv"))
    dialogs.answer("Find it…")
    dialogs.choose(moved)
    menu("File", "Reload from source")
    assert "No value has changed" in dialogs.told()
    assert window.workspace.project.datasets[0].source.paths == (str(moved),)


@pytest.mark.parametrize(
    "header", ["year,trawl catch,line catch,net catch,cpue", "year,trawl catch,hook catch,net catch,cpue"]
)
def test_reload_opens_the_preview_when_the_columns_have_changed(window, summed, menu, preview, click, answer, header):
    summed.write_text(f"{header}\n1990,10,1,100,5\n1991,11,2,100,4\n")
    menu("File", "Reload from source")
    assert imported(window).catch == (11, 13, 15)
    click(preview().reset)
    answer("the sum")
    click(preview().ok)
    assert imported(window).catch == (111, 113) and len(window.workspace.project.datasets) == 1


def test_next_years_file_is_read_with_the_same_answers_and_its_changes_are_shown(window, summed, dialogs, menu):
    (later := summed.with_name("cod 1994.csv")).write_text(f"{FLEETS.replace('11,2', '11,2.5')}1993,13,4,2\n")
    dialogs.choose(later)
    menu("File", "Update from other files")
    told = dialogs.told()
    assert "Catch, 1991: 13 → 13.5" in told and "Catch, 1993: 17 (new)" in told
    assert window.workspace.project.datasets[0].source.paths == (str(later),)


TRIPS = "year,port,catch\n" + "".join(
    f"{year},{port},{n}\n" for year in (1990, 1991) for n, port in enumerate("AAB", 1)
)


def test_rows_are_combined_and_chosen_and_the_unit_is_stated(qtbot, window, look_at, preview, click):
    dialog = look_at(TRIPS)
    assert not dialog.ok.isEnabled()
    qtbot.keyClick(dialog.rows.way, Qt.Key.Key_Down)
    assert preview().shown.dataset.data.catch == (6, 6)
    qtbot.keyClicks(dialog.rows.where, "port=A")
    qtbot.keyClick(dialog.rows.where, Qt.Key.Key_Return)
    assert preview().shown.dataset.data.catch == (3, 3)
    qtbot.keyClicks(dialog.rows.unit, "kg")
    click(dialog.ok)
    options = window.workspace.project.datasets[0].source.options
    assert (imported(window).catch_unit, options.rows, options.where) == ("kg", "sum", ("port=A",))


def test_menu_of_a_cell_leaves_out_its_rows(look_at, answer, preview):
    sheet = look_at(TRIPS).sheet
    answer("parts of one stock")
    spot = sheet.visualRect(sheet.model().index(1, 1)).center()
    QApplication.sendEvent(sheet.viewport(), QContextMenuEvent(QContextMenuEvent.Reason.Mouse, spot, spot))
    menu = next(menu for menu in sheet.findChildren(QMenu) if menu.isVisible())
    next(action for action in menu.actions() if action.text() == "Leave out the rows with A").trigger()
    menu.close()
    assert preview().shown.dataset.data.catch == (3, 3) and preview().rows.where.text() == "port!=A"


def test_each_stacked_table_has_its_own_roles_and_unread_numbers_are_named(look_at, set_role):
    dialog = look_at("year,catch,SST\n1990,5,9\n1991,6,8\n\nyear,cpue,depth\n1990,2,30\n1991,3,40\n")
    assert headings(dialog)[1] == "B: Catch" and dialog.unread.text() == "Numbers that are not read: SST, depth."
    assert dialog.sheet.model().index(1, 2).data(Qt.ItemDataRole.BackgroundRole).style() == Qt.BrushStyle.BDiagPattern
    dialog.sheet.setCurrentIndex(dialog.sheet.model().index(5, 1))
    assert headings(dialog)[1] == "B: Index"
    assert [index.values for index in set_role(2, "Index").shown.dataset.data.indices] == [(2, 3), (30, 40)]


def test_one_of_several_flstocks_is_chosen_by_name(window, tmp_path, settle):
    def stock(M):
        values = {"stock.n": 100, "harvest": 0.3, "m": M, "mat": 1, "stock.wt": 1, "catch.wt": 1}
        slots = {
            name: quant(np.full((8, 4), float(value)), range(2001, 2009), range(1, 5), "f" * (name == "harvest"))
            for name, value in values.items()
        }
        return s4(
            "FLStock", {"minfbar": 2, "maxfbar": 3}, catch=quant(np.ones((8, 1)), range(2001, 2009), ["all"]), **slots
        )

    (tmp_path / "both.RData").write_bytes(rdata(cod=stock(0.2), ling=stock(0.15)))
    import_assessment(window, window.workspace, [str(tmp_path / "both.RData")])
    asked = window.findChild(QInputDialog)
    assert asked.comboBoxItems() == ["cod", "ling"]
    asked.setTextValue("ling")
    asked.accept()
    settle()
    assert [population.name for population in window.workspace.project.populations] == ["ling"]


def test_lengths_alone_need_no_catch_unit(look_at):
    dialog = look_at(
        "Length,2001,2002\n" + "".join(f"{20 + 2 * n},{n * (9 - n)},{n * (10 - n)}\n" for n in range(1, 9))
    )
    assert dialog.shown.dataset.lengths and not dialog.rows.unit_question.isVisible()


@pytest.mark.parametrize("path", ["jabba/bigeye/jbinput.rds", "spict/blonde-ray/inp.rds"])
def test_saved_run_is_said_to_be_read(look_at, shared, path):
    dialog = look_at(shared / "reference" / path)
    assert "This saved run is read whole." in [label.text() for label in dialog.findChildren(QLabel)]
    assert dialog.rows.unit_question.isVisible()


def test_any_set_of_columns_can_be_ticked(look_at, qtbot, click, preview):
    rows = (f"{1990 + n},{10 + n},{200 + n * n},{90 - n},{n % 3 + 1}.5,{40 - 3 * n},{7 + n % 5}" for n in range(8))
    ticks = look_at("\n".join(["year,c11,c12,c22,b1,b2,b3", *rows])).findChild(ColumnTicks)
    qtbot.mouseClick(ticks.opener, Qt.MouseButton.LeftButton)
    row_of = {ticks.table.item(row, 0).text(): row for row in range(ticks.table.rowCount())}
    assert list(row_of) == ["c11", "c12", "c22", "b1", "b2", "b3"] and not ticks.reader.isEnabled()
    for name, column in (("c12", 1), ("c22", 1), ("b1", 1), ("b1", 2), ("b3", 2)):
        ticks.table.setCurrentCell(row_of[name], column)
        qtbot.keyClick(ticks.table, Qt.Key.Key_Space)
    click(ticks.reader)
    data = preview().shown.dataset.data
    assert (data.catch[:2], [index.name for index in data.indices]) == ((290, 290), ["b1", "b3"])
    assert not preview().questions.boxes
