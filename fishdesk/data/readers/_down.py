"""A table whose years run down the page: where its rows end, and which of them are data."""

import math
import re
from itertools import zip_longest

from fishdesk.core.errors import InputError
from fishdesk.data.readers import _words
from fishdesk.data.readers._across import starts_across
from fishdesk.data.readers._cells import Raw, is_calendar_year, is_missing, is_numeric, text_of, to_number, to_year
from fishdesk.data.readers._grid import Grid
from fishdesk.data.readers._headings import continues_header, has_row_names, stacked, uncommented
from fishdesk.data.readers._options import shortened
from fishdesk.data.readers._periods import names_period
from fishdesk.data.readers._table import (
    Line,
    NoTable,
    Table,
    caption_of,
    cell_at,
    filled,
    filled_down,
    heads_a_table,
    is_comment,
    named_columns,
    skipped_note,
)

_NO_YEAR = frozenset({"-999", "-9999", -999.0, -9999.0})  # Stock Synthesis's equilibrium catch, and its end of a list
_FORECASTS = ("forecast", "proyecc", "projec", "prevision")


def _ends_in_sums(rows: list[list[Raw]], year: int) -> bool:
    """Whether the last row is a total that has no label."""

    def adds_up(column: int, mark: str) -> bool:
        *parts, total = (to_number(cell_at(row, column), mark) or 0 for row in rows)
        return total > 0 and math.isclose(sum(parts), total, rel_tol=0.001)

    unlabelled = len(rows) > 3 and cell_at(rows[-1], year) == ""
    return unlabelled and any(adds_up(column, mark) for column in range(len(rows[-1])) for mark in ".,")


def _is_tabbed_into_line(header: list[str], body: list[Line]) -> bool:
    """Whether runs of tabs only line the columns up: each row has a value for each name, though the lengths differ."""
    names = sum(name != "" for name in header)
    return any(len(row) != len(header) for _, row in body) and all(len(filled(row)) == names for _, row in body)


def _check_widths(grid: Grid, header: list[str], body: list[Line]) -> None:
    split_names = grid.separator == " " and all(len(row) < len(header) for _, row in body)
    for number, row in body:
        if split_names or (len(row) > len(header) and any(map(is_numeric, row[len(header) :]))):
            raise InputError(
                f"{grid.label}, line {number}: it has {len(row)} values, but the header has {len(header)} names. Name "
                "every column, and put quotation marks around names and numbers that hold the separator."
            )


def _is_remark(row: list[Raw], year: int, grid: Grid) -> bool:
    """A row with no year is a total or a footnote, unless it looks like data whose year is mistyped."""
    texts = [text_of(cell) for cell in row if not is_missing(cell) and not is_numeric(cell)]
    if not any(map(is_numeric, row[:year] + row[year + 1 :])) or any(_words.says(t, _words.SUMMARY) for t in texts):
        return True
    first = text_of(cell_at(row, year))
    period = re.fullmatch(r"(\d{4}) ?[-–] ?(\d{4})", first)
    if (period and int(period[2]) > int(period[1]) + 1) or not _words.FOOTNOTE.isdisjoint(_words.words(first)[:1]):
        return True
    if re.search(r"\d{4}", first) and len(first) <= 20:
        return False
    return (len(first) > 12 or first.endswith(":") or first[:1] in ("*", "©")) or (
        grid.separator == " " and len(texts) > 2
    )


def _is_aside(lines: list[Line], place: int, year: int) -> int:
    """How many lines from here to the next empty one, if there is no year among them. They are another block."""
    end = place
    while end < len(lines) and (end == place or lines[end][0] == lines[end - 1][0] + 1):
        if heads_a_table(lines, end) or starts_across(lines[end][1]):
            break
        if any(
            is_calendar_year(cell) or re.match(r"[12]\d[\dO]{2}\D", f"{cell} ") for cell in lines[end][1][: year + 3]
        ):
            return 0
        end += 1
    return end - place


def _repeats_heading(lines: list[Line], place: int, written: list[Raw], body: list[Line], year: int) -> bool:
    """Whether the same table goes on under the same headings, as on a new page or for another named stock."""
    if filled(lines[place][1]) != filled(written):
        return False
    labelled = any(isinstance(c, str) and c[:1].isalpha() and not is_missing(c) for c in body[-1][1])
    following = cell_at(lines[place + 1][1], year)
    captioned = lines[place - 1] is not body[-1] and len(filled(lines[place - 1][1])) == 1
    return labelled or not (captioned or any(cell_at(row, year) == following for _, row in body))


def _heads_a_forecast(row: list[Raw]) -> bool:
    found = _words.words(" ".join(map(text_of, filled(row))))
    return len(filled(row)) == 1 and len(found) <= 3 and any(word.startswith(_FORECASTS) for word in found)


