"""The flags of the ICES category 3 rules."""

import argparse
import re

from fishdesk.assessment.several import DataUse, check_names, narrowed
from fishdesk.core.errors import InputError
from fishdesk.core.records import replace
from fishdesk.limited.analysis import advise
from fishdesk.limited.records import GUIDED, RULE_TITLES, RuleAdvice, RuleSettings
from fishdesk.project.document import Dataset, Project, is_project

from ._data_options import project_from, with_flags
from ._length_options import add_length_arguments, lengths_flagged, life_from

CATEGORY_3_RULES = (*RULE_TITLES, GUIDED)
_NOT_FLAGS = ("kind", "index", "lc_from", "lc_to")
_SETTINGS = [name for name in RuleSettings.__struct_fields__ if name not in _NOT_FLAGS]
_OWN_FLAGS = {"lengths": "--lengths", "Linf": "--linf", "k": "--k", "lc_years": "--lc-years", "previous": "--previous"}


def _years(text: str) -> tuple[int, ...]:
    spans = [re.fullmatch(r"(\d{1,4})(?:[-:–](\d{1,4}))?", part.strip()) for part in text.split(",")]
    ranges = [range(int(span[1]), int(span[2] or span[1]) + 1) for span in spans if span]
    if len(ranges) < len(spans) or not all(ranges):
        raise argparse.ArgumentTypeError("write years in rising order, as in 2014-2018")
    return tuple(sorted({year for each in ranges for year in each}))


def _span(text: str) -> tuple[int, int]:
    years = _years(text)
    if len(years) <= years[-1] - years[0]:
        raise argparse.ArgumentTypeError("write one unbroken run of years, as in 2014-2018")
    return years[0], years[-1]


def numbers(text: str) -> tuple[float, ...]:
    return tuple(map(float, text.split(",")))


def add_rule_arguments(parser: argparse.ArgumentParser) -> None:
    either = argparse.BooleanOptionalAction
    add = parser.add_argument_group(
        "the rules rfb, rb and chr", f"--rule {GUIDED} lets the guidelines pick."
    ).add_argument
    add("--lengths", metavar="FILE", help="the length samples of the catch")
    add("--previous", type=float, metavar="X", help="the previous advice (default: the mean of the last 3 catches)")
    add("--catch-years", type=int, metavar="N", help="how many catches that mean is of")
    add("--advice-year", dest="year", type=int, metavar="YEAR", help="the first year of the advice")
    add("--combine", choices=("one", "sum", "mean"), help="what to do with several indices (default: use the first)")
    add("--lc-years", type=_span, metavar="2014-2018", help="the years that set Lc (default: the last five)")
    add("--lc-average", action=either, help="average the years' Lc, and do not pool their lengths")
    add("--lc-step", type=float, metavar="X", help="regroup to this width to find Lc")
    add("--include-lc", action=either, help="count fish at Lc in the mean length (default: yes)")
    add("--lc", dest="Lc", type=float, metavar="X", help="Lc, as fixed at first use")
    add("--lfm", dest="LFM", type=float, metavar="X", help="the reference length, as fixed at first use")
    add("--loss-year", type=int, metavar="YEAR", help="the year of Iloss (default: that of the lowest index)")
    add("--buffer", dest="w", type=float, metavar="X", help="Itrigger over Iloss (default: 1.4)")
    add("--trigger", type=float, metavar="X", help="Itrigger itself")
    add("--multiplier", dest="m", type=float, metavar="X", help="the precautionary multiplier m")
    add("--stability", action=either, help="apply the stability clause (default: yes)")
    add("--interval", type=int, metavar="N", help="the years that the advice is valid for")
    add("--discard-rate", type=float, metavar="PERCENT", help="the discarded share of the catch")
    add("--index-years", type=int, metavar="N", help="chr: average the last N years of the index")
    add("--rate-years", type=_years, metavar="YEARS", help="chr: the years that set the harvest rate")
    add("--rate-factor", type=float, metavar="X", help="chr: multiplies the harvest rate")
    add("--survival", type=float, metavar="PERCENT", help="chr: the share of discards that survive")
    add("--discards", type=numbers, metavar="X,X,...", help="chr: yearly discards, ending with the last catch")
    add("--previous-discards", type=float, metavar="X", help="chr: the discards within the previous advice")
    add_length_arguments(parser, "length-")


def wants_category3(arguments: argparse.Namespace) -> bool:
    """Its flags choose it, where no rule or method is named. No other rule may silently ignore them."""
    given = [name for name in (*_OWN_FLAGS, *_SETTINGS) if getattr(arguments, name) is not None]
    given = [name for name in given if name != "last_year"]  # which every method takes
    if arguments.rule in CATEGORY_3_RULES or (given and not arguments.rule and not arguments.method):
        return True
    if given:
        flag = _OWN_FLAGS.get(given[0], "A flag that was given")
        raise InputError(f"{flag} belongs to the rules rfb, rb and chr. Choose one with --rule, or leave it out.")
    return False


def category3_dataset(arguments: argparse.Namespace) -> tuple[Project, Dataset]:
    """The stock, as the flags change it."""
    if not is_project(arguments.files[0]):  # the rules use no standard errors, so their scale need not be asked for
        arguments.errors = arguments.errors or "natural"
    project, dataset = project_from(arguments)
    lengths = lengths_flagged(arguments) or dataset.lengths
    settings = with_flags(replace(dataset.rule, kind=arguments.rule or dataset.rule.kind), arguments, *_SETTINGS)
    if arguments.lc_years:
        settings = replace(settings, lc_from=arguments.lc_years[0], lc_to=arguments.lc_years[1])
    use = with_flags(DataUse(tuple(arguments.without or ())), arguments, "first_year", "first_index_year")
    check_names(dataset.data, use)
    life = life_from(dataset.life, arguments)
    dataset = replace(dataset, data=narrowed(dataset.data, use), lengths=lengths, life=life, rule=settings)
    return project.put(dataset), dataset


def category3_advice(arguments: argparse.Namespace) -> RuleAdvice:
    dataset = category3_dataset(arguments)[1]
    return advise(dataset.data, dataset.lengths, dataset.life, dataset.rule)
