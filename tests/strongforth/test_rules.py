"""Each type rule: a program that breaks it and one that keeps it, for both the checker and the runtime."""

import pytest

from runtime.errors import Throw
from tests.strongforth.support import Session, checked

METRES = "DT FLOAT PROCREATES METRES "
RULES = {
    "no-overload": [
        ("1 1E0 +", "1E0 1 +"),
        ("1E0 3000000000. +", "1E0 +30000000. +"),
        ("DROP", "1 DROP"),
        ("1 +1 =", "1 1 ="),
        ("1 2 AND", "1 2 BIT AND"),
        ("1 0<", "+1 0<"),
        ("HERE CAST DATA @", "HERE CAST DATA -> FLOAT @"),
        ("1E0 VARIABLE V 1 V !", "1E0 VARIABLE V 1 V +!"),
        ("+1 VARIABLE V 1 V !", "+1 VARIABLE V +1 V !"),
        ("HERE CAST SFDATA @", "HERE CAST SFDATA -> FLOAT @"),
        ("1 VARIABLE A 1E0 VARIABLE B A B 1 MOVE", "1 VARIABLE A 1 VARIABLE B A B 1 MOVE"),
        ("1 VARIABLE A A 1 +0 FILL", "1 VARIABLE A A 1 0 FILL"),
        ("1E0 VALUE V 1 TO V", "1E0 VALUE V 1 +TO V"),
        ("1 VALUE V 1E0 +TO V", "1 VALUE V 1 +TO V"),
        (": F ( SIGNED -- ) LOCALS| N | 1 TO N ;", ": F ( SIGNED -- ) LOCALS| N | +1 TO N ;"),
        (": F ( SIGNED -- ) LOCALS| A B | ;", ": F ( SIGNED FLOAT -- ) LOCALS| A B | ;"),
        (": F ( FLOAT -- ) IF THEN ;", ": F ( FLOAT -- ) 0= IF THEN ;"),
        (": F ( SIGNED -- ) 0 DO LOOP ;", ": F ( SIGNED -- ) +0 DO LOOP ;"),
        (": F ( SIGNED -- ) CASE 1 OF ENDOF ENDCASE ;", ": F ( SIGNED -- ) CASE +1 OF ENDOF ENDCASE ;"),
        (": F ( SIGNED -- ) 1 RECURSE DROP ;", ": F ( SIGNED -- ) +1 RECURSE DROP ;"),
        (": F DROP ;", ": F ( SINGLE -- ) DROP ;"),
        (": F LITERAL ;", ": F [ 1E0 ] LITERAL DROP ;"),
        ("CAST FLOAT", "1 CAST FLOAT"),
        ("( FLAG -- )' DROP DROP", "( FLOAT -- )' DROP DROP"),
        (f"{METRES}: F ( METRES -- ) . ; 1E0 F", f"{METRES}: F ( METRES -- ) . ; 1E0 CAST METRES F"),
        (f"{METRES}1E0 NULL METRES <", f"{METRES}NULL METRES NULL METRES <"),
        (": F ( SINGLE SINGLE SINGLE SINGLE 4 TH -- ) ABORT ; 1 1 1 +1 1 F", "1 1 1 WITHIN DROP"),
        (": M POSTPONE SIN ; IMMEDIATE : F 1 M . ;", ": M POSTPONE SIN ; IMMEDIATE : F 1E0 M . ;"),
        (
            ": C ( FLOAT -- ) CREATE , DOES> ( DATA -> FLOAT -- 2ND ) @ ; 1E0 C X X BIT",
            ": C ( FLOAT -- ) CREATE , DOES> ( DATA -> FLOAT -- 2ND ) @ ; 1E0 C X X SIN",
        ),
        ("MARKER M : SIN ( FLAG -- ) . ; M TRUE SIN", "MARKER M : SIN ( FLAG -- ) . ; TRUE SIN M"),
    ],
    "signature-mismatch": [
        (": F ( -- SIGNED ) 1 ;", ": F ( -- INTEGER ) 1 ;"),
        (": F 1 ;", ": F 1 . ;"),
        (": F ( -- FLAG FLAG ) TRUE ;", ": F ( -- FLAG FLAG ) TRUE DUP ;"),
        (": F ( INTEGER -- 1ST ) DROP 1 ;", ": F ( INTEGER -- 1ST ) 1 + ;"),
        (": F ( DATA -> FLOAT -- 1ST ) @ ;", ": F ( DATA -> FLOAT -- 2ND ) @ ;"),
        (": F ( DATA -- DATA -> FLOAT ) ;", ": F ( DATA -- DATA -> FLOAT ) -> FLOAT ;"),
        (": F ( FLAG -- FLOAT ) IF EXIT THEN PI ;", ": F ( FLAG -- FLOAT ) IF 1E0 EXIT THEN PI ;"),
        ("' NOOP ALIAS F ( FLOAT -- SINGLE )", "' NOOP ALIAS F ( SIGNED -- UNSIGNED )"),
        ("DEFER F ( FLOAT -- FLAG ) ' SIN IS F", "DEFER F ( FLOAT -- FLOAT ) ' SIN IS F"),
        ("CREATE F ( -- FLOAT )", "CREATE F ( -- DATA -> FLOAT )"),
    ],
    "path-mismatch": [
        (": F ( FLAG -- INTEGER ) IF 1 ELSE +1 THEN ;", ": F ( FLAG -- INTEGER ) IF 1 ELSE 2 THEN ;"),
        (": F ( FLAG -- ) IF 1 THEN ;", ": F ( FLAG -- UNSIGNED ) IF 1 ELSE -1 THROW THEN ;"),
        (": F BEGIN 1 TRUE UNTIL ;", ": F BEGIN TRUE UNTIL ;"),
        (
            ": F ( SIGNED -- ) BEGIN DUP WHILE S>F REPEAT . ;",
            ": F ( SIGNED -- ) BEGIN DUP WHILE 1- REPEAT . ;",
        ),
        (": F 3 0 DO I LOOP ;", ": F 3 0 DO I . LOOP ;"),
        (": F 3 0 DO I 1 = IF I LEAVE THEN LOOP ;", ": F 3 0 DO I 1 = IF LEAVE THEN LOOP ;"),
        (": F 1 CASE 1 OF PI ENDOF 0 SWAP ENDCASE . ;", ": F 1 CASE 1 OF PI ENDOF 0E0 SWAP ENDCASE . ;"),
    ],
    "bad-signature": [
        (": F ( n -- ) DROP ;", ": F ( SINGLE -- ) DROP ;"),
        (": F ( FLOAT ) DROP ;", ": F \\ prose \\ ( FLOAT -- ) DROP ( prose ) ;"),
        (": F ( FLOAT -- 2ND ) ;", ": F ( FLOAT -- 1ST ) ;"),
        (": F ( 1ST -- ) DROP ;", ": F ( SINGLE 1ST -- ) DROP DROP ;"),
        (": F ( DATA -> FLOAT FLAG -- 4 TH ) NIP ;", ": F ( DATA -> FLOAT FLAG -- 3 TH ) NIP ;"),
        (": F ( DATA -> -- ) DROP ;", ": F ( DATA -> DATA -> FLAG -- ) DROP ;"),
        (": F ( DATA -- 1ST -> FLAG ) ;", ": F ( FLAG -- DATA -> 1ST ) DROP NULL DATA -> FLAG ;"),
        ("1 CAST REAL", "1 CAST FLOAT"),
        (": F CREATE DOES> ( FLOAT -- ) DROP ;", ": F CREATE DOES> ( DATA -- ) DROP ;"),
    ],
    "bad-declaration": [
        ("1 CONSTANT C 2 TO C", "1 VALUE C 2 TO C"),
        (": F 1 2 LOCALS| A | LOCALS| B | ;", ": F 1 2 LOCALS| A B | ;"),
        (": F TRUE IF 1 LOCALS| A | THEN ;", ": F 1 LOCALS| A | TRUE IF THEN ;"),
        ("DT FLOAT DUP DROP PROCREATES A", "DT FLOAT CONSTANT T T PROCREATES A"),
        (": G ; ' NOOP IS G", "DEFER G ' NOOP IS G"),
        ("NULL DEFINITION DUP DROP ALIAS A", "' NOOP ALIAS A"),
        ("1 TO MATCH", "1 TO PRECISION"),
        ("1 VARIABLE", "1 VARIABLE V"),
    ],
    "return-stack": [
        (": F 1E0 >R ;", ": F 1E0 >R R> . ;"),
        (": F R> . ;", ": F 1 >R TRUE IF EXIT THEN R> . ;"),
        (": F 1 >R 2 0 DO R> . LOOP ;", ": F 1 >R 2 0 DO R@ . LOOP R> . ;"),
        (": F TRUE IF 1 >R THEN ;", ": F TRUE IF 1 >R ELSE 2 >R THEN R> . ;"),
    ],
    "loop-index": [(": F I . ;", ": F 1 0 DO I . LOOP ;"), (": F 1 0 DO J . LOOP ;", "1 .")],
    "unbalanced-control": [
        (": F TRUE IF ;", ": F TRUE IF THEN ;"),
        (": F BEGIN THEN ;", ": F BEGIN TRUE WHILE FALSE WHILE REPEAT THEN ;"),
        (": F TRUE IF ELSE ELSE THEN ;", ": F TRUE IF ELSE THEN ;"),
    ],
    "compile-only": [("TRUE IF", "TRUE [IF] 1 [ELSE] nonsense [THEN] ."), ("1 >R", "1 .")],
    "undefined-word": [("1 dup", "1 DUP"), ("1 ?DUP", ": dup ; 1 dup"), ("1e0", "1E0"), ("FLOAT", "HEX FF")],
    "not-run": [
        ("SP@", "HERE"),
        ("FINIT", "FXAM"),
        ("DTP@", "DEPTH"),
        ("CODE F ( -- ) FLD1 END-CODE", ": F ;"),
        (":NONAME ; IS ABORT", "DEFER F :NONAME ; IS F"),
        ("NULL DATA-TYPE PROCREATES HUGE", "DT DOUBLE PROCREATES HUGE"),
        ("1 2 THRU", "824 894 THRU"),
    ],
}
CASES = [(code, *pair) for code, pairs in RULES.items() for pair in pairs]


