"""What may be written at a cursor: for each name, the overload that would be chosen there."""

from analyzer.language.effect import Outcome
from analyzer.language.words.word import Word
from analyzer.reader.cursor import Cursor
from analyzer.reader.reader import Reader
from analyzer.strongforth.checker import Checker
from analyzer.strongforth.words import Overload

_BEFORE_A_TYPE = (["CAST"], ["NULL"], ["DT"], ["[DT]"])


def typed_cursor(reader: Reader) -> Cursor:
    """The reader's text ends at the cursor."""
    checker, text = Checker(reader), reader.source.text
    checker.read(to_cursor=True)
    draft, last = checker.draft, text[-100:].split()[-1:]
    checker.end_head("")
    line = text.rpartition("\n")[2].split()
    in_signature = "(" in line and not any(")" in name for name in line[len(line) - line[::-1].index("(") :])
    wants_type = in_signature or last in _BEFORE_A_TYPE or (last == ["->"] and checker.test is None)
    families = (word.family() for word in reader.environment.visible.values() if isinstance(word, Overload))
    names = {word.name for family in families for word in family}
    names |= {name for name in (draft.locals if draft else ()) if " " not in name}
    misfits: dict[Word, int] = {}
    for name in names:
        if wants_type:
            misfits |= {word: 0 for word in [checker.own_type(name)] if word}
        elif words := checker.overloads(name):
            choice = checker.choose(words)
            word = choice.word if choice else words[0]
            misfits[word] = 4 if choice is None else 3 if word.not_run else 0 if choice.taken else 1
    offered = {word.name.lower(): word for word in sorted(misfits, key=lambda word: word.name)}
    return Cursor(offered, checker.compiling, Outcome(), False, False, misfits)
