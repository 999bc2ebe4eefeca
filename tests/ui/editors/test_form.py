from typing import Annotated, Literal

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QKeySequence, QShortcut, QWheelEvent
from PySide6.QtWidgets import QApplication

from fishdesk.core.records import Record, Setting, replace
from fishdesk.ui.editors.form import SettingsForm


class Noise(Record, frozen=True):
    sigma: Annotated[float, Setting("Sigma", "Spread.", above=0)] = 0.2


class Example(Record, frozen=True):
    model: Annotated[Literal["a", "b"], Setting("Model", "Shape.", labels={"a": "Short", "b": "Long " * 30})] = "a"
    shape: Annotated[float | None, Setting("Shape", "Skew.", when=("model", ("b",)))] = None
    years: Annotated[int, Setting("Length of the projection period", "How long.", unit="years", low=1)] = 10
    catches: Annotated[tuple[float, ...], Setting("Catches", "By year.", low=0)] = ()
    source: Annotated[str | None, Setting("Source", "Which run.", choices="runs")] = "gone"
    noise: Annotated[Noise, Setting("Noise", "Errors.")] = Noise()
    exact: Annotated[bool, Setting("Exact", "Slower.", advanced=True)] = False


@pytest.fixture
def form(qtbot):
    form = SettingsForm(Example)
    qtbot.addWidget(form)
    form.seen = []
    form.edited.connect(lambda record, _: (form.seen.append(record), form.set_record(record)))
    form.set_record(Example())
    with qtbot.waitActive(form):
        form.show()
    return form


def retype(qtbot, box, text):
    box.setFocus()
    box.selectAll()
    qtbot.keyClicks(box, text)


def test_typing_commits_after_a_pause_and_keeps_the_text(qtbot, form):
    with qtbot.waitSignal(form.edited) as signal:
        retype(qtbot, form.field("noise.sigma"), "0.50")
    assert signal.args == [Example(noise=Noise(0.5)), "Noise: Sigma"]
    assert form.field("noise.sigma").text() == "0.50"


def test_impossible_text_stays_until_discarded(qtbot, form):
    retype(qtbot, form.field("years"), "0")
    form.commit()
    form.set_record(Example(exact=True))
    assert form.problems() == ["Length of the projection period must be at least 1, not 0."]
    form.set_record(Example(), discard=True)
    assert (form.problems(), form.field("years").text(), form.seen) == ([], "10", [])


@pytest.mark.parametrize("text", ["1 2.5 3", "1\t2,5\t3\r\n", "1\r\n2.5\r\n3\r\n", "1, 2.5, 3", "1;2,5; 3"])
def test_lists_are_pasted(form, text):
    QApplication.clipboard().setText(text)
    form.field("catches").paste()
    form.commit()
    assert form.seen == [Example(catches=(1, 2.5, 3))]


@pytest.mark.parametrize("text", ["100,200,300", "1\t\t3", "1\r\n\r\n3", "1 NA", "1 -2"])
def test_doubtful_lists_are_refused(form, text):
    QApplication.clipboard().setText(text)
    form.field("catches").paste()
    form.commit()
    assert (form.seen, len(form.problems())) == ([], 1)


def test_choices_and_the_rows_that_depend_on_them(qtbot, form):
    form.set_choices("runs", [("r1", "Run 1")])
    assert form.field("source").currentText() == "gone (missing)"
    assert not form.field("shape").isVisible()
    qtbot.keyClick(form.field("model"), Qt.Key.Key_Down)
    assert form.seen == [replace(Example(), model="b")]
    assert form.field("shape").isVisible()
    assert form.minimumSizeHint().width() <= 260


def test_advanced_settings_unfold(form):
    assert not form.field("exact").isVisible()
    form.more.header.click()
    assert form.field("exact").isVisible()


def test_arrows_step(qtbot, form):
    qtbot.keyClick(form.field("years"), Qt.Key.Key_Up)
    qtbot.keyClick(form.field("noise.sigma"), Qt.Key.Key_Down)
    assert form.seen[-1] == Example(years=11, noise=Noise(0.19))


def test_undo_belongs_to_the_application_except_while_typing(qtbot, form):
    undone = []
    QShortcut(QKeySequence.StandardKey.Undo, form).activated.connect(lambda: undone.append(True))
    box = form.field("years")
    retype(qtbot, box, "x")
    qtbot.keyClick(box, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert not undone
    retype(qtbot, box, "5\r")
    qtbot.keyClick(box, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert undone


def test_the_wheel_changes_only_a_focused_combo(form):
    held = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    for focused, expected in (("years", []), ("model", [Example(model="b")])):
        form.field(focused).setFocus()
        turn = QWheelEvent(QPointF(), QPointF(), QPoint(), QPoint(0, -120), *held, Qt.ScrollPhase.NoScrollPhase, False)
        QApplication.sendEvent(form.field("model"), turn)
        assert form.seen == expected


class Gear(Record, frozen=True):
    name: str = ""
    sigma: Annotated[float, Setting("Sigma", "Spread.", above=0)] = 0.2


class Fleet(Record, frozen=True):
    gears: Annotated[tuple[Gear, ...], Setting("Gear", "Each has its own.", choices="gears")] = ()


def test_the_form_of_an_index_is_made_only_to_be_seen_or_to_name_a_problem(qtbot):
    qtbot.addWidget(form := SettingsForm(Fleet))
    form.set_record(Fleet((Gear("trawl", 0.7), Gear("net", -1.0))))
    form.set_choices("gears", [(name, name) for name in ("trawl", "net", "line")])
    gears = form.field("gears")
    assert not gears.forms
    gears.sections["trawl"].header.click()
    assert gears.forms["trawl"].field("sigma").text() == "0.7"
    assert form.problems() == ["Gear: net: Sigma must be above 0, not -1."]
    assert "line" not in gears.forms
