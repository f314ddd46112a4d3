"""Has a system that shares our disk load code from scratch files, at its own speed."""

import os
import re
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import suppress

from runtime.link.carrier import TOLERANCES, Carrier, Complaint, Failure, culprit
from runtime.link.connection import Connection
from runtime.link.faults import LinkFault
from runtime.link.script import Action, Kind, Piece, Snapshot
from runtime.link.transports import Process

_REPORT = re.compile(r"\x1e([a-z])([0-9A-F |]*)\x1f")
_PROBES = {Action.LOOK: "lsp?", Action.MARK: "lsp{", Action.TRIM: "lsp}", Action.GLANCE: "lsp!"}
_INTERRUPT_SECONDS = 2
_TAIL = 2000
_LEAD = " " * 8
"""A program that reads a key or two takes these, and not our next line."""

# A report is a letter and hexadecimal numbers between two control characters. It leaves alone `base`, `pad`
# and the buffers of `<#` and `s"`, which a test may be using.
_HELPER = """\
base @ decimal
create lsp-text 64 allot  variable lsp-length  variable lsp-loading  variable lsp-depth  variable lsp-fdepth
create lsp-seen 64 cells allot  create lsp-name 80 allot  create lsp-space 32 allot
: lsp-spill lsp-text lsp-length @ type 0 lsp-length ! ;
: lsp-emit lsp-text lsp-length @ + c! 1 lsp-length +! lsp-length @ 64 = if lsp-spill then ;
: lsp-digits 0 16 um/mod ?dup if recurse then dup 9 > 7 and + 48 + lsp-emit ;
: lsp-. lsp-digits 32 lsp-emit ;
: lsp-( 0 lsp-length ! 30 lsp-emit lsp-emit ;
: lsp-) 31 lsp-emit lsp-spill FLUSH ;
: lsp-tell lsp-( lsp-. lsp-) ;
: lsp-has 79 min dup lsp-name c! lsp-name 1+ swap move lsp-name find nip ;
: lsp-either 0= if 10 parse 2drop then ;
: lsp-f? s" fdepth" lsp-has HAS-FLOATS and ;
: lsp-fdepth@ 0 ;  : lsp-floats ;  : lsp-fdrop ;  : lsp-near ;
lsp-f? lsp-either : lsp-fdepth@ fdepth ;  : lsp-fdrop fdrop ;  : lsp-f lsp-space faligned ;
lsp-f? lsp-either : lsp-f. lsp-f @ lsp-. lsp-f cell+ @ lsp-. ;
lsp-f? lsp-either : lsp-floats fdepth if lsp-f f! lsp-f 2@ recurse lsp-f 2! lsp-f. lsp-f f@ then ;
lsp-f? lsp-either : lsp-near. evaluate [char] t lsp-( lsp-. fswap lsp-f f! lsp-f. lsp-f f! lsp-f. lsp-) ;
lsp-f? lsp-either : lsp-near fdepth 0= if exit then TOLERANCES ;
: lsp-look [char] p lsp-( lsp-. lsp-. [char] | lsp-emit
  depth 0 max 0 ?do depth i - 1- pick lsp-. loop [char] | lsp-emit lsp-floats lsp-) ;
: lsp-sound depth 2 < if -4 throw then ;
: lsp-mark lsp-sound lsp-look depth lsp-depth ! lsp-fdepth@ lsp-fdepth ! ;
: lsp-trim lsp-sound 2>r lsp-near 2r> lsp-look lsp-seen 64 cells 0 fill
  begin depth lsp-depth @ > while drop repeat begin lsp-fdepth@ lsp-fdepth @ > while lsp-fdrop repeat ;
: lsp-glance over if dup 1+ over 63 and cells lsp-seen + 2dup @ = if 2drop 2drop exit then ! then
  [char] p lsp-( lsp-. lsp-. lsp-) ;
: lsp-number 0 bl parse over + swap ?do 10 * i c@ 48 - + loop ;
: lsp-do >r lsp-number state @ if postpone literal r> compile, else r> execute then ;
: lsp? ['] lsp-look lsp-do ; immediate    : lsp{ ['] lsp-mark lsp-do ; immediate
: lsp} ['] lsp-trim lsp-do ; immediate    : lsp! ['] lsp-glance lsp-do ; immediate
: lsp@ lsp-number [char] a lsp-tell ; immediate
: lsp-value [char] v lsp-tell ; immediate
: lsp-knows bl parse lsp-has [char] v lsp-tell ; immediate
: lsp-leave state @ [char] v lsp-tell postpone [ ; immediate
: lsp-end 0 lsp-loading ! lsp-number [char] e lsp-tell ; immediate
create lsp-path 320 allot
: lsp-load 1 lsp-loading ! 0 [char] b lsp-tell [char] " parse >r lsp-path r@ move lsp-path r> INCLUDE
  0 [char] k lsp-tell ; immediate
: lsp-bye bye ; immediate
: bye lsp-loading @ if 0 [char] q lsp-tell abort then bye ;
lsp-seen 64 cells 0 fill  0 lsp-loading !  base !
1 cells char c lsp-tell
"""


