"""Text, plots, pages and exports of a checked certificate."""
