"""The Floating-Point word set. Floats are 64-bit IEEE numbers."""

import math
import struct

from runtime import ieee
from runtime.forth import Forth
from runtime.registry import inlines, native, phrases

_FROM_MATH = "sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp expm1"
_FUNCTIONS = {f"f{name}": name for name in _FROM_MATH.split()} | {
    "fln": "log",
    "flnp1": "log1p",
    "flog": "log10",
}
inlines({word: f"ieee.apply('{name}', {{0}})" for word, name in _FUNCTIONS.items()})
inlines(
    {
        "f+": "{0} + {1}",
        "f-": "{0} - {1}",
        "f*": "{0} * {1}",
        "f/": "{0} / {1} if {1} else ieee.divide({0}, {1})",
        "1/f": "ieee.divide(1.0, {0})",
        "f2*": "{0} * 2.0",
        "f2/": "{0} * 0.5",
        "f**": "ieee.power({0}, {1})",
        "falog": "ieee.power(10.0, {0})",
        "fatan2": "ieee.atan2({0}, {1})",
        "fsincos": "ieee.apply('sin', {0}) ; ieee.apply('cos', {0})",
        "fsqrt": "ieee.sqrt({0}) if {0} >= 0 else ieee.apply('sqrt', {0})",
        "f**2": "{0} * {0}",
        "fmod": "ieee.remainder({0}, {1})",
        "fcopysign": "ieee.copysign({0}, {1})",
        "-inf -infinity": "float('-inf')",
        "fnegate": "-{0}",
        "fabs": "abs({0})",
        "fmin": "{0} if {0} < {1} else {1}",
        "fmax": "{1} if {0} < {1} else {0}",
        "floor": "{0} // 1.0 if -1e18 < {0} < 1e18 else {0}",
        "fround": "ieee.whole(round, {0})",
        "ftrunc": "ieee.whole(int, {0})",
        "f~": "flag(ieee.near({0}, {1}, {2}))",
        "f~abs": "flag(abs({0} - {1}) < {2})",
        "f~rel": "flag(abs({0} - {1}) < {2} * (abs({0}) + abs({1})))",
        "s>f": "float({0})",
        "f>s": "wrap(int({0}) if -1e18 < {0} < 1e18 else ieee.integer({0}))",
        "f>d": "double(ieee.integer({0}))",
        "f@ df@": "fetch(float)",
        "f! df!": "store(float) =>",
        "pi": repr(math.pi),
        "inf infinity": "float('inf')",
        "nan": "float('nan')",
        "float": "8",
        "floats dfloats": "ring({0} * 8)",
        "sfloats": "ring({0} * 4)",
        "float+ dfloat+": "ring({0} + 8)",
        "sfloat+": "ring({0} + 4)",
        "float/ dfloat/": "{0} >> 3",
        "sfloat/": "{0} >> 2",
        "faligned dfaligned maxaligned cfaligned": "ring(({0} + 7) & -8)",
        "sfaligned": "ring(({0} + 3) & -4)",
    }
)
native("falign dfalign maxalign cfalign")(lambda forth: forth.align(8))
native("sfalign")(lambda forth: forth.align(4))
native("f,")(lambda forth: forth.append(struct.pack("<d", forth.pop_float())))
native("sf!")(lambda forth: forth.write(forth.pop(), ieee.single(forth.pop_float())))
native("sf@")(lambda forth: forth.push_float(struct.unpack("<f", forth.read(forth.pop(), 4))[0]))
phrases({"fm*": "s>f f*", "fm/": "s>f f/", "fm*/": ">r fm* r> fm/"})
native("fdepth", fixed=False)(lambda forth: forth.push(len(forth.floats)))


@native("fpick", fixed=False)
def float_pick(forth: Forth) -> None:
    floats = [forth.pop_float() for _ in range(forth.pop_unsigned() + 1)]
    for value in (*reversed(floats), floats[-1]):
        forth.push_float(value)


@native("v*")
def dot_product(forth: Forth) -> None:
    first, first_stride, second, second_stride, count = forth.take(5)
    fetch, total = forth.memory.fetch_float, 0.0
    for place in range(count):
        forth.tick()
        total += fetch(first + place * first_stride) * fetch(second + place * second_stride)
    forth.push_float(total)


@native("faxpy")
def add_multiple(forth: Forth) -> None:
    (source, source_stride, target, target_stride, count), factor = forth.take(5), forth.pop_float()
    memory = forth.memory
    for place in range(count):
        forth.tick()
        address, term = target + place * target_stride, memory.fetch_float(source + place * source_stride)
        memory.store_float(address, memory.fetch_float(address) + factor * term)
