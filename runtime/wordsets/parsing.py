"""Words that read the input: comments, strings and evaluation."""

import re
from collections.abc import Callable

from runtime.errors import LONGEST_MESSAGE, Throw
from runtime.forth import Forth
from runtime.inputs import Input
from runtime.memory import STATE, TO_IN
from runtime.registry import native, phrases
from runtime.wordsets.compiling import compile_builtin, current
from runtime.wordsets.file import Files

_ESCAPED = re.compile(rb'(?:[^"\\]|\\.)*')
_ESCAPE = re.compile(rb"\\(x[0-9a-fA-F]{1,2}|[0-7]{1,3}|.)")
_ESCAPES = dict(zip(b"abeflmnqrtvz", b'\a \b \x1b \f \n \r\n \n " \r \t \v \0'.split(b" "), strict=True))

native("\\ \\g #!")(lambda forth: forth.interpreter.parse_line())
native("source")(lambda forth: forth.push(forth.interpreter.input.address, forth.interpreter.input.length))
native("source-id")(
    lambda forth: forth.push(-1 if forth.interpreter.input.lines is None else forth.part(Files).source_id())
)
native("refill")(lambda forth: forth.push(-forth.interpreter.refill()))
native("parse")(lambda forth: forth.push(*forth.interpreter.parse(forth.pop())))
native("parse-name parse-word name (name)")(lambda forth: forth.push(*forth.interpreter.parse_name()))
native("sword")(lambda forth: forth.push(*forth.interpreter.parse(forth.pop(), True)))
native("char")(lambda forth: forth.push(_character(forth)))
native("[char]")(lambda forth: forth.interpreter.literal(_character(forth)))
native("ctrl")(lambda forth: forth.interpreter.literal(_character(forth) & 31))
native("interpret")(lambda forth: forth.interpreter.interpret())
native("sourcefilename")(lambda forth: forth.push_text(forth.interpreter.file.path))
native("sourceline#")(lambda forth: forth.push(forth.interpreter.file.line + 1))
phrases({"tib": "source drop"})
native(".(")(lambda forth: forth.text_output(forth.read(*forth.interpreter.parse(ord(")")))))
native("evaluate")(lambda forth: _with_string(forth, forth.interpreter.interpret))
native("execute-parsing")(lambda forth: _with_string(forth, forth.word_of(forth.pop()).run))


def _character(forth: Forth) -> int:
    code = ord((forth.interpreter.next_name() or "\0")[0])
    # A byte that is not UTF-8 stands for itself.
    return code & 255 if 0xDC80 <= code <= 0xDCFF else code


def _with_string(forth: Forth, job: Callable[[], object]) -> None:
    address, length = forth.take(2)
    region = forth.memory.region(address, length)
    forth.interpreter.within(Input(address & forth.mask, region.stop - region.start), job)


@native("\\\\\\")
def skip_rest(forth: Forth) -> None:
    while forth.interpreter.next_line():
        pass
    forth.interpreter.parse_line()


@native("(")
def paren(forth: Forth) -> None:
    interpreter = forth.interpreter
    while sum(interpreter.parse(ord(")"))) == interpreter.input.address + interpreter.input.length:
        if not interpreter.next_line():
            return


def _counted(data: bytes) -> bytes:
    if len(data) > 255:
        raise Throw(-18)
    return bytes([len(data)]) + data


@native("word")
def word(forth: Forth) -> None:
    """The text goes to `here`, where older programs keep it with `allot`."""
    text = _counted(forth.read(*forth.interpreter.parse(forth.pop(), True))) + b" "
    forth.push(forth.append(text))
    forth.allot(-len(text))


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
    # The zero after it is for programs that hand the address to a word that expects one.
    forth.interpreter.literal(forth.keep_literal(data, b"\0"), len(data))


def _message(forth: Forth, data: bytes) -> None:
    if forth.fetch(STATE):
        _string(forth, data)
        compile_builtin(forth, "type")
    else:
        forth.text_output(data)


native('s"')(lambda forth: _string(forth, _plain(forth)))
native('s\\"')(lambda forth: _string(forth, _escaped(forth)))
native('c"')(lambda forth: forth.interpreter.literal(forth.keep(_counted(_plain(forth)))))
native('."')(lambda forth: _message(forth, _plain(forth)))
native('.\\"')(lambda forth: _message(forth, _escaped(forth)))
native("string,")(lambda forth: forth.append(_counted(forth.pop_bytes())))
native('\\"-parse')(lambda forth: forth.push_bytes(_escaped(forth)))
phrases({"s,": "string, align", ',"': "34 parse s,"})


def compile_abort(forth: Forth, message: str) -> None:
    current(forth).emit("throw", len(forth.abort_messages))
    forth.abort_messages.append(message[:LONGEST_MESSAGE])


@native('abort"')
def abort_message(forth: Forth) -> None:
    message = _plain(forth).decode("utf-8", "replace")
    if forth.definition:
        compile_abort(forth, message)
    elif forth.pop():
        raise Throw(-2, message)


@native("save-input", fixed=False)
def save_input(forth: Forth) -> None:
    source = forth.interpreter.input
    forth.push(source.address, source.line if source.block is None else source.block, forth.fetch(TO_IN), 3)


def return_to(forth: Forth, place: int, used: int) -> bool:
    """Goes back to a line or a block of the input."""
    source = forth.interpreter.input
    if source.block is not None:
        forth.interpreter.go_to_block(place)
    elif place != source.line:
        if not 0 <= place < len(source.lines or ()):
            return False
        source.line = place - 1
        forth.interpreter.refill()
    forth.store(TO_IN, used)
    return True


@native("restore-input")
def restore_input(forth: Forth) -> None:
    saved = forth.take(forth.pop())
    same = len(saved) == 3 and saved[0] == forth.wrap(forth.interpreter.input.address)
    forth.push(-(not (same and return_to(forth, *saved[1:]))))
