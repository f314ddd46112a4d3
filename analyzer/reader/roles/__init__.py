"""What built-in words do to the text interpreter when they run, by the role that their table gives them."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from analyzer.language.syntax.tokens import Token

if TYPE_CHECKING:
    from analyzer.reader.reader import Reader

Role = Callable[["Reader", Token], None]
ROLES: dict[str, Role] = {}


def role(names: str) -> Callable[[Role], Role]:
    def register(handler: Role) -> Role:
        ROLES.update(dict.fromkeys(names.split(), handler))
        return handler

    return register
