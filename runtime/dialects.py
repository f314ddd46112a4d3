"""The words of other systems, in terms of gforth's. One that is not here is known, but does not run."""

_STEPS = {"2+": "2 +", "2-": "2 -", "binary": "2 base !", "octal": "8 base !"}
_THREES = {"3dup": "2 pick 2 pick 2 pick", "3drop": "drop 2drop"}
_FLOAT_PAIRS = {"f2dup": "fover fover", "f2drop": "fdrop fdrop", "f+!": "dup f@ f+ f!"}
_WIDTHS = {"": ("@", "!"), "h": ("uw@", "w!"), "c": ("c@", "c!")}
_BITS = {
    f"{prefix}{name}": phrase.format(fetch, store)
    for prefix, (fetch, store) in _WIDTHS.items()
    for name, phrase in {
        "bis!": "tuck {} or swap {}",
        "bic!": "tuck {} swap invert and swap {}",
        "xor!": "tuck {} xor swap {}",
        "bit@": "{} and 0<>",
    }.items()
}
_CORTEX = {
    **_STEPS,
    **_BITS,
    "not": "invert",
    "bic": "invert and",
    "h@": "uw@",
    "h!": "w!",
    "h+!": "tuck uw@ + swap w!",
    "h,": "here 2 allot w!",
    "<builds": "create",
    "token": "parse-name",
    "m/mod": "sm/rem",
    # Of the four cells of the product, the middle two.
    "f*": "2 pick over xor >r dabs 2swap dabs 3 pick 2 pick um* nip 0 2>r 3 pick over um* 2r> d+ 2>r "
    "2 pick * 0 swap 2r> d+ 2>r um* 2r> d+ rot drop r> 0< if dnegate then",
}


def _idle(names: str) -> dict[str, str]:
    """They steer the compiler or the chip, and change no result."""
    return dict.fromkeys(names.split(), "noop")


PHRASES_OF: dict[str, dict[str, str]] = {
    "kforth": {
        **_STEPS,
        **_FLOAT_PAIRS,
        **_idle("nondeferred"),
        "a@": "@",
        "ptr": "value",
        "not": "invert",
        "?allot": "here swap allot",
        "allot?": "here swap allot",
        "*+": "-rot * +",
        "m/": "sm/rem nip",
        "fsquare": "fdup f*",
        "fround>s": "fround f>s",
        "ftrunc>s": "f>s",
        "deg>rad": "pi f* 180 s>f f/",
        "rad>deg": "180 s>f f* pi f/",
    },
    "pforth": {
        **_STEPS,
        **_THREES,
        **_idle("private{ }private privatize"),
        "not": "0=",
        "a@": "@",
        "cell*": "cells",
        "<<": "lshift",
        ">>": "rshift",
        "between": "1+ within",
        "even-up": "dup 1 and +",
        "anew": "parse-name 2drop",
        "$type": "count type",
        "->": "to",
        "+->": "+to",
        "exists?": "[defined]",
    },
    "swiftforth": {
        **_STEPS,
        **_THREES,
        **_FLOAT_PAIRS,
        **_idle("-? public private end-package"),
        "not": "0=",
        "third": "2 pick",
        "fourth": "3 pick",
        "@+": "dup cell+ swap @",
        "!+": "over ! cell+",
        "++": "1 swap +!",
        "/allot": "here over allot swap erase",
        "m/": "sm/rem nip",
        "enum": "dup constant 1+",
        "+to": "+to",
        "package": "parse-name 2drop",
        "{": "begin 125 parse + source + = while refill 0= until then",
    },
    "mecrisp": {
        **_CORTEX,
        **_idle("compiletoflash compiletoram inline compileonly smudge pause nop eint dint"),
        **_idle(" ".join(f"{count}-foldable" for count in range(8))),
        "variable": "create ,",
        "2variable": "create , ,",
        "nvariable": "create 0 ?do , loop",
        "immediate": "immediate",
        "include": "include",
        "require": "require",
        "shl": "2*",
        "shr": "1 rshift",
        "rol": "dup 2* swap 0< -",
        "ror": "dup 1 rshift swap 31 lshift or",
        "dshl": "d2*",
        "even": "dup 1 and +",
        "ctype": "count type",
        "compare": "capscompare 0=",
        "2-rot": "2rot 2rot",
    },
    "zeptoforth": {
        **_CORTEX,
        **_THREES,
        **_idle("compile-to-flash compile-to-ram compress-flash end-compress-flash commit-flash"),
        **_idle("inlined [inlined] visible pause enable-int disable-int begin-critical end-critical"),
        "bit": "1 swap lshift",
        "4*": "4 *",
        "4dup": "2over 2over",
        "u/": "0 swap um/mod nip",
        "umod": "0 swap um/mod drop",
        "align": "tuck 1- + swap negate and",
        "s>f": "0 swap",
        "cvariable": "variable",
        "hvariable": "variable",
        "aligned-buffer:": "buffer:",
        "2field:": "aligned 2 cells +field",
        "equal-strings?": "str=",
        "critical": "execute",
        "#include": "include",
        "forth": "forth-wordlist",
        "import": ">order",
    },
    "esp32forth": {
        **_STEPS,
        **_THREES,
        **_idle("nop yield pause"),
        "4*": "4 *",
        "nl": "10",
        "<#": "<#",
        "#": "0 # drop",
        "#s": "0 #s drop",
        "#>": "0 #>",
        "str": "dup abs 0 <# #s rot sign #>",
        "assert": "0= throw",
        "->": "to",
    },
    "flashforth": {
        **_idle("ram flash eeprom inlined cwd di ei pause fl- fl+"),
        "2+": "2 +",
        "2-": "2 -",
        "bin": "2 base !",
        "u/": "0 swap um/mod nip",
        "mset": _BITS["cbis!"],
        "mclr": _BITS["cbic!"],
        "mtst": "c@ and",
        "@+": "dup cell+ swap @",
        "c@+": "count",
        "con": "constant",
        "?negate": "0< if negate then",
        "ud*": "tuck * >r um* r> +",
    },
}
