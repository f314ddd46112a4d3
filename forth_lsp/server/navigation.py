"""Definition, references, highlights, rename and the call hierarchy."""

from collections.abc import Iterator

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from analyzer.assist import navigation, renaming
from analyzer.assist.outline import symbol_kind
from analyzer.diagnostics.diagnostic import Edit
from analyzer.language.facts import Definition
from analyzer.model.analysis import FileAnalysis
from analyzer.model.project import Project
from forth_lsp.server.session import Session
from forth_lsp.server.view import View


def _refusal(reason: renaming.Refused) -> JsonRpcException:
    return JsonRpcException(f"cannot rename: {reason}", types.LSPErrorCodes.RequestFailed.value)


def register(session: Session) -> None:
    session.answers(types.TEXT_DOCUMENT_DEFINITION)(_definition)
    session.answers(types.TEXT_DOCUMENT_REFERENCES)(_references)
    session.answers(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT)(_highlights)
    session.answers(types.TEXT_DOCUMENT_PREPARE_RENAME)(_prepare_rename)
    session.answers(types.TEXT_DOCUMENT_RENAME, types.RenameOptions(prepare_provider=True))(_rename)
    session.answers(types.TEXT_DOCUMENT_PREPARE_CALL_HIERARCHY)(_prepare_calls)
    session.answers(types.CALL_HIERARCHY_INCOMING_CALLS)(_callers)
    session.answers(types.CALL_HIERARCHY_OUTGOING_CALLS)(_callees)


def _definition(view: View, params: types.DefinitionParams) -> list[types.Location] | None:
    offset = view.document.offset(params.position)
    form, shift = view.analysis.form_at(offset)
    files = (
        navigation.Place(path, 0, 0) for start, end, path in form.links if start <= offset - shift <= end
    )
    home = next(files, None) or navigation.home_of(view.project, view.analysis, offset)
    return [view.location(home)] if home else None


def _in_every_project(view: View, position: types.Position) -> Iterator[tuple[Project, FileAnalysis, int]]:
    """A word as each project sees it: one may include a file of another."""
    offset = view.document.offset(position)
    yield view.project, view.analysis, offset
    if home := navigation.home_of(view.project, view.analysis, offset):
        for project in view.folder.other_projects(home.path):
            if navigation.home_of(project, analysis := project.analyze(home.path), home.start) == home:
                yield project, analysis, home.start


def _references(view: View, params: types.ReferenceParams) -> list[types.Location]:
    found = (
        one for each in _in_every_project(view, params.position) for one in navigation.occurrences(*each)
    )
    return [
        view.location(place)
        for place, defining in dict.fromkeys(found)
        if params.context.include_declaration or not defining
    ]


def _highlights(view: View, params: types.DocumentHighlightParams) -> list[types.DocumentHighlight]:
    offset, kinds = view.document.offset(params.position), types.DocumentHighlightKind
    return [
        types.DocumentHighlight(view.location(place).range, kinds.Write if defining else kinds.Read)
        for place, defining in navigation.occurrences(view.project, view.analysis, offset, everywhere=False)
    ]


def _prepare_rename(view: View, params: types.PrepareRenameParams) -> types.Range | None:
    try:
        place = renaming.renamable(view.project, view.analysis, view.document.offset(params.position))
    except renaming.Refused:
        return None
    return view.location(place).range


def _rename(view: View, params: types.RenameParams) -> types.WorkspaceEdit:
    edits: dict[str, set[Edit]] = {}
    try:
        for each in _in_every_project(view, params.position):
            for path, own in renaming.rename(*each, params.new_name).items():
                edits.setdefault(path, set()).update(own)
    except renaming.Refused as reason:
        raise _refusal(reason) from None
    return view.workspace_edit({path: sorted(own) for path, own in edits.items()})


def _item(view: View, path: str, one: Definition) -> types.CallHierarchyItem:
    document = view.document_of(path)
    whole, name = document.range(one.start, one.end), document.range(one.name_start, one.name_end)
    return types.CallHierarchyItem(
        one.word.name,
        types.SymbolKind[symbol_kind(one.word)],
        document.uri,
        whole,
        name,
        detail=one.effect_text,
    )


def _prepare_calls(
    view: View, params: types.CallHierarchyPrepareParams
) -> list[types.CallHierarchyItem] | None:
    use = view.analysis.use_at(view.document.offset(params.position))
    found = view.project.locate(use.word) if use and use.word and not navigation.is_local(use.word) else None
    return [_item(view, found[0].path, found[1])] if found else None


def _ranges(view: View, call: navigation.Call) -> list[types.Range]:
    return [view.location(place).range for place in call.places]


def _callers(
    view: View, params: types.CallHierarchyIncomingCallsParams
) -> list[types.CallHierarchyIncomingCall]:
    calls = navigation.callers(
        view.project, view.analysis, view.document.offset(params.item.selection_range.start)
    )
    return [types.CallHierarchyIncomingCall(_item(view, *call[:2]), _ranges(view, call)) for call in calls]


def _callees(
    view: View, params: types.CallHierarchyOutgoingCallsParams
) -> list[types.CallHierarchyOutgoingCall]:
    calls = navigation.callees(
        view.project, view.analysis, view.document.offset(params.item.selection_range.start)
    )
    return [types.CallHierarchyOutgoingCall(_item(view, *call[:2]), _ranges(view, call)) for call in calls]
