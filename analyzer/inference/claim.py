"""What the source says of a body."""

from typing import NamedTuple

from analyzer.language.syntax.tokens import Token


class Claim(NamedTuple):
    """What the source says of a body, and how far the body may be held to it."""

    name: str
    comment: Token | None = None
    """Its value is the StackComment."""
    hidden_inputs: int = 0
    """Cells that the comment may leave out, such as the address that `does>` gets."""
    lenient: bool = False
    """The comment may be about something else: what a macro compiles, or what a defining word defines."""
    state_smart: bool = False
    """It runs or compiles as it finds the state, so that its depths may differ."""

    @property
    def varies(self) -> bool:
        """Whether the comment may mean that the depth varies."""
        return self.comment is not None and self.comment.value.vague

    @property
    def binding(self) -> bool:
        """Whether the body can be said to disagree with its comment."""
        return self.comment is not None and not self.comment.value.vague and not self.lenient
