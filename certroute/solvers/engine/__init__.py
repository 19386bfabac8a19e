"""What the solvers share: the clock, signals and the compiler."""
