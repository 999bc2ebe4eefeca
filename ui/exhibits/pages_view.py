"""The pages of a document, one under another, as they will be printed."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QScrollArea, QWidget

from fishdesk.core.exhibits import Figure

_GAP = 10


@dataclass(frozen=True, eq=False)
class Pages(Figure):
    """A figure that is already drawn, and so has no panels."""

    images: Sequence[QImage] = ()
    text: str = ""  # for a screen reader


class _Stack(QWidget):
    images: Sequence[QImage] = ()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            top = _GAP
            for image in self.images:
                painter.drawImage(0, top, image)
                top += round(image.deviceIndependentSize().height()) + _GAP


class PagesView(QScrollArea):
    def __init__(self) -> None:
        super().__init__()
        self._stack = _Stack()
        self.setWidget(self._stack)
        self.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        self.setBackgroundRole(QPalette.ColorRole.Mid)

    def show_pages(self, pages: Pages) -> None:
        sizes = [image.deviceIndependentSize().toSize() for image in pages.images]
        self._stack.images = pages.images
        self._stack.resize(sizes[0].width(), _GAP + sum(size.height() + _GAP for size in sizes))
        self._stack.update()
        self.setAccessibleName(pages.title)
        self.setAccessibleDescription(pages.text)
