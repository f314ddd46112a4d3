"""Facts that rest on more than one definition, and how they are shown."""

import pytest

from analyzer.assist import actions
from analyzer.diagnostics.diagnostic import Severity, edited
from analyzer.language.facts import Basis
from analyzer.model.project import Project
from analyzer.programs.options import Options
from tests.support import Texts, analyze


def named(analysis):
    return {one.word.name: one for one in analysis.definitions}


def said(analysis):
    return [(one.code, one.message) for one in analysis.diagnostics], [
        (one.word.name, one.effect_text, one.basis, one.guess) for one in analysis.definitions
    ]


@pytest.mark.parametrize("user", ["include a.fs\n' 2* is scale", "' 2* is scale"])
def test_a_deferred_word_has_the_action_that_another_file_sets(user):
    found = named(analyze("defer scale\n: twice scale scale ;", {"b.fs": user}))
    assert found["twice"].effect.counts == found["scale"].effect.counts == (1, 1, 0, 0)
    assert found["twice"].basis is Basis.INFERRED and not found["twice"].guess


def test_an_action_that_is_not_known_makes_the_effect_a_guess():
    analysis = analyze("defer scale\n: twice scale scale ;\n' 2* is scale\n: set @ is scale ;")
    assert "`scale`" in named(analysis)["twice"].guess


def test_a_guess_never_infers_a_definition_from_its_own_comment():
    text = "defer plot\n: a ( x y -- ) plot ;\n: b ( x -- ) dup plot ;\n: c 0 0 plot ;"
    found = named(analyze(text))
    assert [found[name].basis for name in "abc"] == [Basis.DECLARED, Basis.DECLARED, Basis.INFERRED]
    assert "2 callers" in found["c"].guess
    assert named(analyze(text + "\n: d ( -- ) 1 2 plot ;"))["a"].basis is Basis.INFERRED


def test_nor_does_a_deferred_word_whose_action_calls_it_back():
    found = named(
        analyze("defer term\n: factor ( -- n ) key? if term else 1 then ;\n: sum factor 1+ ;\n' sum is term")
    )
    assert found["factor"].basis is Basis.DECLARED


def test_the_caller_that_disagrees_is_told_what_was_guessed():
    (fault,) = analyze(
        "defer plot\n: a ( x y -- ) plot ;\n: b ( x -- ) dup plot ;\n: c ( x -- ) plot ;"
    ).diagnostics
    assert "`c`" in fault.message and "`plot` leaves 2 cells fewer than it takes" in fault.message


def test_a_wide_name_is_solved_over_files_and_said_once():
    texts = Texts(
        {
            "main.fs": "include lib.fs\n: show ( col -- ) . . . ;\n: odd ( col -- ) . ;",
            "lib.fs": ": black ( -- col ) 0 0 0 ;\n: glow ( col -- n ) + + ;\n: red ( -- col ) 9 0 0 ;",
        }
    )
    project = Project(texts, Options())
    note, fault = (one for path in sorted(texts) for one in project.analyze(path).diagnostics)
    assert note.code == "wide-name"
    assert "`odd`" in fault.message and "`col` stands for 3 cells" in fault.message


@pytest.mark.parametrize(("odd", "severity"), [(3, Severity.WARNING), (4, Severity.INFORMATION)])
def test_a_width_that_many_definitions_speak_against_blames_none(odd, severity):
    agreeing = "".join(f": grey{n} ( -- col ) {n} {n} {n} ;\n" for n in range(12))
    against = "".join(f": odd{n} ( col -- ) . ;\n" for n in range(odd))
    faults = [one for one in analyze(agreeing + against).diagnostics if one.code == "comment-mismatch"]
    assert [one.severity for one in faults] == [severity] * odd


def test_an_edit_gives_what_a_fresh_start_does():
    text = "defer p  defer q\n: inner {} ;\n: outer inner ;\n' {} is p  ' + is q"
    project = Project(texts := Texts({"a.fs": text.format("p", "dup")}), Options())
    seen = []
    for callee, action in (("p", "dup"), ("q", "dup"), ("p", "drop")):
        texts["a.fs"] = text.format(callee, action)
        project.changed("a.fs")
        seen.append(said(project.analyze("a.fs")))
        assert seen[-1] == said(analyze(texts["a.fs"]))
    assert seen[0] != seen[1] != seen[2] != seen[0]


def test_a_long_chain_of_unknown_words_is_followed():
    chain = "".join(f": w{n + 1} w{n} ;\n" for n in range(1200))
    assert named(analyze(f"defer w0\n{chain}' dup is w0"))["w1200"].effect.counts == (1, 2, 0, 0)


@pytest.mark.parametrize(
    ("text", "blame", "corrected"),
    [
        (": box ( l,w,h -- s ) 1+ rot ;", "leaves 2 cells more", "( l w h -- w s l )"),
        (": sum ( a b -- c ) over + ;", "leaves 1 cell more", "( a b -- a c )"),
        (": next ( list node -- link ) @ ;", "never takes `list`", "( node -- link )"),
        (": put ( addr -- ) ! ;", "inputs leave it 1", "( x addr -- )"),
    ],
)
def test_the_wrong_side_of_a_comment_is_blamed_and_its_names_are_kept(text, blame, corrected):
    (fault,) = (analysis := analyze(text)).diagnostics
    fixed = edited(text, actions.correct_comment(analysis, fault).edits)
    assert blame in fault.help and corrected in fixed and not analyze(fixed).diagnostics


@pytest.mark.parametrize("count", [4, 5, 9])
def test_each_stray_semicolon_is_an_error(count):
    assert [one.code for one in analyze("1 . ;\n" * count).diagnostics] == ["compile-only"] * count


@pytest.mark.parametrize(
    "text", [": a ( n -- ) 0 do i 1+ if", ": a ( n -- ) 0 do i 1+ loop ;", ": a ( n -- ) 0 do i 1+ if loop ;"]
)
def test_the_stack_is_shown_in_unfinished_and_leaking_code(text):
    step = analyze(text).step_at(text.index("1+"))
    assert [stacks.cells for stacks in step.before] == [("i",)]
