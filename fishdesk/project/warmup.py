"""Compiling the kernels ahead of need.

Compiling holds the GIL, so on a first launch helper processes do it, one after another, and mark each stage done.
"""

import hashlib
import os
import sys
from collections.abc import Collection, Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from fishdesk.assessment.records import SimulatedStock
from fishdesk.core.cache import cache_folder, source_digest
from fishdesk.data.stock import StockData
from fishdesk.methods.interface import Stage
from fishdesk.methods.registry import methods

_SMALL = "management"  # it takes less time than a helper takes to start, and all advice needs it
_BLAS = "scipy.linalg.cython_blas"


def _harvest(data: StockData) -> None:
    from fishdesk.assessment.dynamics import Dynamics

    one = np.ones(1)
    Dynamics(one, one, one, continuous=False).harvest(one, 0.1, 0.9)


def stages() -> dict[str, Stage]:
    """In order of need."""
    found = [Stage(_SMALL, 10, ("fishdesk.assessment._harvest",), _harvest)]
    found += [stage for method in methods().values() for stage in method.stages]
    return {stage.name: stage for stage in sorted(found, key=lambda stage: stage.rank)}


def still_to_compile() -> list[str]:
    return [stage for stage in stages() if not is_compiled(stage)]


def next_batch(left: Sequence[str], wanted: Collection[str] = ()) -> list[str]:
    """What one helper compiles. It grows with each stage, so it takes no more than it must."""
    batch = [stage for stage in left if stage in wanted] or list(left[:1])
    return batch + [_SMALL] * (_SMALL in left and _SMALL not in batch)


@cache
def _mark(stage: str) -> Path:
    compiler = find_spec("numba")
    origin = compiler.origin if compiler and compiler.origin else ""
    installed = os.path.getmtime(origin) if os.path.exists(origin) else 0
    sources = [(source_digest(name), os.path.getmtime(str(find_spec(name).origin))) for name in stages()[stage].modules]  # type: ignore[union-attr]
    return (
        cache_folder() / f"{stage}-{hashlib.sha256(repr((origin, installed, sources)).encode()).hexdigest()[:12]}.ready"
    )


def is_compiled(stage: str) -> bool:
    return _mark(stage).exists()


def warm_up(stage: str) -> None:
    """Compile a stage's kernels, or load them if they are on disk."""
    from fishdesk.assessment.dynamics import simulate

    stages()[stage].work(simulate(SimulatedStock()))
    _mark(stage).touch()


def ready_compiler() -> None:
    """Do now what Numba would do in the first call of a kernel.

    That includes loading all of SciPy's linear algebra to see if it is there, which no kernel uses and which takes as
    long as the rest. So it is hidden meanwhile, and no other thread may be importing.
    """
    from numba.core.registry import cpu_target

    hidden = sys.modules.setdefault(_BLAS, None) is None  # type: ignore[arg-type]
    try:
        cpu_target.target_context.refresh()
    finally:
        if hidden:
            del sys.modules[_BLAS]


def compile_stages(names: Collection[str] = ()) -> None:
    """The work of the helper process: these stages in this order, or else all."""
    ready_compiler()
    for stage in names or stages():
        warm_up(stage)
