"""Core: stack words and single-cell arithmetic. Division is floored, as in gforth."""

from runtime.forth import Forth
from runtime.registry import inlines, native, phrases

# A shuffle needs no code: its row says where each item goes. The compiler knows the return stack's words.
_SHUFFLES = """
    dup drop swap over rot -rot nip tuck 2dup 2drop 2swap 2over 2rot 2nip 2tuck third fourth noop
    fdup fdrop fswap fover frot f-rot fnip ftuck fthird ffourth
"""
inlines({_SHUFFLES: ""})
inlines(
    {
        "+": "ring({0} + {1})",
        "-": "ring({0} - {1})",
        "*": "ring({0} * {1})",
        "/ /f": "fit({0} // {1})",
        "mod modf": "{0} % {1}",
        "/mod /modf": "{0} % {1} ; fit({0} // {1})",
        "*/ */f": "fit({0} * {1} // {2})",
        "*/mod */modf": "{0} * {1} % {2} ; fit({0} * {1} // {2})",
        "u/": "ring({u0} // {u1})",
        "umod": "ring({u0} % {u1})",
        "1+ char+": "ring({0} + 1)",
        "1- char-": "ring({0} - 1)",
        "2*": "ring({0} * 2)",
        "2/": "{0} >> 1",
        "negate": "ring(-{0})",
        "abs": "wrap(abs({0}))",
        "sgn": "({0} > 0) - ({0} < 0)",
        "min": "{0} if {0} < {1} else {1}",
        "max": "{0} if {0} > {1} else {1}",
        "umin": "{0} if {0} & {M} < {1} & {M} else {1}",
        "umax": "{0} if {0} & {M} > {1} & {M} else {1}",
        "under+": "ring({0} + {2})",
        "and": "ring({0} & {1})",
        "or": "ring({0} | {1})",
        "xor": "ring({0} ^ {1})",
        "invert": "ring(~{0})",
        "lshift": "ring({0} << ({1} & {S}))",
        "rshift": "ring({u0} >> ({1} & {S}))",
        "arshift": "{0} >> ({1} & {S})",
        "within": "flag(({0} - {1}) & {M} < ({2} - {1}) & {M})",
        "true": "-1",
        "false nil": "0",
        "bl": "32",
        "#tab": "9",
        "#lf": "10",
        "#cr": "13",
        "#esc": "27",
        "#ff": "12",
        "#bs": "8",
        "#del": "127",
        "#bell": "7",
        "#eof": "4",
        "select": "{0} if {2} else {1}",
        "mux": "{0} & {2} | {1} & ~{2}",
        "rol": "wrap((({0} & {M}) << {B} | {0} & {M}) >> (-{1} & {B} - 1))",
        "ror": "wrap((({0} & {M}) << {B} | {0} & {M}) >> ({1} & {B} - 1))",
        "log2": "({0} & {M}).bit_length() - 1",
        "ctz": "({0} & -{0}).bit_length() - 1 if {0} else {B}",
        "pow2?": "flag(({0} & {M}).bit_count() == 1)",
        "c>s": "ring((({0} & 255) ^ 128) - 128)",
        "w>s": "ring((({0} & 65535) ^ 32768) - 32768)",
        "l>s": "ring((({0} & 4294967295) ^ 2147483648) - 2147483648)",
        "toupper": "{0} - 32 if 97 <= {0} <= 122 else {0}",
    }
)
phrases(
    {
        "u/mod": "0 swap um/mod",
        "u*/mod": ">r um* r> um/mod",
        "u*/": "u*/mod nip",
        "/mods": ">r s>d r> sm/rem",
        "/s": "/mods nip",
        "mods": "/mods drop",
        "*/mods": ">r m* r> sm/rem",
        "*/s": "*/mods nip",
    }
)
RELATIONS = {"=": "==", "<>": "!=", "<": "<", ">": ">", "<=": "<=", ">=": ">="}
for _name, _sign in RELATIONS.items():
    inlines(
        {
            f"{_name} f{_name}": f"flag({{0}} {_sign} {{1}})",
            f"0{_name} f0{_name}": f"flag({{0}} {_sign} 0)",
            f"u{_name}": f"flag(({{0}} {_sign} {{1}}) == (({{0}} < 0) == ({{1}} < 0)))",
        }
    )


@native("?dup")
def dup_if_nonzero(forth: Forth) -> None:
    if forth.cells[-1]:
        forth.cells.append(forth.cells[-1])


@native("pick")
def pick(forth: Forth) -> None:
    forth.cells.append(forth.cells[-1 - (forth.pop_unsigned())])


@native("roll")
def roll(forth: Forth) -> None:
    forth.cells.append(forth.cells.pop(-1 - (forth.pop_unsigned())))


@native("depth", fixed=False)
def depth(forth: Forth) -> None:
    forth.push(len(forth.cells))


native("clearstack")(lambda forth: forth.cells.clear())
native("fclearstack")(lambda forth: forth.floats.clear())
phrases({"clearstacks": "clearstack fclearstack"})
