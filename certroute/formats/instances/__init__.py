"""Instance files, one file or folder a format; ``reader`` tells them apart."""
