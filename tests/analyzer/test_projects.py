import random
from pathlib import Path

import pytest

from analyzer.language.words.dialects import Target
from analyzer.model.project import Project
from analyzer.programs.options import Options
from tests.support import Texts, analyze, codes


def test_an_included_file_gives_its_words():
    assert codes("require b.fs\n: f ( -- n ) two ;", {"b.fs": ": two 1 2 ;"}) == ["comment-mismatch"]


def test_a_file_has_the_dictionary_that_its_loader_gives_it():
    others = {"main.fs": "include b.fs include a.fs include c.fs", "b.fs": ": early ;", "c.fs": ": late ;"}
    (fault,) = analyze(": f early late ;", others).diagnostics
    assert fault.message == "`late` is not defined yet: its definition comes later"


def test_a_file_that_nothing_loads_borrows_names():
    project = Project(Texts({"a.fs": ": f two + ;", "b.fs": ": two 1 2 ;"}), Options())
    assert project.analyze("a.fs").definitions[0].effect.counts == (0, 1, 0, 0)
    assert project.load_plan("a.fs") == ["b.fs", "a.fs"]


def test_a_missing_file_is_one_diagnostic():
    assert codes("require gone.fs\n: f alpha beta ;\ngamma") == ["missing-include"]


def test_a_missing_file_names_its_namesake():
    project = Project(Texts({"a.fs": "require gone.fs", "lib/gone.fs": ""}), Options())
    assert "if `lib/gone.fs` is meant" in project.analyze("a.fs").diagnostics[0].help


def test_includes_may_form_a_cycle():
    assert codes("include b.fs : f g ;", {"b.fs": "include a.fs : g ;"}) == []


def test_ignore_comments_and_severities():
    assert codes(": f ( -- ) \\ forth-lsp: ignore\n  if 1 then ;") == []
    assert codes(": f ( -- ) 1 ; \\ forth-lsp: ignore[loop-leak]") == ["comment-mismatch"]
    assert codes(": f ( -- ) 1 ;", severities={"comment-mismatch": None}) == []


def test_words_from_the_settings():
    assert codes(": f ( -- ) pin! ;", words=(("pin!", "( n pin -- )", ""),)) == ["comment-mismatch"]


def test_a_unified_stack_holds_floats_in_cells():
    effect = analyze(": f f+ ;", target=Target("gforth", 32, True)).definitions[0].effect
    assert effect.counts == (4, 2, 0, 0)


def test_the_stack_at_a_word_has_the_users_names():
    text = ": f ( width height -- n ) swap over * + ;"
    step = analyze(text).step_at(text.index("over"))
    assert [str(stacks[0]) for stacks in step] == ["( height width )", "( height width height )"]


def _facts(analysis):
    return analysis.diagnostics, [(one.word.name, one.start, one.effect_text) for one in analysis.definitions]


def test_edits_give_what_a_fresh_analysis_gives():
    chance = random.Random(1)
    lines = Path(__file__).with_name("idioms.fs").read_text().splitlines(keepends=True)
    pieces = [" dup ", " drop ", " ; ", "\n", " if ", " ( ", ": a ", " immediate ", " hex ", " 1 ", ""]
    texts = Texts({"a.fs": ""})
    project = Project(texts, Options())
    for edit in range(300):
        first = chance.randrange(len(lines) - 60)
        text = "".join(lines[first : first + 60]) if edit % 10 == 0 else texts["a.fs"]
        start = chance.randrange(len(text))
        texts["a.fs"] = text[:start] + chance.choice(pieces) + text[start + chance.randrange(6) :]
        project.changed("a.fs")
        assert _facts(project.analyze("a.fs")) == _facts(analyze(texts["a.fs"]))


