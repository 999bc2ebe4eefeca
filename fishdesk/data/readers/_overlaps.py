"""Which columns of catch hold which others, so that no answer counts a catch twice."""

from itertools import combinations

from fishdesk.data.readers import _evidence, _words
from fishdesk.data.readers._series import Series

_MOST_COMPARED = 40
_DISCARDS = frozenset({"discard", "discards", "discarded", "descarte", "descartes", "rejets"})


def is_sum(total: Series, parts: list[Series]) -> bool:
    same_table = all(part.table is total.table for part in parts)
    return same_table and _evidence.is_sum(total.by_year, [part.by_year for part in parts])


def is_kind(series: Series) -> bool:
    """Landings or discards, as against the catch that they make up."""
    return _words.says(series.name, _words.LANDED | _DISCARDS)


def _parts(place: int, candidates: list[Series]) -> list[Series]:
    """A total stands next to its parts, or is named like the landings and discards that it is made of."""
    whole = candidates[place]
    kinds = [s for s in candidates if is_kind(s) and _words.owner(s.name) == _words.owner(whole.name)]
    runs = [candidates[start:place] for start in range(place - 1)]
    runs += [candidates[place + 1 : end] for end in range(len(candidates), place + 2, -1)]
    named = _words.measure(whole.name) == "catch" and not is_kind(whole) and len(kinds) > 1
    return kinds if named else next((run for run in runs if is_sum(whole, run)), [])


def wholes_among(candidates: list[Series]) -> dict[Series, list[Series]]:
    """Each column that is made of others, with those."""
    compared = candidates if len(candidates) <= _MOST_COMPARED else []
    return {whole: parts for place, whole in enumerate(compared) if (parts := _parts(place, compared))}


def counts_twice(group: list[Series], wholes: dict[Series, list[Series]]) -> bool:
    """Whether one of them is a part of another, or is another rescaled."""
    pairs = combinations(group, 2) if len(group) <= _MOST_COMPARED else ()
    scaled = ((a, b) for a, b in pairs if _words.is_no_abundance(a.name) or _words.is_no_abundance(b.name))
    rescaled = any(_evidence.is_multiple(one.by_year, other.by_year) for one, other in scaled)
    return rescaled or any(part in group for whole in group for part in wholes.get(whole, ()))
