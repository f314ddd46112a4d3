"""Items in the wrong order, where only names, comments and other uses show it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from analyzer.checks import type_wording as wording
from analyzer.checks.context import Context
from analyzer.checks.per_form import per_form
from analyzer.checks.rule import Check
from analyzer.checks.storage import Storage, storage_of, suggested_by
from analyzer.diagnostics.codes import Code
from analyzer.diagnostics.diagnostic import Diagnostic, Severity
from analyzer.inference.routine import Routine
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.dialects import Target
from analyzer.language.words.word import Word
from analyzer.reader.form import Form
from analyzer.types import sorts
from analyzer.types.evidence import Clash, Conflict
from analyzer.types.pictures import pictures_between
from analyzer.types.repair import Disorder, Repair, disorders
from analyzer.types.signature import RETURN
from analyzer.types.summary import is_faulty, rests_on_internals, typing_of

OPERAND_ORDER = Code(
    "operand-order",
    Severity.WARNING,
    "The items are in the wrong order",
    "A name in a stack comment is no proof by itself. This is reported where the names speak against the "
    "body, and one `swap` or `rot` more or less would make them fit. Where the evidence is slight, it is "
    "only a hint.",
    ": put ( n addr -- ) swap ! ;",
    ": put ( n addr -- ) ! ;",
)
_CONVINCING, _WORTH_A_HINT = 4, 3
"""How much better the changed body must fit."""
_LOOSE_NAME = 2
"""What is taken off that where another definition in the file uses the name in the same way."""
_BY_NAME = (Clash.PART, Clash.PLACE, Clash.CROSSED)


class _Candidate(NamedTuple):
    routine: Routine
    pictures: Sequence[Token]
    suspect: bool
    suggestions: set[tuple[Word, int]]
    """What it takes each variable and field to hold."""


def _ignores_its_inputs(routine: Routine) -> bool:
    """Its comments are then about something else, such as the code that it compiles."""
    effect, comment = routine.verdict.effect, routine.claim.comment
    listed = comment.value.diagrams[0].inputs if comment and comment.value.diagrams else ()
    unused = bool(listed and effect and not effect.cells and not effect.floats)
    return unused and not any(one.skips_loop for one in typing_of(routine).conflicts)


def _candidates_in(form: Form, target: Target) -> Iterator[_Candidate]:
    for routine in form.routines:
        typing, body = typing_of(routine), routine.body
        # A callee that disagrees with its comment may leave other items than that names.
        doubtful = any(word.body_effect for word in routine.verdict.doubts)
        unsure = doubtful or is_faulty(routine) or _ignores_its_inputs(routine)
        if body and routine.ops and typing.followed and not (unsure or typing.impossible):
            end = body.graph.blocks[-1].cause or routine.ops[-1]
            heading = routine.claim.comment.value.text if routine.claim.comment else ""
            pictures = pictures_between(form.tokens, routine.ops[0].start, end.start, heading)
            suspect = any(one.suspect for one in typing.conflicts)
            suggestions = {(one.word, leaning) for one in typing.touches if (leaning := suggested_by(one))}
            if (pictures or suspect or suggestions) and not rests_on_internals(routine):
                yield _Candidate(routine, pictures, suspect, suggestions)


_candidates = per_form(_candidates_in, skipped_too=True)


def _disorders(candidate: _Candidate, storage: Storage) -> list[Disorder]:
    routine, pictures, suspect, suggestions = candidate
    unusual = any(storage.seems_to_hold(word, routine) not in (0, leaning) for word, leaning in suggestions)
    if not (pictures or suspect or unusual):
        return []
    typing = typing_of(routine)
    held = {
        one.word: leaning for one in typing.touches if (leaning := storage.seems_to_hold(one.word, routine))
    }
    if typing.disorder is None or typing.disorder[0] != held:
        found = disorders(routine, pictures, (lambda word: held.get(word, 0)) if held else None)
        typing.disorder = held, [one for one in found if one.gain >= _WORTH_A_HINT]
    return typing.disorder[1]  # type: ignore[no-any-return]


def _is_loose(context: Context, routine: Routine, disorder: Disorder) -> bool:
    names = disorder.conflict.names
    if routine.claim.lenient and disorder.conflict.clash in _BY_NAME:
        return True  # The names may be those of what it defines.
    others = (typing_of(one) for form in context.file.forms for one in form.routines if one is not routine)
    elsewhere = (conflict for typing in others for conflict in typing.conflicts)
    if names is None:
        habit = _habit(disorder.conflict)
        return habit is not None and any(_habit(one) == habit for one in elsewhere)
    return any(one.names == names for one in (*disorder.repair.evidence.conflicts, *elsewhere))


def _habit(conflict: Conflict) -> tuple[Word, Word] | None:
    """The two words that seem at odds. What a file does twice, it means."""
    origin = conflict.origin
    return (origin.word, conflict.token.word) if origin and origin.word and conflict.token.word else None


def _find(context: Context) -> Iterator[Diagnostic]:
    storage = storage_of(context)
    for form, shift, candidates in _candidates(context):
        for candidate in candidates:
            if found := _disorders(candidate, storage):
                gains = [one.gain - _LOOSE_NAME * _is_loose(context, candidate.routine, one) for one in found]
                best = found[gains.index(max(gains))]
                reported = _disordered(form, best.conflict, best.repair).moved(shift)
                if max(gains) >= _WORTH_A_HINT:
                    yield reported if max(gains) >= _CONVINCING else reported._replace(severity=Severity.HINT)


def _disordered(form: Form, conflict: Conflict, repair: Repair) -> Diagnostic:
    token, origin, need, name = conflict.token, conflict.origin, conflict.need, conflict.name
    part = f"`{need.name.text}`" if need.name and (conflict.clash is not Clash.SORT or need.name.stem) else ""
    seems = f"`{name.text}`" if name and conflict.clash in _BY_NAME else sorts.described(conflict.sorts)
    if conflict.earlier:
        given = f"what {wording.spelling(form, conflict.earlier)} has used as {seems}"
    elif origin:
        given = f"{seems} from {wording.spelling(form, origin)}"
    else:
        given = f"`{name.text}`" if name else seems
    if conflict.clash is Clash.PATH:
        message = f"the paths that meet at {wording.spelling(form, token)} have different items in one place"
    elif conflict.clash is Clash.IDIOM:
        source = f"the result of {wording.spelling(form, origin)}" if origin else "this input"
        message = f"{wording.spelling(form, token)} is hardly meant to get {source}"
    elif token.op == Op.PROBE:
        message = f"the comment shows {part or wording.wanted(need)} where the code has {given}"
    elif conflict.clash is Clash.PLACE or need.uses & RETURN:
        message = f"the comment promises {part or wording.wanted(need)} where the body leaves {given}"
    else:
        message = f"{wording.demand(form, token, need, part)}, but gets {given}"
    message += ": the items seem to be in the wrong order"
    labels = wording.label(conflict.earlier, "first used here") or wording.label(origin, "made here")
    found = OPERAND_ORDER.at(token.start, token.end, message, labels, wording.advice(form, repair))
    return found._replace(fix=wording.reordering(form, repair))


CHECK = Check(
    name="operand-order",
    codes=[OPERAND_ORDER],
    find=_find,
    replaces=["missing-fetch", "extra-fetch", "out-of-bounds"],
    fires=[
        ": scale-into ( n addr -- ) 3 * swap ! ;",
        ": run ( n xt -- ) swap execute ;",
        ": say { len addr } addr len type ; : tell ( addr len -- ) say ;",
        "begin-structure p field: p.x field: p.y end-structure create o p allot : y! ( n -- ) o swap p.y ! ;",
        ": move-to ( row col -- ) at-xy ; : go ( col row -- ) move-to ;",
        ": sum ( addr count -- n ) 0 swap ( addr sum count ) 0 do over @ + loop nip ;\n"
        ": split ( low high -- n ) 2dup + ( low high sum ) rot ( sum low high ) + * ;",
        ": upper? ( char -- flag ) dup 65 >= 90 <= and ;",
        ": no? key dup 78 = 110 = or ;",
        ": shown ( d -- c-addr u ) tuck dabs <# #s sign #> ;",
        "0 value lo 0 value hi : order lo hi > if lo hi to hi to lo then ;",
        ": add-at { _c _x _y -- } _x _y at-xy _c emit ;\n: mark ( x y -- ) 42 add-at ;",
        ": walk ( list tree -- ) begin dup while ( list tree )\n"
        "@ ( list tree ) swap ( tree list ) cell+ ( list tree ) repeat 2drop ;",
        ": head@ cell+ @ ; : .both ( addr -- ) 0 head@ . . ;",
        ": .hex ( n -- ) base @ hex . base ! ;",
        ": length ( addr -- u ) 0 begin over c@ while 1+ swap 1+ repeat nip ;",
        ": used ( pool -- addr u ) dup cell+ ( pool items ) ( items pool ) @ ( items u ) ;",
        ": log2 ( mask -- n ) 0 begin dup while 2/ swap 1+ swap repeat drop ;",
        ": and! ( mask a -- ) tuck @ and ! ;",
        ": yes? ( char -- flag ) 89 = ; : no? ( char -- flag ) 78 = ; : answer? key dup yes? no? or ;",
        ": strlen ( addr -- count ) 0 begin count while swap 1+ swap repeat drop ;",
        ": square ( n -- n ) dup * ; : norm ( n1 n2 -- n ) square square + ;",
        ": set-mode ( bits reg -- ) tuck @ 3 invert and or ! ;",
        ": name-of case 1 of 11 endof 44 endcase ;",
    ],
    passes=[
        ": peek ( n -- n ) @ ;",
        ": box ( x -- addr ) here 9 allot swap over 1+ ! ;\n: rebox ( x addr -- ) 2dup 1+ ! nip 1 swap c! ;",
        "begin-structure p field: p.x field: p.y end-structure\n"
        ": at { _n _x _y -- } _x _n p.x ! _y _n p.y ! ;",
        "0 value mode : quietly mode hex to mode ;",
        ": gap ( n addr -- u ) dup c@ drop negate u< ;",
        "variable now : wait ( ticks -- ) now @ swap - 255 and ( finish )\n"
        "begin dup now @ \\ Get current time\n( finish finish current ) u< until drop ;",
        ": or! ( n addr -- ) dup >r @ ( n addr R: addr -- n old R: addr )\n"
        "swap ( n old R: addr -- old n R: addr ) or r> ! ;",
        ": sort ( low high -- low high ) 2dup > if swap then ;",
        ": gcd ( a b -- n ) begin ?dup while tuck mod repeat ;",
        ": next! ( handler self -- ) ! ; : a ( handler -- ) 0 over next! drop ;",
        ": cons ( ^val list -- list2 ) here >r , , r> ;\n"
        ": copy ( list -- list' ) dup 0= if exit then\n"
        "dup cell+ @ dup 1 and if recurse then swap @ recurse cons ;",
        ": .in ( n radix -- ) base @ swap base ! swap . base ! ;",
        ": rebase ( radix -- old ) base @ swap base ! ;",
        ": bits ( mask -- n ) 0 swap begin dup while 2/ swap 1+ swap repeat drop ;",
        ": link-back ( node -- ) dup @ cell+ ! ;",
        ": square ( n -- n ) dup * ; : fourth! ( addr n -- ) square square swap ! ;",
        ": widen dup 0< ; : show ( low high -- ) d. ; : say ( n -- ) widen show ;",
        "create ram 64 allot : poke ( byte addr -- ) ram + c! ; : wipe 64 0 do 0 i poke loop ;",
        ": link ( node list -- ) 2dup @ swap ! ! ;",
        ": backwards ( end start -- end start ) swap 1- ;",
        "variable mark : same ( u1 u2 -- ) <> throw ; : check sp@ mark @ same ; : note sp@ mark ! ;",
    ],
)
