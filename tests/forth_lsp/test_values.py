import time

import pytest


def hover(editor, uri, line, character):
    deadline = time.monotonic() + 120
    while "Still running" in (text := editor.hover(uri, line, character)) and time.monotonic() < deadline:
        time.sleep(0.1)
    return text


def at(editor, marked, name="a.fs"):
    above = marked[: marked.index("^")].split("\n")
    return hover(editor, editor.open(marked.replace("^", ""), name), len(above) - 1, len(above[-1]))


def missing(text, *parts):
    return [(part, text) for part in parts if part not in text]


def test_values_come_from_tests_in_other_files(editor):
    (editor.root / "lib.fs").write_text(text := ": first ( addr u -- c ) drop c@ ;")
    (editor.root / "one.fs").write_text('require lib.fs  T{ s" abc" first -> 97 }T')
    (editor.root / "two.fs").write_text('require lib.fs\n: initial first ;\nT{ s" xyz" initial -> 0 }T')
    editor.start()
    uri = editor.open(text, "lib.fs")
    told = hover(editor, uri, 0, 3)
    assert not missing(told, "2 times", 'before  ( "abc" )  \\ addr u', "the test on line 1 of one.fs")
    assert told.index("the failed test on line 3 of two.fs") < told.index("one.fs")
    assert not missing(hover(editor, uri, 0, 29), 'before  ( &"abc" )', "after   ( 97:'a' )")
    (editor.root / "one.fs").write_text('require lib.fs  T{ s" quite another" first -> 113 }T')
    assert "abc" not in editor.hover(uri, 0, 3) and "quite another" in hover(editor, uri, 0, 3)


def test_the_programs_of_many_users_are_found_in_the_background(editor):
    (editor.root / "lib.fs").write_text(text := ": twice dup + ;")
    for number in range(6):
        (editor.root / f"t{number}.fs").write_text(f"require lib.fs  T{{ {number} twice -> {2 * number} }}T")
    editor.start()
    assert "6 times" in hover(editor, editor.open(text, "lib.fs"), 0, 9)


CASES = [
    (": f 0 100 0 do i ^+ loop ; f", ["100 times", "run 3 of 100", "locals  i=99", "after   ( 4950 )"]),
    (": f { a f: r } a 1+ ^to a ; 4 2e f", ["from line 1", "locals  a=4→5  r=2.0e"]),
    (": f ^>r 1 r> ; 7 f", ["return  ( ) → ( 7 )"]),
    (": f if 1 else ^2 then ; T{ 1 f -> 1 }T", ["it never ran, though its definition ran once"]),
    ("create buffer 9 cells allot : f buffer ^cell+ ; f", ["( buffer )", "( buffer+8 )"]),
    (": f ['] dup 1 2 < 3. 1e ^noop ; f", ["( xt:dup true 3. F: 1.0e )"]),
    (': f s" abc" drop 1 ^+ ; f', ['( &"abc" 1 )', '( &"abc"+1 )']),
    (': f ^." hi" ; f', ["after   the stacks are empty", "prints  hi"]),
    (": f 1 0 ^/ ; f", ["before  ( 1 0 )", "stops:  division by zero"]),
    (": f 1 ^1+ 0 / ;\nf", ["after   ( 2 )", "until a fault at line 2: division by zero"]),
    (": k create , does> ^@ ; 5 k five five", ["( five )", "( 5 )"]),
    (
        ": ^count-a ( c-addr u -- n ) 0 -rot bounds ?do i c@ 108 = - loop ;",
        ["made-up", '( "hello" )', "( 2 )"],
    ),
    (": size ( n -- u ) dup 0< if ^negate then ;", ["made-up", "before  ( -3 )", "after   ( 3 )"]),
    (": f ( n -- n ) dup 77 = if ^1+ then ;", ["it never ran with made-up inputs"]),
    (": ^peek cell+ @ ;", ["made-up", "( scratch )", "( 0 )"]),
    (": next-of ( node -- x ) @ ^@ ;", ["made-up", "after   ( 0 )"]),
    (": ^at ( n table -- x ) swap cells + @ ;", ["( 3 scratch )"]),
    (": ^far ( node -- x ) @ @ @ @ ;", ["needs data that cannot be made up"]),
    (": ^twice postpone dup postpone + ; immediate", ["after "]),
    ("variable v  : ^bump ( -- n ) 1 v +! v @ ;", ["by itself", "after   ( 1 )"]),
    (": low nope ;\n: main low ;\n^main", ["`main` is not defined, because of a fault at line 1: `nope`"]),
    (": low nope ;\n: main ^1 low ;", ["loading failed at line 2", "line 1: `nope` is not defined"]),
    ("utime drop 0= [if]\n: ^f 1 ;\n[then]", ["this is not compiled when the file is loaded"]),
    (": w begin again ; w\n2 3 ^+", ["( 5 )", "a sixth of `limits.test_seconds`, which is 6"]),
]


def test_what_hover_shows(editor):
    editor.start(limits={"test_seconds": 6})
    found = [missing(at(editor, marked, f"{n}/a.fs"), *parts) for n, (marked, parts) in enumerate(CASES)]
    assert [one for one in found if one] == []


