"""TSPLIB files and their dialects, OPLib and VRPLIB."""
