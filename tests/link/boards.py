"""Boards for tests: the built-in Forth behind each system's way of answering."""

from contextlib import closing, contextmanager
from typing import NamedTuple

from analyzer.language.words.dialects import Target
from runtime.errors import FAULTS, as_throw
from runtime.host import Captured
from runtime.system import new_forth
from tests.link.wire import Cable


class Manner(NamedTuple):
    bits: int
    banner: str
    line_end: str
    ok: str
    compiling: str
    undefined: str
    aborted: str
    """`{}` is the message of an `abort"`."""


MANNERS = {
    "mecrisp": Manner(
        32,
        "Mecrisp-Stellaris 2.6.5 for STM32F100 by Matthias Koch\n",
        " ",
        " ok.\n",
        " ok.\n",
        "{} not found.\n",
        "{}\n",
    ),
    "zeptoforth": Manner(
        32,
        "Welcome to zeptoforth\r\n ok\r\n\x06",
        " ",
        " ok\r\n\x06",
        " ok\r\n\x06",
        "\x1b[31;1munable to parse: {}\r\n\x1b[0m\x07\x15\x06",
        "\x1b[31;1m{}\r\n\x1b[0m\x07\x15\x06",
    ),
    "esp32forth": Manner(
        32,
        "ESP32forth v7.0.8.1\r\n ok\r\n--> ",
        "\r\n",
        " ok\r\n{}--> ",
        " ok\r\n--> ",
        "\r\nERROR: {} NOT FOUND!\r\n ERROR \r\n ok\r\n--> ",
        "{}\r\n ERROR \r\n ok\r\n--> ",
    ),
    "flashforth": Manner(
        16, "P FlashForth 5 ATmega328\r\n\r\n", " ", " ok<#,ram> {}\r\n", "\r\n", "{} ?\x15\r\n", "{}\x15\r\n"
    ),
    "amforth": Manner(
        16, "amforth 5.1 ATmega328P\r\n> ", "\r\n", " ok\r\n> ", " ok", " ?? -13 6 \r\n> ", "{}\r\n> "
    ),
    "stm8eforth": Manner(16, "\nSTM8eForth 2.2.28 ok\n", "", " ok\n", " OK\n", " {}?\x07\n", " {}\n"),
    "noforth": Manner(32, "noForth T RP2040 230101\r\n", " ", " OK.0\r\n:)", "\r\n", "{}\r\n:)", "{}\r\n:)"),
    "openfirmware": Manner(
        64, "", "  ", " ok\r\n0 > ", "\r\n] ", " Undefined word\r\n\r\n0 > ", " {}\r\n0 > "
    ),
}
# What these systems have, and the standard lacks.
_WORDS = """
: token parse-name ;  : defined? parse-name find-name ;
: find dup 256 u< if find-name LOOK else find then ;
"""


class Board:
    def __init__(self, dialect, cable):
        self.manner = MANNERS[dialect]
        self.cable = cable
        self.lines = []
        """All that it has been sent."""
        self.tricks = {}
        """What it does in place of a line."""
        self._host = Captured([], {})
        self.forth = new_forth(Target("gforth", self.manner.bits), self._host)
        self.forth.interpreter.load("", _WORDS.replace("LOOK", "0" * (dialect == "mecrisp")).encode())

    def say(self, text):
        self.cable.answered += text.encode()
        self.cable.write(text.encode())

    def serve(self):
        self.say(self.manner.banner)
        line = ""
        while data := self.cable.read().decode():
            for part in data.splitlines(keepends=True):
                line += part.rstrip("\r")
                self.say(part.replace("\r", self.manner.line_end))
                if part.endswith("\r"):
                    self.lines.append(line)
                    self.tricks.get(line, self.interpret)(line)
                    line = ""

    def interpret(self, line):
        forth, manner = self.forth, self.manner
        self._host.output.clear()
        try:
            forth.interpreter.load("", line.encode())
            stack = "".join(f"{cell} " for cell in forth.cells)
            ending = manner.compiling if forth.definition else manner.ok.format(stack)
        except FAULTS as error:
            throw = as_throw(error)
            ending = (
                manner.undefined.format(throw.place.word)
                if throw.code == -13
                else manner.aborted.format(throw.message)
            )
            forth.interpreter.recover()
        self.say(self._host.output.decode() + ending)


@contextmanager
def board(dialect, baud=None):
    with Cable(baud) as cable:
        one = Board(dialect, cable)
        with closing(one.forth):
            cable.serve(one.serve)
            yield one
            cable.unplug()
