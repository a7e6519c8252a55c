"""Fronts, the runs that found them, and their files."""