def test_edits_in_a_long_file_give_what_a_fresh_analysis_gives():
    chance = random.Random(2)
    bodies = [
        ": w{n} w{m} {n} + ;",
        ": w{m} w{m} dup ;",
        "{n} constant w{n}",
        "variable w{n}",
        "w{m}",
        "1{n} drop",
    ]
    lines = [": w0 1 ;", *(chance.choice(bodies).format(n=n, m=chance.randrange(n)) for n in range(1, 90))]
    others = [
        "hex",
        "decimal",
        "immediate",
        "vocabulary v also v definitions",
        "previous",
        "forth definitions",
        "",
    ]
    texts = Texts({"a.fs": ""})
    project = Project(texts, Options())
    for _ in range(120):
        n = chance.randrange(1, len(lines))
        line = chance.choice(bodies * 2 + others).format(n=n, m=chance.randrange(n))
        lines[n : n + chance.randrange(3)] = [line]
        texts["a.fs"] = "\n".join(lines)
        project.changed("a.fs")
        assert _facts(project.analyze("a.fs")) == _facts(analyze(texts["a.fs"]))


def test_half_typed_code_never_fails_the_checker():
    text = Path(__file__).with_name("idioms.fs").read_text()
    for end in range(0, len(text), 11):
        analysis = analyze(text[max(end - 300, 0) : end])
        assert not [one for one in analysis.diagnostics if "internal error" in one.message], analysis.text
        for offset in range(0, len(analysis.text), 7):
            use = analysis.use_at(offset)
            assert use is None or use.start <= offset <= use.end
            analysis.step_at(offset)


def test_a_borrowed_defining_word_sees_its_own_settings():
    library = """false value wide?
    : wide create does> 2@ ;
    : narrow create does> @ ;
    : thing wide? if wide else narrow then ;"""
    assert analyze("thing t", {"b.fs": library}).definitions[0].effect.counts == (0, 1, 0, 0)


def test_many_missing_files_are_one_diagnostic():
    (found,) = analyze("require x.fs\nrequire y.fs\nrequire z.fs\n").diagnostics
    assert found.message.endswith("nor were 2 more files")


@pytest.mark.parametrize("folders", [["day1", "day2", "day3", "day4", "day5"], "abcde"])
def test_the_same_slip_in_many_folders_is_still_a_slip(folders):
    project = Project(Texts({f"/p/{name}/main.fs": ": t sawp ;" for name in folders}), Options())
    for path in project.sources:
        assert [one.code for one in project.analyze(path).diagnostics] == ["undefined-word"]


def test_skipped_definitions_have_effects_and_change_nothing():
    analysis = analyze("[undefined] dup [if] : dup 1 2 ; : two dup ; [then] : f dup ;")
    assert [one.effect.counts[:2] for one in analysis.skipped_definitions] == [(0, 2), (0, 2)]
    assert analysis.definitions[0].effect.counts[:2] == (1, 2)


def test_files_that_borrow_from_each_other():
    others = {"b.fs": ": down ( n -- n ) dup if 1- up then ;"}
    analysis = analyze(": f down ;\n: up ( n -- n ) 1+ ;", others)
    assert analysis.definitions[0].effect.counts == (1, 1, 0, 0)


def test_tests_behind_an_unknown_flag_are_found():
    assert len(analyze("key? [if] .( none) [else]\nT{ 1 -> 1 }T\n[then]").tests) == 1
    assert analyze("0 [if]\nT{ 1 -> 1 }T\n[then]").tests == []


@pytest.mark.parametrize("share_that_includes", [0, 0.2])
def test_edits_in_files_that_borrow_give_what_a_fresh_analysis_gives(share_that_includes):
    chance = random.Random(2)
    names = [f"/p/{number}.fs" for number in range(7)]

    def text(number):
        lower = [f"w{one}" for one in range(number)][-2:] or ["dup"]
        body = " ".join(chance.choice([*lower, *lower, "1", "drop"]) for _ in range(3))
        includes = number and chance.random() < share_that_includes
        loads = f"require /p/{chance.randrange(number)}.fs\n" if includes else ""
        return loads + chance.choice([f": w{number} {body} ;\n"] * 5 + [f"variable w{number}\n", ""])

    texts = Texts({name: text(number) for number, name in enumerate(names)})
    project = Project(texts, Options())
    for _ in range(300):
        for number in chance.choices(range(len(names)), k=chance.choice([1, 1, 2, 3])):
            texts[names[number]] = text(number)
            project.changed(names[number])
        shown = chance.choice(names)
        assert _facts(project.analyze(shown)) == _facts(Project(texts, Options()).analyze(shown))


