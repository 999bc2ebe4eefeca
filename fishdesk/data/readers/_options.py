"""The choices that a user can make about how tables are read, and the questions that ask for them."""

import re
import shlex
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, NamedTuple, TypeAlias

import msgspec

from fishdesk.core.errors import InputError
from fishdesk.core.records import Record

Role: TypeAlias = Literal[
    "year", "catch", "index", "effort", "se", "cv", "factor", "time", "period", "stock", "series", "value", "ignore"
]
_MOST_LISTED = 12
MOST_ANSWERS = 40  # that are spelled out; a longer list is harder to choose from than two short ones
_MOST_NAMED = 400


class ReadOptions(Record, frozen=True):
    """Columns go by name, or as "file:name", so that the same choices fit next year's file. None means work it out."""

    stock: str | None = None
    sheets: tuple[str, ...] = ()
    cell_range: str | None = None  # such as "B3:F40"
    catch: tuple[str, ...] = ()  # several are summed
    index: tuple[str, ...] | None = None  # empty for no index at all
    roles: tuple[tuple[str, Role], ...] = ()  # a column, or a whole file or sheet, with its role; the last one wins
    decimal: Literal[".", ","] | None = None
    catch_gaps: Literal["zero", "interpolate"] | None = None
    errors: Literal["log", "natural"] | None = None  # the scale of standard errors
    encoding: str | None = None
    rows: Literal["sum", "mean"] | None = None  # how the rows of one year are combined
    where: tuple[str, ...] = ()  # conditions on the rows, each COLUMN=VALUE or COLUMN!=VALUE
    catch_unit: str | None = None

    def checked(self) -> "ReadOptions":
        try:
            return msgspec.convert(msgspec.to_builtins(self), ReadOptions)
        except (msgspec.ValidationError, TypeError) as error:
            raise InputError(f"A choice for reading the data is not valid: {error}. See help(read_data).") from error


def conditions(where: Mapping[str, object] | str | Sequence[str] | None) -> tuple[str, ...]:
    """As `ReadOptions.where` holds them. In a mapping, a column has one value or a list of them."""
    if not isinstance(where, Mapping):
        return (where,) if isinstance(where, str) else tuple(where or ())
    listed = {
        name: own if isinstance(own, Iterable) and not isinstance(own, str) else [own] for name, own in where.items()
    }
    return tuple(f"{name}={value}" for name, values in listed.items() for value in values)


def _flag(name: str, value: str) -> str:
    """Double quotation marks serve in every shell, unless the value holds one of a few marks."""
    plain = re.fullmatch(r"[\w.=:/+-]+", value)
    quoted = value if plain else shlex.quote(value) if re.search(r'["$`\\]|!(?!=)', value) else f'"{value}"'
    return f"--{name}{'=' if value.startswith('-') else ' '}{quoted}"


def flags_between(before: ReadOptions, after: ReadOptions) -> str:
    """What to add to a command line that gives the first options, so that it gives the second."""

    def values(options: ReadOptions) -> list[tuple[str, str | None]]:
        return [
            ("stock", options.stock),
            *(("sheet", name) for name in options.sheets),
            ("range", options.cell_range),
            *(("catch", name) for name in options.catch),
            *(("index", name) for name in (("none",) if options.index == () else options.index or ())),
            *(("role", f"{name}={role}") for name, role in options.roles),
            ("rows", options.rows),
            *(("where", condition) for condition in options.where),
            ("decimal", {".": "point", ",": "comma", None: None}[options.decimal]),
            ("catch-gaps", options.catch_gaps),
            ("errors", options.errors),
        ]

    given = set(values(before))
    return " ".join(_flag(name, value) for name, value in values(after) if value and (name, value) not in given)


class Answer(NamedTuple):
    label: str
    options: ReadOptions  # the options so far, with this answer added
    stock: str = ""  # where the answer picks one of several stocks, its name
    odds: int = 1  # against it, beyond what its place in the list says


class Question(NamedTuple):
    text: str
    flag: str  # what settles it on the command line
    answers: tuple[Answer, ...]
    asked_with: ReadOptions = ReadOptions()
    among: tuple[str, ...] = ()  # the columns from which the user may pick any catch and indices, beyond the answers

    def _line(self, answer: Answer) -> str:
        flags = flags_between(self.asked_with, answer.options)
        indices = shortened(list(answer.options.index or ()), ",")
        plain = flags.strip("\"'").endswith(answer.label) or answer.label == indices
        return f"  {flags}" if plain else f"  {flags}    # {answer.label}"

    def __str__(self) -> str:
        shown = self.answers if len(self.answers) <= MOST_ANSWERS else self.answers[:3]
        lines = [f"{self.text} Choose with {self.flag}:", *map(self._line, shown)]
        if rest := [answer.label for answer in self.answers[len(shown) :]]:
            lines.append(f"  or likewise: {shortened(rest, '; ', _MOST_NAMED)}")
        if self.among:
            names = shortened(list(self.among), "; ", _MOST_NAMED)
            flags = "--index" if self.asked_with.catch else "--catch and --index (or give --index none)"
            beside = ", with a --stock," if "--stock" in self.flag else ""
            lines.append(f"  or{beside} repeat {flags} for your own choice of: {names}")
        return "\n".join(lines)


class Undecided(Exception):
    """Reading cannot go on until the user answers."""

    def __init__(self, question: Question) -> None:
        super().__init__(str(question))
        self.question = question


def shortened(names: list[str], between: str = ", ", most: int = _MOST_LISTED) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return between.join(names[:most]) + more
