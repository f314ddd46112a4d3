"""Gets a result for each test of a file, whichever tester the file has loaded.

Ours takes the place of a tester with `->`. One without, such as ffl's `t{ 1 1 ?s }t`, makes its own checks:
it runs as it is, and a test has failed when the tester's count of errors has changed.
"""

import re

from runtime.display import stacks
from runtime.forth import Forth
from runtime.host import Captured
from runtime.memory import STATE, TO_IN
from runtime.tester import CLOSERS
from runtime.words import Word

_COUNTER = re.compile(r"(?i)error|fail")
_MOST_QUOTED = 300


class Harness:
    def __init__(self, forth: Forth, host: Captured) -> None:
        self.forth = forth
        self.host = host
        self.tester = forth.tester
        self._typed = forth.target.system.typed
        """Only the types can tell a test's `->` from that of a compound type."""
        self._counters: dict[Word, list[int]] = {}
        self._before: list[int] = []
        self._mismatch = "", ""

    def interpret(self, name: str) -> None:
        forth, lower = self.forth, name.lower()
        compiling = bool(forth.definition and forth.fetch(STATE))
        if self._typed:
            forth.interpreter.interpret_word(name)
        elif closer := self._checking_closer() if lower in ("t{", "}t") or self.tester.test else None:
            self._with_own_checks(lower, closer, compiling)
        elif compiling and lower in ("t{", "->", *CLOSERS) and self._is_replaced(lower):
            forth.interpreter.compile(forth.builtin(lower))
        elif compiling or not self._by_our_tester(lower):
            forth.interpreter.interpret_word(name)

    def _own(self, name: str) -> Word | None:
        word = self.forth.find(name)
        return word if word and word.path else None

    def _is_replaced(self, name: str) -> bool:
        # Inside the tester itself these are still its own words.
        closer, word = self._own("}t"), self._own(name)
        return closer is not None and word is not None and word.path == closer.path

    def _by_our_tester(self, name: str) -> bool:
        tester = self.tester
        if name == "t{" or (name == "{" and self._opens_test()):
            tester.open("}" if name == "{" else "}t")
        elif name == "testing" and (not self._own(name) or self._own("->")):
            tester.testing()
        elif tester.test and name == "->":
            tester.arrow()
        elif tester.test and (name in CLOSERS or (tester.actual and name == tester.test.closer)):
            tester.close(name)
        else:
            return False
        return True

    def _opens_test(self) -> bool:
        if self.forth.definition:
            return False
        opener, source = self._own("{"), self.forth.interpreter.input
        if not opener or (self.forth.find("->") and _does_no_more_than_open(self.forth.word_of(opener.xt))):
            return True
        rest = self.forth.read(source.address, source.length)[self.forth.fetch(TO_IN) :].split()
        return b"->" in rest and b"}" in rest

    # A tester that makes its own checks.

    def _checking_closer(self) -> Word | None:
        closer, arrow = self._own("}t"), self._own("->")
        if closer is None or (arrow and arrow.path == closer.path):
            return None
        if closer not in self._counters:
            beside = (word for word in self.forth.dictionary.words if word.path == closer.path)
            counters = (
                word for word in beside if word.kind in ("create", "value") and _COUNTER.search(word.name)
            )
            self._counters[closer] = [word.body for word in counters if word.body]
        return closer

    def _errors(self, closer: Word) -> list[int]:
        return [self.forth.fetch(address) for address in self._counters[closer]]

    def _with_own_checks(self, name: str, closer: Word, compiling: bool) -> None:
        forth, interpreter = self.forth, self.forth.interpreter
        if name in ("t{", "}t"):
            if name == "}t":
                interpreter.interpret_word(name)
            action = self._open if name == "t{" else self._close
            if compiling:
                interpreter.compile(forth.dictionary.new_word("", "action", lambda: action(closer)))
            else:
                action(closer)
            if name == "t{":
                interpreter.interpret_word(name)
            return
        cells, floats, errors = forth.cells[:], forth.floats[:], self._errors(closer)
        interpreter.interpret_word(interpreter.name)
        if self._errors(closer) != errors and not any(self._mismatch):
            self._mismatch = self._sides(name, cells[len(forth.cells) :], floats[len(forth.floats) :])

    def _sides(self, check: str, cells: list[int], floats: list[float]) -> tuple[str, str]:
        """What a check expected and what it got: the upper and the lower half of what it took."""
        if len(cells) + len(floats) == 1:
            return check.lstrip("?"), stacks(self.forth, cells, floats)
        middle, float_middle = len(cells) // 2, len(floats) // 2
        expected = stacks(self.forth, cells[middle:], floats[float_middle:])
        return expected, stacks(self.forth, cells[:middle], floats[:float_middle])

    def _open(self, closer: Word) -> None:
        # Such a tester does not mind a test that is left open.
        self._close(closer)
        self.tester.open()
        self._before, self._mismatch = self._errors(closer), ("", "")
        self.host.output.clear()

    def _close(self, closer: Word) -> None:
        if not self.tester.test:
            return
        if not self._counters[closer]:
            self.tester.end("error", "this tester has neither `->` nor a variable that counts its errors")
        elif self._errors(closer) == self._before:
            self.tester.end("passed", "")
        else:
            said = " ".join(self.host.output[-_MOST_QUOTED:].decode("utf-8", "replace").split())
            self.tester.end("failed", said or "the tester counted an error", *self._mismatch)

    def finish(self) -> None:
        """Ends a test that a file has left open."""
        if closer := self._checking_closer():
            self._close(closer)
        elif self.tester.test:
            self.tester.fail("this test has no `}T`")


def _does_no_more_than_open(word: Word) -> bool:
    """A tester's `{` is empty or stands for `t{`. A program may have a `{` of its own for anything else."""
    ops = [op for block in word.graph.blocks for op in block.ops] if word.graph else None
    calls_opener = ops is not None and all(op.kind == "call" and op.value.name.lower() == "t{" for op in ops)
    return calls_opener or word.name.lower() == "t{"
