"""All that a program stores in a deferred word, a value, a variable or a table of tokens."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from analyzer.checks.whole_program.flows import RESULT, Flow, Place, flows_of, flows_while_loading
from analyzer.checks.whole_program.search import Found, OutOfReach, Search
from analyzer.inference.routine import Routine
from analyzer.language.syntax.tokens import Token
from analyzer.language.values import Xt
from analyzer.language.words.word import Word
from analyzer.reader.draft import Naming
from analyzer.reader.form import Form

_OWN_MEMORY = frozenset(["defer", "value", "variable", "create", "constant"])
_MOST_PLACES = 12
_MOST_FORMS = 200


class Action(NamedTuple):
    """A word whose token is stored, and where."""

    word: Word
    form: Form
    token: Token


@dataclass
class Contents:
    actions: list[Action] = field(default_factory=list)
    open: bool = False
    """Whether it is also given a token of which nothing is known."""
    exact: bool = True
    """Whether all stores can be seen: not so for an input, or a field that other addresses may reach."""
    users: list[Routine] = field(default_factory=list)
    """The bodies in which its name stands."""


class Holders:
    def __init__(self, search: Search) -> None:
        self._search = search
        self._contents: dict[Place, Contents] = {}

    def contents(self, place: Place, word: Word | None) -> Contents:
        if place not in self._contents:
            found = self._collect(place, word, everywhere=False)
            if not found.actions and not found.open and word and word.path and _is_own_memory(place, word):
                # A library's hook is set by the programs that use it.
                with suppress(OutOfReach):
                    found = self._collect(place, word, everywhere=True)
            self._contents[place] = found
        return self._contents[place]

    def _collect(self, start: Place, word: Word | None, everywhere: bool) -> Contents:
        contents, places = Contents(), [start]
        homes = {start.name: word} if word else {}
        seen: set[Flow] = set()
        for place in places:
            home, namings = homes.get(place.name), 0
            contents.exact &= home is not None and _is_own_memory(place, home)
            for count, found in enumerate(self._forms(place, home, everywhere)):
                if count == _MOST_FORMS:
                    contents.open = True
                    break
                own = [one for one in found.form.namings if one.word.name.lower() == place.name]
                namings += len(own)
                if place == start:
                    contents.users += found.form.routines
                for form, flow in self._flows(found, place, own, homes):
                    if flow.place not in places or flow in seen:
                        continue
                    seen.add(flow)
                    source = flow.source
                    if (
                        isinstance(source, Xt)
                        and source.word.category == "defer"
                        and not source.word.declaration
                    ):
                        homes[source.word.name.lower()], source = source.word, Place(source.word.name.lower())
                    if isinstance(source, Xt):
                        contents.actions.append(Action(source.word, form, flow.token))
                    elif source is None or len(places) == _MOST_PLACES:
                        contents.open = True
                    elif source not in places:
                        places.append(source)
            # Places are told apart by their names alone.
            contents.exact &= namings < 2
        return contents

    def _forms(self, place: Place, home: Word | None, everywhere: bool) -> Iterable[Found]:
        if home and _is_own_memory(place, home):
            return self._search.storing(home, everywhere)
        return self._search.near(place.name, home)

    def _flows(
        self, found: Found, place: Place, own: list[Naming], homes: dict[str, Word]
    ) -> Iterator[tuple[Form, Flow]]:
        form = found.form
        for routine in form.routines if place.input != RESULT or own else ():
            flows = flows_of(routine)
            homes.update(flows.homes | homes)
            yield from ((form, flow) for flow in flows.stores)
        yield from ((form, flow) for flow in flows_while_loading(form))
        for naming in own if place.input is None else ():
            word = naming.word
            given = word.effect.outcomes[0].cells if word.category == "constant" and word.effect else ()
            value = given[0].value if given else word.initial
            if isinstance(value, Xt):
                token = next((one for one in form.tokens if one.start == naming.name_start), form.tokens[0])
                yield form, Flow(value, place, token)
            elif word.category == "create":
                yield from _laid_down(found, naming, place)


def _is_own_memory(place: Place, word: Word) -> bool:
    return place.input is None and word.category in _OWN_MEMORY


def _laid_down(found: Found, table: Naming, place: Place) -> Iterator[tuple[Form, Flow]]:
    """The tokens that `,` puts after a name, up to the next name."""
    for number in range(found.place, len(found.file.forms)):
        form = found.file.forms[number]
        start = table.name_start if form is found.form else -1
        end = next((one.start for one in form.namings if one.start > start), None)
        for flow in flows_while_loading(form):
            if not flow.place.name and start < flow.token.start and (end is None or flow.token.start < end):
                yield form, flow._replace(place=place)
        if end is not None:
            return
