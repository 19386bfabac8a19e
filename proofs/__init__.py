"""Z3 proofs of the paper's lemmas and gap examples."""
