"""Other solvers' answers as they write them, one file a format."""
