"""Tells when a program supplies a well-known word that its system lacks.

Such a word is built from the system's internals, which we cannot follow, but we know what it is for.
"""

from functools import cache

from analyzer.inference import readings
from analyzer.inference.claim import Claim
from analyzer.inference.routine import Colon, Routine
from analyzer.language.effect import Counts
from analyzer.language.flow.control import CONTROL_ROLES
from analyzer.language.syntax.tokens import Op
from analyzer.language.words.dialects import DEFAULT_DIALECT, WORD_SETS, Target
from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word, builtins
from analyzer.language.words.wordlist import FORTH_WORDLIST
from analyzer.reader.environment import Register
from analyzer.reader.state import ReaderState

_NUMBER_PREFIXES = (Role.IN_BINARY, Role.IN_OCTAL, Role.IN_DECIMAL, Role.IN_HEX)
_A_SYSTEM = 2
_TELLING_ITEMS = 6
"""A word of the same name hardly takes and gives so many items by chance."""


def polyfilled(reader: ReaderState, word: Word, immediate: bool, routines: list[Routine]) -> Word | None:
    """The built-in word that a new definition stands for, if any."""
    name = word.name.lower()
    if word.acts and (prefix := number_prefix(name, reader.target)):
        return prefix
    known = reader.environment.builtins.get(name)
    if known is None and immediate:
        known = builtins(reader.target._replace(dialect="gforth")).get(name.replace("[ifndef]", "[ifundef]"))
    bodies = [(one.body, one.claim) for one in routines if one.body] if known else []
    if known is None or known.row is None or not bodies or known.row.table == "tester":
        return None
    path, supplied = reader.get(Register.SUPPLIED) or ("", 0)
    supplied *= path == reader.path
    if supplied < _A_SYSTEM and known.row.table in WORD_SETS:
        reader.set(Register.SUPPLIED, (reader.path, supplied + 1))
    if known.role == Role.COLON_NONAME and not any(op.word is known for body, _ in bodies for op in body.ops):
        return known
    # Some small systems write `immediate` straight after the name.
    first = next((op.word for body, _ in bodies[-1:] for op in body.ops[:1]), None)
    immediate = immediate or bool(first and first.native and first.role == Role.IMMEDIATE)
    if (
        known.role == Role.EXIT
        and immediate
        and any(op.value is known for body, _ in bodies for op in body.ops)
    ):
        return known  # What else it compiles only tidies up, as after locals.
    postpones = any(op.op == Op.POSTPONE for body, _ in bodies for op in body.ops)
    if immediate and known.compile_only and not (known.immediate or postpones):
        return known  # Such as `rdrop`, laid down in line as machine code.
    # An assembler has an `if` of its own, which is not immediate.
    if immediate != known.immediate or (not immediate and reader.get(Register.CURRENT) != FORTH_WORDLIST):
        return None
    used = [op.value if op.op == Op.POSTPONE else op.word for body, _ in bodies for op in body.ops]
    wraps = any(one and one.native and one.primitive == known.primitive for one in used)
    called = (op.word for body, _ in bodies for op in body.ops if op.op == Op.CALL and op.word)
    if known.role in (Role.S_QUOTE, Role.S_ESCAPED_QUOTE) and _gives_one_item(bodies[-1][1]):
        return _giving_one_cell(known)
    if wraps and not (immediate and any(one.acts and not one.native for one in called)):
        return None
    standard = known.row.table in WORD_SETS
    if immediate:
        steers = any(one and one.immediate and one.role in CONTROL_ROLES for one in used)
        return known if standard or (known.role and (known.role not in CONTROL_ROLES or not steers)) else None
    if known.role == Role.RIGHT_BRACKET and any(one and one.name.lower() == "state" for one in used):
        return known
    wanted = known.effect.counts if known.effect else None
    found = word.effect if not word.declaration else None
    # The source of a system has that system's own words.
    own = known.row.table == reader.target.dialect != DEFAULT_DIALECT
    if known.acts and own and known.role:
        return known if word.acts and (found is None or found.counts == wanted) else None
    if known.acts and (standard or known.actions):
        telling = standard or sum(wanted or ()) >= _TELLING_ITEMS
        return known if word.acts and (found is None or (telling and found.counts == wanted)) else None
    plain = found is not None and not (found.returns_in or found.returns_out)
    if plain and not (standard and _only_reaches_deeper(found and found.counts, wanted)):
        return None
    comment = bodies[-1][1].comment
    if comment and wanted and not comment.value.vague:
        return known if readings.fit(comment.value, wanted, reader.target) else None
    # An application may take a name such as `search` for a word of its own.
    calls_own = any(type(one) is Colon and not one.native for one in used)
    return known if standard and (supplied >= _A_SYSTEM or not calls_own) else None


def _only_reaches_deeper(found: Counts | None, wanted: Counts | None) -> bool:
    """A tiny kernel may build `drop` as `dup - -`, which gives back the cell below unchanged."""
    if found is None or wanted is None:
        return False
    extra = found.cells_in - wanted.cells_in
    return extra > 0 and found == wanted._replace(cells_in=found.cells_in, cells_out=wanted.cells_out + extra)


def _gives_one_item(claim: Claim) -> bool:
    diagrams = claim.comment.value.diagrams[:1] if claim.comment else ()
    return [len(side) for one in diagrams for side in one.outputs] == [1]


@cache
def _giving_one_cell(string_word: Word) -> Word:
    """On a system whose strings are objects."""
    version = string_word.copy()
    version.role = Role.C_QUOTE
    return version


def number_prefix(name: str, target: Target) -> Word | None:
    """Cross compilers define `d#` and its kin as Open Firmware has them, to compile the number after them."""
    return builtins(target._replace(dialect="openfirmware"))[name] if name in _NUMBER_PREFIXES else None


def looks_for_opener(comment_word: Routine) -> bool:
    """Whether a program's own `(` has the character `(` in it, which only one that nests needs."""
    literals = (slot.value for op in comment_word.ops if op.op == Op.LITERAL for slot in op.value)
    return ord("(") in literals or any(op.word and op.word.name == "'('" for op in comment_word.ops)
