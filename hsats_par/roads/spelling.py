"""Addresses as words, in one spelling whatever their case, accents and usual abbreviations."""

import re
import unicodedata

# Each group shares its first spelling. `St` is a street or a saint, and `Dr` a drive or a doctor, so those are one.
ALIKE = (
    "st street str strasse straat saint sankt sint san",
    "ste sainte santa sta",
    "dr drive doctor docteur doktor dokter",
    "av ave avenue avenida avda avd aven",
    "bd blvd boulevard boul bld bvd bulevar",
    "rd road",
    "ln lane",
    "pl place platz plaza pza plein",
    "sq square",
    "ct court",
    "cl close",
    "cres crescent",
    "ter terr terrace",
    "gdns gardens",
    "hwy highway",
    "pkwy parkway",
    "r rue",
    "rte route",
    "ch che chem chemin",
    "all allee",
    "imp impasse",
    "prom promenade",
    "qu quai",
    "esc escalier",
    "c calle",
    "ctra carretera",
    "po pso paseo",
    "gen gal general",
    "mal marechal",
    "prof pr professeur professor",
    "pce prince",
    "psse pcesse princesse",
    "n north",
    "s south",
    "e east",
    "w west",
    "1 1er ier 1st premier first i",
    "2 ii 2nd second",
    "3 iii 3rd third",
)
PARTICLES = frozenset("de du des d la le les l the of del el los las van der den".split())  # noqa: SIM905
BEFORE_A_NUMBER = frozenset(("no", "nr", "n", "num", "numero", "number"))


def _bare(text: str) -> str:
    letters = (
        each for each in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(each)
    )
    return re.sub(r"(?<=[aou])e", "", "".join(letters))  # as in Mueller for Müller


_SPELLINGS = {_bare(word): group.split()[0] for group in ALIKE for word in group.split()}


def words_of(text: str) -> list[str]:
    """A range of house numbers is one word."""
    words = re.findall(
        r"\d+[a-z]?-\d+[a-z]?\b|[^\W_]+",
        re.sub(r"(?<=\d) ?[-/\N{EN DASH}] ?(?=\d)", "-", _bare(text).replace("no.", "no ")),
    )
    compounds = (
        (r"(?<=..)(strasse|straat|str)$", "st"),
        (r"(?<=..)(platz|plein)$", "pl"),
        (r"(?<=..)allee$", "all"),
    )
    for ending, short in compounds:
        words = [word if word in _SPELLINGS else re.sub(ending, short, word) for word in words]
    return [_SPELLINGS.get(word, word) for word in words]


def key_of(words: list[str], loosely: bool = False) -> str:
    """Without spaces, so that Haupt Straße is Hauptstraße; and `loosely`, without such words as de la."""
    return "".join(word for word in words if not (loosely and word in PARTICLES))
