"""What ends a conversation. Each message names the cause, for the user."""


class LinkFault(Exception):
    pass


class Unreachable(LinkFault):
    """The system could not be started or opened, or does not answer."""


class Lost(LinkFault):
    """It was unplugged, was reset or has ended."""


class Crashed(Lost):
    """Its process died of a fault that other systems throw for."""

    def __init__(self, cause: str, death: str) -> None:
        super().__init__(f"{cause}: {death}")
        self.cause = cause


class Runaway(LinkFault):
    """The code that it was given runs or prints without end."""


class Cancelled(LinkFault):
    def __init__(self) -> None:
        super().__init__("it was stopped")
