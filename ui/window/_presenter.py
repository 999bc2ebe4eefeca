"""Keeps the page in step with the project, and says when its result is on the way, failed or out of date."""

from dataclasses import replace

from PySide6.QtCore import QObject

from fishdesk.core.exhibits import Page
from fishdesk.project.document import Item, Key, Stored, analysis_of

from ..steps.workflow import Step
from ..support.engine import is_compiling
from ..support.workspace import Workspace
from ._page_view import PageView
from ._soon import Soon

# A quick refit usually ends within this, which spares the user a flash of "out of date".
_PATIENCE_MS = 200


class Presenter(QObject):
    def __init__(self, workspace: Workspace, view: PageView) -> None:
        super().__init__(view)
        self._workspace, self._view = workspace, view
        self._step: Step[Item] | None = None
        self._shown: tuple[object, ...] = ()
        self._results: dict[Key, Stored] = {}
        self._delay = Soon(self, _PATIENCE_MS, self._present)

    @property
    def settled(self) -> bool:
        return not (self._workspace.jobs.busy or self._view.drawing.busy or self._delay.isActive())

    def stop(self) -> None:
        self._step = None
        self._delay.stop()
        self._view.drawing.shut_down()

    def update(self, step: Step[Item]) -> None:
        self._step, subject = step, step.subject
        keys = step.automatic_keys(subject) if subject else []
        self._workspace.refresh(*keys)
        same_subject = self._shown == (step, subject and subject.id)
        no_news = all(self._results.get(key) is stored for key, stored in self._workspace.project.results.items())
        if same_subject and no_news and any(map(self._workspace.jobs.running, keys)):
            self._delay.ask()
        else:
            self._present()

    def _present(self) -> None:
        self._delay.stop()
        step, project = self._step, self._workspace.project
        if step is None:
            return
        subject = step.subject
        self._shown, self._results = (step, subject and subject.id), project.results
        key = step.result_key(subject) if subject else None
        job = self._workspace.jobs.running(key) if key else None
        failure = self._workspace.failure(key) if key else ""
        compiling = bool(job and is_compiling(job.stages))

        empty = self._view.leads.page_without_subject()

        def make_page() -> Page:
            if subject is None:
                return empty
            page = step.page(project, subject)
            if key and failure:
                return Page(
                    f"{analysis_of(key[1]).title}: no result.", "fail", failure.splitlines(), page.views, page.stale
                )
            if job and key not in project.results:
                note = "FishDesk compiles each model on its first use, which takes some seconds. You can keep working."
                return replace(page, headline="Working…", details=[note] if compiling else [], hint="")
            if job and page.stale:
                return replace(
                    page.stale,
                    headline=f"Updating… {page.stale.headline}",
                    tone="neutral",
                    views=page.views,
                    stale=page.stale,
                )
            return page

        self._view.present(make_page, step.title, step.topics)
