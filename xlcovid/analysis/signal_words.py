"""What a reader must know to weigh a list of signals."""

from xlcovid.analysis.signals import Signals
from xlcovid.text import Text

_UNTESTED = Text(
    "No se pudo hacer ninguna prueba: faltan semanas anteriores completas.",
    "No test could be made: there are too few complete earlier weeks.",
)
_FOUND = Text(
    "Señales en las últimas semanas: {found}, en {tests} pruebas. Sin ningún brote, el azar daría {chance}.",
    "Signals in the last weeks: {found}, in {tests} tests. With no outbreak, chance would give {chance}.",
)
_UNDER_ONE, _ABOUT = Text("menos de una", "fewer than one"), Text("cerca de {count}", "about {count}")
_WEAKER = Text(
    " Con menos de tres años de datos se usa EARS, una prueba más débil que no conoce las estaciones "
    "({count} de las pruebas).",
    " With under three years of data the test is EARS, which is weaker and knows nothing of seasons ({count} "
    "of the tests).",
)


def about(signals: Signals) -> Text:
    """How many there are, how many chance would give, and whether the weaker test was used."""
    if not signals.tests:
        return _UNTESTED
    chance = _UNDER_ONE if signals.by_chance < 1 else _ABOUT.format(count=round(signals.by_chance))
    found = _FOUND.format(found=len(signals.found), tests=signals.tests, chance=chance)
    weaker = _WEAKER.format(count=signals.by_ears)
    return Text(found.es + weaker.es, found.en + weaker.en) if signals.by_ears else found
