"""Lanes as tuples of numbers, by numba's public interface alone. They stand in for `vectors`."""

import operator
from collections import namedtuple
from collections.abc import Callable
from typing import Any

import numpy as np
from numba.extending import overload, register_jitable

from signals.numerics.compiling import WIDTH

OPTIONS: dict[str, bool] = {}

Lanes = namedtuple("Lanes", "a b c d e f g h")


def _row(array: Any, index: Any) -> Any:
    """The numbers from `array[index]` on, along the last axis."""


@overload(_row)
def _typed_row(array: Any, index: Any) -> Any:
    def whole(array: Any, index: Any) -> Any:
        return array[index].view(np.float64)

    def rest(array: Any, index: Any) -> Any:
        return array[index[:-1]][index[-1] :].view(np.float64)

    return whole if len(index) < array.ndim else rest


@register_jitable
def load(array: Any, index: Any) -> Any:
    """The `WIDTH` numbers that begin at `array[index]`; `index` is a tuple."""
    row = _row(array, index)
    return Lanes(row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7])


constant = load
"""Like `load`, with a promise that the array does not change while the kernel runs."""


@register_jitable
def store(array: Any, index: Any, lanes: Any) -> None:
    """Write `WIDTH` numbers from `array[index]` on."""
    row = _row(array, index)
    for lane in range(WIDTH):
        row[lane] = lanes[lane]


def splat(number: Any) -> Any:
    """One number in every lane."""


@overload(splat)
def _typed_splat(number: Any) -> Any:
    def spread(number: Any) -> Any:
        x = float(number)
        return Lanes(x, x, x, x, x, x, x, x)

    def keep(number: Any) -> Any:
        return number

    return keep if _is_lanes(number) else spread


def _is_lanes(kind: Any) -> bool:
    return getattr(kind, "instance_class", None) is Lanes


def _by_lane(function: Callable[[Any, Any], Any]) -> Any:
    f = register_jitable(error_model="numpy")(function)

    def apply(left: Any, right: Any) -> Any:
        a, b = splat(left), splat(right)
        first = f(a[0], b[0]), f(a[1], b[1]), f(a[2], b[2]), f(a[3], b[3])
        return Lanes(*first, f(a[4], b[4]), f(a[5], b[5]), f(a[6], b[6]), f(a[7], b[7]))

    # Compiled functions are told apart by name.
    apply.__qualname__ += f"_{function.__code__.co_firstlineno}"
    return register_jitable(apply)


@register_jitable
def _bits(number: Any) -> Any:
    return np.float64(number).view(np.uint64)


@register_jitable
def _number(bits: Any) -> Any:
    return np.uint64(bits).view(np.float64)


@register_jitable
def popcount(word: Any) -> int:
    """The number of bits that are set in one 64-bit word."""
    count = 0
    while word:
        word, count = word & (word - np.uint64(1)), count + 1
    return count


at_least = _by_lane(lambda value, limit: limit if value < limit else value)
"""Each lane raised to its limit."""
at_most = _by_lane(lambda value, limit: limit if value > limit else value)
"""Each lane lowered to its limit."""
count_in = _by_lane(lambda count, word: _number(_bits(count) + np.uint64(popcount(_bits(word)))))
"""Take each lane of the first as an integer, and add the number of bits set in the second."""
_exceeds = _by_lane(lambda larger, smaller: 1.0 if larger > smaller else 0.0)
_append = _by_lane(lambda word, bit: _number(_bits(word) << np.uint64(1) | np.uint64(bit)))


@register_jitable
def shift_in(words: Any, larger: Any, smaller: Any) -> Any:
    """Take each lane of `words` as 64 bits, and append the bit `larger > smaller`."""
    return _append(words, _exceeds(larger, smaller))


def _define(operations: tuple[Callable[..., Any], ...], of_lane: Callable[[Any, Any], Any]) -> None:
    apply = _by_lane(of_lane)

    def choose(left: Any, right: Any) -> Any:
        return apply if _is_lanes(left) or _is_lanes(right) else None

    for operation in operations:
        overload(operation)(choose)


_define((operator.add, operator.iadd), lambda a, b: a + b)
_define((operator.sub, operator.isub), lambda a, b: a - b)
_define((operator.mul, operator.imul), lambda a, b: a * b)
_define((operator.truediv, operator.itruediv), lambda a, b: a / b)
_define((operator.and_,), lambda a, b: _number(_bits(a) & _bits(b)))
_define((operator.or_,), lambda a, b: _number(_bits(a) | _bits(b)))
