"""Stress-strength structures and block diagrams."""
