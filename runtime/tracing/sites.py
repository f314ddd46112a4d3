"""Marks each word of the source in the flow graph that it is compiled into."""

from collections.abc import Callable

from analyzer.language.flow.graph import Exit, Graph
from runtime.compiler.definition import Definition
from runtime.compiler.depths import RETURN_OPS, is_builtin
from runtime.compiler.graphs import rewritten
from runtime.forth import Forth
from runtime.inputs import Input
from runtime.interpreter import TypedView
from runtime.items import Local
from runtime.memory import STATE
from runtime.recording import INDEX, LIMIT
from runtime.words import Op, Word

COMMENTS = frozenset(["\\", "(", "\\g", "\\G"])
_COLONS = (":", ":noname")


class Site:
    """One word of the source, or the name of a definition. Its line and column count from 0."""

    __slots__ = ("column", "index", "line", "locals", "name", "path", "returns", "typed")

    def __init__(self, index: int, path: str, line: int, column: int, name: str) -> None:
        self.index = index
        self.path = path
        self.line = line
        self.column = column
        self.name = name
        self.locals: tuple[Local, ...] = ()
        self.returns: tuple[str, ...] = ()
        """Which of the definition's own return cells belong to loops."""
        self.typed: TypedView | None = None

    @property
    def opens_definition(self) -> bool:
        return self.name.lower() in _COLONS


class Tracer:
    """Its `watch` must be given each word of each file."""

    def __init__(self, forth: Forth) -> None:
        self.forth = forth
        self.sites: list[Site] = []
        self.compiled_sites: dict[tuple[str, int, int], Site] = {}
        self.interpreted_sites: dict[tuple[str, int, int], Site] = {}
        self.heads: dict[Word, Site] = {}
        """For each definition: its name, or a site with no place for one that has none."""
        self.counts: list[int] = []
        """How often each site has run."""
        self._typed = forth.target.system.typed
        forth.on_compiled = self._on_compiled

    def interpreted(self, site: Site, run: Callable[[], None]) -> None:
        """Runs a word of the file that is not being compiled, or an immediate word of the user's."""
        run()

    def placed(self, site: Site) -> None:
        """Takes each site that is compiled, in the order of the source."""

    def defined(self, word: Word, graph: Graph[Op]) -> None:
        """Takes a definition's graph, with its sites. The word keeps a copy without them."""

    def new_site(self, path: str = "", line: int = -1, column: int = 0, name: str = "") -> Site:
        self.sites.append(site := Site(len(self.sites), path, line, column, name))
        self.counts.append(0)
        return site

    def _site_at(
        self, known: dict[tuple[str, int, int], Site], source: Input, column: int, name: str
    ) -> Site:
        """A file that is loaded again has the same sites."""
        if not (text := source.text).isascii():
            column = len(text[:column].decode("utf-8", "replace"))
        place = source.path, source.line, column
        if (site := known.get(place)) is None:
            site = known[place] = self.new_site(*place, name)
        if self._typed:
            site.typed = self.forth.interpreter.typed_view()
        return site

    def watch(self, source: Input, name: str, run: Callable[[], None]) -> None:
        forth, definition = self.forth, self.forth.definition
        if name in COMMENTS:
            run()
        elif definition and forth.fetch(STATE):
            self._compile(definition, source, name, run)
        else:
            self.interpreted(self._site_at(self.interpreted_sites, source, source.column, name), run)
            if not definition and forth.definition:
                self._name(forth.definition.word, source, name)

    def _name(self, word: Word, source: Input, definer: str) -> None:
        column = source.text.find(word.name.encode("utf-8", "surrogateescape"), source.column + len(definer))
        if word.name and column >= 0 and word not in self.heads:
            self.heads[word] = self._site_at(self.compiled_sites, source, column, word.name)

    def _compile(self, definition: Definition, source: Input, name: str, run: Callable[[], None]) -> None:
        site, graph = self._site_at(self.compiled_sites, source, source.column, name), definition.graph
        if definition.locals:
            site.locals = tuple(Local(name, *local) for name, local in definition.locals.items())
        block, mark = graph.blocks[-1], Op("site", site)
        block.ops.append(mark)
        word = self.forth.find(name)
        if word and word.path and (word.immediate or word.compilation):
            self.interpreted(self._site_at(self.interpreted_sites, source, source.column, name), run)
        else:
            run()
        now = self.forth.definition
        if block.ops[-1] is mark and block.exit is Exit.FALL and not (now and now.outer is definition):
            block.ops.pop()
            if graph.blocks[-1] is block:
                del self.compiled_sites[site.path, site.line, site.column]
                return
            # Such as `then` and `begin`, which every way here passes.
            graph.emit(mark)
        self.placed(site)

    def _on_compiled(self, word: Word) -> None:
        graph = word.graph
        assert graph is not None
        if word not in self.heads:
            self.heads[word] = self.new_site()
        if any(block.exit in (Exit.DO, Exit.QUESTION_DO) for block in graph.blocks):
            _label_loops(graph)
        word.graph = rewritten(graph, lambda block: [op for op in block.ops if op.kind != "site"])
        self.defined(word, graph)


def _label_loops(graph: Graph[Op]) -> None:
    waiting: list[tuple[int, tuple[str, ...]]] = [(0, ())]
    seen = set()
    while waiting:
        index, cells = waiting.pop()
        if index in seen:
            continue
        seen.add(index)
        block = graph.blocks[index]
        for op in block.ops:
            if op.kind == "site":
                op.value.returns = cells
            elif op.kind == "call" and is_builtin(op.value, *RETURN_OPS):
                _, _, taken, left = RETURN_OPS[op.value.name]
                cells = (cells + ("",) * left)[: max(len(cells) + left - taken, 0)]
        if block.target:
            waiting.append((block.target.index, cells[:-2] if block.exit is Exit.LEAVE else cells))
        if block.exit in (Exit.DO, Exit.QUESTION_DO):
            waiting.append((index + 1, (*cells, LIMIT, INDEX)))
        elif block.exit not in (Exit.JUMP, Exit.LEAVE, Exit.RETURN):
            waiting.append((index + 1, cells[:-2] if block.exit in (Exit.LOOP, Exit.PLUS_LOOP) else cells))
