"""The verdicts, and the standards of proof behind them."""

from enum import StrEnum

FALSE_ALARM = 1e-6  # the chance that Monte Carlo error alone makes a true table disagree
FEWEST_REPLICATIONS = 1000  # with fewer, a real disagreement can hide inside the Monte Carlo error


class Verdict(StrEnum):
    REPRODUCED = "reproduced"
    CONDITIONAL = "conditional"
    CORRECTED = "corrected"
    UNREPRODUCED = "unreproduced"
    UNREADABLE = "unreadable"
    ILLUSTRATED = "illustrated"
    UNDECIDED = "undecided"  # too few replications; never an expected verdict


# A claim takes the first of these that any of its evidence has.
PRECEDENCE = (
    Verdict.UNDECIDED,
    Verdict.UNREPRODUCED,
    Verdict.CORRECTED,
    Verdict.UNREADABLE,
    Verdict.CONDITIONAL,
    Verdict.REPRODUCED,
    Verdict.ILLUSTRATED,
)

AGREEING = frozenset({Verdict.REPRODUCED, Verdict.CONDITIONAL, Verdict.ILLUSTRATED})  # no error was found


class VerdictError(AssertionError):
    """A check failed, or the verdicts differ from the committed ones."""
