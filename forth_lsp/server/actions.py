"""Code actions and formatting."""

from collections.abc import Iterator, Sequence
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from analyzer.assist import actions, extraction, formatting
from analyzer.assist.renaming import Refused
from analyzer.diagnostics.diagnostic import Fix
from analyzer.language.blocks import is_block_file
from forth_lsp.server import diagnostics, evaluation
from forth_lsp.server.session import Session
from forth_lsp.server.view import View

_KIND = types.CodeActionKind
_APPLY = "forth.applyEdit"
"""Stands for an action with an edit, in a client that takes only commands."""


def register(session: Session) -> None:
    converter = session.protocol.converter
    options = types.CodeActionOptions([_KIND.QuickFix, _KIND.RefactorRewrite, _KIND.RefactorExtract])

    @session.answers(types.TEXT_DOCUMENT_CODE_ACTION, options)
    def code_actions(
        view: View, params: types.CodeActionParams
    ) -> Sequence[types.CodeAction | types.Command]:
        only = params.context.only
        found = [
            action
            for action in _actions(session, view, params.range)
            if (not only or any(f"{_text(action.kind)}.".startswith(f"{_text(kind)}.") for kind in only))
            and (not action.disabled or session.supports("text_document.code_action.disabled_support"))
        ]
        # Only a literal can be disabled.
        signs = ("code_action_literal_support", "disabled_support")
        if any(session.supports(f"text_document.code_action.{sign}") for sign in signs):
            return found
        return [
            action.command
            or types.Command(action.title, _APPLY, arguments=[converter.unstructure(action.edit)])
            for action in found
            if not action.disabled
        ]

    @session.command(_APPLY)
    async def apply_edit(*arguments: Any) -> None:
        try:
            (edit,) = (converter.structure(one, types.WorkspaceEdit) for one in arguments)
        except Exception:
            raise JsonRpcInvalidParams(f"{_APPLY} takes one argument: a workspace edit") from None
        await session.workspace_apply_edit_async(types.ApplyWorkspaceEditParams(edit))

    @session.answers(types.TEXT_DOCUMENT_FORMATTING)
    def whole(view: View, params: types.DocumentFormattingParams) -> list[types.TextEdit]:
        return _formatted(view, 0, len(view.document.text))

    @session.answers(types.TEXT_DOCUMENT_RANGE_FORMATTING)
    def part(view: View, params: types.DocumentRangeFormattingParams) -> list[types.TextEdit]:
        start, end = view.span(params.range)
        # A range that ends where a line starts does not hold that line.
        return _formatted(view, start, end - (end > start and params.range.end.character == 0))


def _text(kind: object) -> str:
    return str(getattr(kind, "value", kind) or "")


def _formatted(view: View, start: int, end: int) -> list[types.TextEdit]:
    path, lines = view.document.path, view.document.lines
    first, last = lines.position(start)[0], lines.position(end)[0]
    edits = formatting.format_edits(view.project, path, view.folder.settings.style)
    return view.text_edits(path, (edit for edit in edits if first <= lines.position(edit.end)[0] <= last))


def _actions(session: Session, view: View, range: types.Range) -> Iterator[types.CodeAction]:
    (start, end), analysis, project = view.span(range), view.analysis, view.project
    offered: set[object] = set()

    def offer(
        kind: types.CodeActionKind, *fixes: Fix | None, cause: types.Diagnostic | None = None
    ) -> Iterator[types.CodeAction]:
        for fix in fixes:
            # In a block file, a longer or shorter text would move all that follows to other lines.
            if fix and fix.edits not in offered and not is_block_file(analysis.path, analysis.text):
                offered.add(fix.edits)
                edit = view.workspace_edit({analysis.path: fix.edits})
                yield types.CodeAction(fix.title, kind, [cause] if cause else None, edit=edit)

    faults = [
        (one, diagnostics.converted(session, view.document, one))
        for one in analysis.diagnostics
        if any(
            first <= end and start <= last for first, last in [one[2:4], *(label[:2] for label in one.labels)]
        )
    ]
    for fault, cause in faults:
        required = actions.add_require(project, analysis, fault.start)
        yield from offer(
            _KIND.QuickFix, fault.fix, actions.correct_comment(analysis, fault), *required, cause=cause
        )
    yield from offer(_KIND.QuickFix, *actions.add_require(project, analysis, start))
    yield from offer(_KIND.RefactorRewrite, *actions.other_kinds(project, analysis, start))
    yield from offer(_KIND.RefactorRewrite, actions.write_comment(analysis, start))
    for fault, cause in faults:
        yield from offer(_KIND.QuickFix, actions.ignore(analysis, fault), cause=cause)
    if not analysis.text[start:end].strip():
        return
    try:
        yield from offer(_KIND.RefactorExtract, extraction.extract(project, analysis, start, end))
    except Refused as reason:
        why = types.CodeActionDisabled(f"It cannot be extracted: {reason}.")
        yield types.CodeAction(extraction.TITLE, _KIND.RefactorExtract, disabled=why)
    if session.evaluates:
        yield types.CodeAction("Evaluate the selection", command=evaluation.command(view.document.uri, range))
