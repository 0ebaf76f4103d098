"""How kernels are compiled: a few decorators, and a way to pass named tuples by pointer."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core import cgutils, types
from numba.core.typing.templates import AttributeTemplate
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_getattr_generic,
    models,
    overload,
    register_jitable,
    register_model,
)

from hsats_par.search.cache import cache_folder
from hsats_par.search.pipeline import InliningCompiler, LinkOnlyCompiler

Function = TypeVar("Function", bound=Callable[..., Any])
Record = Any  # one element of a structured array; kernels read and write its fields as attributes
Records = Any  # a structured array

# In kernels, makes an index 64 bits wide, so that what it is passed to is compiled for one type only.
wide: Callable[[Any], int] = np.int64  # type: ignore[assignment]
truth: Callable[[bool], bool] = np.bool_  # type: ignore[assignment]  # likewise, for a constant

lowest_bit: Callable[[Any], int] = trailing_zeros

# Without Numba's runtime there is no reference counting, and a kernel that allocates does not compile.
OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
KERNEL_OPTIONS = {**OPTIONS, "pipeline_class": LinkOnlyCompiler}
INLINED_OPTIONS = {**OPTIONS, "pipeline_class": InliningCompiler}


def kernel(function: Function) -> Function:
    """Compiled code that other compiled code calls."""
    return register_jitable(**KERNEL_OPTIONS)(function)


def inlined(function: Function) -> Function:
    """A kernel of an innermost loop, where a call would cost as much as the work."""
    return register_jitable(**INLINED_OPTIONS)(function)


def with_rules(otherwise: Callable[..., Any] | None = None) -> Callable[[Function], Function]:
    """An inlined kernel for problems with route rules. For any other, `otherwise` is compiled in its place.

    The problem is its first argument. By default nothing is compiled, so an unused rule costs nothing.
    """
    return _only_with("rules", otherwise)


def with_links(otherwise: Callable[..., Any] | None = None) -> Callable[[Function], Function]:
    """Likewise, for problems with links."""
    return _only_with("links", otherwise)


def with_steps(otherwise: Callable[..., Any] | None = None) -> Callable[[Function], Function]:
    """Likewise, for problems whose days are timed step by step."""
    return _only_with("steps", otherwise)


def _only_with(field: str, otherwise: Callable[..., Any] | None) -> Callable[[Function], Function]:
    def decorate(function: Function) -> Function:
        def choose(problem: Reference, *others: Any) -> Callable[..., Any]:
            return (otherwise or _nothing) if problem.field(field)[1] == types.none else function

        overload(function, jit_options=INLINED_OPTIONS, strict=False)(choose)
        return function

    return decorate


def _nothing(*arguments: Any) -> None:
    pass


@inlined
def larger(one: float, other: float) -> float:
    """One instruction, where `max` also looks for NaN."""
    return one if one > other else other


@inlined
def smaller(one: float, other: float) -> float:
    return one if one < other else other


def entry_point(function: Function) -> Function:
    """Compiled code that Python calls. It is cached, together with every kernel that it reaches."""
    users_own = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache_folder())
    try:
        return numba.njit(cache=True, nogil=True, **OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = users_own


def new_record(fields: list[tuple[str, Any]], **values: Any) -> Record:
    """A mutable struct that Python and kernels share."""
    record = new_records(1, fields)[0]
    for name, value in values.items():
        record[name] = value
    return record


def record_of(parameters: Any) -> Record:
    """A dataclass of numbers, as kernels read it."""
    values = vars(parameters)
    return new_record([(name, np.dtype(type(value))) for name, value in values.items()], **values)


def new_records(count: int, fields: list[tuple[str, Any]]) -> Records:
    return np.zeros(count, np.dtype(fields, align=True)).view(np.recarray)


class Reference(types.Type):
    """A pointer to a named tuple. Numba would otherwise copy each array's header at each call."""

    def __init__(self, target: types.BaseNamedTuple) -> None:
        self.target = target
        super().__init__(f"Reference({target})")

    def field(self, name: str) -> tuple[int, types.Type]:
        index = self.target.fields.index(name)
        kind = self.target[index]
        return index, Reference(kind) if isinstance(kind, types.BaseNamedTuple) else kind


@register_model(Reference)
class _ReferenceModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())


@infer_getattr
class _ReferenceField(AttributeTemplate):
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> types.Type | None:
        return reference.field(name)[1] if name in reference.target.fields else None


@lower_getattr_generic(Reference)
def _load_field(context: Any, builder: Any, reference: Reference, pointer: Any, name: str) -> Any:
    index, kind = reference.field(name)
    address = cgutils.gep_inbounds(builder, pointer, 0, index)
    return address if isinstance(kind, Reference) else builder.load(address)


@intrinsic
def by_reference(typing_context: Any, value: types.BaseNamedTuple) -> Any:
    """Inside compiled code: the same named tuple, now passed on by pointer, as are those within it."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return Reference(value)(value), generate
