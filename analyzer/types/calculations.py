"""Recognises a word that only calculates one number from others. Its comment says all, so it is not traced.

In such a body no type rule has anything to find: there is no address, each flag goes straight to a branch,
each double straight to a word for doubles, and each counted loop goes up between two literals.
"""

import re
from functools import lru_cache

from analyzer.inference.routine import Routine
from analyzer.language.effect import Kind
from analyzer.language.syntax.comments import StackComment
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.roles import Role

_NUMBER = re.compile(r"\+?[nu]\d*")
_ON_SINGLES = frozenset(
    """
    dup drop swap over rot nip tuck >r r> r@ i j + - * / mod 1+ 1- 2* 2/ negate abs min max and or xor invert
    lshift rshift if else then begin while repeat until loop exit s>f f>s f+ f- f* f/ fsqrt fabs fdup fswap
    """.split()
)
_COMPARING = frozenset("= <> < > <= >= u< u> 0= 0< 0> 0<>".split())
_BRANCHING = (Role.IF, Role.WHILE, Role.UNTIL)
_ON_DOUBLES = {
    "s>d": (0, 1),
    "m*": (0, 1),
    "um*": (0, 1),
    "f>d": (0, 1),
    "d+": (2, 1),
    "d-": (2, 1),
    "dabs": (1, 1),
    "dnegate": (1, 1),
    "d>s": (1, 0),
    "d>f": (1, 0),
}
"""The doubles that each takes and leaves."""


@lru_cache(maxsize=1024)
def _says_numbers(comment: StackComment) -> bool:
    if comment.vague or len(comment.diagrams) != 1:
        return False
    inputs, outputs = comment.diagrams[0]
    names = [entry.name.lower() for side in (inputs, *outputs) for entry in side]
    return bool(inputs) and [len(side) for side in outputs] == [1] and all(map(_NUMBER.fullmatch, names))


def _integer(op: Token) -> int | None:
    value = op.value[0].value if op.op == Op.LITERAL and len(op.value) == 1 else None
    return value if type(value) is int else None


def only_calculates(routine: Routine) -> bool:
    """Its callees must have been typed."""
    claim, ops = routine.claim, routine.ops
    if claim.comment is None or claim.hidden_inputs or not _says_numbers(claim.comment.value):
        return False
    doubles, unified = 0, routine.target.unified_floats
    for place, op in enumerate(ops):
        word = op.word
        if word is None:
            kind = op.value[0].kind if op.op == Op.LITERAL else None
            if kind is None or (doubles and kind is not Kind.DOUBLE) or (unified and kind is Kind.FLOAT):
                return False
            doubles += kind is Kind.DOUBLE
        elif place and word is ops[place - 1].word and word.path:
            return False  # The second call may have been meant for another item.
        elif (name := word.primitive) in _ON_DOUBLES:
            taken, left = _ON_DOUBLES[name]
            if doubles < taken or (doubles and not taken):
                return False
            doubles += left - taken
        elif doubles:
            return False
        elif name in _COMPARING:
            if place + 1 == len(ops) or ops[place + 1].op not in _BRANCHING:
                return False
        elif name in ("do", "?do"):
            limit, start = map(_integer, ops[place - 2 : place]) if place > 1 else (None, None)
            if limit is None or start is None or limit <= start:
                return False
        elif name not in _ON_SINGLES:
            callee = getattr(word, "routine", None)
            if op.op != Op.CALL or callee is None or not (callee.typing and callee.typing.calculates):
                return False
    return not doubles
