"""Conditions and loops for the text interpreter."""

import re
from functools import cache

from runtime.errors import Throw
from runtime.forth import Forth
from runtime.memory import TO_IN
from runtime.registry import native
from runtime.wordsets.parsing import return_to


def skip(forth: Forth, openers: tuple[str, ...], closers: tuple[str, ...], alternative: str = "") -> None:
    interpreter, depth = forth.interpreter, 1
    while depth:
        source = interpreter.input
        used = min(forth.fetch(TO_IN) & forth.mask, source.length)
        for match in _names((*openers, *closers, alternative)).finditer(
            forth.read(source.address, source.length), used
        ):
            name = match[0].decode().lower()
            depth += (name in openers) - (name in closers or (depth == 1 and name == alternative))
            if not depth:
                forth.store(TO_IN, min(match.end() + 1, source.length))
                return
        forth.store(TO_IN, source.length)
        # A block that is all blank lies past the end of the text.
        if not (interpreter.refill() and _has_text(forth)):
            return


@cache
def _names(names: tuple[str, ...]) -> re.Pattern[bytes]:
    choices = "|".join(map(re.escape, filter(None, names)))
    return re.compile(rf"(?i)(?<![^\x00- ])(?:{choices})(?![^\x00- ])".encode())


def _has_text(forth: Forth) -> bool:
    source = forth.interpreter.input
    return source.block is None or bool(forth.read(source.address, source.length).strip(b"\0 "))


def _unless(forth: Forth, condition: object) -> None:
    if not condition:
        skip(forth, ("[if]", "[ifdef]", "[ifundef]"), ("[then]", "[endif]"), "[else]")


def _defined(forth: Forth) -> bool:
    name = forth.interpreter.next_name()
    word = forth.find(name)
    return (word is not None and not word.missing) or bool(
        forth.definition and name.lower() in forth.definition.locals
    )


native("[if]")(lambda forth: _unless(forth, forth.pop()))
native("[else]")(lambda forth: _unless(forth, False))
native("[then] [endif]")(lambda forth: None)
native("[ifdef]")(lambda forth: _unless(forth, _defined(forth)))
native("[ifundef]")(lambda forth: _unless(forth, not _defined(forth)))
native("[defined] defined")(lambda forth: forth.push(-_defined(forth)))
native("[undefined]")(lambda forth: forth.push(-(not _defined(forth))))


class _Loop:
    def __init__(self, forth: Forth, limit: int, index: int) -> None:
        source = forth.interpreter.input
        self.start = source.line if source.block is None else source.block, forth.fetch(TO_IN)
        self.limit = limit
        self.index = index


def _loops(forth: Forth) -> list[_Loop]:
    return []


def _innermost(forth: Forth) -> _Loop:
    if not forth.part(_loops):
        raise Throw(-22, "no `[do]` or `[begin]` is open")
    return forth.part(_loops)[-1]


def _open(forth: Forth, limit: int = 0, index: int = 0) -> None:
    forth.part(_loops).append(_Loop(forth, limit, index))


def _repeat_if(forth: Forth, condition: object) -> None:
    loop = _innermost(forth)
    if condition:
        return_to(forth, *loop.start)
    else:
        forth.part(_loops).pop()


def _step(forth: Forth, step: int) -> None:
    loop = _innermost(forth)
    goes_on = 0 <= ((loop.index - loop.limit) & forth.mask) + step <= forth.mask
    loop.index += step
    _repeat_if(forth, goes_on)


native("[do]")(lambda forth: _open(forth, *forth.take(2)))
native("[for]")(lambda forth: _open(forth, 0, forth.pop()))
native("[begin]")(_open)
native("[loop]")(lambda forth: _step(forth, 1))
native("[+loop]")(lambda forth: _step(forth, forth.pop()))
native("[next]")(lambda forth: _step(forth, -1))
native("[until]")(lambda forth: _repeat_if(forth, not forth.pop()))
native("[again] [repeat]")(lambda forth: _repeat_if(forth, True))
native("[i]")(lambda forth: forth.interpreter.literal(_innermost(forth).index))


@native("[?do]")
def maybe_do(forth: Forth) -> None:
    limit, index = forth.take(2)
    if limit == index:
        skip(forth, ("[do]", "[?do]"), ("[loop]", "[+loop]"))
    else:
        _open(forth, limit, index)


@native("[while]")
def while_(forth: Forth) -> None:
    if not forth.pop():
        _repeat_if(forth, False)
        skip(forth, ("[begin]",), ("[repeat]", "[until]", "[again]"))
