"""Routes and proofs in other programs' formats."""
