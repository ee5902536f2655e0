"""The vocabulary: what a header, a label, a date or a number says."""
