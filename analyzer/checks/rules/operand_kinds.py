"""A cell, a double or a float where another belongs."""

from analyzer.checks.findings import each_finding
from analyzer.checks.rule import Check
from analyzer.inference.findings import WrongOperand

OPERAND_KINDS = Check(
    name="operand-kinds",
    codes=["double-mismatch", "float-mismatch", "kind-mismatch"],
    find=each_finding(WrongOperand, lambda finding: finding.fault.diagnostic()),
    fires=[": show ( -- ) 1.5 f. ;", ": add ( F: r1 r2 -- r3 ) + ;"],
    passes=[": show ( -- ) 1.5e f. ;", ": low ( d -- u ) drop ;"],
)
