"""The Search-Order word set."""

from functools import partial

from runtime.errors import Throw
from runtime.machine import FORTH_WORDLIST, Forth
from runtime.words import Word, inlines, native
from runtime.wordsets.compiling import named

inlines({"forth-wordlist": str(FORTH_WORDLIST)})


def _new(forth: Forth) -> int:
    wid = max(forth.wordlists) + 1
    forth.wordlists[wid] = {}
    return wid


def _first(forth: Forth) -> int:
    if not forth.order:
        raise Throw(-50)
    return forth.order[-1]


def _replace_first(wid: int, forth: Forth) -> None:
    forth.order[-1:] = [wid]


def _make_current(forth: Forth, wid: int) -> None:
    if wid not in forth.wordlists:
        raise Throw(-24, f"{wid} is not a word list")
    forth.current = wid


def _found(forth: Forth, word: Word | None, *otherwise: int) -> None:
    forth.push(*((word.xt, 1 if word.immediate else -1) if word and not word.missing else (*otherwise, 0)))


native("wordlist")(lambda forth: forth.push(_new(forth)))
native("get-order")(lambda forth: forth.push(*forth.order, len(forth.order)))
native("get-current")(lambda forth: forth.push(forth.current))
native("set-current")(lambda forth: _make_current(forth, forth.pop()))
native("definitions")(lambda forth: _make_current(forth, _first(forth)))
native("also")(lambda forth: forth.order.append(_first(forth)))
native("previous")(lambda forth: _first(forth) and forth.order.pop())
native(">order")(lambda forth: forth.order.append(forth.pop()))
native("forth")(partial(_replace_first, FORTH_WORDLIST))
native("order")(lambda forth: forth.say(f"order: {forth.order[::-1]} current: {forth.current} "))


@native("only")
def only(forth: Forth) -> None:
    forth.order = [FORTH_WORDLIST, FORTH_WORDLIST]


@native("set-order")
def set_order(forth: Forth) -> None:
    count = forth.pop()
    if count == -1:
        only(forth)
    else:
        forth.order = forth.take(count)


@native("vocabulary")
def vocabulary(forth: Forth) -> None:
    word = named(forth, "vocabulary")
    word.run = partial(_replace_first, _new(forth), forth)
    forth.reveal(word)


@native("search-wordlist")
def search_wordlist(forth: Forth) -> None:
    wid = forth.pop()
    _found(forth, forth.search(forth.pop_text().lower(), wid))


@native("find")
def find(forth: Forth) -> None:
    address = forth.pop()
    _found(forth, forth.find(forth.interpreter.text((address + 1, forth.read(address, 1)[0]))), address)


# A word's name token is its execution token.
native("name>interpret name>int >name")(lambda forth: forth.push(forth.word_of(forth.pop()).xt))


@native("find-name")
def find_name(forth: Forth) -> None:
    word = forth.find(forth.pop_text())
    forth.push(word.xt if word and not word.missing else 0)


@native("name>string")
def name_to_string(forth: Forth) -> None:
    name = forth.word_of(forth.pop()).name.encode("utf-8", "surrogateescape")
    forth.push(forth.keep(name), len(name))


@native("name>compile name>comp")
def name_to_compile(forth: Forth) -> None:
    word = forth.word_of(forth.pop())
    compiling = forth.builtin("execute" if word.immediate else "compile,")
    assert compiling is not None
    forth.push(word.xt, compiling.xt)


@native("traverse-wordlist")
def traverse_wordlist(forth: Forth) -> None:
    xt, wid = forth.take(2)
    for word in sorted(forth.wordlists[wid].values(), key=lambda one: -one.xt):
        forth.push(word.xt)
        forth.word_of(xt).run()
        if not forth.pop():
            return
