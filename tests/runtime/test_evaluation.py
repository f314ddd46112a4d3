import pickle
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

from analyzer.language.words.dialects import Target
from analyzer.language.words.notation import effect_of
from runtime.jobs import Evaluate, Job, Limits, RunTests, Trial
from runtime.testing import run_tests
from runtime.worker import Worker


@pytest.fixture(scope="module")
def worker():
    worker = Worker()
    yield worker
    worker.close()


def job(folder, text):
    path = str(folder / "a.fs")
    return Job(Target(), path, (path,), {path: text}, (), (str(folder),))


def last_word(worker, folder, text, **limits):
    lines = text.split("\n")
    place = len(lines) - 1, lines[-1].rfind(" ") + 1
    loaded = job(folder, text)._replace(limits=Limits(**limits))
    return worker.values(Evaluate(loaded, *place, {}, lines[-1][place[1] :]))


def test_a_killed_worker_is_replaced(worker, tmp_path):
    before = last_word(worker, tmp_path, "1 2 +")
    worker._child.process.kill()
    worker._child.process.wait()
    assert last_word(worker, tmp_path, "1 2 +") == before and not before.problem


def test_results_of_each_kind(tmp_path):
    text = "testing sums\nT{ 1 2 + -> 3 }T\nT{ 1 0 /\n -> 0 }T T{ 1 2e -> 1 3e }T\n{ 1 -> 1 }"
    assert [(r.line, r.status, r.expected, r.actual, r.heading) for r in run_tests(job(tmp_path, text))] == [
        (2, "passed", "3", "3", "sums"),
        (3, "error", "", "", "sums"),
        (4, "failed", "1 F: 3.0e", "1 F: 2.0e", "sums"),
        (5, "passed", "1", "1", "sums"),
    ]


def test_a_file_with_its_own_tester_still_gets_results(tmp_path):
    results = run_tests(job(tmp_path, ": t{ ; : -> ; : }t ;\nT{ 1 -> 2 }T"))
    assert [result.status for result in results] == ["failed"]


def test_a_test_may_be_closed_inside_a_word(tmp_path):
    results = run_tests(job(tmp_path, ": t{ ; : -> ; : }t ; : is-one -> 1 }T ;\nT{ 1 is-one\nT{ 2 is-one"))
    assert [result.status for result in results] == ["passed", "failed"]


def test_doubles_stay_doubles_through_shuffles(worker, tmp_path):
    values = last_word(worker, tmp_path, "1.5e 5. 1 0 2swap")
    assert (values.before, values.after) == ("( 5. 1 0 F: 1.5e )", "( 1 0 5. F: 1.5e )")


@pytest.mark.parametrize("line", [": f nope ;", ": f begin again ; f", "1 0 /", "bye", "key"])
def test_a_bad_line_does_not_take_later_values(worker, tmp_path, line):
    assert last_word(worker, tmp_path, f"{line}\n2 3 +").after == "( 5 )"


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        (": f begin again ; : g begin ['] f catch drop again ; g", "too long"),
        (": f recurse 1 ; f", "return stack overflow"),
        (": f begin 9999 spaces again ; f", "prints too much"),
        (": f try restore begin again endtry ; f", "too long"),
        (": f begin 1000000 allocate throw drop again ; f", "no memory left"),
        (
            ": f 99 0 do i 0 <# #s #> w/o create-file throw 9000000. rot resize-file throw loop ; f",
            "too large",
        ),
        ("1 bye", "ends the program"),
        ("123456789012 @", "invalid memory address"),
        ('s" .." open-dir', "outside the workspace"),
        ("1 key", "waits for input"),
        ('s" echo" system', "cannot run"),
        ('s" ../outside.txt" r/o open-file', "outside the workspace"),
    ],
)
def test_the_sandbox_says_why_it_stopped(worker, tmp_path, text, problem):
    assert problem in last_word(worker, tmp_path, text).problem
    assert last_word(worker, tmp_path, "1 1+").after == "( 2 )"


