"""Random programs: the checker and the runtime must give one verdict."""

import random

from analyzer.model.project import Project
from analyzer.programs.options import Options
from analyzer.strongforth.types import CELLS, ancestor
from analyzer.strongforth.words import builtins
from runtime.errors import Bye, Quit, Stop, Throw
from tests.strongforth.support import TARGET, Session, checked
from tests.support import Texts

PLAIN = (
    "1 +2 3. 4E0 TRUE DUP DROP SWAP OVER ROT + * = . IF ELSE THEN EXIT >R R> R@ A B I 0= NEGATE LOOP LEAVE"
)
PHRASES = ["CAST FLOAT", "CAST SIGNED", "2 0 DO", "LOCALS| B |", "TO B", "+TO B", "IF DUP DROP THEN"]
PIECES = [*PLAIN.split(), *PHRASES]
SIGNATURES = ["( -- )", "( FLOAT -- 1ST )", "( INTEGER -- FLOAT )", "( SINGLE SINGLE -- 2ND )", "( FLAG -- )"]


def definition(chance):
    return f": A {chance.choice(SIGNATURES)} {' '.join(chance.choices(PIECES, k=chance.randrange(4)))} ;\n"


def in_step(forth):
    sizes = [CELLS[ancestor(item)] for item in forth.interpreter.runner.top.items]
    return (len(forth.cells), len(forth.floats)) == (sum(sizes), sizes.count(0))


def test_what_the_checker_accepts_runs_and_what_it_refuses_does_not():
    chance, accepted = random.Random(7), 0
    for _ in range(600):
        text, session = definition(chance) + chance.choice(["1E0 A", "1 2 A", "TRUE A"]), Session()
        try:
            session.printed(text)
        except Throw as error:
            assert checked(text).diagnostics, (text, error.message)
        else:
            accepted += 1
            assert checked(text).diagnostics == [] and in_step(session.forth), text
    assert accepted > 15


def test_any_words_in_any_order_give_a_diagnostic_or_a_throw():
    chance = random.Random(11)
    names = sorted({word.name for word in builtins().values() if word.role or word.basic})
    names += [*PIECES, *SIGNATURES, "\n", ": A", ": A", ";", ")", "--"] * 2
    for _ in range(400):
        text, session = " ".join(chance.choices(names, k=chance.randrange(1, 9))), Session()
        assert "not-checked" not in [one.code for one in checked(text).diagnostics], text
        try:
            session.printed(text)
        except (Throw, Quit, Bye, Stop):
            continue
        assert in_step(session.forth), text


def test_an_edit_gives_what_a_fresh_reading_gives():
    chance = random.Random(3)
    others = [
        "1E0 A\n",
        "DROP\n",
        "1 VALUE B\n",
        "HEX\n",
        "DT FLOAT PROCREATES FLAG\n",
        "IMMEDIATE\n",
        "MARKER B\n",
        "B\n",
    ]
    texts = Texts({"a.fs": ""})
    project, lines = (
        Project(texts, Options(TARGET, dialect_chosen=True)),
        [definition(chance) for _ in range(8)],
    )
    for _ in range(200):
        lines[chance.randrange(len(lines))] = chance.choice([definition(chance), chance.choice(others)])
        texts["a.fs"] = text = "".join(lines)
        project.changed("a.fs")
        assert project.analyze("a.fs").diagnostics == checked(text).diagnostics, text
