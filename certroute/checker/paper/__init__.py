"""The proof kinds of the paper's LPs, and the traces of their roundings."""
