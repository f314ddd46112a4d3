"""Reaches a verdict on one body. A callee that is in doubt excuses only what it could explain."""

from collections.abc import Iterator, Sequence
from itertools import islice, product

from analyzer.inference import readings, trust
from analyzer.inference.assumptions import UNKNOWN, Callee, Summary
from analyzer.inference.comparing import findings_of
from analyzer.inference.dispatch import without_default
from analyzer.inference.solution import Solution
from analyzer.inference.state import difference
from analyzer.inference.verdict import Verdict
from analyzer.language.effect import Effect
from analyzer.language.facts import Basis, Cause, Reason
from analyzer.language.syntax.comments import read_declaration
from analyzer.language.words.word import Word

_FAULTY = Reason(Cause.FAULTY, "its body has a fault")
_MOST_TRIED = 8
_ANY_KEY = ("key", "ekey", "xkey")


def judge(solution: Solution) -> Verdict:
    verdict = _with_doubts(solution)
    return verdict if verdict.balanced else _if_one_arm_is_taken(solution) or verdict


def _if_one_arm_is_taken(solution: Solution) -> Verdict | None:
    """The author may know every value that can come. A default that would only have to drop is a slip."""
    rows = list(without_default(solution.body.graph))
    if not rows or any(op.word and op.word.primitive in _ANY_KEY for op in solution.body.ops):
        return None
    tests = [row.last_test for row in rows]
    arriving = (state for before, _ in solution.watching(tests).seen.values() for state in before)
    if any(item.choices for state in arriving for item in state.cells[-2:]):
        return None  # A mask shows what can come, and some of that has no arm.
    sure = solution.assuming(solution.assumptions._replace(matching=frozenset(tests)))
    counted = all(row.counted for row in rows)
    if not (counted or _lacks_results(solution, sure)):
        return None
    verdict = _with_doubts(sure)
    verdict.unmatched = tests if verdict.balanced else ()
    return verdict if verdict.balanced or counted else None


def _lacks_results(solution: Solution, sure: Solution) -> bool:
    if leaks := solution.run.leaks:
        return all(sum(difference(leak.before, leak.after)) < 0 for leak in leaks)
    depths, kept = ({sum(state.shape) for state in one.run.exits} for one in (solution, sure))
    return bool(kept) and max(depths) <= max(kept)


def _with_doubts(solution: Solution) -> Verdict:
    verdict = at_face_value(solution)
    doubts = verdict.doubts
    if not doubts:
        return verdict
    summaries = [solution.assumptions.summary_of(word) for word in doubts]
    # Where each doubt is between two known effects, trying them leaves nothing open.
    closed = all(one.body_effect for one in summaries)
    if verdict.balanced:
        if not verdict.trusted and verdict.basis is Basis.INFERRED:
            verdict.guess = _in_doubt(doubts[0])
            verdict.body_effect = next(_otherwise(solution, doubts), verdict).for_callers if closed else None
        return verdict
    tried = []
    for other in _otherwise(solution, doubts):
        if other.balanced:
            other.guess = "" if other.trusted or other.reason else _in_doubt(doubts[0])
            return other
        tried.append(other)
    if closed:
        return tried[0] if tried else verdict
    unknown: dict[Callee, Summary] = dict.fromkeys(doubts, UNKNOWN)
    verdict.findings = findings_of(solution.assuming(solution.assumptions.with_summaries(unknown)))
    verdict.unproven, verdict.body_effect = verdict.balanced, None
    verdict.guess = "" if verdict.reason else _in_doubt(doubts[0])
    return verdict


def at_face_value(solution: Solution) -> Verdict:
    """The verdict if every callee does what it is said to do."""
    findings, found, machine = findings_of(solution), solution.effect(), solution.machine
    faulty = any(one.of_depth for one in findings) if findings else False
    if found is None:
        reason = solution.reason or _FAULTY
        effect, trusted, _, _ = trust.of_unfollowed_body(solution, reason)
        basis = Basis.DECLARED if solution.comment else Basis.UNKNOWN
        verdict = Verdict(basis, solution.stated, effect, reason, trusted and not faulty, None, findings)
        verdict.unknown = tuple(dict.fromkeys(one.callee for one in machine.unfollowed if one.callee))
    else:
        summary = (trust.of_faulty_body if faulty else trust.of_sound_body)(solution, found)
        verdict = Verdict(
            Basis.INFERRED, found, summary.effect, None, summary.trusted, summary.body_effect, findings
        )
    if machine.doubts:
        verdict.doubts = tuple(dict.fromkeys(machine.doubts))
    return verdict


def _in_doubt(word: Word) -> str:
    called = f"`{word.name}`" if word.name and " " not in word.name else "a word that it runs"
    return f"{called} is {word.effect_text}, which is in doubt"


def _otherwise(solution: Solution, doubts: Sequence[Word]) -> Iterator[Verdict]:
    """The verdicts under the other effects that the words may have, first with all of them changed."""
    choices = [_effects_of(word, solution) for word in doubts]
    first = tuple(effects[-1] for effects in choices)
    for chosen in islice(product(*choices), _MOST_TRIED):
        if chosen != first:
            summaries: dict[Callee, Summary] = {
                word: Summary(effect, trusted=False)
                for word, effect, usual in zip(doubts, chosen, first, strict=True)
                if effect is not usual
            }
            yield at_face_value(solution.assuming(solution.assumptions.with_summaries(summaries)))


def _effects_of(word: Word, solution: Solution) -> list[Effect | None]:
    """The one that it is said to have comes last."""
    summary = solution.assumptions.summary_of(word)
    if summary.body_effect:
        return [summary.body_effect, summary.effect]
    comment = read_declaration(word.declaration) if word.declaration and summary.effect else None
    others = readings.other_effects(comment, solution.target) if comment else []
    return [*others, summary.effect]
