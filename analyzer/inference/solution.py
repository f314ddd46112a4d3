"""Infers the effect of one body, compares it with its comment, and decides what is worth a report."""

from collections.abc import Collection
from functools import partial
from itertools import pairwise

from analyzer.diagnostics.codes import UNEVEN
from analyzer.diagnostics.diagnostic import Diagnostic
from analyzer.inference import depths, readings
from analyzer.inference.claim import Claim
from analyzer.inference.display import Display
from analyzer.inference.kinds import Kinds
from analyzer.inference.machine import Machine, drops_failure
from analyzer.inference.readings import Fit
from analyzer.inference.run import Leak, Run, difference, ends_in_abort
from analyzer.inference.state import State, told_apart
from analyzer.inference.summary import aligned, counts_of, showing, summarise
from analyzer.inference.verdict import Verdict
from analyzer.language.effect import Counts, Effect, Kind, Outcome, Part, Slot
from analyzer.language.facts import Basis, Reason
from analyzer.language.flow.body import Body
from analyzer.language.syntax.comments import StackComment
from analyzer.language.syntax.tokens import Token
from analyzer.language.words.dialects import Target
from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word

_MOST_NESTED = 4
_NEVER = Effect(outcomes=())
_LOOP_VARIES = Reason("loop changes the depth", "one of its loops changes the depth of a stack")


def judge(body: Body, claim: Claim, target: Target) -> Verdict:
    solution = Solution(body, claim, target)
    verdict = solution.verdict()
    doubts = solution.run.machine.doubts
    if (
        verdict.diagnostics
        and claim.comment
        and (
            any(map(drops_failure, solution.run.machine.calls)) or any(map(ends_in_abort, body.graph.blocks))
        )
    ):
        hopeful = Solution(body, claim, target, hopeful=True).verdict()
        if not hopeful.diagnostics:
            hopeful.trusted = False
            return hopeful
        if hopeful.diagnostics[0].code in UNEVEN:
            verdict.diagnostics = hopeful.diagnostics
    if verdict.diagnostics and doubts:
        # The fault may lie in a word that it calls, where it has been reported already.
        second = Solution(body, claim, target, rivals=True).verdict()
        if not second.diagnostics or all(word.body_effect for word in doubts):
            return second
        certain = [d for d in verdict.diagnostics if d.code in _CERTAIN and d in second.diagnostics]
        verdict.diagnostics = certain or list(filter(None, [solution.overdrawn_before_doubts()]))
        verdict.body_effect = None
    return verdict


_CERTAIN = frozenset(["missing-unloop", "loop-index", "return-stack"])


def _specialise(target: Target, nesting: int, word: Word, values: tuple[object, ...]) -> Effect | None:
    """The effect of a word when it is given these values."""
    body = word.body
    if body is None or nesting >= _MOST_NESTED:
        return None
    key = (nesting, *values)
    if key not in body.specialised:
        if len(body.specialised) > 64:
            body.specialised.clear()
        machine = Machine(target, partial(_specialise, target, nesting + 1), values)
        machine.careful = True
        run = Run(body.graph, machine, unroll=True)
        exits = aligned(machine, run.merged(run.exits, None))
        followed = not (machine.reason or run.leaks or machine.faults or machine.doubts or not exits)
        clean = followed and not any(state.returns or state.returns_taken for state in exits)
        effect = summarise(machine, exits, [None] * len(exits)) if clean else None
        body.specialised[key] = effect if effect and readings.all_told_apart(effect.outcomes) else None
    return body.specialised[key]


def top_level_machine(target: Target) -> Machine:
    return Machine(target, partial(_specialise, target, 0))


