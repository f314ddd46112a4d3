"""Semantic tokens and inlay hints."""

from lsprotocol import types

from analyzer.assist import colours, hints
from forth_lsp.server.session import Session
from forth_lsp.server.value_hints import ValueHints
from forth_lsp.server.view import View

_LEGEND = types.SemanticTokensLegend(list(colours.KINDS), list(colours.MARKS))


def register(session: Session) -> None:
    @session.answers(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, _LEGEND)
    def all_tokens(view: View, params: types.SemanticTokensParams) -> types.SemanticTokens:
        return _tokens(view, 0, len(view.document.text))

    @session.answers(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, _LEGEND)
    def some_tokens(view: View, params: types.SemanticTokensRangeParams) -> types.SemanticTokens:
        return _tokens(view, *view.span(params.range))

    values = ValueHints(session)

    @session.feature(types.TEXT_DOCUMENT_INLAY_HINT)
    async def inlay_hints(params: types.InlayHintParams) -> list[types.InlayHint] | None:
        uri = params.text_document.uri
        recorded = await values.of(uri, params.range)

        def all_hints(view: View) -> list[types.InlayHint]:
            (start, end), found = view.span(params.range), list(recorded or ())
            if session.settings.get("effect_hints", True):
                found += hints.effects(view.analysis, start, end)
            if recorded is None and session.settings.get("stack_hints", True):
                found += hints.stacks(view.analysis, start, end)
            kind = types.InlayHintKind.Type
            return [
                types.InlayHint(view.document.position(offset), text, kind, padding_left=True)
                for offset, text in sorted(found)
                if start <= offset <= end
            ]

        return await session.looking_at(uri, all_hints)


def _tokens(view: View, start: int, end: int) -> types.SemanticTokens:
    document, data = view.document, []
    last = types.Position(0, 0)
    for colour in colours.colours(view.analysis, start, end):
        kind, marks = (
            colours.KINDS.index(colour.kind),
            sum(1 << colours.MARKS.index(one) for one in colour.marks),
        )
        # Not every editor takes a token of several lines.
        for first, stop in document.lines.split(colour.start, colour.end):
            here, there = document.position(first), document.position(stop)
            column = here.character - (last.character if here.line == last.line else 0)
            data += [here.line - last.line, column, there.character - here.character, kind, marks]
            last = here
    return types.SemanticTokens(data)
