"""Challoob and Kambir (2021): a series-parallel system of Pareto and Rayleigh units."""
