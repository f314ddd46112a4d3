"""Words that read the input: comments, strings, evaluation and conditional compilation."""

import re
from collections.abc import Callable

from analyzer.effect import Counts
from runtime.errors import Throw
from runtime.interpreter import Input
from runtime.machine import (
    STATE,
    TO_IN,
    WORD_BUFFER,
    Forth,
)
from runtime.words import native
from runtime.wordsets.compiling import compile_action

_ESCAPED = re.compile(rb'(?:[^"\\]|\\.)*')
_ESCAPE = re.compile(rb"\\(x[0-9a-fA-F]{1,2}|[0-7]{1,3}|.)")
_ESCAPES = dict(zip(b"abeflmnqrtvz", b'\a \b \x1b \f \n \r\n \n " \r \t \v \0'.split(b" "), strict=True))

native("\\ \\g #!")(lambda forth: forth.interpreter.skip_line())
native("source")(lambda forth: forth.push(forth.interpreter.input.address, forth.interpreter.input.length))
native("source-id")(lambda forth: forth.push(-1 if forth.interpreter.input.lines is None else 1))
native("refill")(lambda forth: forth.push(-forth.interpreter.refill()))
native("parse")(lambda forth: forth.push(*forth.interpreter.parse(forth.pop())))
native("parse-name parse-word name")(lambda forth: forth.push(*forth.interpreter.parse_name()))
native("char")(lambda forth: forth.push(ord((forth.interpreter.next_name() or "\0")[0])))
native("[char]")(lambda forth: forth.interpreter.literal(ord((forth.interpreter.next_name() or "\0")[0])))
native(".(")(lambda forth: forth.host.write(forth.read(*forth.interpreter.parse(ord(")")))))
native("evaluate")(lambda forth: _with_string(forth, forth.interpreter.interpret))
native("execute-parsing")(lambda forth: _with_string(forth, forth.word_of(forth.pop()).run))


def _with_string(forth: Forth, job: Callable[[], object]) -> None:
    address, length = forth.take(2)
    forth.region(address, length)
    forth.interpreter.within(Input(address, length), job)


@native("(")
def paren(forth: Forth) -> None:
    interpreter = forth.interpreter
    while sum(interpreter.parse(ord(")"))) == interpreter.input.address + interpreter.input.length:
        if not interpreter.refill():
            return


def _counted(data: bytes) -> bytes:
    if len(data) > 255:
        raise Throw(-18)
    return bytes([len(data)]) + data


@native("word")
def word(forth: Forth) -> None:
    forth.write(WORD_BUFFER, _counted(forth.read(*forth.interpreter.parse(forth.pop(), True))) + b" ")
    forth.push(WORD_BUFFER)


def _plain(forth: Forth) -> bytes:
    return forth.read(*forth.interpreter.parse(ord('"')))


def _escaped(forth: Forth) -> bytes:
    def meaning(escape: re.Match[bytes]) -> bytes:
        code = escape[1]
        if code[:1].isdigit() and code[:1] < b"8":
            return bytes([int(code, 8) & 255])
        return bytes([int(code[1:], 16)]) if len(code) > 1 else _ESCAPES.get(code[0], code)

    source, used = forth.interpreter.input, forth.fetch(TO_IN)
    text = _ESCAPED.match(forth.read(source.address, source.length), used)[0]  # type: ignore[index]
    forth.store(TO_IN, min(used + len(text) + 1, source.length))
    return _ESCAPE.sub(meaning, text)


def _string(forth: Forth, data: bytes) -> None:
    forth.interpreter.literal(forth.keep(data), len(data))


def _message(forth: Forth, data: bytes) -> None:
    if forth.fetch(STATE):
        compile_action(forth, lambda: forth.host.write(data), Counts(0, 0, 0, 0))
    else:
        forth.host.write(data)


native('s"')(lambda forth: _string(forth, _plain(forth)))
native('s\\"')(lambda forth: _string(forth, _escaped(forth)))
native('c"')(lambda forth: forth.interpreter.literal(forth.keep(_counted(_plain(forth)))))
native('."')(lambda forth: _message(forth, _plain(forth)))
native('.\\"')(lambda forth: _message(forth, _escaped(forth)))
native(',"')(lambda forth: forth.append(_counted(_plain(forth))))
native("string,")(lambda forth: forth.append(_counted(forth.pop_bytes())))


@native('abort"')
def abort_message(forth: Forth) -> None:
    message = _plain(forth).decode("utf-8", "replace")

    def check() -> None:
        if forth.pop():
            raise Throw(-2, message)

    if forth.fetch(STATE):
        compile_action(forth, check)
    else:
        check()


native("save-input")(lambda forth: forth.push(forth.interpreter.input.line, forth.fetch(TO_IN), 2))


@native("restore-input")
def restore_input(forth: Forth) -> None:
    saved, source = forth.take(forth.pop()), forth.interpreter.input
    possible = len(saved) == 2 and (saved[0] == source.line or 0 <= saved[0] < len(source.lines or ()))
    if possible:
        if saved[0] != source.line:
            source.line = saved[0] - 1
            forth.interpreter.refill()
        forth.store(TO_IN, saved[1])
    forth.push(-(not possible))


def _skip(forth: Forth, skipping: bool = True) -> None:
    depth = int(skipping)
    while depth and (name := forth.interpreter.next_name(any_line=True).lower()):
        if name in ("[if]", "[ifdef]", "[ifundef]"):
            depth += 1
        elif name in ("[then]", "[endif]") or (name == "[else]" and depth == 1):
            depth -= 1


def _defined(forth: Forth) -> bool:
    word = forth.find(forth.interpreter.next_name())
    return word is not None and not word.missing


native("[if]")(lambda forth: _skip(forth, not forth.pop()))
native("[else]")(_skip)
native("[then] [endif]")(lambda forth: None)
native("[ifdef]")(lambda forth: _skip(forth, not _defined(forth)))
native("[ifundef]")(lambda forth: _skip(forth, _defined(forth)))
native("[defined]")(lambda forth: forth.push(-_defined(forth)))
native("[undefined]")(lambda forth: forth.push(-(not _defined(forth))))
