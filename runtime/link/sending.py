"""Sends code to a system, up to its first error."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from runtime.jobs import Job
from runtime.link.carrier import Carrier, Complaint
from runtime.link.faults import LinkFault
from runtime.link.loader import Halt, Loader, Place
from runtime.link.probing import has_tests, without_tests
from runtime.link.program import Sources
from runtime.link.script import Piece
from runtime.link.system import program_for


class Parcel(NamedTuple):
    """A file to send, which is that of the job."""

    sources: Sources
    needs: Mapping[str, str]
    """The other files that it uses without including them, each with a word that shows it to be loaded."""
    part: tuple[int, int, str] | None = None
    """Only this text, with the line and the column at which it starts, counted from 0."""

    @property
    def job(self) -> Job:
        return self.sources.job


class Stopped(NamedTuple):
    message: str
    place: Place
    word: str = ""
    fault: LinkFault | None = None
    """Where the system did not report an error, but can no longer be used."""


class Sender(Loader):
    def __init__(
        self, carrier: Carrier, parcel: Parcel, loaded: set[str], progress: Callable[[Place, float], None]
    ) -> None:
        super().__init__(carrier, program_for(carrier, parcel.sources))
        self.loaded = loaded
        self.stopped: Stopped | None = None
        self._parcel = parcel
        self._tell = progress
        self._lines_sent: dict[str, int] = {}
        self._lines = 1

    def send(self) -> None:
        (job, _), needs, part = self._parcel
        # What comes earlier is read even if it is not sent, for the words in it that parse.
        self.program.reach(job.plan)
        if part:
            line, column, text = part
            self.load(job.path, list(self.program.scan("\n" * line + " " * column + text, job.path)))
            return
        own = self.program.reach([job.path])
        lacks = any(not self.carrier.knows(word) for path, word in needs.items() if path not in own)
        paths = [*job.plan, job.path] if lacks and not self._would_reset(job.plan, own) else [job.path]
        self._lines = sum(len(self.program.lines(path)) for path in self.program.reach(paths))
        for path in paths:
            if path not in self.loaded:
                self.load(path)

    @cached_property
    def _lacks_tester(self) -> bool:
        files = self.program.reach([*self.program.job.plan, self.program.job.path])
        defined = {piece.defined for path in files for piece in self.program.pieces(path)}
        return "->" not in defined and "}t" not in defined and not self.carrier.knows("}t")

    def needs_following(self, path: str) -> bool:
        return (has_tests(self.program.pieces(path)) and self._lacks_tester) or super().needs_following(path)

    def prepared(self, path: str, pieces: Sequence[Piece]) -> Sequence[Piece]:
        """Tests beside the code stay behind, unless the system can run them."""
        return without_tests(pieces) if has_tests(pieces) and self._lacks_tester else pieces

    def _would_reset(self, plan: Sequence[str], own: Sequence[str]) -> bool:
        """A file that erases the board is sent only when it is asked for."""
        others = (path for path in self.program.reach(plan) if path not in own)
        resetting = self.carrier.conversation.resetting
        return any(
            one.name in resetting and not one.defining for path in others for one in self.program.pieces(path)
        )

    def _progress(self, piece: Piece) -> None:
        super()._progress(piece)
        self._lines_sent[self.place.path] = piece.line
        self._tell(self.place, min(sum(self._lines_sent.values()) / self._lines, 1))

    def finished(self, path: str) -> None:
        self.loaded.update(self.program.reach([path]) if self.carrier.reads_files else ())
        if path == self.program.job.path:
            raise Halt

    def failed(self, complaint: Complaint, place: Place) -> None:
        if not complaint.ends_program:
            self.stopped = Stopped(complaint.message, place, complaint.word)
        raise Halt


def send(
    carrier: Carrier,
    parcels: Sequence[Parcel],
    on_output: Callable[[str], None],
    progress: Callable[[Place, float], None],
) -> Stopped | None:
    """A file that an earlier one has included is not sent again."""
    carrier.on_output, loaded = on_output, set[str]()
    for done, parcel in enumerate(parcels):

        def tell(place: Place, share: float, done: int = done) -> None:
            progress(place, (done + share) / len(parcels))

        sender = Sender(carrier, parcel, loaded, tell)
        try:
            sender.send()
        except Halt:
            if sender.stopped:
                return sender.stopped
        except LinkFault as fault:
            return Stopped(str(fault), sender.place, fault=fault)
    return None
