"""Deepthi (2020), a thesis on bathtub failure rates: one module of checks for each section of its chapter."""
