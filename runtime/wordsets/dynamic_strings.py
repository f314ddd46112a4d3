"""gforth's strings in variables: the variable points to a length, which the text follows."""

from runtime.forth import Forth
from runtime.registry import native, phrases


def _text(forth: Forth, variable: int) -> bytes:
    string = forth.fetch(variable)
    return forth.read(string + forth.size, forth.fetch(string)) if string else b""


@native("$!len")
def set_length(forth: Forth) -> None:
    length, variable = forth.take(2)
    string = forth.memory.resize(forth.fetch(variable), length + forth.size) if length >= 0 else 0
    if not string:
        raise forth.thrown(-59)
    forth.store(variable, string)
    forth.store(string, length)


def _set(forth: Forth, variable: int, data: bytes) -> None:
    forth.push(len(data), variable)
    set_length(forth)
    forth.write(forth.fetch(variable) + forth.size, data)


native("$!")(lambda forth: _set(forth, forth.pop(), forth.pop_bytes()))
phrases(
    {
        "$@": "@ dup if dup cell+ swap @ else 0 then",
        "$@len": "$@ nip",
        "$.": "$@ type",
        "$free $off": "dup @ free throw off",
        "$init": "dup off 0 swap $!len",
        "$+!len": ">r r@ $@len tuck + r@ $!len r> $@ drop +",
        "c$+!": "1 swap $+!len c!",
        "$split": ">r 2dup r> scan dup >r dup if 1 /string then 2swap r> - 2swap",
        "$[]#": "$@len cell/",
        "$[]": "over 1+ cells over $@len - 0 max 2dup swap $+!len swap erase $@ drop swap th",
        "$[]!": "$[] $!",
        "$[]+!": "$[] $+!",
        "$[]@": "2dup $[]# u< if $[] $@ else 2drop 0 0 then",
        "$+[]!": "dup $[]# swap $[]!",
        "$slurp-file": ">r slurp-file 2dup r> $! drop free throw",
        "$[]map": "swap dup $[]# 0 ?do i over $[]@ 2swap 2>r 2r@ drop execute 2r> loop 2drop",
        "$iter": "rot $@ begin dup while 3 pick $split 2>r 2swap 2>r r@ execute 2r> 2r> repeat 2drop 2drop",
        ">stack": "cell swap $+!len !",
        "stack#": "$[]#",
        "stack>": ">r r@ $@ dup if cell- tuck + @ swap r@ $!len else nip then rdrop",
    }
)


@native("$+!")
def append(forth: Forth) -> None:
    variable, data = forth.pop(), forth.pop_bytes()
    forth.push(len(data), variable)
    forth.builtin("$+!len").run()
    forth.write(forth.pop(), data)


@native("$ins")
def insert(forth: Forth) -> None:
    (variable, offset), data = forth.take(2), forth.pop_bytes()
    text = _text(forth, variable)
    _set(forth, variable, text[:offset] + data + text[offset:])


@native("$del")
def delete(forth: Forth) -> None:
    variable, offset, count = forth.take(3)
    text = _text(forth, variable)
    _set(forth, variable, text[:offset] + text[offset + count :])


def _printed(forth: Forth, xt: int) -> bytes:
    text, before = bytearray(), forth.output

    def gather(data: bytes) -> None:
        if len(text) + len(data) > forth.memory.most // 4:
            raise forth.thrown(-59)
        text.extend(data)

    forth.output = gather
    try:
        forth.word_of(xt).run()
    finally:
        forth.output = before
    return bytes(text)


native("$tmp >string-execute")(lambda forth: forth.push_bytes(_printed(forth, forth.pop())))


@native("$exec")
def append_printed(forth: Forth) -> None:
    xt, variable = forth.take(2)
    data = _printed(forth, xt)
    _set(forth, variable, _text(forth, variable) + data)
