"""An instance: its nodes, distances and rewards, and the options that say what is asked of it."""
