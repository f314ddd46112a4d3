"""The Double-Number word set, and Core's mixed arithmetic."""

from runtime.machine import Forth
from runtime.words import inlines, native
from runtime.wordsets.arithmetic import RELATIONS


def _signed(low: int) -> str:
    return f"(({{{low + 1}}} << {{B}}) | ({{{low}}} & {{M}}))"


def _unsigned(low: int) -> str:
    return f"((({{{low + 1}}} & {{M}}) << {{B}}) | ({{{low}}} & {{M}}))"


def as_double(expression: str) -> str:
    return f"d = {expression} => wrap(d) ; wrap(d >> {{B}})"


_A, _B = _signed(0), _signed(2)
inlines(
    {
        "s>d": "{0} ; -({0} < 0)",
        "d>s": "{0}",
        "m*": as_double("{0} * {1}"),
        "um*": as_double("({0} & {M}) * ({1} & {M})"),
        "d+": as_double(f"{_A} + {_B}"),
        "d-": as_double(f"{_A} - {_B}"),
        "m+": as_double(f"{_A} + {{2}}"),
        "m*/": as_double(f"{_A} * {{2}} // {{3}}"),
        "d2*": as_double(f"{_A} * 2"),
        "d2/": as_double(f"{_A} >> 1"),
        "dnegate": as_double(f"-{_A}"),
        "dabs": as_double(f"abs({_A})"),
        "dmin": as_double(f"min({_A}, {_B})"),
        "dmax": as_double(f"max({_A}, {_B})"),
        "d>f": f"float({_A})",
        "fm/mod": f"d, r = divmod({_A}, {{2}}) => r ; wrap(d)",
        "um/mod": f"d, r = divmod({_unsigned(0)}, {{2}} & {{M}}) => wrap(r) ; wrap(d)",
        "ud/mod": f"d, r = divmod({_unsigned(0)}, {{2}} & {{M}}) => wrap(r) ; wrap(d) ; wrap(d >> {{B}})",
    }
)
for _name, _sign in RELATIONS.items():
    inlines(
        {
            f"d{_name}": f"flag({_A} {_sign} {_B})",
            f"d0{_name}": f"flag({_A} {_sign} 0)",
            f"du{_name}": f"flag({_unsigned(0)} {_sign} {_unsigned(2)})",
        }
    )


@native("sm/rem")
def symmetric_division(forth: Forth) -> None:
    divisor, dividend = forth.pop(), forth.pop_double()
    quotient = abs(dividend) // abs(divisor) * (1 if (dividend < 0) == (divisor < 0) else -1)
    forth.push(dividend - quotient * divisor, quotient)
