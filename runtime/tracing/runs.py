"""Records whole programs in the sandbox, and keeps the latest loaded for words that need made-up inputs."""

import time
from collections.abc import Callable

from analyzer.language.effect import Effect, Slot
from runtime.display import TopLevelKinds
from runtime.errors import TooLong
from runtime.freshness import is_fresh
from runtime.inputs import Input
from runtime.jobs import Record
from runtime.loading import Finished, Loader
from runtime.recording import Recording
from runtime.sandbox import Sandbox
from runtime.tracing.recorder import Recorder
from runtime.tracing.sites import Site
from runtime.tracing.snapshots import atlas_of

_MOST_FAULTS = 500
_MOST_KEPT = 3
_LONGEST_SILENCE = 10.0
_SECONDS_TO_A_REPORT = 50
"""A large recording is slow to send, so the silence may last so many times as long as that."""
Publish = Callable[[Recording], None]


class Run(Recorder):
    """One load of a program."""

    def __init__(self, request: Record, publish: Publish, brief: bool, known_words: int = 0) -> None:
        self.sandbox = Sandbox(request.job)
        super().__init__(Loader.in_sandbox(request.job, self.sandbox, brief))
        self.job = request.job
        self.brief = brief
        self.was_cut_short = False
        """Whether a word had only the time of a hover, and that was too little."""
        self.words_read = 0
        self.sound_words = 0
        """How many words were made before the first fault."""
        self._known_words = known_words
        self._publish = publish
        self._start = time.monotonic()
        self._due = self._start + self.job.limits.hover_seconds * 2 / 3
        self._kinds = TopLevelKinds(self.forth, request.effects)
        self._effect: Effect | None = None
        self.on_clock, self.loader.watch = self._look_at_clock, self._watch
        self.loader.harness.tested, self.loader.harness.checks = _Everywhere(), self.job.checks

    def load(self) -> None:
        self.loader.load(self.job.plan[-1:])
        self.loader.harness.finish()
        self.on_clock = lambda: None
        if not self.loader.faults:
            self.sound_words = len(self.forth.dictionary.words)

    def recording(self, finished: bool = True) -> Recording:
        faults, seen = self.loader.faults[:_MOST_FAULTS], dict(self.sandbox.seen)
        recording = Recording(self.records(), self.origins[:], atlas_of(self.forth), faults, seen, finished)
        return recording._replace(gave_up=self.loader.gave_up, root=self.job.plan[-1])

    def _watch(self, source: Input, name: str, run: Callable[[], None]) -> None:
        self.words_read += 1
        if not self.loader.faults:
            self.sound_words = len(self.forth.dictionary.words)
        self._look_at_clock()
        try:
            self.watch(source, name, run)
        except TooLong:
            self.was_cut_short = self.was_cut_short or self.brief
            raise

    def _look_at_clock(self) -> None:
        if (now := time.monotonic()) < self._due:
            return
        if self.was_cut_short:
            raise Finished
        self.loader.limit_time(False, self._start)
        if self.brief:
            self.brief, self.forth.deadline = False, now + self.loader.seconds_a_word
        if self.words_read > self._known_words:
            self._publish(self.recording(finished=False))
        silence = max(_LONGEST_SILENCE, _SECONDS_TO_A_REPORT * (time.monotonic() - now))
        self._due = time.monotonic() + min(2 * (now - self._start), silence)

    def interpreted(self, site: Site, run: Callable[[], None]) -> None:
        def run_with_effect() -> None:
            effect = None if self._typed else self._kinds.effect_of(site.name)
            run()
            self._effect = effect

        super().interpreted(site, run_with_effect)

    def slots(self) -> tuple[Slot, ...]:
        effect, self._effect = self._effect, None
        return self._kinds.slots(effect)


class _Everywhere:
    def __contains__(self, path: object) -> bool:
        return True


class Runs:
    def __init__(self) -> None:
        self._kept: list[Run] = []

    def record(self, request: Record, publish: Publish) -> Recording:
        run = self._load(request, publish)
        recording = run.recording()
        self._keep(run, request.keep)
        return recording

    def loaded(self, request: Record) -> Run:
        for run in self._kept:
            if run.job.program == request.job.program and is_fresh(run.sandbox.seen, request.job.buffers):
                return run
        self._keep(run := self._load(request, lambda recording: None), True)
        return run

    def _load(self, request: Record, publish: Publish) -> Run:
        """A slow word is first passed over, so that the lines after it have values in the meantime."""
        run = Run(request, publish, brief=True)
        run.load()
        if run.was_cut_short:
            publish(run.recording(finished=False))
            run.forth.close()
            run = Run(request, publish, brief=False, known_words=run.words_read)
            run.load()
        return run

    def _keep(self, run: Run, wanted: bool) -> None:
        run.clear()
        if not wanted:
            run.forth.close()
            return
        runs = [run, *(one for one in self._kept if one.job.program != run.job.program)]
        room, self._kept = run.sandbox.most_memory, []
        for one in runs:
            if one is run or (len(self._kept) < _MOST_KEPT and len(one.forth.memory.bytes) < room):
                self._kept.append(one)
                room -= len(one.forth.memory.bytes)