@pytest.mark.parametrize(("code", "wrong", "right"), CASES)
def test_rule(code, wrong, right):
    (found,) = checked(wrong).diagnostics
    assert found.code == code
    with pytest.raises(Throw) as thrown:
        Session().printed(wrong)
    assert code == "undefined-word" or thrown.value.message in found.message
    assert checked(right).diagnostics == []
    Session().printed(right)


def test_a_refusal_shows_the_stack_and_the_nearest_overloads():
    (found,) = checked("1E0 TRUE *").diagnostics
    assert found.message.startswith("no `*` takes the stack ( FLOAT FLAG ); the nearest are `* ( FLOAT ")
    assert "`* ( FLOAT UNSIGNED -- 1ST )`" in found.message


def test_a_fault_is_reported_once_and_callers_go_by_the_signature():
    text = ": A ( FLAG -- FLOAT ) SIN DUP * 1+ ;\n: B ( -- FLOAT ) TRUE A ;\n: C ( -- FLAG ) B ;\n"
    assert [(text[one.start : one.end], one.code) for one in checked(text).diagnostics] == [
        ("SIN", "no-overload"),
        (";", "signature-mismatch"),
    ]


def test_a_definition_with_no_end_does_not_swallow_the_next():
    analysis = checked(": A ( -- FLOAT ) PI\n: B ( -- FLOAT ) A ;\n")
    assert [one.code for one in analysis.diagnostics] == ["unclosed-definition"]
    assert [one.basis for one in analysis.definitions] == ["declared", "inferred"]


