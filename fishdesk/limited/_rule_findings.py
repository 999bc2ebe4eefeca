"""What is doubtful about category 3 advice."""

from collections.abc import Iterator

import numpy as np

from fishdesk.core.findings import SEE_THE_DATA, Finding, Fix, Remedy
from fishdesk.core.text import count, year_spans
from fishdesk.limited._fixes import CHECK_LINF, TYPE_PREVIOUS, by_rule, changing
from fishdesk.limited._indicators import first_capture
from fishdesk.limited._rule_result import RuleAdvice
from fishdesk.limited._rules import FAST_GROWTH, MEDIUM_GROWTH
from fishdesk.limited._sample_findings import has_two_peaks
from fishdesk.limited._settings import RuleKind

_PRESUMED = "The length reference hangs on L∞ and on unchanged selectivity; an error in either biases the advice."


def _about_age(what: str, last: int, advice: RuleAdvice) -> Iterator[Finding]:
    """ICES advises two years after its last data, so that much is usual."""
    behind = max(max(advice.catch, default=last) - last, max(advice.index) - last, advice.year - 2 - last)
    if behind > 0:
        words = f"The {what} data end in {last}, {count(advice.year - last, 'year')} before the advice."
        remedy = Remedy("Add the later years if there are any.", fixes=(SEE_THE_DATA,))
        yield Finding("caution" if behind > 1 else "note", f"stale_{what}", words, remedy, {"year": last})


def _about_index(advice: RuleAdvice) -> Iterator[Finding]:
    factors, last = advice.factors, max(advice.index)
    yield from _about_age("index", last, advice)
    used = range(last - (advice.settings.index_years if advice.rule == "chr" else 5) + 1, last + 1)
    if np.isnan(factors.get("r", 1)):
        what = f"The index is 0 or missing in {year_spans(used[:3])}, so its trend r is undefined."
        yield Finding(
            "failed", "no_index_ratio", what, Remedy("Use a longer index, or the chr rule.", fixes=(by_rule("chr"),))
        )
    elif missing := [year for year in used if year not in advice.index]:
        what = f"The index has no value in {year_spans(missing)}, so the rule's means rest on fewer years."
        yield Finding("caution", "index_gaps", what)
    if factors["Itrigger"] == 0:
        what = "The lowest index is 0, so the biomass safeguard b can never act."
        fixes = Fix("Type the year of Iloss", setting="rule.loss_year"), Fix("Type Itrigger", setting="rule.trigger")
        remedy = Remedy("Set the year of Iloss, or Itrigger.", "", "Use --loss-year or --trigger.", fixes)
        yield Finding("caution", "zero_iloss", what, remedy)
    elif factors["b"] < 1:
        what = "The index is below its trigger, so the advice is cut and the stability clause does not apply."
        yield Finding("note", "below_trigger", what, facts={"b": factors["b"]})


def _about_previous(advice: RuleAdvice) -> Iterator[Finding]:
    factors, wanted = advice.factors, advice.settings.catch_years
    how = Remedy("Give the latest advice if there is one.", "", "Use --previous.", (TYPE_PREVIOUS,))
    if factors["Ay"] == 0 and advice.advice == 0:
        what = "The previous advice or catch is 0, which locks this rule's advice at 0 for ever."
        yield Finding(
            "caution",
            "zero_previous",
            what,
            Remedy("Start from a catch above 0 once the stock allows.", fixes=(TYPE_PREVIOUS,)),
        )
    if used := advice.previous_years:
        what = f"The mean catch of {year_spans(used)} stands in for the previous advice."
        old = used[-1] < max(advice.index) - 1
        yield Finding("caution" if len(used) < wanted or old else "note", "mean_catch", what, how)
    elif advice.catch:
        recent = float(np.mean(list(advice.catch.values())[-wanted:]))
        if recent > 0 and not 0.5 < factors["previous"] / recent < 2:
            what = (
                f"The previous advice ({factors['previous']:,.4g}) is far from the recent mean catch ({recent:,.4g})."
            )
            remedy = Remedy(
                "Check its unit. Where catches are far from the advice, ICES starts from their mean.",
                fixes=(TYPE_PREVIOUS, changing("Use the mean catch", "rule.previous", None)),
            )
            yield Finding("caution", "previous_far_from_catch", what, remedy, {"catch": recent})


def _about_lengths(advice: RuleAdvice) -> Iterator[Finding]:
    factors = advice.factors
    if advice.rule == "rfb":
        yield from _about_age("length", max(advice.mean_length), advice)
        if np.isnan(factors["Lmean"]):
            what = f"No fish of {max(advice.mean_length)} reaches Lc, so there is no mean length."
            yield Finding(
                "failed",
                "no_mean_length",
                what,
                Remedy("Check Lc, or use the rb rule.", fixes=(Fix("Type Lc", setting="rule.Lc"), by_rule("rb"))),
            )
    if advice.life.Linf and factors["Lc"] >= advice.life.Linf:
        what = f"Lc ({factors['Lc']:g}) is not below L∞ ({advice.life.Linf:g}), so the reference length means nothing."
        yield Finding("failed", "lc_above_linf", what, Remedy("Check L∞.", fixes=(CHECK_LINF,)))
    if advice.lc_years and not advice.settings.lc_step and has_two_peaks(advice.pooled):
        what = (
            f"The pooled lengths have two peaks, and Lc ({first_capture(advice.lengths, advice.pooled):g}) is at the "
            "first. If that is a strong year class, or noise, Lc is too low."
        )
        fixes = Fix("Choose the years", setting="rule.lc_from"), Fix("Regroup for Lc", setting="rule.lc_step")
        yield Finding(
            "caution", "two_peaks", what, Remedy("Pool other years, or regroup the lengths for Lc.", fixes=fixes)
        )
    yield Finding("note", "length_reference", _PRESUMED)


def about_advice(advice: RuleAdvice, guided: RuleKind) -> Iterator[Finding]:
    k = advice.life.k
    yield from _about_index(advice)
    yield from _about_previous(advice)
    if advice.mean_length:
        yield from _about_lengths(advice)
    if advice.rule == "chr" and np.isnan(advice.factors["HR"]):
        which = "of the years named" if advice.settings.rate_years else "whose mean length reaches L(F=M)"
        what = f"There is no year {which} with both a catch and an index, so chr has no target harvest rate."
        fixes = Fix("Type the years", setting="rule.rate_years"), by_rule("rfb"), by_rule("rb")
        yield Finding(
            "failed", "no_harvest_rate", what, Remedy("Name the years of the rate, or use another rule.", fixes=fixes)
        )
    if advice.rule == "rb":
        what = "The rb rule has no target: it cuts the advice each time, unless the index more than doubles."
        yield Finding("note", "no_target", what, Remedy("Move to rfb or chr as soon as there are lengths."))
    if k is not None and k >= FAST_GROWTH:
        what = f"With a k of {k:g} this is a short-lived species, for which these rules are not meant."
        yield Finding(
            "caution",
            "short_lived",
            what,
            Remedy("Test a rule of its own in a strategy trial.", fixes=(Fix("Go to Strategies", step="Strategies"),)),
            {"k": k},
        )
    elif advice.rule != guided and not (advice.rule == "chr" and k is not None and k >= MEDIUM_GROWTH):
        what = f"The {advice.rule} rule was chosen in place of {guided}, which the guidelines pick."
        yield Finding(
            "caution", "not_the_guided_rule", what, Remedy("Give the reason with the advice.", fixes=(by_rule(guided),))
        )
