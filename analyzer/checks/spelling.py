"""Guesses the word that a misspelling stands for."""

import difflib
from collections.abc import Collection

_LETTERS = "abcdefghijklmnopqrstuvwxyz-_0123456789>@!+.?:$#/*<=,"
_LONG = 7
TELLING_LENGTH = 5
"""A shorter name is close to some other by chance."""


def likely_spelling(name: str, known: Collection[str], nearby: Collection[str] = ()) -> str | None:
    """The known name that is one slip away, or two for a long one. Swapped letters are likeliest."""
    name = name.lower()
    if not 3 <= len(name) <= 80:
        return None
    cuts = [(name[:n], name[n:]) for n in range(len(name) + 1)]
    slips = [
        *(a + b[1] + b[0] + b[2:] for a, b in cuts if len(b) > 1),
        *(a + b[1:] for a, b in cuts if b and a[-1:] == b[0]),
        *(a + letter + b for a, b in cuts for letter in _LETTERS),
        *(a + b[1:] for a, b in cuts if b),
        *(a + letter + b[1:] for a, b in cuts if b for letter in _LETTERS),
    ]
    for names in (nearby, known):
        if found := next((slip for slip in slips if slip != name and slip in names), None):
            return found
    if len(name) < _LONG:
        return None
    alike = sorted(other for other in known if other[:2] == name[:2] and other != name)
    return next(iter(difflib.get_close_matches(name, alike[:500], 1, 0.85)), None)


def plain_slip(name: str, known: Collection[str]) -> str | None:
    """The known name with two letters swapped, or one dropped or doubled: no sister word differs so."""
    if len(name) < TELLING_LENGTH:
        return None
    cuts = [(name[:n], name[n:]) for n in range(1, min(len(name), 80))]
    slips = [
        *(a[:-1] + b[0] + a[-1] + b[1:] for a, b in cuts if (a[-1] + b[0]).isalpha()),
        *(a + b[1:] for a, b in cuts if a[-1] == b[0] and b[0].isalpha()),
        *(a + letter + b for a, b in cuts if (a[-1] + b[0]).isalpha() for letter in _LETTERS[:26]),
    ]
    return next((slip for slip in slips if slip != name and slip in known), None)


def is_transposition(name: str, known: Collection[str]) -> bool:
    swapped = (name[:n] + name[n + 1] + name[n] + name[n + 2 :] for n in range(min(len(name), 80) - 1))
    return name.isalpha() and any(one in known for one in swapped)
