"""Joining columns of errors and times to the series that they describe."""

import math
import statistics

from fishdesk.core.records import replace
from fishdesk.data.readers import _evidence, _words
from fishdesk.data.readers._cells import before_percent, is_calendar_year, to_year
from fishdesk.data.readers._options import Answer, Question, ReadOptions, Role, Undecided
from fishdesk.data.readers._roles import ERRORS
from fishdesk.data.readers._series import Series, names_of
from fishdesk.data.readers._values import Key, Point, spans
from fishdesk.data.stock import Cell

_DESCRIBED = ("catch", "index", "effort", None)
_OF_LOGARITHMS = frozenset({"log", "ln", "logse", "selog", "logsd", "sdlog", "lse", "lsd", "lnse", "lnsd"})
_DEVIATIONS = frozenset({"sd", "stdev", "stddev", "sdev", "deviation"})


def _about(companion: Series) -> Role | None:
    return _words.measure(" ".join(_words.subject(companion.name)))


def _by_name(companion: Series, mains: list[Series]) -> Series | None:
    if companion.column.describes:
        return next((main for main in mains if main.name == companion.column.describes), None)
    for reduce in (_words.words, _words.subject, _words.owner):
        wanted = reduce(companion.name)
        matches = [main for main in mains if wanted and reduce(main.name) == wanted]
        if _about(companion) == "catch":
            matches = [main for main in matches if main.role == "catch"]
        else:
            matches = [main for main in matches if main.role == "index"] or matches
        matches = [main for main in matches if main.table is companion.table] or matches
        if len(matches) == 1 and (companion.role in ERRORS or matches[0].table is companion.table):
            return matches[0]
    return None


def _neighbours(companion: Series, found: list[Series]) -> list[Series]:
    return [series for series in found if series.table is companion.table and series.group == companion.group]


def _spreads_samples(error: Series, errors: list[Series]) -> bool:
    """An SD beside a smaller SE of the same thing is the spread of the hauls, and not the error of their mean."""
    if error.chosen or not _words.says(error.name, _DEVIATIONS):
        return False
    twins = (s for s in _neighbours(error, errors) if _words.subject(s.name) == _words.subject(error.name))
    means = [s for s in twins if s.role == "se" and not _words.says(s.name, _DEVIATIONS)]
    return any(_evidence.covers(error.by_year, series.by_year) for series in means)


def pair_errors(found: list[Series]) -> dict[Series, Series]:
    """Each series' column of errors: by name, or else by place."""
    mains = [series for series in found if series.role in _DESCRIBED]
    indices = [series for series in mains if series.role == "index"]
    errors = [series for series in found if series.role in ERRORS and not series.is_empty()]
    errors = [error for error in errors if not _spreads_samples(error, errors)]
    named = {error: _by_name(error, mains) for error in errors}
    pairs = {main: error for error, main in reversed(named.items()) if main}
    for error in (error for error, main in named.items() if main is None and not error.column.describes):
        beside = _neighbours(error, found)
        before = [s for s in beside[: beside.index(error)] if s.role in _DESCRIBED]
        own_errors = [series for series in beside if series.role in ERRORS and _about(series) != "catch"]
        own_indices = [series for series in beside if series.role == "index"]
        about = _about(error)
        if about == "catch":
            continue
        if len(own_errors) == len(own_indices) and (not before or before[-1].role == "index" or about == "index"):
            pairs.setdefault(own_indices[own_errors.index(error)], error)
        elif error.chosen and before and before[-1].role != "index" and (used := [s for s in beside if s.used]):
            pairs.setdefault(([series for series in used if series in before] or used[:1])[-1], error)
        elif before:
            pairs.setdefault(before[-1], error)
        elif len(indices) == len(errors) == 1:
            pairs.setdefault(indices[0], error)
    loose = [error for error in errors if not named[error] and error not in pairs.values()]
    bare = [index for index in indices if index.used and index not in pairs]
    if len(stated := [error for error in loose if error.chosen]) == len(bare) == 1:
        return pairs | {bare[0]: stated[0]}
    tables = {series.table for series in loose}, {series.table for series in indices}
    if len(tables[0]) == len(tables[1]) == 1 and tables[0] != tables[1]:
        # A file of errors in the same order, as JABBA takes it, unless a name contradicts that order.
        listed = [error for error in errors if error.table in tables[0]]
        in_order = dict(zip(indices, listed, strict=False))
        if len(listed) == len(indices) and all(in_order.get(main) is error for main, error in pairs.items()):
            return in_order
    return pairs


