from pathlib import Path

import pytest

from analyzer.assist.formatting import format_edits, format_together
from analyzer.assist.style import Style
from analyzer.diagnostics.diagnostic import edited
from analyzer.model.project import Project
from analyzer.programs.options import Options
from tests.support import Texts


def formatted(text, **keys):
    def once(text):
        return edited(text, format_edits(Project(Texts({"a.fs": text}), Options()), "a.fs", Style(**keys)))

    result = once(text)
    assert result.split() == text.split() and once(result) == result
    return result


@pytest.mark.parametrize(
    ("text", "keys", "wanted"),
    [
        (
            ":   a\nif  \n1   2\n      else\n3 4\nthen\n ;\n\n\n",
            {},
            ": a\n  if\n    1   2\n  else\n    3 4\n  then\n;\n\n\n",
        ),
        (
            ": a\r\nbegin \\ b\r\nwhile\r\nrepeat ;\r\n",
            {},
            ": a\r\n  begin \\ b\r\n  while\r\n  repeat ;\r\n",
        ),
        (": a\n1       \\ one\n   22   \\ two\n;", {}, ": a\n  1     \\ one\n  22    \\ two\n;"),
        ("1 [if]\n  : a\n1 ;\n[then]", {}, "1 [if]\n  : a\n    1 ;\n[then]"),
        (
            ": if, postpone if ; immediate\n: a\nif,\n1 .\nthen ;",
            {},
            ": if, postpone if ; immediate\n: a\n  if,\n    1 .\n  then ;",
        ),
        (": a\nif\n1 .\nthen ;", {"use_spaces": False}, ": a\n\tif\n\t\t1 .\n\tthen ;"),
        (
            ": a\nif\n1 .\nthen ;",
            {"indent_width": 4, "indent_control_structures": False},
            ": a\n    if\n    1 .\n    then ;",
        ),
        (": a 1 2 ;", {"word_spacing": 2}, ": a  1  2  ;"),
        (": a\n( -- ) ;", {"stack_comment_on_declaration_line": True}, ": a ( -- ) ;"),
        (": a ( -- ) ;", {"stack_comment_on_declaration_line": False}, ": a\n  ( -- ) ;"),
        (": a ;\n\\ b\n: b ;", {"blank_line_between_definitions": True}, ": a ;\n\n\\ b\n: b ;"),
        (
            ": a ; \\ one\n\\ two\n: b ;",
            {"blank_line_between_definitions": True, "newline_before_line_comments": True},
            ": a ;\n\n\\ one\n\\ two\n: b ;",
        ),
        (": a 1 ( one ) ;", {"newline_before_paren_comments": True}, ": a 1\n  ( one ) ;"),
        (": a 1 \\ one\n;", {"newline_before_line_comments": True}, ": a 1\n  \\ one\n;"),
        (
            ": a dup\n  if 1+ then ;",
            {"preserve_definition_newlines": False},
            ": a\n  dup\n  if\n    1+\n  then ;",
        ),
    ],
)
def test_layout(text, keys, wanted):
    assert formatted(text, **keys) == wanted


@pytest.mark.parametrize(
    "text",
    [
        ': a s"   wide  " type [char]   x ( a\n      b ) ;\n',
        ": a\n      if 1\n;\n",
        ": a\n      1\n: b ;\n",
        "0 [if]\n      prose  \n[then]\n",
        "code a\n\tax  bx mov,  \nend-code\n",
        "(*   \n      unknown  text\n*)\n",
        ": a\n  1 drop\n\\ 2 drop\n;\n",
    ],
)
def test_what_is_left_alone(text):
    assert formatted(text, word_spacing=1).replace("(*\n", "(*   \n") == text


def test_it_can_be_turned_off():
    assert formatted(":   a ;", enabled=False) == ":   a ;"


@pytest.mark.parametrize("keys", [{}, {"preserve_definition_newlines": False, "word_spacing": 2}])
def test_the_idioms_keep_their_words(keys):
    text = Path(__file__).with_name("checker.fs").read_text().replace("\n  ", "\n").replace("\n: ", "\n:  ")
    assert formatted(text, **keys) != text


def test_many_files_are_laid_out_as_each_is_alone_with_few_readings():
    class Counting(Project):
        readings = 0

        def changed(self, path):
            self.readings += bool(self._analyses)
            super().changed(path)

    texts = {f"/p/{n}.fs": f": w{n} ( -- )\nw{max(n - 1, 0)} 1 if\ncr\nthen ;\n" for n in range(30)}
    project = Counting(Texts(texts), Options())
    together = format_together(project, texts, Style())
    assert project.readings <= 2
    assert together == {path: format_edits(project, path, Style()) for path in texts}
    assert all(together.values())


@pytest.mark.parametrize(
    ("text", "keys", "wanted"),
    [
        (
            "begin-structure p\nfield: x\n      field: y\n   end-structure\n1\n",
            {},
            "begin-structure p\n  field: x\n  field: y\nend-structure\n1\n",
        ),
        (" struct\ncell% field x\nend-struct p%\n", {}, " struct\n   cell% field x\n end-struct p%\n"),
        ("struct\ncell% field x\n", {}, "struct\ncell% field x\n"),
        ("\n\n1\n\n\n\n2\n\n", {"blank_lines": "collapse"}, "\n1\n\n2\n"),
        (
            "\n1\n\n\n2\n: f ;\n\n",
            {"blank_lines": "no", "blank_line_between_definitions": True},
            "1\n2\n\n: f ;\n",
        ),
    ],
)
def test_structures_and_blank_lines(text, keys, wanted):
    assert formatted(text, **keys) == wanted
