"""The built-in words that act on the text interpreter, by the role that the table gives them."""

from analyzer.strongforth.roles import casts, compiler, control, defining, local_names, parsing  # noqa: F401
