"""Resolves control words into a flow graph, with a control-flow stack as Forth does."""

from collections.abc import Callable
from typing import NamedTuple

from analyzer.language.effect import Kind, Slot
from analyzer.language.flow.graph import Block, Exit, Graph
from analyzer.language.limits import DEEPEST_NESTING
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.roles import Role


class Unbalanced(Exception):
    def __init__(self, token: Token, message: str, other: Token | None = None) -> None:
        self.token = token
        self.message = message
        self.other = other


class TooDeep(Exception):
    def __str__(self) -> str:
        return f"it nests more than {DEEPEST_NESTING} deep"


class _Open(NamedTuple):
    """An entry of the control-flow stack."""

    kind: str
    token: Token
    block: Block[Token]
    leaving: list[Block[Token]]
    """Forward branches that end where this structure does."""


_CLOSERS = {
    "orig": "`then`",
    "dest": "`until`, `again` or `repeat`",
    "do": "`loop` or `+loop`",
    "for": "`next`",
    "case": "`endcase`",
    "try": "`endtry`",
}
_OPENERS = {"orig": "`if`", "dest": "`begin`", "do": "`do`", "for": "`for`", "case": "`case`", "try": "`try`"}
_NAMING = ("constant", "variable")
"""An arm may also test for the address of a variable."""
_THROWN = (Slot("n", Kind.NUMBER, truth=True),)


def resolve(ops: list[Token], end: Token) -> Graph[Token]:
    control = Control()
    blocks = control.graph.blocks
    for op in ops:
        handler = _HANDLERS.get(op.op)
        if handler is None:
            blocks[-1].ops.append(op)
        else:
            handler(control, op)
            if len(control.stack) > DEEPEST_NESTING:
                raise TooDeep
    control.require_closed()
    blocks[-1].exit, blocks[-1].cause = Exit.RETURN, end
    return control.graph


def resolve_unfinished(ops: list[Token], end: Token) -> Graph[Token]:
    """For code that is being typed. A structure ends with the one around it; a stray closer is left out."""
    control = Control()
    for op in ops:
        if op.op not in _HANDLERS:
            control.graph.emit(op)
            continue
        while True:
            try:
                control.step(op)
            except Unbalanced as fault:
                if fault.other is op:
                    control.abandon(control.stack.pop(), op)
                    continue
            break
    for entry in (*reversed(control.stack), *control.tries):
        control.abandon(entry, end)
    last = control.graph.blocks[-1]
    last.exit, last.cause = Exit.RETURN, end
    return control.graph