def spare_errors(found: list[Series], indices: list[Series]) -> list[Series]:
    """Errors that none of these indices takes, and that are not plainly of something else."""
    errors = [series for series in found if series.role in ERRORS and not series.is_empty()]
    mains = [series for series in found if series.role in _DESCRIBED]
    owners = {error: main for main, error in pair_errors(found).items()}

    def is_spare(error: Series) -> bool:
        owner, named = owners.get(error), _by_name(error, mains)
        if owner in indices or (named and named not in indices) or (owner and owner.role == "index"):
            return False
        beside = _neighbours(error, found)
        follows_unread = [s for s in beside[: beside.index(error)] if s.role == "index"][-1:]
        if follows_unread and follows_unread[0] not in indices and not named:
            return False
        if not any(s.role == "index" for s in beside) and any(s.role in _DESCRIBED for s in beside):
            return False
        return _about(error) != "catch" and not _spreads_samples(error, errors)

    return [error for error in errors if not (error.chosen or error.column.describes) and is_spare(error)]


def catch_of(effort: Series, found: list[Series], chosen: list[Series]) -> Series | None:
    """The catch that an effort took: the one that the user named, the one in its rows, or the one of its name."""
    if effort.caught:
        return effort.caught
    fleet = set(_words.owner(effort.name))
    catches = {s: set(_words.owner(s.name)) for s in found if s.role == "catch" or s in chosen}
    in_rows = [s for s in catches if s.group and (s.table, s.group) == (effort.table, effort.group)]
    named = [series for series, owner in catches.items() if owner and owner == fleet]
    close = [series for series, owner in catches.items() if owner & fleet]
    own = in_rows if len(in_rows) == 1 else [series for series in in_rows if series in chosen]
    return next(iter(own or named or (close if len(close) == 1 else [])), None)


def pair_factors(found: list[Series]) -> dict[Series, Series]:
    """Each series' column of multipliers for its SD: by name, or else the one in its rows that follows it."""
    pairs: dict[Series, Series] = {}
    for factor in (series for series in found if series.role == "factor"):
        beside = _neighbours(factor, found)
        mains = [series for series in beside if series.role in _DESCRIBED]
        role = {"c": "catch", "i": "index", "e": "effort"}.get((_words.words(factor.column.header) or ("",))[-1])
        before = [
            series for series in beside[: beside.index(factor)] if series in mains and role in (None, series.role)
        ]
        if before:
            pairs[before[-1]] = factor
    return pairs


def _place(series: Series) -> int:
    return series.table.columns.index(series.column)


def pair_times(found: list[Series]) -> dict[Series, Series]:
    """Each series' own column of times. One with no series' name in it serves those to its right."""
    pairs: dict[Series, Series] = {}
    for time in (series for series in found if series.role == "time"):
        beside = _neighbours(time, found)
        place = beside.index(time)
        mains = [series for series in beside if series.role in _DESCRIBED]
        if main := _by_name(time, mains):
            pairs[main] = time
            continue
        subject, year = _words.subject(time.name), time.table.columns.index(time.clock)
        left = [series for series in beside[:place] if series in mains]
        right = []
        for series in beside[place + 1 :]:
            if series.role == "time" or _place(time) < year < _place(series):
                break
            right += [series] if series in mains else []
        follows = _place(mains[0]) < min(year, _place(time)) and beside[-1].role == "time" if mains else False
        if follows and left and left[-1] not in pairs and not _place(left[-1]) < year < _place(time):
            pairs[left[-1]] = time  # as in index, year, catch, year
            continue
        if subject or "timei" in _words.words(time.name) or not gives_years(time):
            left, right = ([series for series in side if series.role == "index"] for side in (left, right))
        trailing = left[-1:] if left and left[-1] not in pairs and left[-1].role == "index" else []
        leads = beside[-1].role != "time" and right
        pairs |= dict.fromkeys(right if leads else trailing or right, time)
    return pairs


