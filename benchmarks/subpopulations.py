"""How often a defective or two-part Weibull leads the default model average, rightly and wrongly.

Usage: python benchmarks/subpopulations.py [samples of each law, size and censoring]
"""

import sys
from itertools import product

import numpy as np
import pandas as pd

import relbook as rb
from relbook.inference.goodness.comparison import EVERYDAY

LAWS = {
    "plain": [rb.Weibull(0.8, 1), rb.Weibull(3, 1), rb.LogNormal(0, 0.8), rb.Gamma(2.5, 1)],
    "two kinds": [
        rb.defective(rb.Weibull)(2, 1, share=0.4),
        rb.Mixture([rb.Weibull(2.2, 1), rb.Weibull(2.2, 9)], [0.3, 0.7]),
    ],
}


def winner(law: rb.Law, n: int, is_censored: bool, rng: np.random.Generator) -> str:
    """The leading family for one sample. A censored test stops at the median, or at 3 if there is none."""
    lives, end = law.rvs(n, rng), law.ppf(0.5) if is_censored else np.inf
    if np.isinf(law.ppf(0.5)):
        end = 3
    return rb.compare(rb.Sample(np.minimum(lives, end), lives < end)).average.leading.family.key


if __name__ == "__main__":
    runs, rng = int(sys.argv[1]) if sys.argv[1:] else 25, np.random.default_rng(0)
    rows = [
        {"truth": truth, "n": n, "won": winner(law, n, is_censored, rng) not in EVERYDAY}
        for truth, laws in LAWS.items()
        for law, n, is_censored, _ in product(laws, (20, 50, 200), (False, True), range(runs))
    ]
    print(pd.DataFrame(rows).groupby(["truth", "n"]).won.agg(["size", "sum", "mean"]))
