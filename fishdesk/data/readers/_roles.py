"""The second step of reading: what each column of a table holds. Names are hints, and values are evidence."""

import re
from collections.abc import Iterable, Sequence

from fishdesk.data.readers import _evidence, _labels, _words
from fishdesk.data.readers._cells import (
    Raw,
    before_percent,
    is_calendar_year,
    is_missing,
    is_numeric,
    text_of,
    to_number,
    to_year,
)
from fishdesk.data.readers._exports import ices_roles
from fishdesk.data.readers._options import ReadOptions, Role
from fishdesk.data.readers._periods import names_period
from fishdesk.data.readers._table import Column, Table

_SAMPLE = 200
_LONGEST_NAME = 80  # longer text is a remark
_FIRST_ROWS = 5000  # these usually settle it
_AGE = re.compile(r"(?:((?:[aâ]ge|edad|idade|a)[ ._]?)|x)?(\d{1,2})(\+|\.|[ _]?plus|\+? ?gp)?", re.I)
_AT_AGE = re.compile(r"(?:at|\b|_)[aâ]ges?(?:\b|_)|edad|canum|(?<![a-z])[cw]aa(?![a-z])|caa\b", re.I)
ERRORS = ("se", "cv")
_LABELS = ("year", "period", "stock", "series")
_MANY = 10
_COMPASS = ("ne", "nw", "sw", "s")


def _folded(name: str) -> str:
    return " ".join(name.casefold().split())


def table_names(table: Table) -> set[str]:
    return {_folded(name) for name in (table.grid.file, table.grid.title, table.title)}


def is_called(wanted: str, table: Table, name: str, unit: str = "") -> bool:
    """Whether `wanted` is this name, with or without its unit and its "file:" or "sheet:"."""
    spellings = (f" ({unit})", f"({unit})", f" [{unit}]", f"[{unit}]", f"_{unit}", f" {unit}") if unit else ()
    names = {_folded(name + spelling) for spelling in ("", *spellings)}
    return _folded(wanted) in names | {f"{source}:{own}" for source in table_names(table) for own in names}


def chosen_role(table: Table, name: str, unit: str, options: ReadOptions) -> Role | None:
    choices = reversed((*table.grid.roles, *options.roles))
    return next((role for wanted, role in choices if is_called(wanted, table, name, unit)), None)


def table_role(table: Table, options: ReadOptions) -> Role | None:
    """The role that the user gave to a whole file or sheet."""
    return next((role for wanted, role in reversed(options.roles) if _folded(wanted) in table_names(table)), None)


def _mostly(flags: Iterable[bool]) -> bool:
    found = list(flags)
    return 2 * sum(found) > len(found)


