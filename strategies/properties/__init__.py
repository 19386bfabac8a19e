"""What a campaign holds certroute's own solvers to."""
