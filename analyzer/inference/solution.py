"""Runs one body as precisely as it needs, and lays its comment beside each way out."""

from collections.abc import Collection
from functools import cached_property

from analyzer.inference import readings
from analyzer.inference.assumptions import NOTHING_ASSUMED, Assumptions
from analyzer.inference.claim import Claim
from analyzer.inference.display import Display
from analyzer.inference.machine import Machine
from analyzer.inference.readings import Fit
from analyzer.inference.run import Run, comparable
from analyzer.inference.specialising import top_level_machine
from analyzer.inference.state import State
from analyzer.inference.summary import aligned, counts_of, showing, summarise
from analyzer.language.effect import Counts, Effect, Outcome, Part, Slot
from analyzer.language.facts import Cause, Reason
from analyzer.language.flow.body import Body
from analyzer.language.syntax.comments import StackComment
from analyzer.language.syntax.tokens import Token
from analyzer.language.words.dialects import Target
from analyzer.language.words.roles import Role

_NEVER = Effect(outcomes=())
_LOOP_VARIES = Reason(Cause.LOOP_VARIES, "one of its loops changes the depth of a stack")
_ROUNDS_OF_RECURSION = 4


class Solution:
    def __init__(
        self, body: Body, claim: Claim, target: Target, assumptions: Assumptions = NOTHING_ASSUMED
    ) -> None:
        self.body = body
        self.claim = claim
        self.target = target
        self.assumptions = assumptions
        self.comment: StackComment | None = claim.comment.value if claim.comment else None
        self.recursion: Effect | None = None
        if Role.RECURSE in [op.op for op in body.ops]:
            self._settle_recursion()
        self.first = self.run = self.attempt()
        """The first run, and the most precise. Only a body that looks faulty is run again."""
        if _looks_faulty(self.run):
            self.run = self.attempt(path_sensitive=True)
            if self.run.leaks:
                unrolled = self.attempt(path_sensitive=True, unroll=True)
                if not unrolled.leaks and unrolled.machine.reason in (None, self.machine.reason):
                    self.run = unrolled
        self.exits = self._exits(self.run)
        """Those whose depths are known."""
        self.fits = [self._fit(counts_of(state)) for state in self.exits]
        fit, taken = (self.fits[0], self.exits[0].cells_taken) if self.exits else (None, 0)
        # A word that touches half of a double needs all of it.
        if fit and taken and fit.inputs.cells[-taken].part is Part.HIGH:
            self.exits = [showing(self.machine, state, taken + 1, 0) for state in self.exits]

    @property
    def machine(self) -> Machine:
        return self.run.machine

    @property
    def reason(self) -> Reason | None:
        """Why it could not be followed."""
        return self.run.machine.reason or (_LOOP_VARIES if self.run.leaks else None)

    def assuming(self, assumptions: Assumptions) -> "Solution":
        return Solution(self.body, self.claim, self.target, assumptions)

    def attempt(self, path_sensitive: bool = False, unroll: bool = False) -> Run:
        return Run(self.body.graph, self._machine(path_sensitive), unroll)

    def watching(self, tokens: Collection[Token]) -> Run:
        """A run that keeps the states around these tokens. Of a loop that leaks, it makes the first pass."""
        graph, machine = self.body.graph, self._machine(self.machine.path_sensitive)
        if self.first.leaks:
            return Run(graph, machine, watch=tokens, most_growth=0)
        return Run(graph, machine, watch=tokens)

    def _machine(self, path_sensitive: bool) -> Machine:
        machine = top_level_machine(self.target, self.assumptions)
        machine.path_sensitive, machine.recursion = path_sensitive, self.recursion
        return machine

    def _exits(self, run: Run) -> list[State]:
        if not run.machine.dialect.needs_unloop:
            for state in run.exits:
                state.returns = [item for item in state.returns if not item.is_loop]
        known = [state for state in run.exits if not state.lost]
        return aligned(run.machine, run.merged([s.copy() for s in known], None) if len(known) > 1 else known)

    def _settle_recursion(self) -> None:
        """Starts from the paths that do not recurse, and looks for an effect that gives itself."""
        self.recursion = _NEVER
        for _ in range(_ROUNDS_OF_RECURSION):
            run = self.attempt(path_sensitive=True)
            exits = self._exits(run)
            effect = summarise(run.machine, exits, [None] * len(exits))._replace(returns_in=0, returns_out=0)
            if run.machine.reason or run.leaks or not readings.all_told_apart(effect.outcomes):
                break
            if effect == self.recursion:
                return
            self.recursion = effect
        self.recursion = self.stated

    @property
    def stated(self) -> Effect | None:
        """The effect that the comment states by itself."""
        return readings.declared(self.comment, self.target) if self.comment else None

    def _fit(self, counts: Counts) -> Fit | None:
        if self.comment is None:
            return None
        fit = readings.fit(self.comment, counts, self.target)
        hidden = self.claim.hidden_inputs
        if fit is None and hidden:
            spare = max(hidden - counts.cells_in, 0)
            fewer = counts._replace(
                cells_in=counts.cells_in + spare - hidden, cells_out=counts.cells_out + spare
            )
            if fit := readings.fit(self.comment, fewer, self.target):
                cells = (*fit.inputs.cells, *[Slot("x")] * hidden)
                return Fit(fit.inputs._replace(cells=cells), fit.outputs)
        return fit

    @cached_property
    def display(self) -> Display:
        if fit := next(filter(None, self.fits), None):
            return Display(self.machine, fit.inputs)
        if stated := self.stated:
            cells = (*stated.cells, *[Slot("x")] * self.claim.hidden_inputs)
            return Display(self.machine, Outcome(cells, stated.floats))
        return Display(self.machine, Outcome(*summarise(self.machine, [], [])[:2]))

    def effect(self) -> Effect | None:
        """What the body does, where it could be followed."""
        if self.reason or (self.machine.collisions and not self.exits):
            return None
        fits = self.fits
        if not self.exits and (stated := self.stated):
            fits = [Fit(Outcome(stated.cells, stated.floats), Outcome())]
        return summarise(self.machine, self.exits, fits)


def _looks_faulty(run: Run) -> bool:
    if run.leaks or run.machine.collisions or (run.joins and run.machine.reason):
        return True
    return len(run.exits) > 1 and any(
        len({one.shape for one in alike}) > 1 for alike in comparable(run.exits)
    )
