"""Which files form a program, on which system, and that no answer depends on what was asked before."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analyzer.index.files import FileIndex
from analyzer.index.lexicon import lexicon
from analyzer.language.includes import candidates
from analyzer.language.syntax.tokens import Op
from analyzer.language.words.dialects import Target
from analyzer.language.words.table import table
from analyzer.model.project import Project
from analyzer.programs.circles import dependency_order
from analyzer.programs.options import Options
from tests.support import Texts, analyze, codes

quick = settings(derandomize=True, deadline=None, database=None, max_examples=40)
CASES = Path(__file__).with_name("idioms.fs").read_text()


def project_of(texts, **options):
    return Project(Texts(texts), Options(**options))


def alarms(analysis):
    return [one for one in analysis.diagnostics if one.severity in ("error", "warning")]


def facts(project, path):
    analysis = project.analyze(path)
    homes = [
        token.word and (token.word.path, token.word.name)
        for form, _ in analysis.forms()
        for token in form.tokens
    ]
    effects = [(one.word.name, one.effect_text, one.basis) for one in analysis.definitions]
    return analysis.target, analysis.diagnostics, effects, homes, project.load_plan(path)


NAMES = ["a", "b", "c", "d", "l!"]
PATHS = ["/p/0.fs", "/p/1.fs", "/p/2.fs", "/p/x/3.fs", "/p/x/4.fs"]
names = st.sampled_from(NAMES)
words = st.lists(st.sampled_from([*NAMES, *NAMES, "1", "drop", "dup", "bis!"]), max_size=3).map(" ".join)
lines = st.one_of(
    st.builds(": {} {} {} ;".format, names, st.sampled_from(["", "( -- )", "( x -- x )"]), words),
    st.builds(": {} {} ;".format, names, words),
    st.builds("variable {}".format, names),
    st.builds("require {}".format, st.sampled_from(PATHS)),
    st.builds("[undefined] {} [if] include {} [then]".format, names, st.sampled_from(PATHS)),
    st.builds(": {} create does> ; {} {}".format, names, names, names),
    words,
)
files = st.lists(lines, max_size=4).map(lambda some: "".join(f"{line}\n" for line in some))
workspaces = st.fixed_dictionaries(dict.fromkeys(PATHS, files))


@quick
@given(workspaces, st.permutations(PATHS))
def test_results_do_not_depend_on_the_order_in_which_files_are_opened(texts, order):
    project = project_of(texts)
    for path in order:
        assert facts(project, path) == facts(project_of(texts), path)


@quick
@given(workspaces, st.lists(st.tuples(st.sampled_from(PATHS), files, st.sampled_from(PATHS)), max_size=4))
def test_edits_in_any_file_give_what_a_fresh_analysis_gives(texts, edits):
    project = project_of(texts)
    for path in PATHS:
        facts(project, path)
    for path, text, shown in edits:
        project.sources[path] = text
        project.changed(path)
        assert facts(project, shown) == facts(project_of(project.sources), shown)


def outline(index):
    return index.first, index.declared, index.includes, index.tested, index.habits


@quick
@given(
    st.integers(0, len(CASES) - 3000),
    st.integers(0, 3000),
    st.integers(0, 9),
    st.sampled_from(["", " ; ", " ( ", "\n: a ", " ) ", "\n0 [if]\n", ' s" ', "\nvariable v "]),
)
def test_an_edited_index_equals_a_fresh_one(start, place, removed, inserted):
    old = CASES[start : start + 3000]
    new = old[:place] + inserted + old[place + removed :]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("analyzer.index.files._LEAST_SEGMENT", 100)
        edited = FileIndex("a.fs", new, lexicon("gforth"), FileIndex("a.fs", old, lexicon("gforth")))
    assert outline(edited) == outline(FileIndex("a.fs", new, lexicon("gforth")))


def test_the_index_and_the_reader_find_the_same_names():
    text = (Path(__file__).parents[2] / "examples" / "shapes.fs").read_text()
    text += '\n: f { x } ." sawp" [char] ; postpone ( x \\ dpu\n; 0 [if] : gone ; [then] .( : no )\n'
    project = project_of({"a.fs": text})
    tokens = [token for form in project.analyze("a.fs").reading.forms for token in form.tokens]
    words = {token.word.name.lower() for token in tokens if token.word and token.word.category != "local"}
    index = project.index_of("a.fs")
    assert words - {"[then]"} <= index.first.keys() and not index.first.keys() & {"sawp", "dpu", "gone", "no"}
    defined = [token.word for token in tokens if token.op == Op.NAME and token.word.category != "local"]
    assert index.declared.keys() == {word.name.lower() for word in defined}


@pytest.mark.parametrize(
    "other", ["( the code sawp was a typo )", '." variable sawp"', "0 [if] : sawp ; [then]"]
)
def test_a_name_in_another_files_comment_is_not_defined(other):
    assert codes(": f sawp ;", {"b.fs": other}) == ["undefined-word"]


def test_a_word_of_the_users_own_defining_word_is_found_in_a_sibling():
    others = {"b.fs": ": pair create does> 2@ ;", "c.fs": "pair origin"}
    assert analyze(": f origin ;", others).definitions[0].effect.counts == (0, 2, 0, 0)


def test_a_sibling_that_a_file_depends_on_wins_over_a_built_in_word():
    others = {"b.fs": ": l! 2drop drop ; : helper ;"}
    assert analyze(": f helper l! ;", others).definitions[0].effect.counts[0] == 3
    assert analyze(": f l! ;", others).definitions[0].effect.counts[0] == 2


def test_a_circle_is_broken_at_its_lightest_edge():
    a, b, c, d = ("a",), ("b",), ("c",), ("d",)
    assert dependency_order({a: {b: 9}, b: {c: 9}, c: {a: 1, d: 1}, d: {}}) == [d, c, b, a]


def test_a_large_program_is_read_only_as_far_as_a_file_needs():
    texts = {f"/p/{n}.fs": f": w{n} 1 ;\n" + "\\ filler\n" * 2000 for n in range(20)}
    texts["/p/main.fs"] = "".join(f"include {path}\n" for path in [*texts, "/p/last.fs"])
    texts["/p/last.fs"] = ": f w3 w7 ;"
    project = project_of(texts)
    assert project.analyze("/p/last.fs").definitions[0].effect.counts == (0, 2, 0, 0)
    assert len(project.planner.plan(("/p/main.fs",), "/p/last.fs").skipped) == 18
    assert project.load_plan("/p/last.fs") == ["/p/main.fs"]


def test_a_loader_passes_over_the_includes_that_it_does_not_use_and_allows_for_their_items():
    texts = {f"/p/{n}.fs": f": w{n} 1 ; 7\n" + "\\ filler\n" * 2000 for n in range(20)}
    texts["/p/main.fs"] = "".join(f"include {path}\n" for path in texts) + "+ + .\n: f ( -- ) w3 ;"
    project = project_of(texts)
    assert [one.code for one in project.analyze("/p/main.fs").diagnostics] == ["comment-mismatch"]
    assert len(project.planner.plan(("/p/main.fs",), "/p/main.fs").skipped) == 19


def test_the_first_includer_of_a_library_is_passed_over_if_the_file_includes_that_itself():
    texts = {f"/p/{n}.fs": f"require /p/lib.fs : w{n} 1 ;\n" + "\\ filler\n" * 2000 for n in range(20)}
    texts["/p/main.fs"] = "".join(f"include {path}\n" for path in [*texts, "/p/own.fs", "/p/bare.fs"])
    texts |= {
        "/p/lib.fs": ": two 1 2 ;",
        "/p/own.fs": "require /p/lib.fs : f two ;",
        "/p/bare.fs": ": g two ;",
    }
    project = project_of(texts)
    for path, skipped in (("/p/own.fs", True), ("/p/bare.fs", False)):
        assert project.analyze(path).definitions[0].effect.counts == (0, 2, 0, 0)
        assert ("/p/0.fs" in project.planner.plan(("/p/main.fs",), path).skipped) == skipped


def test_of_equal_suppliers_the_one_named_most_alike_is_taken():
    project = project_of({"base_v4.fs": ": ip 1 ;", "base_v6.fs": ": ip 1 2 ;", "echo_v6.fs": ": f ip ;"})
    assert project.analyze("echo_v6.fs").reading.forms[0].imported["ip"].path == "base_v6.fs"


def test_a_line_that_repeats_is_read_once_and_still_has_its_own_place():
    text = "variable v : row parse-name 2drop ;\n" + "row ..#.\n" * 3 + "v 1+ .\n5\n.\n.\n"
    analysis = analyze(text)
    assert len({id(form) for form in analysis.reading.forms[1:4]}) == 1
    assert analysis.use_at(start := text.rindex("row")).start == start
    assert (analysis.diagnostics[-1].code, analysis.diagnostics[-1].start) == (
        "stack-underflow",
        len(text) - 2,
    )


def test_reading_a_supplier_infers_only_what_is_used():
    project = project_of({"a.fs": ": f used ;", "b.fs": ": used 1 ;\n: spare 2 3 ;"})
    project.analyze("a.fs").diagnostics  # noqa: B018
    exports = project.analyze("b.fs").reading.exports
    assert ["effect" in vars(exports[name]["forth"]) for name in ("used", "spare")] == [True, False]


def test_ten_unknown_names_are_one_alarm_however_often_they_stand():
    unknown = "dupp swapp ovr drpo emitt typ fil mov rott cellz"
    text = "".join(f": f{n} {unknown} ;\n" for n in range(3))
    assert [one.code for one in alarms(analyze(text))] == ["unknown-words"]


def test_a_slip_in_an_own_name_stands_out_among_unknown_names():
    text = ": counter 1 ;\n: f pll-on uart-on adc-setup dma-setup irq-enable coutner ;\n: g ( -- ) 1 ;"
    assert codes(text) == ["unknown-words", "undefined-word", "comment-mismatch"]


def test_a_program_is_warned_once_of_unknown_words_or_a_missing_library():
    for line in (": f pll-on uart-on adc-setup dma-setup irq-enable ;", "require lib/{}.fs"):
        texts = {f"{name}.fs": line.format(name) for name in "ab"}
        project = project_of(texts | {"main.fs": "include a.fs include b.fs"})
        assert [len(alarms(project.analyze(path))) for path in texts] == [1, 0]


def severities(project, path):
    return [(one.code, one.severity) for one in project.analyze(path).diagnostics]


def test_words_of_other_systems_show_a_system_that_we_have_no_table_of():
    texts = {"/p/a.fs": "empty cls\n: f 2+ gizmo ;", "/p/b.fs": ": counter 1 ;\n: g countre dupp ;"}
    project = project_of(texts)
    assert severities(project, "/p/a.fs") == [("unknown-words", "information")]
    assert "`cls`" in project.analyze("/p/a.fs").diagnostics[0].message.partition("as it uses")[2]
    assert severities(project, "/p/b.fs") == [("undefined-word", "error")] * 2
    assert len(alarms(project_of(texts, dialect_chosen=True).analyze("/p/a.fs"))) == 3


def test_one_word_of_another_system_is_still_a_fault():
    assert severities(project_of({"a.fs": ": f 2+ ;"}), "a.fs") == [("undefined-word", "error")]


def test_a_board_may_hold_words_from_an_earlier_upload_but_no_typos():
    text = "compiletoflash 0 variable ticks\n: f led-on ;\n: g tickz ;\n=======\n"
    found = project_of({"a.fs": text}).analyze("a.fs").diagnostics
    assert [(text[one.start : one.end], one.severity) for one in found if one.code != "other-dialect"] == [
        ("led-on", "information"),
        ("tickz", "error"),
        ("=======", "error"),
    ]


def test_a_port_is_told_by_its_folders_name():
    texts = {f"/p/{name}/port.fs": ": t tcks ;" for name in ("gforth", "bigforth", "lxf")}
    project = project_of(texts)
    assert [[one.severity for one in project.analyze(path).diagnostics] for path in texts] == [
        ["error"],
        ["information"],
        ["information"],
    ]


@pytest.mark.parametrize(
    "line", ["include /spiffs/lib/b.fs", "include %idir%\\lib\\b.fs", "include D:/x/b.fs", "include $HOME/b"]
)
def test_an_include_is_found_by_the_end_of_its_path(line):
    project = project_of({"/p/a.fs": f"{line}\n: f ( -- ) one ;", "/p/lib/b.fs": ": one 1 ;"})
    assert [one.code for one in project.analyze("/p/a.fs").diagnostics] == ["comment-mismatch"]


def test_a_device_path_does_not_pick_one_of_many_projects():
    mains = {f"/p/{name}/main.fs": ": one 1 ;" for name in ("clock", "lamp", "radio")}
    user = "include /spiffs/main.fs\n: f ( -- ) one ;"
    project = project_of({**mains, "/p/tools/a.fs": user, "/p/lamp/a.fs": user})
    assert project.analyze("/p/tools/a.fs").diagnostics[0].code == "missing-include"
    assert [one.code for one in project.analyze("/p/lamp/a.fs").diagnostics] == ["comment-mismatch"]


def test_lines_for_an_upload_tool_find_files_with_no_suffix():
    texts = {"/p/a.fs": "#require ONE\n#require dup\n: f ( -- ) one ;", "/p/lib/ONE": ": ONE 1 ;"}
    project = project_of(texts, target=Target.of("mecrisp"), dialect_chosen=True)
    assert [one.code for one in project.analyze("/p/a.fs").diagnostics] == ["comment-mismatch"]
    assert project.included("/p/lib/ONE")


def test_a_word_defined_in_c_has_its_place_and_its_comment():
    rows = "".join(f'  WORD("{name}", f{n}), /* ( a b -- c ) */\n' for n, name in enumerate(KERNEL))
    project = project_of({"/p/a.fs": ": f ( a b -- c ) mix-bits ;", "/p/words.c": rows})
    analysis = project.analyze("/p/a.fs")
    home, definition = project.locate(analysis.use_at(20).word)
    assert analysis.diagnostics == [] and analysis.definitions[0].effect.counts == (2, 1, 0, 0)
    assert (home.path, rows[definition.name_start : definition.name_end]) == ("/p/words.c", "mix-bits")


KERNEL = "dup drop swap over rot >r r> @ ! c@ c! + - and or xor emit key execute mix-bits".split()


def test_a_long_chain_of_suppliers():
    texts = {f"/p/{n:03}.fs": f": w{n} {f'w{n - 1}' if n else '1'} ;" for n in range(120)}
    assert project_of(texts).analyze("/p/119.fs").definitions[0].effect.counts == (0, 1, 0, 0)


def test_words_that_many_programs_take_for_granted_are_no_fault():
    line = ": f pll-on uart-on adc-setup dma-setup irq-enable ;\n"
    project = project_of({"a.fs": line, "b.fs": line, "c.fs": line, "d.fs": ": g pll-on ;\n: h sawp ;"})
    found = [[one.code for one in alarms(project.analyze(path))] for path in project.sources]
    assert found == [[], [], [], ["undefined-word"]]
    assert all(project.analyze(path).diagnostics for path in project.sources)


def test_a_word_made_by_hand_has_its_comment_and_may_have_sisters():
    text = ": item: token start-compile end-compile, ;\nitem: size ( a -- n )\n: f size ;\n: g size@ ;"
    analysis = analyze(text, target=Target.of("zeptoforth"), dialect_chosen=True)
    assert analysis.definitions[2].effect.counts == (1, 1, 0, 0)
    assert [(one.code, one.severity) for one in analysis.diagnostics] == [("undefined-word", "hint")]


def test_a_module_that_names_itself_in_a_path_is_still_defined():
    others = {"b.fs": "begin-module misc\n: one 1 ;\n: two misc::one ;\nend-module"}
    assert alarms(analyze("begin-module a misc import : f ( -- n ) two ; end-module", others)) == []


def test_only_a_large_workspace_leaves_a_far_folder_to_the_index():
    texts = {"/p/a/x.fs": ": f helper ;", "/p/b/y.fs": ": helper 1 2 ;"}
    many = texts | {f"/p/c/{n}.fs": "" for n in range(300)}
    assert project_of(texts).analyze("/p/a/x.fs").definitions[0].effect.counts == (0, 2, 0, 0)
    analysis = project_of(many).analyze("/p/a/x.fs")
    assert analysis.definitions[0].effect is None
    assert analysis.diagnostics == []


def test_programs_that_share_a_file_read_it_once():
    library = "wordlist constant w  w set-current\n: hidden 1 ;\nw >order : shown hidden ; previous\n: open"
    texts = {
        "/p/lib.fs": library,
        "/p/a.fs": "include /p/lib.fs",
        "/p/b.fs": "unknown 1 2\ninclude /p/lib.fs",
    }
    project = project_of(texts)
    first, *others = project.in_every_program("/p/lib.fs")
    assert len(others) == 2
    assert all(one.forms == first.forms for one in others)


def test_a_name_that_siblings_define_in_two_ways_binds_no_caller():
    texts = {"/p/a.fs": ": f ( a b -- ) seek ;", "/p/b.fs": ": seek ( a -- ) drop ;"}
    assert [one.code for one in project_of(texts).analyze("/p/a.fs").diagnostics] == ["comment-mismatch"]
    texts["/p/c.fs"] = ": seek ( a b -- ) 2drop ;"
    assert project_of(texts).analyze("/p/a.fs").diagnostics == []


def test_a_name_with_no_suffix_is_the_nearest_file_whatever_its_suffix():
    tried = list(candidates("struct", "/p/a.4th", ["/library"]))
    assert tried.index("/library/struct") < tried.index("/p/struct.4th") < tried.index("/library/struct.fs")


def test_an_unknown_word_includes_the_file_that_is_named_after_it():
    texts = {
        "/p/a.fs": "fload /p/lib/b.fs\n: f ( -- ) one ;",
        "/p/lib/b.fs": ": one 1 ;",
        "/p/c.fs": ": one ;",
    }
    project = project_of(texts)
    assert [one.code for one in project.analyze("/p/a.fs").diagnostics] == [
        "undefined-word",
        "comment-mismatch",
    ]
    assert project.program_of("/p/lib/b.fs") == ["/p/a.fs", "/p/lib/b.fs"]
    texts["/p/c.fs"] = ": fload parse-name type ;"
    assert project_of(texts).program_of("/p/lib/b.fs") == ["/p/lib/b.fs"]


SKIPPED = "1 cells 2 = [if] 7 constant seven [then]\n1 cells 2 = [if] : f ( -- ) seven ; [then]\n"


def test_a_skipped_arm_has_the_words_of_earlier_ones_and_loaded_code_has_not():
    analysis = project_of({"/a.fs": SKIPPED + ": g seven ;"}).analyze("/a.fs")
    assert [one.code for one in analysis.diagnostics if one.start < len(SKIPPED)] == ["comment-mismatch"]
    assert analysis.definitions[-1].basis == "unknown"


def test_skipped_arms_are_read_where_the_nearest_loader_passes_the_file_over():
    texts = {
        "/p/x/a.fs": SKIPPED,
        "/p/x/b.fs": "1 cells 2 = [if] include /p/x/a.fs [then]",
        "/p/c.fs": "include /p/x/a.fs",
    }
    assert [one.code for one in project_of(texts).analyze("/p/x/a.fs").diagnostics] == ["comment-mismatch"]


def test_a_system_that_several_programs_show_explains_a_name_that_only_one_uses():
    shared = ": a is-zero is-even chop-off glue-on squeeze ;\n"
    rare = ["upcased", "bin-mode", "trimmed", "dice-roll", "wait-tick"]
    texts = {f"/p/{number}/main.fs": shared for number in range(3)}
    texts |= {f"/p/{name}/main.fs": f": b {name} ;" for name in rare}
    project = project_of(texts)
    assert [severities(project, path) for path in texts] == [[("unknown-words", "information")]] * len(texts)


def test_comments_in_braces_show_swiftforth_unless_the_braces_are_tests_or_the_projects_own():
    def dialect(text):
        return project_of({"a.fs": text}).analyze("a.fs").target.dialect

    remark = "{ the words of this game }\n"
    assert dialect(remark + ": twice ( n -- n ) { Double the number } 2* ;") == "swiftforth"
    assert dialect(": { ;\n" + remark) == "gforth"
    assert dialect("{ one two three -> six }") == "gforth"


def test_require_may_name_a_word_before_its_file():
    project = project_of({"a.fs": "REQUIRE one lib.f\n: f ( -- n ) one ;", "lib.f": ": one 1 ;"})
    assert project.analyze("a.fs").diagnostics == []


def test_a_librarys_wide_name_does_not_bind_a_file_that_uses_it_as_one_cell():
    library = "".join(f": f{n} ( x -- ) {n} m+ d. ;\n" for n in range(9))
    user = "require lib.fs\n: left ( x -- ) 1- . ;\n: right ( x -- ) 1+ . ;\n: turn ( d -- ) f0 ;"
    assert alarms(project_of({"lib.fs": library, "a.fs": user}).analyze("a.fs")) == []


def test_a_hex_number_is_read_so_where_a_sibling_leaves_the_base_in_hex():
    for first, expected in (("hex", []), ("decimal", ["undefined-word"])):
        project = project_of({"/p/a.fs": first, "/p/b.fs": "0C constant twelve"})
        assert [one.code for one in project.analyze("/p/b.fs").diagnostics] == expected


def test_hex_numbers_of_letters_alone_count_where_a_sibling_leaves_the_base_in_hex():
    project = project_of({"/p/a.fs": "hex", "/p/b.fs": ": pin ( n -- n ) C max E min ;"})
    assert project.analyze("/p/b.fs").diagnostics == []


def test_a_siblings_own_version_of_an_extension_counts_though_it_cannot_be_followed():
    texts = {"pins.fs": "defer port\n: on port execute ;\n: linger ;", "lamp.fs": ": light 5 on linger ;"}
    assert alarms(project_of(texts).analyze("lamp.fs")) == []


def test_a_home_made_system_is_shown_by_its_many_words_and_may_have_strings_of_its_own():
    texts = {
        f"/p/{name}.fs": "".join(f": {name}{n} native-{name * n} ;\n" for n in range(12)) for name in "ab"
    }
    texts["/p/c.fs"] = ': title ( -- n ) "hello" ;'
    assert severities(project_of(texts), "/p/c.fs") == [("comment-mismatch", "information")]
    alone = {"/p/c.fs": texts["/p/c.fs"]}
    assert severities(project_of(alone), "/p/c.fs") == [("comment-mismatch", "warning")]


def test_the_words_of_a_dialects_modules_are_no_evidence_for_another():
    texts = {f"/p/{name}.fs": "pin import timer import" for name in "ab"}
    texts["/p/c.fs"] = ": ring high 3 pin! low 3 pin! 3 pin@ 3 output-pin ;"
    analysis = project_of(texts).analyze("/p/c.fs")
    assert analysis.target.dialect == "zeptoforth"
    assert alarms(analysis) == []


@pytest.mark.parametrize(("body", "expected"), [("red", 1), ("red green blue", 0)])
def test_many_words_from_a_later_file_show_that_it_was_loaded_before(body, expected):
    texts = {"a.fs": f": show {body} ;\ninclude b.fs", "b.fs": ": red ; : green ; : blue ;"}
    assert len(alarms(project_of(texts).analyze("a.fs"))) == expected


@pytest.mark.parametrize(("words", "expected"), [(10, 1), (60, 0)])
def test_a_project_with_a_kernel_of_its_own_is_not_held_to_gforths_rules(words, expected):
    plain = [row.name for row in table("core") if not row.behaviour][:words]
    texts = {"/p/kernel.fs": "".join(f"code {name} end-code\n" for name in plain), "/p/a.fs": '." no end'}
    assert len(alarms(project_of(texts).analyze("/p/a.fs"))) == expected


def test_a_module_of_a_sibling_has_its_own_word_of_a_built_in_name():
    texts = {
        "/p/core.fs": "begin-module safe begin-module raw : @ @ ; end-module : @ frob ; : setup ; end-module",
        "/p/a.fs": "safe import\n: peek ( a -- ) setup raw::@ ;",
    }
    project = project_of(texts, target=Target.of("zeptoforth"), dialect_chosen=True)
    assert [one.code for one in alarms(project.analyze("/p/a.fs"))] == ["comment-mismatch"]
