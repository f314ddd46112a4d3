"""Loading blocks."""

from analyzer.language.blocks import BLOCK_SIZE
from analyzer.language.source import BlockSource
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.roles import Role
from analyzer.reader.environment import Register
from analyzer.reader.interface import Interpreter
from analyzer.reader.roles import role

_MOST_BLOCKS = 10_000


@role(Role.USE, Role.OPEN_BLOCKS)
def use(reader: Interpreter, token: Token) -> None:
    assert token.word is not None
    name = reader.parse_name().value if token.word.role == Role.USE else reader.top.pop_string(token)
    reader.forbid_replay()
    reader.set(Register.BLOCK_FILE, reader.resolve(name) if name else None)


@role(Role.LOAD, Role.THRU, Role.PLUS_LOAD, Role.PLUS_THRU)
def load(reader: Interpreter, token: Token) -> None:
    assert token.word is not None
    kind = token.word.role
    last = reader.top.pop(token).value
    first = reader.top.pop(token).value if kind in (Role.THRU, Role.PLUS_THRU) else last
    path = reader.get(Register.BLOCK_FILE) or (reader.path if isinstance(reader.file, BlockSource) else None)
    reader.forbid_replay()
    if path and isinstance(first, int) and isinstance(last, int):
        here = reader.site.start // BLOCK_SIZE if kind in (Role.PLUS_LOAD, Role.PLUS_THRU) else 0
        reader.load_blocks(path, range(here + first, here + last + 1)[:_MOST_BLOCKS])
    else:
        reader.set(Register.NAMES_UNKNOWN, True)
        reader.top.lose()


@role(Role.NEXT_BLOCK)
def next_block(reader: Interpreter, token: Token) -> None:
    source = reader.source
    reader.note(source.position, source.input_end, Op.COMMENT)
    source.move_to(source.input_end)
