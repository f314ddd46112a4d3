"""Follows the items on the data stack from step to step, to tell which word made each."""

from analyzer.language.words.notation import effect_of
from runtime.debugger.tracker import Position, Tracker

_FETCHES = ("r>", "r@", "2r>", "2r@")


class Origins:
    """A shuffle makes nothing, nor does a way through the return stack or a local."""

    def __init__(self, tracker: Tracker) -> None:
        self._tracker = tracker
        self._cells = tracker.forth.cells[:]
        self.makers: list[Position | None] = [None] * len(self._cells)
        """None for an item from before the start."""
        self._last: tuple[Position, str, bool] | None = None
        self._parked: dict[tuple[int, int], Position | None] = {}
        """The makers of the items that have left the stack, by the depth of the call and the value."""

    def step(self) -> None:
        """Is called before each word."""
        tracker = self._tracker
        cells, site, here = tracker.forth.cells, tracker.frames[-1].site, tracker.position()
        assert site is not None
        if self._last:
            position, name, is_local = self._last
            entered = len(here.path) > len(position.path)
            self._follow(position, "" if entered else name, is_local or name in _FETCHES, cells)
        name = site.name.lower()
        self._cells, self._last = cells[:], (here, name, any(local.name == name for local in site.locals))

    def _follow(self, position: Position, name: str, fetches: bool, cells: list[int]) -> None:
        forth, old, makers, depth = self._tracker.forth, self._cells, self.makers, len(position.path)
        row = None if fetches else forth.built_ins.rows.get(name)
        effect = effect_of(row.notation, forth.target.float_cells) if row else None
        kept = len(old) - len(effect.cells) if effect else -1
        outcomes = effect.outcomes if effect and kept >= 0 else ()
        if outcome := next((one for one in outcomes if kept + len(one.cells) == len(cells)), None):
            made = [position if slot.source is None else makers[kept + slot.source] for slot in outcome.cells]
        elif name in ("pick", "roll") and old and 0 <= old[-1] < len(old) - 1:
            kept = len(old) - 2 - old[-1]
            made = [*makers[kept + (name == "roll") : -1], makers[kept]]
        else:
            pairs = enumerate(zip(old, cells, strict=False))
            kept = next((place for place, (a, b) in pairs if a != b), min(len(old), len(cells)))
            made = [self._parked.get((depth, cell)) if fetches else position for cell in cells[kept:]]
        if name in (">r", "2>r", "to", "{", "{:", "locals|"):
            self._parked.update(
                ((depth, cell), maker) for cell, maker in zip(old[kept:], makers[kept:], strict=True)
            )
        self.makers = makers[:kept] + made
