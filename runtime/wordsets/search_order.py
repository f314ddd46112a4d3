"""The Search-Order word set, and name tokens."""

from collections.abc import Iterator
from functools import partial

from runtime.built_in import can_run
from runtime.dictionary import FORTH_WORDLIST, ROOT_WORDLIST
from runtime.errors import Throw
from runtime.forth import Forth
from runtime.memory import CURRENT, STATE
from runtime.registry import inlines, native, phrases
from runtime.words import Word
from runtime.wordsets.compiling import compilation_token, named

DEEPEST_ORDER = 64
inlines({"forth-wordlist": str(FORTH_WORDLIST), "current": str(CURRENT)})
phrases(
    {
        "get-current": "current @",
        ".name id. .id": "name>string type space",
        "sfind": "find-name dup if dup name>interpret swap immediate? 2* 1+ negate then",
    }
)


def _first(forth: Forth) -> int:
    if not forth.dictionary.order:
        raise Throw(-50)
    return forth.dictionary.order[-1]


def _set_order(forth: Forth, order: list[int]) -> None:
    if len(order) > DEEPEST_ORDER:
        raise Throw(-49, "the search order is full")
    forth.dictionary.order = order


def _replace_first(wid: int, forth: Forth) -> None:
    forth.dictionary.order[-1:] = [wid]


def _make_current(forth: Forth, wid: int) -> None:
    forth.dictionary.wordlist(wid)
    forth.store(CURRENT, wid)


def _found(forth: Forth, word: Word | None, *otherwise: int) -> None:
    if word is None or word.missing:
        forth.push(*otherwise, 0)
    elif word.compilation and forth.fetch(STATE):
        forth.push(word.compilation.xt, 1)
    else:
        forth.push(word.xt, 1 if word.immediate else -1)


def _title(forth: Forth, wid: int) -> str:
    return f"{forth.dictionary.titles.get(wid, wid)} "


def words_in(forth: Forth, wid: int) -> Iterator[Word]:
    """The newest first."""
    yield from forth.dictionary.defined_in(wid)
    if wid == FORTH_WORDLIST:
        found = (forth.built_ins.find(name) for name in filter(can_run, forth.built_ins.rows))
        yield from (word for word in found if word and not word.missing)


native("wordlist")(lambda forth: forth.push(forth.dictionary.new_wordlist()))
native("get-order")(lambda forth: forth.push(*forth.dictionary.order, len(forth.dictionary.order)))
native("set-current")(lambda forth: _make_current(forth, forth.pop()))
native("definitions")(lambda forth: _make_current(forth, _first(forth)))
native("also")(lambda forth: _set_order(forth, [*forth.dictionary.order, _first(forth)]))
native("previous")(lambda forth: (_first(forth), forth.dictionary.order.pop()))
native(">order")(lambda forth: _set_order(forth, [*forth.dictionary.order, forth.pop()]))
native("only")(lambda forth: _set_order(forth, [FORTH_WORDLIST, FORTH_WORDLIST]))
native("seal")(lambda forth: _set_order(forth, [_first(forth)]))
native("forth")(partial(_replace_first, FORTH_WORDLIST))
native("root")(partial(_replace_first, ROOT_WORDLIST))
native(".voc")(lambda forth: forth.say(_title(forth, forth.pop())))
native("vocs")(
    lambda forth: forth.say("".join(_title(forth, wid) for wid in reversed(forth.dictionary.titles)))
)
native("words vlist")(
    lambda forth: forth.say("".join(f"{one.name} " for one in words_in(forth, _first(forth))))
)


@native("order")
def order(forth: Forth) -> None:
    titles = "".join(_title(forth, wid) for wid in reversed(forth.dictionary.order))
    forth.say(f"{titles}    {_title(forth, forth.fetch(CURRENT))}")


@native("table cs-wordlist")
def table(forth: Forth) -> None:
    forth.dictionary.case_sensitive.add(wid := forth.dictionary.new_wordlist())
    forth.push(wid)


@native("set-order")
def set_order(forth: Forth) -> None:
    count = forth.pop()
    _set_order(forth, [FORTH_WORDLIST, FORTH_WORDLIST] if count == -1 else forth.take(count))


@native("vocabulary")
def vocabulary(forth: Forth) -> None:
    word, wid = named(forth, "vocabulary"), forth.dictionary.new_wordlist()
    word.run, forth.dictionary.titles[wid] = partial(_replace_first, wid, forth), word.name
    forth.reveal(word)


@native("search-wordlist")
def search_wordlist(forth: Forth) -> None:
    wid = forth.pop()
    _found(forth, forth.dictionary.search(forth.pop_text(), wid))


@native("find")
def find(forth: Forth) -> None:
    address = forth.pop()
    _found(forth, forth.find(forth.interpreter.text((address + 1, forth.read(address, 1)[0]))), address)


def _name_token(forth: Forth, word: Word | None) -> None:
    forth.push(word.nt if word and not word.missing else 0)


native("find-name")(lambda forth: _name_token(forth, forth.find(forth.pop_text())))
native("(')")(lambda forth: forth.push(forth.interpreter.next_word().nt))
native("name>interpret name>int name?int")(lambda forth: forth.push(forth.word_of(forth.pop()).xt))
native("name>string")(lambda forth: forth.push_text(forth.word_of(forth.pop()).name))
native("name>compile name>comp")(
    lambda forth: forth.push(*compilation_token(forth, forth.word_of(forth.pop())))
)
native("immediate?")(lambda forth: forth.push(-forth.word_of(forth.pop()).immediate))


@native(">name >head")
def to_name(forth: Forth) -> None:
    word = forth.word_of(forth.pop())
    forth.push(word.nt if word.name else 0)


@native("find-name-in (search-wordlist)")
def find_name_in(forth: Forth) -> None:
    wid = forth.pop()
    _name_token(forth, forth.dictionary.search(forth.pop_text(), wid))


@native("traverse-wordlist")
def traverse_wordlist(forth: Forth) -> None:
    xt, wid = forth.take(2)
    for word in words_in(forth, wid):
        forth.push(word.nt)
        forth.word_of(xt).run()
        if not forth.pop():
            return
