"""Seeded random Forth programs. Every piece of code takes three cells and two floats, and leaves as many."""

import itertools
import random

EDGES = [
    "0",
    "1",
    "-1",
    "2",
    "7",
    "-8",
    "255",
    "1073741823",
    "-1073741824",
    "max-n",
    "max-n invert",
    "max-n 3 /",
]
CELLS = [
    *(
        f"{name} N"
        for name in ["+", "-", "*", "and", "or", "xor", "min", "max", "u<", "u>", "<", "=", "<>", ">="]
    ),
    *(f"N {name}" for name in ["+", "-", "*", "and", "or", "xor", "min", "max", "u<", "<", ">"]),
    *["1+", "1-", "2*", "2/", "negate", "abs", "invert", "0=", "0<", "0>", "cells", "aligned"],
    *["swap", "rot", "-rot", "over -", "tuck max", "2 pick +", "2 roll", "nip dup", "dup *", "within N N"],
    *["S lshift", "S rshift", "over 15 and lshift", "over 15 and rshift", "P /", "P mod", "P /mod xor"],
    *["over 255 and 1+ /", "P negate 1- /mod -", "P dup */", ">r negate r>", "2>r 1+ 2r@ + + 2r> 1+"],
    *["dup A !", "A @ +", "A +! N", "dup B c!", "B c@ -", "2dup A 2!", "2drop A 2@", "dup to v", "v xor"],
    *[
        "?dup if 1+ else 8 then",
        "dup .",
        "?dup 0= if 3 then",
        "B B S move",
        "B B S cmove",
        "B B S cmove>",
        "B S 3 pick fill",
        "B S B S compare +",
        "B S B S compare 0= +",
        "B S B S string-prefix? +",
        "A @ B 9 erase A @ - +",
        "dup 7 and cells data + @ +",
        "dup 31 and data + @ xor",
        "['] 1+ execute",
    ],
]
DOUBLES = [
    *[
        "m*",
        "um*",
        "2dup d+",
        "N N d-",
        "dnegate",
        "dabs",
        "d2*",
        "d2/",
        "N m+",
        "N N dmax",
        "N N dmin",
        "2dup d.",
    ],
    *[
        "2dup N N d< >r rot r> + -rot",
        "2dup N N du< +",
        "2dup d0= +",
        "drop s>d",
        "drop s>d P negate 1- sm/rem",
    ],
    *["drop s>d P fm/mod", "drop 0 P um/mod", "d2/ d2/ d2/ 3 P m*/", "m* N N m* d+"],
]
FLOATS = [
    *[
        "f+ R",
        "f- R",
        "f* R",
        "R f/",
        "fswap",
        "fover f+",
        "fnegate",
        "fabs fsqrt",
        "floor",
        "fround",
        "R fmin",
    ],
    *["R fmax", "fover fover f< +", "fdup f0< xor", "fdup f0= +", "dup 1023 and s>d d>f f+", "fdup fdata f!"],
    *["fdata f@ f-", "fdup fabs 1e4 fmin f>d drop +", "fover fover 1e-3 f~ +", "fover fover -0.5e f~ +"],
]
SHAPES = [
    "dup 1 and if X else X then",
    "dup N < if X then",
    "2dup > if X exit then",
    "3 0 do X i + loop",
    "1 0 do X i + loop",
    "dup 3 and 0 ?do X 2 +loop",
    "-2 2 do i - X -2 +loop",
    "max-n invert 1+ max-n 1- do i xor X loop",
    "9 0 do X i 3 and 2 + +loop",
    "2 0 do 2 0 do X i j - + loop loop",
    "4 0 do dup 3 and 0= if leave then X loop",
    "3 0 do X dup 7 and 0= if unloop exit then loop",
    "3 >r begin Y r> 1- dup >r 0= until r> drop",
    "3 >r begin r@ while Y r> 1- >r repeat r> drop",
    "3 >r begin r@ while dup 3 and while Y r> 1- >r repeat Y else Y then r> drop",
    "2 >r dup 1 and if begin Y [ 1 cs-roll ] then r> 1- dup >r 0= until r> drop",
    "data 64 + data 16 + do i @ + 8 +loop",
    "dup 7 and data + dup 40 + swap do i @ xor X i 8 + c@ + 8 +loop",
    "dup 3 and 1+ >r data 40 + data r> -rot do swap i c@ + swap dup +loop drop",
    "dup 1 and 3 * data + 5 0 do dup @ rot + swap cell+ loop drop",
    "data 40 + 5 0 do dup @ rot + swap 3 - loop drop",
    "data 20 0 do tuck c@ xor 3 * swap 3 + loop data - +",
    "data 70 + data do i c@ N * + i 1+ c@ - 2 +loop",
    "15 0 do i data + c@ i * + data @ max loop",
    "B 13 0 do 2dup c! 4 + loop data - +",
    "dup 3 and 1+ data 70 + data do 7 i c! dup +loop drop",
    "long 160 + long do dup i ! 8 +loop",
    "long 3 + 14 0 do rot over @ dup * + -rot cell+ loop drop",
    "0 { L } 20 0 do i cells long + @ swap over + L rot xor to L loop L +",
    "14 0 do fdup i floats reals + f! loop 16 0 do i floats reals + f@ f+ loop tame",
    "4 0 do i cells data + @ + ['] 1+ twice loop",
    "dup 3 and case 0 of X endof 1 of X endof >r Y r> endcase",
    "dup { L } X L + dup to L X L xor",
    "fdup { f: L } X L f+",
    "2dup { d: L } X L d+",
]
PRELUDE = """
-1 1 rshift constant max-n  create data 80 allot  data 80 erase  fvariable fdata  0e fdata f!
0 value v  variable spare  create long 200 allot  long 200 erase
create reals 16 floats allot  reals 16 floats erase
: .float fdup fabs 1e300 f< if pad f! 8 0 do pad i + c@ . loop else fdrop ." wild " then ;
: twice dup spare ! execute spare @ execute ;
: tame fdup fabs 1e6 f< 0= if fdrop 1e then ;
: show . . . .float .float depth . fdepth . cr ;
"""


