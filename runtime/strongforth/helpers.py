"""The words that the table's phrases need beyond those of standard Forth."""

import math
import struct
from collections.abc import Callable
from functools import partial
from itertools import cycle

from analyzer.language.effect import Counts
from analyzer.language.words.notation import effect_of
from runtime.errors import Throw
from runtime.forth import Forth
from runtime.memory import HOLD_START
from runtime.registry import Action
from runtime.words import Inline, Word

_INLINES = {
    "u>f": Inline("", ("float({0} & {M})",), "u -- r"),
    "ud>f": Inline("", ("float({U0})",), "ud -- r"),
    "d*n": Inline("", ("double({R0} * {2})",), "d1 n -- d2"),
    "d*u": Inline("", ("double({R0} * ({2} & {M}))",), "d1 u -- d2"),
    # A quotient of 32 bits is exact as a float, and `int` rounds towards zero.
    "d/n": Inline("d = int({D0} / {2})", ("double(d)",), "d1 n -- d2"),
    "d/u": Inline("d = int({D0} / ({2} & {M}))", ("double(d)",), "d1 u -- d2"),
    "n/umod": Inline(
        "d = int({0} / ({1} & {M}))", ("wrap({0} - d * ({1} & {M}))", "wrap(d)"), "n1 u -- n2 n3"
    ),
    "transient-area": Inline("", (str(HOLD_START),), "-- addr"),
}
_NATIVES: dict[str, tuple[str, Action]] = {}
_TRANSIENT_BUFFERS = 4
_TRANSIENT_SIZE = 256
_EXTENDED = struct.Struct("<QH")
_BIAS, _SPECIAL = 16382, 0x7FFF


class State:
    def __init__(self, forth: Forth) -> None:
        self.precision = forth.keep(forth.memory.cell.pack(16))
        """Its address."""
        self.hidden_items = 0
        """Those under the inputs of the word that is running."""
        self.buffers = cycle([forth.keep(bytes(_TRANSIENT_SIZE)) for _ in range(_TRANSIENT_BUFFERS)])


def helper(name: str, notation: str) -> Callable[[Action], Action]:
    """With no notation, the word looks at the real stacks."""

    def register(action: Action) -> Action:
        _NATIVES[name] = notation, action
        return action

    return register


def inline_word(forth: Forth, name: str, inline: Inline) -> Word:
    word = forth.dictionary.new_word(name, "primitive", lambda: forth.compiler.run_first(word))
    word.inline, word.counts = inline, _counts(inline.notation)
    return word


def new_helper(forth: Forth, name: str) -> Word | None:
    if name in _INLINES:
        return inline_word(forth, name, _INLINES[name])
    if name not in _NATIVES:
        return None
    notation, action = _NATIVES[name]
    word = forth.dictionary.new_word(name, "primitive", partial(action, forth))
    word.counts = _counts(notation)
    return word


def _counts(notation: str) -> Counts | None:
    effect = effect_of(notation) if notation else None
    return effect.counts if effect else None


helper("precision-cell", "-- addr")(lambda forth: forth.push(forth.part(State).precision))
helper("hidden-items", "-- u")(lambda forth: forth.push(forth.part(State).hidden_items))
helper("reserve", "u --")(lambda forth: forth.allot(forth.pop_unsigned()))
helper("flag.", "flag --")(lambda forth: forth.say("TRUE " if forth.pop() else "FALSE "))


@helper("hide-items", "n --")
def hide_items(forth: Forth) -> None:
    forth.part(State).hidden_items += forth.pop()


@helper("?compiling", "--")
def require_definition(forth: Forth) -> None:
    if forth.definition is None:
        raise Throw(-14)


@helper("abort-with", "x addr u --")
def abort_with(forth: Forth) -> None:
    message = forth.pop_text()
    if forth.pop():
        raise Throw(-2, message)


@helper("span", "u1 u2 -- u3")
def span(forth: Forth) -> None:
    """The bytes of a number of items, which must not wrap round to a small number."""
    size = forth.pop() * forth.pop_unsigned()
    if size > forth.mask:
        raise Throw(-9)
    forth.push(size)


@helper("replicate", "addr u1 u2 --")
def replicate(forth: Forth) -> None:
    size, count, address = forth.pop(), forth.pop_unsigned(), forth.pop()
    forth.write(address, forth.read(address, size) * count)


@helper("transient", "addr1 u1 -- addr2 u2")
def transient(forth: Forth) -> None:
    data, address = forth.pop_bytes(), next(forth.part(State).buffers)
    if len(data) > _TRANSIENT_SIZE:
        raise Throw(-18, f"a transient string holds at most {_TRANSIENT_SIZE} characters")
    forth.write(address, data)
    forth.push(address, len(data))


@helper("-zeros", "addr1 u1 -- addr2 u2")
def without_zeros(forth: Forth) -> None:
    address, length = forth.take(2)
    forth.push(address, len(forth.read(address, length).rstrip(b"0")))


@helper("digit", "char -- u flag")
def digit(forth: Forth) -> None:
    if not 0 <= forth.cells[-1] < 128:
        forth.push(0)
        return
    character = forth.cells[-1]
    forth.builtin("digit?").run()
    if not forth.cells[-1]:
        forth.cells.insert(-1, character)


@helper("classify", "")
def classify(forth: Forth) -> None:
    """The status bits of the x87's FXAM. In its 80 bits, none of our floats is denormal."""
    if not forth.floats:
        forth.push(0x4100)
        return
    value = forth.floats[-1]
    kind = 0x100 if math.isnan(value) else 0x500 if math.isinf(value) else 0x400 if value else 0x4000
    forth.push(kind | 0x200 * (math.copysign(1, value) < 0))


@helper("extended!", "r addr --")
def store_extended(forth: Forth) -> None:
    value = forth.pop_float()
    if math.isfinite(value):
        fraction, exponent = math.frexp(abs(value))
        significand, exponent = int(fraction * 2**64), exponent + _BIAS if value else 0
    else:
        significand, exponent = (3 if math.isnan(value) else 2) << 62, _SPECIAL
    forth.write(forth.pop(), _EXTENDED.pack(significand, exponent | (math.copysign(1, value) < 0) << 15))


@helper("extended@", "addr -- r")
def fetch_extended(forth: Forth) -> None:
    significand, top = _EXTENDED.unpack(forth.read(forth.pop(), _EXTENDED.size))
    try:
        value = math.ldexp(significand, (top & _SPECIAL) - _BIAS - 64)
    except OverflowError:
        value = math.nan if top & _SPECIAL == _SPECIAL and significand & (1 << 63) - 1 else math.inf
    forth.push_float(-value if top >> 15 else value)
