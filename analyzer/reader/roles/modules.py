"""zeptoforth's modules and classes."""

from __future__ import annotations

from typing import TYPE_CHECKING

from analyzer.language.effect import Effect, Outcome, Slot
from analyzer.language.syntax import tokens
from analyzer.language.syntax.tokens import Token
from analyzer.language.values import Address, Xt
from analyzer.language.words.notation import effect_of
from analyzer.language.words.word import Word
from analyzer.language.words.wordlist import FORTH_WORDLIST, Wid
from analyzer.reader.roles import memory, role
from analyzer.reader.roles.search_order import new_wordlist, pop_wordlist, reorder, search_order
from analyzer.reader.world import Register

if TYPE_CHECKING:
    from analyzer.reader.reader import Reader

_WID = Slot("wid")


@role("begin-module continue-module private-module")
def open_module(reader: Reader, token: Token) -> None:
    assert token.word is not None
    if token.word.role == "private-module":
        module = new_wordlist(reader)
    elif token.word.role == "begin-module":
        word = reader.define("constant", None)
        module = Wid(word.name.lower())
        word.effect = Effect(outcomes=(Outcome((_WID._replace(value=module),)),))
    else:
        name = reader.parse_name(tokens.MENTION)
        name.word, module = reader.find(name.value), _module(name.value.lower())
    outer = search_order(reader), reader.get(Register.CURRENT), reader.get(Register.BASE)
    reader.set(Register.MODULES, (*(reader.get(Register.MODULES) or ()), outer))
    reader.set(Register.CURRENT, module)
    reorder(reader, (*outer[0], module))


def _module(path: str) -> Wid:
    name = path.rpartition("::")[2]
    return FORTH_WORDLIST if name == "forth" else Wid(name)


@role("end-module end-module>")
def close_module(reader: Reader, token: Token) -> None:
    module = reader.get(Register.CURRENT)
    if modules := reader.get(Register.MODULES):
        order, current, base = modules[-1]
        reader.set(Register.MODULES, modules[:-1])
        reader.set(Register.CURRENT, current)
        reader.set(Register.BASE, base)
        reorder(reader, order)
    if token.word and token.word.role == "end-module>":
        reader.top.push(module, _WID)


@role("unimport")
def unimport(reader: Reader, token: Token) -> None:
    module = pop_wordlist(reader, token)
    reorder(reader, tuple(one for one in search_order(reader) if one != module))


@role("import-from begin-imports-from")
def import_some(reader: Reader, token: Token) -> None:
    """The whole module is imported, under all the others so that it hides nothing."""
    reorder(reader, (pop_wordlist(reader, token), *search_order(reader)))
    several = token.word is not None and token.word.role == "begin-imports-from"
    while reader.parse_name(any_line=True).value.lower() not in ("", "end-imports-from") and several:
        pass


@role("define")
def implement(reader: Reader, token: Token) -> None:
    xt, owner, method = reader.top.peek(), reader.top.peek(1), reader.mention()
    if method is None:
        reader.top.pop(token)
        return
    if isinstance(owner, Address):
        reader.set(Address(f"{owner.owner}->{method.name.lower().removeprefix('oo::')}"), xt)
        if method.name == "oo::new" and (the_class := reader.get(owner.owner)):
            # `init-object` runs it, so the class stands for it.
            gives = Outcome((Slot("class", value=xt),))
            reader.amend(the_class).effect = Effect(outcomes=(gives,))
    memory.assign(reader, token.as_op(tokens.STORE, method))


@role("goto")
def goto(reader: Reader, token: Token) -> None:
    if word := reader.mention():
        reader.compile(word, token)
    reader.emit(token.as_op("exit"))


def follow_path(reader: Reader, path: str) -> Word | None:
    """The word that `module::name` or `class->method` names."""
    owner, arrow, method = path.rpartition("->")
    if arrow and owner.endswith(">") and method:
        if owner.endswith("<object>"):
            return Word(path, reader.path, "word", effect_of("object --"))
        known = reader.get(Address(f"{owner.rpartition('::')[2]}->{method}"))
        return known.word if isinstance(known, Xt) else reader.find(method) or Word(path, reader.path, "word")
    outer, _, name = path.rpartition("::")
    if not outer or not name:
        return None
    reader.form.reusable = False
    module = _module(outer)
    return reader.world.search(name, module) or reader.load.borrow(name, reader.path, (module,))
