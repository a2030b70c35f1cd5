"""Samples, censoring schemes, file readers and the bundled data sets."""
