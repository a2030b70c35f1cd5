"""Stress-strength structures."""
