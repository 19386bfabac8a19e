"""Readers of instance and solution files."""
