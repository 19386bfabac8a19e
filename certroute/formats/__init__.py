"""Users' files: the instances and solutions in them, and their bytes on the disk."""
