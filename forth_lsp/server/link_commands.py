"""The commands that send code to the user's own Forth or board, and give it a terminal."""

import asyncio
import os
import threading
import uuid
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from typing import Any, NamedTuple

from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcInvalidParams

from analyzer.inference.display import plural
from analyzer.language.text import Lines
from forth_lsp import linking
from forth_lsp.server import diagnostics
from forth_lsp.server.link import Destination, Link, refusal
from forth_lsp.server.session import Session
from forth_lsp.server.view import View
from forth_lsp.workspace import Workspace
from runtime.link.faults import LinkFault
from runtime.link.loader import Place
from runtime.link.sending import Parcel, Stopped, send
from runtime.link.transports import systems_here
from runtime.link.word_list import words_of
from runtime.styles import printed

_CODE = "system-error"


class _Sending(NamedTuple):
    parcel: Parcel
    label: str
    faults: list[tuple[Place, str]]


def register(session: Session, link: Link) -> None:
    known: dict[str | None, Destination] = {}

    async def destination(uri: str | None) -> Destination:
        path = session.path_of(uri) if uri else os.path.join(session.root, "_")
        known[uri] = await destination_for(session, link, path)
        return known[uri]

    @session.command("forth.systems")
    async def systems(*arguments: Any) -> list[dict[str, str]]:
        return [one._asdict() for one in await asyncio.to_thread(systems_here)]

    @session.command("forth.connect")
    async def connect(*arguments: Any) -> dict[str, str]:
        to = await destination(_text(arguments, "uri"))
        await link.work(lambda cancel: _open(link, to, cancel))
        return {"system": to.system}

    @session.command("forth.disconnect")
    async def disconnect(*arguments: Any) -> None:
        await asyncio.to_thread(link.disconnect)

    @session.command("forth.type")
    async def type_keys(*arguments: Any) -> None:
        if (text := _text(arguments, "text")) is None:
            raise JsonRpcInvalidParams('forth.type takes one argument: {"text": ...}')
        # A key does not wait for an analysis, but for the first.
        uri = _text(arguments, "uri")
        to = known.get(uri) or await destination(uri)
        await link.type(link.destination(to.target, to.folder), text)

    @session.command("forth.send")
    async def send_code(*arguments: Any) -> dict[str, Any]:
        if (uri := _text(arguments, "uri")) is None:
            raise JsonRpcInvalidParams(
                'forth.send takes one argument: {"uri": ..., "range": ..., "position": ...}'
            )
        wish, to = arguments[0], await destination(uri)
        if not (sending := await session.looking_at(uri, lambda view: _sending(view, wish))):
            raise JsonRpcInvalidParams("nothing was sent: the file cannot be read")
        if sending.faults:
            place, message = sending.faults[0]
            count = plural(len(sending.faults), "fault")
            told = f"{sending.label} was not sent, as the checker finds {count}: {message}"
            result = {"status": "refused", "message": told, "output": ""} | _where(session, place)
        else:
            result = await _send(session, link, to, sending)
        if not wish.get("quiet"):
            kind = types.MessageType.Info if result["status"] == "sent" else types.MessageType.Warning
            session.window_show_message(types.ShowMessageParams(kind, result["message"]))
        return result

    @session.command("forth.readWords")
    async def read_words(*arguments: Any) -> dict[str, Any]:
        uri = _text(arguments, "uri")
        to = await destination(uri)
        names, dialect = await link.work(lambda cancel: _words(link, to, cancel))

        def save(files: Workspace) -> tuple[str, str]:
            try:
                return linking.save_words(files.folder_of(os.path.join(to.folder, "_")), names, dialect)
            except OSError as error:
                raise refusal(f"cannot write {error.filename}: {error.strerror}", "link") from None

        path, message = await session.in_workspace(save)
        session.change(lambda files: files.rescan())
        await diagnostics.refresh(session)
        return {"uri": session.uri_of(path), "count": len(names), "message": message}


async def destination_for(session: Session, link: Link, path: str) -> Destination:
    def look(files: Workspace) -> tuple[Any, bool]:
        folder = files.folder_of(path)
        target = folder.target if folder.read(path) is None else folder.project.analyze(path).target
        return target, folder.settings.evaluate

    target, allowed = await session.in_workspace(look)
    folder = os.path.dirname(path)
    return link.destination(target, folder if os.path.isdir(folder) else session.root, allowed)


def _text(arguments: tuple[Any, ...], key: str) -> str | None:
    value = arguments[0].get(key) if len(arguments) == 1 and isinstance(arguments[0], dict) else None
    return value if isinstance(value, str) else None


def _open(link: Link, to: Destination, cancel: threading.Event) -> None:
    with link.shared(to, cancel):
        pass


def _words(link: Link, to: Destination, cancel: threading.Event) -> tuple[list[str], str]:
    with link.shared(to, cancel) as carrier, carrier.connection.quietly():
        try:
            return words_of(carrier), carrier.connection.dialect
        except LinkFault as fault:
            link.after(fault)
            raise


