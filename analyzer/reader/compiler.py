"""Opens, fills and closes colon definitions, and recovers from one that has no `;`."""

import re

from analyzer.diagnostics.codes import diagnostic
from analyzer.diagnostics.diagnostic import Edit, Fix
from analyzer.inference.display import plural
from analyzer.inference.routine import Colon
from analyzer.language.effect import Slot
from analyzer.language.facts import Cause, Reason
from analyzer.language.source import Source
from analyzer.language.syntax import forms
from analyzer.language.syntax.grammar import Lexeme
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word, model_of
from analyzer.reader.draft import Draft, Finisher, Naming
from analyzer.reader.environment import Register
from analyzer.reader.polyfills import looks_for_opener, polyfilled
from analyzer.reader.state import Loader, ReaderState
from analyzer.reader.top_level import TopLevel

_THEN_IMMEDIATE = re.compile(r"(?i)\s*(?:(?:compile-only|restrict)\s+)?immediate(?!\S)")
_UNCLOSED = {
    "QUOTATION_CLOSE": "this quotation has no `;]`",
    "BRACKET_CLOSE": "this `[` has no `]`",
    "TEST_CLOSE": "this test has no `}T`",
}
_CONTROL_STACK = (Role.CS_PICK, Role.CS_ROLL, Role.CS_DROP)


