"""The flags for length data and the life history, shared by `lengths` and `advise`."""

import argparse
from typing import Literal

from fishdesk.core.errors import InputError
from fishdesk.data.lengths.reading import holds_lengths, lengths_from
from fishdesk.data.lengths.records import MEASURES, LengthData, LengthOptions
from fishdesk.data.readers.files import load_tables
from fishdesk.limited.records import LifeHistory
from fishdesk.project.document import is_project

from ._data_options import with_flags

_READING_FLAGS = ("length_sheet", "length_where", "year_column", "length_column", "count_column")


def add_length_arguments(parser: argparse.ArgumentParser, prefix: str) -> None:
    """`prefix` parts the flags of the length table from those of the catch table, where a command has both."""
    add = parser.add_argument_group("the life history", "Lengths are in the unit of the samples.").add_argument
    add("--linf", dest="Linf", type=float, metavar="X", help="the asymptotic length")
    add("--k", type=float, metavar="X", help="the growth rate, per year")
    add("--mk", dest="MK", type=float, metavar="X", help="natural mortality over the growth rate (default: 1.5)")
    add("--l50", dest="L50", type=float, metavar="X", help="the length at 50 %% maturity")
    add("--l95", dest="L95", type=float, metavar="X", help="the length at 95 %% maturity")
    add("--measure", choices=MEASURES, help="how these lengths were measured")
    add("--length-factor", dest="factor", type=float, metavar="X", help="multiplies the samples, as 0.1 from mm to cm")
    add = parser.add_argument_group(
        "reading the lengths", "These are needed only where headings do not say."
    ).add_argument
    add(f"--{prefix}sheet", dest="length_sheet", metavar="NAME", help="the sheet of lengths")
    add(
        f"--{prefix}where",
        dest="length_where",
        action="append",
        metavar="COLUMN=VALUE",
        help="keep only such rows",
    )
    add("--year-column", metavar="NAME", help="the column of years")
    add("--length-column", metavar="NAME", help="the column of lengths")
    add("--count-column", metavar="NAME", help="the column of numbers, or 'none' if each row is one fish")


def lengths_in(path: str, arguments: argparse.Namespace, decimal: Literal[".", ","] | None = None) -> LengthData:
    options = LengthOptions(
        sheet=arguments.length_sheet,
        year=arguments.year_column,
        length=arguments.length_column,
        count=arguments.count_column,
        where=tuple(arguments.length_where or ()),
        decimal=decimal,
    )
    return lengths_from(load_tables(path, arguments.encoding), options)


def lengths_flagged(arguments: argparse.Namespace) -> LengthData | None:
    """Those of --lengths, or of the data file that the flags for reading lengths are meant for."""
    path = arguments.lengths
    if not path and any(getattr(arguments, name) for name in _READING_FLAGS):
        files = (file for file in arguments.files if not is_project(file))
        path = next((file for file in files if any(map(holds_lengths, load_tables(file, arguments.encoding)))), None)
        if path is None:
            raise InputError("No file is plainly one of lengths, though a flag says how to read one. Give --lengths.")
    return lengths_in(path, arguments) if path else None


def life_from(life: LifeHistory, arguments: argparse.Namespace) -> LifeHistory:
    return with_flags(life, arguments, *LifeHistory.__struct_fields__)
