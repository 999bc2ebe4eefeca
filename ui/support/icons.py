"""Small line drawings, in one blue that reads on light and on dark."""

from functools import cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

_BLUE = "#3587c0"
_SIZES = (16, 24, 32, 48)  # for scalings from 100 to 300 %
# Each is an SVG path on a square of 16.
_PATHS = {
    "table": "M2 3h12v10H2zM2 6.5h12M2 9.8h12M6 3v10",
    "curve": "M2 2v12h12M4.5 4c3 0 3 7 9.5 7",
    "checks": "M2 4l1.5 1.5L6 3M2 11l1.5 1.5L6 10M8.5 4.5H14M8.5 11.5H14",
    "bell": "M1 13c4.5 0 4-10 7-10s2.5 10 7 10M8 8v5",
    "dome": "M2 14C4 1 12 1 14 14zM8 4.5V14",
    "fan": "M1.5 10l5-2L14 3M6.5 8H14M6.5 8L14 13",
    "ruler": "M1.5 5h13v6h-13zM5 5v3M8 5v2M11 5v3",
    "loop": "M13.5 8A5.5 5.5 0 1 1 11 3.4M11.5 1v3h-3",
    "page": "M3.5 1.5h6l3 3v10h-9zM6 8h4M6 11h4",
    "fish": "M1.5 8c3-4.5 7-4.5 10 0c-3 4.5-7 4.5-10 0M11.5 8l3-3v6z",
    "layers": "M8 2l6 3.5L8 9L2 5.5zM2 9.5L8 13l6-3.5",
    "run": "M4.5 2.5v11L13 8z",
    "open": "M1.5 13V3h4.5l1.5 2h7v8z",
    "pencil": "M2.5 13.5l1-3.5L11 2.5L13.5 5L6 12.5z",
    "copy": "M5.5 5.5h8v8.5h-8zM10.5 3V2h-8v8.5h1",
    "export": "M8 2v8M5 7l3 3l3-3M2.5 11v3h11v-3",
    "zoom": "M2 6V2h4M10 2h4v4M14 10v4h-4M6 14H2v-4",
    "undo": "M5.5 2.5l-3 3l3 3M2.5 5.5H10a4 4 0 0 1 0 8H6",
    "onward": "M2.5 8h11M9.5 4l4 4l-4 4",
}


@cache
def icon(name: str, when_checked: str = "", when_selected: str = "") -> QIcon:
    """The colours are for a checked button and a selected item, which are filled with the highlight."""
    made, modes, states = QIcon(), QIcon.Mode, QIcon.State
    for ink, mode, state in (
        (_BLUE, modes.Normal, states.Off),
        (when_checked, modes.Normal, states.On),
        (when_selected, modes.Selected, states.Off),
        (when_selected, modes.Selected, states.On),
    ):
        if not ink:
            continue
        drawing = QSvgRenderer(
            f'<svg viewBox="0 0 16 16"><path d="{_PATHS[name]}" fill="none" stroke="{ink}" stroke-width="1.4" '
            'stroke-linecap="round" stroke-linejoin="round"/></svg>'.encode()
        )
        for size in _SIZES:
            picture = QPixmap(size, size)
            picture.fill(Qt.GlobalColor.transparent)
            with QPainter(picture) as painter:
                drawing.render(painter)
            made.addPixmap(picture, mode, state)
    return made
