"""A word file is Forth, or a bare list of names such as `words` prints."""

from analyzer.language.words.dialects import Target
from analyzer.language.words.word import builtins

_LONG_LIST = 100


def listed_names(text: str, target: Target) -> list[str] | None:
    """The names in a list that the dialect lacks, or None if the text is Forth."""
    names, known = text.lower().split(), builtins(target)
    distinct = dict.fromkeys(names)
    # A system's whole list holds `:` and `(` too, but unlike Forth it hardly repeats a name.
    whole_system = len(names) > _LONG_LIST and len(distinct) > 0.9 * len(names)
    if not whole_system and any(name in known and known[name].acts for name in distinct):
        return None
    return [name for name in distinct if name not in known]
