"""Writes out the straight code of a block. Only numbers enter the text: words are reached by token."""

from contextlib import ExitStack, nullcontext

from analyzer.language.effect import Counts
from runtime import ieee
from runtime.compiler.depths import RETURN_OPS, Layout, Predicted, is_builtin
from runtime.compiler.prediction import widened
from runtime.compiler.primitives import Primitives
from runtime.compiler.stacks import Stacks
from runtime.words import Op, Word

_WIDENED_TO = 2
"""A hook that is predicted to take fewer cells is given so many, as the next token in it may use them."""


class Operations:
    def __init__(self, word: Word, layout: Layout, stacks: Stacks, float_cells: int) -> None:
        self.word = word
        self.layout = layout
        self.stacks = stacks
        self.code = stacks.code
        self.primitives = Primitives(stacks, float_cells)
        self.place: tuple[int, int] | None = None
        self._copies: list[ExitStack] = []
        self.called: set[Word] = set()
        self.tables: dict[str, Counts] = {}
        """The name under which it looks for the tokens of each effect."""

    def write(self, op: Op) -> None:
        kind, value, self.code.within, self.place = op
        stacks = self.stacks
        stack = stacks.floats if "float" in kind else stacks.cells
        if kind == "literal":
            stack.names.append(stacks.literal(value))
        elif kind == "float":
            # The constant for an infinity or a NaN comes from its bits.
            finite = value - value == 0
            stack.names.append(f"+{value!r}" if finite else self.code.value(_from_bits(value)))
        elif kind.startswith("to-"):
            (name,) = stacks.exact(stack.take(1))
            stacks.reassign(f"l{value:d}")
            self.code.line(f"l{value:d} = {name}")
        elif kind.endswith("local"):
            stack.names.append(f"l{value:d}")
        elif kind == "frame":
            stack.names.append(self.code.value(f"frame + {value:d}", pure=True))
        elif kind in ("pick", "roll"):
            names = stack.take(value + 1)
            stack.names += [*names[kind == "roll" :], names[0]]
        elif kind == "inline":
            self.primitives.write(value)
        elif kind == "copy":
            self._in_copy(value)
        elif kind == "drop":
            stack.take(1)
        elif kind == "probe":
            value.write(stacks, self.word)
        elif kind == "does":
            self.code.line(f"does({value.xt})")
        elif kind == "throw":
            self._throw(value)
        elif kind == "predicted":
            self._call_predicted(value)
        elif kind == "endtry":
            self.code.line("handlers.pop()")
        else:
            self._call(value)

    def _held(self) -> str:
        """The items that are not on the real stacks, which whoever catches a throw must find there."""
        cells = "".join(f"{self.stacks.wrapped(name)}," for name in self.stacks.cells.names)
        return f"({cells}), ({''.join(f'{name},' for name in self.stacks.floats.names)})"

    def _throw(self, message: int | None) -> None:
        (code,) = self.stacks.exact(self.stacks.cells.take(1))
        thrown = f"thrown({code})" if message is None else f"aborted({message:d})"
        self.code.line(f"if {self.stacks.tests.get(code, code)}: raise {thrown}.over({self._held()})")

    def _call(self, word: Word) -> None:
        stacks = self.stacks
        counts = None if word is self.word and not self.layout.counts else word.counts
        self.called.add(word)
        if not word.inline and not is_builtin(word, *RETURN_OPS):
            stacks.memory_changes()
        if is_builtin(word, *RETURN_OPS):
            self._return_op(word.name)
        elif word.inline:
            self.primitives.write(word.inline)
        elif counts and word.graph and (self._has(counts) or not word.may_need_less):
            self._call_directly(f"d{word.xt}", counts, word.throws)
        elif counts and stacks.cells.static:
            stacks.push(stacks.cells, stacks.cells.take(counts.cells_in))
            stacks.push(stacks.floats, stacks.floats.take(counts.floats_in))
            self.code.line(f"w{word.xt}.run()")
            for stack, number in ((stacks.cells, counts.cells_out), (stacks.floats, counts.floats_out)):
                stack.names += [self.code.value(f"{stack.real}.pop()") for _ in range(number)][::-1]
        else:
            target = self._target(word)
            stacks.spill()
            leaving = "break" if self._copies else self.leaving()
            text = f"if {target}.run() is LEAVE: {leaving}" if word.leaves_caller else f"{target}.run()"
            self.code.line(text, held=stacks.held(self.place))

    def _target(self, word: Word) -> str:
        if not (token := self._token(word)):
            return f"w{word.xt}"
        # A deferred word itself says what is wrong where it has no token.
        otherwise = f"w{word.xt}" if word.kind == "defer" else f"word_of({token})"
        with self.code.suite("try"):
            self.code.line(f"target = tokens[{token}]")
        self.code.line(f"except KeyError: target = {otherwise}")
        return "target"

    def _token(self, word: Word) -> str | None:
        """That `execute` or a deferred word runs."""
        stacks = self.stacks
        if is_builtin(word, "execute"):
            return stacks.exact(stacks.cells.take(1))[0]
        return f"cells[{word.body * 8 // stacks.bits}]" if word.kind == "defer" and word.body else None

    def _call_predicted(self, call: Predicted) -> None:
        stacks, code = self.stacks, self.code
        self.called.add(self.word)
        stacks.memory_changes()
        if call.callee.graph:
            self._call_directly(f"p{call.callee.xt}", call.counts, True, call)
            return
        if is_builtin(call.callee, "execute"):
            stacks.exact(stacks.cells.names[-1:])
        suspended, token = self._suspended(call), self._token(call.callee)
        counts = widened(call.counts, min(len(stacks.cells.names), _WIDENED_TO), 0)
        self.tables[table := "tokens_" + "_".join(map(str, counts))] = counts
        with code.suite("try"):
            code.line(f"target = {table}[{token}]")
        with code.suite("except KeyError"):
            code.line(f"target = admit({token}, *{tuple(counts)})")
            code.line(f"if not target: raise Misprediction().within({suspended})")
        self._call_directly("target", counts, True)

    def _suspended(self, call: Predicted) -> str:
        """All that is needed to go on from a call by the general path."""
        returns = "".join(f"{self.stacks.wrapped(name)}," for name in self.stacks.returns.names)
        own = "".join(f"l{slot}," for slot in range(self.word.local_count))
        return f"w{self.word.xt}, {call.block:d}, {call.op:d}, {self._held()}, ({returns}), ({own})"

    def _in_copy(self, starts: bool) -> None:
        """A word that a token runs may leave its caller, which here means to leave the copy."""
        if starts:
            self._copies.append(copy := ExitStack())
            copy.enter_context(self.code.suite("while True"))
        else:
            self.stacks.spill()
            self.code.line("break")
            self._copies.pop().close()
            self.stacks.forget_values()

    def _has(self, counts: Counts) -> bool:
        """Whether a word's inputs are sure to be there."""
        return counts.cells_in <= len(self.stacks.cells.names) and counts.floats_in <= len(
            self.stacks.floats.names
        )

    def leaving(self) -> str:
        return "return" if self.layout.own_returns else "return unwind(mark)"

    def _call_directly(
        self, function: str, counts: Counts, throws: bool, predicted: Predicted | None = None
    ) -> None:
        cells, floats = self.stacks.cells, self.stacks.floats
        inputs = self.stacks.exact(cells.take(counts.cells_in)) + floats.take(counts.floats_in)
        names = [self.code.temporary() for _ in range(counts.cells_out + counts.floats_out)]
        guarded = throws and bool(cells.names or floats.names)
        with self.code.suite("try") if guarded or predicted else nullcontext():
            text = f"{', '.join(names)}{' = ' * bool(names)}{function}({', '.join(inputs)})"
            self.code.line(text, held=self.stacks.held(self.place))
        if guarded:
            self.code.line(f"except Throw as error: error.over({self._held()}); raise")
        if predicted:
            self.code.line(f"except Misprediction as miss: miss.within({self._suspended(predicted)}); raise")
        cells.names += names[: counts.cells_out]
        floats.names += names[counts.cells_out :]

    def _return_op(self, name: str) -> None:
        cells, returns = self.stacks.cells, self.stacks.returns
        taken, left, returns_taken, returns_left = RETURN_OPS[name]
        items = returns.take(returns_taken)
        returns.names += cells.take(taken) if taken else items[:returns_left]
        cells.names += items[:left]
        if not returns.static:
            # A handler of `try` must find them there.
            self.stacks.push(returns, returns.take(len(returns.names)))


def _from_bits(value: float) -> str:
    return f"ieee.from_bits({ieee.bits(value):d})"
