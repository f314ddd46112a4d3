"""Word lists, which are known by name so that they are the same in every load."""


class Wid(str):
    __slots__ = ()


FORTH_WORDLIST = Wid("forth")
ROOT_WORDLIST = Wid("root")
