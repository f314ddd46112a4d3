import pytest

from analyzer.assist import actions, completion, extraction, hints, navigation, outline, renaming
from analyzer.assist.colours import colours
from analyzer.diagnostics.diagnostic import edited
from analyzer.model.project import Project
from analyzer.programs.options import Options
from tests.support import Texts


def at(marked, **others):
    """The project, the analysis of its a.fs, and the offset of each caret."""
    offsets = [n - marked[:n].count("^") for n, char in enumerate(marked) if char == "^"]
    texts = {"a.fs": marked.replace("^", ""), **{f"{name}.fs": text for name, text in others.items()}}
    project = Project(Texts(texts), Options())
    return project, project.analyze("a.fs"), *offsets


def renamed(marked, new="new", **others):
    project, analysis, offset = at(marked, **others)
    edits = renaming.rename(project, analysis, offset, new)
    return " / ".join(edited(project.text(path), own) for path, own in sorted(edits.items()))


@pytest.mark.parametrize(
    ("marked", "wanted"),
    [
        (": ^a ; : b A ; : a a ; : c a ;", ": new ; : b new ; : a new ; : c a ;"),
        (': a ; : b s" a" ( a ) ^a ; \\ a', ': new ; : b s" a" ( a ) new ; \\ a'),
        ("0 value ^v : b 1 to v ['] v postpone v ;", "0 value new : b 1 to new ['] new postpone new ;"),
        (": x ; : a { x } ^x 1 to x ; : b x ;", ": x ; : a { new } new 1 to new ; : b x ;"),
        (": ^a recursive a ; immediate : b a ;", ": new recursive new ; immediate : b new ;"),
        (": arr create does> ; arr ^t : b t ;", ": arr create does> ; arr new : b new ;"),
        (
            ": a ; vocabulary v also v definitions : ^a ; : b a ; previous : c a ;",
            ": a ; vocabulary v also v definitions : new ; : b new ; previous : c a ;",
        ),
        ("[undefined] a [if] : ^a ; [then] a", "[undefined] new [if] : new ; [then] new"),
        (": ^a ; [defined] x [if] : b a ; [then]", ": new ; [defined] x [if] : b new ; [then]"),
    ],
)
def test_rename_follows_the_binding(marked, wanted):
    assert renamed(marked) == wanted


def test_rename_across_files():
    assert renamed("require b.fs ^a", b=": a ;", c="require b.fs a", d=": a ; a") == (
        "require b.fs new / : new ; / require b.fs new"
    )


@pytest.mark.parametrize(
    ("marked", "new"),
    [
        (": ^a ; : b dup ;", "dup"),
        (": ^a ; : b ; : c a ;", "B"),
        (": b ; : ^a ; : c b ;", "b"),
        (": ^a ; : b { x } a x ;", "x"),
        (": a { ^x y } x y ;", "y"),
        (": ^a ; : b 10 ;", "10"),
        (": ^a ;", "two words"),
        (": a ^dup ;", "copy"),
    ],
)
def test_rename_refuses(marked, new):
    with pytest.raises(renaming.Refused):
        renamed(marked, new)


def test_a_name_that_is_taken_but_never_met_is_allowed():
    assert renamed(": b dup ; : ^a ; a", "dup") == ": b dup ; : dup ; dup"


def test_calls():
    project, analysis, offset = at(": leaf ; : ^mid leaf 1 leaf ; : top mid ;")
    assert [
        (c.definition.word.name, len(c.places)) for c in navigation.callees(project, analysis, offset)
    ] == [("leaf", 2)]
    assert [c.definition.word.name for c in navigation.callers(project, analysis, offset)] == ["top"]


def offered(marked, **others):
    project, _, offset = at(marked, **others)
    return [offer.name for offer in completion.offers(project, "a.fs", offset)]


@pytest.mark.parametrize(
    ("marked", "first", "second"),
    [
        (": a 1e 2e ^", "f+", "+"),
        (": a 1 2 1e 2e ^ ;", "f+", "+"),
        (": a 1e 2e 1 2 ^ ;", "+", "f+"),
        (": a ( F: r r -- ) 1 if +^", "f+", "+"),
        ("1. 2. ^", "d+", "+"),
        ("1 2\n^", "+", "d+"),
        (": a ( n -- ) { side } ^", "side", "+"),
        ("^", "variable", "if"),
    ],
)
def test_completion_puts_what_fits_first(marked, first, second):
    names = offered(marked)
    assert names.index(first) < names.index(second)


def test_completion_knows_what_is_visible():
    names = offered(": early ; : a { local } ; : b ^ ; : late ;", b=": lent ;")
    assert {"early", "lent"} <= set(names) and not {"late", "local"} & set(names)
    assert ">r" in offered(": a >^") and "DUP" in offered(": A DU^")
    assert offered("\\ du^") == offered('s" du^"') == offered(": du^") == []


