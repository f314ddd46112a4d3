"""A definition while it is being read, and what is made of it at its `;`."""

from collections.abc import Collection
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise

from analyzer.diagnostics.codes import diagnostic
from analyzer.diagnostics.diagnostic import Diagnostic, Label
from analyzer.inference.claim import Claim
from analyzer.inference.routine import Colon, Routine
from analyzer.inference.verdict import Verdict
from analyzer.language.effect import Kind, Slot
from analyzer.language.facts import Basis, Cause, Definition, Reason
from analyzer.language.flow.body import Body
from analyzer.language.flow.control import CONTROL_ROLES, TooDeep, Unbalanced, resolve
from analyzer.language.limits import DEEPEST_NESTING, MOST_MACRO_STEPS
from analyzer.language.syntax.forms import Procedure, Segment
from analyzer.language.syntax.grammar import Lexeme
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.values import Text, Xt
from analyzer.language.words.dialects import Target
from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word, builtins
from analyzer.language.words.wordlist import Wid
from analyzer.reader.head import Declared, stack_comment
from analyzer.types.effects import typed_effect

_OPENING = frozenset(
    [
        Role.IF,
        Role.QUESTION_DUP_IF,
        Role.QUESTION_DUP_ZERO_IF,
        Role.OF,
        Role.QUESTION_OF,
        Role.QUESTION_OF_DROP,
        Role.DO,
        Role.QUESTION_DO,
    ]
)
_CLOSING = frozenset([Role.ELSE, Role.THEN, Role.ENDOF, Role.LOOP, Role.PLUS_LOOP])
_SETTERS = frozenset(
    ["hex", "decimal", "base", "!", "on", "off", "find", "search-wordlist", "source", "state"]
)
STRING_MAKERS = frozenset(
    ["s+", "append", "move", "cmove", "cmove>", "place", "$!", "+place", "$+!", "save-mem"]
)
_COMPILING = (Role.COMPILE_COMMA, Role.LITERAL)
_SHORT = 12


@dataclass(slots=True)
class Naming:
    """Where a word is defined, and what has been found of it."""

    word: Word
    start: int
    name_start: int
    name_end: int
    end: int
    routine: Routine | None = None
    remark: str = ""
    """The stack comment of a word that has no body."""

    @property
    def comment(self) -> str:
        comment = self.routine.claim.comment if self.routine else None
        return comment.value.text if comment else self.remark

    def definition(self, verdict: Verdict | None = None) -> Definition:
        word, verdict = self.word, verdict or (self.routine.verdict if self.routine else None)
        if verdict is None:
            basis = Basis.DECLARED if self.comment else Basis.INFERRED if word.effect else Basis.UNKNOWN
            reason = Reason(Cause.NO_BODY, "it has no body that can be followed")
            verdict = Verdict(basis, word.effect, word.effect, None if basis is Basis.INFERRED else reason)
            if basis is Basis.INFERRED and not word.trusted:
                verdict.guess = "nothing else changes what it does"
        basis, effect = verdict.basis, verdict.effect
        if effect and self.routine and basis is Basis.INFERRED:
            effect = typed_effect(self.routine, effect)
        text = str(effect) if effect and basis is Basis.INFERRED else self.comment or word.effect_text
        span = self.start, self.end, self.name_start, self.name_end
        return Definition(word, *span, basis, effect, text, self.comment, verdict.reason, verdict.guess)


