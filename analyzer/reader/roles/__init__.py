"""What built-in words do to the text interpreter when they run, by the role that their table gives them."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.roles import Role

if TYPE_CHECKING:
    from analyzer.reader.reader import Reader

Handler = Callable[["Reader", Token], None]
ROLES: dict[Op | Role, Handler] = {}


def role(*roles: Op | Role) -> Callable[[Handler], Handler]:
    def register(handler: Handler) -> Handler:
        ROLES.update(dict.fromkeys(roles, handler))
        return handler

    return register
