"""Replays what real systems answered, a byte at a time, and checks what is made of it."""

import pytest

from runtime.link.by_line import ByLine
from runtime.link.connection import Connection
from runtime.link.transports import Transport

UNDEFINED = "`nosuch` is not defined"
RECORDED = {
    "mecrisp": [
        ("1 2 .", "1 2 . 2  ok.\n", "2", None),
        (": a 1", ": a 1  ok.\n", "", None),
        (": a ;", ": a ; Redefine a.  ok.\n", "", None),
        ("nosuch 3", "nosuch 3 nosuch not found.\n", "", UNDEFINED),
        ("drop drop drop", "drop drop drop Stack underflow\n", "", "stack underflow"),
    ],
    "zeptoforth": [
        ("1 2 .", "1 2 . 2  ok\r\n\x06", "2", None),
        (": a 1", ": a 1  ok\r\n\x06", "", None),
        (
            "nosuch 3",
            "nosuch 3 \x1b[31;1munable to parse: nosuch\r\n\x1b[0m\x1b[31;1m\x1b[0m\x07\x15\x06",
            "",
            UNDEFINED,
        ),
        (
            "drop drop",
            "drop drop \x1b[31;1mstack underflow\r\n\x1b[0m\x07\x15\x06",
            "stack underflow",
            "stack underflow",
        ),
        ("abort", "abort \x07\x15\x06", "", "aborted"),
    ],
    "esp32forth": [
        ("1 2 .", "1 2 .\r\n2  ok\r\n1 --> ", "2", None),
        (": a 1", ": a 1\r\n ok\r\n1 --> ", "", None),
        ("nosuch 3", "nosuch 3\r\n\r\nERROR: nosuch NOT FOUND!\r\n ERROR \r\n ok\r\n3 --> ", "", UNDEFINED),
        ("b", "b\r\noops\r\n ERROR \r\n ok\r\n--> ", "oops", "oops"),
        ("1.5e 2e f*", "1.5e 2e f*\r\n ok\r\n F: 3.000000 --> ", "", None),
        ("5 throw", "5 throw\r\n ERROR \r\n ok\r\n--> ", "", "aborted"),
        ("drop", "drop\r\nSTACK UNDERFLOW  ERROR \r\n ok\r\n--> ", "STACK UNDERFLOW", "stack underflow"),
    ],
    "flashforth": [
        ("1 2 .", "1 2 . 2  ok<#,ram> 1 \r\n", "2", None),
        (": a 1", ": a 1 \r\n", "", None),
        ("nosuch 3", "nosuch 3 nosuch ?\x15\r\n", "", UNDEFINED),
        (": a ;", ": a ;  ALREADY DEFINED\r\n", "", "ALREADY DEFINED"),
        ("drop drop", "drop drop  ok<#,ram>  SP?\r\n", "", "SP?"),
    ],
}


class Recording(Transport):
    name = advice = ""

    def __init__(self, answer):
        self.unread = [bytes([byte]) for byte in answer.encode()]
        self.written = b""

    def read(self):
        return self.unread.pop(0) if self.unread and self.written else b""

    def write(self, data):
        self.written += data

    def close(self):
        pass


@pytest.mark.parametrize(
    ("dialect", "line", "answer", "output", "error"),
    [(dialect, *one) for dialect, exchanges in RECORDED.items() for one in exchanges],
)
def test_an_answer_is_read_to_its_end_and_no_further(dialect, line, answer, output, error):
    connection = Connection(recording := Recording(answer), dialect, seconds=5)
    connection.echoes = connection.has_prompt = True
    carrier = ByLine(connection)
    heard = carrier.say(line, compiling=line == ": a 1")
    assert carrier.without_notices(heard.output).strip() == output
    assert (heard.complaint and heard.complaint.message) == error
    assert not recording.unread and recording.written == f"{line}\n".encode()
