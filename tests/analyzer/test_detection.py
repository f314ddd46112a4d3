"""Which system a program is taken to be for."""

import pytest

from analyzer.model.project import Project
from analyzer.programs.options import Options
from tests.support import Texts, analyze


def dialect(text, others=None):
    return analyze(text, others).target.dialect


@pytest.mark.parametrize(
    ("wanted", "text"),
    [
        ("amforth", "PORTB 5 portpin: led\n: on led high 1ms ;"),
        ("stm8eforth", "NVM : on [ 1 $5005 5 ]B! ; RAM"),
        ("noforth", ": on dm 25 bitmask D0000020 **bis ;"),
        ("durexforth", ": wipe $10 clrcol rvs ;"),
        ("openfirmware", 'd# 10 encode-int " size" property'),
        ("gforth", ": play shield inside ;"),
        ("jonesforth", ": top dsp@ 4+ @ ; : say tell ;"),
        ("mecrisp", ": area 2dup f* 3,14159 f* 0,5 d+ 1,0 d- ;"),
        ("gforth", ": area 1,5 f* ;"),
        ("gforth", "FLASH RAM"),
    ],
)
def test_a_file_shows_its_system(wanted, text):
    assert dialect(text) == wanted


def test_a_system_is_told_where_the_workspace_supplies_its_words():
    port = {"port.fs": ": ?allot here swap allot ; : allot? ?allot ; : nondeferred ;"}
    assert dialect("create a 8 ?allot 8 allot? nondeferred", port) == "kforth"
    assert dialect("create a 8 ?allot", port) == "gforth"


def test_files_that_show_nothing_follow_the_rest_however_many_they_are():
    chips = {f"chips/{number}.fs": "1 constant one" for number in range(20)}
    assert dialect("1 .", {**chips, "lib/pins.fs": "PORTB 5 portpin: led 1ms"}) == "amforth"


def test_one_large_folder_does_not_speak_for_the_rest():
    board = {f"board/{number}.fs": "compiletoflash 1 0 bis! eint" for number in range(20)}
    assert dialect("1 .", {**board, "tool/b.fs": ": f { a } a fdup utime ;"}) == "gforth"


def test_floats_and_locals_count_against_a_system_that_lacks_them():
    assert dialect(": f 3dup 2+ -exit ;") == "swiftforth"
    assert dialect(": f { a } 3dup 2+ -exit ;") == "gforth"
    assert dialect(": f 1 0 mset 2+ ;") == "flashforth"
    assert dialect(": f 1 0 mset 2+ fdup ;") == "gforth"


def test_a_siblings_word_comes_before_one_in_a_module_that_was_not_opened():
    text = "compile-to-flash begin-module a here @ import : f iter ; end-module"
    found = analyze(text, {"b.fs": ": iter 1 2 ;"}).definitions
    assert found[-1].effect.counts == (0, 2, 0, 0)


def test_a_file_that_is_not_indexed_follows_its_folders():
    class Sources(Texts):
        def files(self):
            return ["board/main.fs"]

    texts = Sources({"board/main.fs": "NVM :NVM ;RAM", "board/lib/D-": "#require D+", "elsewhere/D-": "1 ."})
    project = Project(texts, Options())
    assert [project.analyze(path).target.dialect for path in texts] == ["stm8eforth", "stm8eforth", "gforth"]


def test_one_user_of_the_project_s_own_modules_is_not_for_another_system():
    modules = {"lib/modules.fs": ": begin-module ; : end-module ; : continue-module ;"}
    others = {f"{number}.fs": ": f { a } a fdup utime ;" for number in range(9)}
    assert dialect("begin-module m end-module continue-module m end-module", modules | others) == "gforth"
