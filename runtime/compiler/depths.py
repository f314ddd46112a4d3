"""Finds whether every stack has one known depth at each block, so that its slots can be Python locals."""

from typing import NamedTuple

from analyzer.language.effect import Counts
from analyzer.language.flow.graph import Block, Exit, Graph
from runtime.words import Op, Word

Depth = tuple[int, int, int]
"""Of the data, float and return stacks, against their depths on entry."""

RETURN_OPS = {
    ">r": (1, 0, 0, 1),
    "r>": (0, 1, 1, 0),
    "r@": (0, 1, 1, 1),
    "i": (0, 1, 1, 1),
    "i'": (0, 1, 2, 2),
    "j": (0, 1, 3, 3),
    "k": (0, 1, 5, 5),
    "rdrop": (0, 0, 1, 0),
    "2>r": (2, 0, 0, 2),
    "2r>": (0, 2, 2, 0),
    "2r@": (0, 2, 2, 2),
    "2rdrop": (0, 0, 2, 0),
    "unloop": (0, 0, 2, 0),
}
"""Cells taken and left, then return cells taken and left."""

_EXITS: dict[Exit, tuple[int, int, tuple[int, int] | None, tuple[int, int] | None]] = {
    # Cells and return cells needed, then the change in each on the way to the next block and to the target.
    Exit.FALL: (0, 0, (0, 0), None),
    Exit.JUMP: (0, 0, None, (0, 0)),
    Exit.BRANCH: (1, 0, (-1, 0), (-1, 0)),
    Exit.OF: (2, 0, (-2, 0), (-1, 0)),
    Exit.DO: (2, 0, (-2, 2), None),
    Exit.QUESTION_DO: (2, 0, (-2, 2), (-2, 0)),
    Exit.LOOP: (0, 2, (0, -2), (0, 0)),
    Exit.PLUS_LOOP: (1, 2, (-1, -2), (-1, 0)),
    Exit.LEAVE: (0, 2, None, (0, -2)),
    Exit.RETURN: (0, 0, None, None),
}


class Layout(NamedTuple):
    entries: dict[int, Depth]
    """For each block that can be reached."""
    counts: Counts | None
    """None where the data or float depth is not static."""
    own_returns: bool
    """Whether the return stack is used only for the word's own cells, in a static way."""
    reach: int = 0
    """How many return cells of its callers it uses. Dropping its return address uses one."""
    leaves_returns: bool = False
    """Whether it leaves cells on its caller's return stack."""
    may_need_less: bool = False
    """Whether some of its inputs are used only on some paths."""


class Predicted(NamedTuple):
    """A call whose effect is not static: of a token, or of a word that runs tokens."""

    callee: Word
    counts: Counts
    """For `execute`, without the token."""
    block: int
    op: int


def is_builtin(word: Word, *names: str) -> bool:
    return word.kind == "builtin" and word.name in names


def manner_of(block: Block[Op]) -> str:
    """Which variety of its branch a block ends with."""
    return str(block.cause.value) if block.cause else ""


def keeps_its_index(loop: list[Block[Op]], layout: Layout) -> bool:
    """Whether the blocks of a `do` loop only read its limit and its index."""
    if not layout.own_returns:
        return False
    floor = layout.entries[loop[0].index][2]
    for block in (block for block in loop if block.index in layout.entries):
        depth = layout.entries[block.index][2]
        for op in block.ops:
            if op.kind == "call" and is_builtin(op.value, *RETURN_OPS):
                taken, _, returns_taken, returns_left = RETURN_OPS[op.value.name]
                if taken and depth < floor:
                    return False
                depth += returns_left - returns_taken
        if depth < floor and block.exit in (Exit.DO, Exit.QUESTION_DO):
            return False
    return depth == floor


def counts_of(op: Op, itself: Word, assumed: Counts | None) -> Counts | None:
    if op.kind == "call":
        word: Word = op.value
        return assumed if word is itself else word.counts
    if op.kind == "predicted":
        call: Predicted = op.value
        return call.counts._replace(cells_in=call.counts.cells_in + is_builtin(call.callee, "execute"))
    if op.kind in ("pick", "roll"):
        return Counts(op.value + 1, op.value + 1 + (op.kind == "pick"), 0, 0)
    if op.kind == "inline":
        return Counts(1, 1, 0, 0)
    return _SIMPLE[op.kind]


