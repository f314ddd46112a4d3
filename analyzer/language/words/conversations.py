"""How each system talks at its prompt. The patterns see its text without colours, bells and returns."""

from typing import NamedTuple


class Conversation(NamedTuple):
    prompt: str
    """Ends the answer to a line that went well. A group `stack` holds the items that it shows."""
    errors: tuple[str, ...] = ()
    """Signs of a line that did not. Groups: `undefined`, `word`, `message`, `code`, `path` and `line`."""
    compiling: str = ""
    """The whole answer to a line that ends inside a definition, where that has no prompt."""
    notices: str = ""
    """What the system says that is neither an error nor the program's output."""
    aborts_silently: bool = False
    """Whether a line can end with no sign at all, so that only an empty line finds the prompt again."""
    restart: str = ""
    """What it says on starting, or on crashing."""
    resetting: tuple[str, ...] = ()
    """Words that start it afresh."""
    exact_echo: bool = True
    """Whether it echoes a line as it came, so that any other echo shows lost characters."""
    line_length: int = 79
    baud: int = 115_200
    burst: int = 0
    """How many characters it can take before it has echoed them. 0 stands for a whole line."""
    finds: str = ""
    """Leaves a flag for whether the word `{}` exists. Without it, `'` is tried."""
    float_cells: str = ""
    """Takes a float, and leaves two cells that hold its bytes, the first on top."""
    float_size: int = 8
    listed: str = r"\S+"
    """A name in what `words` prints."""
    includes: str = ""
    """On a system with files, loads the one whose name is on the stack."""
    searches: str = ""
    """Adds the folder whose name is on the stack to those in which it looks for includes."""
    flushes: str = ""


_FINDS = "bl word {} find nip"
_FLOAT = "pad 256 + faligned dup f! dup cell+ @ swap @"
STANDARD = Conversation(
    r"(?i) ok\b.{0,40}\n?\Z",
    compiling=r"\s+",
    aborts_silently=True,
    exact_echo=False,
    finds=_FINDS,
    float_cells=_FLOAT,
    includes="included",
)
"""For any other system with files. While it loads those, its prompt does not matter."""

