"""Several cells at once, in the processor's vector registers.

A kernel's body takes a place `at`, which is a cell or a `span` of cells. It reads and writes there
with `load` and `store`, and what lies between is written as for one cell, with `where` in place of
a branch on a value. Each cell gets the same bits either way.

The compiler would vectorise only loops that have few arrays and no sum. These always do.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH = 8  # of the usual span
SUMS = 4  # the length of a row that `add_up` adds to

_FLOAT, _INDEX, _LANE = ir.DoubleType(), ir.IntType(64), ir.IntType(32)


class _Wide(types.Type):
    def __init__(self, width: int) -> None:
        self.width = width
        super().__init__(f"{type(self).__name__}{width}")


class _Span(_Wide):
    """Held as its first cell."""


class _Vector(_Wide):
    pass


class _Mask(_Wide):
    pass


register_model(_Span)(lambda manager, kind: models.PrimitiveModel(manager, kind, _INDEX))
register_model(_Vector)(
    lambda manager, kind: models.PrimitiveModel(manager, kind, ir.VectorType(_FLOAT, kind.width))
)
register_model(_Mask)(
    lambda manager, kind: models.PrimitiveModel(
        manager, kind, ir.VectorType(ir.IntType(1), kind.width)
    )
)


def _intrinsic(definition: Callable[..., Any]) -> Callable[..., Any]:
    """A definition takes numba's types, and gives the signature and a writer of the code."""
    return intrinsic(prefer_literal=definition.__name__ == "span")(definition)


def _picked(builder: Any, vector: Any, lanes: Any) -> Any:
    return builder.shuffle_vector(vector, vector, ir.VectorType(_LANE, len(lanes))(list(lanes)))


def _widened(context: Any, builder: Any, value: Any, kind: Any, like: Any) -> Any:
    """A number, repeated for each cell if `like` is wide."""
    if isinstance(kind, _Vector):
        return value
    value = context.cast(builder, value, kind, types.float64)
    if not isinstance(like, _Wide):
        return value
    first = builder.insert_element(ir.VectorType(_FLOAT, 1)(None), value, _LANE(0))
    return _picked(builder, first, [0] * like.width)


