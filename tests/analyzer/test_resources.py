"""The `\\res` lines of e4thcom."""

from analyzer.language.words.dialects import Target
from tests.support import analyze

CHIP = {"mcu/STM8S103.efr": "\\ Port A\n5000 equ PA_ODR  \\ output\n 10 equ BIT4\n"}


def checked(text, others=CHIP):
    return analyze(text, others, target=Target.of("stm8eforth"), dialect_chosen=True)


def values(analysis):
    return {one.word.name: one.effect.outcomes[0].cells[0].value for one in analysis.definitions}


def test_exported_names_are_constants_with_the_values_of_the_chips_file():
    analysis = checked("\\res MCU: STM8S103\n\\res #9 equ OWN\n\\res export PA_ODR BIT4 OWN \\ three\n")
    assert values(analysis) == {"PA_ODR": 0x5000, "BIT4": 16, "OWN": 9} and not analysis.diagnostics


def test_a_name_must_be_exported_and_be_in_the_file():
    text = "\\res MCU: STM8S103\n\\res export PA_ORD\n: f PA_ORD BIT4 ;"
    assert [text[one.start : one.end] for one in checked(text).diagnostics] == ["PA_ORD", "BIT4"]


def test_without_the_chips_file_any_name_may_be_exported():
    analysis = checked("\\res MCU: STM8S103\n\\res export PA_ORD\n", {})
    assert values(analysis) == {"PA_ORD": None} and not analysis.diagnostics


def test_the_chip_tells_the_system_and_a_sibling_has_its_exports():
    analysis = analyze("NVM : f PA_ODR c@ ;", {"b.fs": "\\res MCU: STM8S103\n\\res export PA_ODR\n"})
    assert analysis.target.dialect == "stm8eforth" and analysis.definitions[0].effect.counts == (0, 1, 0, 0)
