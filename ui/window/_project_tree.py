"""The tree of everything in the project."""

from collections.abc import Callable

from PySide6.QtCore import QItemSelectionModel, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from fishdesk.core.records import replace
from fishdesk.project.document import (
    SHELVES,
    Item,
    Project,
    Run,
    add_ensemble,
    analysis_of,
    delete,
    duplicate,
    fit_key,
    fit_of,
    is_current,
    kinds_on_show,
    renamed,
    unused_name,
)

from ..support.icons import icon
from ..support.keys import delete_key
from ..support.theme import plain_tooltip
from ..support.workspace import Workspace

_ID = Qt.ItemDataRole.UserRole
_Select = QItemSelectionModel.SelectionFlag
_PICTURES = {"datasets": "table", "runs": "curve", "populations": "fish", "trials": "loop"}
_HEADINGS = {
    "datasets": "Stocks and runs",
    "populations": "Populations",
    "trials": "Strategy trials",
    "ensembles": "Ensembles",
    "batches": "Many stocks",
}


def _state(project: Project, item: Item) -> tuple[str, str]:
    """A short mark, and what it means."""
    kinds = (
        kinds_on_show(item) if isinstance(item, Run) else [kind for owner, kind in project.results if owner == item.id]
    )
    kinds = [kind for kind in kinds if (item.id, kind) in project.results]
    stale = [analysis_of(kind).title for kind in kinds if not is_current(project, (item.id, kind))]
    fit = fit_of(project, item) if isinstance(item, Run) and is_current(project, fit_key(item)) else None
    verdict = fit.verdict if fit else "sound"
    if verdict != "sound":
        return ("✕", "The fit failed.") if verdict == "failed" else ("⚠", "The fit has warnings.")
    return ("↻", f"Out of date: {', '.join(stale)}.") if stale else ("", "")


