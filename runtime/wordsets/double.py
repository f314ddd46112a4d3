"""The Double-Number word set, and Core's mixed arithmetic."""

from runtime.registry import inlines
from runtime.wordsets.arithmetic import RELATIONS

inlines(
    {
        "s>d": "{0} ; -1 if {0} < 0 else 0",
        "d>s": "ring({0})",
        "m*": "double({0} * {1})",
        "um*": "double({u0} * {u1})",
        "d+": "double({R0} + {R2})",
        "d-": "double({R0} - {R2})",
        "m+": "double({R0} + {2})",
        "m*/": "wide({D0} * {2} // {3})",
        "d2*": "double({R0} * 2)",
        "d2/": "double({D0} >> 1)",
        "dnegate": "double(-{R0})",
        "?dnegate": "double(-{D0} if {2} < 0 else {D0})",
        "dabs": "double(abs({D0}))",
        "dmin": "double(min({D0}, {D2}))",
        "dmax": "double(max({D0}, {D2}))",
        "dlshift": "double({D0} << ({2} & 255))",
        "drshift": "double({U0} >> ({2} & 255))",
        "darshift": "double({D0} >> ({2} & 255))",
        "d>f": "float({D0})",
        "fm/mod": "d, r = divmod({D0}, {2}) => r ; fit(d)",
        "sm/rem": "d = -(-{D0} // {2}) if {D0} ^ {2} < 0 else {D0} // {2} => {D0} - d * {2} ; fit(d)",
        "um/mod": "{U0} < {u2} << {B} or {U0} // {u2} and out_of_range() => "
        "unsigned({U0} % {u2}) ; unsigned({U0} // {u2})",
        "ud/mod": "d, r = divmod({U0}, {2} & {M}) => wrap(r) ; double(d)",
    }
)
for _name, _sign in RELATIONS.items():
    inlines(
        {
            f"d{_name}": f"flag({{D0}} {_sign} {{D2}})",
            f"d0{_name}": f"flag({{D0}} {_sign} 0)",
            f"du{_name}": f"flag({{U0}} {_sign} {{U2}})",
        }
    )
