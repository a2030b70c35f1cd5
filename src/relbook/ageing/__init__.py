"""Ageing properties: hazard shapes, residual life, total time on test, stochastic orders and burn-in."""
