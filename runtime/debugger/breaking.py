"""Which breakpoints a step hits."""

import operator
import re
from array import array
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Sequence

from runtime.debugger.console import Console, Outcome
from runtime.debugger.messages import Breakpoint, Evaluate
from runtime.debugger.rows import Rows
from runtime.debugger.tracker import TrackedFrame, Tracker
from runtime.tracing.sites import Site
from runtime.words import Word

_STORES = frozenset("! +! c! c+! 2! f! w! l! on off".split())
_BY_NAME = ("to", "+to", "is")
_HITS: dict[str, Callable[[int, int], bool]] = {
    "==": operator.eq,
    ">=": operator.ge,
    ">": operator.gt,
    "<=": operator.le,
    "<": operator.lt,
    "%": lambda count, period: count % period == 0,
}
Hits = dict[int, "array[int]"]
"""For each breakpoint, the ticks at which it has been hit."""


class _Watched:
    def __init__(self, breakpoint: Breakpoint) -> None:
        self.breakpoint = breakpoint
        self.span = range(0)
        self.content = b""
        self.is_stored_to = False


class Breaking:
    def __init__(self, tracker: Tracker, console: Console, say: Callable[[str], None]) -> None:
        self._tracker = tracker
        self._console = console
        self._say = say
        self._lines: defaultdict[tuple[str, int], list[Site]] = defaultdict(list)
        self._stored_names: dict[Site, str] = {}
        self._unbound: list[Breakpoint] = []
        self._at_sites: dict[Site, list[Breakpoint]] = {}
        self._by_name: dict[str, list[Breakpoint]] = {}
        self.data: list[_Watched] = []

    def set(self, breakpoints: Sequence[Breakpoint]) -> None:
        self._at_sites, self._by_name = {}, {}
        self._unbound = [one for one in breakpoints if one.path]
        self.data = [_Watched(one) for one in breakpoints if one.data]
        for one in breakpoints:
            if one.word:
                self._by_name.setdefault(one.word.lower(), []).append(one)
        for sites in self._lines.values() if self._unbound or self._by_name else ():
            for site in sites:
                self._bind(site)
        self.stores(None)
        self._tracker.watches_changed()

    def place(self, site: Site) -> None:
        """Takes each word that can run, in the order of the source."""
        if site not in (sites := self._lines[site.path, site.line]):
            sites.append(site)
            self._bind(site)
            if site.name.lower() in _BY_NAME:
                after = self._tracker.forth.interpreter.file.text.decode("utf-8", "replace")[site.column :]
                self._stored_names[site] = "".join(after.lower().split()[1:2])

    def _bind(self, site: Site) -> None:
        end = site.column + len(site.name)
        found = [
            one
            for one in self._unbound
            if (one.path, one.line) == (site.path, site.line) and one.column < end
        ]
        self._unbound = [one for one in self._unbound if one not in found] if found else self._unbound
        # A word with no body of its own stops before each use.
        if named := self._by_name.get(site.name.lower()):
            word = self._tracker.forth.find(site.name)
            found += named if word and not word.steps else []
        if found:
            self._at_sites[site] = found

    def is_in(self, word: Word) -> bool:
        ops = (op for block in word.steps.blocks for op in block.ops) if word.steps else ()
        named = word.steps is not None and word.name.lower() in self._by_name
        return named or any(op.kind == "site" and op.value in self._at_sites for op in ops)

    def at(self, frame: TrackedFrame, site: Site, is_first: bool) -> list[Breakpoint]:
        found = self._at_sites.get(site, [])
        if is_first and self._by_name:
            found = found + self._by_name.get(frame.word.name.lower(), [])
        return found + self.stores(site) if self.data else found

    def stores(self, site: Site | None) -> list[Breakpoint]:
        """Those whose variable the last step has stored to. `site` is the next step."""
        forth, found = self._tracker.forth, []
        for one in self.data:
            is_new = not one.span
            one.span = one.span or self._span_of(one.breakpoint.data)
            content = bytes(forth.memory.bytes[one.span.start : one.span.stop])
            if not is_new and (one.is_stored_to or content != one.content):
                found.append(one.breakpoint)
            # A store of the same value changes nothing, and is seen by its address.
            by_address = (
                site
                and site.name.lower() in _STORES
                and forth.cells
                and forth.cells[-1] & forth.mask in one.span
            )
            by_name = site and self._stored_names.get(site) == one.breakpoint.data.lower()
            one.content, one.is_stored_to = content, bool(by_address or by_name)
        return found

    def _span_of(self, data: str) -> range:
        if match := re.fullmatch(r"(\d+):(\d+)", data):
            return range(int(match[1]), int(match[1]) + int(match[2]))
        forth = self._tracker.forth
        word = forth.find(data)
        if word is None or word.body is None or (word.body == forth.here and word is forth.latest):
            return range(0)
        later = (one.here for one in forth.dictionary.words if one.nt > word.nt and one.here)
        return range(word.body, next(later, forth.here))

    def stopping(
        self, found: list[Breakpoint], frame: TrackedFrame, hits: Hits, live: bool
    ) -> list[Breakpoint]:
        """Tries conditions and counts, and prints messages. In a search, nothing is counted or printed."""
        stopping, now = [], self._tracker.now
        for one in found:
            holds, problem = self._console.holds(one.condition, frame) if one.condition else (True, "")
            if problem and live:
                self._say(f"the condition `{one.condition}` failed: {problem}")
            if not holds:
                continue
            ticks = hits.setdefault(one.id, array("q"))
            if live:
                ticks.append(now)
            count = len(ticks) if live else max(bisect_right(ticks, now), 1)
            if not _HITS[one.hits[0]](count, one.hits[1]):
                continue
            if not one.message:
                stopping.append(one)
            elif live:
                self._say(re.sub(r"\{([^{}]*)\}", lambda match: self._value(match[1], frame), one.message))
        return stopping

    def _value(self, text: str, frame: TrackedFrame) -> str:
        def look(outcome: Outcome) -> str:
            return outcome.problem or Rows(self._tracker).result(outcome, not text.strip()).text

        return str(self._console.run(Evaluate(text), frame, None, look))
