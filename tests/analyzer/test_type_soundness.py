"""Programs that use memory soundly get no type alarm, and what is inferred of them is true when they run."""

from typing import NamedTuple

from hypothesis import given, settings
from hypothesis import strategies as st

from analyzer.assist.contents import contents_of
from analyzer.diagnostics.diagnostic import Severity
from analyzer.types import sorts
from analyzer.types.summary import typing_of
from tests.support import analyze, printed

PRELUDE = """\
variable total  variable limit  3 limit !
create slots 4 cells allot  slots 4 cells erase
create bytes 8 allot  bytes 8 erase
variable cursor  slots cursor !
2 value step  total value chosen
: seven 7 ;  variable action  ' seven action !
begin-structure pair  field: left  field: right  end-structure
create couple pair allot  couple pair erase
: slot cells slots + ;
"""
OWNERS = ["total", "limit", "slots", "bytes", "couple"]
HOLDERS = {"total": "total @", "cursor": "cursor @", "step": "step", "chosen": "chosen", "action": "action @"}
# n is a number, f a flag, a the address of a cell that holds a number, and t the token of a word ( -- n ).
SOURCES = {
    "n": ["0", "1", "5", "-3", "step", "total @", "bytes 7 + c@", "[char] a", "couple right @"],
    "f": ["true", "false", "limit @ 2 >"],
    "a": ["total", "limit", "slots", "slots 3 cells +", "2 slot", "cursor @", "chosen", "couple left"],
    "t": ["['] seven", "action @"],
}
STEPS = [
    *(("", kind, text) for kind, texts in SOURCES.items() for text in texts),
    *(("n", "n", text) for text in ["1+", "7 and 3 *", "negate", "2/", "dup 0< if drop 0 then"]),
    ("n", "n", "4 0 do i slot @ + loop"),
    ("n", "n", "slots 4 cells bounds do i @ xor cell +loop"),
    ("n", "n", "7 and begin dup while 1- repeat"),
    ("n", "f", "0="),
    ("n", "a", "3 and slot"),
    ("n", "a", "3 and cells slots +"),
    ("n", "", "7 and to step"),
    ("n", "", "15 and bytes 2 + c!"),
    ("nn", "n", "+"),
    ("nn", "n", "-"),
    ("nn", "n", "max"),
    ("nn", "f", "<"),
    ("ff", "f", "and"),
    ("f", "f", "invert"),
    ("f", "n", "if 1 else total @ then"),
    ("f", "a", "if total else slots cell+ then"),
    ("aaf", "a", "if drop else nip then"),
    ("a", "n", "@"),
    ("a", "", "cursor !"),
    ("a", "", "to chosen"),
    ("a", "a", "0 over !"),
    ("aa", "f", "="),
    ("na", "", "swap 15 and swap !"),
    ("an", "", "3 and swap +!"),
    ("t", "n", "dup action ! drop 7"),
]
SHUFFLES = {
    "dup": (1, [0, 0]),
    "drop": (1, []),
    "swap": (2, [1, 0]),
    "over": (2, [0, 1, 0]),
    "tuck": (2, [1, 0, 1]),
    "rot": (3, [1, 2, 0]),
    ">r swap r>": (3, [1, 0, 2]),
    "{ p q } q p": (2, [1, 0]),
}
NAMES = {"n": "n", "f": "flag", "a": "addr", "t": "xt"}
ARGUMENTS = {"n": "2", "f": "true", "a": "limit", "t": "' seven"}


class Defined(NamedTuple):
    name: str
    takes: str
    leaves: str
    text: str


@st.composite
def programs(draw):
    words = []
    for number in range(draw(st.integers(1, 4))):
        stack = takes = draw(st.text("nfat", max_size=3))
        body = []
        for _ in range(draw(st.integers(1, 10))):
            shuffles = [
                (stack[-count:], "".join(stack[place - count] for place in order), text)
                for text, (count, order) in SHUFFLES.items()
                if count <= len(stack)
            ]
            steps = [*STEPS, *shuffles, *[(one.takes, one.leaves, one.name) for one in words] * 3]
            fitting = [step for step in steps if stack.endswith(step[0]) and len(stack + step[1]) < 9]
            consuming = [step for step in fitting if step[0]] * 3
            before, after, text = draw(st.sampled_from(consuming + fitting or [(stack[-1], "", "drop")]))
            stack = stack[: len(stack) - len(before)] + after
            body.append(text)
        sides = (" ".join(NAMES[kind] for kind in side) for side in (takes, stack))
        comment = "( {} -- {} )".format(*sides) if draw(st.booleans()) else ""
        words.append(Defined(f"w{number}", takes, stack, f": w{number} {comment} {' '.join(body)} ;"))
    return words


def is_of(value, mask, addresses, token):
    in_memory = min(addresses.values()) <= value < max(addresses.values()) + 16
    tests = {
        sorts.VAGUE: True,
        sorts.ZERO: value == 0,
        sorts.MINUS_ONE: value == -1,
        sorts.FLAG: value in (0, -1),
        sorts.CHAR: 0 <= value < 256,
        sorts.NUMBER | sorts.NEGATIVE | sorts.LENGTH: not in_memory and value != token,
        sorts.ADDRESS: in_memory,
        sorts.XT: value == token,
    }
    return any(holds for sort, holds in tests.items() if sort & mask)


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(programs())
def test_sound_programs_are_clean_and_their_types_are_true(words):
    calls = [" ".join(ARGUMENTS[kind] for kind in word.takes) for word in words]
    lines = [f"{' '.join(f'{name} .' for name in OWNERS)} ' seven . cr"]
    for word, arguments in zip(words, calls, strict=True):
        lines += [
            f"{arguments} {'. ' * len(word.takes)} cr",
            f"{arguments} {word.name} {'. ' * len(word.leaves)} cr",
        ]
    lines.append(" ".join(f"{fetch} ." for fetch in HOLDERS.values()))
    text = PRELUDE + "\n".join(word.text for word in words) + "\n"
    uses = "".join(
        f"{arguments} {word.name} {'drop ' * len(word.leaves)}\n"
        for word, arguments in zip(words, calls, strict=True)
    )
    analysis = analyze(text + uses)
    assert [one for one in analysis.diagnostics if one.severity is not Severity.HINT] == [], text

    rows = printed(text + "\n".join(lines)).split("\n")
    (*places, token), *runs, held = ([int(number) for number in row.split()] for row in rows)
    addresses = dict(zip(OWNERS, places, strict=True))
    defined = {one.word.name: one for form in analysis.reading.forms for one in form.namings}
    for word, inputs, outputs in zip(words, runs[::2], runs[1::2], strict=True):
        signature = typing_of(defined[word.name].routine).signature
        (results,) = signature.outcomes
        inputs = inputs[: len(signature.needs)][::-1]
        for result, value in zip(results[::-1], outputs, strict=False):
            assert is_of(value, result.sorts, addresses, token), (word.text, result, value)
            assert result.truth in (None, value != 0), (word.text, result, value)
            owner = result.owner.name if result.owner else ""
            start = inputs[result.source] if result.source is not None else addresses.get(owner, 0)
            if result.low is not None and not result.holder and owner not in ("left", "right"):
                assert result.low <= value - start <= result.high, (word.text, result, value)
    for name, value in zip(HOLDERS, held, strict=True):
        assert is_of(value, contents_of(analysis, defined[name].word).sorts, addresses, token), (text, name)
