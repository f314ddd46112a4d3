"""The codes that stages and rules share, with the examples that `explain` shows and the tests run."""

from typing import NamedTuple

from analyzer.diagnostics.diagnostic import Diagnostic, Label, Severity


class Code(NamedTuple):
    name: str
    severity: Severity
    title: str
    why: str
    wrong: str
    right: str
    dialect: str = ""
    """The one that the examples need."""
    strict: bool = False
    """Whether it is reported only under `strict = true`."""

    def at(
        self, start: int, end: int, message: str, labels: tuple[Label, ...] = (), help: str = ""
    ) -> Diagnostic:
        return Diagnostic(self.name, self.severity, start, end, message, labels, help)

    def markdown(self, heading: str) -> str:
        examples = f"Wrong:\n\n```forth\n{self.wrong}\n```\n\nRight:\n\n```forth\n{self.right}\n```"
        return f"{heading} {self.name}\n\n{self.title} ({self.severity}).\n\n{self.why}\n\n{examples}\n"


_ALL = [
    Code(
        "branch-mismatch",
        Severity.WARNING,
        "The arms of a branch leave different stacks",
        "The code after the branch cannot know how many items it has. Arms may differ when a flag on top "
        "tells them apart, or when the stack comment lists the alternatives with a bar.",
        ": magnitude dup 0< if negate else drop then ;",
        ": magnitude dup 0< if negate then ;",
    ),
    Code(
        "exit-mismatch",
        Severity.WARNING,
        "The ways out of a word leave different stacks",
        "An early `exit` must leave what the end of the definition leaves.",
        ": small? ( n -- flag ) dup 0< if false exit then 10 < ;",
        ": small? ( n -- flag ) dup 0< if drop false exit then 10 < ;",
    ),
    Code(
        "ignored-result",
        Severity.WARNING,
        "A result that comes on one outcome only is not used",
        "Some words leave more under a true flag than under a false one. Each arm must take what it gets.",
        ': known ( c-addr u -- ) forth-wordlist search-wordlist if ." yes" then ;',
        ': known ( c-addr u -- ) forth-wordlist search-wordlist if drop ." yes" then ;',
    ),
    Code(
        "loop-leak",
        Severity.WARNING,
        "Each pass of a loop changes the depth of a stack",
        "The stack grows or shrinks with the number of passes. Where that is meant, say so with `...` or "
        "`i*x` in the stack comment.",
        ": count-up ( n -- ) 0 ?do i dup . loop ;",
        ": count-up ( n -- ) 0 ?do i . loop ;",
    ),
    Code(
        "comment-mismatch",
        Severity.WARNING,
        "The body does not do what its stack comment says",
        "No reading of the comment has the depths that the body has, so one of the two is wrong.",
        ": sum ( a b -- c ) over + ;",
        ": sum ( a b -- c ) + ;",
    ),
    Code(
        "stack-underflow",
        Severity.ERROR,
        "Interpreted code takes more than the stack holds",
        "Loading the file stops here.",
        "1 2 + + .",
        "1 2 3 + + .",
    ),
    Code(
        "double-mismatch",
        Severity.WARNING,
        "A double stands where a single cell belongs, or the reverse",
        "A double is two cells with the high one on top. A number with a point in it is a double.",
        ": total ( -- d ) 5 100. m+ ;",
        ": total ( -- d ) 100. 5 m+ ;",
    ),
    Code(
        "float-mismatch",
        Severity.WARNING,
        "A float stands where a cell belongs, or the reverse",
        "Floats have their own words. A float literal needs an exponent: `1.5` is a double, `1.5e` a float.",
        ": show ( -- ) 1.5 f. ;",
        ": show ( -- ) 1.5e f. ;",
    ),
    Code(
        "kind-mismatch",
        Severity.WARNING,
        "A flag or a small number is used as an address or an execution token",
        "This is reported only where the item comes straight from a comparison or a literal.",
        "variable size\n: reset ( -- ) size 8 ! ;",
        "variable size\n: reset ( -- ) 8 size ! ;",
    ),
    Code(
        "return-stack",
        Severity.ERROR,
        "The return stack is not left as it was found",
        "A word returns to whatever is on top of the return stack. Where a word works on it on purpose, "
        "say so with `R:` in the stack comment.",
        ": later ( n -- ) >r 1 . ;",
        ": later ( n -- ) >r 1 . r> . ;",
    ),
    Code(
        "missing-unloop",
        Severity.ERROR,
        "A counted loop is left by `exit` without `unloop`",
        "The loop's index and limit are still on the return stack.",
        ": four ( -- n ) 9 0 do i 4 = if i exit then loop 0 ;",
        ": four ( -- n ) 9 0 do i 4 = if i unloop exit then loop 0 ;",
    ),
    Code(
        "loop-index",
        Severity.WARNING,
        "A loop's index is not where it is read",
        "`i` reads the top of the return stack, so it needs a loop, and nothing parked above it.",
        ": row ( n -- n ) 3 0 do >r i . r> loop ;",
        ": row ( n -- n ) 3 0 do i . loop ;",
    ),
    Code(
        "unbalanced-control",
        Severity.ERROR,
        "A control word has no partner",
        "The definition does not compile.",
        ": greet ( flag -- ) if 1 . ;",
        ": greet ( flag -- ) if 1 . then ;",
    ),
    Code(
        "compile-only",
        Severity.ERROR,
        "A word that works only in a definition is used outside one",
        "Control words compile branches. Outside a definition, `[if]` chooses between lines.",
        "1 if 2 . then",
        "1 [if] 2 . [then]",
    ),
    Code(
        "unclosed-definition",
        Severity.ERROR,
        "A definition has no `;`",
        "Everything after it would be compiled into it.",
        ": square dup *\n: cube dup square * ;",
        ": square dup * ;\n: cube dup square * ;",
    ),
    Code(
        "unclosed-comment",
        Severity.ERROR,
        "A comment or a skipped part has no end",
        "It swallows the code after it.",
        ": square ( n -- n\n  dup * ;",
        ": square ( n -- n )\n  dup * ;",
    ),
    Code(
        "unclosed-string",
        Severity.WARNING,
        "A string has no closing mark on its line",
        "It takes the rest of the line, code included.",
        ': greet ." hello ;',
        ': greet ." hello" ;',
    ),
    Code(
        "undefined-word",
        Severity.ERROR,
        "A word is not defined",
        "It is not in the dictionary at this point, and it is not a number.",
        ": flip ( a b -- b a ) sawp ;",
        ": flip ( a b -- b a ) swap ;",
    ),
    Code(
        "look-alike",
        Severity.ERROR,
        "A character only looks like a blank, a quote or a sign",
        "Text pasted from a page often has no-break spaces, typographic quotes or long dashes. To Forth "
        "they are letters like any other.",
        ": less ( a b -- c ) \u2013 ;",
        ": less ( a b -- c ) - ;",
    ),
    Code(
        "unknown-words",
        Severity.WARNING,
        "A file uses many words that are not known",
        "It is probably written for another system, or loaded after files that were not found. Set "
        "`dialect`, `entry` or `word_files` in .forth-lsp.toml. It is only a note where the project shows "
        "that its words come from outside it.",
        ": start pll-on uart-on adc-setup dma-setup irq-enable radio-wake ;",
        ": start 1 . ;",
    ),
    Code(
        "other-dialect",
        Severity.INFORMATION,
        "A program is written for another system than gforth",
        "No dialect is set, so it was checked as the one that its words show. Set `dialect` in "
        ".forth-lsp.toml to confirm that, or to choose another.",
        "compiletoflash\n0 variable ticks\n: led-on ( -- ) 1 $40010810 bis! ;",
        "variable ticks",
    ),
    Code(
        "non-portable",
        Severity.WARNING,
        "A word or a number is not in Forth 2012",
        "Many systems have it, but a standard program must define it itself. Each word is reported once in "
        "a file, and only in the `forth2012` dialect.",
        ": bury ( a b c -- c a b ) -rot ;",
        ": bury ( a b c -- c a b ) rot rot ;",
        "forth2012",
    ),
    Code(
        "missing-include",
        Severity.WARNING,
        "An included file was not found",
        "The words that it defines are unknown, so undefined words after it are not reported. Add its "
        "folder to `include` in .forth-lsp.toml, or give it with `-I`.",
        "require no-such-file.fs",
        "\\ require no-such-file.fs",
    ),
    Code(
        "type-mismatch",
        Severity.WARNING,
        "An item is not of the type that a stack comment names",
        "Under `strict = true`, the names `n`, `u`, `char`, `flag`, `addr`, `xt`, `d` and `r` are types. "
        "Any other name, such as `x`, fits them all.",
        ": peek ( n -- x ) @ ;",
        ": peek ( addr -- x ) @ ;",
        strict=True,
    ),
    Code(
        "missing-comment",
        Severity.WARNING,
        "A colon definition has no stack comment",
        "Under `strict = true`, each must state its effect.",
        ": square dup * ;",
        ": square ( n1 -- n2 ) dup * ;",
        strict=True,
    ),
    Code(
        "unchecked-definition",
        Severity.WARNING,
        "A definition cannot be checked against its comment",
        "Under `strict = true`, a comment is not taken on trust. The message says what is in the way.",
        ": apply ( n1 xt -- n2 ) execute ;",
        "defer step ( n1 -- n2 )\n: apply ( n1 -- n2 ) step ;",
        strict=True,
    ),
    Code(
        "no-overload",
        Severity.ERROR,
        "No overload of a word takes the types on the stack",
        "StrongForth chooses a word by the types of its inputs. Convert an item with `CAST`, or define the "
        "overload that is missing. A literal is `UNSIGNED` unless it has a sign.",
        ": HALVE ( FLOAT -- 1ST ) 2 SWAP / ;",
        ": HALVE ( FLOAT -- 1ST ) 2 / ;",
        "strongforth",
    ),
    Code(
        "signature-mismatch",
        Severity.ERROR,
        "A body does not leave what its signature says",
        "A StrongForth signature binds at `;` and at each `EXIT`. A word with none takes and leaves nothing.",
        ": ONE ( -- SIGNED ) 1 ;",
        ": ONE ( -- SIGNED ) +1 ;",
        "strongforth",
    ),
    Code(
        "path-mismatch",
        Severity.ERROR,
        "Paths with different types meet",
        "In StrongForth the arms of a branch must leave identical types, and each pass of a loop must "
        "start with those of the first.",
        ": STEP ( FLAG -- SIGNED ) IF -1 ELSE 1 THEN ;",
        ": STEP ( FLAG -- SIGNED ) IF -1 ELSE +1 THEN ;",
        "strongforth",
    ),
    Code(
        "bad-signature",
        Severity.ERROR,
        "A signature or a type cannot be read",
        "A StrongForth signature holds types, `->`, one `--`, and references to the basic types of its "
        "inputs. It holds no names and no prose.",
        ": TWICE ( FLOAT -- 2ND ) 2 * ;",
        ": TWICE ( FLOAT -- 1ST ) 2 * ;",
        "strongforth",
    ),
    Code(
        "bad-declaration",
        Severity.ERROR,
        "A word that declares or changes a name is misused",
        "The message says what StrongForth needs there.",
        "1 CONSTANT LIMIT\n2 TO LIMIT",
        "1 VALUE LIMIT\n2 TO LIMIT",
        "strongforth",
    ),
    Code(
        "not-run",
        Severity.INFORMATION,
        "A StrongForth word is checked, but cannot be run",
        "The x87 assembler, the hardware's stack pointers and the compiler's internals have no counterpart "
        "in the built-in Forth. Running one throws -21.",
        "FP@ .",
        "DEPTH .",
        "strongforth",
    ),
    Code(
        "not-checked",
        Severity.INFORMATION,
        "A part of the file could not be checked",
        "A limit was reached, or the checker failed there. The message says which. The rest is checked.",
        ": again! begin postpone dup again ; immediate\n: endless again! ;",
        ": twice postpone dup postpone dup ; immediate\n: three twice ;",
    ),
]
UNEVEN = frozenset(["branch-mismatch", "exit-mismatch", "loop-leak"])
"""The faults that are none where the depth is meant to vary."""
CODES = {code.name: code for code in _ALL}


def diagnostic(
    code: str, start: int, end: int, message: str, labels: tuple[Label, ...] = (), help: str = ""
) -> Diagnostic:
    return CODES[code].at(start, end, message, labels, help)
