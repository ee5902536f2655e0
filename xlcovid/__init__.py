"""Epidemic monitoring for spreadsheets. The worksheet functions are in `xlcovid.udfs`."""

__version__ = "0.1.0"
