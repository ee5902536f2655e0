"""Counting a table's rows."""
