"""How code is laid out."""

from typing import NamedTuple

BLANK_LINES = {"preserve": None, "collapse": 1, "no": 0}
"""The most that may stand together."""


class Style(NamedTuple):
    """The keys of `[format]`. None keeps what the author wrote."""

    enabled: bool = True
    indent_width: int = 2
    use_spaces: bool = True
    word_spacing: int = 1
    indent_control_structures: bool = True
    preserve_definition_newlines: bool = True
    stack_comment_on_declaration_line: bool | None = None
    blank_lines: str = "preserve"
    blank_line_between_definitions: bool = False
    newline_before_paren_comments: bool = False
    newline_before_line_comments: bool = False
    # Without these blanks the program would be another, so they are accepted and always hold.
    space_after_colon: bool = True
    space_before_semicolon: bool = True
