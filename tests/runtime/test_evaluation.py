import threading

import pytest

from analyzer.words.dialects import Target
from runtime.jobs import Job, Observe, RunTests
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


def last_word(worker, folder, text):
    lines = text.split("\n")
    return worker.values(Observe(job(folder, text), len(lines) - 1, lines[-1].rfind(" ") + 1, {}))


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
        ("1 key", "waits for input"),
        ('s" echo" system', "cannot run"),
        ('s" ../outside.txt" r/o open-file', "outside the workspace"),
    ],
)
def test_the_sandbox_says_why_it_stopped(worker, tmp_path, text, problem):
    assert problem in last_word(worker, tmp_path, text).problem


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
