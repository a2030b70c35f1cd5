"""Samples, censoring schemes and the bundled data sets."""

from relbook.samples import datasets

__all__ = ["datasets"]
