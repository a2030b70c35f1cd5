"""Estimation, intervals and tests of fit."""
