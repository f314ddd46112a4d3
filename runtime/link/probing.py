"""Finds the tests among a file's pieces, and puts probes in place of the words that would judge them."""

from collections.abc import Container, Iterator, Sequence
from functools import partial

from runtime import styles
from runtime.jobs import TestResult
from runtime.link.judge import Judge
from runtime.link.program import Program
from runtime.link.script import Action, Kind, Piece, Probe, Seen
from runtime.tester import CLOSERS

_LONGEST_RESULTS = 200
SUPPLIED = {
    "describe#{": ": describe#{ 2drop 0 0 ;",
    "it#{": ": it#{ 2drop 0 0 ;",
    "}#": ": }# 2drop ;",
    "s#": ": s# $FFFFFFFF rot rot over + swap ?do i c@ xor 8 0 do dup 1 rshift swap 1 and\n"
    "if $EDB88320 xor then loop loop $FFFFFFFF xor ;",
    "verbose": "variable verbose",
    "#errors": "variable #errors 0 #errors !",
    "error-xt": "variable error-xt",
    **dict.fromkeys(
        ("set-exact", "set-near", "exact?", "rel-near", "abs-near"),
        "0 value exact? : set-exact -1 to exact? ; : set-near 0 to exact? ;\n"
        "fvariable rel-near 1e-12 rel-near f! fvariable abs-near 0e abs-near f!",
    ),
}
"""The words of the built-in tester that a file may use without loading a tester."""


class Prober:
    def __init__(self, program: Program, judge: Judge, tested: Sequence[str]) -> None:
        self._program = program
        self._judge = judge
        self._tested = tested
        self._checks = program.job.checks
        self._heading = ""
        self._testing_words: set[str] = set()
        """Those with a `T{` in them, or in a word that they call."""
        self._opening_words: set[str] = set()
        """Those that leave a test open."""
        self.sites: list[TestResult] = []
        """Where the tests start that are not in definitions."""
        everything = program.reach([*program.job.plan, *tested])
        self._definers = {
            one.defined: (path, one.name)
            for path in everything
            for one in program.pieces(path)
            if one.defined
        }
        self._tester = tester = self._definers.get("}t", ("", ""))[0]
        beside = [name for name, (path, _) in self._definers.items() if path == tester]
        self._own_checks = frozenset(beside if "->" not in beside else ())
        """The words of a tester that makes its own checks."""
        self._counter = self._sum([name for name in self._own_checks if styles.COUNTER.search(name)])

    def _sum(self, names: Sequence[str]) -> str:
        """Forth that adds up these variables and values."""
        definers = {name: self._definers.get(name, ("", "variable"))[1] for name in sorted(names)}
        terms = [
            name + " @" * (by != "value")
            for name, by in definers.items()
            if by in ("variable", "value", "create")
        ]
        return " ".join([*terms, *["+"] * (len(terms) - 1)])

    def probed(self, path: str, pieces: Sequence[Piece]) -> list[Piece]:
        result, index, latest = list[Piece](), 0, ""
        while index < len(pieces):
            piece, end = pieces[index], index
            latest = "" if piece.name == ":noname" else piece.defined or latest
            site = partial(self._site, path, piece)
            if piece.kind is Kind.HEADING:
                self._heading = piece.argument.strip()
                result.append(piece._replace(kind=Kind.CODE, text=""))
            elif end := end_of_test(pieces, index, self._opening_words) or 0:
                self._testing_words.update([latest] * piece.compiling)
                result += self._numbered(site(), self._test(site(), pieces[index : end + 1]))
            elif (
                piece.name in styles.ASSERTIONS
                and path in self._tested
                and (end := _close_paren(pieces, index))
            ):
                result += self._numbered(site(), self._assertion(site(), pieces[index : end + 1]))
            elif (
                piece.name in self._checks.words
                and path in self._tested
                and not (piece.defining and latest in self._checks.words)
            ):
                result += self._numbered(site(), self._check(site(), piece))
            elif path != self._tester and not self._own_checks and (loose := self._loose(pieces, index)):
                self._testing_words.update([latest] * (piece.name == "t{"))
                self._opening_words.update([latest] * (piece.name == "t{"))
                result.append(loose)
            elif piece.name in self._testing_words and not piece.compiling:
                result += [
                    _before(piece, Action.LOOK, partial(self._judge.call, site())),
                    _after_probe(piece),
                ]
            else:
                self._testing_words.update([latest] * (piece.name in self._testing_words))
                if piece.name in styles.HEADINGS and index and pieces[index - 1].name == 's"':
                    self._heading = pieces[index - 1].argument
                result.append(piece)
            index = max(end, index) + 1
        return result

    def _loose(self, pieces: Sequence[Piece], index: int) -> Piece | None:
        """A word of a test whose other words are in another definition, or outside any."""
        piece, judge = pieces[index], self._judge
        if piece.name == "t{" and piece.compiling:
            return _before(piece, Action.MARK, partial(judge.open, None))
        if piece.name in CLOSERS and piece.name != "}>":
            return _before(piece, Action.TRIM, partial(judge.close, piece.name))
        for later in pieces[index + 1 : index + _LONGEST_RESULTS] if piece.name == "->" else ():
            if later.name in ("->", *styles.OPENERS) or later.defining != piece.defining:
                break
            if later.name in CLOSERS:
                return _before(piece, Action.TRIM, judge.arrow)
        return None

    def _site(self, path: str, piece: Piece) -> TestResult:
        source = self._program.lines(path)[piece.line - 1]
        return TestResult(path, piece.line, piece.column, source, self._heading, "", "", "", "")

    def _numbered(self, site: TestResult, found: Iterator[Piece]) -> list[Piece]:
        pieces = list(found)
        if pieces[0].compiling:
            return pieces
        self.sites.append(site)
        if site in self._judge.fatal:
            skip = _before(pieces[0], Action.LOOK, partial(self._judge.skip, site))
            return [
                skip,
                *(
                    one._replace(kind=Kind.CODE, text="", probe=None, defining=False, compiling=False)
                    for one in pieces[1:]
                ),
            ]
        return [piece._replace(test=len(self.sites)) for piece in pieces]

    def _test(self, site: TestResult, pieces: Sequence[Piece]) -> Iterator[Piece]:
        judge, (opener, *body) = self._judge, pieces
        closer = body.pop() if body and _closes(opener, body[-1]) else None
        arrow = next((one for one in body if one.name == "->" and one.compiling == opener.compiling), None)
        place = None if opener.compiling else site
        if self._own_checks and opener.name == "t{":
            yield from self._with_own_checks(place, opener, body, closer)
            return
        yield _before(opener, Action.MARK, partial(judge.open, place))
        for piece in body:
            yield _before(piece, Action.TRIM, judge.arrow) if piece is arrow else piece
        if closer:
            yield _before(closer, Action.TRIM, partial(judge.close, closer.name))
        else:
            yield _after(pieces[-1], Action.TRIM, judge.unclosed)

    def _with_own_checks(
        self, place: TestResult | None, opener: Piece, body: Sequence[Piece], closer: Piece | None
    ) -> Iterator[Piece]:
        judge, counter = self._judge, self._counter
        yield _before(opener, Action.LOOK, partial(judge.open_counted, place), counter)
        yield _after_probe(opener)
        for piece in body:
            if piece.name in self._own_checks and counter and piece.compiling == opener.compiling:
                yield _before(piece, Action.LOOK, judge.before_check, counter)
                yield _after_probe(piece)
                yield _after(piece, Action.LOOK, partial(judge.after_check, piece.name), counter)
            else:
                yield piece
        yield from [closer] if closer else []
        yield _after(
            closer or [opener, *body][-1], Action.LOOK, partial(judge.close_counted, bool(counter)), counter
        )

    def _check(self, site: TestResult, piece: Piece) -> Iterator[Piece]:
        counter = self._sum([self._checks.counts.lower()] if self._checks.counts else [])
        yield _before(piece, Action.LOOK, partial(self._judge.open_check, site), counter)
        yield _after_probe(piece)
        yield _after(piece, Action.LOOK, self._judge.close_check, counter)

    def _assertion(self, site: TestResult, pieces: Sequence[Piece]) -> Iterator[Piece]:
        """Outside a definition, few systems can run one."""
        opener, *body, closer = pieces
        yield opener if opener.compiling else opener._replace(text="")
        yield from body
        yield _before(closer, Action.GLANCE, partial(self._judge.asserted, site), "dup")
        yield _after_probe(closer if opener.compiling else closer._replace(text="drop"))


