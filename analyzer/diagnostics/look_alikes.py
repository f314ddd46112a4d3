"""Characters from word processors and web pages that look like those of Forth, but are not."""

import re
import unicodedata

from analyzer.diagnostics.codes import diagnostic
from analyzer.diagnostics.diagnostic import Diagnostic, Edit, Fix

_LIKE = {
    " ": "\u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u202f\u205f\u3000"
    "\u2028\u2029\u0085",
    "": "\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff",
    '"': "\u201c\u201d\u201e\u201f\u2033\uff02",
    "'": "\u2018\u2019\u201a\u2032\u00b4",
    "-": "\u2010\u2011\u2012\u2013\u2014\u2212",
    "*": "\u00d7\u2217",
    "/": "\u2044\u2215",
    ";": "\u037e\uff1b",
    ":": "\uff1a",
    "(": "\uff08",
    ")": "\uff09",
}
_PLAIN = {char: plain for plain, chars in _LIKE.items() for char in chars}
_ANY = re.compile(f"[{''.join(_PLAIN)}]")
_QUOTE = re.compile(f"[{_LIKE[chr(34)]}]")
_SAID = {" ": "a blank", "": "nothing"}


def look_alike(text: str, offset: int, quotes_only: bool = False) -> Diagnostic | None:
    """For the first such character in a text that could not be read, which starts at the offset."""
    match = None if text.isascii() else (_QUOTE if quotes_only else _ANY).search(text)
    # These marks join the letters of real words in several scripts.
    if match is None or (match[0] in "\u200c\u200d" and not _ANY.sub("", text).isascii()):
        return None
    plain, start = _PLAIN[match[0]], offset + match.start()
    meant = _SAID.get(plain, f"`{plain}`")
    name = unicodedata.name(match[0], "next line").lower()
    message = f"this is U+{ord(match[0]):04X} ({name}): it looks like {meant}, but not to Forth"
    fix = Fix(f"Change to {meant}", (Edit(start, start + 1, plain),))
    return diagnostic("look-alike", start, start + 1, message)._replace(fix=fix)
