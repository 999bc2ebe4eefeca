"""Columns that look like several indices but are not: versions of the same data, and classes of age or length."""

import re
from collections import defaultdict
from collections.abc import Callable
from itertools import combinations, pairwise, permutations

from fishdesk.data.readers import _evidence, _labels, _words
from fishdesk.data.readers._periods import month_named
from fishdesk.data.readers._series import Series, quoted

_MOST_COMPARED = 60
_NOMINAL = frozenset({"nominal", "nominale", "raw", "bruta", "brute"})
_RESCALED = frozenset({"biomass", "biomasa", "biomasse", "abundance", "total", "scaled", "rel", "relative"})
_STANDARDISED = ("standardi", "estandari", "padroniz", "std")
_WEIGHT = re.compile(r"\b(?:biom\w*|k?g|t|tonnes|lbs?|weight|wt|wgt|wpue|peso|poids)\b")
_NUMBERS = re.compile(r"\b(?:ab[uo]nd\w*|n|nos?|nb|num\w*|nombre|npue|count|pop\w*)\b")
_MEASURE = re.compile(rf"{_WEIGHT.pattern}|{_NUMBERS.pattern}|\b(?:total|per|tow|haul|h|hr|hour|km|min|\d+)\b")
_NUMBERED = re.compile(r"(\D*?)[ ._]?(\d+(?:\.\d+)?)(?:\+|\.|[ _]?plus|\+? ?gp| ?[cm]m)?", re.I)
_CLASS = re.compile(r"(?<!aver)(?<!cover)(?<!st)[aâ]ge$|edad$|idade$|len(?:gth)?$|^[al]$", re.I)


def _qualifies(series: Series, plain: Series) -> bool:
    """Whether its name is another's with words added, as for a bound, a fitted value or a standardised version."""
    added = set(_words.words(series.name)) - set(_words.words(plain.name))
    if not (_side_by_side(series, plain) and set(_words.words(plain.name)) < set(_words.words(series.name))):
        return False
    if any(word.startswith(_STANDARDISED) for word in added):
        return True
    bare = _words.measure(plain.name) == "index" and not _words.owner(plain.name) and not series.group
    worded = any(len(word) > 1 and not word.isdigit() for word in _words.owner(series.name))
    return bare and worded and not _words.says(series.name, _words.PART)


def _side_by_side(one: Series, other: Series) -> bool:
    return one.table is other.table and one.group == other.group


def counts_the_same_fish(counted: Series, weighed: Series) -> bool:
    """Surveys and fleets often report both numbers and weight, for the same years."""
    own, other = (" ".join(_words.words(f"{series.column.header} {series.unit}")) for series in (counted, weighed))
    named = _NUMBERS.search(own) and _WEIGHT.search(other) and not _WEIGHT.search(own)
    sources = {_words.owner(_MEASURE.sub("", name)) for name in (own, other)} - {()}
    named = named and len({source[0] for source in sources}) < 2
    return bool(named) and _side_by_side(counted, weighed) and counted.by_year.keys() == weighed.by_year.keys()


def _shares_noise(later: Series, first: Series) -> bool:
    """Two surveys may share a trend, but not each year's ups and downs. Their names must be akin, or say nothing."""
    own, other = (
        {word for word in _words.words(s.name) if len(word) > 1 and not word.isdigit()} for s in (later, first)
    )
    akin = (
        (own != other and bool(own & other)) or (later.by_title and first.by_title and bool(own and other))
    ) and later.table is first.table
    return akin and _evidence.moves_with(later.by_year, first.by_year)


def _paired(indices: list[Series], test: Callable[[Series, Series], bool]) -> list[Series]:
    return list(dict.fromkeys(one for one, other in permutations(indices, 2) if test(one, other)))


def is_overall(series: Series) -> bool:
    return _labels.is_total(" ".join(_words.owner(series.name)))


def repeats_among(indices: list[Series]) -> tuple[list[Series], str]:
    """Those that may be the same data as another, and why."""
    standardised = any(word.startswith(_STANDARDISED) for series in indices for word in _words.words(series.name))
    if standardised and (nominal := [series for series in indices if _words.says(series.name, _NOMINAL)]):
        return nominal, "has both nominal and standardised CPUE"
    few = indices if len(indices) <= _MOST_COMPARED else []
    if found := _paired(few, _qualifies):
        return found, f"has {quoted(found)}, which may only be another version of an index"
    raised = [
        (a, b)
        for a, b in combinations(few, 2)
        if _words.says(f"{a.name} {b.name}", _RESCALED) or b.name.startswith(a.name)
    ]
    if pairs := [(a, b) for a, b in raised if _evidence.is_multiple(b.by_year, a.by_year)]:
        first, second = pairs[0]
        text = f"has '{second.name}', which is a multiple of '{first.name}', so that the same data would count twice"
        return list(dict.fromkeys(second for _, second in pairs)), text
    totals = [series for series in indices if is_overall(series) and sum(s.table is series.table for s in indices) > 2]
    if totals:
        return totals, f"has {quoted(totals)}, which may be made of the others"
    if found := _paired(few, counts_the_same_fish):
        return found, f"has {quoted(found)}, which may count the same fish that another index weighs"
    if found := list(dict.fromkeys(later for first, later in combinations(few, 2) if _shares_noise(later, first))):
        return found, f"has {quoted(found)}, which rises and falls so like another index that it may be the same data"
    if young := [s for s in indices if any(word.startswith("juv") for word in _words.words(s.name))]:
        return young, f"has {quoted(young)}, which may follow only the young fish"
    months = [series for series in indices if month_named(series.name) is not None]
    return months[1:] if len(months) > 3 else [], "has a column for each month"


def classes_among(found: list[Series]) -> tuple[list[Series], list[Series]]:
    """Columns that are classes of age or length, and those that may be. Numbered surveys seldom share all years."""
    families: dict[tuple[object, ...], dict[float, Series]] = defaultdict(dict)
    for series in found:
        if series.role in ("index", None) and (match := _NUMBERED.fullmatch(series.column.header)):
            families[series.table, series.group, match[1].casefold()][float(match[2])] = series
    certain, possible = [], []
    for (*_, stem), family in families.items():
        members = [series for series in family.values() if not series.chosen]
        steps = [round(after - before, 6) for before, after in pairwise(sorted(family))]
        if len(family) < 3 or 2 * steps.count(min(steps)) <= len(steps):
            continue
        if _CLASS.search(str(stem)) or (stem in ("", "x") and len(family) > 20):
            certain += members
        elif stem in ("", "x") and len({frozenset(series.by_year) for series in family.values()}) <= len(family) / 3:
            possible += members
    return certain, possible
