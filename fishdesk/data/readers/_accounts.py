"""A reading goes ahead unasked only if every column of changing numbers is accounted for, by its name or its values.

The columns that are not are found here, with the readings that they would give. An unknown word therefore costs a
question, and never a column.
"""

from collections.abc import Sequence
from itertools import pairwise, permutations

from fishdesk.core.records import replace
from fishdesk.data.readers import _evidence, _labels, _words
from fishdesk.data.readers._cells import Raw, is_missing, is_numeric, to_number
from fishdesk.data.readers._options import Answer, ReadOptions, shortened
from fishdesk.data.readers._overlaps import wholes_among
from fishdesk.data.readers._series import Series, names_of

_MOST_COMPARED = 12
_MOST_OFFERED = 4
_ENOUGH_CELLS = 2000
_DAYS = (("day",), ("dia",), ("jour",))


def _counts_rows(cells: Sequence[Raw]) -> bool:
    numbers = [to_number(cell, ".") for cell in cells]
    steps = {None if a is None or b is None else b - a for a, b in pairwise(numbers)}
    return len(steps) == 1 and None not in steps


def varies(series: Series) -> bool:
    """Whether it holds measurements, and not text, codes, row numbers, a constant or a formula in the year."""
    cells = series.cells()
    some = cells[:: 1 + len(cells) // _ENOUGH_CELLS]
    given = [cell for cell in set(some) if not is_missing(cell)]
    if len(given) < 2 or not any(map(is_numeric, given)) or _evidence.are_codes(cells):
        return False
    if len(cells) > _ENOUGH_CELLS and _counts_rows(some):  # summing them by year would be slow
        return False
    return not (_evidence.counts_years(series.by_year) or _evidence.is_curve(series.by_year))


def parts_of_catches(filled: list[Series], catch: list[Series]) -> set[Series]:
    """Columns that add up to a catch, or to a subtotal that stays within it."""
    beside = [s for s in filled if s.table is catch[0].table and s.role in ("catch", None)]
    wholes = wholes_among(sorted(beside, key=lambda series: series.table.columns.index(series.column)))
    catches = [series.by_year for series in beside if series.role == "catch"]

    def is_caught(whole: Series) -> bool:
        within = any(_evidence.covers(caught, whole.by_year) for caught in catches)
        return whole.role == "catch" or (_labels.is_total(whole.name) and within)

    return {part for whole in filter(is_caught, wholes) for part in wholes[whole]}


def _quotient(one: Series, other: Series) -> _evidence.ByYear:
    return {year: value / other.by_year[year] for year, value in one.by_year.items() if other.by_year.get(year, 0) > 0}


def _is_confirmed(catch: Series, beside: list[Series]) -> bool:
    """Whether an index is this catch over another column, which shows that the two belong together."""
    indices = [series for series in beside if series.role == "index"][:_MOST_COMPARED]
    return any(_evidence.is_multiple(i.by_year, _quotient(catch, other)) for i in indices for other in beside)


def _not_derived(unknown: list[Series], known: list[Series]) -> list[Series]:
    """Without those that hold nothing new: the catch again, its running total, or the ratio of two known columns."""
    if not unknown:
        return []
    catches = [series.by_year for series in known if series.role == "catch"]
    forms = catches + [_quotient(one, other) for one, other in permutations(known[:_MOST_COMPARED], 2)]
    return [
        series
        for series in unknown
        if not any(_evidence.is_running_total(series.by_year, values) for values in catches)
        and not any(_evidence.is_multiple(series.by_year, values) for values in forms)
    ]


def _is_named_otherwise(series: Series, beside: list[Series]) -> bool:
    """Among a model's estimates "rec" is the recruits, but elsewhere it may be the recreational catch."""
    if _words.says(series.name, frozenset({"rec", "recr"})):
        return any(_words.is_model_output(other.name) for other in beside)
    about_catch = _words.says(series.name, _words.CATCH)  # as its share or its value is, or it would have that role
    labels = (
        _words.says(series.name, _words.MONEY - {"value", "valor", "valeur"} | {"code"})
        or _words.words(series.name) in _DAYS
    )
    return about_catch or labels or _words.is_no_abundance(series.name)


def unaccounted(filled: list[Series], catch: list[Series]) -> list[Series]:
    """The columns that would be left out for no better reason than that nothing is known of them."""
    unknown = [series for series in filled if series.role is None and series not in catch]
    beside = [series for series in dict.fromkeys(filled + catch) if series.table is catch[0].table]
    unknown = [series for series in unknown if not _is_named_otherwise(series, beside) and varies(series)]
    own = [series for series in unknown if series in beside]
    if own and (
        _evidence.is_sum(catch[0].by_year, [series.by_year for series in beside if series.role is None])
        or (len(own) > _MOST_COMPARED and _is_confirmed(catch[0], beside))
    ):
        unknown = [series for series in unknown if series not in own]
    parts = parts_of_catches(beside, catch) if unknown else set()
    known = [series for series in dict.fromkeys(catch + filled) if series.role in ("catch", "index", "effort")]
    return _not_derived([series for series in unknown if series not in parts], known)


def belied_by_values(indices: list[Series], catch: list[Series]) -> list[Series]:
    """The indices whose values speak against them: the catch again, as only a catch rate could be. Of those that
    have only their table's title for them: fractions beside a far larger index, and a rate with its catch and effort.
    """

    def may_be_errors(series: Series, before: Series) -> bool:
        same_years = before.table is series.table and series.by_year.keys() == before.by_year.keys()
        far_smaller = (_evidence.typical_ratio(series.by_year, before.by_year) or 1) < 0.5
        return same_years and far_smaller and max(series.by_year.values()) < 1

    def is_catch_again(series: Series) -> bool:
        rate = series.role == "effort" or _words.says(series.name, _words.RATES)
        return not rate and any(_evidence.is_multiple(series.by_year, fleet.by_year) for fleet in catch)

    titled = [s for s in indices if s.by_title and not s.group and _words.measure(s.name) is None]
    errors = {series for before, series in pairwise(indices) if series in titled and may_be_errors(series, before)}
    if len(indices) == 2 and indices[0] in titled and may_be_errors(*indices):
        errors.add(indices[0])
    trios = permutations(titled, 3) if len(titled) <= _MOST_OFFERED else ()
    tied = {s for trio in trios if _evidence.is_multiple(trio[0].by_year, _quotient(*trio[1:])) for s in trio}
    return [series for series in indices if series in errors | tied or is_catch_again(series)]


def _may_be_caught(series: Series, catch: list[Series], indices: list[Series]) -> bool:
    """Not if it has the size of an index, and is a trifle beside the catch."""
    ratios = (_evidence.typical_ratio(series.by_year, index.by_year) or 0 for index in indices)
    trifle = (_evidence.typical_ratio(series.by_year, catch[0].by_year) or 1) < 0.02
    rate = trifle and any(0.5 < ratio < 2 for ratio in ratios)
    amounts = min(series.by_year.values(), default=-1) >= 0
    return amounts and series.table is catch[0].table and not (rate or _words.is_stock_size(series.name))


def catch_readings(
    unknown: list[Series], catch: list[Series], indices: list[Series], found: list[Series], options: ReadOptions
) -> list[Answer]:
    """The readings in which unknown columns are more of the catch, or are the catch."""
    amounts = [series for series in unknown if series.role is None and _may_be_caught(series, catch, indices)]
    if options.catch or not amounts:
        return []
    sets = [[series] for series in amounts[:_MOST_OFFERED]] + ([amounts] if len(amounts) > 1 else [])
    answers = []
    for chosen in (*(catch + own for own in sets), *sets):
        names = names_of(chosen, found)
        index = names_of(indices, [series for series in found if series not in chosen])
        label = f"the catch is {shortened(list(names), ' + ')}"
        answers.append(Answer(label, replace(options, catch=names, index=index)))
    return answers
