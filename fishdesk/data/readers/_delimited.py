"""Text, in any usual encoding and with any usual separator, as a grid."""

import codecs
import csv
import re
from collections import Counter
from functools import cache

from fishdesk.core.errors import InputError
from fishdesk.data.readers import _words
from fishdesk.data.readers._cells import Raw, is_calendar_year, is_missing, is_numeric
from fishdesk.data.readers._grid import MOST_BYTES, Grid, check_extent, too_large
from fishdesk.data.readers._options import shortened
from fishdesk.data.readers._vectors import named_vectors

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\x1a]")
_WORD = re.compile(r'"[^"]*"|[^ \t]+')
_WESTERN = ("cp1252", "mac_roman", "cp850")  # as Excel saves for Windows, Macintosh and MS-DOS
_SAMPLE_LINES = 200
_MOST_NAMED_LINES = 5000
_LONGEST_LINE = 200_000


def _not_a_table(source: str) -> InputError:
    return InputError(f"{source} is not a table of text or a workbook. Save the data as CSV, .xlsx, .xls or .ods.")


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:400]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset::2].count(0) > len(start) / 3:
            return encoding
    return None


def _known_words(content: bytes, encoding: str) -> int:
    found = set(re.findall(r"[^\W\d_]{3,}", content[:4000].decode(encoding, errors="replace")))
    return sum(bool(_words.measure(word) or _words.names_year(word)) for word in found if not word.isascii())


def decode(content: bytes, source: str, encoding: str | None = None) -> tuple[str, tuple[str, ...]]:
    """The text, and a note if its encoding was a guess."""
    encoding = encoding or _marked_encoding(content)
    try:
        return content.decode(encoding or "utf-8"), ()
    except (LookupError, ValueError) as error:
        if encoding:
            raise InputError(
                f"{source} is not text in the encoding '{encoding}'. Save it as UTF-8 CSV, or set --encoding."
            ) from error
    note = f"{source} is not UTF-8 and was read as Western European text. If names look wrong, set --encoding."
    return content.decode(max(_WESTERN, key=lambda name: _known_words(content, name)), errors="replace"), (note,)


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [word.strip('"') for word in _WORD.findall(line)]
    return [cell.strip().strip('"') for cell in line.split(separator)] if '"' not in line else _quoted(line, separator)


def _quoted(line: str, separator: str) -> list[str]:
    return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]


def _separator(lines: list[str]) -> str:
    """The one that leaves the largest share of intact numbers in the cells."""
    sample = [line for line in lines[: _SAMPLE_LINES * 5] if line.strip() and line[0] != "#"][:_SAMPLE_LINES]

    def score(separator: str) -> float:
        total = 0.0
        for line in sample:
            cells = _split(line, separator)[:100]
            if len(cells) > 1 and (filled := [cell for cell in cells if not is_missing(cell)]):
                total += sum(is_numeric(cell) or is_calendar_year(cell) for cell in filled) / len(filled)
        return total * 0.6 if separator == " " else total  # spaces are also found inside cells

    return max("\t;|, ", key=score)


def _untangled(cells: list[str]) -> list[Raw]:
    """Hand-edited files mix runs of spaces with their tabs."""
    row: list[Raw] = []
    for cell in cells:
        words = cell.split()
        tangled = len(words) > 1 and not is_numeric(cell) and all(is_numeric(w) or w == "NA" for w in words)
        row += words if tangled else [cell]
    return row


def _close_doubled_tabs(rows: list[list[Raw]]) -> list[int]:
    """A second tab that lines up a short value pushes the rest past the table's edge. Returns the rows mended."""
    widths = Counter(len(row) for row in rows if len(row) > 1)
    width = max(widths, key=widths.__getitem__, default=0)
    beyond = {n: [cell for cell in row if cell != ""] for n, row in enumerate(rows) if set(row[width:]) - {""}}
    if not all(len(cells) == width and all(map(is_numeric, cells)) and rows[n][0] for n, cells in beyond.items()):
        return []
    for n, cells in beyond.items():
        rows[n] = cells
    return list(beyond)


def _spaced_names(line: str, width: int) -> list[str] | None:
    """A header whose names hold spaces: set apart by wider gaps, or followed by units in brackets."""
    splits = (
        re.split(gap, line.lstrip("# \t").partition(" # ")[0].strip())
        for gap in (r"\s{2,}|\t", r"\s+(?![\s(]|[^(]*\))")
    )
    return next(([name.strip('"') for name in names] for names in splits if len(names) == width), None)


