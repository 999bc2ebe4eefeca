"""The foot of the window: the latest message, the running job, and the buttons that list them all."""

from PySide6.QtWidgets import QDockWidget, QProgressBar, QStatusBar, QToolButton

from fishdesk.core.text import count

from ..support.engine import is_compiling
from ..support.jobs import Jobs
from ..support.theme import plain_tooltip
from ._job_list import show_progress
from ._one_line import OneLine
from ._soon import Soon

_WORTH_SHOWING_MS, _MESSAGE_MS = 150, 30_000


class StatusBar(QStatusBar):
    def __init__(self, jobs: Jobs, *docks: QDockWidget) -> None:
        super().__init__(sizeGripEnabled=False)
        self._jobs, self._message = jobs, ""
        self.text, self.bar, self.cancel = OneLine(), QProgressBar(), self._button("Cancel")
        self.text.setAccessibleName("Status")
        self.bar.setAccessibleName("Progress")
        self.bar.setFixedSize(160, self.fontMetrics().height())
        self.cancel.setToolTip(plain_tooltip("Stop all that is running."))
        self.cancel.clicked.connect(jobs.cancel_all)
        self.setContentsMargins(6, 0, 2, 0)
        self.addPermanentWidget(self.text, 1)
        self.openers = {dock.objectName(): self._opener(dock) for dock in docks}
        for widget in (self.bar, self.cancel, *self.openers.values()):
            self.addPermanentWidget(widget)
        self._timer = Soon(self, _WORTH_SHOWING_MS, self._refresh)
        self._expiry = Soon(self, _MESSAGE_MS, lambda: self.say(""))  # an old message would pass for news
        jobs.changed.connect(self._timer.ask)
        self._refresh()

    def _button(self, text: str) -> QToolButton:
        button = QToolButton(autoRaise=True)
        button.setText(text)
        button.setFixedHeight(self.fontMetrics().height() + 4)
        return button

    def _opener(self, dock: QDockWidget) -> QToolButton:
        button, action = self._button(dock.objectName()), dock.toggleViewAction()
        button.setCheckable(True)
        button.setToolTip(plain_tooltip(f"Show or hide the {dock.objectName().lower()}."))
        button.clicked.connect(action.trigger)
        action.toggled.connect(button.setChecked)
        return button

    def say(self, message: str) -> None:
        self._message = message
        if message:
            self._expiry.start()
        self.text.setToolTip(plain_tooltip(message))
        self._refresh()

    def _refresh(self) -> None:
        running = [job for job in self._jobs.latest.values() if job.state == "running"]
        self.bar.setVisible(bool(running))
        self.cancel.setVisible(bool(running))
        if not running:
            self.text.setText(self._message)
            return
        job = running[0]
        doing = "compiling the model, on this first use only" if is_compiling(job.stages) else "running"
        others = f" ({count(len(running) - 1, 'more job')})" * (len(running) > 1)
        self.text.setText(f"{job.title}: {doing}…{others}")
        show_progress(self.bar, job)
        self._timer.start()
