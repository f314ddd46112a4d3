"""The text interpreter: reads one form, word by word, without running anything."""

import re
from collections.abc import Callable, Iterable
from itertools import takewhile
from sys import intern

from analyzer.diagnostics.codes import diagnostic
from analyzer.diagnostics.diagnostic import replacing
from analyzer.diagnostics.look_alikes import look_alike
from analyzer.inference.state import Item
from analyzer.language.effect import Slot
from analyzer.language.facts import Cause, Reason
from analyzer.language.flow.control import CONTROL_ROLES
from analyzer.language.includes import SUFFIXES
from analyzer.language.limits import DEEPEST_MACRO, MOST_MACRO_STEPS
from analyzer.language.numbers import read_number
from analyzer.language.source import NAME, Source
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.values import Xt
from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word, builtins, chip_variable
from analyzer.reader import glued, tests
from analyzer.reader.compiler import Compiler
from analyzer.reader.draft import Draft, Naming
from analyzer.reader.environment import Register
from analyzer.reader.expansion import Walk
from analyzer.reader.interface import Abandoned
from analyzer.reader.roles import ROLES, defining, register_all

_COMPILED_CONTROL = CONTROL_ROLES - {Role.CS_PICK, Role.CS_ROLL, Role.CS_DROP}
_OPENERS = (Role.IF, Role.DO, Role.QUESTION_DO, Role.BEGIN, Role.CASE)
_LITERAL_RUNNERS = ("lit", "(lit)", "(literal)", "dolit")
"""What systems compile before the value of a literal."""
_FLOAT = re.compile(r"-?[0-9]+\.[0-9]*[eE][0-9]?")
_COLON_OR_SEMICOLON = re.compile(r"(?<!\S);(?!\S)|^[ \t]*:", re.MULTILINE)
_QUOTED = re.compile(r'"(?: +|(?:[^"\\\s]|\\.)(?:[^"\\\n]|\\.)*)"(?!\S)')
_PREFIXES = {"->": "to", "+>": "+to", "`": "[']"}
"""Current gforth reads these, with a name straight after them, as those words."""
_HOLDERS = ("local", "value", "2value", "fvalue", "defer")
_OLDER_PARSING_WORDS = ("ascii", "compile")
_LONG_HEADER = 3
_MOST_IDLE_STEPS = 1000
_CLOSERS = {'"': '"', "(": ")"}
_NESTING = {
    **dict.fromkeys((Role.IF, Role.DO, Role.QUESTION_DO, Role.BEGIN, Role.CASE, Role.WHILE), 1),
    **dict.fromkeys((Role.THEN, Role.LOOP, Role.PLUS_LOOP, Role.UNTIL, Role.AGAIN, Role.ENDCASE), -1),
    Role.REPEAT: -2,
}
_INTERPRETABLE = frozenset(
    [
        Role.I,
        Role.J,
        Role.K,
        Role.TO_R,
        Role.R_FROM,
        Role.R_FETCH,
        Role.RDROP,
        Role.TWO_TO_R,
        Role.TWO_R_FROM,
        Role.TWO_R_FETCH,
        Role.EXIT,
        Role.BRACKET_TICK,
        Role.BRACKET_CHAR,
    ]
)
"""Systems differ on these, and many let them be interpreted."""

register_all()


