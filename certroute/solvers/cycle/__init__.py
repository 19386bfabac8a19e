"""One route: local search, then branch-and-cut with a proof."""
