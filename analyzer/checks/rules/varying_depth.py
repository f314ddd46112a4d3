"""Words whose depth is meant to vary, though no comment says so."""

from analyzer.checks.rule import Excuse
from analyzer.inference.findings import DepthFinding, Finding, LeakingLoop, UnevenPaths

ASKS_DEPTH = Excuse(
    name="asks-depth",
    of=DepthFinding,
    applies=lambda finding, routine: routine.counts_items(),
    excuses=[": two? ( -- flag ) depth 1 > ;\n: tidy ( n1 n2 -- ) two? if 2drop then ;"],
    keeps=[
        ": two? ( -- flag ) key? ;\n: tidy ( n1 n2 -- ) two? if 2drop then ;",
        ': sum ( a b -- n ) depth 2 < abort" too few" + ;\n: show ( a b -- ) sum ;',
        ": sum ( a b -- n ) depth 2 < if .s abort then ;",
    ],
)

STATE_SMART = Excuse(
    name="state-smart",
    of=DepthFinding,
    applies=lambda finding, routine: finding.solution.claim.state_smart,
    excuses=[": ten 10 state @ if postpone literal then ; immediate"],
    keeps=[": ten 10 key? if . then ; immediate"],
)

# A test states the whole stack, so a word that is defined in one may leave what it likes.
DEFINED_IN_TEST = Excuse[Finding](
    name="defined-in-test",
    of=(LeakingLoop, UnevenPaths),
    applies=lambda finding, routine: routine.in_test,
    excuses=["T{ : maybe if 1 then ; -> }T"],
    keeps=[": maybe if 1 then ;"],
)
