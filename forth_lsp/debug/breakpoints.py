"""The client's breakpoints of every kind, as one set for the debugger."""

import re
from collections.abc import Callable
from itertools import count, takewhile

from forth_lsp.debug.sources import Sources
from forth_lsp.debug.wire import Arguments, Json, Refused
from runtime.debugger.messages import Breakpoint, Breakpoints

FILTERS = [
    {"filter": "uncaught", "label": "Uncaught exceptions", "default": True},
    {"filter": "test", "label": "Failing tests", "default": True},
]
_HITS = re.compile(r"\s*(==?|>=?|<=?|%|)\s*([0-9]{1,18})\s*")


class BreakpointSets:
    def __init__(self, sources: Sources) -> None:
        self._sources = sources
        self._sets: dict[object, list[Breakpoint]] = {}
        self._filters = ["uncaught", "test"]
        self._ids = count(1)

    @property
    def all(self) -> Breakpoints:
        every = tuple(one for group in self._sets.values() for one in group)
        return Breakpoints(every, "uncaught" in self._filters, "test" in self._filters)

    def set_in_source(self, arguments: Arguments) -> Json:
        sources, source = self._sources, Arguments(arguments.need("source", dict))
        path = sources.path_of(source.need("path", str))

        def place(given: Arguments) -> tuple[Breakpoint, Json]:
            line, units = given.need("line", int) - sources.first_line, given.optional("column", int)
            column = 0 if units is None else sources.column_of(path, line, units)
            words = (
                one for one in sources.words_from(path, line) if one[0] > line or one[1] + one[2] > column
            )
            if (word := next(words, None)) is None:
                exists = sources.workspace.folder_of(path).read(path) is not None
                raise Refused("there is no code from here on" if exists else "this file cannot be read")
            span = sources.span(path, *word)
            return Breakpoint(0, path, word[0], column * (word[0] == line)), span if units else {
                "line": span["line"]
            }

        lines = [Arguments({"line": line}) for line in arguments.optional("lines", list) or ()]
        return self._set(("source", path), arguments.each("breakpoints") or lines, place)

    def set_on_words(self, arguments: Arguments) -> Json:
        return self._set(
            "words", arguments.each("breakpoints"), lambda one: (Breakpoint(0, word=_name(one, "name")), {})
        )

    def set_on_data(self, arguments: Arguments) -> Json:
        return self._set(
            "data", arguments.each("breakpoints"), lambda one: (Breakpoint(0, data=_name(one, "dataId")), {})
        )

    def set_on_exceptions(self, arguments: Arguments) -> Json:
        self._filters = arguments.need("filters", list)
        return {}

    def locations(self, arguments: Arguments) -> Json:
        sources = self._sources
        path = sources.path_of(Arguments(arguments.need("source", dict)).need("path", str))
        line = arguments.need("line", int)
        last = arguments.get("endLine", line) - sources.first_line
        words = takewhile(lambda word: word[0] <= last, sources.words_from(path, line - sources.first_line))
        return {"breakpoints": [sources.span(path, *word) for word in words]}

    def _set(
        self, key: object, wishes: list[Arguments], place: Callable[[Arguments], tuple[Breakpoint, Json]]
    ) -> Json:
        # One that has not changed keeps its number, and so its count of hits.
        known = {one._replace(id=0): one.id for one in self._sets.get(key, ())}
        kept, told = [], list[Json]()
        for wish in wishes:
            try:
                one, where = place(wish)
                one = one._replace(
                    condition=wish.get("condition", "").strip(),
                    hits=_hits(wish.get("hitCondition", "")),
                    message=wish.get("logMessage", ""),
                )
            except Refused as why:
                told.append({"id": next(self._ids), "verified": False, "message": str(why)})
            else:
                kept.append(one._replace(id=known.pop(one, 0) or next(self._ids)))
                told.append({"id": kept[-1].id, "verified": True, **where})
        self._sets[key] = kept
        return {"breakpoints": told}


def _name(wish: Arguments, key: str) -> str:
    if len(names := wish.need(key, str).split()) != 1:
        raise Refused("give the name of one word")
    return names[0]


def _hits(text: str) -> tuple[str, int]:
    if not text.strip():
        return ">=", 0
    if not (match := _HITS.fullmatch(text)) or (match[1], int(match[2])) == ("%", 0):
        raise Refused("a hit count is a number, perhaps after one of == > >= < <= %")
    return match[1] if match[1].strip("=") else "==", int(match[2])
