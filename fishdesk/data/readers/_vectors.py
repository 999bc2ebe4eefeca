"""The input files of ADMB models and their like, in which a comment names the line of numbers below it."""

from itertools import pairwise

from fishdesk.data.readers._cells import Raw, is_calendar_year, is_missing, is_numeric, text_of, to_year

_FEWEST_YEARS = 4


def _are_years(row: list[Raw]) -> bool:
    if len(row) < _FEWEST_YEARS or not all(map(is_calendar_year, row)):
        return False
    return all(0 < (to_year(after) or 0) - (to_year(before) or 0) <= 10 for before, after in pairwise(row))


def _name(above: list[Raw]) -> str:
    return " ".join(map(text_of, above)).lstrip("#_ ") if above and text_of(above[0]).startswith("#") else ""


def named_vectors(rows: list[list[Raw]]) -> list[list[Raw]] | None:
    """Each vector that is as long as the last one of years takes its name, and other lines become comments.

    None unless the rows are laid out in this way.
    """
    named: list[list[Raw]] = []
    years = series = 0
    for above, row in pairwise([[], *rows]):
        name = _name(above)
        if name and _are_years(row):
            years = len(row)
            named.append(["Year", *row])
        elif name and len(row) == years > 0 and all(is_numeric(cell) or is_missing(cell) for cell in row):
            series += 1
            named.append([name, *row])
        else:
            named.append(["# " + " ".join(map(text_of, row)).lstrip("# ")] if row else [])
    return named if series else None
