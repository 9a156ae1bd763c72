"""A function for each kind of figure."""
