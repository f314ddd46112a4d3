"""Judges again the bodies that run something unknown or doubtful, with what the whole program says of it.

A deferred word's action may call that word, and a guess may rest on another. So facts are found in rounds,
each from the verdicts of the one before: that ends, and in no order of asking does it give another answer.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from analyzer.checks.context import Context
from analyzer.checks.per_form import per_form
from analyzer.checks.whole_program.agreement import Changes, changes, common_effect
from analyzer.checks.whole_program.flows import Place, flows_of
from analyzer.checks.whole_program.holders import Action, Contents, Holders
from analyzer.checks.whole_program.search import Search
from analyzer.checks.whole_program.votes import Change, Vote, guessed, vote
from analyzer.checks.whole_program.widths import Widths, stems_in, widened
from analyzer.inference import readings
from analyzer.inference.assumptions import NOTHING_ASSUMED, Assumptions, Callee, Summary
from analyzer.inference.claim import Claim
from analyzer.inference.display import more_or_fewer, plural
from analyzer.inference.findings import CommentFinding
from analyzer.inference.routine import Colon, Routine
from analyzer.inference.trust import usable
from analyzer.inference.verdict import Verdict
from analyzer.language.effect import Effect, Kind
from analyzer.language.facts import Basis
from analyzer.language.syntax.comments import read_declaration
from analyzer.language.syntax.tokens import Token
from analyzer.language.words.dialects import Target
from analyzer.language.words.notation import effect_of
from analyzer.language.words.table import customary
from analyzer.language.words.word import Word
from analyzer.reader.form import Form

Placed = Sequence[tuple[Form, int, Sequence[Routine]]]
ROUNDS = 2
_MOST_VOTES = 6
_MOST_ASKED = 24
_MOST_KEPT = 12
_MANY_SYSTEMS = 4


class Fact(NamedTuple):
    """What the program says of something that a body runs."""

    summary: Summary
    premise: str = ""
    """In words, for a message about a caller that disagrees."""
    certain: bool = True
    comments: frozenset[Routine] = frozenset()
    """The definitions without whose stack comments it would not be known."""
    change: Change | None = None
    """Where callers have voted for it."""


class Refined(NamedTuple):
    verdict: Verdict
    assumptions: Assumptions = NOTHING_ASSUMED
    premise: str = ""
    guess: str = ""
    comments: frozenset[Routine] = frozenset()


@per_form
def _notable(form: Form, target: Target) -> Iterator[Routine]:
    """Most bodies are sound and rest on nothing in doubt, so that an edit need not look at them again."""
    return (one for one in form.routines if one.verdict.findings or one.verdict.unknown or one.verdict.doubts)


def whole_program(context: Context) -> "WholeProgram":
    key = WholeProgram, context.file
    if key not in context.program.memo:
        context.program.memo[key] = WholeProgram(Search(context), _notable(context))
    found: WholeProgram = context.program.memo[key]
    return found


class WholeProgram:
    """As one file sees it."""

    def __init__(self, search: Search, notable: Placed) -> None:
        self.search = search
        self._notable = notable
        self.holders = Holders(search)
        self._refined: dict[tuple[Routine, int], Refined] = {}
        self._facts: dict[tuple[object, int], Fact | None] = {}
        self._routines: dict[Word, Routine | None] = {}

    @cached_property
    def widths(self) -> Widths:
        suspects: dict[Routine, str] = {}
        for _, _, routines in self._notable:
            for routine in routines:
                verdict = routine.verdict
                if verdict.findings:
                    suspects[routine] = self.search.file.path
                for word in verdict.doubts:
                    if word.path and word.body_effect and (callee := self.routine_of(word)):
                        suspects.setdefault(callee, word.path)
        misfits = (
            pair
            for pair in suspects.items()
            if any(isinstance(one, CommentFinding) for one in pair[0].verdict.findings)
        )
        return Widths(self.search, misfits)

    def worth_judging(self) -> Placed:
        """The file's bodies that have a finding, or may get one."""
        if not self.widths.found:
            return self._notable
        return [(form, shift, form.routines) for form, shift in self.search.file.placed()]

    def routine_of(self, word: Word) -> Routine | None:
        if word not in self._routines:
            self._routines[word] = (
                self.search.program.routine_of(word) if isinstance(word, Colon) and not word.native else None
            )
        return self._routines[word]

    def is_settled(self, routine: Routine) -> bool:
        """Whether nothing outside it can change its verdict."""
        verdict = routine.verdict
        return not (
            verdict.unknown
            or verdict.doubts
            or _declared_hooks(routine)
            or (verdict.findings and _taken_on_trust(routine))
            or (
                self.widths.found
                and (self._wide_names(routine) or self._wide_callees(routine) or self._narrowed(routine))
            )
        )

    def verdict(self, routine: Routine) -> Verdict:
        return routine.verdict if self.is_settled(routine) else self.refined(routine).verdict

    def refined(self, routine: Routine, round: int = ROUNDS) -> Refined:
        if not round or self.is_settled(routine):
            return Refined(routine.verdict)
        # Callees come first, and without recursion: a chain of calls may be thousands long.
        waiting, begun = [routine], {routine}
        while waiting:
            if (waiting[-1], round) not in self._refined:
                callees = (self.routine_of(word) for word in self._open_words(waiting[-1]))
                fresh = (
                    one for one in callees if one and one not in begun and (one, round) not in self._refined
                )
                if callee := next((one for one in fresh if not self.is_settled(one)), None):
                    begun.add(callee)
                    waiting.append(callee)
                    continue
                # Only code that runs its own token meets itself unfinished.
                self._refined[waiting[-1], round] = Refined(waiting[-1].verdict)
                self._refined[waiting[-1], round] = self._refine(waiting[-1], round)
            waiting.pop()
        return self._refined[routine, round]

    # One body.

    def _refine(self, routine: Routine, round: int) -> Refined:
        first, wide = routine.verdict, self._wide_names(routine)
        facts = self._wide_callees(routine) if self.widths.found else {}
        for callee in dict.fromkeys([*first.unknown, *self._open_words(routine)]):
            if fact := self._fact_for(callee, routine, round):
                facts[callee] = fact
        refined = self._judged(routine, facts, wide)
        if refined.verdict.findings and (belied := dict(self._belied_comments(routine, round))):
            other = self._judged(routine, facts | belied, wide)
            if other.verdict.balanced:
                return other
        if refined.verdict.unproven:
            confirmed = {word: self._voted(word, round) for word in refined.verdict.doubts}
            if all(confirmed.values()):
                facts |= {word: fact for word, fact in confirmed.items() if fact}
                refined = self._judged(routine, facts, wide)
        if not refined.verdict.balanced:
            binding = {
                callee: fact for callee, fact in facts.items() if self._binds(fact, callee, routine, refined)
            }
            if len(binding) < len(facts):
                facts, refined = binding, self._judged(routine, binding, wide)
        refined = self._by_own_loops(routine, facts, wide, refined) or refined
        if routine in refined.comments and refined.verdict.balanced:
            # Its effect would rest on its own comment.
            independent = {callee: fact for callee, fact in facts.items() if routine not in fact.comments}
            return self._judged(routine, independent, wide)
        return refined

    def _belied_comments(self, routine: Routine, round: int) -> Iterator[tuple[Callee, Fact]]:
        """Where a word's actions or its callers disagree with its comment, a caller may side with either."""
        for word in _declared_hooks(routine):
            fact = self.held(Place(word.name.lower()), word, round)
            held = fact.summary.effect if fact else None
            if fact and held and word.effect and changes(held) != changes(word.effect):
                yield word, fact
        yield from self._outvoted(routine, round)

    def _outvoted(self, routine: Routine, round: int) -> Iterator[tuple[Word, Fact]]:
        for word in _taken_on_trust(routine):
            name = word.name.lower()
            is_own = word.path == self.search.file.path and self._times_defined[name] == 1
            fact = self._voted(word, round) if is_own else None
            if fact and word.effect and changes(word.effect) != {fact.change}:
                yield word, fact

    def outvoted_comments(self) -> dict[Word, Fact]:
        """The file's words that could not be followed, and whose callers disagree with their comments."""
        callers = (one for _, _, routines in self._notable for one in routines if one.verdict.findings)
        return dict(pair for one in callers for pair in self._outvoted(one, ROUNDS))

    def _judged(self, routine: Routine, facts: dict[Callee, Fact], wide: list[str]) -> Refined:
        if not facts and not wide:
            return Refined(routine.verdict, guess=routine.verdict.guess)
        assumptions = Assumptions({callee: fact.summary for callee, fact in facts.items()})
        claim, sizes = routine.claim, self.widths.sizes if wide else {}
        key = Verdict, frozenset(assumptions.summaries.items()), tuple(sizes.items())
        if key not in routine.memo:
            if len(routine.memo) > _MOST_KEPT:
                routine.memo.clear()
            routine.memo[key] = routine.verdict_assuming(
                assumptions, _with_sizes(claim, sizes) if wide else claim
            )
        verdict: Verdict = routine.memo[key]
        guesses = [fact.premise for fact in facts.values() if not fact.certain]
        premises = [f"`{stem}` stands for {describe_size(sizes[stem])}" for stem in wide] + guesses
        premises += [fact.premise for fact in facts.values() if fact.premise]
        comments = frozenset().union(*(fact.comments for fact in facts.values()))
        guess = "" if verdict.reason else next(iter(guesses), verdict.guess)
        return Refined(verdict, assumptions, next(iter(premises), ""), guess, comments)

    def _binds(self, fact: Fact, callee: Callee, routine: Routine, refined: Refined) -> bool:
        """Whether a body that disagrees with a fact is to blame."""
        if fact.change is None:
            return fact.summary.trusted or (isinstance(callee, Word) and fact.certain)
        own = self._vote(routine, [callee], refined.assumptions)
        return own is not None and own.change is not None

    def _by_own_loops(
        self, routine: Routine, facts: dict[Callee, Fact], wide: list[str], refined: Refined
    ) -> Refined | None:
        """A token that a loop or an arm runs must keep that in balance, wherever it comes from."""
        sites = [callee for callee in refined.verdict.unknown if isinstance(callee, Token)]
        if not sites or len(sites) < len(refined.verdict.unknown) or not refined.verdict.balanced:
            return None
        own = self._vote(routine, sites, refined.assumptions, with_comment=False)
        if own is None or own.change is None:
            return None
        premise = f"the token that {sites[0].quoted} runs {_leaves(own.change)}, as its arms and loops need"
        fact = Fact(guessed(own.change)._replace(trusted=False), premise, certain=False)
        better = self._judged(routine, facts | dict.fromkeys(sites, fact), wide)
        return better if better.verdict.balanced else None

    def _wide_names(self, routine: Routine) -> list[str]:
        comment = routine.claim.comment if routine.followable and routine.claim.binding else None
        return [stem for stem in stems_in(comment.value) if stem in self.widths.found] if comment else []

    def _open_words(self, routine: Routine) -> list[Word]:
        return _words_in_doubt(routine) + (self._narrowed(routine) if self.widths.found else [])

    def _narrowed(self, routine: Routine) -> list[Word]:
        """Its callees that fitted their comments by those of others, with a wide name read as one cell."""
        words = dict.fromkeys(op.word for op in routine.ops if op.word and routine.followable)
        callees = ((word, self.routine_of(word)) for word in words if word.trusted)
        return [word for word, one in callees if one and one.verdict.doubts and self._wide_names(one)]

    def _wide_callees(self, routine: Routine) -> dict[Callee, Fact]:
        """The words that it calls whose comments stand in for their bodies, and have a wide name."""
        facts: dict[Callee, Fact] = {}
        for word in (op.word for op in routine.ops if op.word and op.word.declaration and routine.followable):
            comment = read_declaration(word.declaration) if word.effect and word.category != "does" else None
            if comment and not self.widths.found.keys().isdisjoint(stems_in(comment)):
                stated = readings.declared(widened(comment, self.widths.sizes), routine.target)
                facts[word] = Fact(Summary(usable(stated), word.trusted))
        return facts

    # What a body runs.

    def _fact_for(self, callee: Callee, routine: Routine, round: int) -> Fact | None:
        if isinstance(callee, Token):
            flows = flows_of(routine)
            place = flows.runs.get(callee)
            if not isinstance(place, Place) or (place.input is not None and routine.claim.varies):
                return None
            return self.held(place, flows.homes.get(place.name), round)
        if isinstance(callee, str):
            return self._voted(callee, round) or _customary(callee, routine.target)
        fact = self.of_word(callee, round)
        if (fact.summary.effect if fact else callee.effect) is None and not callee.declaration:
            return self._voted(callee, round) or fact
        return fact

    def of_word(self, word: Word, round: int = ROUNDS) -> Fact | None:
        """What is known of it beyond what the dictionary says, but for guesses from its callers."""
        if word.category == "defer" and not word.declaration:
            return self.held(Place(word.name.lower()), word, round)
        routine = self.routine_of(word)
        if routine is None or (refined := self.refined(routine, round)).verdict is routine.verdict:
            return None
        summary = refined.verdict.summary
        if refined.verdict.reason and word.effect and word.trusted:
            return None
        if any(
            not one.trusted
            for callee, one in refined.assumptions.summaries.items()
            if not isinstance(callee, Word)
        ):
            # Its comment, if that fits, is as good as it was.
            summary = summary._replace(trusted=summary.trusted and word.trusted and word.effect is not None)
        return Fact(summary, refined.guess, not refined.guess, refined.comments)

    def fact_of_action(self, word: Word, round: int = ROUNDS) -> Fact | None:
        """None for one that only stands in until another is set: `noop`, or a word that never returns."""
        routine = self.routine_of(word)
        if word.primitive == "noop" or (routine and not routine.ops and not routine.claim.comment):
            return None
        fact = self.of_word(word, round - 1) if routine else None
        fact = fact or Fact(Summary.of(word), comments=_comments_behind(routine) if routine else frozenset())
        return fact if fact.summary.effect is None or fact.summary.effect.outcomes else None

    def effects_held(self, contents: Contents, round: int = ROUNDS) -> Iterator[tuple[Action, Fact]]:
        facts = ((action, self.fact_of_action(action.word, round)) for action in contents.actions)
        return ((action, fact) for action, fact in facts if fact)

    def held(self, place: Place, word: Word | None, round: int = ROUNDS) -> Fact | None:
        if (place, round) not in self._facts:
            self._facts[place, round] = self._held(place, self.holders.contents(place, word), round)
        return self._facts[place, round]

    def _held(self, place: Place, contents: Contents, round: int) -> Fact | None:
        facts = list(
            {action.word.symbol: fact for action, fact in self.effects_held(contents, round)}.values()
        )
        groups: dict[Changes, list[Fact]] = {}
        for fact in facts:
            if fact.summary.effect:
                groups.setdefault(changes(fact.summary.effect), []).append(fact)
        agreeing = max(groups.values(), key=len, default=[])
        if not agreeing or 3 * len(agreeing) < 2 * len(facts):
            return None
        effect = common_effect([fact.summary.effect for fact in agreeing if fact.summary.effect])
        if effect is None:
            return None
        whole = len(agreeing) == len(facts) and not contents.open
        trusted = (
            whole and any(fact.summary.trusted for fact in agreeing) and (contents.exact or len(agreeing) > 1)
        )
        # One action that does nothing to the stacks may only stand in until another program sets its own.
        trusted = trusted and (len(agreeing) > 1 or effect != Effect())
        certain = trusted and contents.exact and any(fact.certain for fact in agreeing)
        holder = (
            f"`{place.name}` holds"
            if place.input is None
            else f"`{place.name}` {'gives' if place.input < 0 else 'is given'}"
        )
        premise = (
            f"what {holder} is {effect}" if whole else f"all that {holder} is {effect}, as some of it is"
        )
        comments = frozenset.intersection(*(fact.comments for fact in agreeing))
        return Fact(Summary(effect, trusted), premise, certain, comments)

    def _voted(self, callee: Word | str, round: int) -> Fact | None:
        name = callee if isinstance(callee, str) else callee.name.lower()
        if (name, round) not in self._facts:
            named = name and " " not in name
            self._facts[name, round] = self._count_votes(callee, name, round) if named else None
        fact = self._facts[name, round]
        if fact and isinstance(callee, Word) and callee.effect and changes(callee.effect) == {fact.change}:
            # How deep a word reaches that runs a token is not in its comment.
            runs = any(slot.kind is Kind.XT for slot in callee.effect.cells)
            return fact if runs else fact._replace(summary=Summary(callee.effect))
        return fact

    @cached_property
    def _times_defined(self) -> Counter[str]:
        """Votes go by name."""
        return Counter(naming.word.name.lower() for naming, _ in self.search.file.namings.values())

    @cached_property
    def _families(self) -> dict[tuple[str, str], list[str]]:
        families: dict[tuple[str, str], list[str]] = {}
        forms = self.search.file.forms
        for name in dict.fromkeys(token.value.lower() for form in forms for token in form.undefined):
            if origin := self.search.program.origin_of(name):
                families.setdefault(origin[1:], []).append(name)
        return families

    def _made_alike(self, name: str) -> list[str]:
        """Names that one word makes up in one way have one effect, so their callers vote together."""
        return next((names for names in self._families.values() if name in names), [name])

    def _count_votes(self, callee: Word | str, name: str, round: int) -> Fact | None:
        votes: dict[Routine, Vote] = {}
        names = self._made_alike(name) if isinstance(callee, str) else [name]
        home = None if isinstance(callee, str) else callee
        forms = chain.from_iterable(self.search.near(one, home) for one in names)
        routines = (routine for found in forms for routine in found.form.routines if routine.followable)
        for _, routine in zip(range(_MOST_ASKED * min(len(names), 4)), routines, strict=False):
            unsure = *routine.verdict.unknown, *routine.verdict.doubts, *_taken_on_trust(routine)
            meant = [one for one in dict.fromkeys(unsure) if _name_of(one) in names]
            if not meant or routine in votes:
                continue
            earlier = self.refined(routine, round - 1)
            if all(one in meant for one in earlier.verdict.unknown) and (
                own := self._vote(routine, meant, earlier.assumptions)
            ):
                votes[routine] = own
                if len(votes) == _MOST_VOTES:
                    break
        tally = Counter(one.change for one in votes.values() if one.change)
        change, count = tally.most_common(1)[0] if tally else ((0, 0), 0)
        stated = changes(home.effect) if home and home.effect and home.category != "defer" else frozenset()
        if len(stated) == 1 and tally[min(stated)] == count > 0:
            # A comment that is in doubt is still one witness.
            change = min(stated)
        witnesses = count + (stated == {change})
        if witnesses < 2 or witnesses < 2 * (len(votes) - count):
            return None
        needed = [
            routine
            for routine, one in votes.items()
            if one.change == change and one.by_comment and witnesses == 2
        ]
        premise = f"`{name}` {_leaves(change)}, as {plural(count, 'caller')} need"
        premise = premise if count > 1 else f"`{name}` is as its comment says and another caller needs"
        return Fact(guessed(change), premise, False, frozenset(needed), change)

    def _vote(
        self,
        routine: Routine,
        callees: list[Callee] | list[Token],
        given: Assumptions,
        with_comment: bool = True,
    ) -> Vote | None:
        others = frozenset(pair for pair in given.summaries.items() if pair[0] not in callees)
        key = Vote, tuple(callees), others, with_comment
        if key not in routine.memo:
            routine.memo[key] = vote(routine, callees, given, with_comment)
        found: Vote | None = routine.memo[key]
        return found