class Solution:
    def __init__(
        self, body: Body, claim: Claim, target: Target, rivals: bool = False, hopeful: bool = False
    ) -> None:
        self.body = body
        self.claim = claim
        self.target = target
        self.rivals = rivals
        self.hopeful = hopeful
        self.comment: StackComment | None = claim.comment.value if claim.comment else None
        self.recursion: Effect | None = None
        if any(op.op == Role.RECURSE for op in body.ops):
            self._settle_recursion()
        self.first = self.run = self.attempt()
        if self.run.leaks or self.run.machine.faults or len({state.shape for state in self.run.exits}) > 1:
            self.run = self.attempt(careful=True)
            if self.run.leaks:
                unrolled = self.attempt(careful=True, unroll=True)
                if not unrolled.leaks and not unrolled.machine.reason:
                    self.run = unrolled
        self.exits = self._exits(self.run)
        self.fits = [self._fit(counts_of(state)) for state in self.exits]
        reading, taken = (self.fits[0], self.exits[0].cells_taken) if self.exits else (None, 0)
        # A word that touches half of a double needs all of it.
        if reading and taken and reading.inputs.cells[-taken].part is Part.HIGH:
            self.exits = [showing(self.run.machine, state, taken + 1, 0) for state in self.exits]

    def attempt(
        self, careful: bool = False, unroll: bool = False, watch: Collection[Token] = (), wary: bool = False
    ) -> Run:
        machine = top_level_machine(self.target)
        machine.careful, machine.rivals, machine.recursion = careful, self.rivals, self.recursion
        machine.hopeful, machine.wary = self.hopeful, wary
        return Run(self.body.graph, machine, unroll, watch)

    def _exits(self, run: Run) -> list[State]:
        known = [state for state in run.exits if not state.lost]
        if not run.machine.dialect.needs_unloop:
            for state in known:
                state.returns = [item for item in state.returns if not item.is_loop]
        return aligned(run.machine, run.merged([s.copy() for s in known], None) if len(known) > 1 else known)

    def _settle_recursion(self) -> None:
        """Starts from the paths that do not recurse, and looks for an effect that gives itself."""
        self.recursion = _NEVER
        for _ in range(4):
            run = self.attempt(careful=True)
            exits = self._exits(run)
            effect = summarise(run.machine, exits, [None] * len(exits))._replace(returns_in=0, returns_out=0)
            if run.machine.reason or run.leaks or not readings.all_told_apart(effect.outcomes):
                break
            if effect == self.recursion:
                return
            self.recursion = effect
        self.recursion = self._declared()

    def _declared(self) -> Effect | None:
        return readings.declared(self.comment, self.target) if self.comment else None

    def _fit(self, counts: Counts) -> Fit | None:
        if self.comment is None:
            return None
        reading = readings.fit(self.comment, counts, self.target)
        hidden = self.claim.hidden_inputs
        if reading is None and hidden:
            spare = max(hidden - counts.cells_in, 0)
            fewer = counts._replace(
                cells_in=counts.cells_in + spare - hidden, cells_out=counts.cells_out + spare
            )
            if reading := readings.fit(self.comment, fewer, self.target):
                cells = (*reading.inputs.cells, *[Slot("x")] * hidden)
                return Fit(reading.inputs._replace(cells=cells), reading.outputs)
        return reading

    @property
    def display(self) -> Display:
        machine = self.run.machine
        reading = next(filter(None, self.fits), None)
        stated = self._declared()
        if reading:
            return Display(machine, reading.inputs)
        if stated:
            return Display(
                machine, Outcome((*stated.cells, *[Slot("x")] * self.claim.hidden_inputs), stated.floats)
            )
        return Display(machine, Outcome(*summarise(machine, [], [])[:2]))

    @property
    def binding(self) -> bool:
        """Whether the body can be said to disagree with its comment."""
        return self.comment is not None and not self.comment.vague and not self.claim.lenient

    @property
    def may_vary(self) -> bool:
        comment = self.comment
        counts_items = any(op.word and op.word.counts_items for op in self.body.ops)
        return self.claim.state_smart or counts_items or (comment is not None and comment.vague)

    def verdict(self) -> Verdict:
        run, machine = self.run, self.run.machine
        found = None
        reason = machine.reason or (_LOOP_VARIES if run.leaks else None)
        if reason is None and not (machine.faults and not self.exits):
            fitting = self.fits
            if not self.exits and (stated := self._declared()):
                fitting = [Fit(Outcome(stated.cells, stated.floats), Outcome())]
            found = summarise(machine, self.exits, fitting)
        fault = self._fault(found)
        stated = self._declared()
        if found is None:
            reason = reason or Reason("faulty", "its body has a fault")
            plain = self.comment is not None and readings.is_plain(self.comment) and not self.claim.lenient
            takes_xt = stated is not None and any(slot.kind is Kind.XT for slot in stated.cells)
            dispatches = (
                takes_xt
                or self._ends_by_executing(stated)
                or (self.claim.hidden_inputs and reason.cause == "unknown xt")
            )
            varies = any(op.word and op.word.declaration and not op.word.effect for op in self.body.ops)
            plain = plain and not (
                reason.cause in _VARYING
                or varies
                or dispatches
                or self._leaves_too_much()
                or self._hides_floats(stated)
            )
            basis = Basis.DECLARED if self.comment else Basis.UNKNOWN
            verdict = Verdict(basis, stated, _usable(stated), reason, plain and not fault)
        elif fault:
            body_effect = _usable(found)
            known = stated if self.comment else None
            verdict = Verdict(Basis.INFERRED, found, _usable(known), None, False, body_effect)
        else:
            confirmed = bool(self.fits) and all(self.fits)
            usable = _usable(found) or (_usable(stated) if confirmed and found.counts is None else None)
            # A far-fetched reading may fit by chance, and then says nothing for a doubtful word.
            likely = not machine.doubts or (
                confirmed
                and self.comment is not None
                and found.has_floats in readings.with_floats(self.comment, self.target)
            )
            assumed = usable is not None and usable.outcomes != found.outcomes and found.counts is None
            verdict = Verdict(Basis.INFERRED, found, usable, None, likely and not assumed)
        if fault:
            verdict.diagnostics.append(fault)
        return verdict

    def _ends_by_executing(self, stated: Effect | None) -> bool:
        """Such a word's comment often leaves out the results, as they are those of the word that it runs."""
        gives = stated is not None and any(any(outcome) for outcome in stated.outcomes)
        takes = stated is None or bool(stated.cells)
        return takes and not gives and [op.op for op in self.body.ops[-1:]] == ["execute"]

    def _leaves_too_much(self) -> bool:
        """Whether, after it is lost from view, the body makes more results than its comment lists."""
        made = [sum(item.token is not None for item in state.cells) for state in self.run.exits]
        return bool(self.comment and made and min(made) > readings.most_outputs(self.comment, self.target))

    def _hides_floats(self, stated: Effect | None) -> bool:
        """Whether the body works on floats that the likeliest reading of its comment takes for cells."""
        if stated is None or stated.has_floats:
            return False
        named = stated.cells or any(outcome.cells for outcome in stated.outcomes)
        return bool(named) and any(
            op.word and op.word.effect and op.word.effect.has_floats for op in self.body.ops
        )

    def _fault(self, found: Effect | None) -> Diagnostic | None:
        """The one thing to say about the body: what follows from it would only be noise."""
        if fault := self._return_stack_fault():
            return fault
        display = self.display
        kinds = Kinds(self.run.machine, display, self.exits)
        if not self.run.machine.doubts and (certain := next(kinds.certain(), None)):
            return depths.of_fault(certain)
        if fault := self._leak(display) or self._uneven(display):
            return fault
        if not self.exits:
            lost = self.run.machine.reason and not self.run.leaks
            return self._overdrawn(self.run.machine, display) if lost else None
        if all(self.fits):
            return None
        if not self.binding or self.may_vary:
            unstated = self.comment is None and not self.run.machine.doubts
            mixed = next(kinds.mixed_stacks(only_literals=True), None) if unstated else None
            return depths.of_fault(mixed) if mixed else None
        if self.run.leaks or (found is None and self.run.machine.reason is None):
            return None
        if self.first.leaks:
            return depths.leaking(self.first.leaks[0], display)
        if likely := next(kinds.likely(), None):
            return depths.of_fault(likely)
        stated, exit = self._declared(), self.exits[self.fits.index(None)]
        assert stated is not None and self.claim.comment is not None
        shown = found or summarise(self.run.machine, [exit], [None])
        return depths.disagreement(self.claim.name, self.claim.comment, stated, shown, exit, display)

    def overdrawn_before_doubts(self) -> Diagnostic | None:
        return self._overdrawn(self.attempt(careful=True, wary=True).machine, self.display)

    def _overdrawn(self, machine: Machine, display: Display) -> Diagnostic | None:
        """As far as it was followed, the body already takes more than its comment gives it."""
        if not self.binding or self.may_vary:
            return None
        assert self.comment is not None and self.claim.comment is not None
        cells, floats = readings.most_inputs(self.comment, self.target)
        for short in machine.shortfalls:
            if short.taken > (given := floats if short.floats else cells + self.claim.hidden_inputs):
                return depths.overdrawn(self.claim.comment, short, given, display)
        return None

    def _return_stack_fault(self) -> Diagnostic | None:
        machine = self.run.machine
        reaches = any(state.returns_taken for state in self.run.exits)
        on_purpose = (self.comment is not None and self.comment.returns) or any(
            op.op in (Role.N_TO_R, Role.N_R_FROM) or (op.word and op.word.name in ("rp@", "rp!", "lp@"))
            for op in self.body.ops
        )
        if on_purpose or self._parks_by_loop():
            return None
        if machine.faults:
            return depths.of_fault(machine.faults[0])
        if reaches:
            wrong = [s for s, reading in zip(self.exits, self.fits, strict=True) if not reading]
            if (
                machine.reason
                and machine.reason.cause not in _MAY_TAKE_RETURNS
                and not (self.run.growth or self._drops_caller())
            ):
                wrong += [state for state in self.run.exits if state.lost]
            if self._fetches_unparked():
                wrong = self.run.exits
            if self.binding and any(state.returns_taken and state.shape[2] < 0 for state in wrong):
                return depths.unmatched_fetch(self.body.ops, self.run.exits[0].arm or self.body.ops[-1])
            return None
        for state in self.run.exits:
            if not state.returns or (not machine.dialect.needs_unloop and state.returns[-1].is_loop):
                continue
            # `>r ;` is an old way to call an address, and an unknown word may have taken the cell.
            calls = len(state.returns) == 1 and self._before(state.arm) == ">r"
            if not calls and not (
                state.lost and machine.reason and machine.reason.cause in _MAY_TAKE_RETURNS
            ):
                return depths.dirty_return(state)
        return None

    def _parks_by_loop(self) -> bool:
        """Whether one loop fills the return stack, and a later one has an `r>` to empty it."""
        filling = [leak for leaks in self.run.growth.values() for leak in leaks[:1]]
        ends = [leak.closer.start for leak in filling if difference(leak.before, leak.after)[2] > 0]
        later = [op.op for op in self.body.ops if ends and op.start > min(ends)]
        return "r>" in later[next((n for n, op in enumerate(later) if op == "begin"), len(later)) :]

    def _drops_caller(self) -> bool:
        """`r> drop` and `rdrop` with no `>r` at all are meant."""
        names = [op.word.primitive if op.word else "" for op in self.body.ops]
        drops = "rdrop" in names or ("r>", "drop") in pairwise(names)
        return drops and "r@" not in names

    def _fetches_unparked(self) -> bool:
        """With no `>r` at all, `r>` comes after `r@` or in a loop."""
        names = {op.word.primitive for op in self.body.ops if op.word}
        reason = self.run.machine.reason
        may_park = {">r", "2>r"} & names or (reason and reason.cause in _MAY_TAKE_RETURNS)
        return not may_park and ("r@" in names or (bool(self.run.growth) and not self._drops_caller()))

    def _before(self, token: Token | None) -> str:
        ops = self.body.ops
        place = next((n for n, op in enumerate(ops) if op is token), len(ops))
        return ops[place - 1].op if place else ""

    def _leak(self, display: Display) -> Diagnostic | None:
        leaks = [leak for leak in self.run.leaks if not leak.after.lost]
        if (
            not leaks
            or self.may_vary
            or self.claim.lenient
            or self.run.machine.reason
            or self._parks_by_loop()
        ):
            return None
        # One loop may take back what another has left.
        changes = (leak for growth in self.run.growth.values() for leak in growth if not leak.after.lost)
        signs = {difference(leak.before, leak.after) > (0, 0, 0) for leak in changes}
        if len(signs) > 1 or self._only_drops(leaks[0]) or _works_through_a_list(leaks[0]):
            return None
        return depths.leaking(leaks[0], display)

    def _only_drops(self, leak: Leak) -> bool:
        """Such a loop can have no other purpose."""
        start = leak.opener.start if leak.opener else 0
        inside = [op for op in self.body.ops if start < op.start < leak.closer.start]
        return bool(inside) and all(op.word and op.word.primitive.endswith("drop") for op in inside)

    def _uneven(self, display: Display) -> Diagnostic | None:
        exits = self.exits
        if len(exits) < 2 or self.may_vary or self.run.leaks:
            return None
        if all(self.fits):
            # One name may be read as one cell or as two, but not as both.
            assert self.comment is not None
            listed = any(len(diagram.outputs) > 1 for diagram in self.comment.diagrams)
            doubled = self.binding and not listed and not told_apart(exits[0], exits[1])
            return depths.uneven(self.run, exits[0], exits[1], display) if doubled else None
        dispatches = (
            self.comment is None and len(exits) > 2 and any(op.op == Role.CASE for op in self.body.ops)
        )
        if dispatches or any(state.returns_taken for state in exits):
            return None
        fitting = [state for state, reading in zip(exits, self.fits, strict=True) if reading]
        good = fitting[0] if fitting else exits[-1]
        for state, reading in zip(exits, self.fits, strict=True):
            if not reading and state is not good and (self.binding or not told_apart(good, state)):
                if not fitting and told_apart(good, state):
                    continue
                return depths.uneven(self.run, good, state, display)
        return None


def _works_through_a_list(leak: Leak) -> bool:
    """Whether the loop takes from a row of numbers that the definition has just laid out for it."""
    literals = sum(item.value is not None for item in leak.before.cells)
    return difference(leak.before, leak.after)[0] < 0 and literals >= _SHORTEST_LIST


_SHORTEST_LIST = 6
_VARYING = frozenset([_LOOP_VARIES.cause, "computed pick or roll"])
_MAY_TAKE_RETURNS = frozenset(["undefined word", "macro"])


def _usable(effect: Effect | None) -> Effect | None:
    """The effect as a caller meets it, if a caller can be followed through it."""
    if effect is None:
        return None
    if len(effect.outcomes) > 1 and not readings.all_told_apart(effect.outcomes):
        effect = readings.assuming_nonzero(effect)
        if not readings.all_told_apart(effect.outcomes):
            return None
    if not effect.returns_in and not effect.returns_out:
        return effect
    if effect.returns_in and effect.returns_out:
        # The top cell is the way back to the caller, who sees only what happens under it.
        return effect._replace(returns_in=effect.returns_in - 1, returns_out=effect.returns_out - 1)
    return None
