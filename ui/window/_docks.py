"""The docks around the centre, and where they stand."""

from PySide6.QtCore import QByteArray, QEvent, QObject, QSettings, Qt, Signal
from PySide6.QtWidgets import QApplication, QDockWidget, QFrame, QMainWindow, QScrollArea, QTabWidget, QWidget

_Area = Qt.DockWidgetArea
_LAYOUT_VERSION = 3
_SIZE = (1366, 730)
# Of the project and the settings, by the least width of the window.
_WIDTHS = {_SIZE[0] + 1: [220, 320], 1340: [155, 285], 0: [135, 270]}
_BOTTOM_HEIGHT = 170


def _scroller() -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setMinimumWidth(260)
    return area


class Docks(QObject):
    """The result comes first: it has the settings beside it, and all else is away until it is of use."""

    editor_toggled = Signal(bool)

    def __init__(self, window: QMainWindow, tree: QWidget, jobs: QWidget, messages: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self.project, self.settings = self._dock("Project", tree), self._dock("Settings", _scroller())
        self.jobs, self.messages = self._dock("Jobs", jobs), self._dock("Messages", messages)
        self.editor = self._dock("Control table", QWidget())
        self.all = [self.project, self.settings, self.editor, self.jobs, self.messages]
        self._scrollers: dict[QWidget, QScrollArea] = {}
        self._editor_wanted = self._widths_set = False
        self._project_wanted: bool | None = None
        self.project.toggleViewAction().triggered.connect(self.want_project)
        self.project.installEventFilter(self)
        self.editor.toggleViewAction().triggered.connect(self.want_editor)
        self.editor.installEventFilter(self)
        for dock in (self.jobs, self.messages):
            dock.toggleViewAction().triggered.connect(lambda _=False, dock=dock: self._keep_low(dock))
        self._put_away: list[QDockWidget] = []
        window.setCorner(Qt.Corner.BottomRightCorner, _Area.RightDockWidgetArea)
        window.setCorner(Qt.Corner.BottomLeftCorner, _Area.LeftDockWidgetArea)
        window.setTabPosition(_Area.BottomDockWidgetArea, QTabWidget.TabPosition.South)
        window.setAnimated(False)

    def _dock(self, name: str, content: QWidget) -> QDockWidget:
        dock = QDockWidget(name, self._window)
        dock.setObjectName(name)
        dock.setWidget(content)
        return dock

    def reset(self) -> None:
        window = self._window
        for dock in self.all:
            dock.setFloating(False)
            window.removeDockWidget(dock)
        sides = {self.project: _Area.LeftDockWidgetArea, self.settings: _Area.RightDockWidgetArea}
        for dock in self.all:
            window.addDockWidget(sides.get(dock, _Area.BottomDockWidgetArea), dock)
            dock.setVisible(dock is self.settings)
        self._put_away, self._project_wanted, self._widths_set = [], None, False
        self.want_editor(False)
        self._set_widths()

    def offer_project(self, useful: bool) -> None:
        """Unless the user has opened or closed it, the project shows only when it has something to choose between."""
        wanted, dock = useful if self._project_wanted is None else self._project_wanted, self.project
        if wanted == dock.isHidden():
            dock.setVisible(wanted)
            self._set_widths()

    def want_project(self, wanted: bool) -> None:
        self._project_wanted = wanted
        self.project.setVisible(wanted)
        self._set_widths()

    def reveal_project(self) -> None:
        if self.project.isHidden():
            self.want_project(True)

    def _set_widths(self) -> None:
        """Once, when the project first shows. After that the widths are the user's."""
        if not self._widths_set:
            self._widths_set = not self.project.isHidden()
            widths = next(widths for least, widths in _WIDTHS.items() if self._window.width() >= least)
            self._window.resizeDocks([self.project, self.settings], widths, Qt.Orientation.Horizontal)

    def name_settings(self, heading: str) -> None:
        """The menu keeps the dock's plain name."""
        self.settings.setWindowTitle(heading.replace("&", "&&"))
        self.settings.toggleViewAction().setText(self.settings.objectName())

    def want_editor(self, wanted: bool) -> None:
        self._editor_wanted = wanted
        self.editor.setVisible(wanted and self.editor.toggleViewAction().isEnabled())
        if wanted:
            self._keep_low(self.editor)
        self.editor_toggled.emit(wanted)

    def _keep_low(self, dock: QDockWidget) -> None:
        self._window.resizeDocks([dock], [_BOTTOM_HEIGHT], Qt.Orientation.Vertical)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Close:
            (self.want_editor if watched is self.editor else self.want_project)(False)
        return False

    def restore(self, preferences: QSettings) -> None:
        room = self._window.screen().availableSize()
        self._window.resize(min(_SIZE[0], room.width()), min(_SIZE[1], room.height() - 30))
        self.reset()
        geometry, state = preferences.value("geometry"), preferences.value("layout")
        if isinstance(geometry, QByteArray) and isinstance(state, QByteArray):
            self._window.restoreGeometry(geometry)
            if self._window.restoreState(state, _LAYOUT_VERSION):
                self._widths_set = not self.project.isHidden()
                self._project_wanted = {"open": True, "closed": False}.get(str(preferences.value("project")))

    def remember(self, preferences: QSettings) -> None:
        self.put_away(False)
        preferences.setValue("geometry", self._window.saveGeometry())
        preferences.setValue("layout", self._window.saveState(_LAYOUT_VERSION))
        preferences.setValue("project", {True: "open", False: "closed", None: ""}[self._project_wanted])

    def put_away(self, away: bool) -> None:
        """The welcome view has the window to itself."""
        if away and not self._put_away:
            self._put_away = [dock for dock in self.all if not dock.isHidden()]
        for dock in self._put_away:
            dock.setVisible(not away)
        if self._put_away and not away:
            self._put_away = []

    def focus_next(self) -> None:
        """Tab passes through every control; this goes straight to the first one of the next pane."""
        window = self._window
        panes = [
            pane
            for pane in (self.settings, window.centralWidget(), self.editor, self.project)
            if pane and pane.isVisible()
        ]
        focused = QApplication.focusWidget()
        now = next((place for place, pane in enumerate(panes) if focused and pane.isAncestorOf(focused)), -1)
        for pane in panes[now + 1 :] + panes[: now + 1]:
            for widget in pane.findChildren(QWidget):
                tabbed_to = widget.focusPolicy() & Qt.FocusPolicy.TabFocus and not isinstance(widget, QScrollArea)
                if tabbed_to and widget.isVisible() and widget.isEnabled():
                    widget.activateWindow()
                    widget.setFocus(Qt.FocusReason.TabFocusReason)
                    return

    def show_step(self, settings: QWidget, editor: QWidget | None) -> None:
        if settings not in self._scrollers:
            self._scrollers[settings] = _scroller()
            self._scrollers[settings].setWidget(settings)
        for dock, content in ((self.settings, self._scrollers[settings]), (self.editor, editor)):
            if content is not None and dock.widget() is not content:
                dock.widget().hide()
                dock.setWidget(content)
                content.show()
        self.editor.toggleViewAction().setEnabled(editor is not None)
        self.editor.setVisible(editor is not None and self._editor_wanted)
        self.settings.show()
        self.settings.raise_()
