"""The untrusted search for routes and proofs: the choice of method, and the certificate."""
