"""Where forth-standard.org describes a word."""

import re

from analyzer.language.words.table import Row

_SITE = "https://forth-standard.org/standard"
_WORD_SETS = "core block double exception facility file float locals memory search string tools xchar".split()
_SIGNS = """
    ! Store  @ Fetch  + Plus  * Times  / Div  = Equal  : Colon  ; Semi  , Comma  ' Tick  [ Bracket  . Dot
    ? q  " q  > to  < less  # num  & and  ~ tilde  0 Zero  1 One  2 Two
"""
_IRREGULAR = r"""
    #> num-end  <# num-start  ( p  .( Dotp  ] right-bracket  \ bs  s\" Seq  <> ne  0<> Zerone  {: bColon
    . d  u. Ud  d. Dd  f. Fd  fe. FEd  fs. FSd  > more  0> Zeromore  u> Umore  does> DOES  cmove> CMOVEtop
    r> Rfrom  2r> TwoRfrom  nr> NRfrom  (local) LOCAL  locals| LOCALS  x\string- XSTRINGMinus
    -trailing MinusTRAILING  -trailing-garbage MinusTRAILING-GARBAGE
"""


def _pairs(text: str) -> dict[str, str]:
    return dict(zip(text.split()[::2], text.split()[1::2], strict=True))


_SPELLING, _PAGES = str.maketrans(_pairs(_SIGNS) | {"]": ""}), _pairs(_IRREGULAR)


def page_of(row: Row) -> str | None:
    if row.table not in _WORD_SETS:
        return None
    # The site is not known to spell the digit of a name such as `fatan2` or `k-f1` in one way.
    if re.search(r"[a-z]{3}\d$|^k-f\d", row.name):
        return f"{_SITE}/{row.table}"
    page = _PAGES.get(row.name) or re.sub("-$", "Minus", row.name.upper().translate(_SPELLING))
    return f"{_SITE}/{row.table}/{page}"
