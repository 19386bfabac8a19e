"""Ready adapters for the solvers that people use. See docs/adapters.md."""
