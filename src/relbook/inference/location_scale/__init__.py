"""The location-scale families as one regression: y = x'beta + sigma Z, with y the time or its logarithm.

With a = 1 / sigma and b = beta / sigma, the log-likelihood is concave in (a, b) under any censoring,
so one Newton climb finds the global maximum. A plain fit is the regression with an intercept only.
"""
