"""The LPs of Friggstad and Swamy, on scipy.optimize.linprog."""
