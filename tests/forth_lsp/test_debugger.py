import subprocess
import sys
import time

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.debug_client import Client
from tests.runtime.random_programs import program

SHAPES = """: square ( n -- n2 ) dup * ;
: area ( w h -- n )
  * ;
3 square
4 area .
"""
LONG = """variable total
: add ( n -- ) dup 1 and if total +! else drop then ;
: spin ( n -- ) 0 do i add loop ;
: main 7 20000 spin
  total @ + ;
main
"""


@pytest.fixture
def client(tmp_path):
    client = Client(tmp_path)
    yield client
    client.close()


def test_steps_go_over_into_and_out_by_one_word(client):
    assert client.start(SHAPES, [4])["reason"] == "breakpoint"
    assert client.words("next", "stepIn", "next") == "square dup *"
    assert [(one["name"], one["line"]) for one in client.frames()] == [("square", 1), ("a.fs", 4)]
    assert client.words("stepOut", "next", "stepIn") == "4 area *"
    assert client.values() == {"h": "4", "w": "9"}
    assert (
        client.words("stepBack", "stepBack", "stepBack", "next", "next", "next") == "area 4 square 4 area ."
    )
    assert client.move("continue") == {"exitCode": 0} and client.output() == "36 "


def test_a_breakpoint_moves_to_a_word_that_runs(client):
    client.prepare(SHAPES)
    told = client.break_at({"line": 1, "column": 26}, 2, 9)
    assert [(one["verified"], one.get("line")) for one in told] == [(True, 1), (True, 3), (False, None)]
    assert client.words("configurationDone", "continue") == "* *"


def test_steps_follow_every_way_of_calling(client):
    (client.root / "lib.fs").write_text("7 drop")
    text = """: k create , does> @ ;  5 k five  : q [: 1 ;] execute ;  : bad 9 throw ;
    : now 2 postpone literal ; immediate
    include lib.fs five q ' bad catch : z now ;"""
    client.start(text, [3])
    wanted = "7 drop five @ ; q [: execute 1 ;] ; ' catch 9 throw : now 2 postpone ; end"
    assert client.words(*["stepIn"] * len(wanted.split())) == wanted


def test_conditions_counts_and_messages(client):
    text = ": f { n }\n 9 0 do\n i drop\n loop ;\n5 f"
    client.start(text, [{"line": 3, "condition": "i n ="}, {"line": 4, "logMessage": "i is {i}"}])
    assert client.values("Locals") == {"i": "5", "n": "5"}
    assert client.values("Return stack") == {"index": "5", "limit": "9"}
    assert client.output("console").splitlines() == [f"i is {n}" for n in range(5)]
    client.break_at({"line": 3, "hitCondition": "2"})
    client.move("continue")
    assert client.values("Locals")["i"] == "7"


def test_breakpoints_on_a_name_and_on_a_store(client):
    client.prepare("variable v  0 value w\n: set v ! ;\n: f 0 set 1 . 0 to w ;\nf")
    client.ask("setFunctionBreakpoints", breakpoints=[{"name": "SET"}, {"name": "."}])
    assert (client.move("configurationDone")["reason"], client.word()) == ("function breakpoint", "v")
    variables = client.reference("Variables")
    ids = [
        client.ask("dataBreakpointInfo", variablesReference=variables, name=name)["dataId"] for name in "vw"
    ]
    client.ask("setDataBreakpoints", breakpoints=[{"dataId": one} for one in ids])
    stops = [(client.move("continue")["reason"], client.frames()[0]["name"]) for _ in range(3)]
    assert stops == [("data breakpoint", "set"), ("function breakpoint", "f"), ("data breakpoint", "f")]


@pytest.mark.parametrize("checkpoints", [True, False])
def test_a_throw_in_compiled_code_stops_before_its_word(client, checkpoints):
    text = ": inner 100 swap / drop ;\n: f 8 0 9000 do i inner -1 +loop ;\n: g ['] f catch . drop f ;\n1 g"
    stop = client.start(text, checkpoints=checkpoints)
    assert (stop["reason"], stop["text"]) == ("exception", "division by zero (-10)")
    assert (client.word(), client.stack(), client.output()) == ("/", "8 100 0", "-10 ")
    assert [one["name"] for one in client.frames()] == ["inner", "f", "g", "a.fs"]
    assert client.move("continue") == {"exitCode": 1} and "a.fs:4" in client.output("console")


def test_a_word_that_is_not_defined_stops_there(client):
    assert "not defined" in client.start(": f 1\n  nope ;")["text"]
    assert client.word() == "nope"


def test_endless_recursion_is_a_stop(client):
    assert "return stack overflow" in client.start(": f recurse 1 ; f")["text"]
    assert client.ask("stackTrace", threadId=1, levels=5)["totalFrames"] > 1000


