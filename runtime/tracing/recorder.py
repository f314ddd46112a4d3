"""Records the stacks around each word that a program runs.

Each test and each word at the top level starts under the stepper, which sees everything. One that goes on
for long is run as compiled code that keeps only the latest stacks, and in a very long run only counts.
"""

import pickle
from collections import defaultdict
from collections.abc import Callable
from typing import Any

from analyzer.language.effect import Slot
from analyzer.language.flow.graph import Block, Graph
from runtime.compiler.depths import manner_of
from runtime.compiler.graphs import resuming, start_at
from runtime.errors import FAULTS, Bye, Quit, Stop
from runtime.items import Texts
from runtime.jobs import TestResult
from runtime.loading import Loader
from runtime.recording import DEEPEST_SHOWN, Origin, Sample
from runtime.tracing.counting import Counters, may_throw
from runtime.tracing.sampling import NOTHING_SAMPLED, Samples
from runtime.tracing.sites import Site
from runtime.tracing.snapshots import texts_of
from runtime.tracing.stepper import Frame, Stepper
from runtime.words import Op, Word

_FIRST_KEPT = 3
_STEPS = 10_000
"""That each test or word at the top level has under the stepper."""
_EARLY_STEPS = 150_000
"""After so many in all, each has a tenth as many, and only the first runs of a word keep their texts."""
_RUNS_WITH_TEXTS = 16
_MOST_SAMPLED = 5_000_000
"""After so many words have run in all, compiled code only counts."""
_TICKS_A_SUM = 8
_MOST_PRINTED = 1000
_NO_TEXTS: Texts = {}
_ENDINGS = (*FAULTS, Stop, Quit, Bye)
_AFTER, _PROBLEM, _PRINTED, _NOTE = map(Sample._fields.index, ("after", "problem", "printed", "note"))

Open = list[Any]
"""The fields of a Sample, while they are filled in. Its shots are plain tuples, which are quick to make."""


class _Frame(Frame):
    __slots__ = ("printed", "sample")

    def __init__(self, word: Word) -> None:
        super().__init__(word)
        self.sample: Open | None = None
        self.printed = 0


