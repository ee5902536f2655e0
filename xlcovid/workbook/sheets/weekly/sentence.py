"""A sentence with values in it, as a formula."""

from string import Formatter

from xlcovid.workbook.kit.layout import Layout


def sentence(layout: Layout, es: str, en: str, **formulas: str) -> str:
    """Each {name} in the words stands for that formula."""
    pieces = []
    for words, name, _, _ in Formatter().parse(layout.say(es, en)):
        pieces += [layout.quote(words, words)] * bool(words) + ([formulas[name]] if name else [])
    return "&".join(pieces)
