"""What each operation of `lanes` compiles to: LLVM vector instructions, for any CPU."""

import operator
from collections.abc import Callable
from typing import Any, TypeVar

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.types.misc import VarArg, unliteral
from numba.core.typing.templates import AbstractTemplate, infer_global, signature
from numba.extending import lower_builtin, models, register_model

LANES = 16

Function = TypeVar("Function", bound=Callable[..., Any])

I1, I32, I64 = ir.IntType(1), ir.IntType(32), ir.IntType(64)
WORDS = ir.VectorType(I32, LANES)
WIDE = ir.VectorType(I64, LANES)
FLAGS = ir.VectorType(I1, LANES)
MANTISSA_BITS, EXPONENT_BIAS = 23, 127  # of a 32-bit float


class VectorType(types.Type):  # type: ignore[misc, unused-ignore]
    """The numba type of `Lanes` or of `Mask`."""


@register_model(VectorType)
class VectorModel(models.PrimitiveModel):  # type: ignore[misc, unused-ignore]
    def __init__(self, manager: Any, kind: VectorType) -> None:
        super().__init__(manager, kind, FLAGS if kind == mask_type else WORDS)


lanes_type = VectorType("Lanes")
mask_type = VectorType("Mask")


def _broadcast(builder: Any, scalar: Any) -> Any:
    vector = ir.Constant(ir.VectorType(scalar.type, LANES), ir.Undefined)
    first = builder.insert_element(vector, scalar, I32(0))
    return builder.shuffle_vector(first, vector, WORDS(None))


def _vectors(context: Any, builder: Any, kinds: Any, values: Any) -> list[Any]:
    """The arguments as vectors; a plain integer or truth value goes to every lane."""
    vectors = []
    for kind, value in zip(kinds, values, strict=True):
        if isinstance(kind, types.Integer):
            value = _broadcast(builder, context.cast(builder, value, kind, types.int32))
        elif isinstance(kind, types.Boolean):
            value = _broadcast(builder, value)
        vectors.append(value)
    return vectors


def _call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    prototype = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, prototype, name), arguments)


def _declare(function: Any, result_of: Callable[..., Any]) -> None:
    """Teach type inference a function. `result_of` gives None for arguments that do not suit."""

    class Template(AbstractTemplate):  # type: ignore[misc, unused-ignore]
        key = function

        def generic(self, arguments: Any, keywords: Any) -> Any:
            kinds = [unliteral(kind) for kind in arguments]
            result = None if keywords else result_of(*kinds)
            return result and signature(result, *kinds)

    infer_global(function, types.Function(Template))


def _operator(function: Any, emit: Callable[..., Any], result: Any = None) -> None:
    """Extend a Python operator. Without `result`, it gives the type of its vector operand."""

    def result_of(*kinds: Any) -> Any:
        vectors = {kind for kind in kinds if isinstance(kind, VectorType)}
        plain = types.Boolean if mask_type in vectors else types.Integer
        if len(vectors) == 1 and all(isinstance(kind, VectorType | plain) for kind in kinds):
            return result or vectors.pop()
        return None

    def lower(context: Any, builder: Any, call: Any, values: Any) -> Any:
        return emit(builder, *_vectors(context, builder, call.args, values))

    _declare(function, result_of)
    lower_builtin(function, VectorType)(lower)
    lower_builtin(function, VectorType, VectorType)(lower)
    for plain in (types.Integer, types.Boolean):
        lower_builtin(function, VectorType, plain)(lower)
        lower_builtin(function, plain, VectorType)(lower)


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.icmp_signed(symbol, a, b)


for _function, _instruction in {
    operator.add: "add",
    operator.sub: "sub",
    operator.mul: "mul",
    operator.and_: "and_",
    operator.or_: "or_",
    operator.xor: "xor",
    operator.lshift: "shl",
    operator.rshift: "ashr",
}.items():
    _operator(_function, getattr(ir.IRBuilder, _instruction))
for _name, _symbol in {
    "lt": "<",
    "le": "<=",
    "eq": "==",
    "ne": "!=",
    "ge": ">=",
    "gt": ">",
}.items():
    _operator(getattr(operator, _name), _comparison(_symbol), mask_type)
_operator(operator.neg, lambda builder, a: builder.sub(WORDS(None), a))
_operator(operator.invert, ir.IRBuilder.not_)
_operator(abs, lambda builder, a: _call(builder, f"llvm.abs.v{LANES}i32", WORDS, a, I1(0)))


def _function_of(result: Any, lower: Callable[..., Any], dtype: Any = None) -> Any:
    """A decorator that gives a Python function its compiled meaning."""

    def result_of(*kinds: Any) -> Any:
        arrays = [kind for kind in kinds if isinstance(kind, types.Array)]
        return result if all(a.layout == "C" and a.dtype == dtype for a in arrays) else None

    def attach(function: Function) -> Function:
        _declare(function, result_of)
        lower_builtin(function, VarArg(types.Any))(lower)
        return function

    return attach


def _arithmetic(emit: Callable[..., Any], result: Any = lanes_type) -> Any:
    def lower(context: Any, builder: Any, call: Any, values: Any) -> Any:
        return emit(builder, *_vectors(context, builder, call.args, values))

    return _function_of(result, lower)