class Compiler(ReaderState):
    def __init__(self, load: Loader, path: str, source: Source) -> None:
        super().__init__(load, path, source)
        self.closing: Word | None = None
        """The word whose definition has ended, and is being finished."""
        self.top = TopLevel(self)

    # Steps.

    def literal(self, token: Token) -> None:
        if self.draft and self.compiling:
            self.draft.run.append(token)
        else:
            self.top.step(token)

    def give(self, token: Token, *slots: Slot) -> None:
        """Leaves these on the stack, now or when the definition runs."""
        self.literal(token.as_op(Op.LITERAL, slots))

    def emit(self, op: Token) -> None:
        if self.draft:
            self.draft.emit(op)

    def compile(self, word: Word, token: Token) -> None:
        if word.model:
            for step in model_of(word, self.target):
                self.compile(step, token)
            return
        op = token if token.word is word else token.calling(word)
        if word.category == "local":
            op.op = Op.LOCAL
        else:
            op.op = Op.CALL if word.role in _CONTROL_STACK else word.role or Op.CALL
        self.emit(op)

    def give_up(self, token: Token, reason: Reason) -> None:
        if self.draft:
            self.draft.opaque = True
            self.draft.emit(token.as_op(Op.UNKNOWN, reason))
        if not self.compiling:
            self.top.lose()

    # Definitions.

    def begin_definition(self, naming: Naming) -> None:
        if self.draft:
            self.close(self.site, quietly=True)
        self.draft = Draft(naming, [Lexeme("COLON", self.site)], self.get(Register.CURRENT))
        self.compiling = True
        if naming.word.name:
            self.set(Register.DEFINED_SINCE_LOSS, True)

    def begin_nameless(self, token: Token, latest: bool = False) -> Word:
        word = Colon("", self.path)
        if latest:
            self.make_latest(word)
        self.begin_definition(Naming(word, token.start, token.start, token.end, token.end))
        return word

    def end_definition(self, token: Token) -> None:
        draft = self.draft
        if draft is None:
            self.outside_definition(token)
            return
        if self.depth and self.site.word and self.site.word.name.lower() == ";code":
            self.give_up(token, Reason(Cause.MACHINE_CODE, f"{self.site.quoted} makes machine code of it"))
        draft.mark("SEMICOLON", token)
        # Small systems keep nothing on the stack while they compile, and their users pass items this way.
        if draft.bracket and self.target.system.hosted and not (draft.opaque or self.depth):
            bracket, depth = draft.bracket
            left = self.top.state.cells[depth:]
            if left and all(item.token and item.token.interpreted for item in left):
                message = f"what was worked out between `[` and `]` leaves {plural(len(left), 'cell')} at `;`"
                self.report("unbalanced-control", bracket, message, "`literal` compiles a cell")
                self.top.lose()
        self.close(token)

    def stop_compiling(self, token: Token) -> None:
        if self.draft and self.draft.headless:
            self.close(token, quietly=True)
        elif self.draft and self.compiling:
            self.draft.mark("BRACKET_OPEN", token)
            self.draft.bracket = self.draft.bracket or (token, len(self.top.state.cells))
        self.compiling = False

    def resume_compiling(self, token: Token) -> None:
        if self.draft is None:
            self.begin_nameless(token)
            assert self.draft is not None
            self.draft.headless = self.draft.opaque = True
        elif not self.compiling:
            # What was compiled from inside the brackets belongs to the definition.
            run, self.draft.run = self.draft.run, []
            self.draft.mark("BRACKET_CLOSE", token)
            self.draft.run = run
            self.compiling = True

    def close(self, end: Token, quietly: bool = False) -> None:
        draft = self.draft
        assert draft is not None
        self.draft, self.compiling, self.closing = None, False, draft.naming.word
        naming, word = draft.naming, draft.naming.word
        if draft.lexemes[-1].type != "SEMICOLON":
            draft.mark("SEMICOLON", end)
            draft.broken = True
        procedure, repairs = forms.parse("definition", draft.lexemes)
        if repairs and not (quietly or draft.opaque or draft.broken):
            self.report_repair(repairs[0])
        draft.broken = draft.broken or bool(repairs)
        immediate = word.immediate or bool(_THEN_IMMEDIATE.match(self.source.text, self.source.position))
        finisher = Finisher(draft, self.target, immediate)
        naming.routine = finisher.finish(procedure, word)
        self.closing = None
        naming.end = max(end.end, naming.name_end)
        self.form.routines += finisher.routines
        standard = polyfilled(self, word, immediate, finisher.routines)
        if standard:
            word.behave_as(standard)
            if standard.role == Role.PAREN:
                self.set(Register.NESTED_COMMENTS, looks_for_opener(naming.routine) or None)
        steers = standard is not None and bool(standard.immediate or standard.role or standard.acts)
        for routine in finisher.routines:
            routine.stands_for_builtin, routine.in_test = steers, bool(self.open_test)
        if not steers:
            self.form.diagnostics += finisher.diagnostics
        if word.name and self.fresh.get(word, -1) < 0:
            self.reveal(word, draft.wordlist)

    def report_repair(self, repair: forms.Repair) -> None:
        stray = f"{repair.token.quoted} closes nothing here"
        message = _UNCLOSED.get(repair.terminal, "this is not complete") if repair.missing else stray
        self.report("unbalanced-control", repair.token, message)

    def outside_definition(self, token: Token) -> None:
        if not self.depth and token.start > self.doubt_until and not self.get(Register.NAMES_UNKNOWN):
            self.report("compile-only", token, f"{token.quoted} works only inside a definition")
        self.doubt_line()
        self.top.lose()

    # A definition that has no `;`.

    def starts_anew(self, definer: Word, token: Token) -> bool:
        """A `:` that starts a line, no further in than the open definition, shows that this has no `;`.

        So does any defining word, where one of the user's words has opened it and could not be followed.
        """
        assert self.draft is not None
        opener = self.draft.lexemes[0].value.word
        if definer.role != Role.COLON and not (self.draft.opaque and opener and not opener.native):
            return False
        text, opened = self.file.text, self.draft.naming.start
        line = text.rfind("\n", 0, token.start) + 1
        if line <= opened or text[line : token.start].strip() or token.start - line > _column(text, opened):
            return False
        self.abandon(line)
        return True

    def abandon(self, limit: int) -> None:
        """Ends the definition where its indented lines end, and reads on from there."""
        draft, form, text = self.draft, self.form, self.file.text
        assert draft is not None
        naming = draft.naming
        outdented = re.compile(rf"^[ \t]{{0,{_column(text, naming.start)}}}[^\s\\(]", re.MULTILINE)
        match = outdented.search(text, naming.name_end, limit)
        cut = match.start() if match else limit
        # A word that we could not follow may have ended it, unless that word comes after its end.
        doubt = next((token.start for token in form.undefined if token.start > naming.start), None)
        draft.opaque = draft.opaque and (doubt is None or doubt < cut)
        cut = limit if draft.opaque else cut
        # A `;` that did not end it has been given another meaning, as in a cross compiler.
        redefined = any(
            t.start > naming.start and t.word and t.word.path and t.word.name == ";" for t in form.tokens
        )
        opener = draft.lexemes[0].value.word
        # One of the user's words may have opened it, to be ended in a way that we could not follow.
        if opener and opener.native and not (draft.opaque or draft.broken or redefined):
            name = f"`{naming.word.name}`" if naming.word.name else "this word"
            span = naming.start, max(naming.name_end, naming.start + 1)
            end = max(t.end for t in form.tokens if t.start < cut and text[t.start] != "\\")
            found = diagnostic("unclosed-definition", *span, f"the definition of {name} has no `;`")
            self.add_diagnostic(found._replace(fix=Fix("Add `;`", (Edit(end, end, " ;"),))))
        draft.run = [op for op in draft.run if op.start < cut]
        form.tokens[:] = [token for token in form.tokens if token.start < cut]
        form.undefined = [token for token in form.undefined if token.start < cut]
        form.diagnostics = [found for found in form.diagnostics if found.start < cut]
        self.looked_ahead()
        last = form.tokens[-1]
        self.close(Token(last.end, last.end, Role.SEMICOLON), quietly=True)
        # From the line end before it, so that the form ends there.
        self.file.position = cut - (cut < len(text) and text[cut - 1] == "\n")


def _column(text: str, offset: int) -> int:
    return offset - text.rfind("\n", 0, offset) - 1
