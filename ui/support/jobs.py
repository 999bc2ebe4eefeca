"""Work that runs off the interface thread."""

import sys
import threading
import time
from collections.abc import Callable, Collection, Hashable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal, TypeVar

from PySide6.QtCore import QEventLoop, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QGuiApplication

from fishdesk.core.errors import Cancelled, FitError, InputError
from fishdesk.core.work import Monitor, pause_work, resume_work

from .engine import engine_for, release_memory, wait_for_engine

_Result = TypeVar("_Result")
_LONGEST_PAUSE_SECONDS, _LARGE_JOB_SECONDS = 0.06, 0.3


@dataclass(eq=False)
class Job:
    key: Hashable  # a new job replaces the one with its key
    title: str
    work: Callable[[Monitor], Any]
    finish: Callable[["Job"], None]  # called on the interface thread, unless the job was replaced
    stages: Collection[str] = ()  # of compiling, which it must wait for
    inputs: object = None
    after: threading.Event | None = None  # the end of another job, which it waits for
    ended: threading.Event = field(default_factory=threading.Event)
    monitor: Monitor = field(default_factory=Monitor)
    state: Literal["running", "done", "failed", "cancelled"] = "running"
    result: Any = None
    error: str = ""
    started: float = field(default_factory=time.perf_counter)
    seconds: float = 0.0


def make_way() -> None:
    """Jobs stand still for the rest of this turn of the event loop, which they would make twice as long."""
    pause_work(_LONGEST_PAUSE_SECONDS)
    QTimer.singleShot(0, resume_work)


def report_unexpected(error: BaseException) -> None:
    sys.excepthook(type(error), error, error.__traceback__)


class Jobs(QObject):
    changed = Signal()
    _ended = Signal(object, object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.latest: dict[Hashable, Job] = {}
        self._threads: list[threading.Thread] = []
        self._ended.connect(self._finish_next_turn, Qt.ConnectionType.QueuedConnection)

    def running(self, key: Hashable) -> Job | None:
        job = self.latest.get(key)
        return job if job and job.state == "running" else None

    @property
    def busy(self) -> bool:
        return any(job.state == "running" for job in self.latest.values())

    def start(self, job: Job) -> None:
        if earlier := self.latest.pop(job.key, None):
            earlier.monitor.cancel()
        self.latest[job.key] = job
        thread = threading.Thread(target=self._work, args=(job,), name=job.title, daemon=True)
        self._threads = [*(other for other in self._threads if other.is_alive()), thread]
        make_way()  # a first run loads its kernels, and would fight the interface for the GIL all the while
        thread.start()
        self.changed.emit()

    def cancel(self, key: Hashable) -> None:
        if job := self.running(key):
            job.monitor.cancel()
            self._finish(job, None, Cancelled())

    def cancel_all(self) -> None:
        for key in list(self.latest):
            self.cancel(key)

    def forget(self, keys: list[Hashable] | None = None) -> None:
        """Stop and drop these jobs, or all of them, with no word to their owners."""
        for key in list(self.latest) if keys is None else keys:
            self.latest.pop(key).monitor.cancel()
        self.changed.emit()

    def shut_down(self) -> None:
        self.forget()
        deadline = time.monotonic() + 2
        for thread in self._threads:
            thread.join(max(0.0, deadline - time.monotonic()))

    def _work(self, job: Job) -> None:
        result, failure = None, None
        try:
            job.monitor.check()
            while job.after and not job.after.wait(0.02):
                job.monitor.check()
            with engine_for(job.stages, job.monitor):
                result = job.work(job.monitor)
        except Exception as error:
            failure = error
        job.ended.set()
        with suppress(RuntimeError):  # the window has closed
            self._ended.emit(job, [result], failure)
        if time.perf_counter() > job.started + _LARGE_JOB_SECONDS:
            release_memory()

    def _finish_next_turn(self, job: Job, boxed: list[Any], failure: Exception | None) -> None:
        """Qt delivers all waiting signals and then paints without a break. A timer lets input in between."""
        QTimer.singleShot(1, self, partial(self._finish, job, boxed, failure))

    def _finish(self, job: Job, boxed: list[Any] | None, failure: Exception | None) -> None:
        if self.latest.get(job.key) is not job or job.state != "running":
            return
        job.seconds = time.perf_counter() - job.started
        job.state = "done" if failure is None else "cancelled" if isinstance(failure, Cancelled) else "failed"
        if isinstance(failure, InputError | FitError):
            job.error = str(failure)
        elif isinstance(failure, MemoryError):
            job.error = "The computer ran out of memory. Use fewer draws, simulations or years."
        elif failure is not None and job.state == "failed":
            job.error = f"An unexpected error stopped this work ({failure!r}). Your project is unharmed."
            report_unexpected(failure)
        job.result = boxed[0] if boxed else None
        job.finish(job)
        job.result, job.work = None, lambda _: None  # the list of jobs must not keep old results alive
        self.changed.emit()


def wait_for(work: Callable[[], _Result]) -> _Result:
    """Do short work, such as saving, in a thread. The window keeps painting, but takes no input until it ends."""
    outcome: list[_Result] = []
    failure: list[Exception] = []

    def attempt() -> None:
        try:
            wait_for_engine()
            outcome.append(work())
        except Exception as error:
            failure.append(error)

    thread = threading.Thread(target=attempt, daemon=True)
    loop, poll = QEventLoop(), QTimer(interval=4)
    poll.timeout.connect(lambda: None if thread.is_alive() else loop.quit())
    QGuiApplication.setOverrideCursor(Qt.CursorShape.BusyCursor)
    thread.start()
    poll.start()
    loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    poll.stop()
    thread.join()
    QGuiApplication.restoreOverrideCursor()
    if failure:
        raise failure[0]
    return outcome[0]
