"""Chooses the spellings that are worth their room."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache

from anyascii import anyascii
from babel import Locale, UnknownLocaleError

from archive import Block, numbers, texts
from sources import Record

# A country is known by its name in these languages, and in its own.
LANGUAGES = "en ar cs da de el es fi fr hu id it ja ko nb nl pl pt ro ru sv th tr uk vi zh".split()

COMMON_NAMES = {
    "AE": ["UAE"],
    "CD": ["Democratic Republic of Congo", "DR Congo", "DRC"],
    "CG": ["Congo", "Republic of Congo"],
    "CN": ["PRC", "People's Republic of China"],
    "CZ": ["Czech Republic"],
    "DE": ["BRD", "GER"],
    "GB": ["UK", "Great Britain", "Britain", "England", "Scotland", "Wales", "Northern Ireland"],
    "GR": ["EL"],
    "IE": ["Republic of Ireland"],
    "KR": ["Korea", "Korea, Republic of", "Korea, South"],
    "MK": ["Macedonia"],
    "MM": ["Burma"],
    "NL": ["Holland"],
    "SZ": ["Swaziland"],
    "TR": ["Turkey"],
    "TW": ["Taiwan, Province of China", "台灣"],
    "US": ["America"],
}


@cache
def key(name: str) -> str:
    """Equal for spellings that the program's look-up takes as one."""
    plain = "".join(anyascii(letter) if ord(letter) < 0x530 else letter for letter in name)
    return re.sub(r"\W", "", plain.lower())


def distinct(names: Iterable[str | None]) -> list[str]:
    kept: dict[str, str] = {}
    for name in filter(None, names):
        kept.setdefault(key(name), " ".join(name.split()))
    return [name for spelling, name in kept.items() if spelling]


def script(name: str) -> str:
    letters = [letter for letter in name if letter.isalpha()]
    return unicodedata.name(letters[-1], "?").split()[0] if letters else "LATIN"


def name_in(language: str, code: str) -> str | None:
    try:
        name: str | None = Locale.parse(language.split("-")[0]).territories.get(code)
    except (UnknownLocaleError, ValueError):
        return None
    return name


def own_names(country: Record) -> list[str]:
    languages = country["languages"].split(",")[:4]
    return distinct(name_in(language, country["iso"]) for language in languages)


def own_scripts(country: Record) -> set[str]:
    """Latin, and the scripts of the country's first two languages."""
    scripts = {script(name) for name in own_names(country)[:2]}
    return scripts | {"LATIN"} | ({"HIRAGANA"} if country["iso"] == "JP" else set())


def countries_block(countries: list[Record], atlas: list[Record]) -> Block:
    lines = []
    for country in countries:
        code = country["iso"]
        formal = [r[k] for r in atlas if r["iso_a2"] == code for k in ("name_long", "formal_en")]
        names = [code, country["name"], country["iso3"], *COMMON_NAMES.get(code, []), *formal]
        names += own_names(country) + [name_in(language, code) for language in LANGUAGES]
        lines.append("\t".join(distinct(names)))
    people = numbers(country["population"] for country in countries)
    return Block("countries", [texts(lines), people])
