"""Long work: progress, cancelling, and batches in a thread pool."""

import os
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import cache
from typing import TypeVar

from fishdesk.core.errors import Cancelled

_Result = TypeVar("_Result")
_Item = TypeVar("_Item")
_this_thread = threading.local()
_resumed, _paused_until = threading.Event(), 0.0


def pause_work(most_seconds: float) -> None:
    """Hold all work at its next check, so that the caller has the GIL and a core to itself."""
    global _paused_until
    _resumed.clear()
    _paused_until = time.monotonic() + most_seconds


def resume_work() -> None:
    global _paused_until
    _paused_until = 0.0
    _resumed.set()


class Monitor:
    """Work reports its progress here, and stops here when it has been cancelled. Any thread may read it."""

    def __init__(self, whole: "Monitor | None" = None, start: float = 0.0, end: float = 1.0) -> None:
        self._whole, self._start, self._end = whole, start, end
        self._stop: threading.Event = whole._stop if whole else threading.Event()
        self.progress = 0.0

    def cancel(self) -> None:
        self._stop.set()

    @property
    def cancelled(self) -> bool:
        return self._stop.is_set()

    def check(self) -> None:
        if _paused_until:
            _resumed.wait(_paused_until - time.monotonic())
        if self.cancelled:
            raise Cancelled

    def report(self, share_done: float) -> None:
        self.check()
        self.progress = max(self.progress, share_done)
        if self._whole:
            self._whole.report(self._start + (self._end - self._start) * share_done)

    def part(self, start: float, end: float) -> "Monitor":
        """A monitor for the piece of work that runs from one share of this one to another."""
        return Monitor(self, start, end)

    def silent(self) -> "Monitor":
        """A monitor that can be cancelled but moves no progress bar."""
        return self.part(0.0, 0.0)


def thread_count() -> int:
    chosen = os.environ.get("FISHDESK_THREADS", "")
    return int(chosen) if chosen.isdecimal() and int(chosen) > 0 else os.cpu_count() or 1


@cache
def _pool(threads: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(threads, "fishdesk", initializer=lambda: setattr(_this_thread, "pooled", True))


def map_in_turn(work: Callable[[_Item], _Result], items: Sequence[_Item], monitor: Monitor) -> list[_Result]:
    """For work made of many small NumPy calls, which threads would slow by fighting for the GIL."""
    results: list[_Result] = []
    for item in items:
        monitor.check()
        results.append(work(item))
        monitor.report(len(results) / len(items))
    return results


def map_in_pool(work: Callable[[_Item], _Result], items: Sequence[_Item], monitor: Monitor) -> list[_Result]:
    """`work` on each item, with the results in the items' order whatever the number of threads."""
    # Work that is already in the pool must not wait for the pool.
    if len(items) < 2 or thread_count() == 1 or hasattr(_this_thread, "pooled"):
        return map_in_turn(work, items, monitor)

    def checked(item: _Item) -> _Result:
        monitor.check()
        return work(item)

    futures = [_pool(thread_count()).submit(checked, item) for item in items]
    try:
        return map_in_turn(Future.result, futures, monitor)
    finally:
        wait([future for future in futures if not future.cancel()])


def batches(total: int, size: int) -> list[slice]:
    return [slice(start, min(start + size, total)) for start in range(0, total, size)]
