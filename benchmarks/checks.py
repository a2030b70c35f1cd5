"""How often each check of the commands' assumptions fails, when it should not and when it should.

python benchmarks/checks.py [RUNS]
"""

import sys
from collections import Counter
from functools import partial

import numpy as np
from designs import complete, type_one

import relbook as rb
from relbook.analysis.checks import ALARM, Severity
from relbook.analysis.formula import FORMULA_ALARM, formula_p_value
from relbook.analysis.lifetimes import Lifetimes
from relbook.analysis.one_sample import USUAL
from relbook.inference.models.regression.conditions import repeated_conditions

RNG = np.random.default_rng(1)
PLAIN = [rb.Weibull(1.5, 100), rb.LogNormal(4, 0.7), rb.LogLogistic(2.5, 60), rb.Gamma(2.5, 40)]
THREE_KINDS = rb.Mixture([rb.Weibull(4, scale) for scale in (10, 50, 250)])


def failed_checks(sample, families=()):
    return [
        check.name
        for check in Lifetimes.of_sample(sample, families).checks
        if check.severity == Severity.FAILED
    ]


def clean(design, is_given, run):
    law = PLAIN[run % len(PLAIN)]
    return failed_checks(design(law, RNG), [type(law)] * is_given)


def mistyped(factor, run):
    lives = PLAIN[run % len(PLAIN)].rvs(20, RNG)
    lives[0] *= factor
    return failed_checks(rb.Sample(lives))


def wrong_family(law, n, families, run):
    return failed_checks(complete(n, law, RNG), families)


def accelerated(last_scale, last_power, run):
    """Eight units at each of four stresses. The harshest has its life scaled, and its log life spread."""
    stress, law = np.repeat([0, 0.5, 1, 1.5], 8), PLAIN[run % 3]
    lives = law.rvs(32, RNG) / law.ppf(0.5)
    lives = np.exp(-2 * stress) * np.where(stress == 1.5, last_scale * lives**last_power, lives)
    model = min(
        (rb.regress(family, lives, "x", {"x": stress}) for family in USUAL), key=lambda each: each.aic
    )
    alarms = {
        "formula": formula_p_value(model, repeated_conditions(model.design, 4)) <= FORMULA_ALARM,
        "shape": model.common_shape_test().p_value <= ALARM,
    }
    return [name for name, alarm in alarms.items() if alarm]


CASES = {
    "Right: no family given, 20 complete": partial(clean, partial(complete, 20), False),
    "Right: no family given, 100 complete": partial(clean, partial(complete, 100), False),
    "Right: no family given, 15 of 60 failed": partial(clean, partial(type_one, 15, 60), False),
    "Right: the true family given, 20 complete": partial(clean, partial(complete, 20), True),
    "Right: the formula and one shape": partial(accelerated, 1, 1),
    "Wrong: one of 20 lives 100 times too long": partial(mistyped, 100),
    "Wrong: one of 20 lives 1,000 times too short": partial(mistyped, 0.001),
    "Wrong: Weibull given for 100 lognormal lives": partial(wrong_family, PLAIN[1], 100, [rb.Weibull]),
    "Wrong: three populations in 100 lives": partial(wrong_family, THREE_KINDS, 100, []),
    "Wrong: life at the harshest stress 5 times too short": partial(accelerated, 0.2, 1),
    "Wrong: log life at the harshest stress 3 times as spread": partial(accelerated, 1, 3),
}

if __name__ == "__main__":
    runs = int(sys.argv[1]) if sys.argv[1:] else 200
    print("| The model is | Runs | Alarms, by check |\n|---|---|---|")
    for name, trial in CASES.items():
        count = runs if name.startswith("Right") else runs // 4
        print(
            f"| {name} | {count} | {dict(Counter(check for run in range(count) for check in trial(run)))} |",
            flush=True,
        )
