"""The roundings of Friggstad and Swamy, one a theorem."""
