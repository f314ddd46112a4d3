"""What the type engine shows and offers. The rules carry their own examples, and types.fs has more."""

import pytest

from analyzer.assist.contents import Store, contents_of
from analyzer.diagnostics.diagnostic import edited
from analyzer.model.project import Project
from analyzer.programs.options import Options
from analyzer.types.pictures import labels_in
from tests.support import Texts, analyze, codes


@pytest.mark.parametrize(
    ("text", "effect"),
    [
        (": f -trailing nip 0= ;", "( c-addr u -- flag )"),
        (": say type ; : f { text size } text size say size 0= ;", "( c-addr u -- flag )"),
        (": f >r emit r> 8 + @ ;", "( char addr -- x )"),
        (": f 4 + dup f@ f. ;", "( f-addr1 -- f-addr2 )"),
        ("create t 9 allot : f cells t + ;", "( n -- addr )"),
        (': f if s" a" else s" bc" then ;', "( flag -- c-addr u )"),
        (": f swap ;", "( x1 x2 -- x2 x1 )"),
        (": f ( key table -- entry ) + @ ;", "( key table -- entry )"),
    ],
)
def test_effects_name_the_types(text, effect):
    analysis = analyze(f"{text} ' f")
    assert analysis.definitions[-1].effect_text == effect
    assert analysis.use_at(len(analysis.text) - 1).effect_text == effect


@pytest.mark.parametrize(
    "text",
    [
        ": g { n } n spaces ; : f v g ;",
        ": f v >r 1 r> * ;",
        ": scaled create , does> @ * ; 3 scaled triple : f v triple ;",
        ": f v [: spaces ;] execute ;",
        ": where v ; : f where 0< ;",
        ": f if v else 0 then spaces ;",
    ],
)
def test_types_flow(text):
    assert codes(f"variable v {text}") == ["missing-fetch"]
    assert codes(f"variable v {text.replace(' v ', ' v @ ')}") == []


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        ("variable v : f v 0> ;", "variable v : f v @ 0> ;"),
        ("5 value v : f v @ . ;", "5 value v : f v . ;"),
        (': f s" hi" swap type ;', ': f s" hi" type ;'),
        ("variable v : f v 8 ! ;", "variable v : f v 8 swap ! ;"),
        (": f ( addr n -- ) ! ;", ": f ( addr n -- ) swap ! ;"),
        (": f ( xt addr u -- ) execute type ;", ": f ( xt addr u -- ) rot execute type ;"),
        ("create t 99 allot : f 9 0 do t i + ? loop ;", "create t 99 allot : f 9 0 do t i cells + ? loop ;"),
        ("variable v : f 1 +to v ;", "variable v : f 1 v +! ;"),
        (": f 0 9 do cr loop ;", ": f 9 0 do cr loop ;"),
    ],
)
def test_a_fix_gives_clean_code(wrong, right):
    (found,) = analyze(wrong).diagnostics
    assert edited(wrong, found.fix.edits) == right
    assert codes(right) == []


def test_a_message_shows_both_ends():
    text = ': say type ; : f s" hi" swap say ;'
    (found,) = analyze(text).diagnostics
    assert found.message == '`say` needs an address, but `s"` gives a length'
    assert [text[one.start : one.end] for one in (found, *found.labels)] == ["say", 's"']


def test_what_a_variable_holds_and_where_it_is_stored_to():
    analysis = analyze("variable p\n: reset pad p ! ;\ninclude b.fs", {"b.fs": "\n\nhere p !"})
    contents = contents_of(analysis, analysis.definitions[0].word)
    assert contents.text == "Holds an address."
    assert contents.stores == [Store("a.fs", 2, "reset"), Store("b.fs", 3, "")]


@pytest.mark.parametrize(
    "escape", ["v pad !", "' v", ": g v ; : h pad g ! ;", ': g s" pad v !" evaluate ;', "pad v cell move"]
)
def test_a_variable_whose_address_escapes_may_hold_anything(escape):
    text = "variable v 5 v ! : f v @ @ ;\n"
    assert codes(text) == ["extra-fetch"]
    assert codes(text + escape) == []


@pytest.mark.parametrize(
    ("path", "before", "after", "code"),
    [
        ("b.fs", ": take ( x -- ) @ drop ;", ": take ( x -- ) spaces ;", "missing-fetch"),
        ("b.fs", "create t 16 allot", "create t 8 allot", "out-of-bounds"),
        ("b.fs", "pad to p", "7 to p", "extra-fetch"),
    ],
)
def test_an_edit_that_changes_only_types_reaches_other_files(path, before, after, code):
    library = ": take ( x -- ) @ drop ;\ncreate t 16 allot\n1 value p\npad to p\n"
    texts = Texts({"b.fs": library, "a.fs": "include b.fs\nvariable v\n: f v take t 8 + @ p @ ;\n"})
    project = Project(texts, Options())
    for text, wanted in ((library, []), (library.replace(before, after), [code]), (library, [])):
        texts[path] = text
        project.changed(path)
        assert [one.code for one in project.analyze("a.fs").diagnostics] == wanted


@pytest.mark.parametrize(
    ("body", "code"),
    [
        ("dup 9 < if 2* then 4 0 do i + loop s>d 5. d+ d>s", None),
        ("0 4 do i + loop", "loop-bounds"),
        ("s>d swap d>s", "double-mismatch"),
        ("5. + +", "double-mismatch"),
        ("v + dup *", "missing-fetch"),
    ],
)
def test_a_calculation_is_spared_the_trace_only_where_that_would_find_nothing(body, code):
    assert codes(f"variable v : f ( n -- n ) {body} ;") == [code] * bool(code)


def test_a_picture_with_two_outcomes_in_brackets_names_no_items():
    assert labels_in("( best next [value | -1] )") == () and labels_in("( best next )") == ("best", "next")
