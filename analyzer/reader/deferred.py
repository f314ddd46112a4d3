"""A deferred word, whose effect is that of the action that loading has given it."""

from analyzer.language.effect import Effect
from analyzer.language.words.word import Word


class Deferred(Word):
    """An action is inferred when a caller asks. Another may be set later, so no caller is held to it."""

    assigned: tuple[Word, ...] = ()
    _trusted = True

    def _of_action(self) -> Effect | None:
        effects = (action.effect for action in reversed(self.assigned))
        return next((one for one in effects if one and one.outcomes and one != Effect()), None)

    @property
    def effect(self) -> Effect | None:
        return (self._of_action() if self.assigned else None) or self._stated

    @effect.setter
    def effect(self, effect: Effect | None) -> None:
        self._stated, self.assigned = effect, ()

    @property
    def trusted(self) -> bool:
        return self._trusted and not (self.assigned and self._of_action())

    @trusted.setter
    def trusted(self, trusted: bool) -> None:
        self._trusted = trusted
