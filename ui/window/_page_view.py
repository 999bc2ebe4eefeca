"""The centre of the window: a page's lead sentence, its tabs, and one figure or table."""

from collections.abc import Callable, Collection

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSizePolicy, QSplitter, QStackedWidget, QToolButton, QVBoxLayout, QWidget

from fishdesk.core.exhibits import Axis, Exhibit, Figure, Page, Panel

from ..exhibits.exhibit_view import ExhibitView
from ..support.jobs import Job, Jobs, make_way
from ..support.theme import plain_label
from ._banner import Banner
from ._empty_panel import EmptyPanel
from ._findings_list import Entry
from ._leads import Leads
from ._view_tabs import Topics, ViewTabs

_EDITOR_SHARE = 0.45
_USUAL_PANELS = 4


class PageView(QWidget):
    def __init__(self, leads: Leads) -> None:
        super().__init__()
        self.leads, self.empty = leads, EmptyPanel()
        self.banner, self.exhibit_view, self.editors = Banner(), ExhibitView(), QStackedWidget()
        self.page = Page("")
        self.drawing = Jobs(self)
        self._make_page: Callable[[], Page] = lambda: self.page
        self._scope = ""
        self._topics: Topics = {}
        self._chosen: dict[str, str] = {}  # the view that the user last chose in each step
        self._waiting = False
        self.tab_rows = ViewTabs()
        self.tab_rows.picked.connect(self.open_view)
        self.exhibit_view.link_opened.connect(self.open_view)
        self.notice = plain_label()  # in place of a view that cannot be built
        self.notice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.notice.setMargin(40)
        self.notice.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.notice.hide()
        self.exhibit_view.hide()
        self.editors.hide()
        self.empty.hide()

        results = QWidget()
        column = QVBoxLayout(results)
        column.setContentsMargins(0, 1, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.tab_rows)
        column.addWidget(self.exhibit_view, 1)
        column.addWidget(self.notice, 1)
        column.addWidget(self.empty, 1)
        column.addStretch()
        self._splitter = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False)
        for part in (self.editors, results):
            part.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            part.setMinimumSize(240, 160)
            self._splitter.addWidget(part)
        self._splitter.setSizes([450, 550])
        self._split_by_hand = False
        self._splitter.splitterMoved.connect(self._keep_split)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.banner)
        layout.addWidget(self.banner.findings)
        layout.addWidget(self._splitter, 1)

    @property
    def tabs(self) -> dict[str, QToolButton]:
        return self.tab_rows.views.buttons

    def prepare(self) -> None:
        """Pay for the first figure now, not in the middle of the user's first fit."""
        self.exhibit_view.show_exhibit(Figure("", [Panel(Axis(""), Axis(""), [])] * _USUAL_PANELS))

    def show_editor(self, editor: QWidget | None) -> None:
        if editor is not None:
            if self.editors.indexOf(editor) < 0:
                self.editors.addWidget(editor)
            self.editors.setCurrentWidget(editor)
        self.editors.setVisible(editor is not None)

    def present(self, make_page: Callable[[], Page], scope: str, topics: Topics | None = None) -> None:
        """Build the page and its chosen view in a thread, and then show them. `scope` names the step."""
        if scope != self._scope:  # or the last step's figure would be drawn again, at its new size, for nothing
            self.exhibit_view.hide()
        self._make_page, self._scope, self._topics = make_page, scope, topics or {}
        self._draw()

    def open_view(self, name: str) -> None:
        self._chosen[self._scope] = name
        self._draw()

    def leave_views(self, names: Collection[str]) -> None:
        """If one of these is chosen, the page goes back to its first view when it is next drawn."""
        if self._chosen.get(self._scope) in names:
            del self._chosen[self._scope]

    def _draw(self) -> None:
        # One at a time, and each is shown: a steady stream of changes then still draws.
        self._waiting = self.drawing.busy
        if self._waiting:
            return
        make_page, scope, wanted = self._make_page, self._scope, self._chosen.get(self._scope)

        made: list[tuple[Page, str]] = []  # the page outlives a view that fails

        def build(_: object) -> Exhibit | None:
            page = make_page()
            view = next((view for view in page.views if view.name == wanted), next(iter(page.views), None))
            made.append((page, view.name if view else ""))
            return view.build() if view else None

        def finish(job: Job) -> None:
            if scope == self._scope and made:
                self._show(*made[0], job.result, job.error)
            elif scope == self._scope:
                self._show(Page("This page could not be drawn.", "fail", [job.error]), "", None, "")
            if self._waiting:
                self._draw()

        self.drawing.start(Job("page", "Drawing", build, finish))

    def _show(self, page: Page, chosen: str, exhibit: Exhibit | None, error: str) -> None:
        make_way()
        self.page = page
        self._share_width()
        self.notice.setText(error)
        self.notice.setVisible(bool(error))
        bare = not page.views
        self.banner.say(page.headline, page.tone, self._entries(page), bare and not self.editors.isVisible())
        self.empty.offer(self.leads.for_empty(page) if bare else (), self.leads.running() if bare else None)
        self.empty.setVisible(bare)
        topics = {topic: list(names) for topic, names in self._topics.items()}
        for view in (view for view in page.views if view.topic):
            topics.setdefault(view.topic, []).append(view.name)
        self.tab_rows.offer([view.name for view in page.views], chosen, topics)
        self.exhibit_view.setVisible(exhibit is not None)
        if exhibit is not None:
            self.exhibit_view.show_exhibit(exhibit)

    def _entries(self, page: Page) -> list[Entry]:
        findings = {finding.worded("window"): finding for finding in page.findings}
        entries = [
            Entry(line, found.gravity, self.leads.remedies(found.remedy.fixes, page, found.facts.get("about")))
            if (found := findings.get(line))
            else Entry(line, offers=self.leads.remedies(page.hint_fixes if line == page.hint else (), page))
            for line in page.lines("window")
        ]
        if page.stale and entries and (again := self.leads.out_of_date()):
            entries[0] = Entry(entries[0].text, "caution", again)
        return entries

    def _share_width(self) -> None:
        """An editor with a "wanted_width" property takes no more than that, and leaves the rest to the figure."""
        editor, total = self.editors.currentWidget(), sum(self._splitter.sizes())
        if editor is not None and self.editors.isVisible() and not self._split_by_hand:
            width = min(editor.property("wanted_width") or total, round(_EDITOR_SHARE * total))
            self._splitter.setSizes([width, total - width])

    def _keep_split(self) -> None:
        self._split_by_hand = True
