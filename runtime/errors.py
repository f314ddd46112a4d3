"""Every fault is a Forth throw code."""

import struct
from typing import NamedTuple

LONGEST_MESSAGE = 1000
MESSAGES = {
    -1: "aborted",
    -2: "aborted",
    -3: "stack overflow",
    -4: "stack underflow",
    -5: "return stack overflow",
    -6: "return stack underflow",
    -8: "the data space is full",
    -9: "invalid memory address",
    -10: "division by zero",
    -11: "result out of range",
    -13: "undefined word",
    -14: "this word works only inside a definition",
    -16: "a name is missing",
    -17: "the pictured number is too long",
    -18: "the parsed text is too long",
    -19: "this name is too long",
    -21: "not supported",
    -22: "control words do not match",
    -24: "invalid numeric argument",
    -25: "a word ends with something other than its return address on the return stack",
    -31: "this word was not made by `create`",
    -32: "invalid name argument",
    -33: "the block could not be read",
    -34: "the block could not be written",
    -35: "invalid block number",
    -37: "the file could not be used",
    -38: "no such file",
    -39: "the file ends inside a definition",
    -44: "float stack overflow",
    -45: "float stack underflow",
    -50: "the search order is empty",
    -59: "there is no memory left",
    -60: "this address was not given by `allocate`",
    -61: "the memory could not be resized",
    -77: "malformed extended character",
    -78: "the substituted text is too long",
}


class Place(NamedTuple):
    path: str
    line: int
    word: str


class Throw(Exception):
    def __init__(self, code: int, message: str = "") -> None:
        self.code = code
        self.message = message[:LONGEST_MESSAGE] or MESSAGES.get(code, f"uncaught exception {code}")
        self.place: Place | None = None
        """In the innermost file that it passed."""
        self.held: tuple[tuple[int, ...], tuple[float, ...]] | None = None
        """The cells and floats that compiled code had not yet put on the stacks."""

    def over(self, cells: tuple[int, ...], floats: tuple[float, ...]) -> "Throw":
        """Adds the items of a caller, which lie under those of the words that it called."""
        above = self.held or ((), ())
        self.held = cells + above[0], floats + above[1]
        return self


class Undefined(Throw):
    def __init__(self, name: str, hint: str = "") -> None:
        super().__init__(-13, f"`{name}` is not defined{hint}")
        self.name = name


class Stop(BaseException):
    """A limit of the sandbox, which `catch` cannot catch. Holds the reason."""


class TooLong(Stop):
    def __init__(self, limit: str) -> None:
        super().__init__("it runs for too long" + (limit and f" ({limit})"))


class Bye(BaseException):
    def __init__(self, status: int = 0) -> None:
        self.status = status


class Quit(BaseException):
    """`quit`: abandons every input but the user's."""


FAULTS = (Throw, LookupError, struct.error, ArithmeticError, RecursionError, MemoryError, ValueError)
"""Generated code does not test for what Python notices itself."""


def as_throw(error: BaseException) -> Throw:
    if isinstance(error, Throw):
        return error
    if isinstance(error, IndexError):
        return Throw(-4 if "list" in str(error) else -9).with_traceback(error.__traceback__)
    codes: dict[type, int] = {
        struct.error: -9,
        ZeroDivisionError: -10,
        RecursionError: -5,
        MemoryError: -8,
        OverflowError: -9,
    }
    return Throw(codes.get(type(error), -24)).with_traceback(error.__traceback__)
