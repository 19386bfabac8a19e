"""Bytes on the disk: read within limits as text, and written whole or not at all."""
