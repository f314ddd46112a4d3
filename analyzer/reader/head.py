"""The stack comment of a definition, from the comments and the locals at its head."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from analyzer.language.syntax import forms
from analyzer.language.syntax.comments import StackComment, over_items, read_comments, together
from analyzer.language.syntax.senses import CommentItem
from analyzer.language.syntax.tokens import Op, Token

_TYPED = re.compile(r"(?i)(?<!\S)([wfdc][:^]|xt:) (?=[^\s)])")
_IN_PARENTHESES = re.compile(r"(?<!\S)\( ([^)]*)\)")
_PREFIXES = {"f": "r:", "d": "d-"}


class Declared(NamedTuple):
    """A declaration of locals."""

    bind: Token
    locals: forms.Locals
    written: str

    def as_comment(self) -> Token | None:
        """With `--` in it, a declaration is the stack comment too."""
        if self.locals.results is None:
            return None
        inputs = " ".join(f"{kind} {name.value}" for kind, name in self.locals.arguments)
        results, written = " ".join(self.locals.results), " ".join(self.written.split())
        if (comment := _of_items(inputs, results)) is None:
            return None
        # In parentheses stand remarks, or the items that stay on the stack.
        taken, left = (" ".join(_IN_PARENTHESES.findall(side)) for side in written.partition(" -- ")[::2])
        if (taken or left) and (fuller := _of_items(f"{taken} {inputs}", f"{left} {results}")):
            comment = comment._replace(diagrams=comment.diagrams + fuller.diagrams, vague=fuller.vague)
        return Token(self.bind.start, self.bind.end, Op.COMMENT, None, comment._replace(text=written))


def _of_items(inputs: str, results: str) -> StackComment | None:
    return read_comments(
        (_TYPED.sub(lambda m: _PREFIXES.get(m[1][0].lower(), ""), f"( {inputs} -- {results} )"),)
    )


def stack_comment(
    pieces: Iterable[tuple[Token | Declared, int]], ops: list[Token], opener: Token
) -> tuple[Token | None, int]:
    """Each piece comes with the number of steps before it. Also gives the locals taken before the comment."""
    remarks: list[Token] = []
    declared: Token | None = None
    beside: Token | None = None
    taken = 0
    for piece, steps in pieces:
        if isinstance(piece, Declared):
            if not steps and not read_comments(token.value for token in remarks):
                declared, taken = piece.as_comment(), len(piece.bind.value)
                if declared and remarks:
                    above = over_items(declared.value, *(one.value for one in remarks))
                    declared = declared.as_op(Op.COMMENT, above)
            elif declared and all(op.op == Op.BIND for op in ops[:steps]):
                declared = _with_deeper_inputs(declared, piece.bind)
            elif not steps:
                beside = piece.as_comment()
        elif steps and all(op.start == opener.start for op in ops[:steps]):
            # The prologue may take an object that the comment leaves out.
            taken = 1
            remarks.append(piece)
        elif declared and steps == 1 and (floats := _of_floats(piece)):
            both = together(floats, declared.value)
            diagrams = both.diagrams[:1] + declared.value.diagrams
            declared = declared.as_op(Op.COMMENT, declared.value._replace(diagrams=diagrams))
        elif not steps or (steps == 1 and taken and not declared):
            remarks.append(piece)
    if declared or not remarks:
        return declared, 0
    comment = read_comments(token.value for token in remarks)
    if comment is None:
        return None, 0
    if beside:
        comment = together(comment, beside.value)
    used = [token for token in remarks if " ".join(token.value.split()) in comment.text] or remarks
    return Token(used[0].start, used[-1].end, Op.COMMENT, None, comment), taken


def _of_floats(remark: Token) -> StackComment | None:
    comment = read_comments((remark.value,)) if remark.value.lower().startswith("( f:") else None
    return comment if comment and comment.diagrams else None


def _with_deeper_inputs(declared: Token, bind: Token) -> Token:
    """A second declaration of locals, straight after the first, names the inputs under those."""
    held = [outcome for _, outcome in reversed(bind.value)]
    cells = tuple(
        CommentItem(slot.name if len(one.cells) == 1 else "x", "S") for one in held for slot in one.cells
    )
    floats = tuple(CommentItem(slot.name, "F") for one in held for slot in one.floats)
    comment: StackComment = declared.value
    diagrams = tuple(one._replace(inputs=cells + floats + one.inputs) for one in comment.diagrams)
    return Token(declared.start, declared.end, Op.COMMENT, None, comment._replace(diagrams=diagrams))