TOKENS = """
defer hook  : odd dup 1 and if negate else 7 + then ;  : deep rot 1+ -rot ;  : counting depth + ;
: leaving r> drop ;  : scaling dup 3 and s>d d>f f+ ;  : maker create , does> @ + ;  9 maker adding
create alike ' 1+ , ' odd , ' adding , ' noop ,  create unlike ' 1+ , ' deep , ' counting , ' scaling ,
: straight hook 2 + ;  : branching dup 1 and if 5 >r hook r> + then ;  : nested { n } n branching n xor ;
"""
TOKEN_USES = [
    *["hook", "straight", "branching", "nested", "dup 3 and cells alike + @ execute"],
    *["dup 1 and cells unlike + @ execute", "['] odd twice", "dup 15 and cells data + drop ['] 2/ execute"],
    *["dup 3 and cells unlike + @ is hook", "dup 3 and cells alike + @ is hook"],
    "['] leaving is hook straight ['] odd is hook",
]


class _Writer:
    def __init__(self, seed, tokens):
        self.tokens = tokens
        self.chance = seed if isinstance(seed, random.Random) else random.Random(seed)
        self.callable = []
        self.serial = itertools.count()

    def body(self, depth, may_leave):
        return " ".join(self.piece(depth, may_leave) for _ in range(self.chance.randint(1, 4)))

    def piece(self, depth, may_leave):
        chance, roll = self.chance, self.chance.random()
        if roll < 0.3 and depth < 3:
            text = chance.choice([one for one in SHAPES if may_leave or "exit" not in one])
        elif self.tokens and roll > 0.6:
            return chance.choice(TOKEN_USES)
        elif roll < 0.36 and self.callable and depth < 2:
            return chance.choice(self.callable)
        else:
            text = chance.choice(chance.choice([CELLS, CELLS, DOUBLES, FLOATS]))
            text += " tame" * ("f*" in text)
        inner = may_leave and " do " not in f" {text} ".replace("?do", "do")
        local = f"local{next(self.serial)}"
        holes = {
            "L": lambda: local,
            "N": lambda: chance.choice([*EDGES, str(chance.randint(-99, 99))]),
            "P": lambda: str(chance.randint(1, 99)),
            "S": lambda: str(chance.randrange(16)),
            "R": lambda: f"{chance.randint(-99, 99) / 8 or 0.1}e",
            "A": lambda: f"data {chance.randrange(8)} cells +",
            "B": lambda: f"data {chance.randrange(16)} +",
            "X": lambda: self.body(depth + 1, inner),
            "Y": lambda: self.body(depth + 1, False),
        }
        return " ".join(holes[word]() if word in holes else word for word in text.split())


def program(seed, words=40, tokens=False):
    """Prints one line for each word."""
    writer, lines = _Writer(seed, tokens), [PRELUDE + TOKENS * tokens]
    for number in range(words):
        body = f"3 0 do {writer.body(1, False)} loop" if tokens else writer.body(0, True)
        lines.append(f": w{number} {body} {writer.body(0, True)} ;" + " ' 1+ is hook" * tokens)
        lines.append(f"11 -22 {writer.chance.choice(EDGES)} 1.5e -2.25e w{number} show")
        writer.callable = [f"w{one}" for one in range(min(number + 1, 4))]
    return "\n".join(lines) + "\n"
