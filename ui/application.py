"""Starting and stopping the window."""

import gc
import importlib
import os
import sys
from collections.abc import Callable, Sequence
from importlib import resources

from PySide6.QtCore import QEvent, QThread, QTimer
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from .errors import ErrorReporter, start_logging
from .support import engine
from .support.theme import PaletteFollower
from .window.main_window import STEPS, MainWindow


class Application(QApplication):
    """macOS names the files to open in events, one for each, and may do so before the window is ready."""

    def __init__(self) -> None:
        super().__init__(["FishDesk"])
        self._wanted: list[str] = []
        self._given: set[str] = set()  # on the command line, which macOS may repeat as events at the start
        self._open: Callable[[Sequence[str]], None] | None = None
        # Files that are chosen together, such as catches and indices, must be read together.
        self._pause = QTimer(self, singleShot=True, interval=100)
        self._pause.timeout.connect(self._open_wanted)

    def event(self, event: QEvent) -> bool:
        if not isinstance(event, QFileOpenEvent):
            return super().event(event)
        if event.file():
            self._wanted.append(event.file())
            self._pause.start()
        return True

    def start_with(self, window: MainWindow, files: Sequence[str]) -> None:
        window.files.start_with(files)
        self._given, self._open = set(map(os.path.realpath, files)), window.files.open
        self._pause.start()

    def _open_wanted(self) -> None:
        # An inner event loop means that a question is being asked, or a file read or saved.
        if self._open is None or QThread.currentThread().loopLevel() > 1 or self.activeModalWidget():
            self._pause.start()
            return
        files = [file for file in self._wanted if os.path.realpath(file) not in self._given]
        self._wanted, self._given = [], set()
        if files:
            self._open(files)


def _collect_on_this_thread(application: QApplication) -> None:
    """Qt objects must be freed on the interface thread, and automatic collection runs on whichever thread is busy."""

    def collect() -> None:
        young, middle, old = gc.get_count()
        if young > 700 and not engine.is_loading():
            gc.collect(2 if old > 100 else 1 if middle > 10 else 0)

    gc.disable()
    timer = QTimer(application, interval=250)
    timer.timeout.connect(collect)
    timer.start()


def open_window() -> tuple[Application, MainWindow]:
    start_logging()
    # Each call into Qt gives up the GIL, and by default a busy worker would then keep it for 5 ms. Windows waits in
    # whole milliseconds, so with less than one its waiting threads would spin.
    sys.setswitchinterval(0.001)
    application = Application()
    application.setApplicationName("FishDesk")
    application.setDesktopFileName("fishdesk")
    if sys.platform != "darwin":
        application.setStyle("Fusion")  # the one style that follows light and dark everywhere
    application.setWindowIcon(QIcon(str(resources.files("fishdesk.resources") / "icons" / "fishdesk.png")))
    _collect_on_this_thread(application)
    window = MainWindow()
    reporter = ErrorReporter(window)
    reporter.install()
    PaletteFollower(window)
    window.show()
    application.processEvents()
    return application, window


def _rehearse(window: MainWindow) -> None:
    window.setUpdatesEnabled(False)
    for title in ("Fit", "Data"):
        window.go_to(title)
        window.step.rehearse()
    window.setUpdatesEnabled(True)


def _build_steps_when_idle(window: MainWindow) -> None:
    """One at a time. The largest would stall the window if it were first opened while a job runs."""
    left, timer = list(STEPS.values()), QTimer(window, interval=200)

    def build_one() -> None:
        if not left:
            timer.stop()
        elif window.presenter.settled and not engine.is_loading() and not QApplication.mouseButtons().value:
            window.built(left.pop(0))

    def put_off() -> None:
        """A page that has just been shown is still being painted."""
        if left:
            timer.start()

    window.page_view.drawing.changed.connect(put_off)
    timer.timeout.connect(build_one)
    timer.start()


def finish_starting(window: MainWindow) -> None:
    importlib.import_module(".exhibits.figure_view", __package__)
    window.page_view.prepare()
    _rehearse(window)
    gc.freeze()  # what is loaded by now lives for good, and need not be scanned again
    engine.load_in_background()
    _build_steps_when_idle(window)


def run_window(files: Sequence[str]) -> int:
    application, window = open_window()
    finish_starting(window)
    QTimer.singleShot(0, lambda: application.start_with(window, files))
    return application.exec()
