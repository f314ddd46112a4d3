"""e4thcom's `\\res`, which gives a board the addresses of just those registers that a file names."""

from runtime.link.program import Program


class Resources:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._numbers: dict[str, int] = {}

    def follow(self, line: str, path: str) -> list[tuple[str, int]]:
        """The constants that a `\\res` line exports. Raises LookupError for what it names in vain."""
        verb, *names = line.split() or [""]
        if verb.lower() == "mcu:" and names:
            name = names[0].removesuffix(".efr") + ".efr"
            found = self._program.resolve(name, path, True)
            if not found:
                raise LookupError(f"the file `{name}` was not found")
            self._read(self._program.lines(found))
        elif verb.lower() == "export":
            if missing := [name for name in names if name.lower() not in self._numbers]:
                raise LookupError(f"`{missing[0]}` is in no resource file")
            return [(name, self._numbers[name.lower()]) for name in names]
        else:
            self._read([line])
        return []

    def _read(self, lines: list[str]) -> None:
        for line in lines:
            words = line.partition("\\ ")[0].lower().split()
            for number, verb, name in zip(words, words[1:], words[2:], strict=False):
                digits = number.removeprefix("$")
                if verb == "equ" and digits and not digits.strip("0123456789abcdef"):
                    self._numbers[name] = int(digits, 16)