def _define(function: Any, result: type[_Wide], emit: Callable[[Any, Any, Any], Any]) -> None:
    @type_callable(function)
    def typing(context: Any) -> Any:
        def typer(left, right):  # type: ignore[no-untyped-def]
            widths = {one.width for one in (left, right) if isinstance(one, _Vector)}
            return result(widths.pop()) if len(widths) == 1 else None

        return typer

    def lowering(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return emit(
            builder, *(_widened(context, builder, *one, signature.return_type) for one in pairs)
        )

    for kinds in ((_Vector, _Vector), (_Vector, types.Number), (types.Number, _Vector)):
        lower_builtin(function, *kinds)(lowering)


for _name, _emit in {
    "add": ir.IRBuilder.fadd,
    "sub": ir.IRBuilder.fsub,
    "mul": ir.IRBuilder.fmul,
    "truediv": ir.IRBuilder.fdiv,
}.items():
    _define(getattr(operator, _name), _Vector, _emit)
    _define(getattr(operator, f"i{_name}"), _Vector, _emit)
_define(operator.gt, _Mask, lambda builder, a, b: builder.fcmp_ordered(">", a, b))
_define(min, _Vector, lambda builder, a, b: builder.select(builder.fcmp_ordered("<", b, a), b, a))
_define(max, _Vector, lambda builder, a, b: builder.select(builder.fcmp_ordered(">", b, a), b, a))


def _values_at(at: Any) -> Any:
    return _Vector(at.width) if isinstance(at, _Wide) else types.float64


def _pointer(context: Any, builder: Any, kinds: Any, values: Any, item: Any) -> Any:
    """To `row[at]`, as `item`. Nothing is checked, and no index counts from the end."""
    (row_kind, at_kind), (row, at) = kinds, values
    if isinstance(row_kind, types.Array):
        start = context.make_array(row_kind)(context, builder, row).data
    else:
        start = builder.inttoptr(row, _FLOAT.as_pointer())
    if not isinstance(at_kind, _Span):
        at = context.cast(builder, at, at_kind, types.int64)
    return builder.bitcast(builder.gep(start, [at], inbounds=True), item.as_pointer())


def _is_row(row: Any) -> bool:
    """Of float64 side by side, or the address of such a row."""
    if isinstance(row, types.Array):
        return (row.dtype, row.ndim, row.layout) == (types.float64, 1, "C")
    return isinstance(row, types.Integer)


def _add_to(builder: Any, pointer: Any, value: Any) -> None:
    builder.store(builder.fadd(builder.load(pointer, align=8), value), pointer, align=8)


@_intrinsic
def span(typing: Any, first: Any, width: Any) -> Any:
    """So many cells from the first. The width is a constant, and a multiple of `SUMS`."""
    if not isinstance(width, types.IntegerLiteral) or width.literal_value % SUMS:
        return None
    return _Span(width.literal_value)(types.int64, width), lambda *call: call[3][0]


@_intrinsic
def moved(typing: Any, at: Any, first: Any) -> Any:
    """A place as wide as `at`, which begins at `first`."""
    return (at if isinstance(at, _Span) else types.int64)(at, types.int64), lambda *call: call[3][1]


@_intrinsic
def width_of(typing: Any, at: Any) -> Any:
    return types.int64(at), lambda *call: _INDEX(getattr(at, "width", 1))


@_intrinsic
def each(typing: Any, value: Any, at: Any) -> Any:
    """The same number in every cell."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _widened(context, builder, values[0], value, at)

    return _values_at(at)(value, at), emit


@_intrinsic
def address_of(typing: Any, row: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.ptrtoint(context.make_array(row)(context, builder, values[0]).data, _INDEX)

    return (types.int64(row), emit) if _is_row(row) else None


@_intrinsic
def load(typing: Any, row: Any, at: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        item = context.get_value_type(signature.return_type)
        return builder.load(_pointer(context, builder, (row, at), values, item), align=8)

    return (_values_at(at)(row, at), emit) if _is_row(row) else None


@_intrinsic
def store(typing: Any, row: Any, at: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        wide = _widened(context, builder, values[2], value, at)
        builder.store(wide, _pointer(context, builder, (row, at), values[:2], wide.type), align=8)

    return (types.void(row, at, value), emit) if _is_row(row) else None


@_intrinsic
def where(typing: Any, condition: Any, if_so: Any, if_not: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values[1:], (if_so, if_not), strict=True)
        choices = (_widened(context, builder, *one, condition) for one in pairs)
        return builder.select(values[0], *choices)

    return _values_at(condition)(condition, if_so, if_not), emit


@_intrinsic
def fused(typing: Any, a: Any, b: Any, c: Any) -> Any:
    """a·b + c, in one instruction and with one rounding on processors that have it."""
    result = next((one for one in (a, b, c) if isinstance(one, _Vector)), types.float64)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        terms = [
            _widened(context, builder, *one, result) for one in zip(values, (a, b, c), strict=True)
        ]
        name = "llvm.fmuladd." + (f"v{result.width}f64" if isinstance(result, _Vector) else "f64")
        kind = ir.FunctionType(terms[0].type, [terms[0].type] * 3)
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), terms)

    return result(a, b, c), emit


@_intrinsic
def add_up(typing: Any, sums: Any, value: Any) -> Any:
    """Adds the cells' values to a row of `SUMS` partial sums."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        total = whole = values[1]
        for first in range(0, getattr(value, "width", 0), SUMS):
            part = _picked(builder, whole, range(first, first + SUMS))
            total = builder.fadd(total, part) if first else part
        place = (sums, types.int64), (values[0], _INDEX(0))
        _add_to(builder, _pointer(context, builder, *place, total.type), total)

    return (types.void(sums, value), emit) if _is_row(sums) else None


@_intrinsic
def hand_on(typing: Any, row: Any, receivers: Any, at: Any, value: Any) -> Any:
    """`row[receivers[cell]] += value`, for one cell after the other."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        first = _pointer(context, builder, (receivers, at), values[1:3], _LANE)
        is_wide = isinstance(at, _Span)
        for lane in range(at.width if is_wide else 1):
            place = values[0], builder.load(cgutils.gep_inbounds(builder, first, lane))
            amount = builder.extract_element(values[3], _LANE(lane)) if is_wide else values[3]
            _add_to(builder, _pointer(context, builder, (row, types.uint32), place, _FLOAT), amount)

    is_sound = _is_row(row) and (receivers.dtype, receivers.layout) == (types.uint32, "C")
    return (types.void(row, receivers, at, value), emit) if is_sound else None
