"""What one cell spells: a number, a year, or no value."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from datetime import date
from functools import lru_cache
from typing import TypeAlias

Raw: TypeAlias = str | float  # trimmed text, or a workbook's number; "" is an empty cell

MISSING_CODES = frozenset({-1.0, -9.0, -99.0, -999.0, -9999.0, -99999.0, -99.9, -999.9})
_MISSING = re.compile(
    r"[-‐‑‒–—−_.…:?\s]*|\(-\)|#?n[./]? ?[ad]\.?|<na>|nan|null|none|missing|no data|not available|s[./]?[di]\.?|\\n"
    r"|sin datos?|sem dados?",
    re.I,
)
_GROUPING = " \u00a0\u202f\u2009'’"
# Full-width, Arabic and Persian digits, and the full-width marks that go with them.
_ASCII = {zero + digit: str(digit) for zero in (0xFF10, 0x660, 0x6F0) for digit in range(10)}
_ASCII |= {0xFEE0 + ord(mark): mark for mark in ".,-+%/"} | {0x66B: ".", 0x66C: ","}
_PLAIN = str.maketrans({"−": "-", "–": "-", **dict.fromkeys(_GROUPING)})
_TWO_WAYS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_SEASON = re.compile(r"(\d{4}) ?[-/–_] ?(\d\d?|\d{4})")
_SHORT_SEASON = re.compile(r"(\d\d) ?([-/–]) ?(\d\d)")
_PERIOD = re.compile(r"(\d{4})(?:[-/_M](0?[1-9]|1[0-2])|[-/_ ]?[QT]([1-4]))|[QT]([1-4])[-/_ ](\d{4})", re.I)
_CLOCK = r"(?:[ T]\d\d?:\d\d[\d:.]* ?(?:Z|[AP]M|[-+][\d:]+)?)?"
_MONTH = r"(?:jan|ene|f[eé][bv]|ma[riy]|a[bpv]r|ju[nli]|aug|ago|aoû|se[pt]|o[cu]t|nov|d[eéi][cz])[a-zçé]*\.?"
_DAY_AND_MONTH = rf"\d\d?[-/.]\d\d?[-/.]|\d\d?/|(?:\d\d?(?:[-/ ]| de ))?{_MONTH}(?:[-/ ]| de )(?:\d\d?, )?"
_SHORT_DATE = re.compile(rf"(?:\d\d?/\d\d?/|\d\d?[-/]{_MONTH}[-/])(\d\d)", re.I)
_FIRST_SHORT_YEAR = date.today().year - 98  # so that the last is next year, since no data are from the future
_DATE = re.compile(rf"(?:(\d{{4}})[-/.]\d\d?[-/.]\d\d?|(?:{_DAY_AND_MONTH})(\d{{4}})){_CLOCK}", re.I)
_MARK = r"[*†‡¹²³]+|\([\w./]{1,15}\)|[a-cp]|(?i:pro[vj]|pr[eé]l)\w*\.?"
_MARKED_YEAR = re.compile(rf"(?:X_?|Y|FY ?|'|\*+|\[)?(\d{{4}}(?:[-/–]\d{{1,4}})?) ?(?:{_MARK}|[]年])?")


def _number_pattern(point: str, group: str) -> re.Pattern[str]:
    whole = rf"[1-9]\d{{0,2}}(?:[{group}{_GROUPING}]\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}|\d+"
    return re.compile(rf"[-+−–]?(?:(?:{whole})(?:[{point}]\d*)?|[{point}]\d+)(?:[eE][-+]?\d+)?", re.ASCII)


_NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
OTHER_MARK = {".": ",", ",": "."}


def text_of(cell: Raw) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def _narrow(text: str) -> str:
    return text if text.isascii() else text.translate(_ASCII)


def is_missing(cell: Raw) -> bool:
    return isinstance(cell, str) and _MISSING.fullmatch(cell) is not None


def to_number(cell: Raw, decimal: str) -> float | None:
    if not isinstance(cell, str):
        value = cell
    elif decimal == "." and cell.isascii() and cell.replace(".", "", 1).isdigit():  # the usual case, quickly
        value = float(cell)
    elif _NUMBER[decimal].fullmatch(cell := _narrow(cell)):
        value = float(cell.translate(_PLAIN).replace(OTHER_MARK[decimal], "").replace(",", "."))
    else:
        return None
    return value if math.isfinite(value) else None


def is_numeric(cell: Raw) -> bool:
    if not isinstance(cell, str):
        return True
    return bool(_NUMBER["."].fullmatch(cell := _narrow(cell)) or _NUMBER[","].fullmatch(cell))


def before_percent(cell: Raw) -> str | None:
    """The number in a cell such as 20%."""
    text = _narrow(cell) if isinstance(cell, str) else ""
    return number if text.endswith("%") and is_numeric(number := text[:-1].rstrip()) else None


def doubtful_mark(cell: Raw) -> str | None:
    """The mark in a number such as 1,234, which may be a thousand or about one."""
    match = _TWO_WAYS.fullmatch(_narrow(cell)) if isinstance(cell, str) else None
    return match[1] if match else None


def decimal_evidence(cells: Iterable[Raw]) -> Counter[str]:
    """How many cells make sense with only that decimal mark."""
    votes: Counter[str] = Counter()
    for cell in cells:
        if isinstance(cell, str) and ("." in (cell := _narrow(cell).rstrip("% ")) or "," in cell):
            marks = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(cell)]
            if len(marks) == 1:
                votes[marks[0]] += 1
    return votes


def decimal_mark(cells: Iterable[Raw], usual: str = ".") -> str:
    """The one that most cells call for, or else the usual one."""
    votes = decimal_evidence(cells)
    return max((usual, OTHER_MARK[usual]), key=votes.__getitem__)


def _in_century(short: str) -> float:
    return float(_FIRST_SHORT_YEAR + (int(short) - _FIRST_SHORT_YEAR) % 100)


@lru_cache(maxsize=2**15)
def to_year(cell: Raw) -> float | None:
    """The year, with any decimals, of a number, a date, or a season such as 1990/91 or 90/91."""
    if not isinstance(cell, str):
        return cell if math.isfinite(cell) else None
    if (cell := _narrow(cell)).isascii() and cell.isdigit():
        return to_number(cell, ".")
    if period := _PERIOD.fullmatch(cell):
        return float(period[1] or period[5])
    if season := _SHORT_SEASON.fullmatch(cell):
        return _in_century(season[1]) if int(season[3]) == (int(season[1]) + 1) % 100 else None
    if season := _SEASON.fullmatch(cell):
        first, second = int(season[1]), int(season[2])
        return float(first) if second == (first + 1) % 10 ** len(season[2]) else None
    if match := _DATE.fullmatch(cell):
        return float(match[1] or match[2])
    if match := _SHORT_DATE.fullmatch(cell):
        return _in_century(match[1])
    if (match := _MARKED_YEAR.fullmatch(cell)) and match[1] != cell:
        return to_year(match[1])
    if re.fullmatch(r"[12][.,]\d{3}(?:[.,]0+)?", cell) and 1800 <= (grouped := float(cell[0] + cell[2:5])) <= 2200:
        return grouped
    return to_number(cell.replace(",", "."), ".")


def is_calendar_year(cell: Raw) -> bool:
    """Only under a heading can 1.990 or 10-11 be a year, since they may as well be a number and a class of lengths."""
    short = _SHORT_SEASON.fullmatch(cell) if isinstance(cell, str) else None
    year = None if doubtful_mark(cell) or (short and short[2] != "/") else to_year(cell)
    return year is not None and 1800 <= year <= 2200
