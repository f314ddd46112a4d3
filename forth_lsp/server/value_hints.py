"""Recorded values at the ends of lines, in place of the checker's stacks."""

import asyncio
from collections.abc import Iterator
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from analyzer.assist.hints import Hint
from analyzer.language.words.roles import Role
from analyzer.model.analysis import FileAnalysis
from forth_lsp.server import questions, value_text
from forth_lsp.server.programs import Programs, programs_of
from forth_lsp.server.recordings import recordings_of
from forth_lsp.server.session import Session
from forth_lsp.server.view import View
from runtime.recording import Recording

COMMAND = "forth.showValues"
_PAUSE = 0.5
"""Seconds without a change, after which the values of a changed file are recorded again."""
_ITEMS_AT_THE_TOP_LEVEL = 6


class ValueHints:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._chosen: dict[str, bool] = {}
        """By the command, for each file. It wins over the setting."""
        recordings_of(session).on_news = self._refresh

        @session.command(COMMAND)
        async def show_values(*arguments: Any) -> dict[str, bool]:
            return await self._show(arguments)

    def are_shown(self, uri: str) -> bool:
        wanted = self._chosen.get(uri, self._session.settings.get("value_hints", False))
        return bool(wanted) and self._session.evaluates

    async def of(self, uri: str, range: types.Range) -> list[Hint] | None:
        """None while there is nothing recorded. Only a file whose values have been asked for is run."""
        session, recordings = self._session, recordings_of(self._session)
        if not self.are_shown(uri) or not (programs := await self._programs(uri)):
            return None
        answer = recordings.known(programs)
        if answer.pending and programs.own.job.path in recordings.asked_about:
            session.in_background(self._after_a_pause(programs, session.values))
        if not answer.recordings:
            return None
        return await session.looking_at(uri, lambda view: [*_hints(view, range, programs, answer.recordings)])

    async def _programs(self, uri: str) -> Programs | None:
        known = self._session.values

        def find(view: View) -> Programs | None:
            allowed = view.folder.settings.evaluate
            return programs_of(view.folder, view.document.path, known) if allowed else None

        return await self._session.looking_at(uri, find)

    async def _after_a_pause(self, programs: Programs, version: object) -> None:
        await asyncio.sleep(_PAUSE)
        if self._session.values is version:
            recordings_of(self._session).start(programs)

    async def _show(self, arguments: tuple[Any, ...]) -> dict[str, bool]:
        wish = arguments[0] if len(arguments) == 1 and isinstance(arguments[0], dict) else {}
        uri, show = wish.get("uri"), wish.get("show")
        if not isinstance(uri, str) or not isinstance(show, bool | None):
            raise JsonRpcInvalidParams(f'{COMMAND} takes one argument: {{"uri": ..., "show": ...}}')
        show = not self.are_shown(uri) if show is None else show
        if show:
            if not (self._session.evaluates and (programs := await self._programs(uri))):
                why = self._session.why_evaluation_is_off
                raise JsonRpcInvalidParams(f"nothing was run: the file cannot be read, or {why}")
            recordings_of(self._session).asked_about.add(programs.own.job.path)
            recordings_of(self._session).start(programs)
        self._chosen[uri] = show
        self._refresh()
        return {"shown": show}

    def _refresh(self) -> None:
        session = self._session
        in_use = self._chosen or session.settings.get("value_hints")
        if in_use and session.supports("workspace.inlay_hint.refresh_support"):
            session.workspace_inlay_hint_refresh(None)


def _hints(view: View, range: types.Range, programs: Programs, recordings: list[Recording]) -> Iterator[Hint]:
    analysis, (start, end) = view.analysis, view.span(range)
    lines = analysis.lines
    first, last = lines.position(start)[0], lines.position(end)[0]
    ends = dict(sorted(place for one in recordings for place in one.places(analysis.path)))
    for line, column in ends.items():
        if first <= line <= last and (
            text := _text(analysis, lines.starts[line] + column, programs, recordings)
        ):
            yield Hint(lines.starts[line] + len(lines.line(line).rstrip()), text)


def _text(analysis: FileAnalysis, offset: int, programs: Programs, recordings: list[Recording]) -> str:
    """The stacks after the last word of a line, or the inputs where that is the name of a definition."""
    use, definition = analysis.use_at(offset), analysis.definition_at(offset)
    # An `else` ends the arm before it, and would seem to speak of the one after.
    if use is None or (use.word and use.word.role is Role.ELSE):
        return ""
    if use.defining and definition:
        question = questions.about_definition(analysis, definition, programs)
    else:
        question = questions.about_token(analysis, use, analysis.step_at(offset), programs)
    runs, seen = value_text.samples(recordings, analysis.path, question.place)
    if not seen:
        called = question.head and value_text.samples(recordings, analysis.path, question.head)[0]
        return "never ran" if not runs and (use.defining or called) else ""
    recording, sample, _ = seen[0]
    shot, slots = (sample.before, question.before) if use.defining else (sample.after, None)
    if shot is None:
        return sample.problem and f"stops: {sample.problem}"
    if question.interpreted and not (shot.cells or shot.floats):
        return ""
    slots = value_text.slots_after(question, sample) if slots is None else slots
    text = value_text.stacks(recording, shot, slots, most=len(slots) or _ITEMS_AT_THE_TOP_LEVEL)
    return (
        text + f", first of {runs:,}" * (runs > 1)
        if not seen[0].origin.has_failed
        else f"{text}, in a failed test"
    )
