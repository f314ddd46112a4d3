"""The facts about one file, looked up by offset."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from functools import cached_property
from itertools import chain

from analyzer.checks import reports
from analyzer.checks.context import Context
from analyzer.checks.whole_program.definitions import definition_of, definitions_in
from analyzer.checks.whole_program.refining import whole_program
from analyzer.diagnostics.diagnostic import Diagnostic
from analyzer.inference.assumptions import Assumptions
from analyzer.inference.probing import points_with_inputs, step_in
from analyzer.inference.routine import Routine
from analyzer.language.effect import Effect, Kind
from analyzer.language.facts import Definition, Step, Test, Use
from analyzer.language.numbers import Double, read_number
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.text import Lines
from analyzer.language.words.notation import spread
from analyzer.reader.draft import Naming
from analyzer.reader.environment import Register
from analyzer.reader.form import Form
from analyzer.types.effects import effect_text, typed_inputs

NOT_WORDS = frozenset([Op.COMMENT, Op.STRING, Op.PARSED, Op.INACTIVE])
_LONGEST_DOCUMENTATION = 20
_POINTER = re.compile(r"addr|adr|ptr|buf|str|\$|^(xt|nt|wid|fileid|fid|fd)(?![a-z])")


class FileAnalysis:
    def __init__(self, context: Context) -> None:
        self.reading = context.file
        self.path = context.file.path
        self.text = context.file.text
        self.target = context.target
        self.system = context.system
        self.context = context

    @cached_property
    def diagnostics(self) -> list[Diagnostic]:
        return reports.gather(self.context)

    @cached_property
    def lines(self) -> Lines:
        return Lines(self.text, self.path)

    def forms(self) -> Iterator[tuple[Form, int]]:
        """Each form, then each that is skipped, with what to add to its offsets."""
        return chain(self.reading.placed(), self.reading.placed(skipped=True))

    @cached_property
    def definitions(self) -> list[Definition]:
        return [
            one.moved(shift) for form, shift in self.reading.placed() for one in self.definitions_in(form)
        ]

    def definitions_in(self, form: Form) -> list[Definition]:
        """With what the whole program says of them. Their offsets are those of the form."""
        return definitions_in(form, self.context)

    def definition_of(self, naming: Naming) -> Definition:
        return definition_of(naming, self.context)

    def assumptions_for(self, routine: Routine) -> Assumptions:
        """The effects that the whole program gives to what a body runs."""
        return whole_program(self.context).refined(routine).assumptions

    @property
    def skipped_definitions(self) -> list[Definition]:
        return [one.moved(shift) for form, shift in self.reading.placed(True) for one in form.definitions]

    @cached_property
    def tests(self) -> list[Test]:
        tests, heading = [], ""
        # Where the only tests are in an arm of `[if]` that was skipped, its flag was probably a guess.
        for form, shift in self.reading.placed(skipped=not any(form.tests for form in self.reading.forms)):
            tests += [Test(start + shift, end + shift, heading) for start, end in form.tests]
            heading = heading if form.heading is None else form.heading
        return tests

    def definition_at(self, offset: int) -> Definition | None:
        form, shift = self.form_at(offset)
        inside = (one for one in self.definitions_in(form) if one.start <= offset - shift <= one.end)
        return next((one.moved(shift) for one in inside), None)

    def start_of_form(self, offset: int) -> int:
        starts = self.reading.starts
        return starts[place - 1] if (place := bisect_right(starts, offset)) else 0

    def form_at(self, offset: int) -> tuple[Form, int]:
        for start, form in reversed(self.reading.skipped):
            if start <= offset < start + len(form.text):
                return form, start - form.origin
        place = bisect_right(self.reading.starts, offset) - 1
        if place < 0:
            return Form(0), 0
        form = self.reading.forms[place]
        return form, self.reading.starts[place] - form.origin

    def token_at(self, offset: int) -> tuple[Token | None, Form, int]:
        form, shift = self.form_at(offset)
        found = (t for t in chain(form.inner, form.tokens) if t.start <= offset - shift <= t.end)
        token = next(found, None)
        return None if token is None or token.op in NOT_WORDS else token, form, shift

    def use_at(self, offset: int) -> Use | None:
        token, form, shift = self.token_at(offset)
        if token is None:
            return None
        start, end = token.start + shift, token.end + shift
        text, word, literal = self.text[start:end], token.word, None
        effect = effect_text(word) if word else ""
        if token.op == Op.LITERAL and self.target.system.typed:
            effect = f"( -- {token.value[0].name} )"
            literal = token.value[0].value
        elif token.op == Op.LITERAL and word is None:
            base = form.found(Register.BASE) or 10
            number = read_number(text, form.writes.get(Register.BASE, base))
            literal = number.value if isinstance(number, Double) else number
            literal = token.value[0].value if isinstance(token.value[0].value, int) else literal
            item = token.value[0]
            effect = str(Effect(outcomes=(spread([item._replace(name=item.kind.value)], 0),)))
        elif token.op == Op.NAME:
            effect = next((one.effect_text for one in self.definitions_in(form) if one.word is word), effect)
        defining, mentioned = token.op == Op.NAME, token.op == Op.MENTION
        return Use(start, end, text, word, literal, effect, token.interpreted, defining, mentioned)

    def step_at(self, offset: int) -> Step | None:
        token, form, _ = self.token_at(offset)
        if token is None:
            return None
        if token in form.steps:
            return form.steps[token]
        inside = (one for one in form.routines if one.opener.start <= token.start)
        steps = (step_in(one, token.start, self.assumptions_for(one), typed_inputs(one)) for one in inside)
        return next(filter(None, steps), None)

    def takes_numbers(self, definition: Definition) -> bool:
        """Whether small numbers are meaningful inputs: nothing says that one is an address or a token."""
        effect = definition.effect
        if effect is None or any(_POINTER.search(slot.name.lower()) for slot in effect.cells):
            return False
        if self.target.system.typed:
            return all(slot.kind is not Kind.ADDRESS for slot in effect.cells)
        form, _ = self.form_at(definition.start)
        bodies = [(body, claim) for body, claim in form.bodies if claim.name == definition.word.name]
        return not effect.cells or not any(points_with_inputs(*one, self.target) for one in bodies)

    def documentation(self, definition: Definition) -> str:
        """The comment lines just above a definition, and the remark on its first line."""
        text = self.text
        head = max(text.rfind("\n", 0, definition.start), text.rfind("\r", 0, definition.start)) + 1
        lines: list[str] = []
        for line in reversed(text[max(head - 4000, 0) : head].splitlines()[-_LONGEST_DOCUMENTATION:]):
            marker, _, rest = line.strip().partition(" ")
            if marker.lower() not in ("\\", "\\g"):
                break
            lines.insert(0, rest.strip())
        form, shift = self.form_at(definition.start)
        position = definition.name_end
        for token in form.tokens:
            start = token.start + shift
            if start < position:
                continue
            same_line = not any(end in text[definition.name_end : start] for end in "\r\n")
            if token.op == Op.COMMENT and token.value and (same_line or not text[position:start].strip()):
                position = token.end + shift
                if " ".join(token.value.split()) not in definition.comment:
                    lines.append(token.value[2:].removesuffix(")" if token.value[0] == "(" else "").strip())
            elif not same_line:
                break
        return "\n".join(line for line in lines if line.strip("-=*_ ") and "forth-lsp:" not in line)
