"""Gets a result for each test of a file, whichever tester the file has loaded.

Ours takes the place of a tester with `->`. One without, such as ffl's `t{ 1 1 ?s }t`, makes its own checks:
it runs as it is, and a test has failed when the tester's count of errors has changed.
Each call of one of the user's check words is a test too, and so is each assertion that runs outside a test.
"""

from collections.abc import Callable, Container

from runtime import styles
from runtime.errors import FAULTS, Throw, as_throw
from runtime.forth import Forth
from runtime.host import Captured
from runtime.jobs import CheckWords, TestResult
from runtime.memory import STATE, TO_IN
from runtime.tester import CLOSERS
from runtime.words import Word


class _FalseAssertion(Throw):
    def __init__(self, site: TestResult) -> None:
        super().__init__(-2, "an assertion failed")
        self.site = site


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
        self.tested: Container[str] = ()
        """The files whose assertions and check words are tests."""
        self.checks = CheckWords()
        self.assertions: dict[TestResult, TestResult] = {}
        """The result of each that has run, however often."""
        self._assertion: TestResult | None = None
        self._check_depth = 0
        """How many check words are running, where the outermost is the open test."""

    def interpret(self, name: str) -> None:
        try:
            self._interpret(name)
        except FAULTS as error:
            if self._check_depth and self.tester.test:
                self.tester.end(styles.status_of_throw(self.checks), as_throw(error).message)
            elif isinstance(error, _FalseAssertion) and not self.tester.test:
                failure = styles.asserted(error.site, False)
                self.assertions[error.site] = failure._replace(output=styles.printed(self._output()))
            else:
                raise
            self.forth.interpreter.recover()
            self.forth.interpreter.parse_line()
        else:
            if self._check_depth and self.tester.test:
                self.tester.end(styles.status_of_throw(self.checks), "it threw, and the throw was caught")
        finally:
            self._check_depth = 0

    def _interpret(self, name: str) -> None:
        forth, lower = self.forth, name.lower()
        compiling = bool(forth.definition and forth.fetch(STATE))
        if self._typed:
            forth.interpreter.interpret_word(name)
        elif lower in self.checks.words and self._is_tested() and not self._defines_check():
            self._check(name, compiling)
        elif lower in styles.ASSERTIONS and self._is_tested():
            self._assertion = self.tester.place()
            if compiling:
                forth.interpreter.interpret_word(name)
        elif name == ")" and (site := self._assertion):
            self._assertion = None
            self._do(lambda: self._assert(site), compiling)
        elif closer := self._checking_closer() if lower in ("t{", "}t") or self.tester.test else None:
            self._with_own_checks(lower, closer, compiling)
        elif compiling and lower in ("t{", "<{", "->", *CLOSERS) and self._is_replaced(lower):
            forth.interpreter.compile(forth.builtin(lower))
        elif compiling or not self._by_our_tester(lower):
            forth.interpreter.interpret_word(name)

    def _own(self, name: str) -> Word | None:
        word = self.forth.find(name)
        return word if word and word.path else None

    def _is_replaced(self, name: str) -> bool:
        # Inside the tester itself these are still its own words.
        closer, word = self._own("}t") or self._own("}>"), self._own(name)
        if name in ("<{", "}>") and not self._own("->"):
            return False
        return closer is not None and word is not None and word.path == closer.path

    def _do(self, action: Callable[[], None], compiling: bool) -> None:
        if compiling:
            self.forth.interpreter.compile(self.forth.dictionary.new_word("", "action", action))
        else:
            action()

    def _output(self) -> str:
        return self.host.output.decode("utf-8", "replace")

    def _by_our_tester(self, name: str) -> bool:
        tester = self.tester
        if name in styles.OPENERS and self._opens_test(name):
            tester.open(styles.OPENERS[name])
        elif name in styles.HEADINGS and self._own(name):
            tester.heading = self.forth.pop_text()
            self.forth.push_text(tester.heading)
            return False
        elif name == "testing" and (not self._own(name) or self._own("->")):
            tester.testing()
        elif tester.test and name == "->":
            tester.arrow()
        elif tester.test and (name in CLOSERS or (tester.actual and name == tester.test.closer)):
            tester.close(name)
        else:
            return False
        return True

    def _opens_test(self, name: str) -> bool:
        if name != "{":
            return name == "t{" or not self._own(name) or bool(self._own("->"))
        if self.forth.definition:
            return False
        opener, source = self._own("{"), self.forth.interpreter.input
        if not opener or (self.forth.find("->") and _does_no_more_than_open(self.forth.word_of(opener.xt))):
            return True
        rest = self.forth.read(source.address, source.length)[self.forth.fetch(TO_IN) :].split()
        return b"->" in rest and b"}" in rest

    # Assertions and check words.

    def _is_tested(self) -> bool:
        return self.forth.interpreter.file.path in self.tested

    def _assert(self, site: TestResult) -> None:
        if not self.forth.pop():
            raise _FalseAssertion(site)
        if site not in self.assertions and not self.tester.test:
            self.assertions[site] = styles.asserted(site, True)

    def _defines_check(self) -> bool:
        definition = self.forth.definition
        return definition is not None and definition.word.name.lower() in self.checks.words

    def _check(self, name: str, compiling: bool) -> None:
        site = self.tester.place()
        self._do(lambda: self._open_check(site), compiling)
        self.forth.interpreter.interpret_word(name)
        self._do(self._close_check, compiling)

    def _count(self) -> list[int]:
        if not self.checks.counts:
            return []
        counter = self.forth.find(self.checks.counts)
        if not counter or counter.body is None:
            raise Throw(-13, f"`{self.checks.counts}`, which is to count failures, is not a variable")
        return [self.forth.fetch(counter.body)]

    def _open_check(self, site: TestResult) -> None:
        if self._check_depth:
            self._check_depth += 1
        elif not self.tester.test:
            # It ends with the word that is being interpreted, so after a fault there is no more to skip.
            self.tester.open(self.forth.interpreter.name.lower(), site)
            self._check_depth = 1
            self._before = self._count()

    def _close_check(self) -> None:
        if self._check_depth == 1:
            failed = styles.has_failed(self.checks, self._output(), self._count() != self._before)
            self.tester.end(*(("failed", styles.complaint(self._output())) if failed else ("passed", "")))
        self._check_depth = max(self._check_depth - 1, 0)

    # A tester that makes its own checks.

    def _checking_closer(self) -> Word | None:
        closer, arrow = self._own("}t"), self._own("->")
        if closer is None or (arrow and arrow.path == closer.path):
            return None
        if closer not in self._counters:
            beside = (word for word in self.forth.dictionary.words if word.path == closer.path)
            counters = (
                word
                for word in beside
                if word.kind in ("create", "value") and styles.COUNTER.search(word.name)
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
            self._do(lambda: action(closer), compiling)
            if name == "t{":
                interpreter.interpret_word(name)
            return
        cells, floats, errors = forth.cells[:], forth.floats[:], self._errors(closer)
        interpreter.interpret_word(interpreter.name)
        if self._errors(closer) != errors and not any(self._mismatch):
            self._mismatch = styles.sides(forth, name, cells[len(forth.cells) :], floats[len(forth.floats) :])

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
            self.tester.end("error", styles.NO_COUNTER)
        elif self._errors(closer) == self._before:
            self.tester.end("passed", "")
        else:
            self.tester.end("failed", styles.complaint(self._output()), *self._mismatch)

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