def ask_about_clocks(found: list[Series], options: ReadOptions) -> None:
    """A second column of years moves the series beside it, so its name must show that it is meant to."""
    for time in (series for series in found if series.role == "time" and not series.chosen and gives_years(series)):
        mains = [series for series in _neighbours(time, found) if series.role in _DESCRIBED]
        if not _words.subject(time.name) or _about(time) or _by_name(time, mains) or "timei" in _words.words(time.name):
            continue
        pairs = ((to_year(own), to_year(year)) for own, year in zip(time.cells(), time.cells(time.clock), strict=True))
        served = [series.name for series, clock in pair_times(found).items() if clock is time]
        if served and any(own is not None and year is not None and own // 1 != year // 1 for own, year in pairs):
            (name,) = names_of([time], found)
            ways: dict[Role, str] = {"time": time.name, "ignore": time.clock.name}
            answers = tuple(
                Answer(f"those in {column}", replace(options, roles=(*options.roles, (name, role))))
                for role, column in ways.items()
            )
            text = f"{time.table.label} has two columns of years that differ. Which are the years of '{served[0]}'?"
            raise Undecided(Question(text, "--role", answers))


def gives_years(time: Series) -> bool:
    return any(is_calendar_year(time.column.cells[row]) for row in time.rows)


def _usable(values: dict[Key, Point], errors: dict[Key, Point]) -> dict[Key, tuple[float, float]]:
    both = ((key, values[key].value, point.value) for key, point in errors.items() if key in values)
    return {key: (v, e) for key, v, e in both if isinstance(v, float) and isinstance(e, float) and min(v, e) > 0}


def looks_natural(index: dict[Key, Point], its_errors: dict[Key, Point], apart: bool = False) -> bool:
    """Whether errors are too large or too small to be plainly of ln(index), rise in step with the index, or
    would be plausible either way and mean something very different. The last counts only where they
    are not in a table `apart`, as errors of ln(index) usually are.
    """
    pairs = list(_usable(index, its_errors).values())
    values, errors = [value for value, _ in pairs], [error for _, error in pairs]
    if errors and statistics.median(errors) > 1:
        return True
    if len(set(errors)) < 3 or len(set(values)) < 3:
        return False
    logs = [[math.log(number) for number in numbers] for numbers in (values, errors)]
    in_step = len(pairs) >= 5 and min(len(set(side)) for side in logs) > 1 and statistics.correlation(*logs) > 0.8
    cvs = [error / value for value, error in pairs]
    if in_step:  # a rare species' SD may reach its mean
        return 0.02 < statistics.median(cvs) < 1.5
    return statistics.median(cvs) > 0.02 and max(cvs) < 1 and not (apart or 0.3 <= statistics.median(values) <= 3)


def cannot_be_log(index: dict[Key, Point], its_errors: dict[Key, Point]) -> bool:
    """No index is known to within a thousandth, nor only to within a factor of twenty."""
    errors = [error for _, error in _usable(index, its_errors).values()]
    return bool(errors) and not 0.001 <= statistics.median(errors) <= 1.5


def _are_plainly_natural(pairs: list[tuple[float, float]]) -> bool:
    """Whether they are too large even for CVs in percent, and make sense in the index's unit."""
    too_large = statistics.median(error for _, error in pairs) > 200
    return too_large and 0.01 < statistics.median(error / value for value, error in pairs) < 1.5


def log_error(cv: float) -> float:
    return math.sqrt(math.log1p(cv * cv))


def log_errors(
    index: Series,
    values: dict[Key, Point],
    source: Series,
    errors: dict[Key, Point],
    options: ReadOptions,
    notes: list[str],
    in_doubt: bool,
) -> dict[Key, Cell]:
    """Standard errors of ln(index). Cells that cannot be converted are kept as they are, to be reported."""
    kept: dict[Key, Cell] = {key: point.value for key, point in errors.items() if key in values}
    usable = _usable(values, errors)
    if lacking := [key for key in values if key not in kept]:
        notes.append(f"'{index.name}' has no error in {spans(lacking)}.")
    if not usable:
        return kept
    if source.column.describes:
        return kept | {key: log_error(cv) for key, (_, cv) in usable.items()}
    name = source.name if source.table is index.table else f"{source.table.title}:{source.name}"
    scale = "log" if _words.says(source.name, _OF_LOGARITHMS) else options.errors
    marked = {key for key in usable if before_percent(source.column.cells[errors[key].row])}  # already fractions
    if source.role == "cv" or (marked and scale != "log"):
        plain = [cv for key, (_, cv) in usable.items() if key not in marked] or [0.0]
        percent = "%" in source.name + source.unit or statistics.median(plain) > 3
        cvs = {key: cv / 100 if percent and key not in marked else cv for key, (_, cv) in usable.items()}
        what = "CVs in percent" if percent or marked else "CVs"
        if not percent and statistics.median(plain) > 1:
            notes.append(f"Check '{name}': CVs above 1 leave an index almost no weight. These may be relative CVs.")
    elif scale == "natural" or (scale is None and _are_plainly_natural(list(usable.values()))):
        cvs = {key: error / value for key, (value, error) in usable.items()}
        what = "standard errors in the index's own unit"
    elif scale is None and (in_doubt or statistics.median(error for _, error in usable.values()) > 1):
        text = f"{source.table.grid.label}: '{source.name}' may be errors of ln(index) or of '{index.name}' itself."
        answers = (
            Answer("natural (in the index's own unit)", replace(options, errors="natural")),
            Answer("log (of the logarithm of the index)", replace(options, errors="log")),
        )
        raise Undecided(Question(text, "--errors", answers))
    else:
        own = source.table is index.table or source.name != index.name
        where = f"'{source.name}', for '{index.name}'," if own else source.table.label
        notes.append(f"The errors in {where} were taken as standard errors of ln(index).")
        if scale is None and statistics.median(error for _, error in usable.values()) < 0.005:
            notes.append(
                f"Check {source.table.label}: errors below 0.005 are more likely variances, or in the index's unit."
            )
        return kept
    notes.append(f"'{name}' was taken as {what} for '{index.name}', and converted to standard errors of ln(index).")
    return kept | {key: log_error(cv) for key, cv in cvs.items()}
