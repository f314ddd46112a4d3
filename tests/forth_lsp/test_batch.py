"""A command over many files gives the same results however it shares out the work."""

from argparse import Namespace

import pytest

from forth_lsp.commands import batch
from forth_lsp.commands.inputs import Inputs


@pytest.mark.parametrize("cores", [1, 2])
def test_shared_ordinary_and_huge_files_are_each_done_once_while_memory_is_freed(
    tmp_path, monkeypatch, cores
):
    monkeypatch.setattr(batch, "has_second_core", lambda: cores > 1)
    for name, value in (("_WORTH_A_PROCESS", 10), ("_HUGE", 200), ("_MOST_BLOCKS", 0), ("_SPARE_BLOCKS", 0)):
        monkeypatch.setattr(batch, name, value)
    (tmp_path / "lib.fs").write_text(": pair 1 2 ;\n")
    for n in range(14):
        (tmp_path / f"{n}.fs").write_text(
            f"require lib.fs\n: w {'pair ' * n};\n" + "\\ filler\n" * 30 * (n % 4 == 0)
        )
    inputs = Inputs(Namespace(paths=[str(tmp_path)], include=None, force_exclude=False))
    found = batch.for_each_file(inputs, lambda analysis: analysis.definitions[0].effect.counts[1])
    wanted = {f"{n}.fs": 2 * n for n in range(14)} | {"lib.fs": 2}
    assert [(path.rpartition("/")[2], cells) for path, cells in found] == sorted(wanted.items())