def test_one_test_is_debugged_alone(client):
    text = ": half\n 2/ ;\nT{ 8 half -> 5 }T\nT{ 6 half -> 4 }T\nT{ 1 half -> 9 }T"
    client.start(text, [2], testLine=4)
    assert client.stack() == "6"
    assert client.move("continue")["text"] == "test failed: expected 4, got 3"
    assert client.words("reverseContinue") == "2/" and client.stack() == "6"
    client.ask(
        "setVariable",
        variablesReference=client.reference("Data stack"),
        name=client.rows("Data stack")[0]["name"],
        value="8",
    )
    assert client.move("continue") == {"exitCode": 0}


@pytest.mark.parametrize("loop", ["0 begin 1+ again", "0 ['] spin catch", "begin 9000 ms again"])
def test_pause_stops_an_endless_loop(client, loop):
    client.prepare(f": spin begin 1+ again ;\n: inner {loop} ;\n: f 5 inner ;\n.( go) ' f execute")
    client.ask("configurationDone")
    client.wait(lambda one: one.get("event") == "output")
    assert client.move("pause")["reason"] == "pause"
    assert [one["name"] for one in client.frames()][-3:] == ["inner", "f", "a.fs"]
    before = client.word(), client.stack()
    assert before[1].startswith("5")
    if "ms" not in loop:
        assert "end" not in client.words("stepBack", "next")
        assert (client.word(), client.stack()) == before


def test_a_breakpoint_is_reached_through_a_token_from_compiled_code(client):
    text = "defer hook\n: f 7 9000 0 do i 8000 = if i hook then loop ;\n: g\n drop ;\n' g is hook f"
    client.start(text, [4])
    assert (client.stack(), client.values("Locals", 2)) == ("7 8000", {"i": "8000"})
    assert client.words("stepBack", "stepBack", "stepBack") == "hook i if"


@pytest.mark.parametrize("checkpoints", [True, False])
def test_going_back_takes_memory_back(client, checkpoints):
    client.start(LONG, [5], checkpoints=checkpoints)
    assert client.values("Variables") == {"total": "100000000"}
    assert client.words("stepBack") == "spin" and client.values("Variables") == {"total": "0"}
    client.move("continue")
    client.break_at({"line": 2, "condition": "dup 19997 ="})
    client.move("reverseContinue")
    assert (client.stack(), client.values("Variables")) == ("7 19997", {"total": str(10**8 - 19997 - 19999)})
    assert client.words("next", "next", "next", "next", "stepBackToOrigin") == "1 and if total i"
    client.break_at()
    assert client.move("reverseContinue")["reason"] == "entry"


@pytest.mark.parametrize("turn", ["i data + c@ +", "3 i data + c!", "hook", "['] 1+ execute"])
def test_going_back_into_a_loop_that_ran_compiled_finds_its_last_turn(client, turn):
    text = f"""create data 9000 allot  data 9000 1 fill  defer hook  ' 1+ is hook
        : turns 9000 0 do {turn}
          loop ;
        0 turns turns
        drop"""
    client.start(text, [5])
    total = client.stack()
    client.break_at(3)
    assert client.move("reverseContinue")["reason"] == "breakpoint"
    assert (client.values("Locals"), client.stack()) == ({"i": "8999"}, total)
    assert client.frames()[1]["column"] == 17


def test_the_maker_of_an_item_is_found_through_shuffles_and_locals(client):
    client.start(": pass { a } a >r 1 r> ;\n2 3 + 9000 0 [do] [loop] 8 swap pass\n.", [3])
    assert client.words("stepBackToOrigin") == "+"


def test_going_back_repeats_no_effect_and_takes_output_back(client):
    text = """s" log" r/w open-file throw value log  log file-size throw log reposition-file throw
    s" x" log write-file throw  utime drop  key emit
    drop"""
    (client.root / "log").write_text("")
    client.start(text, [3], input="q")
    stack = client.stack()
    client.break_at(1, 3)
    client.move("reverseContinue")
    assert "\x1b[2J" in client.output("console")
    client.move("continue")
    assert (client.stack(), client.output(), (client.root / "log").read_text()) == (stack, "qq", "x")


def test_items_are_shown_by_type(client):
    text = """begin-structure point field: p.x ffield: p.y end-structure
    create p point allot  3 p p.x !  2e p p.y f!
    create row 7 , 8 , 9 ,  fvariable scale  1.5e scale f!  2variable big  5. big 2!
    defer hook  ' dup is hook  : f ( c-addr u d flag xt addr -- ) ( F: r -- )
      drop 2drop 2drop 2drop fdrop ;
    s" abc" 7. true ' f row cell+ 0.5e f"""
    client.start(text, [5])
    assert client.values() == {
        "addr": "row+8",
        "xt": "xt:f",
        "flag": "true",
        "d": "7.",
        "u": "3",
        "c-addr": '"abc"',
    }
    assert client.values("Float stack") == {"r": "0.5e"}
    variables = {one["name"]: one for one in client.rows("Variables")}
    assert [variables[name]["value"] for name in ("scale", "big", "hook")] == ["1.5e", "5.", "xt:dup"]
    assert client.values(variables["p"]["variablesReference"]) == {"p.x": "3", "p.y": "2.0e"}
    cells = variables["row"]["variablesReference"]
    assert client.ask("setVariable", variablesReference=cells, name="+8", value="$10")["value"] == "16"
    assert client.values(cells) == {"+0": "7", "+8": "16", "+16": "9"}


