"""The command that evaluates a selection."""

from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from forth_lsp.server.programs import known_effects
from forth_lsp.server.session import Session
from forth_lsp.server.view import View
from forth_lsp.slicing import sliced_job
from runtime.jobs import Evaluate

COMMAND = "forth.evaluate"


def command(uri: str, range: types.Range) -> types.Command:
    ends = {"start": range.start, "end": range.end}
    wish = {
        "uri": uri,
        "range": {key: {"line": end.line, "character": end.character} for key, end in ends.items()},
    }
    return types.Command("Evaluate the selection", COMMAND, arguments=[wish])


def register(session: Session) -> None:
    @session.command(COMMAND)
    async def evaluate(*arguments: Any) -> dict[str, str]:
        try:
            (wish,) = arguments
            uri, ends = str(wish["uri"]), (wish["range"][key] for key in ("start", "end"))
            span = types.Range(*(types.Position(int(end["line"]), int(end["character"])) for end in ends))
        except (ValueError, TypeError, KeyError):
            raise JsonRpcInvalidParams(
                f'{COMMAND} takes one argument: {{"uri": ..., "range": ...}}'
            ) from None
        request = await session.looking_at(uri, lambda view: _request(view, span))
        if request is None or not session.evaluates:
            raise JsonRpcInvalidParams(
                f"nothing was run: the file cannot be read, or {session.why_evaluation_is_off}"
            )
        values = await session.in_worker(lambda cancel: session.test_worker.values(request, cancel))
        if not wish.get("quiet"):
            told = f"stops: {values.problem}" if values.problem else f"{values.before} → {values.after}"
            kind = types.MessageType.Warning if values.problem else types.MessageType.Info
            printed = f"\nprints: {values.output}" if values.output else ""
            note = f"\nnote: {values.origin}" if values.origin else ""
            session.window_show_message(types.ShowMessageParams(kind, told + printed + note))
        return {
            "before": values.before,
            "after": values.after,
            "output": values.output,
            "problem": values.problem,
        } | ({"note": values.origin} if values.origin else {})


def _request(view: View, span: types.Range) -> Evaluate | None:
    if not view.folder.settings.evaluate:
        return None
    (start, end), document = view.span(span), view.document
    # The definition around the selection is not finished at that point, so loading stops before it.
    outer = view.analysis.definition_at(start)
    stop = outer.start if outer and outer.word.category == "colon" else start
    job = sliced_job(view.folder, document.path)
    return Evaluate(
        job, *document.lines.position(stop), known_effects(view.analysis), document.text[start:end]
    )
