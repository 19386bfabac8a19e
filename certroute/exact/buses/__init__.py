"""The fewest buses: local search, column generation and the price bound."""
