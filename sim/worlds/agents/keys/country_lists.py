"""A parameter whose value is some of the Earth's countries."""

import difflib
import re
import unicodedata
from dataclasses import dataclass
from functools import cache

from sim.scenario.parameters.parameter import Parameter, toml_value
from sim.worlds.agents import earth

_OTHER_NAMES = {
    "uk": "GB",
    "britain": "GB",
    "great britain": "GB",
    "usa": "US",
    "uae": "AE",
    "holland": "NL",
    "czech republic": "CZ",
    "turkiye": "TR",
}


def _plain(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return " ".join(letters.strip("\"' ").lower().split()).removeprefix("the ")


@cache
def _codes() -> dict[str, str]:
    named = {_plain(text): each.code for each in earth.countries() for text in each[:2]}
    return _OTHER_NAMES | named


def country_name(code: str) -> str:
    return earth.countries()[earth.country_numbers()[code]].name


@dataclass(frozen=True, kw_only=True, eq=False)
class Countries(Parameter):
    """Held as codes, and typed as codes or names."""

    def check(self, value: object) -> tuple[str, ...]:
        if isinstance(value, str):
            # One name has a comma of its own, and codes may have only spaces between them.
            text = re.sub(r"(?i)bonaire, saint eustatius and saba", "BQ", value)
            only_codes = re.fullmatch(r"(\s*[A-Za-z]{2}\b)*\s*", text)
            value = text.split() if only_codes else [*filter(str.strip, re.split("[,;]", text))]
        if not isinstance(value, list | tuple):
            raise self.refuse(value, "is not a list of countries")
        return tuple(dict.fromkeys(map(self._code_of, value)))

    def _code_of(self, name: object) -> str:
        wanted = _plain(name[:100]) if isinstance(name, str) else ""
        if wanted in _codes():
            return _codes()[wanted]
        near = tuple(_codes()[each] for each in difflib.get_close_matches(wanted, _codes(), 1, 0.7))
        hint = "".join(f"Did you mean {country_name(code)}?" for code in near)
        raise self.refuse(name.strip() if isinstance(name, str) else name, "is no country", hint)

    def parse(self, text: str) -> object:
        listed = toml_value(text) if text.lstrip().startswith("[") else None
        return listed if isinstance(listed, list) else text.strip().strip("[]")

    @property
    def allowed(self) -> str:
        return 'two-letter ISO codes or English names, such as ["IT", "France"]'

    @property
    def useful(self) -> str:
        return "English names or two-letter codes, such as Italy, FR"
