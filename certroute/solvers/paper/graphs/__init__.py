"""The flows and shortest paths that both the LPs and their roundings need."""
