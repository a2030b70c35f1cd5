"""Deepthi (2020), the thesis on bathtub failure rates: one module or package per section."""
