"""Text to and from a system, within limits."""

import codecs
import re
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from analyzer.language.words.conversations import CONVERSATIONS, STANDARD, Conversation
from runtime.link.faults import Cancelled, Lost, Runaway, Unreachable
from runtime.link.transports import SETTLE_SECONDS, SerialPort, Transport

MOST_OUTPUT = 1 << 21
_FLOOD = 1 << 12
_GREETING_SECONDS = 8
_UNSEEN = re.compile(r"\x1b(\[[0-?]*[ -/]*[@-~]|\][^\x07]*\x07|[78])|[\r\x00\x07\x11\x13]")
_UNFINISHED = re.compile(r"\x1b(\[[0-?]{0,20}|\][^\x07]{0,80})?\Z")
_UNREADABLE = re.compile(r"[^ -~\n\t]")


class Connection:
    def __init__(self, transport: Transport, dialect: str, seconds: float) -> None:
        self.transport = transport
        self.name = transport.name
        self.dialect = dialect
        """The one that was expected, until the system's prompt shows another."""
        self.seconds = seconds
        """The longest that one line may take."""
        self.cancel = threading.Event()
        self.listener: Callable[[str], None] = lambda text: None
        """Hears all that the system says, as it says it."""
        self.echoes = False
        self.after_echo = ""
        """What it prints for the end of a line."""
        self.has_prompt = False
        self.line_end = "\r" if isinstance(transport, SerialPort) else "\n"
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")
        self._held = ""
        self._greetings = 0
        self.allow_time()

    @property
    def conversation(self) -> Conversation:
        return CONVERSATIONS.get(self.dialect, STANDARD)

    def write(self, text: str) -> None:
        self.transport.write(text.encode("utf-8", "replace"))

    def receive(self) -> str:
        """What the system says next, without what only steers a terminal."""
        if self.cancel.is_set():
            raise Cancelled
        text = self._decoder.decode(self.transport.read())
        if text:
            self.listener(text)
        text, self._held = self._held + text, ""
        if unfinished := _UNFINISHED.search(text):
            text, self._held = text[: unfinished.start()], unfinished[0]
        return _UNSEEN.sub("", text)

    @contextmanager
    def quietly(self) -> Iterator[None]:
        """A terminal on this connection has no use for our own lines."""
        listener, self.listener = self.listener, lambda text: None
        try:
            yield
        finally:
            self.listener = listener

    def allow_time(self) -> None:
        """The system has got further, so its limits start afresh."""
        self._deadline, self._printed = time.monotonic() + self.seconds, 0

    def listen(self, patience: float = 0) -> str:
        """Like `receive`, while the system runs something that must end."""
        late = time.monotonic() > self._deadline
        if self._printed > (_FLOOD if late else MOST_OUTPUT):
            raise Runaway(f"it prints too much: the output from {self.name} does not end")
        if late:
            raise Runaway(
                f"it runs for too long: no answer from {self.name} in the time limit of {self.seconds:g} s"
            )
        text, until = self.receive(), time.monotonic() + patience
        while not text and time.monotonic() < until:
            text = self.receive()
        self._printed += len(text)
        return text

    def greet(self) -> str:
        """Waits until the system answers, and learns its ways from how it does. Gives what it said before."""
        is_port = isinstance(self.transport, SerialPort)
        seconds = min(self.seconds, _GREETING_SECONDS) if is_port else self.seconds
        deadline, heard, tries = time.monotonic() + seconds, "", 0
        while (now := time.monotonic()) < deadline:
            line, answer = self._greeting(leave_definition=tries % 2 == 1)
            tries += 1
            # A system that ignores one kind of line end takes the other.
            self.line_end = self.line_end if tries % 3 or is_port else "\r\n".replace(self.line_end, "")
            said, until = "", min(now + 1, deadline)
            try:
                self.write(line + self.line_end)
                while answer not in said and time.monotonic() < until:
                    said = said[-_FLOOD:] + self.receive()
            except Lost as loss:
                raise Unreachable(f"{loss}{_quoted(heard + said)}") from None
            if answer in said:
                before, _, rest = said.partition(answer)
                self._learn(rest)
                self.echoes = line in before
                self.after_echo = before.partition(line)[2]
                return heard + before
            heard = (heard + said)[-_FLOOD:]
        if len(_UNREADABLE.findall(heard)) > len(heard) / 5:
            raise Unreachable(f"{self.name} answers with unreadable bytes: {self.transport.advice}")
        problem = "does not answer as a Forth does" if heard.strip() else "does not answer"
        raise Unreachable(
            f"{self.name} {problem} within {seconds:g} s: {self.transport.advice}{_quoted(heard)}"
        )

    def _greeting(self, leave_definition: bool) -> tuple[str, str]:
        """A line that any Forth runs in any base, and its answer: unlike its echo, and unlike the last."""
        self._greetings += 1
        digits = f"1{self._greetings % 32:05b}"
        line = "[ " * leave_definition + " ".join(f"{digit} ." for digit in digits)
        return line, " ".join(digits)

    def _learn(self, rest: str) -> None:
        until = time.monotonic() + 10 * SETTLE_SECONDS
        while not (dialect := self._prompting(rest)) and time.monotonic() < until:
            rest += self.receive()
        if dialect != self.dialect:
            # One system's prompt can be the start of another's.
            while (more := self.receive()) and time.monotonic() < until:
                rest += more
            dialect = self._prompting(rest)
        if not dialect and (self.conversation.includes or re.search(STANDARD.prompt, rest)):
            dialect = self.dialect if self.conversation is STANDARD else "forth2012"
        self.dialect = dialect or self.dialect
        self.has_prompt = bool(re.search(self.conversation.prompt, rest))

    def _prompting(self, text: str) -> str | None:
        """The dialect whose prompt this is: the expected one, if it can be."""
        if re.search(self.conversation.prompt, text):
            return self.dialect
        fitting = (name for name, one in CONVERSATIONS.items() if re.search(one.prompt, text))
        # The user has said that this program has files, whichever board's prompt it resembles.
        has_files = self.conversation is STANDARD and not isinstance(self.transport, SerialPort)
        return next((name for name in fitting if CONVERSATIONS[name].includes or not has_files), None)

    def await_restart(self) -> None:
        """After a word that resets the system. A port that the board itself provides goes away meanwhile."""
        deadline = time.monotonic() + self.seconds
        while True:
            try:
                self.greet()
                return
            except Unreachable:
                if time.monotonic() > deadline:
                    raise
            time.sleep(10 * SETTLE_SECONDS)
            self.transport.reopen()


def _quoted(heard: str) -> str:
    text = _UNREADABLE.sub("?", " ".join(heard.split())[-200:])
    return f"; it said: {text}" if text else ""
