"""The paths through a definition leave stacks equally deep, unless a flag tells them apart."""

from analyzer.checks.findings import each_finding, label
from analyzer.checks.rule import Check, Excuse
from analyzer.diagnostics.codes import diagnostic
from analyzer.diagnostics.diagnostic import Diagnostic
from analyzer.inference.display import Display, more_or_fewer
from analyzer.inference.findings import UnevenPaths
from analyzer.inference.routine import Routine
from analyzer.inference.run import Join, Run
from analyzer.inference.state import Shape, State, difference, told_apart
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.roles import Role

_SHORTEST_TABLE = 4


def _describe(finding: UnevenPaths) -> Diagnostic:
    """Blames the place where two exits of different depths first parted."""
    run, display = finding.solution.run, finding.solution.display
    good, bad = finding.good, finding.bad
    change = difference(good, bad)
    pairs = [
        (told_apart(a, b), join, a, b)
        for join in run.joins
        for a in join.states
        for b in join.states
        if difference(a, b) == change and a.anchor == good.anchor and a.arm and b.arm and a.arm is not b.arm
    ]
    exit = bad.arm
    assert exit is not None
    # Paths that a flag tells apart are seldom the cause: a later branch sorts them out.
    blind = [pair for pair in pairs if not pair[0]]
    if not blind and (ignored := _ignored(good, bad, exit, display) or _dropped_flag(run, exit, change)):
        return ignored
    if blind or (pairs and good.arm is exit):
        _, join, good, bad = (blind or pairs)[0]
        return _ignored(good, bad, join.label, display) or _arms(join, good, bad, display)
    assert good.arm is not None
    left, other = display.pair(bad, good)
    if good.arm is exit:
        message = f"the paths to {exit.quoted} leave different stacks: {other} and {left}"
        return diagnostic("branch-mismatch", exit.start, exit.end, message)
    message = f"{exit.quoted} leaves {left}, but {good.arm.quoted} leaves {other}"
    help = f"this way out leaves {more_or_fewer(change)}"
    return diagnostic("exit-mismatch", exit.start, exit.end, message, (label(good.arm, other),), help)


def _ignored(a: State, b: State, where: Token, display: Display) -> Diagnostic | None:
    """The deeper path holds what a word gave only on one of its outcomes."""
    deep, shallow = (a, b) if a.shape > b.shape else (b, a)
    kept = {item.token for item in (*shallow.cells, *shallow.floats) if item.truth is None}
    for item in (*deep.cells, *deep.floats):
        source = item.token
        effect = source.word.effect if source and source.word else None
        if (
            source
            and source.word
            and effect
            and effect.counts is None
            and source not in kept
            and item.truth is None
        ):
            more, fewer = display.pair(deep, shallow)
            message = (
                f"{source.quoted} is {source.word.effect_text}, and its conditional result is not "
                f"used: the paths end with {more} and {fewer}"
            )
            labels = (label(source, "its depth depends on its flag"),)
            return diagnostic("ignored-result", where.start, where.end, message, labels)
    return None


def _dropped_flag(run: Run, exit: Token, change: Shape) -> Diagnostic | None:
    for token, effect, items in run.machine.calls:
        source = items[-1].token
        if not (token.word and token.word.primitive in ("drop", "2drop") and source and source.word):
            continue
        made = source.word.effect
        if made and made.counts is None and items[-1].truth is not None and effect.cells:
            message = (
                f"{source.quoted} is {source.word.effect_text}, but {token.quoted} throws its flag away, so "
                f"one path to {exit.quoted} leaves {more_or_fewer(change)}"
            )
            labels = (label(source, "its depth depends on its flag"),)
            return diagnostic("ignored-result", token.start, token.end, message, labels)
    return None


def _arms(join: Join, good: State, bad: State, display: Display) -> Diagnostic:
    closer = join.label
    assert good.arm is not None and bad.arm is not None
    first, second = (good, bad) if good.arm.start <= bad.arm.start else (bad, good)
    assert first.arm is not None and second.arm is not None
    stacks = display.pair(first, second)
    more = more_or_fewer(difference(first, second))
    if closer.op == Role.ENDCASE:
        subject = "the arms of `case`"
        help = f"the later arm leaves {more}"
        if second.arm.start == closer.start:
            help = f"the default leaves {more}; `endcase` drops the selector, so put results under it"
    elif closer.op == Role.THEN and first.arm.op == Role.ELSE:
        subject, help = "the arms of `if`", f"the `else` arm leaves {more}"
    elif closer.op == Role.THEN:
        subject, help = "the paths around and through `if`", f"going through it leaves {more}"
    else:
        subject, help = f"the paths to {closer.quoted}", f"the later path leaves {more}"
    labels = tuple(
        label(arm, shown)
        for arm, shown in zip((first.arm, second.arm), stacks, strict=True)
        if arm.start != closer.start
    )
    message = f"{subject} leave different stacks: {stacks[0]} and {stacks[1]}"
    return diagnostic("branch-mismatch", closer.start, closer.end, message, labels, help)


UNEVEN_PATHS = Check(
    name="uneven-paths",
    codes=["branch-mismatch", "exit-mismatch", "ignored-result"],
    find=each_finding(UnevenPaths, _describe),
    fires=[
        ": magnitude dup 0< if negate else drop then ;",
        ": small? ( n -- flag ) dup 0< if false exit then 10 < ;",
        ": known ( c-addr u -- ) forth-wordlist search-wordlist if cr then ;",
        ": after ( xt -- ) execute key? if 1 else 1 2 then . ;",
        ": run execute ;\n: before ( xt -- ) >r key? if 1 then r> run ;",
    ],
    passes=[
        ": half? dup 1 and if drop false else 2/ true then ;",
        "variable loud  : a ( -- ) loud @ if 1 then loud @ if . then ;",
        ": show ( xt -- ) execute if . then ;",
        ": or-zero ( xt -- n ) execute 0= if 0 then ;",
    ],
)


def _dispatches(finding: UnevenPaths, routine: Routine) -> bool:
    """With no comment, and three depths or more, each arm of the `case` does a job of its own."""
    solution = finding.solution
    several = len(solution.exits) > 2 or finding.good.lost
    return solution.comment is None and several and any(op.op == Role.CASE for op in routine.ops)


DISPATCHER = Excuse(
    name="dispatcher",
    of=UnevenPaths,
    applies=_dispatches,
    excuses=[": do-it case 0 of endof 1 of drop endof 2 of 2drop endof endcase ;"],
    keeps=[": do-it case 0 of endof 1 of drop endof endcase ;"],
)


def _selects_a_number(finding: UnevenPaths, routine: Routine) -> bool:
    """A row of tests that each leave one number is a table of ranges, of which only one can hold."""
    ops = [op.op for op in routine.ops]
    arms = sum(ops[place : place + 3] == [Role.IF, Op.LITERAL, Role.THEN] for place in range(len(ops)))
    return arms >= _SHORTEST_TABLE


TABLE_OF_RANGES = Excuse(
    name="table-of-ranges",
    of=UnevenPaths,
    applies=_selects_a_number,
    excuses=[
        ": grade { n -- u } n 0< if 0 then n 0 5 within if 1 then n 5 9 within if 2 then n 8 > if 3 then ;"
    ],
    keeps=[": grade { n -- u } n 0< if 0 then n 0> if 1 then ;"],
)
