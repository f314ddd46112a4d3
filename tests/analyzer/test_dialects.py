import pytest

from analyzer.language.words.dialects import DIALECTS, Target
from tests.support import analyze, codes


@pytest.mark.parametrize(
    ("dialect", "text"),
    [
        ("mecrisp", "compiletoflash 0 variable x\n: f ( -- ) 1 x bis! ;"),
        ("zeptoforth", "begin-module a variable x\n: f ( -- ) 1 x bis! ;\nend-module"),
        ("zeptoforth", "pin import timer import\n: blink ( -- ) 25 toggle-pin ;"),
        ("flashforth", "ram variable x\n: f 1 x mset ;"),
        ("esp32forth", ": f 2 output pinMode ;"),
        ("kforth", ": f create 8 ?allot ! does> a@ ;"),
        ("strongforth", "DT FLOAT PROCREATES METRES"),
        ("pforth", "anew task-a\nprivate{ : f ascii a ; }private"),
        ("swiftforth", "-? : f -exit 10 /allot ;"),
    ],
)
def test_code_that_plainly_belongs_to_a_dialect_is_checked_as_that(dialect, text):
    analysis = analyze(text)
    (found,) = analysis.diagnostics
    assert analysis.target == Target.of(dialect) and found.severity == "information"
    assert found.code == "other-dialect" and dialect in found.message
    assert "other-dialect" not in codes(text, dialect_chosen=True)


def test_a_slip_is_no_sign_of_a_dialect():
    assert codes(": f 1 not 2+ ;") == ["undefined-word"] * 2


def test_each_dialect_sets_its_cell_size():
    sizes = {name: Target.of(name).cell_bits for name in DIALECTS}
    assert (sizes["flashforth"], sizes["mecrisp"], sizes["gforth"]) == (16, 32, 64)


def test_a_module_of_another_file_gives_its_own_word():
    others = {f"{name}.fs": f"begin-module {name} : get {body} ; end-module" for name, body in ("b1", "c+")}
    found = analyze("c import : f get ;", others, target=Target.of("zeptoforth")).definitions
    assert found[0].effect.counts == (2, 1, 0, 0)
