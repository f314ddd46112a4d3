"""Loading blocks."""

from __future__ import annotations

from typing import TYPE_CHECKING

from analyzer.language.blocks import BLOCK_SIZE
from analyzer.language.source import BlockSource
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.roles import Role
from analyzer.reader.environment import Register
from analyzer.reader.roles import role

if TYPE_CHECKING:
    from analyzer.reader.reader import Reader

_MOST_BLOCKS = 10_000


@role(Role.USE, Role.OPEN_BLOCKS)
def use(reader: Reader, token: Token) -> None:
    assert token.word is not None
    name = reader.parse_name().value if token.word.role == Role.USE else reader.top.pop_string(token)
    reader.form.reusable = False
    reader.set(Register.BLOCK_FILE, reader.load.library.resolve(name, reader.path) if name else None)


@role(Role.LOAD, Role.THRU, Role.PLUS_LOAD, Role.PLUS_THRU)
def load(reader: Reader, token: Token) -> None:
    assert token.word is not None
    kind = token.word.role
    last = reader.top.pop(token).value
    first = reader.top.pop(token).value if kind.endswith("thru") else last
    path = reader.get(Register.BLOCK_FILE) or (reader.path if isinstance(reader.file, BlockSource) else None)
    reader.form.reusable = False
    if path and isinstance(first, int) and isinstance(last, int):
        here = reader.site.start // BLOCK_SIZE if kind.startswith("+") else 0
        reader.top.save()
        reader.load.read_blocks(path, range(here + first, here + last + 1)[:_MOST_BLOCKS])
    else:
        reader.set(Register.NAMES_UNKNOWN, True)
        reader.top.lose()


@role(Role.NEXT_BLOCK)
def next_block(reader: Reader, token: Token) -> None:
    source = reader.source
    reader.note(source.position, source.input_end, Op.COMMENT)
    source.position = source.input_end