_SIMPLE: dict[str, Counts | None] = {
    "literal": Counts(0, 1, 0, 0),
    "float": Counts(0, 0, 0, 1),
    "local": Counts(0, 1, 0, 0),
    "to-local": Counts(1, 0, 0, 0),
    "float-local": Counts(0, 0, 0, 1),
    "to-float-local": Counts(0, 0, 1, 0),
    "frame": Counts(0, 1, 0, 0),
    "does": Counts(0, 0, 0, 0),
    "throw": Counts(1, 0, 0, 0),
    "endtry": None,
    "drop": Counts(1, 0, 0, 0),
    "copy": Counts(0, 0, 0, 0),
    "probe": Counts(0, 0, 0, 0),
}


def lay_out(graph: Graph[Op], word: Word) -> Layout:
    recursive = any(op.value is word and op.kind == "call" for block in graph.blocks for op in block.ops)
    layout = _lay_out(graph, word, None, stop_at_recursion=recursive)
    for _ in range(3 * recursive):
        again = _lay_out(graph, word, layout.counts, stop_at_recursion=False)
        if again.counts in (None, layout.counts):
            return again
        layout = again
    return layout._replace(counts=None) if recursive else layout


def _lay_out(graph: Graph[Op], word: Word, assumed: Counts | None, stop_at_recursion: bool) -> Layout:
    entries: dict[int, Depth] = {0: (0, 0, 0)}
    waiting: list[Block[Op]] = [graph.blocks[0]]
    exits: set[Depth] = set()
    static = own_returns = True
    lowest_cell = lowest_float = lowest_return = 0
    surely_used = 0, 0
    while waiting:
        block = waiting.pop()
        cells, floats, returns = entries[block.index]
        for op in block.ops:
            if op.kind == "call" and op.value is word and stop_at_recursion:
                break
            if op.kind == "call" and is_builtin(op.value, *RETURN_OPS):
                taken, left, returns_taken, returns_left = RETURN_OPS[op.value.name]
                lowest_return = min(lowest_return, returns - returns_taken)
                returns += returns_left - returns_taken
                counts: Counts | None = Counts(taken, left, 0, 0)
            else:
                counts = counts_of(op, word, assumed)
                if op.kind == "call" and (op.value.reach or op.value.shares_returns):
                    # Dropping one's own address needs nothing of a caller that has no return cells.
                    own_returns = own_returns and not (
                        returns or op.value.reach > 1 or op.value.shares_returns
                    )
                    lowest_return = min(lowest_return, 0 if own_returns else returns - op.value.reach)
            if counts is None:
                static = False
                continue
            lowest_cell = min(lowest_cell, cells - counts.cells_in)
            lowest_float = min(lowest_float, floats - counts.floats_in)
            cells += counts.cells_out - counts.cells_in
            floats += counts.floats_out - counts.floats_in
        else:
            needed, returns_needed, onward, jump = _EXITS[block.exit]
            lowest_cell = min(lowest_cell, cells - needed)
            if not block.index and not any(op.kind == "call" and op.value.may_need_less for op in block.ops):
                surely_used = lowest_cell, lowest_float
            own_returns = own_returns and returns >= returns_needed
            if manner_of(block) == "?dup":
                onward = 0, 0
            elif manner_of(block) == "?dup 0=":
                jump = 0, 0
            elif manner_of(block) == "try":
                static = own_returns = False
            if block.exit is Exit.RETURN:
                exits.add((cells, floats, returns))
            following = graph.blocks[block.index + 1] if onward else None
            for successor, change in ((following, onward), (block.target, jump)):
                if successor and change:
                    depth = cells + change[0], floats, returns + change[1]
                    if successor.index not in entries:
                        waiting.append(successor)
                    known = entries.setdefault(successor.index, depth)
                    static = static and known == depth
                    own_returns = own_returns and known[2] == depth[2]
    own_returns = own_returns and not lowest_return and not any(depth[2] for depth in exits)
    result = None
    if static and own_returns and len(exits) == 1:
        cells, floats, _ = next(iter(exits))
        result = Counts(-lowest_cell, cells - lowest_cell, -lowest_float, floats - lowest_float)
    reach = max([0, -lowest_return - 1, *(-depth[2] for depth in exits)])
    leaves_returns = any(depth[2] > 0 for depth in exits)
    return Layout(
        entries, result, own_returns, reach, leaves_returns, surely_used != (lowest_cell, lowest_float)
    )
