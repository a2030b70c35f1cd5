"""Chapter 7: how long to burn in, and when to replace."""

from relbook.papers.bathtub.burn_in.checks import check_costs, check_criteria
from relbook.papers.bathtub.burn_in.pictures import mission_window
from relbook.papers.bathtub.burn_in.policies import (
    COSTS,
    AgeGrid,
    additive_bootstrap_experiment,
    bootstrap_experiment,
    bootstrap_summary,
    criteria,
    examples,
    optima,
)
from relbook.papers.bathtub.burn_in.process import simulated_rate
from relbook.papers.bathtub.burn_in.special_cases import check_special_cases

__all__ = [
    "COSTS",
    "AgeGrid",
    "additive_bootstrap_experiment",
    "bootstrap_experiment",
    "bootstrap_summary",
    "check_costs",
    "check_criteria",
    "check_special_cases",
    "criteria",
    "examples",
    "mission_window",
    "optima",
    "simulated_rate",
]
