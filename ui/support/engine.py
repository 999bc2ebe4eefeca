"""Getting the engine ready without holding up the window."""

import ctypes
import gc
import importlib
import logging
import os
import subprocess
import sys
import threading
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import cache

from fishdesk.core.work import Monitor
from fishdesk.methods.registry import methods
from fishdesk.project.warmup import is_compiled, next_batch, ready_compiler, stages, still_to_compile, warm_up

from .flags import PREPARE_FLAG

_REST_SECONDS = 1.0  # before a stage that no job wants
_PLAIN_ERRORS = {"NUMBA_DISABLE_ERROR_MESSAGE_HIGHLIGHTING": "1"}  # it colours thousands that nobody sees
_SLOW_IMPORTS = ("fishdesk.project.running", "fishdesk.project.pages", "scipy.special", "scipy.optimize.elementwise")

_importing = threading.Lock()
_loader = threading.Thread()
_in_use = threading.Event()  # a job has asked for kernels
_steering = threading.RLock()
_helper: "subprocess.Popen[bytes] | None" = None
_batch: list[str] = []  # the stages that the helper was given, in its order
_left: list[str] = []  # all that are still to be compiled
_waiting: list[Collection[str]] = []  # the stages that each job is waiting for, the latest job last
_at_work: list[None] = []  # one for each running job


def start_compiling() -> None:
    """On a first launch, compile in other processes: compiling in this one would freeze the window."""

    def see_it_through() -> None:
        while _left:
            time.sleep(_REST_SECONDS / 4 if _helper else _REST_SECONDS)
            _steer(unasked=_helper is None and not _at_work)

    _left[:] = still_to_compile()
    _steer(unasked=True)
    threading.Thread(target=see_it_through, name="compiling", daemon=True).start()


def stop_compiling() -> None:
    with _steering:
        _left.clear()
        _end_helper()


def is_compiling(wanted: Collection[str]) -> bool:
    """It touches no file, so the interface thread may ask."""
    return any(stage in _left for stage in wanted)


def _start_helper(batch: list[str]) -> None:
    global _helper
    program = [sys.executable] if getattr(sys, "frozen", False) else [sys.executable, "-P", "-m", "fishdesk.ui.launch"]
    quiet, no_console = subprocess.DEVNULL, getattr(subprocess, "CREATE_NO_WINDOW", 0)
    _batch[:] = batch
    try:
        _helper = subprocess.Popen(
            [*program, PREPARE_FLAG, *batch],
            stdin=quiet,
            stdout=quiet,
            stderr=quiet,
            creationflags=no_console,
            env=os.environ | _PLAIN_ERRORS,
        )
    except OSError:
        logging.getLogger("fishdesk").exception("Kernels will be compiled as they are needed")
        _left.clear()


def _end_helper() -> None:
    global _helper
    if _helper is not None:
        _helper.terminate()
        _helper.wait()
    _helper = None


def _steer(unasked: bool = False) -> None:
    """Put a helper to work for the latest job that waits, or if `unasked` on the next stage.

    There is never a second helper, because two could write the index of one kernel's cache at once.
    """
    with _steering:
        ended = _helper is not None and _helper.poll() is not None
        _batch[:] = [stage for stage in _batch if stage in _left and not is_compiled(stage)]
        # The stage at which a helper died is left to be compiled where it is needed.
        _left[:] = [stage for stage in _left if not (is_compiled(stage) or (ended and stage in _batch[:1]))]
        wanted = next(filter(is_compiling, reversed(_waiting)), ())
        if ended or not _batch or (wanted and _batch[0] not in wanted):
            _end_helper()
        if _helper is None and _left and (wanted or unasked):
            _start_helper(next_batch(_left, wanted))


@cache
def _import_engine() -> None:
    for module in _SLOW_IMPORTS:
        importlib.import_module(module)
    for method in methods().values():
        method.load()
    ready_compiler()


def wait_for_engine(wanted: Collection[str] = (), monitor: Monitor | None = None) -> None:
    """Every worker thread calls this first. The stages that it wants are compiled before the others."""
    if wanted:
        _in_use.set()
    with _steering:
        _waiting.append(wanted)
    try:
        if is_compiling(wanted):
            _steer()
        with _importing:  # two threads that import one package at once can see half of it
            _import_engine()
        while is_compiling(wanted):
            if monitor:
                monitor.check()
            time.sleep(0.03)
            _steer()
    finally:
        with _steering:
            _waiting.remove(wanted)


@contextmanager
def engine_for(wanted: Collection[str], monitor: Monitor) -> Iterator[None]:
    """While a job runs it needs every core, so no stage is begun unasked."""
    _at_work.append(None)
    try:
        wait_for_engine(wanted, monitor)
        yield
    finally:
        _at_work.pop()


def is_loading() -> bool:
    return _loader.is_alive()


def load_in_background() -> None:
    global _loader

    def load() -> None:
        wait_for_engine()
        gc.freeze()  # a full collection would otherwise stop the window to scan all of Numba
        if is_compiled(first := next(iter(stages()))) and not _in_use.wait(0.3):  # it would only slow a job
            warm_up(first)

    _loader = threading.Thread(target=load, name="engine", daemon=True)
    _loader.start()


def release_memory() -> None:
    """Linux's C library keeps what each thread has freed, which after a few large jobs is a hundred megabytes."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
