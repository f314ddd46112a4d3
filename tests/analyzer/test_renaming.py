"""A rename changes every use, or refuses and names the places that it is unsure of."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzer.assist import renaming
from analyzer.diagnostics.diagnostic import edited
from analyzer.language.syntax.tokens import Op
from tests.analyzer.test_planning import NAMES, project_of, quick, workspaces


def renamed(texts, old, new="fresh"):
    project, path = project_of(texts), next(iter(texts))
    edits = renaming.rename(project, project.analyze(path), texts[path].index(f" {old} ") + 1, new)
    return [edited(text, edits.get(path, ())) for path, text in texts.items()]


def test_a_siblings_use_of_a_redefined_built_in_word():
    texts = {"a.fs": ": l! 2drop ; : helper ;", "b.fs": ": f helper l! ;", "c.fs": ": g l! ;"}
    assert renamed(texts, "l!") == [": fresh 2drop ; : helper ;", ": f helper fresh ;", ": g l! ;"]


@pytest.mark.parametrize("finder", ["parse-name find-name drop", "bl word find 2drop", "' drop"])
@pytest.mark.parametrize("loads", ["", "require a.fs\n"])
def test_a_name_that_the_users_own_word_looks_up(finder, loads):
    user = f"{loads}: extend {finder} ;\nextend draw\n"
    assert renamed({"a.fs": ": draw ;", "b.fs": user}, "draw")[1] == user.replace("draw", "fresh")


@pytest.mark.parametrize(
    "line",
    [
        's" draw" evaluate',
        ': later s" 1 draw" evaluate ;',
        ": keep parse-name save-mem 2, ; keep draw",
        "[defined] no-such [if] draw [then]",
        "code fast draw end-code",
    ],
)
def test_a_place_that_may_be_a_use_is_shown(line):
    with pytest.raises(renaming.Refused, match=r"may also be used on line 2 of b\.fs"):
        renamed({"a.fs": ": draw ;", "b.fs": f"require a.fs\n{line}\n"}, "draw")


@pytest.mark.parametrize("line", ['." draw"', 's" draw" type', "\\ draw", "0 [if] draw [then]", "char draw"])
def test_mere_text_is_no_use(line):
    assert renamed({"a.fs": f": draw ;\n{line}\n"}, "draw") == [f": fresh ;\n{line}\n"]


def test_a_file_that_two_programs_read_with_two_meanings():
    texts = {"a.fs": ": hook ; include lib.fs", "b.fs": ": hook ; include lib.fs", "lib.fs": ": f hook ;"}
    for first in ("a.fs", "b.fs"):
        with pytest.raises(renaming.Refused, match=r"line 1 of lib\.fs"):
            renamed({first: texts[first]} | texts, "hook")


def test_a_name_from_which_another_is_made():
    text = ': field parse-name 2dup nextname create s" @" s+ nextname create ;\nfield width \n: f width@ ;'
    with pytest.raises(renaming.Refused, match="`width@` is made from"):
        renamed({"a.fs": text}, "width")


def bindings(project):
    """For each token, the number of the token that defines its word, else what kind of thing it is."""
    tokens = {
        path: [(token, shift) for form, shift in project.analyze(path).forms() for token in form.tokens]
        for path in project.sources
    }
    numbers = {
        (path, t.start + shift): (path, n) for path in tokens for n, (t, shift) in enumerate(tokens[path])
    }
    return [
        numbers.get(project.place_of(token.word), token.word.name) if token.word else token.op
        for placed in tokens.values()
        for token, _ in placed
    ]


@quick
@given(workspaces, st.integers(0, 30), st.sampled_from(["fresh", "fresh", "dup", *NAMES]))
def test_after_a_rename_every_token_binds_as_before(texts, number, new):
    project = project_of(texts)
    names = [
        (path, token.start + shift)
        for path in texts
        for form, shift in project.analyze(path).forms()
        for token in form.tokens
        if token.op == Op.NAME
    ]
    if names:
        path, offset = names[number % len(names)]
        try:
            edits = renaming.rename(project, project.analyze(path), offset, new)
        except renaming.Refused:
            return
        after = project_of({path: edited(text, edits.get(path, ())) for path, text in texts.items()})
        # The new name may be one that was undefined, as when a slip in a definition's name is mended.
        for old, now in zip(bindings(project), bindings(after), strict=True):
            assert now == old or (old in (Op.CALL, Op.MENTION) and new != "fresh")


def test_trying_a_rename_leaves_the_bindings_as_they_were():
    texts = {
        "/p/0.fs": ": c create ; l! b\n: d ;\n",
        "/p/1.fs": ": l! c d ;\n",
        "/p/2.fs": ": b d ;\nvariable b\n",
    }
    project = project_of(texts)
    renaming.rename(project, project.analyze("/p/0.fs"), texts["/p/0.fs"].index("d ;"), "fresh")
    assert list(bindings(project)) == list(bindings(project_of(texts)))
