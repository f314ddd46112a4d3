"""Locals, in each of their spellings."""

import re

from analyzer.inference.routine import ADDRESS
from analyzer.inference.state import ANY, FLOAT
from analyzer.language.effect import Effect, Kind, Outcome, Slot
from analyzer.language.syntax import forms
from analyzer.language.syntax.grammar import Lexeme
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.notation import spread
from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word
from analyzer.reader.head import Declared
from analyzer.reader.interface import Interpreter
from analyzer.reader.roles import role

_TYPE = re.compile(r"(?i)[wfdc][:^]|xt:")
_HELD = {"f": FLOAT, "d": Slot("d", Kind.DOUBLE)}
_CLOSERS = {"{": ("}",), "{:": (":}", "}"), "locals|": ("|",)}


@role(Role.BRACE, Role.BRACE_COLON, Role.LOCALS_BAR)
def declare(reader: Interpreter, token: Token) -> None:
    assert token.word is not None
    if reader.draft is None:
        reader.outside_definition(token)
        return
    lexemes = _lexemes(reader, token, _CLOSERS[token.word.role])
    if lexemes is None:
        return
    declaration: forms.Locals = forms.parse("locals", lexemes)[0]
    takers = declaration.arguments if token.word.role == Role.LOCALS_BAR else declaration.arguments[::-1]
    bound = tuple(_local(reader, *local) for local in takers)
    for local in declaration.uninitialised:
        _local(reader, *local)
    bind = Token(token.start, reader.tokens[-1].end, Op.BIND, token.word, bound)
    reader.draft.mark("LOCALS", Declared(bind, declaration, reader.file.text[bind.start : bind.end]))


def _lexemes(reader: Interpreter, token: Token, closers: tuple[str, ...]) -> list[Lexeme] | None:
    assert reader.draft is not None
    lexemes: list[Lexeme] = []
    results, buffer = False, None
    while True:
        name = reader.parse_name(any_line=True)
        text = name.value
        if text in closers:
            return lexemes
        if results and text.endswith(closers[-1]) and closers[-1] not in reader.source.names_ahead():
            # After the dashes, gforth reads up to the brace as it does in a comment.
            name.value = text.removesuffix(closers[0]).removesuffix(closers[-1])
            return [*lexemes, Lexeme("NAME", name)]
        if text in ("", ";") and (not text or not results or closers[0] not in reader.source.names_ahead()):
            reader.report("unbalanced-control", token, f"these locals have no closing `{closers[0]}`")
            reader.put_back(name)
            reader.draft.mark_broken()
            return None
        if text == "\\" and _closes(reader):
            lexemes.append(Lexeme("BAR", name))
        elif text in ("\\", "("):
            reader.source.up_to(")" if text == "(" else "\n")
        elif buffer:
            buffer = None if text == "]" else buffer
        elif results:
            lexemes.append(Lexeme("NAME", name))
        elif text in ("--", "|"):
            results = text == "--"
            lexemes.append(Lexeme("DASHES" if results else "BAR", name))
        elif _TYPE.fullmatch(text):
            lexemes.append(Lexeme("TYPE", name))
        else:
            buffer = name if text.endswith("[") else None
            lexemes.append(Lexeme("NAME", name))


def _closes(reader: Interpreter) -> bool:
    """Some systems write a backslash where others write the bar."""
    return "}" in reader.source.names_ahead()


def _local(reader: Interpreter, type: str, name: Token) -> tuple[Word, Outcome]:
    """A new local, and what it takes from the stacks."""
    draft = reader.draft
    assert draft is not None
    held = spread([_HELD.get(type[0], ANY)._replace(name=name.value)], reader.target.float_cells)
    gives = Outcome((ADDRESS._replace(name=name.value),)) if type.endswith("^") else held
    category = "local" if gives is held and type != "xt:" else "local-name"
    word = Word(name.value, reader.path, category, None if type == "xt:" else Effect(outcomes=(gives,)))
    name.op, name.word, key = Op.NAME, word, name.value.lower()
    draft.declare(word, hides=bool(draft.scopes and reader.get(key)))
    return word, Outcome() if key.endswith("[") else held


@role(Role.PAREN_LOCAL)
def one_local(reader: Interpreter, token: Token) -> None:
    name = reader.top.pop_string(token)
    if name is None:
        reader.cannot_follow(token)
    elif name and reader.draft:
        named = next((t for t in reversed(reader.tokens) if t.value == name), token.as_op(Op.NAME, name))
        reader.emit(token.as_op(Op.BIND, (_local(reader, "w:", named),)))
