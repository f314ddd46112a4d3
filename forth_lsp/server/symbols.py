"""The shape of a document: symbols, folds, selection ranges and links."""

from collections.abc import Sequence

from lsprotocol import types

from analyzer.assist import outline
from forth_lsp.server.session import Session
from forth_lsp.server.view import View


def register(session: Session) -> None:
    @session.answers(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
    def symbols(
        view: View, params: types.DocumentSymbolParams
    ) -> Sequence[types.DocumentSymbol | types.SymbolInformation]:
        if session.supports("text_document.document_symbol.hierarchical_document_symbol_support"):
            return _symbols(view)
        uri = view.document.uri
        return [
            types.SymbolInformation(types.Location(uri, one.range), one.name, one.kind)
            for one in _symbols(view)
        ]

    session.answers(types.TEXT_DOCUMENT_FOLDING_RANGE)(_folds)
    session.answers(types.TEXT_DOCUMENT_SELECTION_RANGE)(_selections)
    session.answers(types.TEXT_DOCUMENT_DOCUMENT_LINK)(_links)


def _symbols(view: View) -> list[types.DocumentSymbol]:
    span = view.document.range
    return [
        types.DocumentSymbol(
            one.word.name,
            types.SymbolKind[outline.symbol_kind(one.word)],
            span(min(one.start, one.name_start), max(one.end, one.name_end)),
            span(one.name_start, one.name_end),
            detail=one.effect_text,
        )
        for one in view.analysis.definitions
    ]


def _folds(view: View, params: types.FoldingRangeParams) -> list[types.FoldingRange]:
    folds: dict[int, types.FoldingRange] = {}
    lines = view.document.lines
    for start, end, kind in sorted(outline.spans(view.analysis), key=lambda span: (span.start, -span.end)):
        first, last = lines.position(start)[0], lines.position(end - 1)[0]
        if last > first and first not in folds:
            folds[first] = types.FoldingRange(first, last, kind="comment" if kind == "comment" else None)
    return list(folds.values())


def _selections(view: View, params: types.SelectionRangeParams) -> list[types.SelectionRange]:
    def nested(position: types.Position) -> types.SelectionRange:
        selection = None
        for start, end, _ in reversed(outline.around(view.analysis, view.document.offset(position))):
            selection = types.SelectionRange(view.document.range(start, end), selection)
        return selection or types.SelectionRange(types.Range(position, position))

    return [nested(position) for position in params.positions]


def _links(view: View, params: types.DocumentLinkParams) -> list[types.DocumentLink]:
    text = view.document.text
    return [
        types.DocumentLink(
            view.document.range(start + shift, end + shift - (text[end + shift - 1] == '"')),
            view.document_of(path).uri,
        )
        for form, shift in view.analysis.forms()
        for start, end, path in form.links
    ]
