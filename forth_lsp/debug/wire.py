"""Messages on a stream, and the arguments of a request."""

import json
import re
from collections.abc import Iterator
from itertools import count
from typing import Any, BinaryIO, TypeVar

T = TypeVar("T")
Json = dict[str, Any]
_KINDS = {int: "a whole number", str: "a string", bool: "true or false", list: "a list", dict: "an object"}
_LONGEST = 1 << 26


class Refused(Exception):
    """Holds why a request fails."""


class Arguments:
    def __init__(self, given: object) -> None:
        if not isinstance(given, dict | None):
            raise Refused("an object was expected")
        self._given: Json = given or {}

    def optional(self, key: str, kind: type[T]) -> T | None:
        value = self._given.get(key)
        if value is not None and type(value) is not kind:
            raise Refused(f"`{key}` must be {_KINDS[kind]}")
        return value

    def get(self, key: str, default: T) -> T:
        value = self.optional(key, type(default))
        return default if value is None else value

    def need(self, key: str, kind: type[T]) -> T:
        if (value := self.optional(key, kind)) is None:
            raise Refused(f"`{key}` is missing")
        return value

    def each(self, key: str) -> list["Arguments"]:
        return [Arguments(one) for one in self.optional(key, list) or ()]


def read_messages(stream: BinaryIO) -> Iterator[object]:
    """Text that is no message gives a Refused in its place."""
    length = None
    while line := stream.readline():
        if header := re.search(rb"(?i)content-length:\s*(\d{1,10})\s*$", line):
            length = min(int(header[1]), _LONGEST)
        elif not line.strip() and length is not None:
            try:
                yield json.loads(stream.read(length))
            except (ValueError, RecursionError) as error:
                yield Refused(f"the message is not JSON: {error}")
            length = None


class Writer:
    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self._numbers = count(1)

    def _write(self, message: Json) -> None:
        body = json.dumps({"seq": next(self._numbers), **message}).encode()
        self._stream.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self._stream.flush()

    def event(self, name: str, **body: object) -> None:
        self._write({"type": "event", "event": name, "body": body})

    def respond(self, request: Json, body: Json) -> None:
        self._write({**_response_to(request), "success": True, "body": body})

    def refuse(self, request: Json, why: str) -> None:
        shown = request.get("command") == "launch"
        error = {"id": 1, "format": "{why}", "variables": {"why": why}, "showUser": shown}
        self._write({**_response_to(request), "success": False, "message": why, "body": {"error": error}})


def _response_to(request: Json) -> Json:
    return {"type": "response", "request_seq": request["seq"], "command": str(request.get("command"))}
