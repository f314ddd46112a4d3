"""What built-in words do to the text interpreter when they run, by the role that their table gives them."""

from collections.abc import Callable
from importlib import import_module
from pkgutil import iter_modules

from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.roles import Role
from analyzer.reader.interface import Interpreter

Handler = Callable[[Interpreter, Token], None]
ROLES: dict[Op | Role, Handler] = {}


def role(*roles: Op | Role) -> Callable[[Handler], Handler]:
    def register(handler: Handler) -> Handler:
        ROLES.update(dict.fromkeys(roles, handler))
        return handler

    return register


def register_all() -> None:
    """A new file in this folder is found by itself."""
    for module in iter_modules(__path__):
        import_module(f"{__name__}.{module.name}")