@dataclass(slots=True, eq=False)
class Draft:
    naming: Naming
    lexemes: list[Lexeme]
    wordlist: Wid
    """The one that was current at its start."""
    run: list[Token] = field(default_factory=list)
    """The ordinary words since the last lexeme."""
    locals: dict[str, Word] = field(default_factory=dict)
    scopes: list[list[tuple[str, Word | None]]] = field(default_factory=list)
    """For each open structure, its locals that hide another meaning, and the local that each hides."""
    outer_locals: list[dict[str, Word]] = field(default_factory=list)
    opaque: bool = False
    """Whether something in it may have compiled control words that we did not see."""
    broken: bool = False
    """Whether a fault in its text has been reported, so that what we read is not what was meant."""
    headless: bool = False
    """Started by `]` alone."""
    bracket: tuple[Token, int] | None = None
    """Its first `[`, and the depth of the stack there."""
    at_once: int = 0
    """The control structures that are open, where it is one that runs as soon as it is closed."""

    def mark(self, terminal: str, value: object) -> None:
        if self.run:
            self.lexemes.append(Lexeme("CODE", self.run))
            self.run = []
        self.lexemes.append(Lexeme(terminal, value))

    @property
    def at_head(self) -> bool:
        """Whether a comment here would be the stack comment."""
        opener = self.lexemes[0].value.start
        # The word that opened the definition may have compiled a prologue, as that of a method does.
        if len(self.lexemes) == 1 and len(self.run) < _SHORT and all(op.start == opener for op in self.run):
            return True
        return not self.run and self.lexemes[-1].type not in ("CODE", "BRACKET_CLOSE", "QUOTATION_CLOSE")

    def ends_with(self, names: Collection[str]) -> bool:
        last = self.run[-1] if self.run else None
        return bool(last and last.op == Op.CALL and last.word and last.word.name.lower() in names)

    def lose_track(self) -> None:
        self.opaque = True

    def mark_broken(self) -> None:
        self.broken = True

    def begin_does(self, token: Token) -> None:
        self.mark("DOES", token)
        self.locals = {}

    def open_quotation(self, token: Token) -> None:
        self.mark("QUOTATION_OPEN", token)
        self.outer_locals.append(dict(self.locals))
        if len(self.outer_locals) > DEEPEST_NESTING:
            raise TooDeep

    def close_quotation(self, token: Token) -> None:
        self.mark("QUOTATION_CLOSE", token)
        if self.outer_locals:
            self.locals = self.outer_locals.pop()

    def declare(self, local: Word, hides: bool) -> None:
        """A local that hides another meaning of its name ends with the structure that it is in."""
        name = local.name.lower()
        if self.scopes and (hides or name in self.locals):
            self.scopes[-1].append((name, self.locals.get(name)))
        self.locals[name] = local

    def emit(self, op: Token) -> None:
        self.run.append(op)
        if op.op in _CLOSING and self.scopes:
            for name, hidden in reversed(self.scopes.pop()):
                self.locals.pop(name, None)
                if hidden:
                    self.locals[name] = hidden
        if op.op in _OPENING or op.op == Role.ELSE:
            self.scopes.append([])


