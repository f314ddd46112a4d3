import json
import subprocess

import pytest

from forth_lsp.settings import read_settings
from tests.support import command, needs_gforth


def problems(folder, text):
    (folder / ".forth-lsp.toml").write_text(text, newline="")
    return [one.partition(".toml:")[2] for one in read_settings(str(folder)).problems]


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ('exclude = ["dialect"]\ndialect = 3', "2: `dialect` must be one of"),
        ("cell_bits = 16\rcolour = 1\r", "2: unknown key `colour`"),
        ("[format]\nindent_width = 2\nindent = 2", "3: unknown key `indent` in [format]"),
        ('[format]\nuse_spaces = "yes"', "2: `use_spaces` must be true or false"),
        ("[format]\nindent_width = true", "2: `indent_width` must be a whole number"),
        ("[builtin]\nwords = 3", "2: `words` must be a list"),
        (
            '[[builtin.words]]\nword = "a"\n[[builtin.words]]\nstack = "( -- )"',
            "3: each of [[builtin.words]]",
        ),
        ('[[builtin.words]]\nword = "a"\nstak = "( -- )"', "3: unknown key `stak` in [[builtin.words]]"),
    ],
)
def test_a_problem_names_its_line(tmp_path, text, wanted):
    (problem,) = problems(tmp_path, text)
    assert problem.startswith(wanted)


def faults(folder, word_file, program):
    (folder / ".forth-lsp.toml").write_text('[builtin]\nword_files = ["system.words"]\n')
    (folder / "system.words").write_text(word_file)
    (folder / "a.fs").write_text(program)
    return [row["code"] for row in json.loads(command("check", "--format", "json", cwd=folder).stdout)]


def test_a_word_file_in_forth_gives_effects(tmp_path):
    assert faults(tmp_path, "defer pin! ( x pin -- )\n", ": f ( -- ) 1 2 3 pin! ;") == ["comment-mismatch"]


def test_a_word_file_may_be_a_list_of_names(tmp_path):
    program = ": f ( -- ) 1 2 pin! LED ;\n: g ( -- ) 1 dup ;\n: h nope ;"
    assert faults(tmp_path, "pin! dup\nled\n", program) == ["comment-mismatch", "undefined-word"]


@needs_gforth
def test_a_word_file_may_be_what_words_prints(tmp_path):
    arguments = ["gforth", "-e", ": pin! ; words bye"]
    listing = subprocess.run(arguments, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=30)
    program = ": f 1 2 pin! ;\n: g if 1 then ;"
    assert faults(tmp_path, listing.stdout, program) == ["branch-mismatch"]
