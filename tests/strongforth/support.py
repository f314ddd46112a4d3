"""Checks and runs StrongForth text."""

from analyzer.language.words.dialects import Target
from runtime.host import Captured
from runtime.system import new_forth
from tests.support import analyze

TARGET = Target.of("strongforth")


def checked(text, others=None):
    return analyze(text, others, target=TARGET, dialect_chosen=True)


class Session:
    def __init__(self, optimising=True):
        self.host = Captured([], {})
        self.forth = new_forth(TARGET, self.host, optimising)

    def printed(self, code):
        self.host.output.clear()
        self.forth.interpreter.load("", code.encode())
        return self.host.output.decode()
