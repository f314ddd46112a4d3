"""The Extended-Character word set. The encoding is UTF-8."""

import unicodedata

from runtime.errors import Throw
from runtime.forth import Forth
from runtime.registry import inlines, native, phrases
from runtime.wordsets.output import hold

LARGEST = 0x10FFFF


def _encoded(code: int) -> bytes:
    if code > LARGEST:
        raise Throw(-77)
    return chr(code).encode("utf-8", "surrogatepass")


def _size(first: int) -> int:
    return 1 + (first >= 0xC0) + (first >= 0xE0) + (first >= 0xF0)


def _decoded(data: bytes) -> str:
    try:
        return data.decode("utf-8", "surrogatepass")
    except UnicodeDecodeError:
        raise Throw(-77) from None


def _width(char: str) -> int:
    if unicodedata.category(char) in ("Mn", "Me", "Cf") or char == "\0":
        return 0
    return 1 + (unicodedata.east_asian_width(char) in ("W", "F"))


def read_xchar(forth: Forth) -> int:
    forth.builtin("key").run()
    first = forth.pop()
    return ord(_decoded(bytes([first]) + b"".join(forth.host.key() for _ in range(_size(first) - 1))))


inlines({"xc-size u8len": "1 + ({0} & {M} > 0x7F) + ({0} & {M} > 0x7FF) + ({0} & {M} > 0xFFFF)"})
native("xemit u8emit")(lambda forth: forth.output(_encoded(forth.pop_unsigned())))
native("xkey u8key")(lambda forth: forth.push(read_xchar(forth)))
native("xhold")(lambda forth: hold(forth, _encoded(forth.pop_unsigned())))
native("xc,")(lambda forth: forth.append(_encoded(forth.pop_unsigned())))
native("xc-width wcwidth")(lambda forth: forth.push(_width(_decoded(_encoded(forth.pop_unsigned())))))
native("x-width")(lambda forth: forth.push(sum(map(_width, _decoded(forth.pop_bytes())))))
phrases(
    {
        "xchar+ u8>>": "dup 1 x-size +",
        "xchar- u8<<": "begin 1- dup c@ 192 and 128 <> until",
        "xc@ u8@": "xc@+ nip",
        "+x/string": "2dup x-size over umin /string",
        "x\\string-": "dup if over + xchar- over - 0 max then",
        "x@+/string": "over xc@ >r +x/string r>",
        "xc!+?": ">r over xc-size r@ u> if nip r> false else over xc-size -rot xc!+ r> rot - true then",
    }
)


@native("x-size")
def first_size(forth: Forth) -> None:
    address, length = forth.take(2)
    forth.push(_size(forth.memory.fetch_byte(address)) if length else 0)


@native("xc@+ u8@+")
def fetch_next(forth: Forth) -> None:
    address = forth.pop()
    size = _size(forth.memory.fetch_byte(address))
    forth.push(address + size, ord(_decoded(forth.read(address, size))))


@native("xc!+ u8!+")
def store_next(forth: Forth) -> None:
    address, data = forth.pop(), _encoded(forth.pop_unsigned())
    forth.write(address, data)
    forth.push(address + len(data))


@native("-trailing-garbage")
def drop_unfinished(forth: Forth) -> None:
    address, length = forth.take(2)
    data = forth.read(address, length)
    last = max(len(data.rstrip(bytes(range(0x80, 0xC0)))) - 1, 0)
    whole = not data or (last + _size(data[last]) == len(data) and not 0x80 <= data[last] < 0xC0)
    forth.push(address, length if whole else last)
