"""Word lists, which are known by name so that they are the same in every load."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Wid:
    name: str


FORTH_WORDLIST = Wid("forth")
ROOT_WORDLIST = Wid("root")
