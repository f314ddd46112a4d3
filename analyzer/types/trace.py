"""One run of a body from its inputs to its exits, with the uses that it makes."""

from collections.abc import Callable, Mapping, Sequence

from analyzer.inference.routine import Routine
from analyzer.language.effect import Effect, Outcome
from analyzer.language.facts import Basis
from analyzer.language.flow.graph import Graph
from analyzer.language.syntax.tokens import Token
from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word
from analyzer.types import declared
from analyzer.types.evidence import Evidence, Scales
from analyzer.types.frame import Frame
from analyzer.types.machine import Machine, State
from analyzer.types.names import names_of
from analyzer.types.pictures import Picture
from analyzer.types.run import Run
from analyzer.types.signature import RETURN, Need, Signature, need

_RETURNED = Need(RETURN)


class Trace:
    def __init__(
        self,
        routine: Routine,
        frame: Frame,
        machine: Machine,
        graph: Graph[Token],
        patches: Mapping[int, Sequence[Token]] | None = None,
    ) -> None:
        verdict = routine.verdict
        self.frame, self.machine = frame, machine
        machine.sure = verdict.trusted and verdict.basis is Basis.INFERRED
        machine.sure = machine.sure and not any(word.body_effect for word in verdict.doubts)
        if verdict.for_callers and not frame.hidden and any(op.op is Role.RECURSE for op in routine.ops):
            stated = self._stated() or verdict.for_callers
            machine.itself = _without_parts(declared.of_comment(stated, verdict.trusted, bool(frame.outputs)))
        self.inputs = machine.inputs(frame)
        self.run = Run(graph, machine, State(self.inputs[:]), patches)
        for state, exit in self.run.exits:
            self._leave(state, exit)

    def _stated(self) -> Effect | None:
        sides = self.frame.outputs.values()
        return Effect(self.frame.inputs, (), (Outcome(*sides),)) if len(sides) == 1 else None

    def _leave(self, state: State, exit: Token) -> None:
        outputs, cells, uses = self.frame.outputs, state.cells, self.machine.uses
        only = next(iter(outputs.values())) if len(outputs) == 1 else ()
        names = names_of(only if state.depth is None else outputs.get(state.depth, ()))
        for place in range(-len(cells), 0):
            name = names[place] if -place <= len(names) else None
            uses.append((cells[place], need(RETURN, name) if name else _RETURNED, exit, None))
        if len(names) == len(cells) > 1:
            self.machine.pictures.append(
                Picture(exit, [name.text.lower() if name else "" for name in names], cells)
            )
        if state.returns:
            self.machine.let_go(state.returns, exit)

    def evidence(self, held: Callable[[Word], int] | None = None) -> Evidence:
        machine = self.machine
        hosted = machine.target.system.hosted
        scales = Scales(hosted, self.inputs, held) if held else Scales(hosted, self.inputs)
        scales.weigh_uses(machine.uses)
        scales.weigh_idioms(machine.idioms_kept, machine.idioms_broken)
        scales.weigh_joins(self.run.joins)
        if machine.pictures:
            scales.weigh_pictures(machine.pictures)
        return scales.evidence()


def _without_parts(signature: Signature) -> Signature:
    """What `recurse` gives plays another part in its caller than the comment names."""
    outcomes = signature.outcomes and tuple(
        tuple(one._replace(name=one.name and one.name._replace(stem="")) for one in results)
        for results in signature.outcomes
    )
    return signature._replace(outcomes=outcomes)
