"""Explains stacks that disagree: arms, exits, loops, the return stack and the comment."""

from analyzer.diagnostics.codes import diagnostic
from analyzer.diagnostics.diagnostic import Diagnostic, Edit, Fix, Label
from analyzer.inference.display import Display, more_or_fewer, plural
from analyzer.inference.machine import Fault, Shortfall, parked_by
from analyzer.inference.run import Join, Leak, Run, difference
from analyzer.inference.state import Shape, State, told_apart
from analyzer.language.effect import Effect
from analyzer.language.syntax.tokens import Token
from analyzer.language.words.roles import Role


def of_fault(fault: Fault) -> Diagnostic:
    other = fault.other
    labels = (_label(other, ""),) if other and other.start != fault.token.start else ()
    found = diagnostic(fault.code, fault.token.start, fault.token.end, fault.message, labels, fault.help)
    return found._replace(fix=fault.fix)


def _label(token: Token, text: object) -> Label:
    return Label(token.start, token.end, str(text))


def dirty_return(state: State) -> Diagnostic:
    exit, top = state.arm, state.returns[-1]
    assert exit is not None
    source = parked_by(top) or exit
    if top.is_loop:
        message = f"{exit.quoted} leaves the loop's cells on the return stack"
        labels = (_label(source, "in this loop"),)
        found = diagnostic("missing-unloop", exit.start, exit.end, message, labels, "put `unloop` before it")
        fix = Fix("Put `unloop` before it", (Edit(exit.start, exit.start, "unloop "),))
        return found._replace(fix=fix if exit.word and exit.word.role == Role.EXIT else None)
    message = f"the return stack still holds {plural(state.shape[2], 'cell')} at {exit.quoted}"
    help = "take it back with `r>`, or drop it"
    return diagnostic(
        "return-stack", exit.start, exit.end, message, (_label(source, "put there here"),), help
    )


def unmatched_fetch(ops: list[Token], end: Token) -> Diagnostic:
    depth, blamed = 0, end
    for op in ops:
        width = 1 + op.op.startswith("2")
        if op.op in (Role.TO_R, Role.TWO_TO_R):
            depth += width
        elif op.op in (
            Role.R_FROM,
            Role.R_FETCH,
            Role.RDROP,
            Role.TWO_R_FROM,
            Role.TWO_R_FETCH,
            Role.TWO_RDROP,
        ):
            blamed = op
            if depth < width:
                break
            depth -= 0 if op.op.endswith("@") else width
    message = f"{blamed.quoted} reads a cell that this definition did not put on the return stack"
    return diagnostic("return-stack", blamed.start, blamed.end, message, help="is a `>r` missing?")


def leaking(leak: Leak, display: Display) -> Diagnostic:
    change = difference(leak.before, leak.after)
    before, after = display.pair(leak.before, leak.after)
    if not change[2]:
        before, after = before._replace(returns=()), after._replace(returns=())
    message = f"each pass of the loop leaves {more_or_fewer(change)}: {before} becomes {after}"
    labels = (_label(leak.opener, before),) if leak.opener else ()
    help = "if that is meant, say so with `...` or `i*x` in the stack comment"
    code = "return-stack" if change[2] else "loop-leak"
    return diagnostic(code, leak.closer.start, leak.closer.end, message, labels, "" if change[2] else help)


def uneven(run: Run, good: State, bad: State, display: Display) -> Diagnostic:
    """Blames the place where two exits of different depths first parted."""
    change = difference(good, bad)
    pairs = [
        (told_apart(a, b), join, a, b)
        for join in run.joins
        for a in join.states
        for b in join.states
        if difference(a, b) == change and a.arm and b.arm and a.arm is not b.arm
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
    return diagnostic("exit-mismatch", exit.start, exit.end, message, (_label(good.arm, other),), help)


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
            labels = (_label(source, "its depth depends on its flag"),)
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
            labels = (_label(source, "its depth depends on its flag"),)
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
        _label(arm, shown)
        for arm, shown in zip((first.arm, second.arm), stacks, strict=True)
        if arm.start != closer.start
    )
    message = f"{subject} leave different stacks: {stacks[0]} and {stacks[1]}"
    return diagnostic("branch-mismatch", closer.start, closer.end, message, labels, help)


def disagreement(
    name: str, comment: Token, stated: Effect, found: Effect, exit: State, display: Display
) -> Diagnostic:
    """The body has one effect, and no reading of the comment fits it."""
    body = f"the body of `{name}`" if name and " " not in name else "the body"
    message = f"the comment says {comment.value.text}, but {body} is {found}"
    labels: tuple[Label, ...] = (_label(exit.arm, display.stacks(exit)),) if exit.arm else ()
    outcome = stated.outcomes[0]
    change = (
        exit.shape[0] - len(outcome.cells) + len(stated.cells),
        exit.shape[1] - len(outcome.floats) + len(stated.floats),
        0,
    )
    help = f"the body leaves {more_or_fewer(change)} than the comment says" if any(change) else ""
    for token, floats, needed, taken, state in display.machine.shortfalls:
        missing = taken - len(stated.floats if floats else stated.cells)
        if missing > 0:
            noun = "float" if floats else "cell"
            there = max(needed - missing, 0)
            help = f"{token.quoted} needs {plural(needed, noun)}, but the comment's inputs leave it {there}"
            labels = (_label(token, display.stacks(state)),)
            break
    return diagnostic("comment-mismatch", comment.start, comment.end, message, labels, help)


def overdrawn(comment: Token, shortfall: Shortfall, given: int, display: Display) -> Diagnostic:
    token = shortfall.token
    message = (
        f"the comment says {comment.value.text}, but by {token.quoted} the body has taken "
        f"{plural(shortfall.taken, 'float' if shortfall.floats else 'cell')}, not {given}"
    )
    labels = (_label(token, display.stacks(shortfall.state)),)
    return diagnostic("comment-mismatch", comment.start, comment.end, message, labels)