def _before(piece: Piece, action: Action, seen: Seen, phrase: str = "") -> Piece:
    """A probe where this piece starts."""
    return piece._replace(kind=Kind.CODE, name="", argument="", probe=Probe(action, seen, phrase))


def _after(piece: Piece, action: Action, seen: Seen, phrase: str = "") -> Piece:
    return _after_probe(_before(piece, action, seen, phrase))


def _after_probe(piece: Piece) -> Piece:
    return piece._replace(gap=" ")


def _closes(opener: Piece, piece: Piece) -> bool:
    return piece.compiling == opener.compiling and (
        piece.name == styles.OPENERS[opener.name] or (piece.name in CLOSERS and opener.name != "{")
    )


def end_of_test(pieces: Sequence[Piece], start: int, other_openers: Container[str] = ()) -> int | None:
    """Where the test ends that starts here, if one does. An interpreted `T{` always starts one."""
    opener, has_arrow = pieces[start], False
    if opener.name not in styles.OPENERS or (opener.name == "{" and opener.defining):
        return None
    is_sure = opener.name == "t{" and not opener.defining
    for index in range(start + 1, len(pieces)):
        piece = pieces[index]
        if _closes(opener, piece) and (has_arrow or opener.name != "{"):
            return index if has_arrow or opener.name == "t{" else None
        has_arrow = has_arrow or piece.name == "->"
        starts_next = (
            piece.name == opener.name or piece.name in other_openers
        ) and piece.compiling == opener.compiling
        if starts_next or (opener.defining and not piece.defining):
            return index - 1 if is_sure else None
    return len(pieces) - 1 if is_sure else None


def _close_paren(pieces: Sequence[Piece], start: int) -> int:
    """0 where the definition has none."""
    for index in range(start + 1, len(pieces)):
        if pieces[index].name == ")":
            return index
        if pieces[index].defining != pieces[start].defining:
            break
    return 0


def has_tests(pieces: Sequence[Piece]) -> bool:
    return any(one.kind is Kind.HEADING or end_of_test(pieces, index) for index, one in enumerate(pieces))


def without_tests(pieces: Sequence[Piece]) -> list[Piece]:
    """What is left keeps its lines."""
    kept, end = list[Piece](), -1
    for index, piece in enumerate(pieces):
        end = end if index <= end else end_of_test(pieces, index) or -1
        is_gone = index <= end or piece.kind is Kind.HEADING
        kept.append(piece._replace(kind=Kind.CODE, text="\n" * piece.text.count("\n")) if is_gone else piece)
    return kept
