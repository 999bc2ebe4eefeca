"""A copy of unsaved work, kept up to date, for after a crash."""

import secrets
import threading
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, Signal

from fishdesk.core.errors import InputError
from fishdesk.project.document import SUFFIX, Project, save_project

from ..support.folders import recovery_folder
from ..support.workspace import Workspace
from ._soon import Soon

_DELAY_MS = 1500
_LARGEST_RESULT = 50 * 2**20  # anything larger is quicker to run again from its seed than to write at every edit


def _lock(path: Path) -> QLockFile | None:
    """None if a running FishDesk holds it. Qt frees the lock of a process that has died."""
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    return lock if lock.tryLock(0) else None


def abandoned() -> Iterator[Path]:
    """The copies that crashed windows left behind, the newest first. Each is locked while it is being dealt with."""
    for path in sorted(recovery_folder().glob(f"*{SUFFIX}"), key=lambda path: -path.stat().st_mtime):
        if lock := _lock(path):
            try:
                yield path
            finally:
                lock.unlock()


class Recovery(QObject):
    _failed = Signal(str)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self.path = recovery_folder() / f"{secrets.token_hex(6)}{SUFFIX}"
        self._lock = _lock(self.path)
        self._writer = threading.Thread()
        self._written: Project | None = None
        self._timer = Soon(self, _DELAY_MS, self.update)
        self._failed.connect(workspace.said)
        workspace.changed.connect(self._timer.ask)

    def update(self) -> None:
        project = self._workspace.project
        if self._writer.is_alive():
            self._timer.start()
        elif not self._workspace.modified:
            self._remove()
        elif project is not self._written:
            self._written = project
            self._writer = threading.Thread(target=self._write, args=(project,), name="recovery")
            self._writer.start()

    def _write(self, project: Project) -> None:
        try:
            save_project(project, self.path, _LARGEST_RESULT)
        except InputError as error:
            self._failed.emit(f"Unsaved work is not protected against a crash: {error}")

    def _remove(self) -> None:
        self._written = None
        self.path.unlink(missing_ok=True)

    def close(self) -> None:
        self._timer.stop()
        self._workspace.changed.disconnect(self._timer.ask)
        if self._writer.is_alive():
            self._writer.join()
        self._remove()
        if self._lock:
            self._lock.unlock()