class Recorder(Stepper[_Frame]):
    def __init__(self, loader: Loader) -> None:
        super().__init__(loader.forth)
        self.loader = loader
        self.origins = [Origin("", 0)]
        self.on_clock: Callable[[], None] = lambda: None
        """Called now and then, however long one word runs."""
        self._origin = 0
        self._output = loader.host.output
        self._first: defaultdict[Site, list[Open]] = defaultdict(list)
        self._failed: defaultdict[Site, list[Open]] = defaultdict(list)
        self._last: dict[Site, Open] = {}
        self._in_test: defaultdict[Site, list[Open]] | None = None
        self._steps = _STEPS
        self._early_steps = _EARLY_STEPS
        self._ticks = 0
        self._only_counting = False
        self._unsettled = False
        self._stepped_only: set[Word] = set()
        self._counters, self._samples = Counters(self, may_throw), Samples(self)
        forth = loader.forth
        forth.compiler.graph_of = self._graph_of
        # The general path could not go on from the probes of other code.
        forth.compiler.speculator.may_call = lambda word: False
        forth.compiler.namespace.update(tick=self._tick, origin=0)
        forth.tester.on_open, forth.tester.report = self._open_test, self._close_test

    # Where values come from.

    def start_from(self, origin: Origin) -> None:
        if origin != self.origins[self._origin]:
            self._origin = self.forth.compiler.namespace["origin"] = len(self.origins)
            self.origins.append(origin)

    def _open_test(self) -> None:
        assert self.forth.tester.test is not None
        place = self.forth.tester.test.result
        self.start_from(Origin(place.path, place.line, "running", bool(self.loader.faults)))
        self._in_test = defaultdict(list)
        self._output.clear()

    def _close_test(self, result: TestResult) -> None:
        self.origins[self._origin] = self.origins[self._origin]._replace(status=result.status)
        for site, samples in self._in_test.items() if self._in_test and result.status != "passed" else ():
            self._failed[site] = [*self._failed[site], *samples][:_FIRST_KEPT]
        self._in_test = None
        self._start_from_line()

    def _start_from_line(self) -> None:
        file = self.forth.interpreter.file
        self.start_from(Origin(file.path, file.line + 1, "", bool(self.loader.faults)))

    def interpreted(self, site: Site, run: Callable[[], None]) -> None:
        if not self.forth.tester.test:
            if self.origins[self._origin][:3] != (site.path, site.line + 1, ""):
                self._start_from_line()
            self._output.clear()
        self.around(site, run)

    def slots(self) -> tuple[Slot, ...]:
        """What is known of the kinds of the items at the top level."""
        return ()

    def around(self, site: Site, run: Callable[[], object]) -> None:
        """Runs a word that no definition calls."""
        self._steps = _STEPS if self._early_steps > 0 else _STEPS // 10
        if self._unsettled:
            self._counters.settle()
            self._unsettled = False
        notes, printed = self.loader.host.notes, len(self._output)
        notes.clear()
        sample = self._sample(site, self._top_level())
        try:
            run()
        except _ENDINGS as error:
            sample[_PROBLEM] = self.loader.explain(error)
            raise
        else:
            sample[_AFTER] = self._top_level()
        finally:
            sample[_PRINTED], sample[_NOTE] = self._printed(printed), "; ".join(notes)

    # Samples.

    def _top_level(self) -> tuple[Any, ...]:
        forth, view = self.forth, self._typed and self.forth.interpreter.typed_view()
        cells, typed = forth.cells[-DEEPEST_SHOWN - 1 :], view(forth.cells, forth.floats) if view else ""
        texts = texts_of(forth.memory.bytes, cells, forth.mask)
        return cells, forth.floats[-DEEPEST_SHOWN - 1 :], (), (), (), (), texts, self.slots(), typed

    def _shot(self, frame: _Frame, site: Site) -> tuple[Any, ...]:
        forth = self.forth
        cells, values = forth.cells[-DEEPEST_SHOWN - 1 :], frame.locals[:]
        with_texts = self._early_steps > 0 or self.counts[site.index] < _RUNS_WITH_TEXTS
        return (
            cells,
            forth.floats[-DEEPEST_SHOWN - 1 :],
            forth.returns[frame.mark + 1 : frame.mark + DEEPEST_SHOWN],
            values,
            site.locals,
            site.returns,
            texts_of(forth.memory.bytes, [*cells, 0, *values] if values else cells, forth.mask)
            if with_texts
            else _NO_TEXTS,
            (),
            site.typed(forth.cells, forth.floats) if site.typed else "",
        )

    def _sample(self, site: Site, before: tuple[Any, ...]) -> Open:
        self.counts[site.index] = run = self.counts[site.index] + 1
        self._last[site] = sample = [run, self._origin, before, None, "", b"", ""]
        if run <= _FIRST_KEPT:
            self._first[site].append(sample)
        if self._in_test is not None and len(kept := self._in_test[site]) < _FIRST_KEPT:
            kept.append(sample)
        return sample

    def _printed(self, since: int) -> bytes:
        more = len(self._output) > since + _MOST_PRINTED
        return bytes(self._output[since : since + _MOST_PRINTED]) + b"..." * more

    def _complete(self, frame: _Frame, after: tuple[Any, ...]) -> None:
        if sample := frame.sample:
            sample[_AFTER] = after
            if len(self._output) != frame.printed:
                sample[_PRINTED] = self._printed(frame.printed)
        frame.printed = len(self._output)

    # Stepping.

    def at_site(self, frame: _Frame, site: Site) -> None:
        self._steps -= 1
        self._early_steps -= 1
        self._complete(frame, shot := self._shot(frame, site))
        frame.site, frame.sample = site, self._sample(site, shot)

    def call(self, word: Word) -> object:
        head = self.heads[word]
        if self._steps <= 0 and self.counts[head.index] >= _FIRST_KEPT:
            self._unsettled = self._only_counting
            return (word.compiled or self.forth.compiler.compiled(word))()
        frame, printed = _Frame(word), len(self._output)
        frame.mark = len(self.forth.returns)
        whole = self._sample(head, self._shot(frame, head))
        try:
            leaves = self.run(frame)
        except _ENDINGS as error:
            for sample in filter(None, (whole, frame.sample)):
                sample[_PROBLEM] = self.loader.explain(error)
            raise
        else:
            self._complete(frame, after := self._shot(frame, frame.site or head))
            whole[_AFTER] = (*after[:2], (), (), (), (), *after[6:])
        finally:
            if len(self._output) != printed:
                whole[_PRINTED] = self._printed(printed)
        return leaves

    def defined(self, word: Word, graph: Graph[Op]) -> None:
        super().defined(word, graph)
        sites = [op.value for op in graph.blocks[0].ops if op.kind == "site"]
        self.heads[word].typed = sites[0].typed if sites else None

    def at_tick(self, frame: _Frame, block: Block[Op]) -> bool:
        if next(self.forth.compiler.namespace["clock"]):
            self._tick()
        return self._steps <= 0 < block.index and self._finish_compiled(frame, block)

    # Compiled code.

    def _graph_of(self, word: Word, steps: Graph[Op]) -> Graph[Op]:
        return (self._counters.counted if self._only_counting else self._samples.sampled)(
            steps, self.heads[word]
        )

    def _tick(self) -> None:
        self.forth.tick()
        self.on_clock()
        self._ticks += 1
        if not (self._only_counting or self._ticks % _TICKS_A_SUM) and sum(self.counts) > _MOST_SAMPLED:
            self._only_counting = self._unsettled = True
            self.forth.compiler.forget(self.heads)

    def _finish_compiled(self, frame: _Frame, block: Block[Op]) -> bool:
        """Runs the rest of a call as a word of its own, which starts with a jump into the loop."""
        forth, word = self.forth, frame.word
        assert word.steps is not None
        if word in self._stepped_only:
            return False
        graph = self._graph_of(word, word.steps)
        tries = any(manner_of(one) == "try" for one in graph.blocks)
        if tries or word.frame_size or not forth.compiler.keeps_own_returns(word):
            self._stepped_only.add(word)
            return False
        returns = forth.returns[frame.mark + 1 :]
        ops = [NOTHING_SAMPLED, *resuming(word, forth.builtin(">r"), len(returns))]
        start_at(graph, graph.blocks[block.index], ops)
        rest = Word(word.name, "colon", word.run, 0)
        rest.graph, rest.local_count = graph, word.local_count
        sites = (op.value for one in word.steps.blocks[block.index :] for op in one.ops if op.kind == "site")
        self._complete(frame, self._shot(frame, next(sites, self.heads[word])))
        frame.sample = None
        del forth.returns[frame.mark + 1 :]
        forth.cells += returns[::-1]
        forth.compiler.namespace["resumed"] = frame.locals
        self._unsettled = self._only_counting
        forth.compiler.compiled(rest)()
        return True

    # The result.

    def latest_at(self, site: Site) -> Open | None:
        return self._last.get(site)

    def records(self) -> dict[str, bytes]:
        """For each file, what `Recording.record` reads."""
        self._counters.settle()
        last = dict(self._last)
        for site, run, origin, before, after in self._samples.latest():
            if site not in last or last[site][0] < run:
                last[site] = [run, origin, tuple(before), tuple(after), "", b"", ""]
        files: defaultdict[str, dict[tuple[int, int], tuple[int, list[Open]]]] = defaultdict(dict)
        for site in (self.interpreted_sites | self.compiled_sites).values():
            kept = [*self._failed.get(site, ()), *self._first.get(site, ()), *filter(None, [last.get(site)])]
            samples = [*{id(one): one for one in kept}.values()]
            files[site.path][site.line, site.column] = self.counts[site.index], samples
        return {path: pickle.dumps(sites) for path, sites in files.items()}

    def clear(self) -> None:
        self._counters.settle()
        self._samples.clear()
        self.counts[:] = [0] * len(self.counts)
        for kept in (self._first, self._failed, self._last):
            kept.clear()
        self._in_test = None
        self._early_steps = _EARLY_STEPS
