"""Small programs, each with what gforth 0.7.3 prints."""

import pytest

from tests.support import command, printed

CASES = [
    ("create tag char o c, align tag 8 type", "o       "),
    (": tariff 1 1 const-does> 100 * f>d drop + ; 7 2e tariff parcel parcel .", "702 "),
    ("variable m : keep fp@ m ! ; : back m @ fp! ; 1e keep 2e 3e back fdepth .", "1 "),
    ("1 . ] 2 . [ 3 .", "1 3 "),
    ("create crate crate 1000000 > . ' dup 1000000 > .", "-1 -1 "),
    ('fpath clear-path s" /no/alpha" fpath also-path fpath .path', "/no/alpha "),
    (": lamp 1 swap lshift ; 3 lamp . 67 lamp . -1 127 rshift .", "8 8 1 "),
    (": out r> drop ; : run execute 1 . ; : f 2 0 do ['] out run i . loop ; f", "0 1 "),
    (": f 3 0 do try 1 i / . iferror drop then endtry loop ; f", "1 0 "),
]


@pytest.mark.parametrize(("text", "wanted"), CASES)
def test_it_prints_what_gforth_prints(text, wanted):
    assert printed(text) == wanted


def test_accept_ends_the_program_at_the_end_of_the_input():
    done = command("run", "-e", ": f begin pad 9 accept . again ; f", stdin="ab\n")
    assert (done.returncode, done.stdout) == (0, "2 ")
