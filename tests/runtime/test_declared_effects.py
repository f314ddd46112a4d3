"""Runs each built-in word, and holds what it does to the depths against its row in the word tables."""

import re

import pytest

from analyzer.language.words.dialects import WORD_SETS, Target
from analyzer.language.words.notation import effect_of, kind_of
from analyzer.language.words.table import rows, table
from runtime.built_in import can_run
from runtime.dictionary import ROOT_WORDLIST
from runtime.errors import Bye, Quit, Throw
from runtime.host import Captured
from runtime.registry import INLINES, NATIVES, PHRASES
from runtime.system import new_forth
from runtime.tester import CLOSERS

ROWS = rows("gforth")
PRELUDE = """
create spot 400 allot  spot 400 erase  defer later  ' noop is later  0 value held  : nothing ;  create made
s" data" r/w create-file throw constant file  s" 1 drop" file write-line throw  0. file reposition-file throw
"""
# An input is chosen by its name in the row, or else by its kind.
INPUTS = {
    "xt": "' later",
    "nt": 's" later" find-name',
    "wid": "forth-wordlist",
    "fileid": "file",
    "fam": "r/o",
    "dirid": 's" ." open-dir throw',
    "addr": "spot",
    "d": "3.",
    "r": "0.5e",
}
# For words that need more around them. The depths are taken at `<<` and `>>`; `@@` is the word itself.
USES = {
    "if ?of ?dup-if": ": t 1 << @@ >> then ; t",
    "?dup-0=-if": ": t 0 << @@ >> then ; t",
    "then endif": ": t 1 if << @@ >> ; t",
    "else endof": ": t 1 if << @@ then >> ; t",
    "ahead": ": t << @@ then >> ; t",
    "begin": ": t << @@ >> 1 until ; t",
    "until": ": t begin 1 << @@ >> ; t",
    "again": ": t 0 begin dup if >> exit then 1+ << @@ ; t",
    "while": ": t begin 0 << @@ repeat >> ; t",
    "repeat": ": t 0 begin dup if >> then dup 0= while 1+ << @@ ; t",
    "case": ": t 1 << @@ >> endcase ; t",
    "of": ": t case 1 1 << @@ >> endof endcase ; t",
    "endcase": ": t case 1 << @@ >> ; t",
    "contof": ": t 0 case dup if >> exit then 1+ 1 ?of << @@ endcase ; t",
    "next-case": ": t 0 case dup if >> exit then 1+ << @@ ; t",
    "do ?do +do u+do": ": t 1 0 << @@ >> loop ; t",
    "-do u-do -[do u-[do": ": t 0 1 << @@ >> 1 -loop ; t",
    "for": ": t 0 << @@ >> next ; t",
    "next": ": t 0 for << @@ >> ; t",
    "loop": ": t 1 0 do << @@ >> ; t",
    "+loop": ": t 1 0 do 1 << @@ >> ; t",
    "-loop": ": t 0 1 do 1 << @@ >> ; t",
    "leave": ": t 1 0 do << @@ loop >> ; t",
    "?leave": ": t 1 0 do 1 << @@ loop >> ; t",
    "unloop": ": t 1 0 do << @@ >> exit loop ; t",
    "i j k i'": ": t 1 0 do 1 0 do 1 0 do << @@ >> loop loop loop ; t",
    "exit ;s": ": t << @@ ; t >>",
    "?exit": ": t 1 << @@ ; t >>",
    ";": ": t << @@ t >>",
    "does>": ": t create << @@ ; t x >>",
    ">r": ": t 1 << @@ >> rdrop ; t",
    "2>r": ": t 1 2 << @@ >> 2rdrop ; t",
    "r> rdrop": ": t 1 >r << @@ >> ; t",
    "2r> 2rdrop": ": t 1 2 2>r << @@ >> ; t",
    "r@ 2r@": ": t 1 2 2>r << @@ >> 2rdrop ; t",
    "rp!": ": t rp@ << @@ >> ; t",
    "try": ": t << @@ >> restore endtry ; t",
    "restore": ": t try << @@ >> endtry ; t",
    "endtry": ": t try restore << @@ >> ; t",
    "iferror": ": t try << @@ then >> endtry ; t",
    "endtry-iferror": ": t try << @@ then >> ; t",
    "endscope": ": t scope << @@ >> ; t",
    "literal aliteral": ": t << [ 1 ] @@ >> ; t",
    "2literal sliteral": ": t << [ spot 2 ] @@ >> ; t",
    "fliteral": ": t << [ 1e ] @@ >> ; t",
    "lit, compile,": ": t [ ' noop << @@ >> ] ;",
    "slit,": ": t [ spot 2 << @@ >> ] ;",
    "file>path": 's" there" w/o create-file 2drop s" there" fpath << @@ >>',
    "file>fpath": 's" there" w/o create-file 2drop s" there" << @@ >>',
    "2lit, postpone,": ": t [ spot ' drop << @@ >> ] ;",
    "flit,": ": t [ 1e << @@ >> ] ;",
    "(local)": ': t [ s" x" << @@ >> ] ;',
    "cs-pick": ": t begin [ 0 << @@ cs-drop >> ] until ;",
    "cs-roll": ": t begin [ 0 << @@ >> ] until ;",
    "cs-drop": ": t << begin [ @@ ] >> ; t",
    "[": ": t << @@ ] >> ; t",
    "]": ": t [ << @@ [ >> ] ;",
    "]l": ": t << [ 1 @@ >> ; t",
    ":": "<< @@ t [ >> ] ;",
    ":noname": "<< @@ ; >>",
    "[:": ": t << @@ ;] >> ; t",
    ";]": ": t [: << @@ execute >> ; t",
    "]]": ": m << @@ noop [[ >> ; : t [ m ] ;",
    "postpone [compile]": ": t << @@ [then] >> ; t",
    "{ {:": ": t << @@ | x :} >> ; t",
    "locals|": ": t << @@ | >> ; t",
    "(": "<< @@ ) >>",
    "assert( assert0( assert1( assert2( assert3(": ": t << @@ 1 ) >> ; t",
    ")": ": t assert( 1 << @@ >> ; t",
    'abort"': ': t 0 << @@ x" >> ; t',
    "to +to": "1 << @@ held >>",
    "is [is] <is>": "' noop << @@ later >>",
    "[if]": "0 << @@ [then] >>",
    "[else] [ifundef]": "<< @@ dup [then] >>",
    "[do] [?do]": "1 0 << @@ >> [loop]",
    "[loop] [i]": "1 0 [do] << @@ >>",
    "[+loop]": "1 0 [do] 1 << @@ >>",
    "[next]": "0 [for] << @@ >>",
    "[until] [while]": "[begin] 1 << @@ >>",
    "[again] [repeat]": "0 [begin] dup [if] >> [else] 1+ << @@ [then]",
    "\\\\\\": '<< s" @@ 1" evaluate >>',
    "throw": "0 << @@ >>",
    "?csp": "<< !csp @@ >>",
    "update": "1 block drop << @@ >>",
    "set-does>": "create x ' noop << @@ >>",
    "body>": "made << @@ >>",
    "end-structure": "begin-structure s << @@ >>",
    "synonym": "<< @@ new dup >>",
    "forget": "<< @@ made >>",
    "seal root environment": "also << @@ >>",
    "um/mod fm/mod sm/rem": "3. 2 << @@ >>",
    "number": 'c" 12" << @@ >>',
    "slurp-file": 's" data" << @@ >>',
    "$slurp-file": 's" data" spot << @@ >>',
    "also-path": 's" ." fpath << @@ >>',
    "path+": "fpath << @@ . >>",
    "extend-mem": "0 0 8 << @@ >>",
    "system": 's" exit" << @@ >>',
    "sh": "<< @@ exit\n>>",
}
USES = {name: use for names, use in USES.items() for name in names.split()}
FIXED = [
    name for name, row in ROWS.items() if can_run(name) and effect_of(row.notation) and name not in CLOSERS
]


