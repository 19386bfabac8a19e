"""Forged certificates for the checker to refuse. See docs/trust.md."""

from certroute.strategies.forge.command import main

__all__ = ["main"]