def _rows(grid: Grid, lines: list[Line], written: list[Raw], year: int) -> tuple[list[Line], list[Line], list[Line]]:
    """The rows of data, the other lines among them, and the lines from the next table on."""
    body: list[Line] = []
    others: list[Line] = []
    aside = following = 0
    for place, line in enumerate(lines):
        number, row = line
        if number == following and len(row) > year and to_year(row[year]) is not None and not is_comment(row):
            body.append(line)  # the usual case, quickly
            following += 1
            continue
        after_gap = bool(body) and number > lines[place - 1][0] + 1
        if after_gap and not aside and is_calendar_year(cell_at(body[0][1], year)):
            aside = 0 if is_calendar_year(cell_at(row, year)) else _is_aside(lines, place, year)
        dated = to_year(cell_at(row, year)) is not None
        if body and not dated and _heads_a_forecast(row):
            return body, others, lines[place:]
        if aside or is_comment(row):
            aside = max(aside - 1, 0)
            others.append(line)
        elif dated and not after_gap:
            body.append(line)
            following = number + 1
        elif body and ((headed := heads_a_table(lines, place)) or starts_across(row)):
            if not (headed and _repeats_heading(lines, place, written, body, year)):
                above = lines[place - 1]
                titled = bool(others) and others[-1] is above and not any(map(is_numeric, above[1]))
                return body, others[: len(others) - titled], lines[place - titled :]
            others.append(line)
        else:
            (others if not dated and _is_remark(row, year, grid) else body).append(line)
    return body, others, []


def _chart_lines(body: list[Line], year: int) -> list[Line]:
    """Rows with no year in which only constant columns go on, as those do that draw a line on a chart."""
    undated = [line for line in body if len(line[1]) <= year or line[1][year] == ""]
    dated = [row for _, row in body if cell_at(row, year) != ""] if undated else []
    if len(dated) < 3:
        return []
    constant = {(c, cell) for c, cell in enumerate(dated[0]) if all(cell_at(row, c) == cell for row in dated)}
    return [line for line in undated if all(cell == "" or (c, cell) in constant for c, cell in enumerate(line[1]))]


def _with_years_repeated(years: tuple[Raw, ...], header: list[str]) -> tuple[Raw, ...]:
    """Beside a column of months or areas, the year is often written only where it changes."""
    split = any(names_period(name) or _words.label_role(name) for name in header)
    if not split or years[0] == "" or 2 * years.count("") < len(years) or sum(map(_words.names_year, header)) > 2:
        return years
    return filled_down(years)


def _header(grid: Grid, lines: list[Line], top: int, year: int) -> tuple[list[Raw], list[str], list[Line], list[Line]]:
    """The row of headings as written, the full headings, and the lines above and below them."""
    written = uncommented(lines[top][1], grid) if top >= 0 else []
    titles, rest = lines[: max(top, 0)], lines[top + 1 :]
    if written and has_row_names(written, [row for _, row in rest[:8] if not is_comment(row)], grid):
        written = ["", *written]
    header = [text_of(cell) for cell in written]
    if (
        titles
        and titles[-1][0] == lines[top][0] - 1
        and cell_at(above := titles[-1][1], year) == ""
        and not is_comment(above)
    ):
        groups = [text_of(cell) for cell in above]
        under = [name for name, group in zip(header, groups, strict=False) if group]
        if len(filled(above)) > 1 or (_words.measure(" ".join(groups)) and not any(map(_words.measure, under))):
            header, titles = stacked(groups, header), titles[:-1]
    if header and rest and continues_header(rest[0][1], year):
        header, rest = stacked(header, [text_of(cell) for cell in rest[0][1]]), rest[1:]
    return written, header, titles, rest


def table_down(grid: Grid, lines: list[Line], top: int, year: int) -> tuple[Table, list[Line]]:
    """The table with its headings at `top`, which is -1 if it has none, and the lines that are left after it."""
    written, header, titles, below = _header(grid, lines, top, year)
    heading = lines[max(top, 0)][0]
    caption = caption_of(titles, heading)
    body, others, rest = _rows(grid, below, written, year)
    if undated := [line for line in body if len(line[1]) > year and line[1][year] in _NO_YEAR]:
        body = [line for line in body if cell_at(line[1], year) not in _NO_YEAR]
    if not body:
        raise NoTable(f"{grid.label} has a header but no rows of data. Add a row for each year.")
    if helpers := _chart_lines(body, year):
        numbers = {number for number, _ in helpers}
        body, others = [line for line in body if line[0] not in numbers], others + helpers
    if cell_at(body[-1][1], year) == "" and _ends_in_sums([row for _, row in body], year):
        others.append(body.pop())
    if grid.separator == "\t" and year == 0 and header[:1] != [""] and _is_tabbed_into_line(header, body):
        header, body = [name for name in header if name], [(number, filled(row)) for number, row in body]
    if header and not grid.sheet:
        _check_widths(grid, header, body)
    cells = list(zip_longest(*(row for _, row in body), fillvalue=""))
    cells += [("",) * len(body)] * (len(header) - len(cells))
    header += [""] * (len(cells) - len(header))
    while len(cells) > year + 1 and header[-1] == "" and not any(cell != "" for cell in cells[-1]):
        del cells[-1], header[-1]
    notes = skipped_note(grid, sorted(titles + others, key=lambda line: line[0]), "titles, comments or totals")
    notes += [f"Check {note}" for note in skipped_note(grid, undated, "having a code for no year")]
    names = len(filled(written))
    if short := [str(number) for number, row in body if len(row) < names]:
        notes.append(f"{grid.label}: the last cells were taken to be empty in the short line {shortened(short)}.")
    if (years := _with_years_repeated(cells[year], header)) != cells[year]:
        cells[year] = years
        notes.append(f"{grid.label}: empty cells in '{header[year]}' were taken to repeat the year above.")
    columns, positions = tuple(named_columns(header, cells, grid)), tuple(number for number, _ in body)
    return Table(grid, columns, positions, year, tuple(notes), caption=caption, top=heading), rest