def test_a_failed_last_run_is_not_said_to_be_missing(editor):
    editor.start()
    told = at(editor, ": f ^1+ ;\nT{ 1 f -> 2 }T\nT{ 2 f -> 0 }T")
    assert told.index("run 2 of 2") < told.index("run 1 of 2") and "not kept" not in told


def test_a_made_up_run_leaves_nothing_for_the_next(editor):
    editor.start()
    uri = editor.open("variable v\n: bump ( -- n ) 1 v +! v @ ;\n: look ( -- n ) v @ ;")
    assert "after   ( 1 )" in hover(editor, uri, 1, 3) and "after   ( 0 )" in hover(editor, uri, 2, 3)


def test_a_program_is_loaded_once_until_an_edit_can_change_it(editor):
    editor.start()
    uri = editor.open(text := ": now utime drop ;\nnow")
    first = hover(editor, uri, 0, 12)
    editor.replace(editor.open("1", "other.fs"), 2, "2")
    assert "after" in first and editor.hover(uri, 0, 12) == first
    editor.replace(uri, 2, text + " drop")
    assert hover(editor, uri, 0, 12) != first


def test_a_slow_run_goes_on_in_the_background(editor):
    editor.start(limits={"hover_seconds": 0.01, "test_seconds": 600})
    uri = editor.open(": f 0 300000 0 do i + loop ;\nf")
    assert "Still running" in editor.hover(uri, 1, 0)
    assert "after   ( 44999850000 )" in hover(editor, uri, 1, 0)


def test_values_at_the_ends_of_lines(editor):
    def hints():
        span = {"start": {"line": 0, "character": 0}, "end": {"line": 9, "character": 0}}
        found = editor.ask("textDocument/inlayHint", {"textDocument": {"uri": uri}, "range": span})["result"]
        return [one["label"] for one in found]

    def show(**wish):
        command = {"command": "forth.showValues", "arguments": [{"uri": uri, **wish}]}
        return editor.ask("workspace/executeCommand", command)["result"]

    editor.start({"workspace": {"inlayHint": {"refreshSupport": True}}}, value_hints=True)
    uri = editor.open(": f ( a b -- c )\n  +\n  dup 0< if\n  negate\n  then ;\n3 4 f")
    symbolic = hints()
    assert symbolic and "( 7 )" not in symbolic
    assert show(show=True) == {"shown": True}
    while hints() == symbolic:
        editor.wait("method", "workspace/inlayHint/refresh")
    assert hints() == ["( 3 4 )", "( 7 )", "( 7 )", "never ran", "( 7 )", "( 7 )"]
    assert show() == {"shown": False} and hints() == symbolic


@pytest.mark.parametrize(("formats", "kind"), [([], "plaintext"), (["markdown"], "markdown")])
def test_hover_is_in_the_format_that_the_client_takes(editor, formats, kind):
    editor.start({"textDocument": {"hover": {"contentFormat": formats}}})
    contents = editor.at("hover", "1 2 ^+")["contents"]
    assert (contents["kind"], "```" in contents["value"]) == (kind, kind == "markdown")


def test_hover_is_brief_about_comments_and_alternatives(editor):
    editor.start(evaluate=False)
    assert "Its comment" not in at(editor, ": ^f ( a, b -- b, a ) swap ;")
    ways = " ".join(f"dup {n} = if drop {'1 ' * n} {n} else" for n in range(1, 6))
    told = at(editor, f": f {ways} drop 0 then then then then then ^dup ;", "b.fs")
    assert not missing(told, "more\n", "(https://forth-standard.org/standard/core/DUP)")


def test_hover_tells_what_a_variable_holds_and_what_is_a_guess(editor):
    editor.start(evaluate=False)
    assert not missing(at(editor, "variable ^v\n: set here v ! ;"), "address", "Stored to in `set` (a.fs:2)")
    assert "is a guess" in at(editor, "defer s  : ^t s s ;  ' 2* is s  : set @ is s ;", "b/a.fs")


def test_a_large_program_runs_only_the_files_of_tests_that_bear_on_a_word(editor):
    for number in range(5):
        (editor.root / f"lib{number}.fs").write_text(f"\\ {'prose ' * 9000}\n: add{number} {number} + ;")
        test = f"require lib{number}.fs\nT{{ 1 add{number} -> {number + 1} }}T\n"
        (editor.root / f"t{number}.fs").write_text(test)
    (editor.root / "t0.fs").write_text("require lib0.fs  nope\nT{ 1 add0 -> 1 }T\n")
    (editor.root / "t1.fs").write_text("require lib1.fs  7 constant seven\nT{ 1 add1 -> 2 }T\n")
    (editor.root / "t4.fs").write_text(text := "require lib4.fs\nT{ seven add4 add2 -> $D }T\n")
    (editor.root / "all.fs").write_text("".join(f"include t{number}.fs\n" for number in range(5)))
    editor.start()
    told = hover(editor, editor.open((editor.root / "lib4.fs").read_text(), "lib4.fs"), 1, 9)
    assert not missing(told, "from the test on line 2 of t4.fs", "after   ( 11 )") and "nope" not in told
    command = {"command": "forth.runTests", "arguments": [{"uri": editor.open(text, "t4.fs")}]}
    assert [row["status"] for row in editor.ask("workspace/executeCommand", command)["result"]] == ["passed"]
