"""Qt's input widgets, adjusted to behave in a narrow, scrolling dock of an application with its own undo."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QLocale, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QPalette, QWheelEvent
from PySide6.QtWidgets import QComboBox, QLabel, QLineEdit, QSizePolicy, QTabBar, QToolButton, QVBoxLayout, QWidget

from ..support.theme import plain_label, plain_tooltip, tone_colours


def uses_decimal_comma() -> bool:
    return QLocale().decimalPoint() == ","


def with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


def yield_width(widget: QWidget) -> None:
    """Take the width on offer, however long the widget's text is."""
    policy = widget.sizePolicy()
    policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
    widget.setSizePolicy(policy)


def wrapping_label(text: str) -> QLabel:
    label = plain_label(text)
    label.setWordWrap(True)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.NoTextInteraction)
    yield_width(label)
    return label


def flush_column(owner: QWidget) -> QVBoxLayout:
    layout = QVBoxLayout(owner)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(6)
    return layout


class Message(QLabel):
    """Says what is wrong, and takes no room while nothing is."""

    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setMargin(3)
        self.setAutoFillBackground(True)
        yield_width(self)
        self.hide()

    def say(self, text: str) -> None:
        if text:
            background, ink = tone_colours("fail")
            palette = self.palette()
            palette.setColor(QPalette.ColorRole.Window, QColor(background))
            palette.setColor(QPalette.ColorRole.WindowText, QColor(ink))
            self.setPalette(palette)
        self.setText(text)
        self.setVisible(bool(text))


class TextBox(QLineEdit):
    """Keeps Undo and Redo for itself only while it holds text that has not been handed on."""

    stepped = Signal(int)

    def __init__(self, parent: QWidget | None = None, steps: bool = False) -> None:
        super().__init__(parent)
        self._steps = steps
        self.setMaxLength(2**30)  # the default would cut a long paste short without a word

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and not self.isModified():
            keys = QKeySequence.StandardKey
            control_y = event.key() == Qt.Key.Key_Y and event.modifiers() == Qt.KeyboardModifier.ControlModifier
            if event.matches(keys.Undo) or event.matches(keys.Redo) or control_y:
                event.ignore()
                return False
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self._steps and event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.stepped.emit(1 if event.key() == Qt.Key.Key_Up else -1)
        else:
            super().keyPressEvent(event)


class Chooser(QComboBox):
    """A combo box that neither widens its dock nor changes as the dock is scrolled past it."""

    def __init__(self) -> None:
        super().__init__()
        self._labels: list[str] = []
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        yield_width(self)

    def offer(self, labels: Sequence[str], current: int) -> None:
        if list(labels) != self._labels:
            self._labels = list(labels)
            self.clear()
            self.addItems(self._labels)
            for place, label in enumerate(labels):
                self.setItemData(place, plain_tooltip(label), Qt.ItemDataRole.ToolTipRole)
        self.setCurrentIndex(current)

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 24, 600))
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


class Section(QWidget):
    """A title that folds away the widgets added beneath it."""

    unfolding = Signal()  # in time for its owner to add them

    def __init__(self, title: str, expanded: bool = True) -> None:
        super().__init__()
        self.header = QToolButton()
        self.header.setText(title.replace("&", "&&"))
        self.header.setAccessibleName(title)
        self.header.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.header.setAutoRaise(True)
        self.header.setIconSize(self.header.iconSize() * 0.6)
        font = self.header.font()
        font.setBold(True)
        self.header.setFont(font)
        yield_width(self.header)
        self.header.clicked.connect(self._toggle)
        self.body = QWidget()
        self._contents = flush_column(self.body)
        self._contents.setContentsMargins(8, 0, 0, 0)
        layout = flush_column(self)
        layout.addWidget(self.header)
        layout.addWidget(self.body)
        self.set_expanded(expanded)

    def add_widget(self, widget: QWidget) -> None:
        self._contents.addWidget(widget)

    def is_expanded(self) -> bool:
        return not self.body.isHidden()

    def set_expanded(self, expanded: bool) -> None:
        if expanded:
            self.unfolding.emit()
        self.body.setVisible(expanded)
        self.header.setArrowType(Qt.ArrowType.DownArrow if expanded else Qt.ArrowType.RightArrow)
        self.header.setAccessibleDescription("Expanded" if expanded else "Collapsed")

    def _toggle(self) -> None:
        self.set_expanded(not self.is_expanded())


class Pane(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._contents = flush_column(self)

    def add_widget(self, widget: QWidget) -> None:
        self._contents.addWidget(widget)


class Panes(QWidget):
    """Tabs that take only the height of the pane on show, which a QTabWidget does not."""

    def __init__(self, titles: Sequence[str]) -> None:
        super().__init__()
        self.bar, self.panes = QTabBar(), {title: Pane() for title in titles}
        self.bar.setAccessibleName("Groups of settings")
        self.bar.setUsesScrollButtons(False)
        self.bar.setDrawBase(False)
        self.bar.setStyleSheet(
            "QTabBar::tab { padding: 4px 3px; border: none; border-bottom: 2px solid palette(mid); }"
            "QTabBar::tab:selected { border-bottom-color: palette(highlight); background: palette(base); }"
        )
        yield_width(self.bar)
        layout = flush_column(self)
        layout.addWidget(self.bar)
        for title, pane in self.panes.items():
            self.bar.addTab(title)
            layout.addWidget(pane)
        self.bar.currentChanged.connect(self._show)
        self._show(0)

    def bring_forward(self, widget: QWidget) -> None:
        self.bar.setCurrentIndex([pane.isAncestorOf(widget) for pane in self.panes.values()].index(True))

    def _show(self, chosen: int) -> None:
        for place, pane in enumerate(self.panes.values()):
            pane.setVisible(place == chosen)