class Control:
    def __init__(self) -> None:
        self.graph: Graph[Token] = Graph()
        self.stack: list[_Open] = []
        self.tries: list[_Open] = []

    def step(self, token: Token) -> None:
        _HANDLERS[token.op](self, token)

    def require_closed(self) -> None:
        if self.stack:
            unclosed = self.stack[-1]
            closer = "`endof`" if unclosed.token.op == Role.OF else _CLOSERS[unclosed.kind]
            raise Unbalanced(unclosed.token, f"{unclosed.token.quoted} has no {closer}")

    def pop(self, token: Token, *kinds: str) -> _Open:
        if self.stack and self.stack[-1].kind in kinds:
            return self.stack.pop()
        if any(entry.kind in kinds for entry in self.stack):
            inner = self.stack[-1]
            closer = "`endof`" if inner.token.op == Role.OF else _CLOSERS[inner.kind]
            raise Unbalanced(
                inner.token, f"{inner.token.quoted} has no {closer} before {token.quoted}", token
            )
        raise Unbalanced(token, f"{token.quoted} has no {_OPENERS[kinds[0]]} before it")

    def nearest(self, token: Token, *kinds: str) -> _Open:
        for entry in reversed(self.stack):
            if entry.kind in kinds:
                return entry
        raise Unbalanced(token, f"{token.quoted} has no {_OPENERS[kinds[0]]} around it")

    def forward(self, token: Token, exit: Exit) -> None:
        self.stack.append(_Open("orig", token, self.graph.branch(exit, token), []))

    def land(self, origins: list[Block[Token]], token: Token) -> None:
        for origin in origins:
            self.graph.resolve(origin, token)

    def abandon(self, entry: _Open, token: Token) -> None:
        if entry.kind == "do":
            self.graph.emit(Token(token.start, token.start, Role.UNLOOP))
        self.land([entry.block] * (entry.kind == "orig") + entry.leaving, token)

    def if_(self, token: Token) -> None:
        self.forward(token, Exit.BRANCH)

    def dup_if(self, token: Token) -> None:
        self.graph.emit(token.as_op(Role.QUESTION_DUP))
        if token.op == Role.QUESTION_DUP_ZERO_IF:
            self.graph.emit(token.as_op(Op.NEGATION))
        self.if_(token)

    def ahead(self, token: Token) -> None:
        self.forward(token, Exit.JUMP)

    def then(self, token: Token) -> None:
        self.land([self.pop(token, "orig").block], token)

    def else_(self, token: Token) -> None:
        origin = self.pop(token, "orig")
        self.stack.append(origin._replace(block=self.graph.branch(Exit.JUMP, token)))
        self.land([origin.block], token)

    def begin(self, token: Token, kind: str = "dest") -> None:
        self.stack.append(_Open(kind, token, self.graph.mark(token), []))
        # Kept apart from the block after it, so that a `then` there cannot rename the loop's head.
        self.graph.mark(token)

    def until(self, token: Token) -> None:
        self.graph.branch(Exit.BRANCH, token, self.pop(token, "dest").block)

    def again(self, token: Token) -> None:
        self.graph.branch(Exit.JUMP, token, self.pop(token, "dest").block)

    def end(self, token: Token) -> None:
        self.pop(token, "dest")

    def while_(self, token: Token) -> None:
        loop = self.pop(token, "dest", "for", "do")
        self.if_(token)
        self.stack.append(loop)

    def repeat(self, token: Token) -> None:
        self.again(token)
        if not self.stack or self.stack[-1].kind != "orig":
            raise Unbalanced(token, f"{token.quoted} has no `while` before it")
        self.then(token)

    def do(self, token: Token) -> None:
        entry = self.graph.branch(Exit.DO if token.op == Role.DO else Exit.QUESTION_DO, token)
        self.stack.append(_Open("do", token, self.graph.blocks[-1], [] if token.op == Role.DO else [entry]))

    def loop(self, token: Token) -> None:
        loop = self.pop(token, "do")
        self.graph.branch(Exit.LOOP if token.op == Role.LOOP else Exit.PLUS_LOOP, token, loop.block)
        self.land(loop.leaving, token)

    def leave(self, token: Token) -> None:
        self.nearest(token, "do", "for").leaving.append(self.graph.branch(Exit.LEAVE, token))

    def exit(self, token: Token) -> None:
        self.graph.branch(Exit.RETURN, token)

    def conditional(self, token: Token) -> None:
        """`?exit` and `?leave`."""
        self.if_(token)
        skip = self.stack.pop()
        (self.exit if token.op == Role.QUESTION_EXIT else self.leave)(token)
        self.land([skip.block], token)

    def for_(self, token: Token) -> None:
        self.graph.emit(token.as_op(Op.COUNTER))
        self.begin(token, "for")

    def next(self, token: Token) -> None:
        loop = self.pop(token, "for", "dest")
        self.graph.emit(token.as_op(Op.EITHER))
        self.graph.branch(Exit.BRANCH, token, loop.block)
        self.graph.emit(token.as_op(Role.UNLOOP))
        self.land(loop.leaving, token)

    def aft(self, token: Token) -> None:
        self.pop(token, "for")
        skip = _Open("orig", token, self.graph.branch(Exit.JUMP, token), [])
        self.begin(token, "for")
        self.stack.append(skip)

    def case(self, token: Token) -> None:
        self.begin(token, "case")

    def of(self, token: Token) -> None:
        self.forward(token, Exit.OF)

    def of_if(self, token: Token) -> None:
        """A `?of` that drops the selector, as gforth's does not."""
        self.if_(token)
        self.graph.emit(token.as_op(Op.DROP))

    def endof(self, token: Token) -> None:
        if not any(entry.kind == "orig" for entry in self.stack):
            raise Unbalanced(token, f"{token.quoted} has no `of` before it")
        if not any(entry.kind == "case" for entry in self.stack):
            self.else_(token)
            return
        origin = self.pop(token, "orig")
        case = self.nearest(token, "case")
        if token.op == Role.CONTOF:
            self.graph.branch(Exit.JUMP, token, case.block)
        else:
            case.leaving.append(self.graph.branch(Exit.JUMP, token))
        self.land([origin.block], token)

    def endcase(self, token: Token) -> None:
        case = self.pop(token, "case")
        if token.op == Role.NEXT_CASE:
            self.graph.branch(Exit.JUMP, token, case.block)
        elif self._names_every_case(case):
            self.graph.emit(token.as_op(Op.LITERAL, _THROWN))
            self.graph.emit(token.as_op(Role.THROW))
        else:
            self.graph.emit(token.as_op(Op.DROP))
        self.land(case.leaving, token)

    def _names_every_case(self, case: _Open) -> bool:
        """With no default, and arms for named constants, the author knows no other."""
        blocks = self.graph.blocks[case.block.index :]
        tested = [block.ops[-1] if block.ops else None for block in blocks if block.exit is Exit.OF]
        named = all(op and op.word and op.word.category in _NAMING for op in tested)
        return (
            len(tested) > 1
            and named
            and all(op.op == Op.PROBE for op in blocks[-1].ops)
            and blocks[-2] in case.leaving
        )

    def rearrange(self, token: Token) -> None:
        """`cs-pick`, `cs-roll` and `cs-drop`, with the count as the token's value."""
        if not 0 <= token.value < len(self.stack):
            raise Unbalanced(token, f"{token.quoted} reaches past the open control structures")
        index = -1 - token.value
        entry = self.stack[index] if token.op == Role.CS_PICK else self.stack.pop(index)
        if token.op != Role.CS_DROP:
            self.stack.append(entry)

    def try_(self, token: Token) -> None:
        self.tries.append(_Open("try", token, self.graph.blocks[-1], []))
        self.graph.mark(token)

    def handler(self, token: Token) -> None:
        """What follows runs after a throw, with the stacks as deep as they were at `try`."""
        if not self.tries:
            raise Unbalanced(token, f"{token.quoted} has no `try` before it")
        start = self.tries[-1]
        start.block.ops.append(start.token.as_op(Op.EITHER))
        start.block.exit, start.block.cause = Exit.BRANCH, start.token
        self.ahead(token)
        self.land([start.block], token)
        self.graph.emit(token.as_op(Op.LITERAL, _THROWN))
        if token.op == Role.RECOVER:
            self.tries[-1].leaving.append(self.stack.pop().block)
        elif token.op == Role.ENDTRY_IFERROR:
            self.tries.pop()

    def endtry(self, token: Token) -> None:
        if self.tries:
            self.land(self.tries.pop().leaving, token)

    def nothing(self, token: Token) -> None:
        pass


