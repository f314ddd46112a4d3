"""The cells of memory that later lines, or the user's macros, may ask about."""

from analyzer.language.address import Address
from analyzer.reader.environment import Register
from analyzer.reader.state import ReaderState


def fetch(reader: ReaderState, address: Address) -> object:
    if address.owner == "base":
        reader.set(Register.FETCHED_BASE, base := reader.get(Register.BASE))
        return base
    if address.owner == "state":
        return -reader.compiling
    if address.owner == ">in":
        return reader.source.position - reader.source.line_start
    return reader.get(address)


def store(reader: ReaderState, address: Address, value: object, adding: bool = False) -> bool:
    """False where it has moved the input to a place that is not known."""
    if adding:
        before = fetch(reader, address)
        value = before + value if isinstance(before, int) and isinstance(value, int) else None
    source = reader.source
    if address.owner == "base":
        known = isinstance(value, int) and 2 <= value <= 36
        reader.set(Register.BASE, value if known else reader.get(Register.FETCHED_BASE) or 10)
    elif address.owner != ">in":
        reader.set(address, value)
    elif isinstance(value, int) and (reader.depth or source.line_start + value >= source.position):
        # Going back over the word that is running would run it for ever.
        earliest = reader.site.end if source is reader.file else 0
        source.position = max(min(source.line_start + max(value, 0), source.line_end), earliest)
    else:
        reader.doubt_line()
        return False
    return True