def test_the_sandbox_does_not_wait(worker, tmp_path):
    values = last_word(worker, tmp_path, "1 100000 ms")
    assert (values.after, values.origin) == ("( 1 )", "`ms` did not wait")


def test_the_disk_is_left_alone(worker, tmp_path):
    (tmp_path / "kept").write_text("x")
    assert last_word(worker, tmp_path, 's" new" w/o create-file nip s" kept" delete-file').after == "( 0 0 )"
    assert [path.name for path in tmp_path.iterdir()] == ["kept"]


def test_a_cancelled_run_stops_and_the_next_works(worker, tmp_path):
    cancel = threading.Event()
    threading.Timer(0.3, cancel.set).start()
    (row,) = worker.run_tests(RunTests(job(tmp_path, ": f begin again ; T{ f -> }T")), cancel)
    assert "cancelled" in row.message
    assert last_word(worker, tmp_path, "1 1+").after == "( 2 )"


def statuses(folder, text):
    return [result.status for result in run_tests(job(folder, text))]


def test_braces_are_a_test_only_where_they_are_a_testers(tmp_path):
    assert statuses(tmp_path, ": { ; : -> ; : } ;\n{ 1\n-> 2 }") == ["failed"]
    assert statuses(tmp_path, ": { 4 ; : testing 1+ ;\nT{ { testing -> 5 }T") == ["passed"]


def test_float_closers_have_a_tolerance(tmp_path):
    near = "T{ 1 1e -> 1 1.001e xr}t\n"
    text = f"{near} 1e-2 rel-near f! {near} set-exact {near} T{{ 1 -> 1 r}}t"
    assert statuses(tmp_path, text) == ["failed", "passed", "failed", "failed"]


def test_closers_find_the_floats_on_a_unified_stack(tmp_path):
    text = "T{ 1e 3e f/ 7 -> 0.33333333333333e 7 rx}t T{ 1e 7 -> 2e 7 rx}t"
    first, second = run_tests(job(tmp_path, text)._replace(target=Target(cell_bits=32, unified_floats=True)))
    assert (first.status, second.message) == ("passed", "expected 7 F: 2.0e, got 7 F: 1.0e")


def test_a_tester_that_makes_its_own_checks(tmp_path):
    text = """variable failures : t{ ; : }t depth failures +! ; : ?s <> if ." differ" 1 failures +! then ;
        t{ 1 1 ?s }t  t{ 1 2 ?s }t  t{ 1 0 / }t  : f t{ 3 3 ?s }t ; f  t{ 4 }t"""
    results = run_tests(job(tmp_path, text))
    assert [result.status for result in results] == ["passed", "failed", "error", "passed", "failed"]
    assert (results[1].expected, results[1].actual, results[1].message) == ("2", "1", "differ")


def test_a_test_sees_a_change_to_an_item_from_before_it(tmp_path):
    assert statuses(tmp_path, "5 T{ 1+ -> 7 }T 5 T{ 1+ -> 6 }T") == ["failed", "passed"]


def test_a_fault_in_a_file_that_is_loaded_first_is_told(tmp_path):
    (tmp_path / "lib.fs").write_text("nope")
    results = run_tests(job(tmp_path, "include lib.fs T{ -> }T"))
    assert [(Path(one.path).name, one.status) for one in results] == [("lib.fs", "error"), ("a.fs", "passed")]


@pytest.mark.parametrize(
    ("text", "told"),
    [("nope\n: f 1 ;", True), (": f 1 ;\nnope", False), ("variable v\n: f v @ ;\nnope v !", True)],
)
def test_a_value_mentions_only_faults_that_may_bear_on_it(worker, tmp_path, text, told):
    line = text[: text.index(": f")].count("\n")
    path = str(tmp_path / "a.fs")
    trial = worker.record(Trial(job(tmp_path, text), ("f", path, line), effect_of("-- n"), True))
    assert trial.result.after
    assert trial.origins[trial.result.origin].after_fault == told