def _spaced_rows(lines: list[str], source: str) -> list[list[Raw]]:
    """Spaces do not mark an empty cell, so the values of a short row are placed by how they line up."""
    rows = [_split(line, " ") for line in lines]
    body = [n for n, row in enumerate(rows) if row and row[0][:1] != "#" and any(map(is_calendar_year, row))]
    body = [n for n in body if 2 * sum(is_numeric(cell) or is_missing(cell) for cell in rows[n]) > len(rows[n])]
    widths = Counter(len(rows[n]) for n in body)
    if len(widths) > 1:
        full = max(widths)
        spans = [[word.span() for word in _WORD.finditer(lines[n])] for n in body if len(rows[n]) == full]
        extents = [(min(a for a, _ in column), max(b for _, b in column)) for column in zip(*spans, strict=True)]
        for n in (n for n in body if 1 < len(rows[n]) < full):
            if len(single := lines[n].split(" ")) == full:
                rows[n] = single
            elif "  " in lines[n]:
                words = [word.span() for word in _WORD.finditer(lines[n])]
                under = [[c for c, (a, b) in enumerate(extents) if start < b and a < end] for start, end in words]
                placed = {columns[0]: cell for columns, cell in zip(under, rows[n], strict=True) if len(columns) == 1}
                if len(placed) < len(words):
                    raise InputError(
                        f"{source}, line {n + 1}: it has {len(words)} values where others have {full}, and spaces do "
                        "not show which is missing. Write NA in each empty place."
                    )
                rows[n] = [placed.get(column, "") for column in range(full)]
    for n in range(body[0] if body else 0):
        if len(rows[n]) > max(widths) and (names := _spaced_names(lines[n], max(widths))):
            rows[n] = ["#"] * rows[n][0].startswith("#") + names
    return [list(row) for row in rows]


def _spaced_or_named_rows(lines: list[str], source: str) -> list[list[Raw]]:
    commented = sum(line.lstrip().startswith("#") for line in lines) >= 2 and len(lines) <= _MOST_NAMED_LINES
    vectors = named_vectors([list(_split(line, " ")) for line in lines]) if commented else None
    return vectors or _spaced_rows(lines, source)


def _separated_rows(lines: list[str], separator: str, source: str) -> tuple[list[list[Raw]], list[int]]:
    reader = csv.reader(
        ("" if line[:1] == "#" and '"' in line else line + "\n" for line in lines),
        delimiter=separator,
        skipinitialspace=True,
    )
    rows: list[list[Raw]] = []
    numbers = []
    done = 0
    for row in reader:
        cells = list(map(str.strip, row))
        if reader.line_num > done + 1:
            swallowed = (_split(line.replace('"', ""), separator) for line in lines[done + 1 : reader.line_num])
            if (
                any(len(later) > 1 and all(map(is_numeric, later[:2])) for later in swallowed)
                or reader.line_num > done + 9
            ):
                raise InputError(f"{source}, line {done + 1}: a quotation mark is not closed. Close it or remove it.")
            cells = [" ".join(cell.split()) for cell in cells]
        if "=" in lines[done] or "'" in lines[done]:  # how spreadsheets mark a number as text
            cells = [re.sub(r"""^="(.*)"$|^'(.*?)'?$""", r"\1\2", cell) for cell in cells]
        rows.append(_untangled(cells) if separator == "\t" else list(cells))
        numbers.append(done + 1)
        done = reader.line_num
    return rows, numbers


def grid_from_text(text: str, source: str = "Pasted cells", notes: tuple[str, ...] = ()) -> Grid:
    if len(text) > MOST_BYTES:
        raise too_large(source, f"the limit is {MOST_BYTES // 10**6} MB")
    text = _INVISIBLE.sub("", text.rstrip("\0"))
    if re.search(r"[\x00-\x08]", text):
        raise _not_a_table(source)
    check_extent(source, max(text.count("\n"), text.count("\r")), 1)
    lines = re.split(r"\r{0,2}\n|\r", text) if "\r" in text else text.split("\n")
    if max(map(len, lines)) > _LONGEST_LINE:
        raise _not_a_table(source)
    try:
        if declared := re.fullmatch(r'"?sep=([,;|\t ])"?[,;\t ]*', lines[0], re.I):
            lines[0] = ""
        separator = declared[1] if declared else _separator(lines)
        widths = (len(line.split()) if separator == " " else line.count(separator) + 1 for line in lines)
        check_extent(source, len(lines), max(widths))
        if separator == " ":
            rows, numbers = _spaced_or_named_rows(lines, source), list(range(1, len(lines) + 1))
        elif separator != "\t" and not any(mark in text for mark in "\"'="):  # nothing is quoted
            shared = cache(str.strip)  # equal cells become one object, which every later pass compares faster
            rows = [list(map(shared, line.split(separator))) if line else [] for line in lines]
            numbers = list(range(1, len(lines) + 1))
        else:
            rows, numbers = _separated_rows(lines, separator, source)
            if separator == "\t" and (mended := _close_doubled_tabs(rows)):
                where = shortened([str(numbers[n]) for n in mended])
                notes = (*notes, f"{source}: two tabs in a row were read as one, in line {where}.")
    except csv.Error as error:
        raise InputError(f"{source} is not a readable table: {error}. Check its quotation marks.") from error
    return Grid(source, rows, numbers, separator=separator, notes=notes)
