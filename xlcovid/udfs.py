"""The worksheet functions as xlwings sees them, and as Python calls them."""

from xlcovid.functions import FUNCTIONS

globals().update(FUNCTIONS)
__all__ = list(FUNCTIONS)
