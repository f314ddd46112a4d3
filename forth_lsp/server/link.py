"""The one connection to the user's own Forth or board, which sending, tests and the terminal share."""

import asyncio
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from typing import NamedTuple, TypeVar

from pygls.exceptions import JsonRpcException

from analyzer.language.words.dialects import Target
from forth_lsp.server.session import Session
from runtime.jobs import Job
from runtime.link.carrier import Carrier
from runtime.link.faults import Cancelled, LinkFault, Lost, Unreachable
from runtime.link.program import Sources
from runtime.link.system import DEFAULT_SECONDS, connect, is_port
from runtime.link.transports import SETTLE_SECONDS

T = TypeVar("T")
OUTPUT, STATE = "forth/systemOutput", "forth/systemState"
_REQUEST_FAILED = -32803
_BATCH_SECONDS = 0.02
_MOST_IN_A_BATCH = 1 << 14
_CLOSING_SECONDS = 3


class Destination(NamedTuple):
    system: str
    target: Target
    seconds: float
    folder: str
    """Where a program is started."""


def refusal(message: str, reason: str) -> JsonRpcException:
    return JsonRpcException(message, _REQUEST_FAILED, {"reason": reason})


class Link:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._carrier: Carrier | None = None
        self._system = ""
        self._turn = threading.Lock()
        """Held by whoever reads from the system."""
        self._cancels: set[threading.Event] = set()
        """One for each piece of work that is under way or waits."""
        self._typist = ThreadPoolExecutor(1)
        self._is_at_prompt = True
        self._half_typed = 0
        self._unshown: list[str] = []
        self._loop: asyncio.AbstractEventLoop | None = None
        session.on_close.append(self.close)

    def destination(self, target: Target, folder: str, allowed: bool = True) -> Destination:
        """From the editor's settings alone: neither a workspace's files nor a request can name a system."""
        session, self._loop = self._session, asyncio.get_running_loop()
        if not (session.evaluates and allowed):
            raise refusal(f"no system is started, as {session.why_evaluation_is_off}", "untrusted")
        if not (system := self._chosen()):
            raise refusal(
                "no system is chosen: set `system` to gforth, or to serial:PORT, in the editor", "no-system"
            )
        return Destination(system, target, session.settings.get("system_timeout", DEFAULT_SECONDS), folder)

    def _chosen(self) -> str:
        return str(self._session.settings.get("system", "")).strip() if self._session.evaluates else ""

    async def work(self, job: Callable[[threading.Event], T]) -> T:
        """Cancelling the request, or disconnecting, stops it."""

        def run(cancel: threading.Event) -> T:
            self._cancels.add(cancel)
            try:
                return job(cancel)
            except LinkFault as fault:
                raise refusal(str(fault), "link") from None
            finally:
                self._cancels.discard(cancel)

        return await self._session.in_worker(run)

    def sources(self, job: Job) -> Sources:
        """For the link's own thread, which must ask the workspace's."""
        session, loop = self._session, asyncio.get_running_loop()

        async def search(name: str, including: str, uploaded: bool) -> str | None:
            return await session.in_workspace(
                lambda files: files.folder_of(job.path).project.planner.resolver.resolve(
                    name, including, uploaded
                )
            )

        def resolve(name: str, including: str, uploaded: bool) -> str | None:
            answer = asyncio.run_coroutine_threadsafe(search(name, including, uploaded), loop)
            while self._loop:
                with suppress(TimeoutError):
                    return answer.result(SETTLE_SECONDS)
            raise Cancelled

        return Sources(job, resolve)

    def for_tests(self, to: Destination, cancel: threading.Event) -> AbstractContextManager[Carrier]:
        """A program starts afresh, as the built-in Forth does. There is only one board."""
        if is_port(to.system):
            return self.shared(to, cancel)
        return closing(connect(to.system, to.target, to.seconds, to.folder, cancel))

    @contextmanager
    def shared(self, to: Destination, cancel: threading.Event) -> Iterator[Carrier]:
        while not self._turn.acquire(timeout=SETTLE_SECONDS):
            if cancel.is_set():
                raise Cancelled
        try:
            yield self._ready(to, cancel)
        except (Lost, Unreachable) as fault:
            self._drop(str(fault))
            raise
        finally:
            if self._carrier:
                self._carrier.connection.cancel = threading.Event()
            self._turn.release()

    def _ready(self, to: Destination, cancel: threading.Event) -> Carrier:
        if self._system != to.system:
            self._drop("another system was chosen")
        if not self._carrier:
            self._carrier, self._system = (
                connect(to.system, to.target, to.seconds, to.folder, cancel),
                to.system,
            )
            self._carrier.connection.listener, self._is_at_prompt, self._half_typed = self.show, True, 0
            self._tell_state(True, f"connected to {self._carrier.connection.name}")
            threading.Thread(target=self._listen, args=[self._carrier], daemon=True).start()
        connection = self._carrier.connection
        connection.cancel, connection.seconds = cancel, to.seconds
        if not self._is_at_prompt:
            with connection.quietly():
                connection.write("\b" * self._half_typed)
                connection.greet()
            self._is_at_prompt, self._half_typed = True, 0
        return self._carrier

    def after(self, fault: LinkFault | None) -> None:
        """For the holder of the connection. A port stays open, so that its terminal can stop a program."""
        if fault and (isinstance(fault, Lost) or not is_port(self._system)):
            self._drop(str(fault))
        elif fault:
            self.lost_step()

    def lost_step(self) -> None:
        """The system must be found at its prompt again before it is sent more."""
        self._is_at_prompt = False

    def _listen(self, carrier: Carrier) -> None:
        """Shows what the system says between requests."""
        while self._carrier is carrier:
            with self._turn:
                try:
                    if self._carrier is not carrier:
                        return
                    if self._chosen() != self._system:
                        raise Lost("the settings have changed")
                    carrier.connection.receive()
                except LinkFault as fault:
                    self._drop(str(fault))
            time.sleep(_BATCH_SECONDS)

    def _drop(self, why: str) -> None:
        carrier, self._carrier = self._carrier, None
        if carrier:
            carrier.close()
            self._tell_state(False, why)

    async def type(self, to: Destination, text: str) -> None:
        """Keys reach the system in the order of their requests, even while it runs what was sent."""

        def write() -> None:
            try:
                if not self._carrier or self._system != to.system:
                    with self.shared(to, threading.Event()):
                        pass
                if carrier := self._carrier:
                    self._write(carrier, text.replace("\r\n", "\n").replace("\r", "\n"))
            except LinkFault as fault:
                raise refusal(str(fault), "link") from None

        await asyncio.wrap_future(self._typist.submit(write))

    def _write(self, carrier: Carrier, text: str) -> None:
        connection = carrier.connection
        self.lost_step()
        self._half_typed = len(text.rpartition("\n")[2]) + self._half_typed * ("\n" not in text)
        if text == "\x03":
            connection.transport.interrupt()
            return
        if not connection.echoes:
            self.show(text)
        connection.write(text.replace("\x7f", "\b").replace("\n", connection.line_end))

    def show(self, text: str) -> None:
        """From any thread."""
        self._on_loop(lambda: self._gather(text))

    def _gather(self, text: str) -> None:
        if not self._unshown:
            asyncio.get_running_loop().call_later(_BATCH_SECONDS, self.flush)
        self._unshown.append(text)

    def flush(self) -> None:
        text, self._unshown = "".join(self._unshown)[-_MOST_IN_A_BATCH:], []
        if text:
            self._session.protocol.notify(OUTPUT, {"text": text.replace("\r\n", "\n").replace("\n", "\r\n")})

    def _tell_state(self, connected: bool, message: str) -> None:
        state = {"system": self._system, "connected": connected, "message": message}

        def tell() -> None:
            self.flush()
            self._session.protocol.notify(STATE, state)

        self._on_loop(tell)

    def _on_loop(self, action: Callable[[], None]) -> None:
        if self._loop and not self._loop.is_closed():
            self._loop.call_soon_threadsafe(action)

    def disconnect(self) -> None:
        for cancel in list(self._cancels):
            cancel.set()
        if self._turn.acquire(timeout=_CLOSING_SECONDS):
            self._drop("disconnected")
            self._turn.release()

    def close(self) -> None:
        self._loop = None
        self._typist.shutdown(wait=False, cancel_futures=True)
        self.disconnect()
