"""Bayes estimates.

``means`` has the posterior means that need no sampling. ``posterior`` draws from the posterior itself:
``priors`` reads the prior, ``density`` joins it to the likelihood, ``survey`` finds the modes and tests the
tails, ``chains`` runs the sampler, and ``diagnostics`` judges the result.
"""