def _sample(column: Column) -> list[Raw]:
    distinct = list(dict.fromkeys(column.cells))
    return [cell for cell in distinct[:: 1 + len(distinct) // _SAMPLE] if not is_missing(cell)]


def _splits_years(column: Column, years: Column, least: float = 1.2) -> bool:
    """Whether a few labels in this column tell apart the rows of one year, making over `least` rows of each."""
    if 2 * len(set(column.cells)) > len(column.cells):
        return False

    def within(rows: int) -> bool:
        cells = years.cells[:rows]
        dates = {cell: cell if (year := to_year(cell)) is None else year // 1 for cell in set(cells)}
        return len(set(zip(map(dates.get, cells), column.cells, strict=False))) > least * len(set(dates.values()))

    return within(_FIRST_ROWS) or (len(years.cells) > _FIRST_ROWS and within(len(years.cells)))


def _second_clock(column: Column, years: Column, sample: list[Raw]) -> Role:
    """Another column of years may date the series beside it, unless it ends an interval or dates something else."""
    dated = {year // 1 for cell in sample if (year := to_year(cell)) is not None}
    listed = {year // 1 for cell in set(years.cells) if (year := to_year(cell)) is not None}
    days = not any(map(is_numeric, sample)) and len(listed) < len(years.cells)
    other = _words.says(column.header, _words.END | {"class", "cohort", "birth"})
    return "ignore" if days or other or 2 * len(dated) < min(len(sample), len(listed)) else "time"


def _numbers_series(column: Column, years: Column, sample: list[Raw], table: Table) -> bool:
    """Whether a column headed "index" or "survey" holds the number of each row's series, and not its value."""
    codes = len(sample) <= 50 and all(text_of(cell).lstrip("-").isdigit() for cell in sample)
    others = (_words.measure(other.header) for other in table.columns if other is not column)
    return (
        codes
        and any(role in ("value", "index") for role in others)
        and (len(sample) == 1 < len(column.cells) or _splits_years(column, years))
    )


def _holds_periods(column: Column, years: Column, sample: list[Raw]) -> bool:
    """A "q" may be catchability and an "Index q" an index, so the values must be names or small whole numbers."""
    numbers = [to_number(cell, ".") for cell in sample if is_numeric(cell)]
    counted = all(number is not None and number % 1 == 0 and number <= 53 for number in numbers)
    return bool(sample) and counted and ("q" not in _words.words(column.header) or _splits_years(column, years))


def _is_new_each_year(column: Column, years: Column) -> bool:
    """Such as the code of each year's fishery or cruise, which names no series."""
    return len(set(years.cells)) == len(years.cells) >= _MANY and 3 * len(set(column.cells)) > 2 * len(column.cells)


def _parameters(table: Table) -> list[Column]:
    """Below series that run across, a model's input may go on with rows of one number, which is of no year."""
    columns = table.columns if table.runs_across and len(table.positions) >= _MANY else []
    columns = [column for column in columns if any(map(is_numeric, column.cells))]
    single = [column for column in columns if not any(map(is_numeric, column.cells[1:]))]
    half = len(table.positions) // 2
    short = [c for c in columns if is_numeric(c.cells[0]) and set(c.cells[half:]) == {""}]  # such as a row by age
    return single + short if 2 * len(single) > len(columns) >= _MANY else []


def _guess(column: Column, table: Table) -> Role | None:
    sample, years = _sample(column), table.columns[table.year_column]
    measure = _words.measure(column.header) or ("index" if _words.is_rate(column.unit) else None)
    label = None if column.line else _words.label_role(column.header)
    dates = _mostly(map(is_calendar_year, sample))
    if names_period(column.header) and not dates and _holds_periods(column, years, sample):
        return "period"
    if _labels.names_units(column.header) or (
        _labels.names_versions(column.header) and 2 * len(sample) <= len(column.cells)
    ):
        return "ignore"
    if dates and not any(map(is_numeric, sample)) and not _words.names_year(column.header):
        return "ignore"
    clock = measure in (None, "time") or (measure == "index" and all(map(is_calendar_year, sample)))
    if _words.names_year(column.header) and dates and clock:
        return _second_clock(column, years, sample)
    if measure in ("catch", None) and _mostly(before_percent(cell) is not None for cell in sample):
        return "ignore"
    if _mostly(not is_numeric(cell) for cell in sample):
        if measure in ("catch", "index", "effort", *ERRORS) and _mostly(
            text_of(c).lstrip("<>~ ")[:1].isdigit() for c in sample
        ):
            return measure  # numbers that cannot be read must be reported, not passed over
        if not label and _mostly(len(text := text_of(cell)) > _LONGEST_NAME or "://" in text for cell in sample):
            return "ignore"
        if label == "series" and _is_new_each_year(column, years):
            return "ignore"
        if label or not _splits_years(column, years):
            plain = measure in ("catch", "index", "effort") and len(_words.words(column.header)) == 1
            return label or (measure if plain else "ignore")
        return "series" if any(_words.measure(text_of(cell)) == "catch" for cell in sample) else "stock"
    short = label and len(_words.words(column.header)) <= 2
    if short and (
        _numbers_series(column, years, sample, table) if measure == "index" else _splits_years(column, years, 1)
    ):
        return label
    codes = len(sample) <= max(2, len(column.cells) // 10) and len(sample) < len(column.cells)
    if label and not measure and len(_words.words(column.header)) == 1 and codes and sample:
        return label if label == "series" else "ignore"  # an area's code that tells no rows apart says nothing
    if _words.words(column.header) in (("time",), ("time", "i")):
        return "time"
    return measure


def is_by_age(table: Table) -> bool:
    """Whether the table has a column, or a row in each year, for each age. Fleets may be numbered too."""
    years = table.columns[table.year_column]
    others = [column for column in table.columns if column is not years and column.header]
    if any(_words.words(column.header) in _words.AGE and _splits_years(column, years) for column in others):
        return True
    ages = [_AGE.fullmatch(column.header) for column in others if not _words.says(column.header, _words.SUMMARY)]
    numbers = [int(age[2]) for age in ages if age]
    if len(numbers) < max(3, len(ages)) or numbers != list(range(numbers[0], numbers[0] + len(numbers))):
        return False
    context = f"{table.grid.title} {years.header}"
    return any(age and (age[1] or age[3]) for age in ages) or _AT_AGE.search(context) is not None


def _counts_rows(column: Column) -> bool:
    return [text_of(cell) for cell in column.cells[:3]] in (["1", "2", "3"], ["0", "1", "2"])


def _among_neighbours(column: Column, role: Role | None, table: Table, roles: list[Role | None]) -> Role | None:
    """Words for errors and bounds also occur in names, as in "Catch SE" beside "Catch NE", or "High seas CPUE"."""
    found = _words.words(column.header)
    rest = tuple(word for word in found if word not in _words.LOOSE_BOUND and word not in ("se", "std"))
    plain = " ".join(rest)
    if rest == found or not rest or role not in (*ERRORS, "ignore", "catch"):
        return role
    others = [other.header for other in table.columns if other is not column]
    if role == "catch":
        namesakes = [
            other for other in others if tuple(w for w in _words.words(other) if w not in _words.BOUND) == rest
        ]
        return "ignore" if len(namesakes) == 2 and rest in map(_words.words, namesakes) else role
    if role == "ignore":
        paired = any(_words.is_bound(other) or _words.words(other) == rest for other in others)
        paired = paired or ("index" in roles and not _words.owner(plain))
        return role if paired or not all(map(is_numeric, _sample(column))) else _words.measure(plain)
    if "se" in found and not {tuple(point if w == "se" else w for w in found) for point in _COMPASS}.isdisjoint(
        map(_words.words, others)
    ):
        return _words.measure(plain)
    if "catch" in roles and {"index", "effort", None}.isdisjoint(roles):  # there is nothing for it to describe
        about = _words.measure(plain)
        return role if about not in ("index", "effort") else about if "std" in found else None
    return role


def _is_needless(column: Column, table: Table, roles: list[Role | None]) -> bool:
    """Whether the other labels already tell the rows apart, as they do beside a column of units or sources."""
    keys = [c.cells for c, role in zip(table.columns, roles, strict=True) if role in _LABELS and c is not column]
    return _words.label_role(column.header) is None and len(set(zip(*keys, strict=True))) == len(column.cells)


def _standardised_or_error(column: Column, table: Table) -> Role | None:
    """Beside its plain namesake, "std" may mean standardised or standard deviation. None if it is not such a column."""
    plain = tuple(word for word in _words.words(column.header) if word != "std")
    if len(plain) == len(_words.words(column.header)) or _words.says(" ".join(plain), _words.ERROR | {"dev"}):
        return None
    namesake = next((other for other in table.columns if plain and _words.words(other.header) == plain), None)
    if namesake is None or _words.measure(namesake.header) != "index":
        return None
    own, other = (_evidence.yearly(table.columns[table.year_column].cells, c.cells) for c in (column, namesake))
    scaled_to_one = bool(own) and abs(sum(own.values()) / len(own) - 1) < 0.05
    comparable = (_evidence.typical_ratio(own, other) or 1) > 0.5
    return "index" if scaled_to_one or comparable or _words.is_standardised(column.header) else "se"


def guess_roles(table: Table, options: ReadOptions) -> list[Role | None]:
    """A role for each column; None for numbers whose header says nothing about them."""
    if known := ices_roles(table):
        return with_chosen_roles(table, known, options)
    roles: list[Role | None] = [
        "year" if n == table.year_column else _guess(column, table) for n, column in enumerate(table.columns)
    ]
    has_header = any(column.header for column in table.columns)
    parameters = set(_parameters(table))
    for number, column in enumerate(table.columns):
        row_names = not column.header and number < table.year_column and (has_header or _counts_rows(column))
        if (row_names and roles[number] is None) or column in parameters:
            roles[number] = "ignore"
        roles[number] = _standardised_or_error(column, table) or roles[number]
    roles = [_among_neighbours(column, role, table, roles) for column, role in zip(table.columns, roles, strict=True)]
    for number, column in enumerate(table.columns):
        if roles[number] == "stock" and "series" in roles and _is_needless(column, table, roles):
            roles[number] = "ignore"
    unknown = [n for n, role in enumerate(roles) if role == "stock" and not _words.label_role(table.columns[n].header)]
    if "value" in roles and "series" not in roles and roles.count("stock") > 1 and unknown:
        roles[unknown[-1]] = "series"
    return with_chosen_roles(table, roles, options)


def with_chosen_roles(table: Table, guessed: Sequence[Role | None], options: ReadOptions) -> list[Role | None]:
    roles = list(guessed)
    chosen = [chosen_role(table, column.name, column.unit, options) for column in table.columns]
    if "year" in chosen:
        roles[table.year_column] = "ignore"
    return [choice or role for choice, role in zip(chosen, roles, strict=True)]
