"""The Block word set."""

from analyzer.language.blocks import BLOCK_SIZE, LINE_SIZE
from runtime.blocks import Blocks
from runtime.errors import Throw
from runtime.forth import Forth
from runtime.inputs import LINES_A_BLOCK
from runtime.memory import BLK, SCR
from runtime.registry import inlines, native, phrases

inlines({"blk": str(BLK), "scr": str(SCR)})
inlines({"c/l": str(LINE_SIZE), "l/s": str(LINES_A_BLOCK), "chars/block": str(BLOCK_SIZE)})
native("block buffer")(lambda forth: forth.push(forth.part(Blocks).address(forth.pop_unsigned())))
native("update")(lambda forth: forth.part(Blocks).update())
native("updated?")(lambda forth: forth.push(-(forth.pop_unsigned() in forth.part(Blocks).updated)))
native("save-buffers")(lambda forth: forth.part(Blocks).save())
native("empty-buffers")(lambda forth: forth.part(Blocks).empty())
phrases(
    {
        "flush flush-blocks": "save-buffers empty-buffers",
        "thru": "1+ swap u+do i load loop",
        "+load": "blk @ + load",
        "+thru": "swap blk @ + swap blk @ + thru",
        "use": "parse-name open-blocks",
    }
)


@native("load")
def load(forth: Forth) -> None:
    if not (number := forth.pop_unsigned()):
        raise Throw(-35, "block 0 cannot be loaded")
    forth.interpreter.load_block(number)


@native("-->")
def next_block(forth: Forth) -> None:
    if forth.interpreter.input.block is not None:
        forth.interpreter.refill()


@native("open-blocks")
def open_blocks(forth: Forth) -> None:
    name = forth.pop_text()
    try:
        path = forth.host.find(name, forth.interpreter.file.path or None)
    except Throw:
        # It is made when a block is first written.
        path = name
    forth.part(Blocks).use(path)


@native("block-included")
def block_included(forth: Forth) -> None:
    blocks = forth.part(Blocks)
    before = blocks.path
    blocks.use(forth.host.find(forth.pop_text(), forth.interpreter.file.path or None))
    try:
        forth.interpreter.load_block(1)
    finally:
        blocks.use(before)


@native("list")
def list_(forth: Forth) -> None:
    number, blocks = forth.pop_unsigned(), forth.part(Blocks)
    text = forth.read(blocks.address(number), BLOCK_SIZE).replace(b"\0", b" ")
    forth.store(SCR, number)
    forth.say(f"Screen {number} {'' if number in blocks.updated else 'not '}modified\n")
    for line in range(LINES_A_BLOCK):
        forth.output(b"%2d %s\n" % (line, text[line * LINE_SIZE :][:LINE_SIZE]))
