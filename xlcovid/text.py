"""Words that users read, in both languages."""

from typing import Literal, NamedTuple

Lang = Literal["es", "en"]
LANGUAGES: tuple[Lang, ...] = ("es", "en")


class Text(NamedTuple):
    es: str
    en: str

    def of(self, lang: Lang) -> str:
        return self.es if lang == "es" else self.en