def test_the_console_changes_the_program_and_a_watch_does_not(client):
    client.start("variable v\n: f { n }\n n v @ + . ;\n5 f", [3])
    assert client.evaluate("9 v ! 1 to n  : junk ;  n v @ +", "watch") == "10"
    assert (client.evaluate("v", "hover"), client.evaluate("n", "hover"), client.stack()) == ("0", "5", "")
    for text in ("junk", 's" gone" w/o create-file', ": w begin again ; w"):
        assert not client.send("evaluate", expression=text, context="watch")["success"]
    assert not (client.root / "gone").exists()
    assert client.evaluate("30 v !  n 1+ to n  1 .") == "1 ( )"
    assert client.words("next", "next", "stepBack", "stepBack") == "v @ v n"
    client.move("continue")
    assert client.output() == "36 "


def test_input_comes_from_the_console(client):
    client.prepare("key emit  pad 9 accept pad swap type")
    client.ask("configurationDone")
    for line in ("y", "hello"):
        client.wait(lambda one: "waits for input" in one.get("body", {}).get("output", ""))
        client.evaluate(line)
    assert client.outcome() == {"exitCode": 0} and client.output() == "yhello"


def test_code_runs_after_loading_with_its_arguments(client):
    client.start(": f\n next-arg type ;", [2], code="f", args=["one"])
    assert client.ask("source", sourceReference=client.frames()[1]["source"]["sourceReference"]) == {
        "content": "f"
    }
    client.move("continue")
    assert client.output() == "one"


def test_strongforth_is_stepped_with_its_types(client):
    (client.root / ".forth-lsp.toml").write_text('dialect = "strongforth"')
    client.start(": HALF ( FLOAT -- 1ST )\n 2E0 / ;\n3E0 HALF .", [2])
    assert client.words("next", "next", "stepBack") == "/ ; /"
    assert client.values()["by type"] == "3E0 2E0" and client.evaluate("+", "watch") == "5.0e"


def test_bad_requests_get_answers_and_the_adapter_lives(client):
    client.write(b"{not json")
    client.write(b"[1]")
    for command, arguments, why in [
        ("launch", {}, "`program` is missing"),
        ("launch", {"program": "none.fs"}, "no such file: none.fs"),
        ("launch", {"program": 3}, "`program` must be a string"),
        ("fly", {}, "not supported"),
        ("next", {}, "has not started"),
        ("setBreakpoints", {"source": []}, "must be an object"),
    ]:
        assert why in client.send(command, **arguments)["message"]
    assert client.start("1 2", stopOnEntry=True)["reason"] == "entry"
    assert "no variables" in client.send("variables", variablesReference=99)["message"]
    assert "stack is empty" in client.send("stepBackToOrigin")["message"]
    assert client.words("stepBack", "next", "next") == "1 2 end"
    assert "has ended" in client.send("stackTrace")["message"]


@pytest.mark.skipif(sys.platform == "win32", reason="needs ps")
@pytest.mark.parametrize("ending", ["disconnect", "kill"])
def test_no_process_is_left_behind(client, ending):
    def processes():
        listing = subprocess.run(["ps", "-eo", "pid=,ppid=,pgid=,stat="], capture_output=True, text=True)
        return [row for row in map(str.split, listing.stdout.splitlines()) if row[3][0] != "Z"]

    client.start(LONG + ": w begin again ; w", [5])
    (group,) = {row[2] for row in processes() if row[1] == str(client.process.pid)}
    client.move("stepBack")
    client.break_at()
    client.ask("continue", threadId=1)
    assert len([row for row in processes() if row[2] == group]) > 1
    client.ask(ending) if ending == "disconnect" else client.process.kill()
    deadline = time.monotonic() + 30
    while (left := [row for row in processes() if row[2] == group]) and time.monotonic() < deadline:
        time.sleep(0.1)
    assert left == []


@settings(max_examples=4, derandomize=True, deadline=None, suppress_health_check=[*HealthCheck])
@given(st.integers(0, 10_000), st.booleans(), st.randoms(use_true_random=True))
def test_the_same_step_has_the_same_state_whichever_way_it_is_reached(tmp_path, seed, checkpoints, chance):
    def state():
        frames = [(one["line"], one["column"]) for one in client.frames()]
        scopes = ("Data stack", "Float stack", "Return stack", "Locals", "Variables")
        return (
            frames,
            [client.values(scope) for scope in scopes],
            client.evaluate("data 10 cells dump", "watch"),
        )

    text = program(seed, words=3)
    client = Client(tmp_path)
    try:
        client.start(text, [len(text.splitlines()) - 1], checkpoints=checkpoints)
        client.break_at()
        states, place = [state()], 0
        for _ in range(30):
            back = place > 0 and chance.random() < 0.35
            place += -1 if back else 1
            if "exitCode" in client.move("stepBack" if back else "stepIn"):
                break
            states += [state()] * (place == len(states))
            assert state() == states[place]
    finally:
        client.close()