CONVERSATIONS = {
    "gforth": Conversation(
        r" (ok( \d+)?( f:\d+)?|compiled)\n\Z",
        (
            r"\n?(?:in file included from .*\n)*(?P<path>.*?):(?P<line>\d+):(?:\d+:)? (?:error: )?"
            r"(?:error (?P<code>-?\d+) *|(?P<message>.*))\n"
            r".*?>>>(?P<word>.*?)<<<.*(?:\nBacktrace:(?:\n.*\$[0-9A-F]+ .*)*)?\n?",
        ),
        notices=r"redefined \S+ (with \S+ )? ",
        restart=r"Gforth \d\S*, Copyright",
        line_length=255,
        finds=_FINDS,
        float_cells=_FLOAT,
        includes="included",
        searches="fpath also-path",
        flushes="stdout flush-file drop",
    ),
    "pforth": Conversation(
        r"   ok\nStack<\d+> .*\n(FP.*\n)?\Z",
        (
            r"(?:(?P<word>\S+)  \? - unrecognized word!\n)?(?:INCLUDE error on line .*\n.*\n\^*\n)?"
            r"Stack<\d+> .*\nTHROW code = (?P<code>-?\d+) \n.*\n",
        ),
        compiling=" ",
        notices=r"\S+ redefined\.\n",
        restart=r"PForth V\d",
        line_length=250,
        finds=_FINDS,
        float_cells=_FLOAT,
        includes="r/o open-file throw include-file",
        flushes="flushemit",
    ),
    "mecrisp": Conversation(
        r" ok[.']\n\Z",
        (
            r"(?P<undefined>\S+) not found\.\n\Z",
            r"(?P<message>(?P<word>\S+) is compile-only)\.\n\Z",
            r"(?P<message>Stack (?:underflow|overflow|not balanced)|Structures don't match|Jump too far"
            r"|(?:Flash|Ram) full|Create needs name|Cannot write into core|Flash cannot be written twice"
            r"|Wrong address or data for writing flash|Variables collide with dictionary) ?[.!]?\n\Z",
        ),
        notices=r"Redefine \S+\. ",
        aborts_silently=True,
        restart=r"Mecrisp\S* .* by Matthias Koch|Unhandled Interrupt.*\n",
        resetting=("reset", "eraseflash", "eraseflashfrom"),
        line_length=199,
        finds="token {} find drop",
        listed=r"(?<=Name: )(?!--- )\S+",
    ),
    "zeptoforth": Conversation(
        r"( ok\n)?\x06\Z",
        (r"unable to parse: (?P<undefined>\S+)\n.*\x15\x06\Z", r"\x15\x06\Z"),
        restart=r"Welcome to zeptoforth|\*\*\* HARDWARE EXCEPTION.*\n",
        resetting=("reboot", "warm", "erase-all", "restore-state"),
        line_length=254,
        finds="token {} find",
    ),
    "esp32forth": Conversation(
        r"( ok\n.*|(?<=\n))--> \Z",
        (
            r"ERROR: (?P<undefined>\S+) NOT FOUND!\n ERROR \n ok\n.*--> \Z",
            r" ERROR \n ok\n.*--> \Z",
        ),
        restart=r"(ESP32forth|uEforth) v\d|rst:0x\w+|Guru Meditation.*\n",
        resetting=("bye",),
        line_length=199,
        finds="defined? {}",
        float_cells="here 256 + aligned dup sf! ul@ 0 swap",
        float_size=4,
    ),
    "flashforth": Conversation(
        r" ok<.,\w+> ?(?P<stack>(-?\w+ )*)\n\Z",
        (
            r"(?P<undefined>\S+) \?\x15\n\Z",
            r"( ok<.,\w+> +)?(?P<message>ALREADY DEFINED|COMPILE ONLY|SP\?|AD\?)\x15?\n\Z",
            r"\x15\n\Z",
        ),
        compiling=r" ?\n",
        aborts_silently=True,
        restart=r"FlashForth \d",
        resetting=("warm",),
        line_length=75,
        baud=38_400,
        finds=_FINDS,
    ),
    "amforth": Conversation(
        r" ok\n> \Z",
        (r" \?\? (?P<code>-?\d+) \d+ ?\n> \Z", r"(?<! ok)\n> \Z"),
        compiling=r"\s* ok\n?",
        restart=r"amforth \d+\.\d+ AT",
        resetting=("cold",),
        baud=9600,
        burst=8,
    ),
    "stm8eforth": Conversation(
        r" (ok|OK)\n\Z",
        (r" (?P<message>compile only|underflow) ?\?\n\Z", r" (?P<undefined>\S+)\?\n\Z"),
        notices=r" reDef \S+",
        aborts_silently=True,
        restart=r"STM8eForth \d|STM8EF\d",
        resetting=("cold",),
        baud=9600,
        burst=1,
    ),
    "noforth": Conversation(
        r" OK(\..)?\n.?\)\x06? ?\Z",
        (r"\x15\Z", r"(?<! OK)(?<! OK\..)\n.?\) ?\Z"),
        compiling=r"\s*\n(.?\))?\x06? ?",
        restart=r"noForth \S.* \d{6}",
        resetting=("cold",),
    ),
    "openfirmware": Conversation(
        r" ok\n\w+ > \Z|(?<=\n)ok \Z",
        (r"(?<! ok)\n+\w+ > \Z", r"(?P<undefined>\S+) \?\nok \Z"),
        compiling=r"\s*\] ",
        aborts_silently=True,
        restart=r"SLOF.*\*\*\*",
        resetting=("reset-all",),
    ),
}
