"""Types code at a system's prompt, a line at a time. Nothing of ours is defined there."""

import re
import time
from collections.abc import Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from runtime.link.carrier import TOLERANCES, Carrier, Complaint, Failure, culprit, last_words
from runtime.link.connection import Connection
from runtime.link.faults import Lost, Unreachable
from runtime.link.script import Action, Piece, Probe, Snapshot

_TAIL = 2000
"""How much of the end of an answer can hold its prompt or its error."""
_NUDGE_SECONDS = 1.0
_ECHO_SECONDS = 0.5
_DEEPEST = 1024
_REPORT = re.compile(r"<~(\d+):((?:-?\w+ +)+)~>")
_NO_PROMPT = "it ended without a prompt, as `abort` and `quit` do, or it waited for a key"


class Answer(NamedTuple):
    output: str
    complaint: Complaint | None = None
    prompt: re.Match[str] | None = None


class _Refused(Exception):
    """A line of ours has failed."""

    def __init__(self, complaint: Complaint) -> None:
        self.complaint = complaint


class ByLine(Carrier):
    def __init__(self, connection: Connection) -> None:
        super().__init__(connection)
        if not connection.has_prompt:
            raise Unreachable(
                f"{connection.name} answers, but not with the prompt of {connection.dialect}: set the dialect"
            )
        self._prompt = re.compile(self.conversation.prompt)
        self._compiled: list[Probe] = []
        self._older = 0
        """How many cells were there before the test in a definition that is running."""
        self._lost: list[int] = []
        self._marked = 0, 0
        self._base = 10
        self._has_floats = False

    # One line and its answer.

    def say(self, line: str, compiling: bool = False, is_ours: bool = False) -> Answer:
        """`compiling` tells whether the line should end inside a definition."""
        connection, conversation = self.connection, self.conversation
        connection.allow_time()
        resets = (
            not compiling and line.lower().rpartition(" ")[2] in conversation.resetting and ";" not in line
        )
        try:
            text = self._type(line)
            return self._answer(line, text, compiling, is_ours, resets)
        except Lost:
            if not resets:
                raise
        connection.await_restart()
        return Answer("")

    def _type(self, line: str) -> str:
        """Sends a line no faster than the system takes it, and gives what has come after its echo."""
        connection, text = self.connection, ""
        burst = self.conversation.burst if connection.echoes else 0
        for end in range(burst, len(line) + burst, burst) if burst else ():
            connection.write(line[end - burst : end])
            while not text.endswith(line[:end]) and (more := connection.listen(_ECHO_SECONDS)):
                text += more
        connection.write(("" if burst else line) + connection.line_end)
        quotes_restart = re.search(self.conversation.restart, f"{line}\n")
        while connection.echoes and line not in text:
            more = connection.listen(_ECHO_SECONDS)
            text = text[-_TAIL:] + more
            if not quotes_restart:
                self._watch_for_restart(text)
            if not more and text.strip():
                return self._without_echo(line, text)
        if not connection.echoes:
            return text
        if self.without_notices(text.partition(line)[0]).strip():
            # A system that holds back its output, but not its errors, tells of one before the echo.
            while not self._prompt.search(text[-_TAIL:]) and (more := connection.listen()):
                text += more
            if self.complaint(text, line)[0] and not self.complaint(text.partition(line)[2], line)[0]:
                return text
        return text.partition(line)[2]

    def _without_echo(self, line: str, text: str) -> str:
        echo = text.lstrip()[: len(line)]
        if SequenceMatcher(None, line, echo).ratio() < 0.5:
            self.connection.echoes = False
            return text
        if line.isascii() and self.conversation.exact_echo:
            name, advice = self.connection.name, self.connection.transport.advice
            raise Lost(f"{name} has lost characters: it took `{line}` for `{echo.strip()}`; {advice}")
        return text.lstrip()[len(line) :]

    def _watch_for_restart(self, text: str) -> None:
        sign = self.conversation.restart and re.search(self.conversation.restart, text[-_TAIL:])
        if sign:
            raise Lost(f"{self.connection.name} was reset, or has crashed; it said: {sign[0].strip()}")

    def _answer(self, line: str, text: str, compiling: bool, is_ours: bool, resets: bool) -> Answer:
        connection, settled, nudged, heard = self.connection, False, None, time.monotonic()
        while True:
            self._watch_for_restart(text)
            answer, is_sure = self._ending(line, text, compiling)
            if nudged is not None and re.fullmatch(self.conversation.compiling or "(?!)", text[nudged:]):
                answer, is_sure = Answer(text[:nudged]), True
            elif answer and nudged is not None:
                answer, is_sure = self._after_nudge(answer), False
            if answer and resets and not answer.complaint:
                raise Lost
            if answer and (settled or is_sure or (is_ours and not answer.complaint and nudged is None)):
                return answer
            more = connection.listen()
            text, settled = text + more, not more
            heard = time.monotonic() if more else heard
            if nudged is None and time.monotonic() - heard > _NUDGE_SECONDS:
                if resets:
                    raise Lost
                if self.conversation.aborts_silently:
                    nudged = len(text)
                    connection.write(connection.line_end)

    def _ending(self, line: str, text: str, compiling: bool) -> tuple[Answer | None, bool]:
        """The answer, if the text is a whole one, and whether a program cannot have printed that end."""
        conversation, head, tail = self.conversation, text[:-_TAIL], text[-_TAIL:]
        if (
            compiling
            and conversation.compiling
            and (end := re.search(rf"({conversation.compiling})\Z", tail))
        ):
            is_bare = not end.start()
            if is_bare or not self.complaint(tail, line)[0]:
                return Answer(tail[: end.start()]), is_bare and text != " "
        complaint, rest = self.complaint(tail, line)
        if complaint:
            return Answer(head + rest, complaint), False
        if prompt := self._prompt.search(tail):
            output = head + tail[: prompt.start()]
            return Answer(output, None, prompt), not self.without_notices(output).strip()
        return None, False

    def _after_nudge(self, answer: Answer) -> Answer:
        """The empty line has had its prompt. A line that was only slow has had one before it."""
        complaint, output = answer.complaint, answer.output.rstrip()
        for candidate in (answer.output, answer.output[:-1], output + "\n", output + " "):
            if earlier := self._prompt.search(candidate):
                return answer._replace(output=candidate[: earlier.start()])
            complaint = complaint or self.complaint(candidate)[0]
        return Answer(answer.output, complaint or Complaint(last_words(output) or _NO_PROMPT))

    def _ask(self, line: str, compiling: bool = False) -> Answer:
        answer = self.say(f"[ {line} ]" if compiling else line, compiling, is_ours=True)
        if answer.complaint:
            raise _Refused(answer.complaint)
        return answer

    # Code.

    def run(self, pieces: Sequence[Piece], path: str) -> Failure | None:
        start = 0
        while start < len(pieces):
            piece = pieces[start]
            self.on_progress(piece)
            if piece.probe and not piece.compiling:
                try:
                    piece.probe.seen(self._snapshot(piece.probe))
                except _Refused as refusal:
                    return Failure(refusal.complaint, start)
                start += 1
                continue
            end, text = self._line(pieces, start)
            if complaint := self._send(text, pieces[end - 1].compiling):
                if end == start + 1 and not complaint.word:
                    complaint = complaint._replace(word=piece.name)
                found = culprit(pieces, range(start, end), complaint.word)
                return Failure(complaint._replace(path=""), end - 1 if found is None else found)
            start = end
        return None

    def _line(self, pieces: Sequence[Piece], start: int) -> tuple[int, str]:
        """As much of a line as the system takes at once, without its comments."""
        text, end = self._text(pieces[start]), start + 1
        while end < len(pieces):
            piece = pieces[end]
            if piece.line != pieces[start].line or (piece.probe and not piece.compiling):
                break
            longer = (
                text + (piece.gap if piece.gap.isspace() and len(piece.gap) < 3 else " ") + self._text(piece)
            )
            if (
                len(longer.encode()) > self.conversation.line_length
                or pieces[end - 1].name in self.conversation.resetting
            ):
                break
            text, end = longer, end + 1
        return end, text.replace("\t", " ")

    def _text(self, piece: Piece) -> str:
        """A probe in a definition prints its report when that runs. It has nowhere to keep any items."""
        if not (probe := piece.probe):
            return piece.text
        self._compiled.append(probe)
        items = "begin depth while . repeat " * (probe.action is Action.TRIM)
        phrase = "depth" if probe.action is Action.MARK else probe.phrase or "0"
        return f'." <~{len(self._compiled) - 1}:" {phrase} base @ 1- . . {items}." ~>"'

    def _send(self, text: str, compiling: bool) -> Complaint | None:
        for line in filter(str.strip, text.split("\n")):
            if len(line.encode()) > self.conversation.line_length:
                most = self.conversation.line_length
                self.leave_definition()
                return Complaint(
                    f"this text is longer than the {most} characters that the system takes in a line"
                )
            answer = self.say(line.rstrip(), compiling)
            self._report(answer.output.removeprefix(self.connection.after_echo))
            if answer.complaint:
                return answer.complaint
        return None

    def _report(self, output: str) -> None:
        parts = _REPORT.split(output)
        for index in range(0, len(parts) - 1, 3):
            self.show(parts[index])
            if int(parts[index + 1]) < len(self._compiled):
                number, *cells = self._numbers(parts[index + 2].split(), with_base=True)
                probe = self._compiled[int(parts[index + 1])]
                cells = self._as_marked(cells[::-1]) if probe.action is Action.TRIM else []
                if probe.action is Action.MARK:
                    self._older, self._marked, self._lost = number, (0, 0), []
                elif probe.action is Action.TRIM:
                    self._lost = cells[: self._marked[0]]
                probe.seen(Snapshot(number, cells))
        self.show(parts[-1])

    def _as_marked(self, cells: list[int]) -> list[int]:
        """The stack as it would be if a probe in a definition could look at it and leave it alone."""
        cells, self._older = self._lost + cells[self._older :], 0
        return cells

    def leave_definition(self) -> bool:
        was_compiling = self.say("1 .", compiling=True, is_ours=True).output.split() != ["1"]
        if was_compiling:
            self.say("[", is_ours=True)
        return was_compiling

    # The stacks.

    def _numbers(self, words: Sequence[str], with_base: bool = False) -> list[int]:
        """With the base, they start with its highest digit. Some systems print no sign but in decimal."""
        try:
            if with_base:
                self._base, words = int(words[0], 36) + 1, words[1:]
            values = [int(word, self._base) for word in words]
        except (ValueError, IndexError):
            raise _Refused(Complaint(f"the system printed `{' '.join(words)}` in place of numbers")) from None
        return [self.signed(value) for value in values] if self.cell_size else values

    def _take(self, count: int, each: str = ".") -> list[str]:
        """Runs a phrase that prints one or more numbers so many times."""
        at_once, words = max(self.conversation.line_length // (len(each) + 1), 1), list[str]()
        for done in range(0, count, at_once):
            times = min(at_once, count - done)
            words += self._ask(" ".join([each] * times)).output.split()[-times * each.split().count(".") :]
        return words

    def _floats(self, count: int) -> list[float]:
        cells = self._numbers(self._take(count, f"{self.conversation.float_cells} . ."))
        return [self.real(*cells[place : place + 2]) for place in range(0, len(cells) - 1, 2)][::-1]

    def _depths(self, phrase: str) -> tuple[int, int, int]:
        """The phrase's number, and the depths of the two stacks."""
        if not self.cell_size:
            self.cell_size = self.number("1 cells") or 2
            self._has_floats = bool(self.conversation.float_cells) and self.knows("fdepth")
        in_prompt = "stack" in self._prompt.groupindex
        asked = ["base @ 1-", phrase, "" if in_prompt else "depth", "fdepth" * self._has_floats]
        answer = self._ask(" ".join(f"{one} ." for one in asked if one))
        printed = answer.output.split()[-sum(map(bool, asked)) :]
        values = iter(self._numbers(printed, with_base=True))
        number, depth, float_depth = (next(values, 0) if one else 0 for one in asked[1:])
        if in_prompt and answer.prompt:
            depth = len(answer.prompt["stack"].split())
        if not 0 <= depth <= _DEEPEST or not 0 <= float_depth <= _DEEPEST:
            raise _Refused(Complaint(f"the stacks have {depth} cells and {float_depth} floats"))
        return number, depth, float_depth

    def _snapshot(self, probe: Probe) -> Snapshot:
        """Prints the cells, and types again those that must stay. Floats from before the mark stay unseen."""
        number, depth, float_depth = self._depths(probe.phrase)
        if probe.action is Action.GLANCE:
            return Snapshot(number)
        if probe.action is Action.MARK:
            self._older, self._marked, self._lost = 0, (depth, float_depth), []
        trims = probe.action is Action.TRIM
        printed = self._take(depth)[::-1]
        cells, floats = self._numbers(printed), self._floats(float_depth - self._marked[1] if trims else 0)
        kept, at_once = (
            printed[: self._marked[0]] if trims else printed,
            self.conversation.line_length // (8 * self.cell_size + 2),
        )
        for start in range(0, len(kept), at_once):
            # A leading zero keeps `add` in hex from being a word.
            self._ask(
                " ".join(
                    re.sub(r"^(-?)(?=[A-Za-z])", r"\g<1>0", one) for one in kept[start : start + at_once]
                )
            )
        return Snapshot(
            number, self._as_marked(cells) if trims else cells, floats, self._tolerance() if floats else None
        )

    def _tolerance(self) -> tuple[bool, float, float] | None:
        for name, phrase in TOLERANCES.items():
            if self.knows(name) and (exact := self.number(phrase)) is not None:
                relative, absolute = self._floats(2)
                return bool(exact), relative, absolute
        return None

    def number(self, phrase: str, compiling: bool = False) -> int | None:
        try:
            printed = self._ask(f"{phrase} base @ 1- . .".lstrip(), compiling).output.split()
            return self._numbers(printed[-2:], with_base=True)[0]
        except (_Refused, IndexError):
            return None

    def knows(self, name: str, compiling: bool = False) -> bool:
        finds = self.conversation.finds
        found = self.number(finds.format(name), compiling) if finds else None
        return bool(self.number(f"' {name} drop 1", compiling) if found is None else found)
