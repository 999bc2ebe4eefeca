"""What the values of a series show, whatever it is called. These tests never ask, and never change what is read."""

import math
import statistics
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import TypeAlias

from fishdesk.data.readers._cells import MISSING_CODES, Raw, decimal_mark, is_missing, to_number, to_year

ByYear: TypeAlias = dict[int, float]
_MOST_CODES = 50
_ENOUGH = 5  # fewer values than this agree by chance too often


def yearly(years: Iterable[Raw], cells: Sequence[Raw]) -> ByYear:
    """The sum of each year's numbers."""
    distinct = set(cells)
    mark = decimal_mark(distinct)
    numbers = {cell: to_number(cell, mark) for cell in distinct}
    found: ByYear = {}
    for date, cell in zip(years, cells, strict=True):
        if (value := numbers[cell]) is not None and value not in MISSING_CODES and (year := to_year(date)) is not None:
            found[int(year)] = found.get(int(year), 0.0) + value
    return found


def is_constant(values: ByYear) -> bool:
    return len(values) >= _ENOUGH and len(set(values.values())) == 1


def counts_years(values: ByYear) -> bool:
    """As row numbers do, and other columns of years."""
    return len(values) >= _ENOUGH and len({value - year for year, value in values.items()}) == 1


def is_counter(values: ByYear, rows: int) -> bool:
    """Whether each of a year's rows is one more than in the year before, for longer than in a typed example."""
    steps = {values[after] - values[before] for before, after in pairwise(sorted(values))}
    return len(values) >= 2 * _ENOUGH and len(steps) == 1 and min(steps) in range(1, rows // len(values) + 1)


def is_running_total(values: ByYear, of: ByYear) -> bool:
    steps = {after: values[after] - values[before] for before, after in pairwise(sorted(values))}
    return is_multiple(steps, of)


def is_curve(values: ByYear) -> bool:
    """Whether it bends too smoothly to have been measured."""
    steps = [values[after] - values[before] for before, after in pairwise(sorted(values))]
    return len(steps) >= 2 * _ENOUGH and sum(abs(b - a) for a, b in pairwise(steps)) < 0.1 * sum(map(abs, steps))


def are_codes(cells: Sequence[Raw]) -> bool:
    """Whether one number or a few small whole ones recur, as those do that stand for a vessel or a source."""
    counts = Counter(cells)
    if len(counts) > _MOST_CODES:
        return False
    given = {cell: times for cell, times in counts.items() if not is_missing(cell)}
    small = {to_number(cell, ".") for cell in given} <= set(range(len(given) + 1))
    return sum(given.values()) >= max(_ENOUGH, 3 * len(given)) and (small or len(given) == 1)


def could_be_abundance(values: ByYear) -> bool:
    positive = [value for value in values.values() if value > 0]
    varies = len(set(positive)) > (2 if len(positive) >= _ENOUGH else 1)
    return varies and min(values.values()) >= 0 and not counts_years(values)


def _log_ratios(one: ByYear, other: ByYear) -> list[float]:
    pairs = ((value, other.get(year, 0)) for year, value in one.items())
    return [math.log(a) - math.log(b) for a, b in pairs if 0 < a < math.inf and 0 < b < math.inf]


def typical_ratio(one: ByYear, other: ByYear) -> float | None:
    ratios = _log_ratios(one, other)
    return math.exp(min(statistics.median(ratios), 700)) if ratios else None


def _deviation(values: list[float]) -> float:
    """The standard library's works in exact fractions, which is too slow for every pair of columns."""
    return math.dist(values, [statistics.fmean(values)] * len(values)) / math.sqrt(len(values))


def is_multiple(one: ByYear, other: ByYear) -> bool:
    """Whether they are the same data in two units, allowing for rounding."""
    ratios = _log_ratios(one, other)
    if len(ratios) < 4 or (scatter := _deviation(ratios)) >= 0.01 or not could_be_abundance(one):
        return False
    return scatter < _deviation([math.log(value) for value in one.values() if 0 < value < math.inf]) / 30


def moves_with(one: ByYear, other: ByYear) -> bool:
    """Whether they have the same years, and the same ups and downs from each to the next."""
    years = sorted(year for year in one if all(0 < side.get(year, 0) < math.inf for side in (one, other)))
    if len(years) < max(2 * _ENOUGH, 0.9 * len(one), 0.9 * len(other)) or is_multiple(one, other):
        return False
    steps = [[math.log(side[b]) - math.log(side[a]) for a, b in pairwise(years)] for side in (one, other)]
    jagged = all(3 * sum(a * b < 0 for a, b in pairwise(side)) >= len(side) for side in steps)
    return jagged and statistics.correlation(*steps) > 0.9


def follows_fishing(values: ByYear, catch: ByYear, index: ByYear) -> bool:
    """Whether it rises and falls with the catch, or with catch over index, as F and effort do."""
    for pressure in (catch, {year: catch[year] / index[year] for year in catch if index.get(year, 0) > 0}):
        pairs = [
            (values[y], pressure[y]) for y in values if all(0 < v < math.inf for v in (values[y], pressure.get(y, 0)))
        ]
        sides = [[math.log(pair[side]) for pair in pairs] for side in (0, 1)]
        if len(pairs) >= _ENOUGH and min(len(set(side)) for side in sides) > 1 and statistics.correlation(*sides) > 0.9:
            return True
    return False


def is_sum(total: ByYear, parts: Sequence[ByYear]) -> bool:
    """Allowing for rounding, but not for a small column, such as an index, that the total plainly leaves out."""

    def added(year: int) -> float:
        return sum(part.get(year, 0.0) for part in parts)

    if len(parts) < 2 or not total or not all(math.isclose(v, added(y), rel_tol=0.005) for y, v in total.items()):
        return False
    excess = {year: added(year) - value for year, value in total.items()}

    def is_left_out(part: ByYear) -> bool:
        years = [year for year in total if part.get(year, 0) > 0]
        return len(years) >= _ENOUGH and all(excess[year] > 0.5 * part[year] for year in years)

    return not any(map(is_left_out, parts))


def changes_sign(values: ByYear) -> bool:
    """As residuals do. A few negative values are more likely mistakes, or one code for no value."""
    return len({value for value in values.values() if value < 0}) > max(2, len(values) / 6)


def covers(whole: ByYear, part: ByYear) -> bool:
    """Whether it has every year that the part has, and is never the smaller."""
    return all(whole.get(year, 0.0) >= 0.995 * value for year, value in part.items())
