"""Colon definitions, and the words that steer the compiler."""

from analyzer.inference.state import ANY, FLOAT
from analyzer.language.effect import Effect
from analyzer.language.facts import Cause, Reason
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.values import Xt
from analyzer.language.words.notation import spread
from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word
from analyzer.reader.draft import xt_slot
from analyzer.reader.environment import Register
from analyzer.reader.interface import Interpreter
from analyzer.reader.roles import role


@role(Role.COLON)
def colon(reader: Interpreter, token: Token) -> None:
    source = reader.source
    if (
        reader.in_file
        and not reader.depth
        and source.at_input_end()
        and reader.get(Register.NEXT_NAME) is None
    ):
        reader.report("unclosed-definition", token, f"{token.quoted} needs a name after it")
        reader.looked_ahead()
    else:
        reader.begin_definition(reader.name_next("colon"))


@role(Role.COLON_NONAME)
def noname(reader: Interpreter, token: Token) -> None:
    reader.top.push(Xt(reader.begin_nameless(token, latest=True)), xt_slot(None))


@role(Role.SEMICOLON)
def semicolon(reader: Interpreter, token: Token) -> None:
    reader.end_definition(token)


@role(Role.SEMICOLON_CODE)
def semicolon_code(reader: Interpreter, token: Token) -> None:
    if reader.draft and not reader.draft.run and all(one.type != "CODE" for one in reader.draft.lexemes):
        # It defines nothing, so this ends a word whose immediate words have laid down machine code.
        reader.emit(token.as_op(Op.UNKNOWN, Reason(Cause.MACHINE_CODE, "it is written in machine code")))
    reader.emit(token.as_op(Op.BEHAVIOUR, Word("", reader.path, "does")))
    semicolon(reader, token)
    start = reader.source.position
    if reader.source.find_word("end-code"):
        reader.note(start, reader.source.position, Op.PARSED)


@role(Role.DOES)
def does(reader: Interpreter, token: Token) -> None:
    if reader.draft is None:
        # Outside a definition it starts one, whose code the latest word then runs.
        if latest := reader.latest():
            reader.amend(latest).effect = None
        reader.begin_nameless(token)
    assert reader.draft is not None
    reader.draft.begin_does(token)


@role(Role.CONST_DOES)
def const_does(reader: Interpreter, token: Token) -> None:
    """As `create`, the storing of so many cells and floats, and a `does>` that fetches them."""
    draft = reader.draft
    counts = [op.value[0].value for op in draft.run[-2:] if op.op == Op.LITERAL] if draft else []
    if draft is None or len(counts) < 2 or not all(isinstance(n, int) and 0 <= n < 100 for n in counts):
        reader.give_up(token, Reason(Cause.MACRO, f"the counts for {token.quoted} are not literals"))
        return
    cells, floats = counts

    def compile_all(names: list[str]) -> None:
        for word in filter(None, map(reader.builtin, names)):
            reader.compile(word, token)

    compile_all(["2drop", "create", *["drop"] * cells, *["fdrop"] * floats])
    draft.begin_does(token)
    compile_all(["drop"])
    held = spread([ANY] * cells + [FLOAT] * floats, reader.target.float_cells)
    reader.give(token, *held.cells, *held.floats)


@role(Role.LEFT_BRACKET)
def left_bracket(reader: Interpreter, token: Token) -> None:
    reader.stop_compiling(token)


@role(Role.RIGHT_BRACKET)
def right_bracket(reader: Interpreter, token: Token) -> None:
    reader.resume_compiling(token)


@role(Role.OPEN_QUOTATION)
def open_quotation(reader: Interpreter, token: Token) -> None:
    if reader.draft is None or not reader.compiling:
        if reader.draft:
            reader.draft.lose_track()
        noname(reader, token)
        return
    reader.draft.open_quotation(token)


@role(Role.CLOSE_QUOTATION)
def close_quotation(reader: Interpreter, token: Token) -> None:
    draft = reader.draft
    if draft is None or (not draft.outer_locals and not draft.naming.word.name):
        semicolon(reader, token)
        return
    draft.close_quotation(token)


