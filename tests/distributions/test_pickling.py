"""Families, their limits and distributions give the same answers in a new process."""

import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import sympy as sp
from scipy import stats

import relbook as rb
from relbook.distributions import as_law
from relbook.inference.maximising.model import Model

COMPOSED = [
    rb.mixture("weibull", "weibull"),
    rb.mixture("lognormal", "gompertz_lomax"),
    rb.defective(rb.shifted("weibull")),
    rb.defective("gompertz_lomax"),
    rb.shifted("hjorth"),
]
FAMILIES = [*rb.families.values(), *COMPOSED]
WEAR, CHANCE = rb.Weibull(2.3, 1.7), rb.Exponential(0.4)
BUILT = [
    rb.Mixture([WEAR, CHANCE], [0.3, 0.7]),
    rb.Truncated(WEAR, 0.2, 3),
    rb.Transformed(WEAR, lambda x: sp.log(1 + x) + x**1.5),
    rb.DUS(WEAR),
    rb.KOutOfN(2, WEAR, WEAR, CHANCE),
    rb.UnderLoads(WEAR, CHANCE, rate=3),
    as_law(stats.gamma(2.5, scale=0.6)),
]
WORKER = """
import pickle, sys
calls = pickle.load(sys.stdin.buffer)
pickle.dump({name: [function(x) for function, x in each] for name, each in calls.items()}, sys.stdout.buffer)
"""


def values_for(model):
    """Values inside each parameter's range, rising so that the ends of a support are in order."""
    shares = np.linspace(0.2, 0.9, len(model.parameters))
    return {
        name: max(p.low, 0) + share * min(p.high - max(p.low, 0), 3)
        for share, (name, p) in zip(shares, model.parameters.items(), strict=True)
    }


def calls_for(subject):
    """Bound methods, which take their objects with them when they are pickled, each with an argument."""
    if isinstance(subject, rb.Law):
        return [(subject.sf, 0.9)]
    model = Model.checked({"": subject}, (), None)
    (law,) = model.laws(values_for(model))
    return [(law.pdf, law.ppf(0.1)), *((each.original_values, values_for(each)) for each in model.limits())]


def name_of(subject):
    return type(subject).__name__ if isinstance(subject, rb.Law) else subject.key


@pytest.fixture(scope="module")
def answers():
    """Each subject's answers here, and then from its pickle in another interpreter."""
    calls = {name_of(subject): calls_for(subject) for subject in FAMILIES + BUILT}
    here = {name: [function(x) for function, x in each] for name, each in calls.items()}
    worker = subprocess.run([sys.executable, "-c", WORKER], input=pickle.dumps(calls), capture_output=True)
    assert worker.returncode == 0, worker.stderr.decode()
    return here, pickle.loads(worker.stdout)


@pytest.mark.parametrize("name", [name_of(subject) for subject in FAMILIES + BUILT])
def test_a_pickle_gives_the_same_answers_in_a_new_process(answers, name):
    here, there = (each[name] for each in answers)
    assert 0 < here[0] < np.inf
    for mine, theirs in zip(here, there, strict=True):
        pd.testing.assert_series_equal(
            pd.Series(theirs, dtype=float), pd.Series(mine, dtype=float), rtol=1e-12
        )
