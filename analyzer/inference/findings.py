"""What can be wrong with a body's stacks, as data. The rules in `analyzer.checks` excuse or report it."""

from dataclasses import dataclass

from analyzer.diagnostics.diagnostic import Diagnostic
from analyzer.inference.machine import Collision, Shortfall
from analyzer.inference.run import Leak
from analyzer.inference.solution import Solution
from analyzer.inference.state import State


@dataclass(frozen=True, eq=False)
class Finding:
    solution: Solution

    @property
    def of_depth(self) -> bool:
        """Whether it rests on the depths of the data and float stacks, which a callee may have got wrong."""
        return True


@dataclass(frozen=True, eq=False)
class ReturnStackFinding(Finding):
    @property
    def of_depth(self) -> bool:
        return False


@dataclass(frozen=True, eq=False)
class LoopCollision(ReturnStackFinding):
    collision: Collision


@dataclass(frozen=True, eq=False)
class LeavesReturnCell(ReturnStackFinding):
    exit: State


@dataclass(frozen=True, eq=False)
class TakesCallersCell(ReturnStackFinding):
    """A path takes more from the return stack than it has put there."""

    exit: State
    against_comment: bool
    """Whether its data stack is known not to be what the comment says."""

    @property
    def of_depth(self) -> bool:
        return self.against_comment


@dataclass(frozen=True, eq=False)
class WrongOperand(Finding):
    fault: Diagnostic


@dataclass(frozen=True, eq=False)
class DepthFinding(Finding):
    """These are none where the depth is meant to vary."""


@dataclass(frozen=True, eq=False)
class LeakingLoop(DepthFinding):
    leak: Leak


@dataclass(frozen=True, eq=False)
class UnevenPaths(DepthFinding):
    good: State
    bad: State


@dataclass(frozen=True, eq=False)
class CommentFinding(DepthFinding):
    """No reading of the comment fits the body."""


@dataclass(frozen=True, eq=False)
class WrongComment(CommentFinding):
    exit: State


@dataclass(frozen=True, eq=False)
class TakesTooMuch(CommentFinding):
    """As far as it was followed, the body already takes more than its comment gives it."""

    shortfall: Shortfall
    given: int


@dataclass(frozen=True, eq=False)
class LeavesTooMuch(CommentFinding):
    """After the last word that is not known, the body makes more results than its comment lists."""

    exit: State
    made: int
    listed: int
