"""The colours, fonts and plain-text drawing that all parts of a figure share."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontInfo, QFontMetricsF, QGuiApplication, QPainter, QPalette, QPen

from fishdesk.core.exhibits import Colour, Dash

from ..support import theme

_DASHES = {"solid": Qt.PenStyle.SolidLine, "dashed": Qt.PenStyle.DashLine, "dotted": Qt.PenStyle.DotLine}


class Style:
    """An exported figure is always light, and gives up the short cuts that keep the screen quick."""

    def __init__(self, *, exported: bool = False, in_report: bool = False) -> None:
        self.exported = exported
        # A PDF report keeps some, as a page of thousands of outlines would hold up the window while it is compressed.
        self.in_report = in_report
        self.dark = not exported and theme.is_dark()
        self.paper = QColor("white") if exported else QGuiApplication.palette().color(QPalette.ColorRole.Base)
        self.ink = self.colour("ink")
        self.missing = QColor("#70757a" if self.dark else "#c4c7cb")
        self.font = QFont(QGuiApplication.font())
        self.font.setPixelSize(13 if exported else max(12, QFontInfo(self.font).pixelSize()))
        if exported:
            self.font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        self.small, self.bold = QFont(self.font), QFont(self.font)
        self.small.setPixelSize(self.font.pixelSize() - 1)
        self.bold.setBold(True)
        self.line_height = QFontMetricsF(self.font).height()

    def colour(self, colour: Colour, opacity: float = 1.0) -> QColor:
        result = theme.colour(colour, self.dark)
        result.setAlphaF(opacity)
        return result

    def pen(self, colour: Colour, width: float = 1.0, dash: Dash = "solid", opacity: float = 1.0) -> QPen:
        pen = QPen(self.colour(colour, opacity), width, _DASHES[dash])
        pen.setCapStyle(Qt.PenCapStyle.FlatCap)
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        return pen


def text_width(text: str, font: QFont) -> float:
    metrics = QFontMetricsF(font)
    return max(metrics.horizontalAdvance(line) for line in text.split("\n"))


def wrapped(text: str, font: QFont, width: float, most_lines: int = 2) -> list[str]:
    """The text broken between words. What is left over is cut from the middle, so that a closing unit survives."""
    metrics = QFontMetricsF(font)
    lines: list[str] = []
    for word in text.split():
        if lines and (len(lines) == most_lines or metrics.horizontalAdvance(f"{lines[-1]} {word}") <= width):
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return [metrics.elidedText(line, Qt.TextElideMode.ElideMiddle, width + 1) for line in lines]


def draw_text(
    painter: QPainter,
    x: float,
    y: float,
    text: str,
    anchor: tuple[float, float] = (0.5, 0.5),
    angle: float = 0.0,
) -> None:
    """Put the spot `anchor` of the text's box on (x, y), in the painter's font and pen."""
    if not text:
        return
    width = text_width(text, painter.font())
    height = QFontMetricsF(painter.font()).height() * (text.count("\n") + 1)
    painter.save()
    painter.translate(x, y)
    painter.rotate(angle)
    box = QRectF(-anchor[0] * width, -anchor[1] * height, width, height)
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)
    painter.restore()
