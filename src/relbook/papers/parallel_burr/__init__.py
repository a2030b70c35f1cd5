"""Alwan and Karam (2024): a parallel stress-strength system with Burr X distributions."""
