"""The sentence that leads a result, and one line of what qualifies it, which opens to a list."""

import re
from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QGridLayout, QToolButton, QWidget

from fishdesk.core.exhibits import Tone
from fishdesk.core.text import count

from ..editors.inputs import wrapping_label
from ..support.theme import plain_tooltip, tone_colours
from ._findings_list import Entry, FindingsList
from ._one_line import OneLine

_SIGNS = {"neutral": "", "pass": "✓ ", "caution": "⚠ ", "fail": "✕ "}  # colour alone must not carry the verdict
_TWO_LINES = 225  # letters, on a laptop


def _parted(headline: str) -> tuple[str, str]:
    """The sentences that fit two lines, and the rest."""
    ends = [found.end() for found in re.finditer(r"\.(?= [A-Z]|$)", headline)]
    end = max((end for end in ends if end <= _TWO_LINES), default=len(headline))
    return (headline, "") if len(headline) <= _TWO_LINES else (headline[:end], headline[end:].strip())


def _led_by(sentences: str, entries: Sequence[Entry]) -> list[Entry]:
    """An entry that begins with the first of the sentences stands in for it, so that nothing is said twice."""
    first, *others = re.split(r"(?<=\.) (?=[A-Z])", sentences, maxsplit=1)
    if fuller := next((entry for entry in entries if first and entry.text.startswith(first)), None):
        return [fuller, *map(Entry, others), *(entry for entry in entries if entry is not fuller)]
    return [*[Entry(sentences)] * bool(sentences), *entries]


class Banner(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.tone: Tone = "neutral"
        self._entries: Sequence[Entry] = ()
        self._has_room = False
        self.headline, self.details, self.more = wrapping_label(""), OneLine(), QToolButton()
        self.findings = FindingsList()  # its owner places it
        self.findings.hide()
        font = self.headline.font()
        font.setBold(True)
        self.headline.setFont(font)
        self.headline.setAccessibleName("Summary")
        self.headline.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.more.setCheckable(True)
        self.more.setFixedHeight(self.fontMetrics().height() + 4)
        self.more.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.more.setIconSize(self.more.iconSize() * 0.6)
        self.more.setToolTip(plain_tooltip("Show or hide all that qualifies this result, with the remedies (F4)."))
        self.more.toggled.connect(self._arrange)
        layout = QGridLayout(self)
        layout.setContentsMargins(12, 3, 8, 3)
        layout.setVerticalSpacing(0)
        layout.addWidget(self.headline, 0, 0, 1, 2)
        layout.addWidget(self.details, 1, 0)
        layout.setColumnStretch(0, 1)
        layout.addWidget(self.more, 1, 1)

    @property
    def all_details(self) -> list[str]:
        return [entry.text for entry in self._entries]

    def say(self, headline: str, tone: Tone, entries: Sequence[Entry], has_room: bool) -> None:
        """`has_room` means that there is no result to make way for, so the list stands open."""
        headline, rest = _parted(headline)
        entries = _led_by(rest, entries)
        self.tone, self._entries, self._has_room = tone, entries, has_room
        self.headline.setText(_SIGNS[tone] + headline.replace(" %", "\N{NO-BREAK SPACE}%"))
        self.details.setText(" · ".join(self.all_details))
        doubts = sum(entry.gravity != "note" for entry in entries)
        self.more.setText(count(doubts, "warning") if doubts else count(len(entries), "detail"))
        self._arrange()
        self.update()

    def _arrange(self) -> None:
        listed = bool(self._entries) and (self._has_room or self.more.isChecked())
        if listed:
            self.findings.show_entries(self._entries)
        self.findings.setVisible(listed)
        self.details.setVisible(bool(self._entries) and not listed)
        self.more.setVisible(bool(self._entries) and not self._has_room)
        self.more.setArrowType(Qt.ArrowType.UpArrow if listed else Qt.ArrowType.DownArrow)

    def paintEvent(self, event: QPaintEvent) -> None:
        background, ink = tone_colours(self.tone)
        for label in (self.headline, self.details):
            palette = label.palette()
            if palette.color(QPalette.ColorRole.WindowText) != ink:
                palette.setColor(QPalette.ColorRole.WindowText, ink)
                label.setPalette(palette)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), background)
            painter.fillRect(0, 0, 4, self.height(), ink)
