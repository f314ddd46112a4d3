"""Our Markdown as plain text, for the clients that show no Markdown."""

import re

_BLOCK = re.compile(r"(?ms)^(`{3,})\w*\n(.*?)\n?^\1$")
_INLINE = re.compile(
    r"\\(?P<escaped>[!-/:-@\[-`{-~])"
    r"|(?P<ticks>`+) ?(?P<code>.+?) ?(?P=ticks)(?!`)"
    r"|\[(?P<label>(?:\\.|[^\]\\])+)\]\((?P<address>[^)\s]+)\)"
    r"|\*+| +$",
    re.MULTILINE,
)


def plain_text(markdown: str) -> str:
    parts = _BLOCK.split(markdown)
    prose, code = parts[0::3], [*parts[2::3], ""]
    return "".join(_INLINE.sub(_bare, text) + block for text, block in zip(prose, code, strict=True))


def _bare(match: re.Match[str]) -> str:
    if match["label"]:
        label = plain_text(match["label"])
        return f"{label} ({match['address']})" if match["address"].startswith("http") else label
    return match["escaped"] or match["code"] or ""