def _customary(name: str, target: Target) -> Fact | None:
    """For a name that is not defined here, and means the same on all the systems that have it."""
    effect = effect_of(row.notation, target.float_cells) if (row := customary(name, _MANY_SYSTEMS)) else None
    return Fact(Summary(effect), f"`{name}` is {effect}, as on other systems", False) if effect else None


def _words_in_doubt(routine: Routine) -> list[Word]:
    verdict = routine.verdict
    called = [*(one for one in verdict.unknown if isinstance(one, Word)), *verdict.doubts]
    # What it hands to a word that runs tokens is followed inside that word.
    handed = [word for word in routine.tokens() if word.effect is None or not word.trusted] if called else []
    return called + [word for word in handed if not word.native]


def _declared_hooks(routine: Routine) -> list[Word]:
    """The deferred words with a comment that a body with a finding calls."""
    words = (op.word for op in routine.ops if op.word) if routine.verdict.findings else ()
    return [word for word in words if word.category == "defer" and word.declaration and word.path]


def _taken_on_trust(routine: Routine) -> list[Word]:
    """The words that it calls whose comments stand in for bodies that could not be followed."""
    words = dict.fromkeys(op.word for op in routine.ops if op.word)
    return [one for one in words if isinstance(one, Colon) and one.declaration and one.effect and one.trusted]


def _name_of(callee: Callee) -> object:
    return callee.name.lower() if isinstance(callee, Word) else callee


def _comments_behind(routine: Routine) -> frozenset[Routine]:
    """The definitions whose comments stand in for their bodies in this one's effect."""
    found: frozenset[Routine] | None = routine.memo.get(Basis)
    if found is None:
        seen, waiting = {routine}, [routine]
        for one in waiting:
            if one.verdict.basis is Basis.INFERRED:
                waiting += (fresh := set(one.callees()) - seen)
                seen |= fresh
        found = routine.memo[Basis] = frozenset(one for one in seen if one.verdict.basis is Basis.DECLARED)
    return found


def _with_sizes(claim: Claim, sizes: dict[str, tuple[int, int]]) -> Claim:
    assert claim.comment is not None
    return claim._replace(comment=claim.comment.as_op(claim.comment.op, widened(claim.comment.value, sizes)))


def describe_size(size: tuple[int, int]) -> str:
    if not any(size):
        return "an item of another stack"
    return plural(size[0], "cell") if size[0] else plural(size[1], "float")


def _leaves(change: Change) -> str:
    return (
        f"leaves {more_or_fewer((*change, 0))} than it takes" if any(change) else "leaves as much as it takes"
    )