class Finisher:
    """Turns the tree of a definition into routines, and gives its word all that needs no inference."""

    def __init__(self, draft: Draft, target: Target, immediate: bool) -> None:
        self.draft = draft
        self.target = target
        self.immediate = immediate
        self.routines: list[Routine] = []
        self.diagnostics: list[Diagnostic] = []

    def finish(self, procedure: Procedure, word: Word) -> Routine:
        child: Word | None = None
        for part in reversed(procedure.parts[1:]):
            behaviour = Colon(word.name, word.path, "does")
            self._part(part, behaviour, child, hidden_inputs=1)
            child = behaviour
        return self._part(procedure.parts[0], word, child, hidden_inputs=0)

    def _part(self, part: Segment, word: Word, child: Word | None, hidden_inputs: int) -> Routine:
        ops, head = self._flatten(part, word)
        if child:
            ops.append(Token(part.closer.start, part.closer.end, Op.BEHAVIOUR, None, child))
        if self.immediate and word is self.draft.naming.word:
            _mark_text_macros(ops)
        _mark_restored_order(ops)
        postpones = state = acts = False
        for op in ops:
            if op.op == Op.POSTPONE:
                postpones = True
            elif op.word is not None and op.op != Op.LITERAL and not op.word.immediate:
                acts = acts or op.word.acts
                state = state or op.word.primitive == "state" or op.word.role in _COMPILING
            elif op.op == Op.CALL and op.word and not op.word.native:
                acts = acts or op.word.acts
        word.acts = acts or postpones or child is not None
        if word.acts:
            running = [op.word for op in ops if op.word and not (op.word.immediate and op.word.native)]
            word.defines = child is not None or any(one.defines for one in running)
            word.parses = any(one.parses for one in running)
        compiles = postpones or state or (self.immediate and word is self.draft.naming.word)
        claim = Claim(word.name, None, hidden_inputs, compiles, state or postpones)
        routine = Routine(ops, None, claim, self.target, part.opener, child, word.acts)
        routine.read_head = partial(stack_comment, head, ops, part.opener) if head else None
        routine.opaque = self.draft.opaque
        self._resolve(routine, part.closer)
        self.routines.append(routine)
        assert isinstance(word, Colon)
        word.routine = routine
        if routine.body:
            self._classify(word, routine, routine.body)
        return routine

    def _resolve(self, routine: Routine, end: Token) -> None:
        try:
            routine.body = Body(resolve(routine.ops, end), routine.ops)
        except Unbalanced as fault:
            routine.unreadable = Reason(Cause.UNBALANCED, fault.message)
            if not (self.draft.opaque or self.draft.broken or any(map(self._may_steer, routine.ops))):
                labels = (Label(fault.other.start, fault.other.end, "reached here"),) if fault.other else ()
                span = fault.token.start, fault.token.end
                self.diagnostics.append(diagnostic("unbalanced-control", *span, fault.message, labels))
        else:
            routine.unreadable = (
                Reason(Cause.UNFINISHED, "its text is not complete") if self.draft.broken else None
            )

    def _may_steer(self, op: Token) -> bool:
        """A system's own control word may have been made immediate in a way that we did not see."""
        word = op.word
        if word is None or word.native or op.op != Op.CALL:
            return False
        namesake = builtins(self.target).get(word.name.lower())
        inner = (
            [one.value for one in word.body.ops if one.op == Op.POSTPONE] if word.acts and word.body else []
        )
        return any(one and one.immediate and one.role in CONTROL_ROLES for one in (namesake, *inner))

    def _classify(self, word: Word, routine: Routine, body: Body) -> None:
        """Whether the reader must follow it when it runs, and whether it is a built-in word renamed."""
        ops = body.ops
        names = {op.word.primitive for op in ops if op.word} if len(ops) <= _SHORT else set()
        sets = not (names.isdisjoint(_SETTERS) and names.isdisjoint(STRING_MAKERS)) or (
            bool(names) and any(op.op == Op.STORE for op in ops)
        )
        body.walked = word.acts or (sets and len(body.graph.blocks) == 1) or (sets and self.immediate)
        for op in body.graph.blocks[0].ops if word.acts else ():
            inner = op.value if op.op == Op.POSTPONE and op.value.immediate else op.word
            steps = inner.body.steps if inner and inner.acts and inner.body else 0
            body.steps = min(body.steps + 1 + steps, MOST_MACRO_STEPS + 1)
        last = ops[-1].word if ops else None
        word.dispatches = last is not None and (last.dispatches or last.primitive in ("execute", "perform"))
        if body.walked:
            word.body = body
        elif len(ops) == 1 and last and last.primitive and ops[0].op == Op.CALL:
            word.primitive = "" if routine.verdict.findings or body.open else last.primitive
        elif len(ops) == 2 and last and last.primitive in ("=", "<>") and _is_zero(ops[0]):
            word.primitive = f"0{last.primitive}"

    def _flatten(self, part: Segment, word: Word) -> tuple[list[Token], list[tuple[Token | Declared, int]]]:
        """The steps of a part, and its comments and locals, each with the number of steps before it."""
        ops: list[Token] = []
        head: list[tuple[Token | Declared, int]] = []
        for piece in part.pieces:
            if isinstance(piece, Procedure):
                quotation = Colon("[: ;]", word.path, "quotation")
                self.finish(piece, quotation)
                ops.append(piece.parts[0].opener.as_op(Op.LITERAL, (xt_slot(quotation),)))
            elif piece.type == "CODE":
                ops += piece.value
            else:
                head.append((piece.value, len(ops)))
                if piece.type == "LOCALS":
                    ops.append(piece.value.bind)
        return ops, head


def _mark_text_macros(ops: list[Token]) -> None:
    """The text that a macro evaluates is compiled, and so leaves the stacks of the macro itself alone."""
    is_macro = False
    for before, op in pairwise(ops):
        if op.op == Role.EVALUATE:
            quoted = before.op == Op.LITERAL and len(before.value) == 2
            # What it parses between two pieces of text is compiled with them.
            op.value = is_macro = is_macro or (quoted and isinstance(before.value[0].value, Text))


def _mark_restored_order(ops: list[Token]) -> None:
    """Between `get-order` and `set-order`, in straight code, the number of lists does not matter."""
    opener = None
    for op in ops:
        if op.op == Role.GET_ORDER:
            opener = op
        elif opener and op.op == Role.SET_ORDER:
            opener.value, opener = True, None
        elif opener and op.word and (op.word.role in CONTROL_ROLES or not op.word.effect):
            opener = None


def _is_zero(op: Token) -> bool:
    effect = op.word.effect if op.word and op.word.effect and op.word.effect.counts == (0, 1, 0, 0) else None
    slots = op.value if op.op == Op.LITERAL else effect.outcomes[0].cells if effect else ()
    return [slot.value for slot in slots] == [0]


def xt_slot(word: Word | None) -> Slot:
    return Slot("xt", Kind.XT, value=Xt(word) if word else None)
