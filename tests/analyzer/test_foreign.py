"""Words that a repository defines in C or assembler."""

import pytest

from analyzer.index.foreign import foreign_words, may_define_words
from analyzer.language.words.table import customary

KERNEL = "dup swap rot 2dup c@ >r blink".split()


def found(**texts):
    return {word.name: word for word in foreign_words({k.replace("_", "."): v for k, v in texts.items()})}


@pytest.mark.parametrize(
    ("path", "pattern"),
    [
        ("a.S", '\tentry "NAME",4,,label\n\tpop %eax\n'),
        ("a.s", '\tKopf Flag_visible, "NAME"\n\tbx lr\n'),
        ("a.asm", "\t$COLON 3,'NAME',label\n\tret\n"),
        ("a.asm", '\t.dw link\n\t.db "NAME",0\n\tret\n'),
        ("a.asm", "\tdw link\n\tNF 4,NAME\n\treturn\n"),
        ("a.c", '    enter(vm, ID_X, "NAME", 0);\n'),
        ("a.h", '    { "NAME", op, 0 },\n'),
        ("a.c", '    "NAME",\n'),
        ("a.in", "cod(NAME)\n"),
        ("a.in", "col(NAME OVER OVER)\n"),
        ("a.h", "  Y(NAME, tos = 0) \\\n"),
        ("prim", "NAME\t( w -- w )\tcore\nw = 1;\n\n"),
    ],
)
def test_a_form_is_learnt_from_the_standard_words_in_it(path, pattern):
    text = "".join(pattern.replace("NAME", name) for name in KERNEL)
    words = foreign_words({path: text})
    assert [word.name for word in words] == [text[word.start : word.end] for word in words] == KERNEL
    assert may_define_words(path)


def kernel(pattern):
    return "".join(pattern.replace("NAME", name) + "\n" for name in KERNEL)


def test_a_form_holds_in_the_other_files_but_a_table_does_not():
    words = found(
        core_c=kernel('X("NAME", 0)') + "t[] = {\n" + kernel('{"NAME"},') + '};\nu[] = {\n{"red"},\n};',
        board_c='X("led", 1)\nMAX("other")\nt[] = {\n{"green"},\n};',
    )
    assert set(words) == {*KERNEL, "led"} and words["led"].path == "board.c"


@pytest.mark.parametrize(
    "other",
    [
        'puts("ready");\nfopen("name", "r");',
        '/* X("gone", 0) */\n// X("gone", 0)',
        'forth_eval("blink!");\nforth_eval("pin@");\nforth_eval("pin!");',
        "int SWAP(int DUP) {\n  PUSH(value);\n}",
    ],
)
def test_other_strings_and_calls_are_no_words(other):
    assert set(found(a_c=kernel('X("NAME", 0)') + other)) == set(KERNEL)


def test_messages_and_calls_in_assembler_are_no_words():
    rest = (
        '\tcall type\n\t.db "ok"\n; .db "gone"\n'
        + "\tjsr DUP\n\tjsr SWAP\n\tjsr ROT\n\tjsr NIP\n\tjsr mine\n"
    )
    assert set(found(a_asm=kernel('\t.dw link\n\t.db "NAME"') + rest)) == set(KERNEL)


def test_c_that_has_no_forth_in_it_defines_nothing():
    assert not found(a_c='t[] = {\n{"and"},\n{"or"},\n{"if"},\n{"dup"},\n{"min"},\n};\nswap(a, b); // a -- b')
    assert not any(map(may_define_words, ["a.fs", "a.py", "Drivers/CMSIS/core.h", "x/STM32_HAL_Driver/a.c"]))


def test_stack_comments_alone_show_a_form():
    words = found(a_c='bind("beep", beep); /* ( hz -- ) */\n// (-- n)\nbind("ticks", ticks);\nbind("x", x);')
    assert [word.comment for word in words.values()] == ["( hz -- )", "( -- n )", ""]


def test_each_word_gets_its_own_comment():
    rest = """
; first ( a -- b ) ( R: -- c )

    head "first"
    ret
    head "second"
second: ; ( c -- )
    pop ; ( -- )
    ret
    head "third"
    ret
    head "fourth", OP_FOURTH
"""
    words = found(a_asm=kernel(' head "NAME"') + rest, b_c="case OP_FOURTH: /* ( -- d ) */")
    comments = [words[name].comment for name in ("first", "second", "third", "fourth")]
    assert comments == ["( a -- b ) ( R: -- c )", "( c -- )", "", "( -- d )"]


def test_kinds_flags_and_escapes():
    rest = 'defvar "base"\ndefconst "bl"\ndefcode "s\\"",F_IMMED\n'
    rest += 'defcode "immediate",0,IMMEDIATE\ndefcode "\\" 0'
    words = found(a_s=kernel('defcode "NAME"') + rest)
    assert [words[name].kind for name in ("dup", "base", "bl")] == ["code", "variable", "constant"]
    assert [name for name, word in words.items() if word.immediate] == ['s"'] and "\\" in words


def test_a_name_means_what_several_systems_agree_on():
    assert customary("2+").notation == "n1 -- n2"
    assert not any(map(customary, ["clrcol", "find", "include", "nothing-has-this"]))


def test_a_line_of_generated_data_is_passed_over():
    text = 'X("data", ' + "0," * 500 + ")\n" + kernel('X("NAME", 0)')
    assert [text[word.start : word.end] for word in foreign_words({"a.c": text})] == KERNEL


def test_a_macro_that_says_it_lists_words_needs_no_standard_ones():
    rows = "Y(readLight, PUSH light()) \\\nY(beep, beep(n0); DROP)\n"
    assert list(found(a_h=f"#define USER_WORDS \\\n{rows}Z(other, 1)\n")) == ["readLight", "beep"]
    assert not found(a_h=f"#define USER_PINS \\\n{rows}")
