"""The places' outlines: reading them from a file, and drawing a map of them."""
