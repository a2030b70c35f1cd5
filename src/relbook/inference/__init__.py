"""Likelihood, estimation and intervals."""
