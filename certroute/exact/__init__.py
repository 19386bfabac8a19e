"""The default method: local search, then a proof of optimality."""
