"""A body does what its stack comment says."""

from analyzer.checks.findings import each_finding, label
from analyzer.checks.rule import Check
from analyzer.diagnostics.codes import diagnostic
from analyzer.diagnostics.diagnostic import Diagnostic, Label
from analyzer.inference import corrections
from analyzer.inference.display import Display, more_or_fewer, plural
from analyzer.inference.findings import CommentFinding, LeavesTooMuch, TakesTooMuch, WrongComment
from analyzer.inference.readings import Fit
from analyzer.inference.summary import counts_of, summarise
from analyzer.language.effect import item_names


def _describe(finding: CommentFinding) -> Diagnostic:
    solution, help = finding.solution, ""
    comment, display = solution.claim.comment, solution.display
    assert comment is not None
    if isinstance(finding, TakesTooMuch):
        token, floats, _, taken, state = finding.shortfall
        items = plural(taken, "float" if floats else "cell")
        told = f"by {token.quoted} the body has taken {items}, not {finding.given}"
        labels: tuple[Label, ...] = (label(token, display.stacks(state)),)
    elif isinstance(finding, LeavesTooMuch):
        told = f"the body leaves at least {plural(finding.made, 'cell')}"
        labels = (label(finding.exit.arm or comment, display.stacks(finding.exit)),)
    else:
        assert isinstance(finding, WrongComment)
        told, labels, help = _disagreement(finding)
    message = f"the comment says {comment.value.text}, but {told}"
    return diagnostic("comment-mismatch", comment.start, comment.end, message, labels, help)


def _disagreement(finding: WrongComment) -> tuple[str, tuple[Label, ...], str]:
    solution, exit = finding.solution, finding.exit
    name, hidden = solution.claim.name, solution.claim.hidden_inputs
    assert solution.comment is not None
    found = solution.effect() or summarise(solution.machine, [exit], [None])
    nearest = corrections.nearest(solution.comment, counts_of(exit), solution.target)
    if not hidden and not any(solution.fits):
        found = corrections.in_own_names(found, nearest)
    body = f"the body of `{name}`" if name and " " not in name else "the body"
    display = solution.display if hidden else Display(solution.machine, nearest.inputs)
    for token, floats, needed, taken, state in solution.machine.shortfalls:
        missing = taken - (len(nearest.inputs.floats) if floats else len(nearest.inputs.cells) + hidden)
        if missing > 0:
            wanted, there = plural(needed, "float" if floats else "cell"), max(needed - missing, 0)
            help = f"{token.quoted} needs {wanted}, but the comment's inputs leave it {there}"
            return f"{body} is {found}", (label(token, display.stacks(state)),), help
    labels = (label(exit.arm, display.stacks(exit)),) if exit.arm else ()
    return f"{body} is {found}", labels, _wrong_side(finding, nearest)


def _wrong_side(finding: WrongComment, nearest: Fit) -> str:
    """The body takes no more than the comment gives it."""
    exit, (inputs, outputs) = finding.exit, nearest
    hidden = min(finding.solution.claim.hidden_inputs, exit.cells_taken)
    untouched = inputs.cells[: len(inputs.cells) + hidden - exit.cells_taken]
    cells = exit.shape[0] + hidden - len(outputs.cells) + len(inputs.cells)
    floats = exit.shape[1] - len(outputs.floats) + len(inputs.floats)
    if untouched and cells == len(untouched) and not floats:
        return f"the body never takes `{' '.join(item_names(untouched))}`"
    return (
        f"the body leaves {more_or_fewer((cells, floats, 0))} than the comment says"
        if cells or floats
        else ""
    )


COMMENT_MISMATCH = Check(
    name="comment-mismatch",
    codes=["comment-mismatch"],
    find=each_finding(CommentFinding, _describe),
    fires=[
        ": sum ( a b -- c ) over + ;",
        ": run ( xt -- ) rot rot execute ;",
        ": run ( xt -- ) execute pad count ;",
    ],
    passes=[": sum ( a b -- c ) + ;", ": show ( str -- ) type ;", ": run ( xt -- n ) execute 1+ ;"],
)
