"""An address that the analyzer can name."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Address:
    """An address in the data of a named word, or of a system variable such as `base`."""

    owner: str
    offset: int = 0
