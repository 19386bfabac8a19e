"""Other people's answers: whether routes hold, and whether a certificate is about a file."""