def test_scratch_files_can_be_read_back_and_loaded(worker, tmp_path):
    text = """s" n.fs" w/o create-file drop value f  s" 42 " f write-file drop  6. f resize-file drop
        include n.fs f file-size"""
    assert last_word(worker, tmp_path, text).after == "( 42 6. 0 )"
    assert list(tmp_path.iterdir()) == []


def test_a_link_does_not_lead_out_of_the_workspace(worker, tmp_path):
    (tmp_path / "secret").write_text("1")
    (inside := tmp_path / "inside").mkdir()
    (inside / "link.fs").symlink_to(tmp_path / "secret")
    assert "outside the workspace" in last_word(worker, inside, 's" link.fs" included').problem


@pytest.mark.parametrize(
    ("limits", "text", "problem"),
    [
        ({"output_kb": 1}, "2000 spaces", "prints too much"),
        ({"memory_mb": 4}, "8000000 allocate throw", "no memory left"),
        ({"hover_seconds": 0.03}, ": f 3000000 0 do loop ; f", "too long"),
    ],
)
def test_limits_can_be_set_and_are_named(worker, tmp_path, limits, text, problem):
    told = last_word(worker, tmp_path, text, **limits).problem
    assert problem in told and "`limits.{}`, which is {}".format(*next(iter(limits.items()))) in told
    assert not last_word(worker, tmp_path, text, hover_seconds=30).problem


def test_the_worker_ends_with_its_owner_in_the_middle_of_a_run(tmp_path):
    owner = """if 1:
        import os, pickle, sys, threading
        from runtime.worker import Worker
        worker = Worker()
        worker.start()
        print(worker._child.process.pid, flush=True)
        threading.Timer(1, os._exit, [0]).start()
        worker.run_tests(pickle.load(sys.stdin.buffer))
    """
    request = pickle.dumps(RunTests(job(tmp_path, ": f begin again ; f f f f f f")))
    pid = int(
        subprocess.run([sys.executable, "-c", owner], input=request, capture_output=True, timeout=30).stdout
    )

    def is_running():
        state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout
        return state.strip()[:1] not in ("", "Z")

    deadline = time.monotonic() + 10
    while is_running() and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not is_running()


@pytest.mark.parametrize(
    "code", ["included", "required", "included?", "file-status", "r/o open-file", "open-dir", "delete-file"]
)
@pytest.mark.parametrize("name", ["../there.fs", "../THERE.FS", "link/there.fs", "LINK/there.fs", "there.fs"])
def test_nothing_tells_whether_an_outside_file_exists(worker, tmp_path, name, code):
    (inside := tmp_path / "inside").mkdir()
    (inside / "link").symlink_to(tmp_path)
    text = f's" {name}" {code}'
    request = Evaluate(job(inside, "")._replace(folders=(str(tmp_path),)), 0, 0, {}, text)
    without = worker.values(request)
    (tmp_path / "there.fs").write_text("42")
    assert worker.values(request) == without
    if code == "included":
        assert "the editor setting `allowed_folders`" in without.problem


def test_a_buffer_outside_the_workspace_cannot_be_read(worker, tmp_path):
    (inside := tmp_path / "inside").mkdir()
    own = job(inside, "")
    own = own._replace(buffers={**own.buffers, str(tmp_path / "other.fs"): "42"})
    assert "outside the workspace" in worker.values(Evaluate(own, 0, 0, {}, "include ../other.fs")).problem


def test_a_word_that_is_missing_names_the_first_fault(tmp_path):
    rows = run_tests(job(tmp_path, ": low nope ;\n: main low ;\nT{ main -> }T"))
    assert rows[-1].message == "`main` is not defined, because of a fault at line 1: `nope` is not defined"