_HANDLERS: dict[Op | Role, Callable[[Control, Token], None]] = {
    role: handler
    for roles, handler in {
        (Role.IF, Role.QUESTION_OF): Control.if_,
        (Role.QUESTION_OF_DROP,): Control.of_if,
        (Role.QUESTION_DUP_IF, Role.QUESTION_DUP_ZERO_IF): Control.dup_if,
        (Role.AHEAD,): Control.ahead,
        (Role.THEN,): Control.then,
        (Role.ELSE,): Control.else_,
        (Role.BEGIN,): Control.begin,
        (Role.UNTIL,): Control.until,
        (Role.AGAIN,): Control.again,
        (Role.END,): Control.end,
        (Role.WHILE,): Control.while_,
        (Role.REPEAT,): Control.repeat,
        (Role.DO, Role.QUESTION_DO): Control.do,
        (Role.LOOP, Role.PLUS_LOOP): Control.loop,
        (Role.LEAVE,): Control.leave,
        (Role.EXIT,): Control.exit,
        (Role.QUESTION_EXIT, Role.QUESTION_LEAVE): Control.conditional,
        (Role.FOR,): Control.for_,
        (Role.NEXT,): Control.next,
        (Role.AFT,): Control.aft,
        (Role.CASE,): Control.case,
        (Role.OF,): Control.of,
        (Role.ENDOF, Role.CONTOF): Control.endof,
        (Role.ENDCASE, Role.NEXT_CASE): Control.endcase,
        (Role.CS_PICK, Role.CS_ROLL, Role.CS_DROP): Control.rearrange,
        (Role.TRY,): Control.try_,
        (Role.IFERROR, Role.RECOVER, Role.ENDTRY_IFERROR): Control.handler,
        (Role.ENDTRY,): Control.endtry,
        (Role.RESTORE, Role.SCOPE, Role.ENDSCOPE): Control.nothing,
    }.items()
    for role in roles
}
CONTROL_ROLES = frozenset(_HANDLERS)
