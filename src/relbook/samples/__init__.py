"""Samples, censoring schemes and the bundled data sets."""
