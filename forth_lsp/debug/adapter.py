"""Answers a client's requests, and tells it what the program does. All of it runs on one thread."""

import os
import queue
import threading
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, BinaryIO, NamedTuple

from forth_lsp.debug.breakpoints import FILTERS, BreakpointSets
from forth_lsp.debug.sources import CODE_REFERENCE, Sources
from forth_lsp.debug.wire import Arguments, Json, Refused, Writer, read_messages
from runtime.debugger import messages as debugger
from runtime.debugger.messages import Answer, Command, Move, Ready, Row, Scope, Show
from runtime.debugger.process import Process

_THREAD = 1
_CLEAR = "\x1b[2J"
_SUPPORTED = """
    ConfigurationDoneRequest FunctionBreakpoints ConditionalBreakpoints HitConditionalBreakpoints LogPoints
    DataBreakpoints BreakpointLocationsRequest EvaluateForHovers StepBack SetVariable ExceptionInfoRequest
    TerminateRequest DelayedStackTraceLoading
"""
_MOVES = {
    "continue": Move.CONTINUE,
    "next": Move.OVER,
    "stepIn": Move.IN,
    "stepOut": Move.OUT,
    "stepBack": Move.BACK,
    "reverseContinue": Move.BACK_TO_BREAKPOINT,
    "stepBackToOrigin": Move.BACK_TO_ORIGIN,
}


class _Later(NamedTuple):
    """A request that the program must answer, with what makes the body of the response from its rows."""

    command: Command
    body: Callable[[Sequence[Row]], Json] = lambda rows: {}


class _News(NamedTuple):
    news: debugger.News | None


