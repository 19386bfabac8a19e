"""The page's step-by-step account of the paper's roundings."""
