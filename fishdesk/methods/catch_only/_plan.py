"""From catches and beliefs to a plan for the Bayesian engine."""

import math

from fishdesk.assessment.records import PROCESS_SD, PriorInForce, make_series, prior_from_range
from fishdesk.core.errors import InputError
from fishdesk.core.findings import Finding, Fix, Remedy
from fishdesk.core.records import check_settings, replace
from fishdesk.core.text import listed
from fishdesk.data.stock import StockData, is_number
from fishdesk.methods.bayesian.preset import Conventions, Plan, proposed_r_and_k
from fishdesk.methods.catch_only._settings import CatchOnlySettings

_LOWEST = 0.01  # a stock that still gives catches is not believed to be gone
# Apart, the priors on r and K give mostly stocks that these catches would empty, or that they would hardly dent. The
# first are ruled out, so the second would crowd any wide belief to its top.
_MSY_OVER_LARGEST_CATCH = (1 / 3, 2.0)


def question(data: StockData) -> str:
    return (
        f"{data.name}: catches alone cannot tell a stock's state. What do you believe its size was in the last "
        "year, as a share of its unfished size? Give the lowest and the highest B/K, such as 0.1 and 0.4 for a "
        "depleted stock or 0.6 and 1 for a lightly fished one"
    )


def _range(key: str, ends: tuple[float, ...], when: str, year: int | None = None) -> PriorInForce:
    if len(ends) != 2 or not max(ends[0], _LOWEST) < ends[1]:
        given = listed([f"{end:g}" for end in ends]) or "nothing"
        raise InputError(
            f"B/K in the {when} year needs a lowest value and then a higher one, above {_LOWEST}, not {given}. Give a "
            "range such as 0.2 and 0.6."
        )
    low, high = max(ends[0], _LOWEST), ends[1]
    return PriorInForce(key, "range", (low + high) / 2, 0.0, False, low, high, year)


def make_plan(data: StockData, settings: CatchOnlySettings) -> Plan:
    check_settings(settings)
    series = make_series(replace(data, indices=()), needs_index=False)
    if not settings.depletion:
        raise InputError(
            f"{question(data)} (in the window, under the method; on the command line, --depletion 0.1,0.4)."
        )
    year = settings.depletion_year or series.last_year
    if not series.first_year < year <= series.last_year:
        raise InputError(
            f"The year of the belief must be a year of catch after the first, not {year}. Choose "
            f"{series.first_year + 1} to {series.last_year}."
        )
    belief = _range("depletion", settings.depletion, "last", year)
    first = _range("b0", settings.first_depletion, "first")
    priors = []
    usual = prior_from_range("MSY", *(share * float(series.catch.max()) for share in _MSY_OVER_LARGEST_CATCH))
    for key, proposed in (proposed_r_and_k(series, settings.resilience, 1.0) | {"MSY": usual}).items():
        if len(own := getattr(settings, f"{key}_prior")) not in (0, 2):
            raise InputError(f"The prior on {key} needs two numbers, a median and a log-SD. Give both, or neither.")
        median, log_sd = own or (proposed.median, proposed.log_sd)
        priors.append(PriorInForce(key, "lognormal", median, log_sd, not own))
    priors += [
        PriorInForce("p", "fixed", 1.0),
        replace(first, proposed=settings.first_depletion == CatchOnlySettings().first_depletion),
        PriorInForce(PROCESS_SD, "fixed", settings.process_sd),
    ]
    findings = []
    if unused := [index.name for index in data.indices if index.used and any(map(is_number, index.values))]:
        what = f"This method does not use {listed(unused)}."
        findings.append(
            Finding(
                "caution",
                "index_ignored",
                what,
                Remedy(
                    "A method that fits an index can say more.",
                    fixes=(Fix("Use the recommended method", method="recommended"),),
                ),
            )
        )
    if_pressed = "The stock must all but vanish to meet your belief, so reconsider that and the resilience."
    conventions = Conventions(depletion_bounds=(_LOWEST / 2, math.inf), if_pressed=if_pressed, beliefs=(belief,))
    return Plan("Schaefer (catch only)", series, tuple(priors), conventions, settings, tuple(findings))