class Typing(Captured):
    def key(self):
        return b"a"


def plain_use(row):
    names = row.notation.split(" ; R:")[0].split("--")[0].split()
    stems = [re.sub(r"\d*(-.*)?$", "", name) for name in names if not name.startswith('"')]
    kinds = [kind_of(name).value for name in names if not name.startswith('"')]
    inputs = [INPUTS.get(stem) or INPUTS.get(kind, "3") for stem, kind in zip(stems, kinds, strict=True)]
    use = "<< @@ later" if any(name.startswith('"') for name in names) else "<< @@"
    use = f"{' '.join(inputs)} {use}\n>>"
    return f": t {use} ; t" if row.has("compile-only") else use


def depths_around(name, target):
    forth, depths = new_forth(target, Typing([], {})), []
    for mark in ("<<", ">>"):
        word = forth.dictionary.new_word(
            mark, "action", lambda: depths.append((len(forth.cells), len(forth.floats)))
        )
        forth.reveal(word)
        forth.dictionary.reveal(word, ROOT_WORDLIST)
    use = (USES.get(name) or plain_use(ROWS[name])).replace("@@", name)
    try:
        forth.interpreter.load("", (PRELUDE + use).encode())
    finally:
        forth.close()
    return depths


@pytest.mark.parametrize(
    ("name", "unified"),
    [(name, False) for name in FIXED]
    + [(name, True) for name in FIXED if re.search(r"\br", ROWS[name].notation)],
)
def test_a_word_has_its_declared_effect(name, unified, tmp_path, monkeypatch):
    target = Target(cell_bits=16, unified_floats=True) if unified else Target()
    monkeypatch.chdir(tmp_path)
    effect = effect_of(ROWS[name].notation, target.float_cells)
    if not effect.outcomes:
        with pytest.raises((Bye, Quit, Throw)) as stop:
            depths_around(name, target)
        assert getattr(stop.value, "code", -1) == -1
        return
    (cells, floats), (cells_after, floats_after) = depths_around(name, target)
    changes = {
        (len(one.cells) - len(effect.cells), len(one.floats) - len(effect.floats)) for one in effect.outcomes
    }
    assert (cells_after - cells, floats_after - floats) in changes


def test_only_the_assembler_and_the_editor_are_missing_from_the_standard():
    names = {row.name for name in WORD_SETS for row in table(name)}
    assert {name for name in names if not can_run(name)} == {"code", ";code", "assembler", "editor"}


def test_each_word_is_made_in_one_way_and_has_a_row():
    names = [*INLINES, *NATIVES, *PHRASES]
    assert len(names) == len(set(names))
    assert set(names) <= ROWS.keys()
