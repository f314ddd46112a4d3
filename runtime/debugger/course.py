"""What outlasts a step back, and so passes from one run of the program to the next."""

from dataclasses import dataclass, field
from typing import NamedTuple

from runtime.debugger.breaking import Hits
from runtime.debugger.journal import Log
from runtime.debugger.messages import Breakpoints, Evaluate, Move
from runtime.debugger.tracker import Position

LEAD = 32
"""The ticks before a goal that are stepped, so that the steps just before it are known."""


class Arrive(NamedTuple):
    """Stop at a step; with no path, at the first of that tick."""

    goal: Position
    reason: str = "step"
    text: str = ""
    breakpoints: tuple[int, ...] = ()

    @property
    def start(self) -> int:
        return self.goal.tick - LEAD


class Search(NamedTuple):
    """Look at the ticks before a step for where a move back leads."""

    goal: Position
    move: Move
    ticks: int = 64

    @property
    def start(self) -> int:
        return self.goal.tick - self.ticks


class Resume(NamedTuple):
    """Come back to a step, or to a tick, and go on as before."""

    goal: Position
    lead: int = 0

    @property
    def start(self) -> int:
        return self.goal.tick - self.lead


Plan = Arrive | Search | Resume


class Edit(NamedTuple):
    position: Position
    request: Evaluate
    log: Log


@dataclass
class Course:
    typed: bytearray
    plan: Plan | None = None
    """What a repeated run is for. Until that is done, it stops nowhere and tells nothing."""
    breakpoints: Breakpoints = field(default_factory=Breakpoints)
    hits: Hits = field(default_factory=dict)
    log: Log = field(default_factory=list)
    edits: list[Edit] = field(default_factory=list)
    before: dict[Position, Position] = field(default_factory=dict)
    """Where a step back leads, as far as that is known."""
    stop_depth: float = 0
    """The next step that is no deeper stops."""
    stop_reason: str = "step"
    left_from: Position | None = None
    stepped_from: Position | None = None
    told_fault: Position | None = None
    entry: Position | None = None
    stepped_words: set[tuple[str, int]] = field(default_factory=set)
    shown: int = 0
    """How many bytes of the program's output the user has."""