def _intrinsic(name: str) -> Any:
    full_name = f"llvm.{name}.v{LANES}i32"
    return _arithmetic(lambda builder, *vectors: _call(builder, full_name, WORDS, *vectors))


def _multiply_high(builder: Any, a: Any, b: Any) -> Any:
    product = builder.mul(builder.zext(a, WIDE), builder.zext(b, WIDE))
    return builder.trunc(builder.lshr(product, WIDE(32)), WORDS)


def _bit_length(builder: Any, value: Any) -> Any:
    return builder.sub(WORDS(32), _call(builder, f"llvm.ctlz.v{LANES}i32", WORDS, value, I1(0)))


def _logarithm(builder: Any, value: Any, fraction: Any) -> Any:
    """The exponent and first mantissa bits of an exact float. AVX2 cannot count leading zeros."""
    single = builder.bitcast(builder.sitofp(value, ir.VectorType(ir.FloatType(), LANES)), WORDS)
    biased = builder.lshr(single, builder.sub(WORDS(MANTISSA_BITS), fraction))
    return builder.sub(biased, builder.shl(WORDS(EXPONENT_BIAS), fraction))


def _any(builder: Any, mask: Any) -> Any:
    packed = ir.IntType(LANES)
    return builder.icmp_unsigned("!=", builder.bitcast(mask, packed), packed(0))


def _row(context: Any, builder: Any, kinds: Any, values: Any) -> Any:
    """A pointer to the lanes that an array and its leading indices name."""
    if kinds[0].ndim != len(kinds):
        raise TypeError(f"{len(kinds) - 1} indices do not name the lanes of {kinds[0]}")
    array = context.make_array(kinds[0])(context, builder, values[0])
    pairs = zip(values[1:], kinds[1:], strict=True)
    index = [context.cast(builder, value, kind, types.intp) for value, kind in pairs]
    shape = cgutils.unpack_tuple(builder, array.shape)
    row = I64(0)
    for position, size in zip(index, shape, strict=False):
        if context.enable_boundscheck:
            cgutils.do_boundscheck(context, builder, position, size)
        row = builder.add(builder.mul(row, size), position)
    return builder.gep(builder.bitcast(array.data, WORDS.as_pointer()), [row])


def _load(context: Any, builder: Any, call: Any, values: Any) -> Any:
    return builder.load(_row(context, builder, call.args, values), align=4)


def _store(context: Any, builder: Any, call: Any, values: Any) -> Any:
    builder.store(values[0], _row(context, builder, call.args[1:], values[1:]), align=4)
    return context.get_dummy_value()


class _VectorAddress(ir.Instruction):  # type: ignore[misc, unused-ignore]
    """One base address plus a vector of indices, which llvmlite's builder cannot express."""

    def __init__(self, block: Any, base: Any, index: Any) -> None:
        super().__init__(block, ir.VectorType(base.type, LANES), "getelementptr", [base, index])

    def descr(self, text: list[str]) -> None:
        base, index = self.operands
        operands = f"{base.type} {base.get_reference()}, {index.type} {index.get_reference()}"
        text.append(f"getelementptr {base.type.pointee}, {operands}\n")


def _addresses(context: Any, builder: Any, call: Any, values: Any) -> Any:
    """A word's address for each lane, from a flat array and a vector of indices."""
    array = context.make_array(call.args[0])(context, builder, values[0])
    if context.enable_boundscheck:
        last = (
            array.nitems if call.args[0].dtype == types.int32 else builder.sub(array.nitems, I64(3))
        )
        for lane in range(LANES):
            index = builder.sext(builder.extract_element(values[1], I32(lane)), I64)
            cgutils.do_boundscheck(context, builder, index, last)
    addresses = _VectorAddress(builder.block, array.data, values[1])
    builder._insert(addresses)
    return builder.bitcast(addresses, ir.VectorType(I32.as_pointer(), LANES))


def _gather(context: Any, builder: Any, call: Any, values: Any) -> Any:
    addresses = _addresses(context, builder, call, values)
    name = f"llvm.masked.gather.v{LANES}i32.v{LANES}p0"
    return _call(builder, name, WORDS, addresses, I32(1), FLAGS(1), WORDS(ir.Undefined))


def _scatter(context: Any, builder: Any, call: Any, values: Any) -> Any:
    addresses = _addresses(context, builder, call, values)
    name = f"llvm.masked.scatter.v{LANES}i32.v{LANES}p0"
    _call(builder, name, ir.VoidType(), values[2], addresses, I32(1), FLAGS(1))
    return context.get_dummy_value()


splat = _arithmetic(lambda builder, value: value)
select = _arithmetic(ir.IRBuilder.select)
shift_down = _arithmetic(ir.IRBuilder.lshr)
minimum = _intrinsic("smin")
maximum = _intrinsic("smax")
swap_bytes = _intrinsic("bswap")
shift_in = _intrinsic("fshl")
multiply_high = _arithmetic(_multiply_high)
bit_length = _arithmetic(_bit_length)
logarithm = _arithmetic(_logarithm)
any_lane = _arithmetic(_any, types.boolean)
load = _function_of(lanes_type, _load, types.int32)
store = _function_of(types.none, _store, types.int32)
lookup = _function_of(lanes_type, _gather, types.int32)
read_words = _function_of(lanes_type, _gather, types.uint8)
write_words = _function_of(types.none, _scatter, types.uint8)
