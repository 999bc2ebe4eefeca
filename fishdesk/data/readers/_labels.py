"""What a label names: a species, a country, a total, or one of several versions of the same numbers."""

import re

from fishdesk.data.readers import _words
from fishdesk.data.readers._cells import Raw

_SPECIES = frozenset(
    [
        "cod",
        "haddock",
        "hake",
        "whiting",
        "pollack",
        "pollock",
        "saithe",
        "ling",
        "tusk",
        "plaice",
        "sole",
        "turbot",
        "brill",
        "halibut",
        "flounder",
        "megrim",
        "dab",
        "herring",
        "sprat",
        "sardine",
        "sardinella",
        "pilchard",
        "anchovy",
        "mackerel",
        "capelin",
        "tuna",
        "albacore",
        "bigeye",
        "yellowfin",
        "skipjack",
        "bluefin",
        "swordfish",
        "marlin",
        "sailfish",
        "shark",
        "ray",
        "skate",
        "dogfish",
        "snapper",
        "grouper",
        "bream",
        "seabream",
        "bass",
        "seabass",
        "mullet",
        "redfish",
        "rockfish",
        "monkfish",
        "anglerfish",
        "salmon",
        "trout",
        "eel",
        "shrimp",
        "prawn",
        "lobster",
        "crab",
        "nephrops",
        "squid",
        "octopus",
        "cuttlefish",
        "scallop",
        "oyster",
        "clam",
        "merluza",
        "sardina",
        "anchoveta",
        "anchoa",
        "jurel",
        "caballa",
        "bacalao",
        "atun",
        "camaron",
        "gamba",
        "langosta",
        "pulpo",
        "calamar",
        "merlu",
        "morue",
        "hareng",
        "thon",
        "crevette",
        "pescada",
        "sardinha",
        "camarao",
        "lagosta",
        "polvo",
        "spp",
        "nei",
    ]
)
_BINOMIAL = re.compile(r"[A-Z][a-z]{2,}[ _.][a-z]{2,}(?:us|a|is|um|ii?|es|ae|x|ans|ens|er|or|os)(?![a-z])")
_COUNTRIES = frozenset(
    [
        "spain",
        "france",
        "portugal",
        "uk",
        "england",
        "scotland",
        "wales",
        "ireland",
        "belgium",
        "netherlands",
        "germany",
        "denmark",
        "norway",
        "sweden",
        "iceland",
        "faroes",
        "russia",
        "poland",
        "italy",
        "greece",
        "morocco",
        "usa",
        "canada",
        "mexico",
        "brazil",
        "peru",
        "chile",
        "argentina",
        "japan",
        "china",
        "taiwan",
        "korea",
        "australia",
        "others",
        "other",
        "otros",
        "autres",
    ]
)
_WHOLE = _words.TOTAL | {"all", "todos", "todas", "tous", "annual", "anual", "combined", "overall"}
_BESIDE_WHOLE = frozenset({"grand", "general", "sub", "areas", "fleets", "gears", "countries", "months", "year"})
_VERSIONS = frozenset(
    [
        "assessment",
        "assmt",
        "scenario",
        "escenario",
        "version",
        "run",
        "model",
        "modelo",
        "iter",
        "iteration",
        "sim",
        "simulation",
        "replicate",
        "purpose",
        "peel",
        "retro",
        "quantile",
    ]
)
_UNITS = frozenset({"unit", "units", "unite", "measure"})


def is_species(name: str) -> bool:
    return _words.says(name, _SPECIES) or (_BINOMIAL.match(name) is not None and not _words.measure(name))


def is_country(name: str) -> bool:
    return _words.says(name, _COUNTRIES)


def is_part_of_catch(name: str) -> bool:
    """A fleet, a country or a kind of catch, going by its name."""
    return _words.says(name, _words.CATCH | _words.PART | _COUNTRIES) or _words.measure(name) == "catch"


def is_total(label: Raw) -> bool:
    found = set(_words.words(label)) if isinstance(label, str) else set()
    return bool(found & _WHOLE) and found <= _WHOLE | _BESIDE_WHOLE


def names_versions(header: str) -> bool:
    """Rows that differ in such a column tell the same thing twice, and so must never be added."""
    return len(_words.words(header)) <= 2 and _words.says(header, _VERSIONS) and not _words.measure(header)


def names_units(header: str) -> bool:
    """Of the catch, or of the values in long form."""
    return _words.says(header, _UNITS) and (_UNITS | _words.CATCH | {"name", "of"}).issuperset(_words.words(header))
