"""A column as its distinct cells, and rows in groups."""
