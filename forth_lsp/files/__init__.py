"""The file layer: which file a path names, which files are Forth, and what may be read."""

from forth_lsp.files.gforth import gforth_library
from forth_lsp.files.recognition import ALL_SUFFIXES
from forth_lsp.files.spellings import shown

__all__ = ["ALL_SUFFIXES", "gforth_library", "shown"]
