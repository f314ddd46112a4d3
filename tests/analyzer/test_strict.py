import json

import pytest

from analyzer.language.words.dialects import Target
from tests.support import analyze, codes, command

MISMATCHES = [
    ": f ( n -- x ) @ ;",
    ": f ( n -- u ) ;",
    ": f ( u -- char ) ;",
    ": f ( -- u ) -3 ;",
    ": f ( addr n -- ) type ;",
    ": f ( n -- flag ) 1+ ;",
    ": f ( n1 n2 -- n3 ) < ;",
    ": f ( flag -- n ) 1+ ;",
    ": f ( addr -- n ) cell+ ;",
    ": f ( addr n -- n ) + ;",
    ": f ( addr1 addr2 -- addr3 ) - ;",
    ": f ( addr1 addr2 -- x ) + ;",
    ": f ( n addr -- x ) - ;",
    ": f ( addr -- x ) 2 * ;",
    ": f ( addr -- xt ) ;",
    ": f ( -- addr ) ['] dup ;",
    ": f ( xt -- ) emit ;",
    ": f ( n1 n2 -- d ) ;",
    ": f ( d -- d ) 1+ ;",
    ": f ( d -- n1 n2 ) ;",
    ": f ( d -- ) drop ;",
    ": f ( r -- r ) 1+ ;",
    ": f ( n -- n ) fdup f* ;",
    ": f ( flag -- flag ) if 5 else true then ;",
    ": f ( n -- flag ) dup if exit then drop true ;",
    ": f ( n -- flag ) 0 ?do loop 7 ;",
    ": f ( addr -- addr ) 3 0 do cell+ c@ loop ;",
    ": f ( n -- x ) >r r@ @ rdrop ;",
    ": f { n _addr -- x } n @ ;",
    ": g ( char -- ) drop ; : f ( addr -- ) g ;",
    ": g ( u -- u ) ; : f ( n -- ) g drop ;",
    ": g ( x -- flag ) ; : f ( x -- x ) g @ ;",
    ": f ( u -- ) dup if -2 recurse then drop ;",
    "defer g ( addr -- ) : f ( flag -- ) g ;",
    "variable v : f ( -- n ) v ;",
    "8 constant size : f ( -- flag ) size ;",
]
FINE = [
    ": f ( x -- x ) @ @ ;",
    ": f ( a b -- c ) < ;",
    ": f ( n -- u ) abs ;",
    ": f ( u -- u ) 2 / 1+ ;",
    ": f ( char -- n ) ;",
    ": f ( u -- u ) cells cell+ aligned ;",
    ": f ( u -- char ) [char] 0 + ;",
    ": f ( c-addr u -- c-addr2 ) + 1- ;",
    ": f ( u addr -- addr ) swap cells + ;",
    ": f ( addr1 addr2 -- u ) swap - ;",
    ": f ( addr1 addr2 -- flag ) u< ;",
    ": f ( n -- flag ) dup 0< swap 9 > or invert ;",
    ": f ( flag n -- n ) and ;",
    ": f ( flag -- addr ) if here else 0 then ;",
    ": f ( n -- flag ) if -1 else 0 then ;",
    ": f ( c-addr u -- n ) 0 -rot bounds ?do i c@ + loop ;",
    ": f ( u -- c-addr u ) 0 <# #s #> ;",
    ": f ( d -- ) tuck dabs <# #s rot sign #> type ;",
    ": f ( n -- d ) s>d 1. d+ ;",
    ": f ( r n -- r ) s>f f* ;",
    ": f ( n -- ) ( F: r -- r ) s>f f* ;",
    ": f ( n -- addr true | false ) if here true else false then ;",
    ": f ( n -- n ) ?dup if 1- else 5 then ;",
    ": f ( -- xt ) ['] dup ;",
    ": g ( x -- x ) ; : f ( addr -- addr ) g ;",
    ": g ( x -- addr ) ; : f ( n -- x ) g @ ;",
    "variable v 0 value p : f ( -- addr ) v @ p + v ! p ;",
    ": array ( u -- ) create cells allot does> ( u -- addr ) swap cells + ; 3 array a : f ( -- x ) 1 a @ ;",
    ": f ( n -- n ) [: 1+ ;] execute ;",
]


@pytest.mark.parametrize("text", MISMATCHES)
def test_a_type_is_held_to_only_when_strict(text):
    assert codes(text, strict=True) == ["type-mismatch"]
    assert codes(text) == []


@pytest.mark.parametrize("text", FINE)
def test_well_typed_code_is_clean(text):
    assert codes(text, strict=True) == []


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        (": f dup * ;", ["missing-comment"]),
        (": f ( squares it ) dup * ;", ["missing-comment"]),
        (": f ( n -- x ) pick ;", ["unchecked-definition"]),
        (": f ( i*x -- j*x ) dup ;", ["unchecked-definition"]),
        (": f ( n -- ) execute ;", ["unchecked-definition", "type-mismatch"]),
        (": f ( n -- flag ) dup ;", ["comment-mismatch"]),
        (": f ( n -- n ) nope ;", ["undefined-word"]),
        (": f dup * ; \\ forth-lsp: ignore[missing-comment]", []),
    ],
)
def test_every_definition_must_be_open_to_checking(text, wanted):
    assert codes(text, strict=True) == wanted


def test_what_the_default_reports_is_reported_once_when_strict():
    text = ": f ( n addr -- ) swap ! ;"
    assert (codes(text), codes(text, strict=True)) == (["operand-order"], ["type-mismatch"])
    assert codes("variable v : f ( -- ) v 8 ! ;", strict=True) == ["kind-mismatch"]


def test_a_message_names_both_types_and_where_the_item_is_from():
    (found,) = analyze(": f ( n-count -- x ) @ ;", strict=True).diagnostics
    assert found.message == "`@` needs an `addr`, but gets an `n`, the input `n-count`"


def test_a_number_may_be_an_address_on_a_microcontroller():
    text = "$40010810 constant port : f ( -- x ) port 4 + @ ;"
    assert codes(text, strict=True, target=Target.of("mecrisp")) == []
    assert codes(text, strict=True) == ["type-mismatch"]


def test_the_setting(tmp_path):
    (tmp_path / "a.fs").write_text(": f ( n -- flag ) 1+ ;\n")
    for value, wanted in (("true", ["type-mismatch"]), ("false", []), ("1", [])):
        (tmp_path / ".forth-lsp.toml").write_text(f"strict = {value}\n")
        done = command("check", "--format", "json", "a.fs", cwd=tmp_path)
        assert [row["code"] for row in json.loads(done.stdout)] == wanted
        assert ("`strict` must be true or false" in done.stderr) == (value == "1")