def _sending(view: View, wish: dict[str, Any]) -> _Sending:
    document, span, label = view.document, None, os.path.basename(view.document.path)
    try:
        ends = [wish["range"]["start"], wish["range"]["end"]] if wish.get("range") else [wish.get("position")]
        offsets = sorted(
            document.offset(types.Position(int(end["line"]), int(end["character"]))) for end in ends if end
        )
    except (TypeError, KeyError, ValueError):
        raise JsonRpcInvalidParams("`range` and `position` are as in the protocol") from None
    if len(offsets) == 2:
        span, label = (offsets[0], offsets[1]), "the selection"
    elif offsets:
        span, label = _definition_at(view, offsets[0])
    parcel = linking.parcel(view.folder, document.path, span)
    found = () if wish.get("force") else linking.faults_in(view.folder, parcel, span)
    faults = [
        (Place(analysis.path, *(n + 1 for n in analysis.lines.position(one.start))), one.message)
        for analysis, one in found
    ]
    return _Sending(parcel, label, faults)


def _definition_at(view: View, offset: int) -> tuple[tuple[int, int], str]:
    """A colon definition with its `immediate`; else the whole lines, as `5 constant five` needs its 5."""
    analysis, text = view.analysis, view.document.text
    form, shift = analysis.form_at(offset)
    start, end = form.origin + shift, form.origin + shift + len(form.text)
    definition = analysis.definition_at(offset)
    if definition and definition.word.category == "colon":
        rest = text[definition.end : end]
        modifier = (
            rest.lower().index("immediate") + len("immediate")
            if rest.lower().split()[:1] == ["immediate"]
            else 0
        )
        return (definition.start, definition.end + modifier), f"`{definition.word.name}`"
    if not form.definitions:
        raise JsonRpcInvalidParams("there is no definition under the cursor; select the code to send")
    return (start, end), f"`{(definition or form.definitions[0]).word.name}`"


def _where(session: Session, place: Place) -> dict[str, Any]:
    return {"uri": session.uri_of(place.path), "line": place.line - 1, "column": place.column - 1}


async def _send(session: Session, link: Link, to: Destination, sending: _Sending) -> dict[str, Any]:
    output: list[str] = []
    parcel = sending.parcel._replace(sources=link.sources(sending.parcel.job))
    documents = list(session.documents.values())

    def work(cancel: threading.Event, progress: Callable[[Place, float], None]) -> Stopped | None:
        with link.shared(to, cancel) as carrier:

            def hear(text: str) -> None:
                output[:] = [printed("".join(output) + text)]
                if carrier.reads_files:
                    link.show(text)

            stopped = send(carrier, [parcel], hear, progress)
            if stopped and (carrier.reads_files or stopped.fault):
                link.show(f"\n{linking.explained(stopped)}\n")
            link.after(stopped.fault if stopped else None)
            return stopped

    async with _progress(session, f"Sending {sending.label}") as progress:
        stopped = await link.work(lambda cancel: work(cancel, progress))
    for document in filter(session.is_current, documents):
        kept = [one for one in document.failures if one.code != _CODE]
        if stopped and stopped.place.path == document.path:
            lines = Lines(document.text, document.path)
            start = lines.starts[min(stopped.place.line, len(lines.starts)) - 1] + stopped.place.column - 1
            length = len(next(iter(document.text[start:].split(maxsplit=1)), ""))
            message = f"{to.system}: {stopped.message}"
            span, severity = document.range(start, start + length), types.DiagnosticSeverity.Error
            kept.append(types.Diagnostic(span, message, severity, _CODE, source="forth-lsp"))
        if kept != document.failures:
            document.failures = kept
            await diagnostics.refresh(session, document)
    link.flush()
    if not stopped:
        return {
            "status": "sent",
            "message": f"sent {sending.label} to {to.system}",
            "output": "".join(output),
        }
    message = f"{os.path.basename(stopped.place.path)}:{stopped.place.line}: {linking.explained(stopped)}"
    return {"status": "failed", "message": message, "output": "".join(output)} | _where(
        session, stopped.place
    )


@asynccontextmanager
async def _progress(session: Session, title: str) -> AsyncIterator[Callable[[Place, float], None]]:
    """Gives a function that any thread may call."""
    if not session.supports("window.work_done_progress"):
        yield lambda place, share: None
        return
    progress, token, loop, shown = (
        session.work_done_progress,
        str(uuid.uuid4()),
        asyncio.get_running_loop(),
        {0},
    )

    def report(place: Place, share: float) -> None:
        if (percentage := int(100 * share)) not in shown:
            shown.add(percentage)
            message = f"{os.path.basename(place.path)}:{place.line}"
            loop.call_soon_threadsafe(
                progress.report, token, types.WorkDoneProgressReport(message=message, percentage=percentage)
            )

    with suppress(JsonRpcException):
        await progress.create_async(token)
    progress.begin(token, types.WorkDoneProgressBegin(title, percentage=0))
    try:
        yield report
    finally:
        shown.update(range(101))
        progress.end(token, types.WorkDoneProgressEnd())
        progress.tokens.pop(token, None)
