"""Indicators and LBSPR of a stock's lengths, with their doubts."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fishdesk.core.errors import InputError
from fishdesk.core.findings import Finding, Fix, Gravity, Remedy, by_gravity
from fishdesk.core.records import Floats, check_settings, replace
from fishdesk.data.lengths.records import LengthData
from fishdesk.limited._classes import Classes, Samples, indicator_classes, lbspr_classes, samples_of
from fishdesk.limited._fixes import CHECK_LIFE, TYPE_WIDTH, changing
from fishdesk.limited._indicators import indicators_of
from fishdesk.limited._lbspr import Lbspr, fit_lbspr
from fishdesk.limited._length_result import LengthAssessment
from fishdesk.limited._sample_findings import (
    about_classes,
    about_samples,
    has_two_peaks,
    in_years,
    is_raised,
    unit_finding,
)
from fishdesk.limited._settings import LengthSettings, LifeHistory

_LINF_FACTORS, _MK_FACTORS = (0.9, 0.95, 1, 1.05, 1.1), (0.7, 0.85, 1, 1.15, 1.3)
_PRESUMED = (
    "Both methods presume steady recruitment and fishing, and a gear that keeps catching the largest fish. A strong "
    "year class or dome-shaped selectivity looks like overfishing."
)
_CHECK = "Check L∞ and M/K."
_TROUBLES = {
    "not_converged": ("LBSPR found no best fit {}.", _CHECK),
    "no_fishing": ("F/M is 0 {}: the fish are larger than the model allows.", "L∞ may be too low, or M/K too high."),
    "knife_edge": ("Selectivity rises within one class {}, so SL50 is loosely known and there are no intervals.", ""),
    "high_fm": ("F/M is over 5 {}, where it trades off against SL50.", "L∞ may be too high, or M/K too low."),
    "high_sl50": ("SL50 is over 85 % of L∞ {}, which is unlikely.", _CHECK),
    "hessian": ("The fit has no clear optimum {}, so there are no intervals.", _CHECK),
    "two_optima": ("A quite different SPR fits nearly as well {}.", "Give those years little weight."),
    "poor_fit": ("LBSPR fits the lengths poorly {}.", "Look for strong year classes, or for mixed gears."),
}


def check_life(life: LifeHistory) -> None:
    check_settings(life)
    if life.L50 and life.L95 and life.L95 <= life.L50:
        raise InputError(f"Maturity L95 ({life.L95:g}) must be above L50 ({life.L50:g}). Correct one of them.")
    if life.L50 and life.Linf and not 0.12 * life.Linf < life.L50 < life.Linf:
        raise InputError(
            f"Maturity L50 ({life.L50:g}) cannot go with an L∞ of {life.Linf:g}. Check that both are in the same unit."
        )


def _about_fit(data: LengthData, fit: Lbspr, linf: float) -> Iterator[Finding]:
    estimates, classes = fit.estimates, fit.classes
    observed = classes.counts / classes.counts.sum(axis=1, keepdims=True)
    strays = np.abs(observed.cumsum(axis=1) - fit.fitted.cumsum(axis=1)).max(axis=1)
    by_chance = 1.63 / np.sqrt(classes.counts.sum(axis=1)) * fit.sized  # Kolmogorov's 1 % point
    troubles = {
        "not_converged": ~fit.converged,
        "no_fishing": fit.unfished,
        "knife_edge": fit.knife_edge,
        "high_fm": estimates["FM"] > 5,
        "high_sl50": estimates["SL50"] > 0.85 * linf,
        "hessian": fit.converged & ~(fit.definite | fit.unfished | fit.knife_edge),
        "two_optima": np.abs(fit.rival_spr - estimates["SPR"]) > 0.1,
        "poor_fit": strays > np.maximum(0.1, by_chance),
    }
    for kind, which in troubles.items():
        if which.any():
            what, action = _TROUBLES[kind]
            gravity: Gravity = "failed" if not fit.converged.any() else "note" if kind == "knife_edge" else "caution"
            fixes = CHECK_LIFE if "L∞" in action else (Fix("See the fits", view="Fits"),)
            yield Finding(
                gravity,
                kind,
                what.format(in_years(data, which)),
                Remedy(action, fixes=fixes),
                {"years": int(which.sum())},
            )


def _last_year(classes: Classes) -> Classes:
    return replace(classes, counts=classes.counts[-1:])


def _about_the_top(samples: Samples, fit: Lbspr, life: LifeHistory, settings: LengthSettings) -> Iterator[Finding]:
    assert life.Linf
    whole = lbspr_classes(samples, replace(settings, extend=True), life.Linf)
    if len(whole.midpoints) > len(fit.classes.midpoints) and np.isfinite(own := float(fit.estimates["SPR"][-1])):
        full = float(fit_lbspr(_last_year(whole), life, settings).estimates["SPR"][0])
        what = (
            f"The classes end at {fit.classes.edges[-1]:g}, so the model's largest fish are left out, as in the LBSPR "
            f"package. With them the last SPR would be {full:.3f}, not {own:.3f}."
        )
        extend = changing("Add empty classes on top", "length_settings.extend", True)
        remedy = Remedy("Count them, unless the table was cut short.", "", "Use --extend.", (extend,))
        yield Finding("caution" if abs(full - own) > 0.005 else "note", "short_classes", what, remedy, {"SPR": full})


def _about_inputs(samples: Samples, life: LifeHistory, settings: LengthSettings) -> Iterator[Finding]:
    if not (life.L50 and life.L95):
        what = "There is no SPR without the lengths at 50 % and 95 % maturity."
        typing = Fix("Type them", setting="life.L95" if life.L50 else "life.L50")
        yield Finding("caution", "no_maturity", what, Remedy("Give both.", "", "Use --l50 and --l95.", (typing,)))
    if is_raised(samples) and settings.sample_size is None:
        what = "The counts look like raised numbers or shares, and not the fish measured, so no intervals are given."
        how = "", "Use --sample-size.", (Fix("Type the number", setting="length_settings.sample_size"),)
        yield Finding("caution", "raised_numbers", what, Remedy("Give the number measured in a year.", *how))
    yield Finding("note", "equilibrium", _PRESUMED)


def assess_lengths(data: LengthData, life: LifeHistory, settings: LengthSettings) -> LengthAssessment:
    check_life(life)
    check_settings(settings)
    if life.Linf is None:
        raise InputError("The length methods need L∞, the asymptotic length. Give it in the unit of the lengths.")
    samples = samples_of(data, life.factor, settings.labels == "lower")
    if mismatch := unit_finding(samples, life):
        classes = indicator_classes(samples, None)
        return LengthAssessment(data=data, life=life, settings=settings, classes=classes, findings=(mismatch,))
    classes = indicator_classes(samples, settings.width)
    fit = fit_lbspr(lbspr_classes(samples, settings, life.Linf), life, settings, is_raised(samples))
    findings = [
        *about_samples(data, samples, life, np.ones(len(data.years), dtype=bool)),
        *about_classes(samples, settings.width),
        *_about_fit(data, fit, life.Linf),
        *_about_the_top(samples, fit, life, settings),
        *_about_inputs(samples, life, settings),
    ]
    if (peaks := has_two_peaks(classes.counts)).any():
        what = f"The lengths have two peaks {in_years(data, peaks)}, and Lc jumps between peaks."
        findings.append(Finding("note", "two_peaks", what, Remedy("Try wider classes.", fixes=(TYPE_WIDTH,))))
    return LengthAssessment(
        data=data,
        life=life,
        settings=settings,
        classes=classes,
        indicators=indicators_of(classes, life),
        fit=fit,
        findings=by_gravity(findings),
    )


class Sensitivity(NamedTuple):
    linf: Floats
    mk: Floats
    spr: Floats  # by Linf and M/K
    fm: Floats


def sensitivity_of(result: LengthAssessment) -> Sensitivity:
    """The last year, fitted again over a grid around the chosen Linf and M/K."""
    life, settings = result.life, result.settings
    assert life.Linf
    samples = samples_of(result.data, life.factor, settings.labels == "lower")
    linfs, mks = life.Linf * np.array(_LINF_FACTORS), life.MK * np.array(_MK_FACTORS)
    found = np.empty((2, len(linfs), len(mks)))
    for row, linf in enumerate(linfs.tolist()):
        classes = _last_year(lbspr_classes(samples, settings, linf))
        for column, mk in enumerate(mks.tolist()):
            estimates = fit_lbspr(classes, replace(life, Linf=linf, MK=mk), settings).estimates
            found[:, row, column] = estimates["SPR"][0], estimates["FM"][0]
    return Sensitivity(linfs, mks, *found)
