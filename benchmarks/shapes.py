"""Programs of awkward shapes, at any size."""

from collections.abc import Callable

from analyzer.language.limits import DEEPEST_NESTING


def _nested(size: int) -> str:
    depth = min(size // 50, DEEPEST_NESTING)
    return "".join(f": w{n} {'dup if ' * depth}1+{' then' * depth} ;\n" for n in range(size // depth // 2))


def _doubling(first: str, step: str) -> Callable[[int], str]:
    return lambda size: first + "".join(step.format(n + 1, n) for n in range(size // 8))


SHAPES: dict[str, Callable[[int], str]] = {
    "plain definitions": lambda size: "".join(
        f": w{n} ( n -- n ) dup 0< if 1+ then ;\n" for n in range(size // 8)
    ),
    "one long definition": lambda size: ": w\n" + "1+ dup if 2* then\n" * (size // 5) + ";",
    "one long line": lambda size: "".join(f": w{n} ( n -- n ) 1+ ; 1 w{n} drop " for n in range(size // 8)),
    "deep nesting": _nested,
    "chain of ?dup": lambda size: ": w\n" + "?dup if 1+ else 0 then\n" * (size // 6) + ";",
    "chain of untested ?dup": lambda size: ": w\n" + "@ ?dup\n" * (size // 2) + ";",
    "doubling definitions": _doubling(": w0 1+ ;\n", ": w{0} w{1} w{1} ;\n"),
    "doubling stacks": _doubling(": w0 1 ;\n", ": w{0} w{1} w{1} ;\n"),
    "doubling inputs": _doubling(": w0 drop ;\n", ": w{0} w{1} w{1} ;\n"),
    "doubling macros": _doubling(
        ": w0 postpone 1+ ; immediate\n", ": w{0} postpone w{1} postpone w{1} ; immediate : u{0} w{0} ;\n"
    ),
    "faults": lambda size: "".join(
        f": w{n} ( -- ) nope{n} ;\n: v{n} ( -- ) 1 ;\n" for n in range(size // 10)
    ),
    "include cycle": lambda size: "include a.fs\n: w 1 ;\n" * (size // 6),
}
