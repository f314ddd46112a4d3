"""Word lists, the search order, and looking words up."""

from itertools import takewhile

from analyzer.inference.state import NUMBER
from analyzer.language.address import Address
from analyzer.language.effect import Slot
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.values import Text, Xt, string_at
from analyzer.language.words.roles import Role
from analyzer.language.words.wordlist import FORTH_WORDLIST, ROOT_WORDLIST, Wid
from analyzer.reader.draft import xt_slot
from analyzer.reader.environment import Register
from analyzer.reader.interface import Interpreter
from analyzer.reader.roles import role

_LONGEST_ORDER = 64
_WID = Slot("wid")
_VOCABULARIES = {name: Wid(name) for name in ("root", "assembler", "editor", "environment")}


def new_wordlist(reader: Interpreter) -> Wid:
    """Counted within its file, so that a file that imports it means the same list."""
    key = Address(f"wordlists of {reader.path}")
    reader.set(key, count := (reader.get(key) or 0) + 1)
    return Wid(f"{reader.path} {count}")


def search_order(reader: Interpreter) -> tuple[Wid, ...]:
    order: tuple[Wid, ...] = reader.get(Register.ORDER)
    return order


def reorder(reader: Interpreter, order: tuple[Wid, ...]) -> None:
    reader.reorder(order[-_LONGEST_ORDER:])


def pop_wordlist(reader: Interpreter, token: Token) -> Wid:
    """A list that we cannot identify is taken for Forth, where every word can be found."""
    value = reader.top.pop(token).value
    if isinstance(value, Wid):
        return value
    reader.set(Register.ORDER_UNKNOWN, True)
    return FORTH_WORDLIST


@role(Role.WORDLIST)
def wordlist(reader: Interpreter, token: Token) -> None:
    reader.top.push(new_wordlist(reader), _WID)


@role(Role.GET_ORDER)
def get_order(reader: Interpreter, token: Token) -> None:
    for wid in search_order(reader):
        reader.top.push(wid, _WID)
    reader.top.push(len(search_order(reader)), NUMBER)


@role(Role.SET_ORDER)
def set_order(reader: Interpreter, token: Token) -> None:
    count = reader.top.pop(token).value
    if count == -1:
        only(reader, token)
    elif isinstance(count, int) and 0 <= count <= _LONGEST_ORDER:
        reorder(reader, tuple(reversed([pop_wordlist(reader, token) for _ in range(count)])))
    else:
        reader.set(Register.ORDER_UNKNOWN, True)
        reader.top.lose()


@role(Role.GET_CURRENT)
def get_current(reader: Interpreter, token: Token) -> None:
    reader.top.push(reader.get(Register.CURRENT), _WID)


@role(Role.SET_CURRENT)
def set_current(reader: Interpreter, token: Token) -> None:
    reader.set(Register.CURRENT, pop_wordlist(reader, token))


@role(Role.DEFINITIONS)
def definitions(reader: Interpreter, token: Token) -> None:
    reader.set(Register.CURRENT, (FORTH_WORDLIST, *search_order(reader))[-1])


@role(Role.ALSO)
def also(reader: Interpreter, token: Token) -> None:
    reorder(reader, search_order(reader) + search_order(reader)[-1:])
    for name in reader.source.names_ahead()[:1]:
        if (word := reader.get(name.lower())) and word.category == "defer":
            reader.set(Register.ORDER_UNKNOWN, True)  # It stands for a vocabulary that is chosen elsewhere.


@role(Role.ONLY)
def only(reader: Interpreter, token: Token) -> None:
    reorder(reader, (ROOT_WORDLIST, ROOT_WORDLIST))


@role(Role.PREVIOUS)
def previous(reader: Interpreter, token: Token) -> None:
    reorder(reader, search_order(reader)[:-1])


@role(Role.FORTH)
def vocabulary(reader: Interpreter, token: Token) -> None:
    assert token.word is not None
    own = token.word.value or _VOCABULARIES.get(token.word.primitive)
    reorder(reader, (*search_order(reader)[:-1], own if isinstance(own, Wid) else FORTH_WORDLIST))


@role(Role.TO_ORDER)
def to_order(reader: Interpreter, token: Token) -> None:
    reorder(reader, (*search_order(reader), pop_wordlist(reader, token)))


@role(Role.FIND, Role.FIND_NAME, Role.SEARCH_WORDLIST)
def find(reader: Interpreter, token: Token) -> None:
    assert token.word is not None
    top, kind = reader.top, token.word.role
    wid = top.peek() if kind == Role.SEARCH_WORDLIST else None
    above = int(kind == Role.SEARCH_WORDLIST)
    address = top.peek(above + (kind != Role.FIND))
    if kind == Role.FIND:
        name = address.string[address.offset + 1 :] if isinstance(address, Text) else None
    else:
        name = string_at(address, top.peek(above))
    if name is None or (above and not isinstance(wid, Wid)):
        top.step(token)
        return
    parsed = _parsed(reader, name)
    if isinstance(wid, Wid):
        word = reader.search(name.lower(), wid)
    else:
        # With a name of its own choosing, a word asks whether that is there.
        word = reader.find(name) if parsed else reader.get(name.lower())
    if word and parsed:
        parsed.op, parsed.word = Op.MENTION, word
    if kind != Role.FIND or word:
        top.machine.take(top.state, 1 if kind == Role.FIND else 2 + above, token)
    if word:
        top.push(Xt(word), xt_slot(None))
    if not word or kind != Role.FIND_NAME:
        top.push(0 if word is None else 1 if word.immediate else -1, NUMBER)


def _parsed(reader: Interpreter, name: str) -> Token | None:
    """Where the word that is running has taken this name from the input."""
    taken = takewhile(lambda one: one.start >= reader.site.end, reversed(reader.tokens))
    return next((one for one in taken if one.op == Op.PARSED and one.value == name), None)
