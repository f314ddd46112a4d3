"""zeptoforth's modules and classes."""

from analyzer.language.address import Address
from analyzer.language.effect import Effect, Outcome, Slot
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.roles import Role
from analyzer.language.words.wordlist import Wid
from analyzer.reader.environment import Register
from analyzer.reader.interface import Interpreter
from analyzer.reader.module_paths import module_named
from analyzer.reader.roles import memory, role
from analyzer.reader.roles.search_order import new_wordlist, pop_wordlist, reorder, search_order

_WID = Slot("wid")


@role(Role.BEGIN_MODULE, Role.CONTINUE_MODULE, Role.PRIVATE_MODULE)
def open_module(reader: Interpreter, token: Token) -> None:
    assert token.word is not None
    if token.word.role == Role.PRIVATE_MODULE:
        module = new_wordlist(reader)
    elif token.word.role == Role.BEGIN_MODULE:
        word = reader.define("constant", None)
        module = Wid(word.name.lower())
        word.effect = Effect(outcomes=(Outcome((_WID._replace(value=module),)),))
    else:
        name = reader.parse_name(Op.MENTION)
        name.word, module = reader.find(name.value), module_named(name.value.lower())
    outer = search_order(reader), reader.get(Register.CURRENT), reader.get(Register.BASE)
    reader.set(Register.MODULES, (*(reader.get(Register.MODULES) or ()), outer))
    reader.set(Register.CURRENT, module)
    reorder(reader, (*outer[0], module))


@role(Role.END_MODULE, Role.END_MODULE_GIVING)
def close_module(reader: Interpreter, token: Token) -> None:
    module = reader.get(Register.CURRENT)
    if modules := reader.get(Register.MODULES):
        order, current, base = modules[-1]
        reader.set(Register.MODULES, modules[:-1])
        reader.set(Register.CURRENT, current)
        reader.set(Register.BASE, base)
        reorder(reader, order)
    if token.word and token.word.role == Role.END_MODULE_GIVING:
        reader.top.push(module, _WID)


@role(Role.UNIMPORT)
def unimport(reader: Interpreter, token: Token) -> None:
    module = pop_wordlist(reader, token)
    reorder(reader, tuple(one for one in search_order(reader) if one != module))


@role(Role.IMPORT_FROM, Role.BEGIN_IMPORTS_FROM)
def import_some(reader: Interpreter, token: Token) -> None:
    """The whole module is imported, under all the others so that it hides nothing."""
    reorder(reader, (pop_wordlist(reader, token), *search_order(reader)))
    several = token.word is not None and token.word.role == Role.BEGIN_IMPORTS_FROM
    while reader.parse_name(any_line=True).value.lower() not in ("", "end-imports-from") and several:
        pass


@role(Role.DEFINE)
def implement(reader: Interpreter, token: Token) -> None:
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
    memory.assign(reader, token.as_op(Op.STORE, method))


@role(Role.GOTO)
def goto(reader: Interpreter, token: Token) -> None:
    if word := reader.mention():
        reader.compile(word, token)
    reader.emit(token.as_op(Role.EXIT))
