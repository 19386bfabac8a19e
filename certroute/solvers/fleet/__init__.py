"""Many routes: local search, then prices and partitions that bound their number."""