class Reader(Compiler):
    steps = 0
    """The work done for the word at `site`."""
    _progress: object = None

    def read(self) -> None:
        """Reads to the end of a line at which nothing is open, or all of an evaluated string."""
        source, form, in_file = self.source, self.form, self.source is self.file
        text, lookup, seen, search = (
            source.text,
            self.environment.visible.get,
            form.reads.setdefault,
            NAME.search,
        )
        size, record, literal = len(text), form.tokens.append, self.load.literal
        worked, strict = False, self.target.dialect == "forth2012"
        while match := search(text, source.position):
            start, end = match.span()
            draft = self.draft
            if start >= source.limit and draft is None:
                source.position = max(source.position, source.limit)
                return
            if draft is None and worked and not self.open_test and in_file:
                line_end = text.find("\n", source.position, start)
                if line_end >= 0:
                    source.position = line_end + 1
                    return
            elif (
                not worked and len(form.tokens) > _LONG_HEADER and in_file and match[0] != "\\" and not draft
            ):
                # Kept apart from the line after it, which may have to be read again on every load.
                line_end = text.rfind("\n", source.position, start)
                if line_end >= 0:
                    source.position = line_end + 1
                    return
            source.position = end + (end < size and text[end] != "\n")
            spelling = match[0]
            name = intern(spelling.lower())
            word = draft.locals.get(name) if draft and draft.locals else None
            if word is None:
                word = lookup(name)
                seen(name, word)
            if in_file:
                token = Token(start, end, Op.CALL, word, None, not self.compiling)
                record(token)
            else:
                token = Token(self.site.start, self.site.end, Op.CALL, word)
            if word is None:
                if slots := literal(spelling, self.get(Register.BASE)):
                    token.op, token.value, worked = Op.LITERAL, slots, True
                    if len(slots) > 1 and in_file:
                        self._check_double(token, spelling)
                    self.literal(token)
                    if strict and read_number(spelling, self.get(Register.BASE), strict=True) is None:
                        self.report("non-portable", token, f"`{spelling}` is not a number in Forth 2012")
                    continue
                token.word = word = self.find(name) or self.extension(token, name)
                if word is None:
                    token.word = word = self._by_its_shape(token, spelling)
            elif (
                draft
                and self.compiling
                and not (word.immediate or word.role or word.defines or word.category == "local")
            ):
                draft.run.append(token)
                if in_file and not strict:
                    self._compile_ordinary(draft)
                continue
            if in_file:
                self.site, self.steps = token, 0
            worked = worked or word is None or word.role != Role.BACKSLASH
            if (self.open_test or name in tests.OPENERS) and tests.in_test(self, token, name):
                continue
            if word is None:
                self._unknown(token, spelling)
            else:
                self.perform(word, token)
        source.position = size if self.draft else max(source.position, source.limit)

    def _compile_ordinary(self, draft: Draft) -> None:
        """Goes on while there are only calls and locals, which is most of any text."""
        source, lookup, seen = self.source, self.environment.visible.get, self.form.reads.setdefault
        local, record, compile, end = draft.locals.get, self.tokens.append, draft.run.append, 0
        for match in NAME.finditer(source.text, source.position):
            name = match[0].lower()
            if word := local(name):
                op = Op.LOCAL
                if word.category != "local":
                    break
            elif (word := lookup(name)) and not (word.immediate or word.role or word.defines):
                op = Op.CALL
                seen(intern(name), word)
            else:
                break
            start, end = match.span()
            record(token := Token(start, end, op, word))
            compile(token)
        if end:
            source.pass_delimiter(end)

    def _by_its_shape(self, token: Token, spelling: str) -> Word | None:
        """What a system makes of a name that is in no dictionary."""
        system, source = self.target.system, self.source
        if system.glued_comments and spelling[0] == "\\":
            return self.builtin("\\")
        if system.chip_variables and spelling.lower().startswith(system.chip_variables):
            return chip_variable(spelling.lower())
        if system.quoted_strings and self.in_file and _QUOTED.match(source.text, token.start):
            token.end = source.position = token.start + 1
            return self.builtin('s\\"')
        prefix = next((one for one in _PREFIXES if spelling.startswith(one)), "")
        named = (
            self.find(spelling[len(prefix) :]) if prefix and system.quoted_strings and self.in_file else None
        )
        if named and (prefix == "`" or named.category in _HOLDERS):
            token.end = source.position = token.start + len(prefix)
            return self.builtin(_PREFIXES[prefix])
        return None

    def perform(self, word: Word, token: Token) -> None:
        if self.compiling and not word.immediate:
            if word.defines and self.source is self.file and self.starts_anew(word, token):
                return
            self.compile(word, token)
        else:
            self.execute(word, token)

    def execute(self, word: Word, token: Token) -> None:
        if token.word is not word:
            token = token.calling(word)
        compiled = word.role in _COMPILED_CONTROL or (word.compile_only and not self.draft and not self.depth)
        if compiled and self._as_compiling_word(word, token):
            return
        if self.draft and word.name.endswith(",") and (known := self._harmless_instruction(word)):
            self.top.step(token.calling(known))
        elif handler := ROLES.get(word.role):
            handler(self, token)
        elif word.actions:
            defining.act(self, token)
        elif word.body is not None and word.body.walked:
            given = (
                [item for item in self.top.state.cells[-3:] if isinstance(item.value, Xt)]
                if word.acts and not (self.depth or self.compiling)
                else []
            )
            self._nested(token, Walk(self, token).run)
            if given:
                self._note_method(given[-1])
        elif word.immediate and word.native and self.compiling:
            self.compile(word, token)
        elif word.role == Role.EXECUTE and isinstance(xt := self.top.peek(), Xt):
            self.top.pop(token)
            self._nested(token, lambda: self.execute(xt.word, token))
        else:
            if self.draft and word.primitive == "," and self.draft.ends_with(_LITERAL_RUNNERS):
                item = self.top.pop(token)
                self.draft.run[-1] = token.as_op(
                    Op.LITERAL, (item.slot._replace(value=item.value, source=None),)
                )
                return
            if self.draft and word.name.endswith(",") and not word.immediate:
                self.give_up(token, Reason(Cause.MACHINE_CODE, f"{token.quoted} lays down code in it"))
            elif self.compiling and word.category == "create" and word.effect is None:
                self.give_up(
                    token, Reason(Cause.MACRO, f"what {token.quoted} compiles could not be followed")
                )
            if word.category == "word" and not (word.effect and word.trusted):
                self.doubt_line()
            self.top.call(token)

    def _note_method(self, given: Item) -> None:
        """A word that takes a token and the name of a selector, as object systems have, gives it a method."""
        named = self.tokens[-1].word if self.tokens[-1].op in (Op.MENTION, Op.NAME) else None
        if named and named.dispatches and given not in self.top.state.cells and isinstance(given.value, Xt):
            effect = given.value.word.effect
            if effect and effect.outcomes and named.effect is None:
                # Other classes may give it other methods, so callers are not held to this one.
                selector = self.amend(named)
                selector.effect, selector.trusted, selector.declaration = effect, False, ""

    def _harmless_instruction(self, word: Word) -> Word | None:
        """By its name, as a system's assembler is often a library that the program loads."""
        known = self.builtin(word.name.lower())
        return known if known and known.row and known.row.has("instruction") else None

    def _as_compiling_word(self, word: Word, token: Token) -> bool:
        """Deals with a word that is meant for definitions, unless it may be interpreted like any other."""
        if self.draft:
            self.compile(word, token)
            if self.draft.at_once:
                self._count_structure(token)
        elif word.role in _OPENERS and self.target.system.interprets_control:
            # Some systems compile a control structure outside a definition, and run it at its end.
            self.begin_nameless(token)
            assert self.draft is not None
            self.draft.at_once, self.draft.opaque = 1, True
            self.compile(word, token)
        elif (
            word.role in ROLES
            or word.role in _INTERPRETABLE
            or not (word.immediate or word.role == Role.LEAVE)
        ):
            return False
        else:
            self.outside_definition(token)
        return True

    def _count_structure(self, token: Token) -> None:
        draft = self.draft
        assert draft is not None and token.word is not None
        draft.at_once += _NESTING.get(token.word.role, 0)
        if draft.at_once <= 0:
            self.end_definition(token)
            self.top.call(token.calling(draft.naming.word))
            self.top.doubt()

    def _unknown(self, token: Token, spelling: str) -> None:
        token.value = spelling
        if self.source is self.file and (found := look_alike(spelling, token.start)):
            self.form.diagnostics += [found] * (token.start > self.doubt_until)
            self.give_up(token, Reason(Cause.UNDEFINED_WORD, f"`{spelling}` is not defined"))
            # It may have been meant to start a comment or a string.
            self.doubt_until = self.source.line_end
            if self.draft:
                self.draft.broken = True
            return
        if self.in_file and token.start > self.doubt_until and (join := glued.join_in(self, spelling)):
            self._read_as_two(token, spelling, join)
            return
        if spelling == "(*" and self.in_file and "*)" in self.source.text[self.source.position :].split():
            self.undefined(token)
            self.looked_ahead()
            # Many systems have it, and it can hardly mean anything else.
            ROLES[Role.BLOCK_COMMENT](self, token)
            return
        if spelling.lower() in _OLDER_PARSING_WORDS and self.compiling and self.source.names_ahead():
            self.undefined(token)
            # The name after it is no call, on any system that has it.
            older = builtins(self.target._replace(dialect="pforth"))[spelling.lower()]
            ROLES[older.role](self, token.calling(older))
            return
        if self._is_file_for_unknown_word(spelling):
            token.op = Op.PARSED
            self.include(token, spelling, once=True)
            return
        presumed = not self.compiling and token.start <= self.doubt_until and self.source is self.file
        self.undefined(token)
        if [t.word and t.word.role for t in self.form.tokens[-2:-1]] == [Role.ALSO]:
            self.set(Register.ORDER_UNKNOWN, True)
        self.give_up(token, Reason(Cause.UNDEFINED_WORD, f"`{spelling}` is not defined", spelling))
        if presumed and self.form.tokens[-2:-1] and self.form.tokens[-2].word is None:
            # It may be the name that an unknown defining word has just defined.
            self.reveal(Word(spelling, self.path, "word"))
        closer = _CLOSERS.get(spelling[-1])
        if (
            closer
            and spelling != "("
            and self.source.text.find(closer, self.source.position, self.source.line_end) >= 0
        ):
            self.note(*self.source.up_to(closer)[:2], Op.PARSED)
        elif not self.compiling and self.source is self.file:
            self.doubt_until = self.source.line_end
            self._open_if_colon(token, spelling)

    def _is_file_for_unknown_word(self, name: str) -> bool:
        """Many systems have a word of their own for `include`, such as `fload`."""
        if self.draft or not self.in_file or not name.lower().endswith(SUFFIXES) or len(self.tokens) < 2:
            return False
        before = self.tokens[-2]
        if before.op != Op.CALL or before.start < self.file.line_start:
            return False
        if before.word and (before.word.native or before.word.category not in ("word", "code")):
            return False
        self.forbid_replay()
        return self.load.resolve(name, self.path) is not None

    def _open_if_colon(self, token: Token, name: str) -> None:
        """An unfollowed word such as `:method` starts a definition, if only that can explain a `;`."""
        if self.draft or self.open_test or not name.startswith(":") or self.depth > 1:
            return
        self.looked_ahead()
        ahead = _COLON_OR_SEMICOLON.search(self.file.text, self.file.position)
        if ahead and ahead[0] == ";":
            if self.tokens[-1] is token:
                self.parse_name()
            self.begin_nameless(token)
            self.give_up(token, Reason(Cause.MACRO, f"what `{name}` compiles could not be followed"))
            self.draft.broken = True  # type: ignore[union-attr]

    def _check_double(self, token: Token, spelling: str) -> None:
        """In hex, `0.5e` is a double whose last digit is E. It is reported, and read as the float."""
        meant = self.load.literal(spelling, 10) if _FLOAT.fullmatch(spelling) else None
        if meant and self.get(Register.BASE) == 16 and "float" in self.target.system.tables:
            message = (
                f"`{spelling}` is a double here: the base is hexadecimal, and floats are read only in decimal"
            )
            mended = f"[ decimal ] {spelling} [ hex ]" if self.compiling else f"decimal {spelling} hex"
            found = diagnostic("float-mismatch", token.start, token.end, message)
            self.add_diagnostic(found._replace(fix=replacing(token.start, token.end, mended)))
            token.value = meant

    def _read_as_two(self, token: Token, spelling: str, join: glued.Join) -> None:
        self.add_diagnostic(glued.fault(spelling, token.start, join))
        token.end = self.source.position = token.start + join.place
        token.word, token.value = self.find(spelling[: join.place]), None
        if token.word and token.word.role == Role.PAREN:
            # One fault is enough: the body is not also held to this comment.
            token.op, token.end = Op.COMMENT, self.source.up_to(")")[1] + 1
        elif token.word:
            self.perform(token.word, token)
        else:
            token.op, token.value = Op.LITERAL, self.number(spelling[: join.place])
            self.literal(token)

    def number(self, text: str) -> tuple[Slot, ...] | None:
        return self.load.literal(text, self.get(Register.BASE))

    # Other inputs.

    def evaluating(self, token: Token, text: str, job: Callable[[], None] | None = None) -> None:
        def run() -> None:
            self.spend(len(text), self.compiling)
            outer, self.source = self.source, Source(text)
            (job or self.read)()
            self.source = outer

        self._nested(token, run)

    def resolve(self, name: str, uploaded: bool = False) -> str | None:
        self.forbid_replay()
        return self.load.resolve(name, self.path, uploaded)

    def include(self, place: Token, name: str, once: bool, uploaded: bool = False) -> None:
        self.forbid_replay()
        lost = self.top.state.lost
        done = self.load.include(name, self.path, once, uploaded, before=self.top.hand_over)
        if (lost or done.passed_over) and not self.top.state.lost:
            self.top.doubt()
            self.set(Register.ITEMS_LOST, True)
        if done.path:
            self.form.links.append((place.start, place.end, done.path))
        if done.code:
            self.report(done.code, place, done.message, done.help)
        if not done.seen:
            self.set(Register.NAMES_UNKNOWN, True)
            self.top.lose()

    def text_of(self, path: str) -> str | None:
        self.forbid_replay()
        return self.load.text_of(path)

    def load_blocks(self, path: str, numbers: Iterable[int]) -> None:
        self.top.save()
        self.load.read_blocks(path, numbers)

    # Following the user's words.

    def spend(self, steps: int, worth_telling: bool = False) -> None:
        self.steps += steps
        if self.steps > MOST_MACRO_STEPS:
            raise Abandoned(f"it takes more than {MOST_MACRO_STEPS:,} steps" if worth_telling else "")
        if self.steps % _MOST_IDLE_STEPS < steps and not (worth_telling or self.draft):
            # A word that has long stopped parsing and defining is doing the program's own work.
            progress = self.site, self.file.position, len(self.form.headers)
            if progress == self._progress:
                raise Abandoned
            self._progress = progress

    def reset_steps(self) -> None:
        self.steps = 0

    def cannot_follow(self, token: Token) -> None:
        if self.depth:
            raise Abandoned
        self.give_up(token, Reason(Cause.MACRO, f"what {token.quoted} does could not be followed"))

    def _nested(self, token: Token, job: Callable[[], None]) -> None:
        """Does a job that runs other words, and recovers in the outermost one if it is abandoned."""
        outermost, source, before = not self.depth, self.source, self.draft
        self.depth += 1
        try:
            if self.depth > DEEPEST_MACRO:
                raise Abandoned(f"it runs words nested more than {DEEPEST_MACRO} deep")
            job()
        except Abandoned as stop:
            if not outermost:
                raise
            self.source = source
            if stop.limit:
                self.report("not-checked", token, f"{token.quoted} was not followed: {stop.limit}")
            self._unfollowed(token)
            self.top.state.returns.clear()
        finally:
            self.depth -= 1
        if outermost and self.draft not in (None, before) and not self.compiling:
            # It has opened a definition and stopped compiling, so it has ended it in a way of its own.
            self.give_up(token, Reason(Cause.MACHINE_CODE, f"{token.quoted} lays down its code"))
            self.resume_compiling(token)
            self.end_definition(token)

    def _unfollowed(self, token: Token) -> None:
        self.give_up(token, Reason(Cause.MACRO, f"what {self.site.quoted} compiles could not be followed"))
        self.doubt_line()
        if self.get(Register.NEXT_NAME) is not None:
            # It was about to use the name, which must not go to the next definition.
            self.define("word", None)
        if self.file.line_start > self.site.end:
            self.set(Register.NAMES_UNKNOWN, True)
        if self.compiling:
            return
        self.set(Register.ORDER_UNKNOWN, True)
        taken = takewhile(lambda one: one.start > self.site.start, reversed(self.tokens))
        parsed = [one for one in taken if one.op == Op.PARSED and one.value]
        for name in reversed(parsed):
            known = self.get(name.value.lower())
            if not known or (known.path is None and len(parsed) == 1 and token.word and token.word.defines):
                self.reveal(word := Word(name.value, self.path, "word"))
                if len(parsed) == 1:
                    name.op, name.word = Op.NAME, word
                    self.namings.append(Naming(word, self.site.start, name.start, name.end, name.end))
        if token.word and token is self.site and self.in_file:
            self._open_if_colon(token, token.word.name)
