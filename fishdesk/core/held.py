"""Handing a named tuple of arrays from function to function by its address, inside kernels.

Numba passes a tuple as all its parts, and an array as seven numbers. With dozens of arrays, most of the compiling
time goes on copying them. A held tuple reads like the tuple itself, and lasts until the kernel that holds it returns.
"""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model
from numpy.typing import NDArray

# Indices into an array. As they cannot be negative, a kernel need not check whether they count from its end.
Places: TypeAlias = NDArray[np.uint32]
_Tuple = TypeVar("_Tuple")


class _Held(types.Type):  # type: ignore[misc]
    def __init__(self, whole: Any) -> None:
        self.whole = whole
        super().__init__(name=f"Held{whole.instance_class.__name__}")

    @property
    def key(self) -> Any:
        return self.whole

    def part(self, name: str) -> Any:
        """A tuple within it is held too."""
        kind = self.whole[self.whole.fields.index(name)]
        return _Held(kind) if isinstance(kind, types.BaseNamedTuple) else kind


class _Parts(AttributeTemplate):  # type: ignore[misc]
    key = _Held

    def generic_resolve(self, kind: _Held, name: str) -> Any:
        return kind.part(name) if name in kind.whole.fields else None


def _model(manager: Any, kind: _Held) -> Any:
    return models.PrimitiveModel(manager, kind, manager.lookup(kind.whole).get_value_type().as_pointer())


def _read(_: Any, builder: Any, kind: _Held, address: Any, name: str) -> Any:
    place = cgutils.gep_inbounds(builder, address, 0, kind.whole.fields.index(name))
    return place if isinstance(kind.part(name), _Held) else builder.load(place)


def _hold(_: Any, whole: Any) -> Any:
    def emit(_: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return _Held(whole)(whole), emit


register_model(_Held)(_model)
infer_getattr(_Parts)
lower_getattr_generic(_Held)(_read)
hold = cast(Callable[[_Tuple], _Tuple], intrinsic(_hold))
