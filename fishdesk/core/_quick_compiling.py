"""Two short cuts that take about a third off Numba's compiling time, and change no result.

They lean on Numba's private parts, so any version that has not been tried with them compiles in the usual way.
"""

from functools import cache
from typing import Any

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.targetconfig import TargetConfig

_TRIED_WITH = ((0, 68),)


class _WithoutEnvironments:
    """A function's environment lives in its machine code, and serves only for Python objects."""

    def __init__(self, codegen: Any) -> None:
        self._codegen = codegen

    def __getattr__(self, name: str) -> Any:
        return getattr(self._codegen, name)

    def set_env(self, name: str, environment: object) -> None:
        pass


class _Library(JITCodeLibrary):  # type: ignore[misc]
    """Numba optimises each function and makes its machine code, and does both again in every function that calls it.
    This leaves both to the kernel.
    """

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


class _LinkedOnly(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Library(_WithoutEnvironments(self.state.targetctx.codegen()), function.__qualname__)
        return super().compile_extra(function)


@cache
def _defaults(kind: Any) -> dict[str, object]:
    return {name: option.default for name, option in kind.options.items()}


def _values(flags: Any) -> dict[str, object]:
    """As Numba's own, which reads each through a property, and is called for every index that a kernel takes."""
    return _defaults(flags.__class__) | dict(flags._values)


INNER_COMPILER = Compiler  # of the functions that only kernels call
if numba.version_info.short in _TRIED_WITH:
    INNER_COMPILER, TargetConfig.values = _LinkedOnly, _values
