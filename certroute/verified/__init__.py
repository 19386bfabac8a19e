"""The second checker, which is proved correct in Lean: building it, and asking its verdict."""
