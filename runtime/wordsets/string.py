"""The String word set, and gforth's string words."""

import re
from functools import partial

from runtime.forth import Forth
from runtime.memory import NEWLINE
from runtime.registry import inlines, native, phrases
from runtime.wordsets.memory import COPY

_FIRST = "(bytes[{0}:{0} + {1}] if {IN01} else read({0}, {1}))"
_SECOND = "(bytes[{2}:{2} + {3}] if {IN23} else read({2}, {3}))"


def _copying(ahead: str) -> str:
    """`ahead` is how far the target lies past the source, in the direction of copying."""
    quickly = f"if {{IN02}} and {{IN12}} and not 0 < {ahead} < {{2}}: {COPY}"
    return f"{quickly}\nelse: memory.copy_bytewise({{0}} & {{M}}, {{1}} & {{M}}, {{2}}, ({ahead}) & {{M}}) =>"


inlines(
    {
        "/string": "ring({0} + {2}) ; ring({1} - {2})",
        "cmove": _copying("{1} - {0}"),
        "cmove>": _copying("{0} - {1}"),
        # The first characters mostly decide.
        "compare": "if not ({IN01} and {IN23} and {1} and {3} and (d := bytes[{0}] - bytes[{2}])): "
        f"d = {_FIRST}; r = {_SECOND}; d = 0 if d == r else -1 if d < r else 1 "
        "=> -1 if d < 0 else 1 if d else 0",
        "str=": f"d = {{1}} == {{3}} and {_FIRST} == {_SECOND} => flag(d)",
        "string-prefix?": f"d = {_FIRST}.startswith({_SECOND}) => flag(d)",
    }
)
phrases(
    {
        "place": "over >r rot over 1+ r> move c!",
        "str<": "compare 0<",
        "safe/string": "over umin /string",
        "string-suffix?": "2swap dup 3 pick - 0 max /string str=",
        "+place": "2dup 2>r count + swap move 2r> c+!",
        "scan-back": ">r begin dup while 2dup + 1- c@ r@ <> while 1- repeat then rdrop",
        "delete-prefix": "2over 2over string-prefix? if nip /string else 2drop then",
        "insert": "rot over min >r r@ - over dup r@ + rot move r> move",
        "-zeros": "begin dup while 2dup + 1- c@ 48 = while 1- repeat then",
        "dirname": "47 scan-back",
        "basename": "2dup dirname nip /string",
        "save-mem-dict": "here over 2swap mem,",
    }
)
native("-trailing")(lambda forth: forth.push(forth.cells[-2], len(forth.pop_bytes().rstrip(b" "))))


@native("capscompare")
def compare_in_any_case(forth: Forth) -> None:
    second, first = forth.pop_bytes().upper(), forth.pop_bytes().upper()
    forth.push((first > second) - (first < second))


def _substitutions(forth: Forth) -> dict[bytes, tuple[int, int]]:
    """Where the text for each name is kept."""
    return {}


@native("search")
def search(forth: Forth) -> None:
    wanted, (address, length) = forth.pop_bytes(), forth.take(2)
    place = forth.read(address, length).find(wanted)
    forth.push(address + max(place, 0), length - max(place, 0), -(place >= 0))


def _advance(scanning: bool, forth: Forth) -> None:
    address, length, char = forth.take(3)
    data = forth.read(address, length)
    if not 0 <= char < 256:
        place = len(data) * scanning
    else:
        place = (
            len(data.partition(bytes([char]))[0]) if scanning else len(data) - len(data.lstrip(bytes([char])))
        )
    forth.push(address + place, length - place)


native("scan")(partial(_advance, True))
native("skip")(partial(_advance, False))


native("save-mem")(lambda forth: forth.push_bytes(forth.pop_bytes()))


@native("s+ append")
def join(forth: Forth) -> None:
    second = forth.pop_bytes()
    forth.push_bytes(forth.pop_bytes() + second)


@native("cstring>sstring")
def measure(forth: Forth) -> None:
    address = forth.pop()
    start = forth.memory.region(address, 1).start
    forth.push(address, forth.memory.bytes.find(0, start) - start)


@native("newline")
def newline(forth: Forth) -> None:
    forth.write(NEWLINE, b"\n")
    forth.push(NEWLINE, 1)


@native("unescape")
def unescape(forth: Forth) -> None:
    address, data = forth.pop(), forth.pop_bytes().replace(b"%", b"%%")
    forth.write(address, data)
    forth.push(address, len(data))


@native("replaces")
def replaces(forth: Forth) -> None:
    name, text, texts = forth.pop_bytes().lower(), forth.pop_bytes(), forth.part(_substitutions)
    if name in texts:
        forth.memory.release(texts.pop(name)[0])
    # The name is kept too, so that it counts against the limit of memory.
    texts[name] = forth.keep(text + name), len(text)


@native("substitute")
def substitute(forth: Forth) -> None:
    source, length, target, room = forth.take(4)
    forth.memory.region(target, room)
    texts, data, made = forth.part(_substitutions), bytearray(), 0
    for match in re.finditer(rb"%([^%]*)%|%?[^%]*", forth.read(source, length)):
        if kept := texts.get(match[1].lower()) if match[1] else None:
            made += 1
        data += forth.read(*kept) if kept else b"%" if match[0] == b"%%" else match[0]
        if len(data) > room & forth.mask or source == target:
            forth.push(target, 0, -78)
            return
    forth.write(target, bytes(data))
    forth.push(target, len(data), made)