class ByFile(Carrier):
    reads_files = True

    def __init__(self, connection: Connection) -> None:
        super().__init__(connection)
        self._folder = tempfile.TemporaryDirectory(prefix="forth-lsp-", ignore_cleanup_errors=True)
        self._path = os.path.join(self._folder.name, "code.fs")
        self._probes: list[tuple[Piece, int]] = []
        """Each that has been written, with its place among the pieces of its run."""
        self._tolerance: tuple[bool, float, float] | None = None
        self._phrases = {"0"}
        self._searched: set[str] = set()
        self._rounds = 0
        self._names_lines = any("<line>" in pattern for pattern in self.conversation.errors)

    def prepare(self, has_floats: bool) -> bool:
        """Gives the system our few words. False if it cannot load them, as on another machine."""
        conversation, connection = self.conversation, self.connection
        asks = (
            f's" {name}" lsp-has if s" {phrase}" lsp-near. exit then' for name, phrase in TOLERANCES.items()
        )
        fillings = {
            "FLUSH": conversation.flushes,
            "INCLUDE": conversation.includes,
            "TOLERANCES": " ".join(asks),
        }
        fillings["HAS-FLOATS"] = str(-has_floats)
        self._write(re.sub("|".join(fillings), lambda name: fillings[name[0]], _HELPER))
        with connection.quietly():
            connection.write(f's" {self._path}" {conversation.includes}{connection.line_end}')
            heard = connection.greet()
        sizes = (int(match[2], 16) for match in _REPORT.finditer(heard) if match[1] == "c")
        self.cell_size = next(sizes, 0)
        if not self.cell_size:
            self._folder.cleanup()
        return bool(self.cell_size)

    def _write(self, text: str) -> None:
        with open(self._path, "w", encoding="utf-8", errors="replace", newline="\n") as file:
            file.write(text + "\n")

    def _exchange(self, line: str, hear: Callable[[str, str, str], None]) -> str:
        """Sends a line, and one that shows its end. `hear` gets each report with the text before it.

        Gives the text after the last report.
        """
        connection, text, has_loaded, is_repeated = self.connection, "", False, False
        self._rounds += 1
        last = f"{_LEAD}lsp-end {self._rounds}"
        connection.allow_time()
        with connection.quietly():
            connection.write(f"{line}{connection.line_end}{last}{connection.line_end}")
            while True:
                try:
                    more = connection.listen()
                except LinkFault:
                    self.show(text[-_TAIL:])
                    raise
                text, used = text + more, 0
                for report in _REPORT.finditer(text) if "\x1f" in more else ():
                    before, used = text[used : report.start()], report.end()
                    if report[1] == "e" and int(report[2], 16) == self._rounds:
                        return re.sub(rf" *{last.strip()}\s*\Z", "", before)
                    hear(before, report[1], report[2])
                    has_loaded = has_loaded or report[1] == "k"
                text = text[used:]
                if not (more or is_repeated) and (has_loaded or self.complaint(text[-_TAIL:])[0]):
                    # The program may have read that line as its input.
                    connection.write(last + connection.line_end)
                    is_repeated = True

    def number(self, phrase: str, compiling: bool = False) -> int | None:
        return self._value(f"[ {phrase} ] lsp-value" if compiling and phrase else f"{phrase} lsp-value")

    def knows(self, name: str, compiling: bool = False) -> bool:
        return bool(self._value(f"lsp-knows {name}"))

    def _value(self, line: str) -> int | None:
        values: list[str] = []
        self._exchange(line, lambda before, letter, numbers: values.extend([numbers] * (letter == "v")))
        return self.signed(int(values[0], 16)) if values else None

    def leave_definition(self) -> bool:
        return bool(self._value("lsp-leave"))

    def search_in(self, folders: Sequence[str]) -> bool:
        if not self.conversation.searches:
            return False
        fresh = [one for one in dict.fromkeys(folders) if one not in self._searched and '"' not in one]
        self._searched.update(fresh)
        if fresh:
            self._write("\n".join(f's" {one}" {self.conversation.searches}' for one in fresh))
            self._value(f'lsp-load {self._path}"')
        return True

    def run(self, pieces: Sequence[Piece], path: str) -> Failure | None:
        first_probe = len(self._probes)
        self._write(self._text(pieces, path))
        reached, letters = 0, set[str]()

        def hear(before: str, letter: str, numbers: str) -> None:
            nonlocal reached
            if "b" in letters:
                self.show(self._unprobed(before))
            letters.add(letter)
            values = [[int(one, 16) for one in part.split()] for part in numbers.split("|")]
            first, place = values[0][0], None
            if letter == "t":
                self._tolerance = bool(first), self.real(*values[0][1:3]), self.real(*values[0][3:5])
            elif letter == "a":
                place = first
            elif letter == "p" and first < len(self._probes):
                piece, index = self._probes[first]
                place = index + 1 if first >= first_probe and not piece.compiling else None
                assert piece.probe is not None
                piece.probe.seen(self._snapshot(values))
            if place is not None and place > reached:
                reached = place
                self.connection.allow_time()
                self.on_progress(pieces[min(place, len(pieces) - 1)])

        self.on_progress(pieces[0])
        rest = self._exchange(f'lsp-load {self._path}"', hear)
        if "k" not in letters:
            return self._failure(pieces, reached, self._unprobed(rest), "q" in letters)
        return None

    def _text(self, pieces: Sequence[Piece], path: str) -> str:
        """The file's lines, with our probes. A system whose errors name no line reports each as it starts."""
        parts, is_free = [], not self._names_lines
        for index, piece in enumerate(pieces):
            gap = piece.gap if index else ""
            if is_free and "\n" in gap and index and not pieces[index - 1].defining:
                gap += f"lsp@ {index} "
            text = piece.text
            if piece.probe:
                text = f"{piece.probe.phrase or 0} {_PROBES[piece.probe.action]} {len(self._probes)}"
                text += "\n" * is_free
                self._probes.append((piece, index))
                self._phrases.add(piece.probe.phrase or "0")
            elif piece.name == "sourcefilename" and piece.kind is Kind.CODE and '"' not in path:
                text = f's" {path}"'
            parts += [gap, text]
        return "".join(parts)

    def _unprobed(self, text: str) -> str:
        """A program may print the line that it is in."""
        if "lsp" not in text:
            return text
        phrases = "|".join(map(re.escape, sorted(self._phrases, key=len, reverse=True)))
        return re.sub(rf"((?:{phrases}) lsp[?{{}}!]|lsp@) \d+ ?", "", text)

    def _snapshot(self, values: list[list[int]]) -> Snapshot:
        (_, number), cells, halves = (*values, [], [])[:3]
        floats = [self.real(*halves[place : place + 2]) for place in range(0, len(halves), 2)]
        tolerance, self._tolerance = self._tolerance, None
        return Snapshot(self.signed(number), [self.signed(cell) for cell in cells], floats, tolerance)

    def _failure(self, pieces: Sequence[Piece], reached: int, text: str, said_bye: bool) -> Failure:
        complaint, output = self.complaint(text)
        self.show(output)
        if said_bye or (not complaint and self.conversation.errors):
            complaint = Complaint("it ends the program", "bye" * said_bye, ends_program=True)
        elif not complaint:
            said = re.sub(rf"\S*{re.escape(self._path)}\S*", "", output)
            complaint = Complaint(" ".join(said.split())[-200:] or "aborted")
        among: Sequence[int] = range(min(reached, len(pieces) - 1), len(pieces))
        lines = re.findall(rf"{re.escape(self._path)}:(\d+)", text) if self._names_lines else []
        if lines:
            line = pieces[0].line + int(lines[-1]) - 1
            among = [index for index in among if pieces[index].line == line] or among
        elif not self._names_lines:
            first = among[0]
            outside = (
                n for n in among[1:] if pieces[n].line > pieces[first].line and not pieces[n - 1].defining
            )
            among = range(first, next(outside, len(pieces)))
        if len(among) == 1 and not complaint.word:
            complaint = complaint._replace(word=pieces[among[0]].name)
        found = culprit(pieces, among, complaint.word)
        elsewhere = complaint.path not in ("", self._path) and os.path.isfile(complaint.path)
        complaint = complaint._replace(path=os.path.realpath(complaint.path) if elsewhere else "")
        return Failure(complaint, among[0] if found is None else found, bool(lines) or not self._names_lines)

    def interrupt(self, pieces: Sequence[Piece]) -> Failure | None:
        text, connection = "", self.connection
        with suppress(LinkFault), connection.quietly():
            connection.transport.interrupt()
            deadline = time.monotonic() + _INTERRUPT_SECONDS
            while self._names_lines and time.monotonic() < deadline:
                text = text[-_TAIL:] + (more := connection.receive())
                if not more and self.complaint(text)[0]:
                    self.on_output = lambda text: None
                    return self._failure(pieces, 0, text, False)
        return None

    def close(self) -> None:
        """It may have files to write out."""
        transport = self.connection.transport
        with suppress(LinkFault):
            self.connection.write(f"lsp-bye{self.connection.line_end}")
            if isinstance(transport, Process):
                transport.wait()
        super().close()
        self._folder.cleanup()
