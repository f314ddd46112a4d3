"""Joins code that takes its inputs as arguments to the real stacks."""

from collections.abc import Callable
from functools import cache
from typing import Any

from analyzer.language.effect import Counts


@cache
def adapter(counts: Counts) -> Callable[..., Any]:
    """Makes functions that run one of this effect on the real stacks. A fault leaves its inputs there."""

    def items(cells: int, floats: int) -> list[tuple[str, str]]:
        return [("S", f"s{n}") for n in range(cells)] + [("F", f"f{n}") for n in range(floats)]

    def pushes(pairs: list[tuple[str, str]]) -> str:
        return "; ".join(f"{stack}.append({name})" for stack, name in pairs) or "pass"

    inputs, outputs = items(counts.cells_in, counts.floats_in), items(counts.cells_out, counts.floats_out)
    depths = (("S", counts.cells_in), ("F", counts.floats_in))
    too_few = " or ".join(f"len({stack}) < {depth}" for stack, depth in depths if depth)
    arguments, results = (", ".join(name for _, name in side) for side in (inputs, outputs))
    text = f"""def adapted(function, S, F, short):
    def run():
        if {too_few or False}: return short()
        {"; ".join(f"{name} = {stack}.pop()" for stack, name in reversed(inputs))}
        try:
            {results or "_"} = function({arguments})
        except BaseException as error:
            if not getattr(error, "held", None): {pushes(inputs)}
            raise
        {pushes(outputs)}
    return run"""
    names: dict[str, Callable[..., Any]] = {}
    exec(text, names)
    return names["adapted"]