@role(Role.LITERAL, Role.TWO_LITERAL, Role.SLITERAL, Role.FLITERAL, Role.BRACKET_LITERAL)
def literal(reader: Interpreter, token: Token) -> None:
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
def tick(reader: Interpreter, token: Token) -> None:
    slot = xt_slot(reader.mention())
    if token.word and token.word.role == Role.TICK:
        reader.top.push(slot.value, slot)
    else:
        reader.give(token, slot)


@role(Role.POSTPONE, Role.BRACKET_COMPILE)
def postpone(reader: Interpreter, token: Token) -> None:
    # Current gforth postpones a number too.
    ahead = "".join(reader.source.names_ahead()[:1]) if reader.target.dialect == "gforth" else ""
    if (number := _number_as_word(reader, ahead)) and not reader.find(ahead):
        reader.emit(reader.parse_name(Op.MENTION).as_op(Op.POSTPONE, number))
        return
    word = reader.mention()
    if word is None:
        reader.emit(
            token.as_op(Op.UNKNOWN, Reason(Cause.UNDEFINED_WORD, "it compiles a word that is not defined"))
        )
    elif token.word and token.word.role == Role.BRACKET_COMPILE and not word.immediate:
        reader.compile(word, token)
    else:
        reader.emit(token.as_op(Op.POSTPONE, word))


@role(Role.POSTPONE_ALL)
def postpone_all(reader: Interpreter, token: Token) -> None:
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
            made = Word(name.value, reader.path, "word", word.effect if word else None)
            word = _number_as_word(reader, name.value) or made
        reader.emit(name.as_op(Op.POSTPONE, word))


def _number_as_word(reader: Interpreter, text: str) -> Word | None:
    slots = reader.number(text)
    return Word(text, reader.path, "word", Effect(outcomes=(spread(list(slots[:1]), 0),))) if slots else None


@role(Role.COMPILE_COMMA)
def compile_xt(reader: Interpreter, token: Token) -> None:
    xt = reader.top.pop(token).value
    if isinstance(xt, Xt) and not xt.word.immediate:
        reader.compile(xt.word, token)
    elif reader.draft:
        reason = Reason(
            Cause.MACRO, f"{reader.site.quoted} compiles an execution token that is not known here"
        )
        reader.emit(token.as_op(Op.UNKNOWN, reason))


@role(Role.IMMEDIATE)
def immediate(reader: Interpreter, token: Token) -> None:
    if word := reader.latest():
        reader.amend(word).immediate = True


@role(Role.LATESTXT)
def latest_xt(reader: Interpreter, token: Token) -> None:
    word = reader.latest()
    reader.top.push(Xt(word) if word else None, xt_slot(None))


@role(Role.RECURSE)
def recurse(reader: Interpreter, token: Token) -> None:
    if reader.draft is None:
        reader.outside_definition(token)
    reader.emit(token.as_op(Role.RECURSE))


@role(Role.RECURSIVE)
def recursive(reader: Interpreter, token: Token) -> None:
    if reader.draft:
        itself = Word(reader.draft.naming.word.name, reader.path, "colon")
        itself.role, itself.symbol = Role.RECURSE, reader.draft.naming.word
        reader.draft.declare(itself, hides=False)


@role(Role.CS_PICK, Role.CS_ROLL, Role.CS_DROP)
def rearrange(reader: Interpreter, token: Token) -> None:
    assert token.word is not None
    count = 0 if token.word.role == Role.CS_DROP else reader.top.pop(token).value
    if isinstance(count, int):
        reader.emit(token.as_op(token.word.role, count))
    else:
        reader.cannot_follow(token)


@role(Role.ASSERT)
def assertion(reader: Interpreter, token: Token) -> None:
    """What follows is compiled as it stands, up to `)`."""


@role(Role.CLOSE_PAREN)
def end_assertion(reader: Interpreter, token: Token) -> None:
    reader.emit(token.as_op(Op.NEGATION))
    reader.emit(token.as_op(Role.THROW))
