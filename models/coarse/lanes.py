"""Sixteen 16-bit integers as one value inside kernels.

Numba does not vectorise loops this short, so these few operations are spelled out for LLVM, which maps them
to whatever vector instructions the processor has. Arrays of lanes are C-ordered int16, `LANES` to a row.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import models, register_model

from models.coarse.bits import intrinsic

LANES = 16
LARGEST = 32767

_SHORT = ir.IntType(16)
_VECTOR = ir.VectorType(_SHORT, LANES)
_LANES = type("Lanes", (types.Type,), {})("Lanes")


@register_model(type(_LANES))
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


def _row(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    return builder.gep(builder.bitcast(array.data, _VECTOR.as_pointer()), [arguments[1]])


def _call(builder: Any, name: str, result: Any, arguments: Any) -> Any:
    kind = ir.FunctionType(result, [_VECTOR] * len(arguments))
    return builder.call(
        cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v16i16"), arguments
    )


def _lane_by_lane(name: str) -> tuple[Any, Callable[..., Any]]:
    return _LANES(_LANES, _LANES), lambda context, builder, signature, pair: _call(
        builder, name, _VECTOR, pair
    )


@intrinsic
def load(typing_context: Any, array: Any, row: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_row(context, builder, signature, arguments), align=2)

    return _LANES(array, types.int64), generate


@intrinsic
def store(typing_context: Any, array: Any, row: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _row(context, builder, signature, arguments), align=2)
        return context.get_dummy_value()

    return types.none(array, types.int64, _LANES), generate


@intrinsic
def plus(typing_context: Any, these: Any, those: Any) -> Any:
    """Sums stop at `LARGEST`."""
    return _lane_by_lane("sadd.sat")


@intrinsic
def minus(typing_context: Any, these: Any, those: Any) -> Any:
    return _lane_by_lane("ssub.sat")


@intrinsic
def larger(typing_context: Any, these: Any, those: Any) -> Any:
    return _lane_by_lane("smax")


@intrinsic
def least(typing_context: Any, value: Any) -> Any:
    """The smallest of the sixteen."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.sext(_call(builder, "vector.reduce.smin", _SHORT, arguments), ir.IntType(64))

    return types.int64(_LANES), generate


@intrinsic
def exceeds(typing_context: Any, these: Any, those: Any) -> Any:
    """One bit for each lane in which the first is greater."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(builder.icmp_signed(">", *arguments), _SHORT)

    return types.uint16(_LANES, _LANES), generate