class ProjectTree(QTreeWidget):
    about_to_change = Signal()  # so that anything half typed is stored first
    about_to_rename = Signal()
    picked = Signal(int)
    comparison_wanted = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._outline: list[tuple[str, int, int]] = []
        self.nodes: dict[int, QTreeWidgetItem] = {}
        self.setAccessibleName("Project")
        self.setHeaderHidden(True)
        self.setColumnCount(2)
        self.setIndentation(8)
        self.setRootIsDecorated(False)
        self.setItemsExpandable(False)
        self.setStyleSheet("QTreeView::branch { image: none; border: none; }")
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(0, self.header().ResizeMode.Stretch)
        self.header().setMinimumSectionSize(18)
        self.setColumnWidth(1, 18)
        self.setSelectionMode(self.SelectionMode.ExtendedSelection)
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.currentItemChanged.connect(self._pick)
        self.itemChanged.connect(self._store_name)
        self.itemDoubleClicked.connect(self._rename)
        self.commands = {
            "Rename": self._command("Rename", "F2", self._rename),
            "Duplicate": self._command("Duplicate", "Ctrl+D", self._duplicate),
            "Compare": self._command("Compare the selected runs", "", self._compare),
            "Ensemble": self._command("Make an ensemble of the selected runs", "", self._pool),
            "Delete": self._command("Delete", delete_key(), self._delete),
        }

    def _command(self, text: str, keys: str, run: Callable[[], None]) -> QAction:
        action = QAction(text, self)
        action.setShortcut(QKeySequence(keys))
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.triggered.connect(self.about_to_change)
        action.triggered.connect(run)
        self.addAction(action)
        return action

    def refresh(self) -> None:
        project = self._workspace.project
        outline = [
            (SHELVES[type(item)], item.id, item.dataset if isinstance(item, Run) else 0) for item in project.items
        ]
        with QSignalBlocker(self):
            if outline != self._outline:
                self._rebuild(outline)
            for item in project.items:
                node, (mark, meaning) = self.nodes[item.id], _state(project, item)
                for column, (text, tip) in enumerate(((item.name, item.name), (mark, meaning))):
                    node.setText(column, text)
                    node.setToolTip(column, plain_tooltip(tip))
            chosen = self.nodes.get(self._workspace.selected_id or 0)
            if chosen and self.currentItem() is not chosen:
                # Left to itself, Qt adds to the selection while Ctrl is held, as it is for Ctrl+2 or Ctrl+Z.
                self.setCurrentItem(chosen, 0, _Select.ClearAndSelect | _Select.Rows)
        for name, action in self.commands.items():
            action.setEnabled(len(project.runs) > 1 if name in ("Compare", "Ensemble") else bool(project.items))

    @property
    def has_choices(self) -> bool:
        """Whether it holds more than one stock and its run."""
        project = self._workspace.project
        return len(project.items) - bool(project.runs) > 1

    def _rebuild(self, outline: list[tuple[str, int, int]]) -> None:
        self.clear()
        self._outline, self.nodes = outline, {}
        headings: dict[str, QTreeWidgetItem] = {}
        for shelf, item_id, owner in outline:
            if not owner and shelf not in headings:
                heading = headings[shelf] = QTreeWidgetItem(self, [_HEADINGS[shelf]])
                heading.setFlags(Qt.ItemFlag.ItemIsEnabled)
                heading.setFirstColumnSpanned(True)
                font = heading.font(0)
                font.setBold(True)
                heading.setFont(0, font)
            node = self.nodes[item_id] = QTreeWidgetItem(self.nodes[owner] if owner else headings[shelf])
            node.setData(0, _ID, item_id)
            node.setIcon(0, icon(_PICTURES.get(shelf, "layers"), "", self.palette().highlightedText().color().name()))
            node.setFlags(node.flags() | Qt.ItemFlag.ItemIsEditable)
        self.expandAll()

    def _chosen(self) -> list[Item]:
        found = (self._workspace.project.find(node.data(0, _ID)) for node in self.selectedItems())
        return [item for item in found if item]

    def _pick(self, node: QTreeWidgetItem | None) -> None:
        if node and (item_id := node.data(0, _ID)):
            self.picked.emit(item_id)

    def _rename(self) -> None:
        if (node := self.currentItem()) and node.data(0, _ID):
            self.about_to_rename.emit()
            self.editItem(node, 0)

    def _store_name(self, node: QTreeWidgetItem) -> None:
        project, name = self._workspace.project, node.text(0).strip()
        if (item := project.find(node.data(0, _ID))) and name:
            taken = (other.name for other in project.items if type(other) is type(item) and other is not item)
            self._workspace.change(renamed(item, unused_name(name, taken)), f"Rename {item.name}", merge=False)
        self.refresh()

    def _duplicate(self) -> None:
        for item in self._chosen()[:1]:
            project, copy = duplicate(self._workspace.project, item)
            self._workspace.edit(project, f"Duplicate {item.name}", select=copy)

    def _delete(self) -> None:
        project, chosen = self._workspace.project, self._chosen()
        for item in chosen:
            project = delete(project, item)
        self._workspace.edit(project, f"Delete {', '.join(item.name for item in chosen)}")

    def _pool(self) -> None:
        """With fewer than two runs selected, it takes the runs of the current data set."""
        project, runs = self._workspace.project, [item for item in self._chosen() if isinstance(item, Run)]
        if len(runs) < 2 and (current := self._workspace.current(Run)):
            runs = project.runs_of(current.dataset)
        project, added = add_ensemble(project, runs)
        self._workspace.edit(project, "Add an ensemble", select=added)

    def _compare(self) -> None:
        """With fewer than two runs selected, go back to comparing the runs of each data set."""
        runs = tuple(item.id for item in self._chosen() if isinstance(item, Run))
        project = replace(self._workspace.project, compared=runs if len(runs) > 1 else ())
        self._workspace.edit(project, "Choose runs to compare", select=runs[-1] if runs else None)
        self.comparison_wanted.emit()
