"""Completion and signature help."""

import os

from lsprotocol import types

from analyzer.assist import colours, completion
from analyzer.assist.navigation import is_local
from analyzer.language.effect import item_names
from analyzer.language.words.word import Word
from analyzer.types.effects import effect_text
from forth_lsp.files import ALL_SUFFIXES
from forth_lsp.server import hover_text
from forth_lsp.server.session import Session
from forth_lsp.server.view import View

_DOCUMENTED = 60
"""How many of the user's words get their comments looked up."""
_KINDS = {
    "keyword": types.CompletionItemKind.Keyword,
    "variable": types.CompletionItemKind.Variable,
    "parameter": types.CompletionItemKind.Variable,
    "property": types.CompletionItemKind.Field,
    "namespace": types.CompletionItemKind.Module,
}


def register(session: Session) -> None:
    # Editors ask by themselves after a letter only.
    options = types.CompletionOptions(trigger_characters=list("!#$%&*+,-./<=>?@[^_~"))
    session.answers(types.TEXT_DOCUMENT_COMPLETION, options)(_complete)
    session.answers(types.TEXT_DOCUMENT_SIGNATURE_HELP, types.SignatureHelpOptions([" "]))(_signature)


def _complete(view: View, params: types.CompletionParams) -> types.CompletionList:
    document = view.document
    offset = document.offset(params.position)
    start = completion.word_start(document.text, offset)
    if completion.wants_path(view.project, document.path, offset):
        return types.CompletionList(
            True, _paths(view, document.text[start:offset], document.range(start, offset))
        )
    span, items, documented = document.range(start, offset), [], 0
    for rank, (name, word, supplier) in enumerate(completion.offers(view.project, document.path, offset)):
        item = types.CompletionItem(name, sort_text=f"{rank:04}", text_edit=types.TextEdit(span, name))
        item.kind = _KINDS.get(colours.kind_of(word) if word else "", types.CompletionItemKind.Function)
        item.detail = effect_text(word) if word else f"in {os.path.relpath(supplier, view.folder.root)}"
        documented += bool(word and word.path)
        if word and (word.path is None or documented <= _DOCUMENTED):
            item.documentation = _documentation(view, word)
        items.append(item)
    return types.CompletionList(True, items)


def _documentation(view: View, word: Word) -> str | None:
    home = None if is_local(word) else view.project.locate(word)
    return (home[0].documentation(home[1]) if home else "") or hover_text.sentence(word) or None


def _paths(view: View, typed: str, span: types.Range) -> list[types.CompletionItem]:
    folder, slash, stem = typed.rpartition("/")
    found: dict[str, bool] = {}
    for base in (os.path.dirname(view.document.path), *view.folder.search_folders(view.document.path)):
        for name, is_folder in view.folder.names_in(os.path.join(base, folder + slash)).items():
            wanted = is_folder or name.lower().endswith(ALL_SUFFIXES)
            itself = os.path.join(base, folder + slash + name) == view.document.path
            if wanted and stem.lower() in name.lower() and name[0] != "." and not itself:
                found.setdefault(folder + slash + name + "/" * is_folder, is_folder)
    kinds = types.CompletionItemKind
    return [
        types.CompletionItem(
            name,
            kind=kinds.Folder if is_folder else kinds.File,
            sort_text=f"{rank:04}",
            text_edit=types.TextEdit(span, name),
        )
        for rank, (name, is_folder) in enumerate(found.items())
    ]


def _signature(view: View, params: types.SignatureHelpParams) -> types.SignatureHelp | None:
    """Of the word at the cursor, or the one just written."""
    text, offset = view.document.text, view.document.offset(params.position)
    before = offset - (offset > 0 and text[offset - 1] == " ")
    use = view.analysis.use_at(offset) or view.analysis.use_at(before)
    if use is None or use.word is None:
        return None
    home = None if is_local(use.word) else view.project.locate(use.word)
    label = f"{use.word.name} {(home[1].comment or home[1].effect_text) if home else use.effect_text}"
    effect = use.word.effect
    names = item_names((*effect.cells, *effect.floats)) if effect else []
    inputs = [types.ParameterInformation(name) for name in names if f" {name} " in label]
    return types.SignatureHelp([types.SignatureInformation(label, _documentation(view, use.word), inputs)], 0)