class Adapter:
    def __init__(self, flags: Mapping[str, Any], output: BinaryIO) -> None:
        self._client = Writer(output)
        self._sources = Sources(flags)
        self._breakpoints = BreakpointSets(self._sources)
        self._inbox: queue.SimpleQueue[object] = queue.SimpleQueue()
        self._launch: debugger.Launch | None = None
        self._process: Process | None = None
        self._started: Process | None = None
        """A process that has no program yet."""
        self._unsent: deque[tuple[Json, _Later]] = deque()
        self._unanswered: deque[tuple[Json, _Later]] = deque()
        self._ready: Ready | None = None
        self._stop: debugger.Stopped | None = None
        self._shown: list[tuple[Show, dict[str, Row]]] = []
        """What each reference to variables stands for, with the rows that the client has."""
        self._is_configured = self._has_ended = self._no_debug = self._can_invalidate = False
        self._handlers: dict[str, Callable[[Arguments], Json | _Later]] = {
            "initialize": self._initialize,
            "launch": self._take_launch,
            "configurationDone": lambda arguments: {},
            "setBreakpoints": partial(self._set, self._breakpoints.set_in_source),
            "setFunctionBreakpoints": partial(self._set, self._breakpoints.set_on_words),
            "setDataBreakpoints": partial(self._set, self._breakpoints.set_on_data),
            "setExceptionBreakpoints": partial(self._set, self._breakpoints.set_on_exceptions),
            "breakpointLocations": self._breakpoints.locations,
            "dataBreakpointInfo": self._data_breakpoint_info,
            "threads": lambda arguments: {"threads": [{"id": _THREAD, "name": "Forth"}]},
            "stackTrace": self._stack_trace,
            "scopes": self._scopes,
            "variables": self._variables,
            "setVariable": self._set_variable,
            "evaluate": self._evaluate,
            "exceptionInfo": self._exception_info,
            "source": self._source,
            "pause": self._pause,
            "terminate": lambda arguments: {},
            "disconnect": lambda arguments: {},
            **{name: partial(self._move, move) for name, move in _MOVES.items()},
        }

    def serve(self, requests: BinaryIO) -> None:
        def listen() -> None:
            try:
                for message in read_messages(requests):
                    self._inbox.put(message)
            finally:
                self._inbox.put(self)

        threading.Thread(target=listen, daemon=True).start()
        try:
            while (message := self._inbox.get()) is not self:
                if isinstance(message, _News):
                    self._take_news(message.news)
                elif self._take_request(message) == "disconnect":
                    break
                self._send_commands()
        finally:
            if process := self._process or self._started:
                process.kill()

    def _take_request(self, request: object) -> str:
        if not isinstance(request, dict) or type(request.get("seq")) is not int:
            why = request if isinstance(request, Refused) else "a request must be an object with a `seq`"
            self._client.event("output", category="important", output=f"{why}\n")
            return ""
        name = str(request.get("command"))
        try:
            if name not in self._handlers:
                raise Refused(f"the request `{name}` is not supported")
            body = self._handlers[name](Arguments(request.get("arguments")))
        except Refused as why:
            self._client.refuse(request, str(why))
        except Exception as error:
            if os.environ.get("FORTH_LSP_DEBUG"):
                raise
            self._client.refuse(request, f"internal error: {error!r}")
        else:
            if isinstance(body, _Later):
                self._unsent.append((request, body))
            else:
                self._client.respond(request, body)
                self._after(name)
        return name

    def _after(self, request: str) -> None:
        """What the client must hear only after the response."""
        self._is_configured |= request == "configurationDone"
        if request == "initialize":
            self._client.event("initialized")
        elif request == "terminate":
            self._end(None)
        elif request in ("launch", "configurationDone") and self._launch and self._is_configured:
            assert self._process is not None
            self._process.send((self._launch, self._wanted))
            self._launch = None

    # The program.

    def _send_commands(self) -> None:
        if self._process and self._ready and (self._unsent or self._ready is Ready.POLLING):
            self._unanswered.extend([self._unsent.popleft()] if self._unsent else ())
            self._process.send(self._unanswered[-1][1].command if self._unanswered else None)
            self._ready = None

    def _take_news(self, news: debugger.News | None) -> None:
        client = self._client
        if self._has_ended:
            return
        if isinstance(news, Ready):
            self._ready = news
            if news is Ready.FOR_INPUT and not self._unsent:
                client.event(
                    "output", category="console", output="(the program waits for input: type a line here)\n"
                )
        elif isinstance(news, Answer):
            self._answer(news, *self._unanswered.popleft())
        elif isinstance(news, debugger.Printed):
            client.event("output", category="stdout" if news.by_program else "console", output=news.text)
        elif isinstance(news, debugger.Unprinted):
            client.event(
                "output", category="console", output=f"{_CLEAR}(gone back; the output so far)\n{news.text}"
            )
        elif isinstance(news, debugger.Stopped):
            self._stop, self._shown = news, []
            told: Json = {"text": news.text, "description": news.text} if news.text else {}
            told |= {"hitBreakpointIds": news.breakpoints} if news.breakpoints else {}
            client.event("stopped", reason=news.reason, threadId=_THREAD, allThreadsStopped=True, **told)
        else:
            if news is None:
                client.event(
                    "output", category="important", output="the program's process ended unexpectedly\n"
                )
            self._end(news.status if news else 1)

    def _answer(self, answer: Answer, request: Json, later: _Later) -> None:
        if not request:
            return
        if answer.problem:
            self._client.refuse(request, answer.problem)
            return
        if isinstance(later.command, Move) and later.command is not Move.PAUSE:
            self._stop = None
        self._client.respond(request, later.body(answer.rows))
        if isinstance(later.command, debugger.Evaluate) and later.command.lasting and self._can_invalidate:
            self._client.event("invalidated", areas=["variables"])

    def _end(self, status: int | None) -> None:
        if self._process:
            self._process.kill()
        for request, _ in (*self._unanswered, *self._unsent):
            if request:
                self._client.refuse(request, "the program has ended")
        self._unanswered.clear()
        self._unsent.clear()
        if status is not None:
            self._client.event("exited", exitCode=status)
        if not self._has_ended:
            self._client.event("terminated")
        self._has_ended, self._process, self._stop, self._launch = True, None, None, None

    @property
    def _is_running(self) -> bool:
        return self._process is not None and self._launch is None

    def _stopped(self) -> debugger.Stopped:
        if self._stop is None:
            state = (
                "has ended" if self._has_ended else "is running" if self._is_running else "has not started"
            )
            raise Refused(f"the program {state}")
        return self._stop

    @property
    def _wanted(self) -> debugger.Breakpoints:
        return debugger.Breakpoints((), False, False) if self._no_debug else self._breakpoints.all

    # Requests.

    def _initialize(self, arguments: Arguments) -> Json:
        self._sources.first_line = int(arguments.get("linesStartAt1", True))
        self._sources.first_column = int(arguments.get("columnsStartAt1", True))
        self._sources.as_uris = arguments.get("pathFormat", "path") == "uri"
        self._can_invalidate = arguments.get("supportsInvalidatedEvent", False)
        return {f"supports{name}": True for name in _SUPPORTED.split()} | {
            "exceptionBreakpointFilters": FILTERS
        }

    def _take_launch(self, arguments: Arguments) -> Json:
        if self._process or self._has_ended:
            raise Refused("a program has already been launched")
        # It starts while the file is analysed.
        self._started = self._started or Process(lambda news: self._inbox.put(_News(news)))
        self._launch, self._no_debug = self._sources.launch(arguments), arguments.get("noDebug", False)
        self._process, self._started = self._started, None
        return {}

    def _set(self, change: Callable[[Arguments], Json], arguments: Arguments) -> Json:
        body = change(arguments)
        if self._is_running:
            self._unsent.append(({}, _Later(self._wanted)))
        return body

    def _move(self, move: Move, arguments: Arguments) -> _Later:
        self._stopped()
        return _Later(move, lambda rows: {"allThreadsContinued": True} if move is Move.CONTINUE else {})

    def _pause(self, arguments: Arguments) -> _Later:
        if not self._is_running:
            self._stopped()
        return _Later(Move.PAUSE)

    def _stack_trace(self, arguments: Arguments) -> Json:
        calls, sources = self._stopped().calls, self._sources
        start = max(arguments.get("startFrame", 0), 0)
        frames = [
            {"id": number, "name": call.name, "source": sources.source(call.path)}
            | sources.span(call.path, call.line, call.column, len(call.word))
            for number, call in enumerate(calls[start:][: arguments.get("levels", 0) or None], start + 1)
        ]
        return {"stackFrames": frames, "totalFrames": len(calls)}

    def _frame(self, arguments: Arguments) -> int:
        frame = arguments.get("frameId", 1) - 1
        if not 0 <= frame < max(len(self._stopped().calls), 1):
            raise Refused(f"there is no frame {frame + 1}")
        return frame

    def _reference(self, show: Show) -> int:
        self._shown.append((show, {}))
        return len(self._shown)

    def _referred(self, arguments: Arguments) -> tuple[Show, dict[str, Row]]:
        self._stopped()
        if not 1 <= (reference := arguments.need("variablesReference", int)) <= len(self._shown):
            raise Refused(f"there are no variables with the reference {reference}")
        show, rows = self._shown[reference - 1]
        if show.what in (Scope.CELLS, Scope.FLOATS) and (calls := self._stopped().calls):
            slots, floats = self._sources.names_at(calls[0])
            show = show._replace(slots=slots, float_names=floats)
        return show, rows

    def _scopes(self, arguments: Arguments) -> Json:
        frame = self._frame(arguments)
        references = {scope.value: self._reference(Show(scope, frame)) for scope in Scope}
        return {
            "scopes": [
                {"name": name, "variablesReference": one, "expensive": False}
                for name, one in references.items()
            ]
        }

    def _opens_to(self, row: Row) -> Json:
        return {"variablesReference": self._reference(Show(row.inside)) if row.inside else 0}

    def _variables(self, arguments: Arguments) -> _Later:
        show, known = self._referred(arguments)

        def body(rows: Sequence[Row]) -> Json:
            known.update((row.name, row) for row in rows)
            return {
                "variables": [{"name": row.name, "value": row.text} | self._opens_to(row) for row in rows]
            }

        return _Later(show, body)

    def _set_variable(self, arguments: Arguments) -> _Later:
        show, name = self._referred(arguments)[0], arguments.need("name", str)
        change = debugger.Change(show, name, arguments.need("value", str))
        return _Later(change, lambda rows: {"value": rows[0].text} | self._opens_to(rows[0]))

    def _evaluate(self, arguments: Arguments) -> _Later:
        text, lasting = arguments.need("expression", str), arguments.get("context", "repl") == "repl"
        if lasting and self._is_running and self._stop is None:
            return _Later(debugger.Typed(text + "\n"), lambda rows: {"result": "", "variablesReference": 0})
        request = debugger.Evaluate(text, self._frame(arguments), lasting)
        return _Later(request, lambda rows: {"result": rows[0].text} | self._opens_to(rows[0]))

    def _data_breakpoint_info(self, arguments: Arguments) -> Json:
        name = data = arguments.need("name", str)
        if arguments.get("variablesReference", 0):
            show, known = self._referred(arguments)
            row = known.get(name)
            if row and row.target and row.target.scope is None and show.what is not Scope.VARIABLES:
                data = f"{row.target.place}:{row.target.size}"
            elif show.what is not Scope.VARIABLES:
                return {"dataId": None, "description": "only a variable or a place in memory can be watched"}
        return {"dataId": data, "description": f"a store to {name}", "accessTypes": ["write"]}

    def _exception_info(self, arguments: Arguments) -> Json:
        if (stop := self._stopped()).reason != "exception":
            raise Refused("the program has not stopped for an exception")
        return {"exceptionId": "Forth", "description": stop.text, "breakMode": "unhandled"}

    def _source(self, arguments: Arguments) -> Json:
        if arguments.get("sourceReference", 0) != CODE_REFERENCE:
            raise Refused("there is no such source")
        return {"content": self._sources.code}
