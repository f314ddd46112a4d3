"""The type of a cell is the set of sorts that it may be of. Sets are bit masks, so paths join by `|`."""

ANY = 1 << 0
ZERO = 1 << 1
MINUS_ONE = 1 << 2
NEGATIVE = 1 << 3
NUMBER = 1 << 4
"""An integer that is no address: a small literal, a product, a remainder."""
COMPUTED = 1 << 5
"""An integer that may be an address after all, as people tag them, and write some as numbers."""
LENGTH = 1 << 6
CHAR = 1 << 7
FLAG = 1 << 8
ADDRESS = 1 << 9
XT = 1 << 10
LOW = 1 << 11
HIGH = 1 << 12
"""The upper cell of a double, as LOW is the lower."""
FLOAT = 1 << 13
"""A cell of a float, where those share the data stack."""
SIGNED = 1 << 14
UNSIGNED = 1 << 15
"""Only a comment makes this or SIGNED, and only under `strict`."""

VAGUE = ANY | COMPUTED | LOW | HIGH | FLOAT
"""No use of these is sure to be wrong."""
NUMERIC = ZERO | MINUS_ONE | NEGATIVE | NUMBER | LENGTH | CHAR | FLAG | SIGNED | UNSIGNED
POINTING = ADDRESS | XT
_FIRST_PAGE = 4096
"""No hosted system has memory below this."""


def of_number(value: int) -> int:
    if value < 0:
        return MINUS_ONE if value == -1 else NEGATIVE if value > -_FIRST_PAGE else NEGATIVE | COMPUTED
    return ZERO if value == 0 else NUMBER if value < _FIRST_PAGE else COMPUTED


def is_numeric(sorts: int) -> bool:
    return sorts != 0 and not sorts & ~NUMERIC


def addressable(hosted: bool) -> int:
    """What may stand where an address or an execution token is needed."""
    return VAGUE | POINTING | ZERO | (0 if hosted else NUMBER | NEGATIVE | CHAR | MINUS_ONE)


_NOUNS = {
    ADDRESS: "an address",
    XT: "an execution token",
    FLAG: "a flag",
    LENGTH: "a length",
    CHAR: "a character",
    FLOAT: "a float",
    LOW | HIGH: "a double",
}


def described(sorts: int) -> str:
    if sorts & ANY or not sorts:
        return "anything"
    nouns = [noun for sort, noun in _NOUNS.items() if sorts & sort]
    if sorts & (NUMBER | NEGATIVE | COMPUTED) or not nouns:
        nouns = [noun for noun in nouns if noun not in (_NOUNS[LENGTH], _NOUNS[CHAR])] + ["a number"]
    return " or ".join(nouns)
