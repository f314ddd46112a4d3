"""Structures: the standard's, and gforth's with their alignments."""

from runtime.errors import Throw
from runtime.forth import Forth
from runtime.registry import inlines, native, phrases
from runtime.wordsets.compiling import define_as, named
from runtime.wordsets.defining import constant

native("begin-structure")(lambda forth: forth.push(constant(forth, 0).xt, 0))


@native("extend-structure")
def extend_structure(forth: Forth) -> None:
    size = forth.pop()
    forth.push(constant(forth, 0).xt, size)


@native("end-structure")
def end_structure(forth: Forth) -> None:
    xt, size = forth.take(2)
    if forth.word_of(xt).kind != "constant":
        raise Throw(-22, "`end-structure` has no `begin-structure`")
    forth.word_of(xt).held = (size,)


def _field(forth: Forth, size: int, alignment: int, holds: str = "") -> None:
    offset = forth.pop()
    offset += -offset % alignment
    forth.reveal(word := named(forth, "field"))
    define_as(forth, word, offset, "+")
    word.held, word.holds = (offset, size), holds
    forth.push(offset + size)


native("+field")(lambda forth: _field(forth, forth.pop(), 1))
native("field:")(lambda forth: _field(forth, forth.size, forth.size))
native("2field:")(lambda forth: _field(forth, 2 * forth.size, forth.size))
native("cfield:")(lambda forth: _field(forth, 1, 1))
native("wfield:")(lambda forth: _field(forth, 2, 2))
native("ffield: dffield:")(lambda forth: _field(forth, 8, 8, "float"))
native("xfield:")(lambda forth: _field(forth, 8, 8))
native("sffield: lfield:")(lambda forth: _field(forth, 4, 4))
inlines(
    {
        "struct": "1 ; 0",
        "char%": "1 ; 1",
        "cell%": "{C} ; {C}",
        "double%": "{C} ; 2 * {C}",
        "float% dfloat%": "8 ; 8",
        "sfloat%": "4 ; 4",
        "%size %alignment": "",
    }
)
phrases(
    {
        "%align": "drop here swap naligned here - allot",
        "%allot": "tuck %align here swap allot",
        "field,": "rot 2 pick naligned dup , + >r umax r>",
        "create-field": "create field,",
        "%allocate": "nip allocate",
        "%alloc": "%allocate throw",
    }
)


@native("field")
def typed_field(forth: Forth) -> None:
    alignment, size = forth.take(2)
    _field(forth, size, alignment)
    forth.cells[-2] = max(forth.cells[-2], alignment)


@native("end-struct")
def end_struct(forth: Forth) -> None:
    alignment, size = forth.take(2)
    constant(forth, alignment, forth.wrap(size + -size % alignment))
