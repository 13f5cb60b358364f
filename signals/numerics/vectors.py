"""Lanes as LLVM's vectors, which become the widest instructions that the processor has.

This alone rests on numba's internals. `plain_lanes` has the same functions, and says what they do.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from signals.numerics.compiling import WIDTH

OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True}
"""Kernels allocate nothing. So they need not count references, and compile in half the time."""

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_WORDS = ir.VectorType(ir.IntType(64), WIDTH)
_LANE_NUMBERS = ir.VectorType(ir.IntType(32), WIDTH)


class _Lanes(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(name="Lanes")


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes_type: Any) -> None:
        super().__init__(manager, lanes_type, _VECTOR)


_lanes = _Lanes()


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array_type, index_type = signature.args[:2]
    array = context.make_array(array_type)(context, builder, values[0])
    index = [
        context.cast(builder, value, kind, types.intp)
        for value, kind in zip(cgutils.unpack_tuple(builder, values[1]), index_type, strict=True)
    ]
    index += [context.get_constant(types.intp, 0)] * (array_type.ndim - len(index))
    first = cgutils.get_item_pointer(context, builder, array_type, array, index)
    return builder.bitcast(first, _VECTOR.as_pointer())


def _spread(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    if kind == _lanes:
        return value
    number = context.cast(builder, value, kind, types.float64)
    first = builder.insert_element(_VECTOR(ir.Undefined), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, _LANE_NUMBERS([0] * WIDTH))


def _call(builder: Any, name: str, *words: Any) -> Any:
    kind = ir.FunctionType(_WORDS, [_WORDS] * len(words))
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}i64")
    return builder.call(function, words)


def _operands(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    return [_spread(context, builder, *pair) for pair in zip(values, signature.args, strict=True)]


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=8)

    return (_lanes(array, index), emit) if array.layout == "C" else None


@intrinsic
def constant(_: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        value = builder.load(_address(context, builder, signature, values), align=8)
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value

    return (_lanes(array, index), emit) if array.layout == "C" else None


@intrinsic
def store(_: Any, array: Any, index: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, signature, values), align=8)

    return (types.none(array, index, lanes), emit) if array.layout == "C" else None


@intrinsic
def splat(_: Any, number: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _spread(context, builder, values[0], signature.args[0])

    return _lanes(number), emit


def _chooser(comparison: str) -> Any:
    def choose(_: Any, lanes: Any, limit: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            value, bound = _operands(context, builder, signature, values)
            return builder.select(builder.fcmp_ordered(comparison, value, bound), bound, value)

        return _lanes(lanes, limit), emit

    return intrinsic(choose)


at_least, at_most = _chooser("<"), _chooser(">")


@intrinsic
def shift_in(_: Any, words: Any, larger: Any, smaller: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        old = builder.bitcast(values[0], _WORDS)
        ones = builder.sext(builder.fcmp_ordered(">", values[1], values[2]), _WORDS)
        shifted = _call(builder, "fshl", old, ones, _WORDS([1] * WIDTH))
        return builder.bitcast(shifted, _VECTOR)

    return _lanes(words, larger, smaller), emit


@intrinsic
def count_in(_: Any, counts: Any, words: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        old, bits = (builder.bitcast(value, _WORDS) for value in values)
        return builder.bitcast(builder.add(old, _call(builder, "ctpop", bits)), _VECTOR)

    return _lanes(counts, words), emit


@intrinsic
def popcount(_: Any, word: Any) -> Any:
    return types.int64(word), lambda context, builder, signature, values: builder.ctpop(values[0])


def _define(operations: tuple[Callable[..., Any], ...], instruction: str) -> None:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        operands = _operands(context, builder, signature, values)
        if instruction.startswith("f"):
            return getattr(builder, instruction)(*operands, flags=("contract",))
        words = (builder.bitcast(operand, _WORDS) for operand in operands)
        return builder.bitcast(getattr(builder, instruction)(*words), _VECTOR)

    def typer(left: Any, right: Any) -> Any:
        return _lanes if _lanes in (left, right) else None

    for operation in operations:
        type_callable(operation)(lambda _: typer)
        for kinds in ((_Lanes, _Lanes), (_Lanes, types.Number), (types.Number, _Lanes)):
            lower_builtin(operation, *kinds)(emit)


_define((operator.add, operator.iadd), "fadd")
_define((operator.sub, operator.isub), "fsub")
_define((operator.mul, operator.imul), "fmul")
_define((operator.truediv, operator.itruediv), "fdiv")
_define((operator.and_,), "and_")
_define((operator.or_,), "or_")
