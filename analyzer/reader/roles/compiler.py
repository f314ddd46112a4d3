"""Colon definitions, and the words that steer the compiler."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from analyzer.diagnostics.diagnostic import Edit, Fix
from analyzer.inference.display import plural
from analyzer.inference.routine import Colon
from analyzer.inference.state import FLOAT
from analyzer.language.effect import Effect
from analyzer.language.facts import Reason
from analyzer.language.flow.control import TooDeep
from analyzer.language.limits import DEEPEST_NESTING
from analyzer.language.syntax import forms
from analyzer.language.syntax.grammar import Lexeme
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.values import Xt
from analyzer.language.words.notation import spread
from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word
from analyzer.reader.draft import Draft, Finisher, Naming, xt_slot
from analyzer.reader.environment import Register
from analyzer.reader.expansion import guessed
from analyzer.reader.polyfills import polyfilled
from analyzer.reader.roles import role

if TYPE_CHECKING:
    from analyzer.reader.reader import Reader

_THEN_IMMEDIATE = re.compile(r"(?i)\s*(?:(?:compile-only|restrict)\s+)?immediate(?!\S)")
_UNCLOSED = {
    "QUOTATION_CLOSE": "this quotation has no `;]`",
    "BRACKET_CLOSE": "this `[` has no `]`",
    "TEST_CLOSE": "this test has no `}T`",
}
_NESTING = {
    **dict.fromkeys((Role.IF, Role.DO, Role.QUESTION_DO, Role.BEGIN, Role.CASE, Role.WHILE), 1),
    **dict.fromkeys((Role.THEN, Role.LOOP, Role.PLUS_LOOP, Role.UNTIL, Role.AGAIN, Role.ENDCASE), -1),
    Role.REPEAT: -2,
}
_INTERPRETABLE = frozenset(
    [
        Role.I,
        Role.J,
        Role.K,
        Role.TO_R,
        Role.R_FROM,
        Role.R_FETCH,
        Role.RDROP,
        Role.TWO_TO_R,
        Role.TWO_R_FROM,
        Role.TWO_R_FETCH,
        Role.EXIT,
        Role.BRACKET_TICK,
        Role.BRACKET_CHAR,
    ]
)


def begin(reader: Reader, naming: Naming, headless: bool = False) -> None:
    if reader.draft:
        close(reader, reader.site, quietly=True)
    reader.draft = Draft(naming, [Lexeme("COLON", reader.site)], headless=headless, opaque=headless)
    reader.compiling = True


@role(Role.COLON)
def colon(reader: Reader, token: Token) -> None:
    begin(reader, reader.name_next("colon"))
    reader.overwrite(Register.DEFINED_SINCE_LOSS, True)


@role(Role.COLON_NONAME)
def noname(reader: Reader, token: Token) -> None:
    word = Colon("", reader.path)
    reader.fresh[word] = -1
    reader.overwrite(Register.LATEST, word)
    reader.top.push(Xt(word), xt_slot(None))
    begin(reader, Naming(word, token.start, token.start, token.end, token.end))


@role(Role.SEMICOLON)
def semicolon(reader: Reader, token: Token) -> None:
    if reader.draft is None:
        outside_definition(reader, token)
        return
    reader.draft.mark("SEMICOLON", token)
    if reader.draft.bracket and not (reader.draft.opaque or reader.depth):
        bracket, depth = reader.draft.bracket
        left = reader.top.state.cells[depth:]
        if left and all(item.token and item.token.interpreted for item in left):
            message = f"what was worked out between `[` and `]` leaves {plural(len(left), 'cell')} at `;`"
            reader.report("unbalanced-control", bracket, message, "`literal` compiles a cell")
            reader.top.lose()
    close(reader, token)


@role(Role.SEMICOLON_CODE)
def semicolon_code(reader: Reader, token: Token) -> None:
    reader.emit(token.as_op(Op.BEHAVIOUR, Word("", reader.path, "does")))
    semicolon(reader, token)
    start = reader.source.position
    if reader.source.find_word("end-code"):
        reader.note(start, reader.source.position, Op.PARSED)


def close(reader: Reader, end: Token, quietly: bool = False) -> None:
    draft = reader.draft
    assert draft is not None
    reader.draft, reader.compiling, reader.closing = None, False, draft.naming.word
    naming, word = draft.naming, draft.naming.word
    if draft.lexemes[-1].type != "SEMICOLON":
        draft.mark("SEMICOLON", end)
        draft.broken = True
    procedure, repairs = forms.parse("definition", draft.lexemes)
    if repairs and not (quietly or draft.opaque or draft.broken):
        report_repair(reader, repairs[0])
    draft.broken = draft.broken or bool(repairs)
    immediate = word.immediate or bool(_THEN_IMMEDIATE.match(reader.source.text, reader.source.position))
    finisher = Finisher(draft, reader.target, immediate)
    naming.routine = finisher.finish(procedure, word)
    naming.comment = comment.value.text if (comment := naming.routine.claim.comment) else ""
    reader.closing = None
    naming.end = max(end.end, naming.name_end)
    reader.form.routines += finisher.routines
    standard = polyfilled(reader, word, immediate, finisher.routines)
    if standard:
        word.behave_as(standard)
    steers = standard is not None and bool(standard.immediate or standard.role or standard.acts)
    for routine in finisher.routines:
        routine.stands_for_builtin, routine.in_test = steers, bool(reader.test)
    if not steers:
        reader.form.diagnostics += finisher.diagnostics
    if word.name and reader.fresh.get(word, -1) < 0:
        reader.reveal(word)


def report_repair(reader: Reader, repair: forms.Repair) -> None:
    message = (
        _UNCLOSED.get(repair.terminal) if repair.missing else f"{repair.token.quoted} closes nothing here"
    )
    reader.report("unbalanced-control", repair.token, message or "this is not complete")


def starts_anew(reader: Reader, token: Token) -> bool:
    """A `:` that starts a line, no further in than the open definition, shows that this has no `;`."""
    assert reader.draft is not None
    text, opened = reader.file.text, reader.draft.naming.start
    line = text.rfind("\n", 0, token.start) + 1
    if line <= opened or text[line : token.start].strip() or token.start - line > _column(text, opened):
        return False
    abandon(reader, line)
    return True


def _column(text: str, offset: int) -> int:
    return offset - text.rfind("\n", 0, offset) - 1


def abandon(reader: Reader, limit: int) -> None:
    """Ends a definition that has no `;` where its indented lines end, and reads on from there."""
    draft, form, text = reader.draft, reader.form, reader.file.text
    assert draft is not None
    naming = draft.naming
    outdented = re.compile(rf"^[ \t]{{0,{_column(text, naming.start)}}}[^\s\\(]", re.MULTILINE)
    match = outdented.search(text, naming.name_end, limit)
    cut = match.start() if match else limit
    # A word that we could not follow may have ended it, unless that word comes after its end.
    doubt = next((token.start for token in form.undefined if token.start > naming.start), None)
    draft.opaque = draft.opaque and (doubt is None or doubt < cut)
    cut = limit if draft.opaque else cut
    # A `;` that did not end it has been given another meaning, as in a cross compiler.
    redefined = any(
        t.start > naming.start and t.word and t.word.path and t.word.name == ";" for t in form.tokens
    )
    opener = draft.lexemes[0].value.word
    # One of the user's words may have opened it, to be ended in a way that we could not follow.
    if opener and opener.native and not (draft.opaque or draft.broken or redefined):
        name = f"`{naming.word.name}`" if naming.word.name else "this word"
        span = Token(naming.start, max(naming.name_end, naming.start + 1), Op.NAME)
        reader.report("unclosed-definition", span, f"the definition of {name} has no `;`")
        end = max(t.end for t in form.tokens if t.start < cut and text[t.start] != "\\")
        form.diagnostics[-1] = form.diagnostics[-1]._replace(fix=Fix("Add `;`", (Edit(end, end, " ;"),)))
    draft.run = [op for op in draft.run if op.start < cut]
    form.tokens[:] = [token for token in form.tokens if token.start < cut]
    form.undefined = [token for token in form.undefined if token.start < cut]
    form.diagnostics = [found for found in form.diagnostics if found.start < cut]
    form.reusable = False
    last = form.tokens[-1]
    close(reader, Token(last.end, last.end, Role.SEMICOLON), quietly=True)
    # From the line end before it, so that the form ends there.
    reader.file.position = cut - (cut < len(text) and text[cut - 1] == "\n")


def interpretable(word: Word) -> bool:
    """Systems differ on these, and many let them be interpreted."""
    return word.role in _INTERPRETABLE or not (word.immediate or word.role == Role.LEAVE)


def outside_definition(reader: Reader, token: Token) -> None:
    if not reader.depth and token.start > reader.doubt_until and not reader.get(Register.NAMES_UNKNOWN):
        reader.report("compile-only", token, f"{token.quoted} works only inside a definition")
    reader.doubt_until = reader.file.line_end
    reader.top.lose()


def interpret_structure(reader: Reader, token: Token) -> None:
    """Some systems compile a control structure that stands outside a definition, and run it at its end."""
    assert token.word is not None
    begin(reader, Naming(Colon("", reader.path), token.start, token.start, token.end, token.end))
    assert reader.draft is not None
    reader.draft.at_once, reader.draft.opaque = 1, True
    reader.compile(token.word, token)


def count_structure(reader: Reader, token: Token) -> None:
    draft = reader.draft
    assert draft is not None and token.word is not None
    draft.at_once += _NESTING.get(token.word.role, 0)
    if draft.at_once <= 0:
        semicolon(reader, token)
        reader.top.call(token.calling(draft.naming.word))
        reader.top.doubt()


@role(Role.DOES)
def does(reader: Reader, token: Token) -> None:
    if reader.draft is None:
        # Outside a definition it starts one, whose code the latest word then runs.
        if latest := reader.latest():
            reader.amend(latest).effect = None
        begin(reader, Naming(Colon("", reader.path), token.start, token.start, token.end, token.end))
    assert reader.draft is not None
    reader.draft.mark("DOES", token)
    reader.draft.locals = {}


@role(Role.LEFT_BRACKET)
def left_bracket(reader: Reader, token: Token) -> None:
    if reader.draft and reader.draft.headless:
        close(reader, token, quietly=True)
    elif reader.draft and reader.compiling:
        reader.draft.mark("BRACKET_OPEN", token)
        reader.draft.bracket = reader.draft.bracket or (token, len(reader.top.state.cells))
    reader.compiling = False


@role(Role.RIGHT_BRACKET)
def right_bracket(reader: Reader, token: Token) -> None:
    if reader.draft is None:
        word = Colon("", reader.path)
        begin(reader, Naming(word, token.start, token.start, token.end, token.end), headless=True)
    elif not reader.compiling:
        # What was compiled from inside the brackets belongs to the definition.
        run, reader.draft.run = reader.draft.run, []
        reader.draft.mark("BRACKET_CLOSE", token)
        reader.draft.run = run
        reader.compiling = True


@role(Role.OPEN_QUOTATION)
def open_quotation(reader: Reader, token: Token) -> None:
    if reader.draft is None or not reader.compiling:
        if reader.draft:
            reader.draft.opaque = True
        noname(reader, token)
        return
    reader.draft.mark("QUOTATION_OPEN", token)
    reader.draft.outer_locals.append(dict(reader.draft.locals))
    if len(reader.draft.outer_locals) > DEEPEST_NESTING:
        raise TooDeep


@role(Role.CLOSE_QUOTATION)
def close_quotation(reader: Reader, token: Token) -> None:
    draft = reader.draft
    if draft is None or (not draft.outer_locals and not draft.naming.word.name):
        semicolon(reader, token)
        return
    draft.mark("QUOTATION_CLOSE", token)
    if draft.outer_locals:
        draft.locals = draft.outer_locals.pop()


@role(Role.LITERAL, Role.TWO_LITERAL, Role.SLITERAL, Role.FLITERAL, Role.BRACKET_LITERAL)
def literal(reader: Reader, token: Token) -> None:
    assert token.word is not None
    kind, top = token.word.role, reader.top
    if reader.draft is None:
        return
    if kind == Role.FLITERAL:
        held = spread([FLOAT], reader.target.float_cells)
        top.machine.apply(top.state, Effect(*held), token)
        slots = (*held.cells, *held.floats)
    else:
        items = top.machine.take(top.state, 2 if kind in (Role.TWO_LITERAL, Role.SLITERAL) else 1, token)
        slots = tuple(item.slot._replace(value=item.value, source=None) for item in items)
    top.check(token)
    if kind == Role.BRACKET_LITERAL:
        right_bracket(reader, token)
    reader.emit(token.as_op(Op.LITERAL, slots))


@role(Role.TICK, Role.BRACKET_TICK)
def tick(reader: Reader, token: Token) -> None:
    slot = xt_slot(reader.mention())
    if token.word and token.word.role == Role.TICK:
        reader.top.push(slot.value, slot)
    else:
        reader.give(token, slot)


@role(Role.POSTPONE, Role.BRACKET_COMPILE)
def postpone(reader: Reader, token: Token) -> None:
    word = reader.mention()
    if word is None:
        reader.emit(
            token.as_op(Op.UNKNOWN, Reason("undefined word", "it compiles a word that is not defined"))
        )
    elif token.word and token.word.role == Role.BRACKET_COMPILE and not word.immediate:
        reader.compile(word, token)
    else:
        reader.emit(token.as_op(Op.POSTPONE, word))


@role(Role.POSTPONE_ALL)
def postpone_all(reader: Reader, token: Token) -> None:
    while (name := reader.parse_name(Op.MENTION, any_line=True)).value not in ("[[", ""):
        name.word = word = reader.find(name.value)
        if word and word.role in (Role.PAREN, Role.BACKSLASH):
            reader.source.up_to(")" if word.role == Role.PAREN else "\n")
            continue
        if word and word.role in (
            Role.S_QUOTE,
            Role.DOT_QUOTE,
            Role.ABORT_QUOTE,
            Role.S_ESCAPED_QUOTE,
            Role.DOT_ESCAPED_QUOTE,
            Role.C_QUOTE,
        ):
            reader.source.up_to('"')
        if word is None or word.category == "local" or word.name.endswith('"'):
            slots = reader.load.literal(name.value, reader.get(Register.BASE))
            made = Effect(outcomes=(spread(list(slots[:1]), 0),)) if slots else word.effect if word else None
            word = Word(name.value, reader.path, "word", made)
        reader.emit(name.as_op(Op.POSTPONE, word))


@role(Role.COMPILE_COMMA)
def compile_xt(reader: Reader, token: Token) -> None:
    xt = reader.top.pop(token).value
    if isinstance(xt, Xt) and not xt.word.immediate:
        reader.compile(xt.word, token)
    elif reader.draft:
        reason = Reason("macro", f"{reader.site.quoted} compiles an execution token that is not known here")
        reader.emit(token.as_op(Op.UNKNOWN, reason))


@role(Role.IMMEDIATE)
def immediate(reader: Reader, token: Token) -> None:
    if word := reader.latest():
        reader.amend(word).immediate = True


@role(Role.LATESTXT)
def latest_xt(reader: Reader, token: Token) -> None:
    word = reader.latest()
    reader.top.push(Xt(word) if word else None, xt_slot(None))


@role(Role.RECURSE)
def recurse(reader: Reader, token: Token) -> None:
    if reader.draft is None:
        outside_definition(reader, token)
    reader.emit(token.as_op(Role.RECURSE))


@role(Role.RECURSIVE)
def recursive(reader: Reader, token: Token) -> None:
    if reader.draft:
        itself = Word(reader.draft.naming.word.name, reader.path, "colon")
        itself.role, itself.symbol = Role.RECURSE, reader.draft.naming.word
        reader.draft.locals[itself.name.lower()] = itself


@role(Role.CS_PICK, Role.CS_ROLL, Role.CS_DROP)
def rearrange(reader: Reader, token: Token) -> None:
    assert token.word is not None
    count = 0 if token.word.role == Role.CS_DROP else reader.top.pop(token).value
    if isinstance(count, int):
        reader.emit(token.as_op(token.word.role, count))
    else:
        guessed(reader, token)


@role(Role.ASSERT)
def assertion(reader: Reader, token: Token) -> None:
    """What follows is compiled as it stands, up to `)`."""


@role(Role.CLOSE_PAREN)
def end_assertion(reader: Reader, token: Token) -> None:
    reader.emit(token.as_op(Op.DROP))
