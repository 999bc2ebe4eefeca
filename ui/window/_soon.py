"""Doing once, a little later, what many changes in a row ask for."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer


class Soon(QTimer):
    def __init__(self, owner: QObject, milliseconds: int, action: Callable[[], None]) -> None:
        super().__init__(owner, singleShot=True, interval=milliseconds)
        self.timeout.connect(action)

    def ask(self) -> None:
        """Asking again does not put it off, so a steady stream of changes is still served."""
        if not self.isActive():
            self.start()
