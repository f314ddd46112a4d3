"""Core: stack words and single-cell arithmetic. Division is floored, as in gforth."""

from runtime.machine import Forth
from runtime.words import inlines, native

# A shuffle needs no code: its row says where each item goes. The compiler knows the return stack's words.
_SHUFFLES = """
    dup drop swap over rot -rot nip tuck 2dup 2drop 2swap 2over 2rot 2nip 2tuck third fourth noop
    fdup fdrop fswap fover frot f-rot fnip ftuck fthird
"""
inlines({_SHUFFLES: ""})
inlines(
    {
        "+": "wrap({0} + {1})",
        "-": "wrap({0} - {1})",
        "*": "wrap({0} * {1})",
        "/": "wrap({0} // {1})",
        "mod": "{0} % {1}",
        "/mod": "{0} % {1} ; wrap({0} // {1})",
        "*/": "wrap({0} * {1} // {2})",
        "*/mod": "{0} * {1} % {2} ; wrap({0} * {1} // {2})",
        "u/": "wrap(({0} & {M}) // ({1} & {M}))",
        "umod": "wrap(({0} & {M}) % ({1} & {M}))",
        "1+ char+": "wrap({0} + 1)",
        "1-": "wrap({0} - 1)",
        "2*": "wrap({0} * 2)",
        "2/": "{0} >> 1",
        "negate": "wrap(-{0})",
        "abs": "wrap(abs({0}))",
        "sgn": "({0} > 0) - ({0} < 0)",
        "min": "{0} if {0} < {1} else {1}",
        "max": "{0} if {0} > {1} else {1}",
        "umin": "{0} if {0} & {M} < {1} & {M} else {1}",
        "umax": "{0} if {0} & {M} > {1} & {M} else {1}",
        "under+": "wrap({0} + {2})",
        "and": "{0} & {1}",
        "or": "{0} | {1}",
        "xor": "{0} ^ {1}",
        "invert": "~{0}",
        "lshift": "wrap({0} << {1} if 0 <= {1} < {B} else 0)",
        "rshift": "wrap(({0} & {M}) >> {1} if 0 <= {1} < {B} else 0)",
        "arshift": "{0} >> ({1} & 127)",
        "within": "flag(({0} - {1}) & {M} < ({2} - {1}) & {M})",
        "true": "-1",
        "false": "0",
        "bl": "32",
        "#tab": "9",
        "#lf": "10",
        "#cr": "13",
        "#esc": "27",
        "toupper": "{0} - 32 if 97 <= {0} <= 122 else {0}",
    }
)
RELATIONS = {"=": "==", "<>": "!=", "<": "<", ">": ">", "<=": "<=", ">=": ">="}
for _name, _sign in RELATIONS.items():
    inlines(
        {
            f"{_name} f{_name}": f"flag({{0}} {_sign} {{1}})",
            f"0{_name} f0{_name}": f"flag({{0}} {_sign} 0)",
            f"u{_name}": f"flag({{0}} & {{M}} {_sign} {{1}} & {{M}})",
        }
    )


@native("?dup")
def dup_if_nonzero(forth: Forth) -> None:
    if forth.cells[-1]:
        forth.cells.append(forth.cells[-1])


@native("pick")
def pick(forth: Forth) -> None:
    forth.cells.append(forth.cells[-1 - (forth.pop() & forth.mask)])


@native("roll")
def roll(forth: Forth) -> None:
    forth.cells.append(forth.cells.pop(-1 - (forth.pop() & forth.mask)))


@native("depth", fixed=False)
def depth(forth: Forth) -> None:
    forth.push(len(forth.cells))


@native("clearstack")
def clear_stack(forth: Forth) -> None:
    forth.cells.clear()
