import pytest

from tests.support import command, printed


def blocks(*screens, pad=b" "):
    """A block file whose last block is cut short."""
    lines = ([line.encode().ljust(64, pad) for line in screen] for screen in screens)
    return b"".join(b"".join(screen).ljust(1024, pad) for screen in lines).rstrip(pad)


@pytest.mark.parametrize("pad", [b" ", b"\0"])
def test_a_block_file_runs_each_block_once(tmp_path, pad):
    screens = [
        ["A title page, in prose"],
        ["\\ a comment", "1 . 3 4 thru", "\\".rjust(64), " 5 ."],
        ["6 ."],
        ["2 ."],
        ["3 . --> nope"],
        ["4 . blk @ ."],
    ]
    (tmp_path / "a.fb").write_bytes(blocks(*screens, pad=pad))
    assert command("run", "a.fb", cwd=tmp_path).stdout == "1 2 3 4 5 5 6 "


def test_a_fault_in_a_block_has_its_line(tmp_path):
    (tmp_path / "a.blk").write_bytes(blocks([": f ;"], ["f", "nope"]))
    assert command("run", "a.blk", cwd=tmp_path).stderr.startswith("a.blk:18: in `nope`")


def test_an_updated_block_is_written_at_the_end(tmp_path):
    command("run", "-e", "65 0 block c! update bye", cwd=tmp_path)
    assert (tmp_path / "blocks.fb").read_bytes() == b"A".ljust(1024)


def test_updated_blocks_reach_the_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    program = ": f 20 1 do i block i 64 + swap c! update loop ; use x.fb f flush 0 2 block c! empty-buffers"
    assert printed(f"{program} 2 block c@ emit") == "B"
    assert (tmp_path / "x.fb").read_bytes()[::1024] == b" ABCDEFGHIJKLMNOPQRS"
