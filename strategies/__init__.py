"""Hypothesis strategies and properties for routing solvers."""
