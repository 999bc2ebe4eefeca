"""The list of jobs, with progress and Cancel."""

from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QProgressBar,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ..support.jobs import Job, Jobs
from ..support.theme import plain_label, plain_tooltip
from ._soon import Soon

_MOST_FINISHED = 6


def show_progress(bar: QProgressBar, job: Job) -> None:
    """Until a job has progress to report, its bar only shows that it is busy."""
    bar.setMaximum(100 if job.monitor.progress else 0)
    bar.setValue(round(100 * job.monitor.progress))


class JobRow(QWidget):
    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self.job: Job | None = None
        self._shown = ("", 0)
        self.title, self.state, self.bar, self.cancel = (
            plain_label(),
            plain_label(),
            QProgressBar(),
            QToolButton(),
        )
        for label in (self.title, self.state):
            label.setWordWrap(False)
        self.title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.cancel.setText("Cancel")
        self.bar.setFixedWidth(120)
        self.bar.setAccessibleName("Progress")
        self.cancel.clicked.connect(lambda: self.job and jobs.cancel(self.job.key))
        layout = QHBoxLayout(self)
        layout.setContentsMargins(6, 0, 6, 0)
        layout.addWidget(self.title, 1)
        for widget in (self.state, self.bar, self.cancel):
            layout.addWidget(widget)

    def show_job(self, job: Job) -> None:
        progress, running = round(100 * job.monitor.progress), job.state == "running"
        if job is self.job and (job.state, progress) == self._shown:
            return
        self.job, self._shown = job, (job.state, progress)
        took = f"{job.seconds:.1f} s" if job.seconds >= 1 else f"{1000 * job.seconds:.0f} ms"
        self.title.setText(job.title)
        self.setToolTip(plain_tooltip(job.error or job.title))
        self.state.setText(f"done in {took}" if job.state == "done" else job.state)
        show_progress(self.bar, job)
        self.cancel.setAccessibleName(f"Cancel {job.title}")
        self.state.setVisible(not running)
        self.bar.setVisible(running)
        self.cancel.setVisible(running)


class JobList(QScrollArea):
    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self._jobs = jobs
        self.rows: list[JobRow] = []
        self._empty = plain_label("Nothing has run yet.")
        self._empty.setContentsMargins(6, 0, 6, 0)
        holder = QWidget()
        self._column = QVBoxLayout(holder)
        self._column.setContentsMargins(0, 2, 0, 2)
        self._column.setSpacing(2)
        self._column.addWidget(self._empty)
        self._column.addStretch()
        self.setWidget(holder)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName("Jobs")
        self.setMinimumSize(240, 30)
        self._timer = Soon(self, 60, self.refresh)
        jobs.changed.connect(self._timer.ask)

    def refresh(self) -> None:
        newest = list(reversed(self._jobs.latest.values()))
        running = [job for job in newest if job.state == "running"]
        shown = running + [job for job in newest if job.state != "running"][:_MOST_FINISHED]
        while len(self.rows) < len(shown):
            self.rows.append(JobRow(self._jobs))
            self._column.insertWidget(len(self.rows), self.rows[-1])
        for place, row in enumerate(self.rows):
            row.setVisible(place < len(shown))
            if place < len(shown):
                row.show_job(shown[place])
        self._empty.setVisible(not shown)
        if running:
            self._timer.start()
