"""A definition while it is being read, and what is made of it at its `;`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from analyzer.diagnostics.codes import diagnostic
from analyzer.diagnostics.diagnostic import Diagnostic, Label
from analyzer.inference import readings
from analyzer.inference.judge import Claim, Verdict, judge
from analyzer.language.effect import Counts, Effect, Kind, Outcome, Slot
from analyzer.language.facts import Basis, Definition, Reason
from analyzer.language.flow.body import Body
from analyzer.language.flow.control import Unbalanced, resolve
from analyzer.language.limits import MOST_MACRO_STEPS
from analyzer.language.syntax.comments import Entry, StackComment, read_comments
from analyzer.language.syntax.forms import Part, Procedure
from analyzer.language.syntax.grammar import Lexeme
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.values import Xt
from analyzer.language.words.dialects import Target
from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word

ADDRESS = Slot("addr", Kind.ADDRESS)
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
_OPEN_CAUSES = frozenset(["unknown xt", "computed pick or roll", "loop changes the depth"])
_ON_PAIRS = re.compile(r"2[@!]|u?d[-+.<=*].*|ds\*|m[+*].*|[sfu]m/.*|s>d|d>[sf]")
_SHORT = 12
_SPECIALISED = 200


@dataclass(slots=True)
class Naming:
    """Where a word is defined, and what has been found of it."""

    word: Word
    start: int
    name_start: int
    name_end: int
    end: int
    verdict: Verdict | None = None
    comment: str = ""

    def definition(self) -> Definition:
        word, verdict = self.word, self.verdict
        if verdict is None:
            basis = Basis.DECLARED if self.comment else Basis.INFERRED if word.effect else Basis.UNKNOWN
            reason = Reason("no body", "it has no body that can be followed")
            verdict = Verdict(basis, word.effect, word.effect, None if basis is Basis.INFERRED else reason)
        basis, effect = verdict.basis, verdict.effect
        text = str(effect) if effect and basis is Basis.INFERRED else self.comment or word.effect_text
        span = self.start, self.end, self.name_start, self.name_end
        return Definition(word, *span, basis, effect, text, self.comment, verdict.reason)


@dataclass(slots=True, eq=False)
class Draft:
    naming: Naming
    lexemes: list[Lexeme]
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
        return not self.run and self.lexemes[-1].type not in ("CODE", "BRACKET_CLOSE", "QUOTATION_CLOSE")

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
    """Turns the tree of a definition into the meaning of its word."""

    def __init__(self, draft: Draft, target: Target, immediate: bool) -> None:
        self.draft = draft
        self.target = target
        self.immediate = immediate
        self.bodies: list[tuple[Body, Claim]] = []
        self.parts: list[tuple[list[Token], Claim]] = []
        self.diagnostics: list[Diagnostic] = []

    def finish(self, procedure: Procedure, word: Word) -> tuple[Verdict, str]:
        child: Word | None = None
        for part in reversed(procedure.parts[1:]):
            behaviour = Word(word.name, word.path, "does")
            self._part(part, behaviour, child, hidden_inputs=1)
            behaviour.effect = given_address(behaviour.effect)
            behaviour.rival = given_address(behaviour.rival)
            child = behaviour
        return self._part(procedure.parts[0], word, child, hidden_inputs=0)

    def _part(self, part: Part, word: Word, child: Word | None, hidden_inputs: int) -> tuple[Verdict, str]:
        ops, comment, takes_locals = self._flatten(part, word)
        if child:
            ops.append(Token(part.closer.start, part.closer.end, Op.BEHAVIOUR, None, child))
        postpones = state = acts = False
        for op in ops:
            if op.op == Op.POSTPONE:
                postpones = True
            elif op.word is not None and op.op != Op.LITERAL and not op.word.immediate:
                acts = acts or op.word.acts
                state = (
                    state
                    or op.word.primitive == "state"
                    or op.word.role in (Role.COMPILE_COMMA, Role.LITERAL)
                )
            elif op.op == Op.CALL and op.word and not op.word.native:
                acts = acts or op.word.acts
        word.acts = acts or postpones or child is not None
        compiles = postpones or state or (self.immediate and word is self.draft.naming.word)
        claim = Claim(word.name, comment, hidden_inputs, compiles, state or postpones)
        verdict, body = self._judge(ops, part.closer, claim)
        if (
            verdict.diagnostics
            and comment
            and self._meant_otherwise(verdict, comment, word, child, takes_locals, ops)
        ):
            claim = claim._replace(lenient=True)
            verdict, body = self._judge(ops, part.closer, claim)
        self.diagnostics += verdict.diagnostics
        if verdict.reason and verdict.reason.cause == "too large" and not self.draft.opaque:
            message = f"this definition was not checked: {verdict.reason.text}"
            self.diagnostics.append(diagnostic("not-checked", part.opener.start, part.opener.end, message))
        self.parts.append((ops, claim))
        if word.acts:
            running = [op.word for op in ops if op.word and not (op.word.immediate and op.word.native)]
            word.defines = child is not None or any(one.defines for one in running)
            word.parses = any(one.parses for one in running)
        word.effect, word.trusted, word.rival = verdict.for_callers, verdict.trusted, verdict.rival
        gives = bool(word.effect and any(outcome.cells for outcome in word.effect.outcomes))
        word.counts_items = (
            gives and not verdict.reason and any(op.word and op.word.counts_items for op in ops)
        )
        text = comment.value.text if comment else ""
        word.comment = comment.value if comment and not claim.lenient else None
        if word.effect is None or verdict.basis is not Basis.INFERRED:
            word.declaration = text
        if body:
            body.counts = verdict.effect.counts if verdict.effect and not verdict.reason else None
            self.bodies.append((body, claim))
            self._keep(word, body, verdict, hidden_inputs)
        return verdict, text

    def _keep(self, word: Word, body: Body, verdict: Verdict, hidden_inputs: int) -> None:
        ops = body.ops
        names = {op.word.primitive for op in ops if op.word} if len(ops) <= _SHORT else set()
        sets = bool(names & _SETTERS) or (bool(names) and any(op.op == Op.STORE for op in ops))
        body.walked = word.acts or (sets and len(body.graph.blocks) == 1) or (sets and self.immediate)
        for op in body.graph.blocks[0].ops if word.acts else ():
            inner = op.value if op.op == Op.POSTPONE and op.value.immediate else op.word
            body.steps = min(
                body.steps + 1 + (inner.body.steps if inner and inner.body else 0), MOST_MACRO_STEPS + 1
            )
        if verdict.reason and not hidden_inputs and len(ops) <= _SPECIALISED:
            takers = (op.word.body.open for op in ops if op.word and op.word.body)
            body.open = verdict.reason.cause in _OPEN_CAUSES or any(takers)
        if body.walked or body.open:
            word.body = body
        elif len(ops) == 1 and ops[0].word and ops[0].op == Op.CALL and not verdict.diagnostics:
            word.primitive = ops[0].word.primitive
        elif len(ops) == 2 and _is_zero(ops[0]) and ops[1].word and ops[1].word.primitive in ("=", "<>"):
            word.primitive = f"0{ops[1].word.primitive}"

    def _flatten(self, part: Part, word: Word) -> tuple[list[Token], Token | None, int]:
        """The steps of a part, its stack comment, and how many locals it takes before that comment."""
        ops: list[Token] = []
        remarks: list[Token] = []
        declared: Token | None = None
        taken = 0
        for piece in part.pieces:
            if isinstance(piece, Procedure):
                quotation = Word("[: ;]", word.path, "quotation")
                self.finish(piece, quotation)
                ops.append(piece.parts[0].opener.as_op(Op.LITERAL, (xt_slot(quotation),)))
            elif piece.type == "CODE":
                ops += piece.value
            elif piece.type == "LOCALS":
                bind, stated = piece.value
                if not ops and not read_comments(token.value for token in remarks):
                    declared, taken = stated, len(bind.value)
                elif declared and all(op.op == Op.BIND for op in ops):
                    declared = _with_deeper_inputs(declared, bind)
                ops.append(bind)
            elif not ops or (len(ops) == 1 and taken and not declared):
                remarks.append(piece.value)
        if declared or not remarks:
            return ops, declared, 0
        comment = read_comments(token.value for token in remarks)
        if comment is None:
            return ops, None, 0
        used = [token for token in remarks if " ".join(token.value.split()) in comment.text] or remarks
        return ops, Token(used[0].start, used[-1].end, Op.COMMENT, None, comment), taken

    def _judge(self, ops: list[Token], end: Token, claim: Claim) -> tuple[Verdict, Body | None]:
        problems = []
        body: Body | None = None
        try:
            body = Body(resolve(ops, end), ops)
        except Unbalanced as fault:
            reason = Reason("unbalanced control words", fault.message)
            if not (self.draft.opaque or self.draft.broken):
                labels = (Label(fault.other.start, fault.other.end, "reached here"),) if fault.other else ()
                span = fault.token.start, fault.token.end
                problems.append(diagnostic("unbalanced-control", *span, fault.message, labels))
        else:
            if not self.draft.broken:
                verdict = judge(body, claim, self.target)
                if self.draft.opaque:
                    verdict.diagnostics.clear()
                return verdict, body
            reason = Reason("unfinished", "its text is not complete")
        stated = readings.declared(claim.comment.value, self.target) if claim.comment else None
        if stated and claim.hidden_inputs:
            stated = stated._replace(cells=(*stated.cells, ADDRESS))
        usable = stated if stated and readings.all_told_apart(stated.outcomes) else None
        trusted = claim.comment is not None and readings.is_plain(claim.comment.value)
        basis = Basis.DECLARED if claim.comment else Basis.UNKNOWN
        return Verdict(basis, stated, usable, reason, trusted, None, problems), body

    def _meant_otherwise(
        self, verdict: Verdict, comment: Token, word: Word, child: Word | None, taken: int, ops: list[Token]
    ) -> bool:
        """Whether the comment fits once it is read as naming parsed input, or the word that is defined."""
        counts = verdict.effect.counts if verdict.effect else None
        if counts is None or verdict.diagnostics[0].code != "comment-mismatch":
            return False
        others = [counts._replace(cells_in=max(counts.cells_in - taken, 0))] if taken else []
        if word.acts:
            others += [counts._replace(cells_in=counts.cells_in + names) for names in (1, 2)]
            others += [counts._replace(cells_out=counts.cells_out + 1), Counts(0, 1, 0, 0)]
        if child and (made := child.effect.counts if child.effect else None):
            others += [made, counts._replace(cells_out=made.cells_out, floats_out=made.floats_out)]
        elif child:
            return True
        stated: StackComment = comment.value
        others += _in_wider_items(stated, counts, [op.word for op in ops if op.word and op.word.effect])
        return any(readings.fit(stated, other, self.target) for other in others)


def _with_deeper_inputs(declared: Token, bind: Token) -> Token:
    """A second declaration of locals, straight after the first, names the inputs under those."""
    held = [outcome for _, outcome in reversed(bind.value)]
    cells = tuple(Entry(slot.name if len(one.cells) == 1 else "x", "S") for one in held for slot in one.cells)
    floats = tuple(Entry(slot.name, "F") for one in held for slot in one.floats)
    comment: StackComment = declared.value
    diagrams = tuple(one._replace(inputs=cells + floats + one.inputs) for one in comment.diagrams)
    return Token(declared.start, declared.end, Op.COMMENT, None, comment._replace(diagrams=diagrams))


def _in_wider_items(comment: StackComment, counts: Counts, used: list[Word]) -> Iterator[Counts]:
    """The counts as the comment has them, if the body shows that its names stand for pairs."""
    floating = [word for word in used if word.effect and word.effect.has_floats]
    if floating and not any(word.native for word in floating) and not (counts[2] % 2 or counts[3] % 2):
        yield counts._replace(floats_in=counts.floats_in // 2, floats_out=counts.floats_out // 2)
    if any(_names_pairs(word.effect) for word in floating if word.effect):
        yield counts._replace(floats_in=(counts.floats_in + 1) // 2)
        yield counts._replace(floats_out=(counts.floats_out + 1) // 2)
        yield counts._replace(floats_in=(counts.floats_in + 1) // 2, floats_out=(counts.floats_out + 1) // 2)
    if comment.diagrams and any(_ON_PAIRS.fullmatch(word.primitive) for word in used):
        inputs, outputs = comment.diagrams[0]
        before, after = (
            sum(len(name) > 4 and name[0] in "dD" for name, _ in side) for side in (inputs, outputs[0])
        )
        yield counts._replace(cells_in=counts.cells_in - before, cells_out=counts.cells_out - after)


def _names_pairs(effect: Effect) -> bool:
    """Whether its comment has one name for two floats, as for a complex number."""
    return any(a.name == b.name and a.name[0] in "zZ" for a, b in pairwise(effect.floats))


def _is_zero(op: Token) -> bool:
    effect = op.word.effect if op.word and op.word.effect and op.word.effect.counts == (0, 1, 0, 0) else None
    slots = op.value if op.op == Op.LITERAL else effect.outcomes[0].cells if effect else ()
    return [slot.value for slot in slots] == [0]


def xt_slot(word: Word | None) -> Slot:
    return Slot("xt", Kind.XT, value=Xt(word) if word else None)


def given_address(effect: Effect | None) -> Effect | None:
    """The effect of a `does>` part as the defined word has it, which brings the address itself."""
    if effect is None:
        return None
    top = len(effect.cells) - 1
    outcomes = tuple(
        Outcome(
            (ADDRESS, *cells) if top < 0 else tuple(ADDRESS if s.source == top else s for s in cells), floats
        )
        for cells, floats in effect.outcomes
    )
    return effect._replace(cells=effect.cells[:-1], outcomes=outcomes)
