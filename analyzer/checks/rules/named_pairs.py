"""Any name such as `speed` or `sector` may be a double, if the body treats two cells as one number."""

from collections.abc import Collection, Sequence

from analyzer.checks.rule import Example, Excuse
from analyzer.checks.whole_program.widths import spells_no_type, stem_of
from analyzer.inference import readings
from analyzer.inference.findings import WrongComment
from analyzer.inference.routine import Routine
from analyzer.inference.state import Item
from analyzer.inference.summary import counts_of
from analyzer.language.effect import Effect, Part
from analyzer.language.syntax.comments import Diagram
from analyzer.language.syntax.senses import Side
from analyzer.language.syntax.tokens import Token

_PAIR_PREFIXES = "2df"
"""Of the words that fetch and store two cells, as `2@` does."""


def _fits_by_pairs(finding: WrongComment, routine: Routine) -> bool:
    solution, state = finding.solution, finding.exit
    comment, machine = solution.comment, solution.machine
    if not (comment and comment.diagrams):
        return False
    if len(comment.diagrams[0].outputs) > 1 or len(solution.exits) > 1 or solution.claim.hidden_inputs:
        return False
    inputs, (outputs,) = comment.diagrams[0]
    pairs = {
        (items[place], items[place + 1])
        for token, effect, items in machine.calls
        for place in _pairs_taken(token, effect)
    }
    pairs.update(pair for pair in zip(state.cells, state.cells[1:], strict=False) if _made_as_pair(*pair))
    taken = [machine.cell_inputs[index] for index in reversed(range(state.cells_taken))]
    sized = _sized(inputs, taken, pairs), _sized(outputs, state.cells, pairs)
    if sized[0] is None or sized[1] is None:
        return False
    # Where doubles are rare, one on a single side is more likely a slip.
    on_both_sides = all(any(name.sizes for name in side or ()) for side in sized)
    if not (on_both_sides or machine.target.system.paired_reals):
        return False
    reading = comment._replace(diagrams=(Diagram(sized[0], (sized[1],)),))
    fit = readings.fit(reading, counts_of(state), machine.target)
    return fit is not None and len(fit.inputs.cells) == state.cells_taken


def _pairs_taken(token: Token, effect: Effect) -> list[int]:
    """The place of the low cell of each."""
    if token.word and token.word.name.endswith("!") and effect.counts == (3, 0, 0, 0):
        return [0] * (token.word.name[0].lower() in _PAIR_PREFIXES)
    return [place for place, slot in enumerate(effect.cells[:-1]) if slot.part is Part.LOW]


def _made_as_pair(low: Item, high: Item) -> bool:
    word = low.token.word if low.token else None
    if low.token is None or low.token is not high.token:
        return False
    if word and word.effect and word.name.endswith("@") and word.effect.counts == (1, 2, 0, 0):
        return word.name[0].lower() in _PAIR_PREFIXES
    return (low.slot.part, high.slot.part) == (Part.LOW, Part.HIGH)


def _sized(side: Side, items: Sequence[Item], pairs: Collection[tuple[Item, Item]]) -> Side | None:
    """From the top down, as a body need not touch the deeper inputs."""
    names, rest = [], list(items)
    for name in reversed(side):
        is_pair = tuple(rest[-2:]) in pairs and not name.stack
        stem = stem_of(name.name)
        if is_pair and not ((len(stem) > 1 and spells_no_type(stem)) or readings.may_be_pair(name.name)):
            return None
        names.append(name._replace(sizes=((2, 0),)) if is_pair else name)
        del rest[-1 - is_pair :]
    return tuple(reversed(names))


NAMED_PAIRS = Excuse(
    name="named-pairs",
    of=WrongComment,
    applies=_fits_by_pairs,
    excuses=[
        Example(": half ( speed -- slower ) 0,5 f* ;", "mecrisp"),
        ": first-sector ( cluster -- sector ) d2* 32 m+ ;",
        Example(": odometer@ ( addr -- metres ) 2@ ;", "mecrisp"),
    ],
    keeps=[
        Example(": half ( n -- u ) 0,5 f* ;", "mecrisp"),
        Example(": share ( total parts -- each ) /mod ;", "mecrisp"),
        ": half ( speed -- slower ) d2/ 2swap ;",
    ],
)