def test_hints():
    text = ": sq dup * ;\n: area ( w h -- n )\n  2dup <\n  if swap then ( w h )\n  >r\n  r> * ;\n"
    _, analysis = at(text)
    assert list(hints.effects(analysis, 0, len(text))) == [(4, "( n1 -- n2 )")]
    assert [hint.text for hint in hints.stacks(analysis, 0, len(text))] == ["( w h flag )", "( x ) ( R: x )"]


def test_a_line_that_leaves_the_stack_as_it_was_has_no_hint():
    text = ": f ( a b -- b )\n  swap\n  cr\n  cr\n  drop\n  cr ;\n"
    assert [hint.text for hint in hints.stacks(at(text)[1], 0, len(text))] == ["( b a )", "( b )"]


def test_colours():
    text = ": arr create ; : w parse-name ; : m ; immediate : f { x } 1. 1e 1 x m ; arr t"
    found = {
        text[one.start : one.end]: (one.kind, set(one.marks)) for one in colours(at(text)[1], 0, len(text))
    }
    assert [found[name] for name in ("1.", "1e", "1")] == [
        ("number", {"double"}),
        ("number", {"float"}),
        ("number", set()),
    ]
    assert found["arr"] == ("function", {"defining"}) and "parsing" in found["w"][1]
    assert (found["m"], found["x"][0], found["t"][0]) == (("macro", {"immediate"}), "parameter", "variable")


def test_selection_widens_by_structure():
    _, analysis, offset = at("1 : a if 0 do ^i loop then ;")
    parts = [analysis.text[span.start : span.end] for span in outline.around(analysis, offset)]
    assert parts == ["i", "do i loop", "if 0 do i loop then", analysis.text[2:], analysis.text]


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        (": a sawp ;", ": a swap ;"),
        (": a 1 \\ one\n: b ;", ": a 1 ; \\ one\n: b ;"),
        (": a ( -- ) 1.5 f. ;", ": a ( -- ) 1.5e f. ;"),
        (": a ( F: r r -- r ) + ;", ": a ( F: r r -- r ) f+ ;"),
        (": a m* . ;", ": a m* d. ;"),
        (": a 9 0 do exit loop ;", ": a 9 0 do unloop exit loop ;"),
        (": a ( w h -- = the area ) over * ;", ": a ( w h -- w n3 = the area ) over * ;"),
        (": a { w h -- } w h * ;", ": a { w h -- n3 } w h * ;"),
    ],
)
def test_a_fix_mends_its_fault(text, wanted):
    _, analysis = at(text)
    (fault,) = analysis.diagnostics
    assert edited(text, (fault.fix or actions.correct_comment(analysis, fault)).edits) == wanted
    assert at(wanted)[1].diagnostics == []


@pytest.mark.parametrize(
    "text", [": a ( -- ) 1 ;", ": a ( -- ) 1 ; \\ forth-lsp: ignore[loop-leak]", "nope \\ remark\r\n"]
)
def test_ignoring(text):
    _, analysis = at(text)
    assert at(edited(text, actions.ignore(analysis, analysis.diagnostics[0]).edits))[1].diagnostics == []


def test_other_actions():
    def done(marked, action, **others):
        project, analysis, offset = at(marked, **others)
        return [edited(analysis.text, fix.edits) for fix in action(project, analysis, offset)]

    assert done(": a 1. 2. ^+ ;", actions.other_kinds) == [": a 1. 2. d+ ;"]
    assert done(": a 1 2 ^+ ;", actions.other_kinds) == []
    assert done("\\ Title\n\n: a ^far ;", actions.add_require, b=": far ;") == [
        "\\ Title\n\nrequire b.fs\n: a far ;"
    ]
    assert done(": ^sq dup * ;", lambda _, *place: [actions.write_comment(*place)]) == [
        ": sq ( n1 -- n2 ) dup * ;"
    ]


def test_extraction():
    project, analysis, *span = at("\\ Doc.\n: a ( n -- n ) ^dup 0< if negate then^ 1+ ;")
    assert edited(analysis.text, extraction.extract(project, analysis, *span).edits) == (
        ": extracted ( n -- x ) dup 0< if negate then ;\n\n\\ Doc.\n: a ( n -- n ) extracted 1+ ;"
    )


@pytest.mark.parametrize(
    "marked",
    [
        ": a { x } ^x 1+^ ;",
        ": a ^{ x } 1^ x ;",
        ": a >r ^r> 1+^ ;",
        ": a ^1 >r^ r> ;",
        ": a 3 0 do ^i .^ loop ;",
        ": a 3 0 do ^1 if leave then^ loop ;",
        ": a ^if 1^ . then ;",
        ": a ^if exit then^ ;",
        ": a ^[']^ dup ;",
        ": a ^[: 1^ ;] ;",
        ": a ^1 recurse^ ;",
    ],
)
def test_extraction_is_refused(marked):
    with pytest.raises(renaming.Refused):
        extraction.extract(*at(marked))
