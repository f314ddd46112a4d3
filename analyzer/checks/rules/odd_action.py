"""What is stored in a deferred word, a value, a variable or a table has the effect that its users expect."""

from bisect import bisect_right
from collections.abc import Iterator

from analyzer.checks.context import Context
from analyzer.checks.per_form import per_form
from analyzer.checks.rule import Check
from analyzer.checks.whole_program.agreement import Changes, changes
from analyzer.checks.whole_program.flows import Flow, Place, flows_of, flows_while_loading, may_store_tokens
from analyzer.checks.whole_program.holders import Contents
from analyzer.checks.whole_program.refining import WholeProgram, whole_program
from analyzer.diagnostics.codes import Code
from analyzer.diagnostics.diagnostic import Diagnostic, Label, Severity
from analyzer.inference import readings
from analyzer.inference.assumptions import Assumptions, Callee, Summary
from analyzer.inference.display import plural
from analyzer.inference.routine import Routine
from analyzer.language.effect import Effect
from analyzer.language.syntax.comments import read_declaration
from analyzer.language.values import Xt
from analyzer.language.words.dialects import Target
from analyzer.language.words.word import Word
from analyzer.reader.form import Form
from analyzer.reader.source_file import SourceFile

ACTION_MISMATCH = Code(
    "action-mismatch",
    Severity.WARNING,
    "A stored execution token has another effect than its users expect",
    "The action of a deferred word must do what that word's comment says. With no comment, it must do "
    "what the other actions do. The same holds for a value, a variable or a table whose tokens are run by a "
    "word with a comment.",
    "defer scale ( n -- n )\n' drop is scale",
    "defer scale ( n -- n )\n' 2* is scale",
)
_Groups = dict[Changes, dict[Word, Effect]]


@per_form
def _stores(form: Form, target: Target) -> Iterator[Flow]:
    """Of literal tokens."""
    flows = [flow for one in form.routines if may_store_tokens(one) for flow in flows_of(one).stores]
    return (
        one
        for one in (*flows, *flows_while_loading(form))
        if isinstance(one.source, Xt) and one.place.input is None
    )


def _holder(file: SourceFile, form: Form, shift: int, flow: Flow) -> Word | None:
    if name := flow.place.name:
        return next((one.word for one in form.tokens if one.word and one.word.name.lower() == name), None)
    # What `,` lays down belongs to the latest name.
    earlier = file.forms[: bisect_right(file.starts, form.origin + shift)][::-1]
    namings = (
        naming
        for one in earlier
        for naming in one.namings[::-1]
        if one is not form or naming.start < flow.token.start
    )
    latest = next(namings, None)
    return latest.word if latest and latest.word.category == "create" else None


def _find(context: Context) -> Iterator[Diagnostic]:
    found: dict[Word, list[Diagnostic]] = {}
    grouped: dict[Place, _Groups] = {}
    for form, shift, flows in _stores(context):
        for flow in flows:
            holder, token = _holder(context.file, form, shift, flow), flow.token
            assert isinstance(flow.source, Xt)
            if holder and holder.path and (message := _objection(holder, flow.source.word, context, grouped)):
                one = ACTION_MISMATCH.at(token.start + shift, token.end + shift, message)
                found.setdefault(holder.symbol, []).append(one)
    for first, *others in found.values():
        more = f"; {plural(len(others), 'more store')} in this file will not do either" if others else ""
        labels = tuple(Label(one.start, one.end, "") for one in others)
        yield first._replace(message=first.message + more, labels=labels)


def _objection(holder: Word, action: Word, context: Context, grouped: dict[Place, _Groups]) -> str | None:
    program = whole_program(context)
    if holder.declaration:
        comment = read_declaration(holder.declaration) if holder.category == "defer" else None
        fact = program.fact_of_action(action) if comment and not comment.vague else None
        effect = fact.summary.effect if fact and fact.summary.trusted else None
        if comment is None or effect is None or not effect.counts:
            return None
        if readings.fit(comment, effect.counts, context.target):
            return None
        return f"{_called(action)} is {effect}, but the comment of `{holder.name}` says {comment.text}"
    place = Place(holder.name.lower())
    contents = program.holders.contents(place, holder)
    if not contents.exact or len(contents.actions) < 2:
        return None
    if place not in grouped:
        grouped[place] = _by_effect(program, contents)
    groups = grouped[place]
    own = next((group for group in groups.values() if action.symbol in group), None)
    rest = max((group for group in groups.values() if group is not own), key=len, default=None)
    if own is None or rest is None or len(own) > len(rest):
        return None
    effect, (other, usual) = own[action.symbol], next(iter(rest.items()))
    outvoted = holder.category == "defer" and len(groups) == 2 and len(own) == 1 < len(rest)
    if not outvoted and not _users_refuse(contents, place, effect, usual):
        return None
    such = (
        f"{_called(other)}, which it also holds,"
        if len(rest) == 1
        else f"what else it holds, such as {_called(other)},"
    )
    return f"{_called(action)} is {effect}, but goes into `{holder.name}`, and {such} is {usual}"


def _by_effect(program: WholeProgram, contents: Contents) -> _Groups:
    groups: _Groups = {}
    for one, fact in program.effects_held(contents):
        if fact.summary.effect and fact.summary.trusted:
            groups.setdefault(changes(fact.summary.effect), {})[one.word.symbol] = fact.summary.effect
    return groups


def _users_refuse(contents: Contents, place: Place, odd: Effect, usual: Effect) -> bool:
    """Whether a word with a comment can run the one effect and not the other, and none the reverse."""
    outcomes = set()
    for routine in contents.users:
        if routine.followable and routine.claim.binding and (callees := _running(routine, place)):
            verdicts = (
                routine.verdict_assuming(Assumptions(dict.fromkeys(callees, Summary(one))))
                for one in (odd, usual)
            )
            outcomes.add(tuple(verdict.balanced for verdict in verdicts))
    return (False, True) in outcomes and (True, False) not in outcomes


def _running(routine: Routine, place: Place) -> list[Callee]:
    called = (one for one in (*routine.verdict.unknown, *routine.verdict.doubts) if isinstance(one, Word))
    sites = (token for token, source in flows_of(routine).runs.items() if source == place)
    return [*(word for word in called if word.name.lower() == place.name), *sites]


def _called(word: Word) -> str:
    return f"`{word.name}`" if word.name and " " not in word.name else "a nameless word"


_ROUNDING = "variable rounding\n: tens ( n -- n ) rounding @ execute ;\n: floors ['] 2/ rounding ! ;\n"
ODD_ACTION = Check(
    name="odd-action",
    codes=[ACTION_MISMATCH],
    find=_find,
    fires=[
        "defer shade\n: night ['] 2/ is shade ;\n: day ['] 2* is shade ;\n: dusk ['] drop is shade ;",
        _ROUNDING + ": wrong ['] / rounding ! ;",
        "create ops ' + , ' - ,\n' negate ,\n: calc ( a b op -- n ) cells ops + @ execute ;",
    ],
    passes=[
        "defer scale ( n -- n )\n' noop is scale  ' abort is scale  ' 2* is scale",
        _ROUNDING + ": ceilings ['] 2* rounding ! ;",
        "create ops ' + , ' - , ' negate ,\n: step ( i*x op -- j*x ) cells ops + @ execute ;",
    ],
)
