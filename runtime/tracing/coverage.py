"""Counts how often each word, definition and branch of the source runs."""

from collections import Counter
from collections.abc import Callable

from analyzer.language.flow.graph import Exit, Graph
from runtime.compiler.depths import manner_of
from runtime.compiler.graphs import insert_block
from runtime.covered import Branch, Covered, Span
from runtime.forth import Forth
from runtime.tracing.counting import Counters, may_throw_or_fault
from runtime.tracing.sites import Site, Tracer
from runtime.words import Op, Word

_DECISIONS = (Exit.BRANCH, Exit.OF, Exit.QUESTION_DO)


class Coverage(Tracer):
    def __init__(self, forth: Forth) -> None:
        super().__init__(forth)
        self._counters = Counters(self, may_throw_or_fault)
        self._branches: dict[tuple[Site, int], tuple[Site, Site]] = {}
        """For each decision of a word: sites that count how often it was made, and how often it went on."""

    def interpreted(self, site: Site, run: Callable[[], None]) -> None:
        self.counts[site.index] += 1
        run()

    def defined(self, word: Word, graph: Graph[Op]) -> None:
        site, made = None, Counter[Site]()
        for block in graph.blocks[:]:
            site = next((op.value for op in reversed(block.ops) if op.kind == "site"), site)
            if site and block.exit in _DECISIONS and manner_of(block) != "try":
                made[site] += 1
                if (site, made[site]) not in self._branches:
                    self._branches[site, made[site]] = self.new_site(), self.new_site()
                tested, onward = self._branches[site, made[site]]
                block.ops.append(Op("site", tested))
                insert_block(graph, block.index + 1, [Op("site", onward)])
        word.graph = self._counters.counted(graph, self.heads[word])

    def add_to(self, covered: Covered) -> None:
        self._counters.settle()
        heads, counts = set(self.heads.values()), self.counts
        # A word that runs both while it is compiled and afterwards counts as compiled.
        for site in (self.interpreted_sites | self.compiled_sites).values():
            if site.path and not site.opens_definition:
                file = covered[site.path]
                (file.definitions if site in heads else file.words)[_span(site)] += counts[site.index]
        for (site, number), (tested, onward) in self._branches.items():
            branches, taken = covered[site.path].branches, counts[onward.index]
            branches[Branch(_span(site), number, jumps=False)] += taken
            branches[Branch(_span(site), number, jumps=True)] += counts[tested.index] - taken


def _span(site: Site) -> Span:
    return Span(site.line, site.column, site.name)