def test_a_macro_that_may_or_may_not_compile_raises_no_alarm():
    text = ": M ( FLAG -- ) IF POSTPONE PI THEN ; IMMEDIATE : F [ FALSE ] M ; F"
    assert checked(text).diagnostics == []
    assert Session().printed(text + " DEPTH .") == "0 "


def test_a_word_that_is_not_run_may_be_compiled():
    session = Session()
    session.printed(": F ( -- UNSIGNED ) FP@ ;")
    with pytest.raises(Throw, match="-21") as thrown:
        session.printed("F")
    assert "`FP@` works on the hardware's stack pointers" in thrown.value.message


@pytest.mark.parametrize("opening", ["INCLUDE b.fs\n", ""])
def test_types_and_overloads_come_from_other_files(opening):
    others = {"b.fs": "DT SINGLE PROCREATES KEY\n: SIN ( KEY -- FLAG ) 0= ;\n"}
    assert checked(f"{opening}: F ( KEY -- FLAG ) SIN ;\n", others).diagnostics == []
    assert [one.code for one in checked(f"{opening}: F ( KEY -- ) COS ;", others).diagnostics] == [
        "no-overload"
    ]


def test_an_unrelated_file_does_not_hide_a_fault():
    others = {"b.fs": ": F ( FLAG -- ) . ;\n: SIN ( FLAG -- ) . ;\n"}
    for text in (": F ( FLOAT -- ) . ;\nTRUE F\n", "TRUE SIN\n"):
        assert [one.code for one in checked(text, others).diagnostics] == ["no-overload"]


def test_a_borrowed_type_brings_the_overloads_for_it():
    others = {"b.fs": "DT FLOAT PROCREATES ANGLE\n: SIN ( ANGLE -- FLOAT ) CAST FLOAT SIN ;\n"}
    assert checked(": F ( ANGLE -- FLAG ) SIN 1E0 < ;\n", others).diagnostics == []


def test_a_number_in_lower_case_is_offered_in_upper_case():
    (fault,) = checked("3e0 .").diagnostics
    assert fault.message.endswith("case matters here; did you mean `3E0`?")
