"""Block files: screens of 16 lines of 64 characters, with no line ends."""

import re

BLOCK_SIZE, LINE_SIZE = 1024, 64
BLOCK_SUFFIXES = (".fb", ".blk", ".scr")
_CODE = re.compile(r"(?is)(?<![^\0- ])(: +\S+ (.* )?;|t\{)(?![^\0- ])")


def is_block_file(path: str, text: str) -> bool:
    """Some files with these suffixes have been turned into ordinary text."""
    if not path.lower().endswith(BLOCK_SUFFIXES):
        return False
    return text.count("\n") == text[LINE_SIZE - 1 :: LINE_SIZE].count("\n") or not len(text) % BLOCK_SIZE


def code_blocks(text: str) -> range:
    """Block 0 cannot be loaded by number, so it is mostly a title page."""
    count = -(-len(text) // BLOCK_SIZE)
    return range(0 if count == 1 or _CODE.search(text, 0, BLOCK_SIZE) else 1, count)
