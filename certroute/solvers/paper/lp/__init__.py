"""The LPs of Friggstad and Swamy, solved by HiGHS through SciPy or highspy."""
