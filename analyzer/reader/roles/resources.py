"""The lines by which an upload tool, such as e4thcom, defines a chip's constants or leaves code out."""

import re
from functools import lru_cache

from analyzer.language.address import Address
from analyzer.language.effect import Effect, Outcome, Slot
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.roles import Role
from analyzer.reader.interface import Interpreter
from analyzer.reader.roles import role

_FILES = Address("\\res MCU:")
"""Holds the resource files that were named, with None for one that was not found."""
_SUFFIX = ".efr"
_EQUATE = re.compile(r"(?im)^[ \t]*(\S+)[ \t]+equ[ \t]+(\S+)")


@role(Role.RESOURCES)
def resources(reader: Interpreter, token: Token) -> None:
    verb = reader.parse_name().value
    if verb.lower() == "mcu:":
        name = reader.parse_name().value
        path = reader.resolve(name.removesuffix(_SUFFIX) + _SUFFIX, uploaded=True)
        reader.set(_FILES, (*(reader.get(_FILES) or ()), path))
    elif verb.lower() == "export":
        while (following := _rest(reader).split()[:1]) and following != ["\\"]:
            _export(reader, following[0])
    elif equate := _EQUATE.match(f"{verb} {_rest(reader)}"):
        reader.set(_own(equate[2]), equate[1])
    reader.note(*reader.source.up_to("\n")[:2], Op.COMMENT)


def _rest(reader: Interpreter) -> str:
    return reader.source.text[reader.source.position : reader.source.line_end]


def _own(name: str) -> Address:
    """Holds a resource that the program itself gave, by `\\res 5000 equ PA_ODR`."""
    return Address(f"\\res {name.lower()}")


@lru_cache(maxsize=16)
def _equates(text: str) -> dict[str, str]:
    return {name.lower(): value for value, name in _EQUATE.findall(text)}


def _export(reader: Interpreter, name: str) -> None:
    paths = reader.get(_FILES) or ()
    texts = [path and reader.text_of(path) for path in paths]
    written = reader.get(_own(name))
    for text in filter(None, texts):
        written = written or _equates(text).get(name.lower())
    # The numbers are in hex, unless they say otherwise.
    number = written and reader.number(written if written[0] in "#$%" else f"${written}")
    word = reader.define("constant", Effect(outcomes=(Outcome(number or (Slot("x"),)),)))
    if not written and texts and all(texts):
        message = f"`{word.name}` is not in the chip's resource file"
        reader.report("undefined-word", reader.tokens[-1], message, "the upload tool stops at this line")


@role(Role.UPLOAD_IFDEF, Role.UPLOAD_IFNDEF)
def line_if_defined(reader: Interpreter, token: Token) -> None:
    assert token.word is not None
    name = reader.parse_name(Op.MENTION)
    name.word = reader.find(name.value)
    if (name.word is None) == (token.word.role == Role.UPLOAD_IFDEF):
        reader.note(*reader.source.up_to("\n")[:2], Op.COMMENT)
