"""Forged certificates for the checker to refuse. See docs/trust.md."""
