"""The campaign behind ``certroute fuzz``."""
