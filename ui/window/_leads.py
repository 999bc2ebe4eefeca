"""The buttons that lead on from a page: a finding's remedies, and whatever fills an empty panel."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QObject, Signal

from fishdesk.core.exhibits import Page
from fishdesk.core.findings import EDIT_PRIORS, WITHOUT_A_MODEL, Fix
from fishdesk.project.document import Dataset, Item, Run, has_only_lengths, method_of

from ..actions.new_items import new_run
from ..actions.remedies import OTHER_ITEMS, mended, mended_item
from ..steps.workflow import Step
from ..support.jobs import Job
from ..support.workspace import Workspace
from ._findings_list import Offer


class Leads(QObject):
    step_wanted = Signal(str)
    run_wanted = Signal(str)
    view_wanted = Signal(str)
    editor_wanted = Signal()
    data_wanted = Signal()
    example_wanted = Signal()

    def __init__(self, workspace: Workspace, step: Callable[[], Step[Item]]) -> None:
        super().__init__(workspace)
        self._workspace, self._step = workspace, step

    def remedies(self, fixes: Sequence[Fix], page: Page, about: object = None) -> list[Offer]:
        """`about` is the name of the run that they concern, on a page of several."""
        run, shown, offers = self._run_named(about), self._step().subject, []
        for fix in fixes:
            if kind := OTHER_ITEMS.get(fix.part):
                if isinstance(shown, kind) and mended_item(shown, fix) != shown:
                    tip = "This changes the settings. Edit > Undo takes it back."
                    offers.append(Offer(fix.caption, partial(self._mend_item, fix, shown.id), tip, "pencil"))
            elif fix.setting:
                if fix.setting.partition(".")[0] in self._step().forms:
                    offers.append(Offer(fix.caption, partial(self._step().go_to_setting, fix.setting)))
            elif fix.method or fix.changes:
                if run and mended(run, fix) != run:
                    tip = "This changes the run. Edit > Undo takes it back."
                    offers.append(Offer(fix.caption, partial(self._apply, fix, run.id), tip, "pencil"))
            elif fix == EDIT_PRIORS and not (run and method_of(run).shows_priors):
                continue
            elif fix.step:
                if run and (fix.step != self._step().title or fix.view or fix.editor or fix.start):
                    offers.append(Offer(fix.caption, partial(self._apply, fix, run.id)))
                elif isinstance(shown, Dataset) and fix.step != self._step().title:
                    offers.append(Offer(fix.caption, partial(self.step_wanted.emit, fix.step)))
            elif any(view.name == fix.view for view in page.views):
                offers.append(Offer(fix.caption, partial(self.view_wanted.emit, fix.view)))
        return offers

    def _run_named(self, about: object) -> Run | None:
        """None unless it is certain which run the finding concerns."""
        step = self._step()
        if step.subject_kind is Run and isinstance(run := step.subject, Run):
            return run
        named = [run for run in self._workspace.project.runs if run.name == about]
        return named[0] if len(named) == 1 else None

    def _apply(self, fix: Fix, run_id: int) -> None:
        workspace = self._workspace
        self._step().commit()
        if not isinstance(run := workspace.project.find(run_id), Run):
            return
        workspace.select(run_id, announce=False)
        if (changed := mended(run, fix)) != run:
            workspace.change(changed, fix.caption, merge=False)
            workspace.said.emit(f"Changed {run.name}: {fix.caption}. Edit > Undo takes it back.")
        (self.run_wanted if fix.start or changed != run else self.step_wanted).emit(fix.step or "Fit")
        if fix.view:
            self.view_wanted.emit(fix.view)
        if fix.editor:
            self.editor_wanted.emit()

    def _mend_item(self, fix: Fix, item_id: int) -> None:
        self._step().commit()
        if item := self._workspace.project.find(item_id):
            self._workspace.change(mended_item(item, fix), fix.caption, merge=False)
            self._step().start()

    def running(self) -> Job | None:
        step = self._step()
        key = (subject := step.subject) and step.result_key(subject)
        return self._workspace.jobs.running(key) if key else None

    def out_of_date(self) -> list[Offer]:
        return [] if self.running() else [Offer("Run it again", self._step().start, picture="run")]

    def _stock_without_run(self) -> Dataset | None:
        step = self._step()
        return self._workspace.current(Dataset) if step.subject_kind is Run and step.subject is None else None

    def page_without_subject(self) -> Page:
        if (stock := self._stock_without_run()) is None:
            return Page(self._step().without_subject, details=[self._step().needs])
        if has_only_lengths(stock):
            needs = "This step is for a production model, which needs catches."
            return Page(f"{stock.name} has only lengths, which the Data-limited step assesses.", details=[needs])
        return Page(f"No production model has been fitted to {stock.name} yet.")

    def _fit_new_run(self) -> None:
        new_run(self._workspace)
        self.run_wanted.emit("Fit")

    def for_empty(self, page: Page) -> list[Offer]:
        step, history = self._step(), self._workspace.history
        if job := self.running():
            return [Offer("Cancel", partial(self._workspace.jobs.cancel, job.key), picture="undo")]
        if stock := self._stock_without_run():
            fitting = [Offer("Fit", self._fit_new_run, picture="run")] * (not has_only_lengths(stock))
            limited = Offer(WITHOUT_A_MODEL.caption, partial(self.step_wanted.emit, WITHOUT_A_MODEL.step))
            return [*fitting, *[limited] * (stock.lengths is not None)]
        own = [Offer(caption, act, tip, "run") for caption, tip, act in step.ways_on()]
        if step.subject is None:
            opening = [
                Offer("Open data…", self.data_wanted.emit, picture="open"),
                Offer("Open an example", self.example_wanted.emit, picture="fish"),
            ]
            return own + opening * (not self._workspace.project.datasets)
        if page.tone != "fail":
            return own
        undo = [Offer("Undo the last change", history.undo, history.undoText(), "undo")] * (history.index() > 1)
        data = [Offer("Look at the data", partial(self.step_wanted.emit, "Data"), picture="table")]
        return [*own, *undo, *data * (step.subject_kind is Run)]