def test_an_edit_leaves_the_loads_of_its_suppliers_alone():
    texts = Texts({"/p/a.fs": ": a b ;", "/p/b.fs": ": b c ;", "/p/c.fs": ": c 1 ;"})
    project = Project(texts, Options())
    project.analyze("/p/a.fs")
    supplier = project.analyze("/p/b.fs").reading
    for body in ("b b", "b b b"):
        texts["/p/a.fs"] = f": a {body} ;"
        project.changed("/p/a.fs")
    assert project.analyze("/p/a.fs").definitions[0].effect.counts[1] == 3
    assert project.analyze("/p/b.fs").reading is supplier


def test_a_line_that_reads_an_unknown_value_is_not_read_again():
    texts = Texts({"a.fs": "0 value v\nkey to v\nv .\n: a 1 ;\n"})
    project = Project(texts, Options())
    before = project.analyze("a.fs").reading.forms[2]
    texts["a.fs"] += ": b 2 ;\n"
    project.changed("a.fs")
    assert project.analyze("a.fs").reading.forms[2] is before


@pytest.mark.parametrize(
    "text",
    [
        "(*\n * AUTHOR : someone\n*)\n: a ;",
        ":handler show { self -- } self if 1 . then ;\n: a ;",
    ],
)
def test_an_unknown_opener_is_the_only_fault(text):
    assert [one.code for one in analyze(text).diagnostics] == ["undefined-word"]


@pytest.mark.parametrize(
    "text",
    [
        ": sum ( a b ) ( c d ) ( -- n ) + + + ;",
        ": sum ( xn ... x1 ) { count -- n } 0 count 0 ?do + loop ;",
        ": a begin key if [ 2swap ] key until then ;",
        ": send ( start end -- ) swap emit \\ start\n emit \\ end\n ;",
        "defer each ( xt list -- ) ( xt: item -- )\n:noname 2drop ; is each",
        ": stamp ( - - ) cr ;\n: julian ( n -- jd. ) s>d ;",
        ': s" ( "text" -- obj ) postpone s" postpone drop ; immediate\n: a ( -- n ) s" x" ;',
        ": when-compiling postpone state postpone @ postpone if ;\n: a when-compiling 1 . else 2 . then ;",
    ],
)
def test_habits_that_are_no_faults(text):
    assert not [one for one in analyze(text).diagnostics if one.severity in ("error", "warning")]


@pytest.mark.parametrize(
    "text",
    [
        ': third s" 2 pick" evaluate ; immediate',
        ": each ( i*x xt list -- j*x ) begin dup while 2>r 2r@ swap execute 2r> @ repeat 2drop ;",
    ],
)
def test_macros_and_token_loops_are_inferred(text):
    assert analyze(text).definitions[0].basis == "inferred"


def test_a_definition_goes_into_the_list_that_was_current_at_its_start():
    text = (
        "wordlist constant w\n: :: get-current >r w set-current : r> set-current ;\n:: dup 1 2 3 ;\n: a dup ;"
    )
    assert analyze(text).definitions[-1].effect.counts == (1, 2, 0, 0)


def test_the_search_order_passes_through_a_word_as_one_bundle():
    text = ": order> get-order swap >r 1- set-order r> ;\n: saved get-order ;"
    assert [one.effect and one.effect.counts for one in analyze(text).definitions] == [(0, 1, 0, 0), None]


def test_the_callers_of_names_that_are_made_up_alike_vote_together():
    text = """: global parse-name pad swap 1+ unknown nextname create ;
    global head
    global tail
    global size
    : a ( -- n ) head@ 1+ ;
    : b ( -- n ) tail@ 2* ;
    : c size@ . ;"""
    assert analyze(text).definitions[-1].effect.counts == (0, 0, 0, 0)


def test_a_value_needs_its_number_only_where_every_system_agrees():
    assert [one.code for one in analyze("value count").diagnostics] == ["stack-underflow"]
    assert analyze("value count", target=Target.of("noforth"), dialect_chosen=True).diagnostics == []


def test_a_name_that_is_used_throughout_is_one_fault_with_one_fix():
    text = "".join(f": field{n} {n} cells+ ;\n" for n in range(5))
    (found,) = analyze(text).diagnostics
    assert len(found.fix.edits) == 5
