"""Scoring a method's answers against stocks whose status is known."""

import csv
import itertools
import time
from typing import NamedTuple

import numpy as np

import fishdesk


class Answer(NamedTuple):
    verdict: str
    truth: dict[str, float]
    limits: dict[str, list[float]]  # the 2.5, 50 and 97.5 % points
    seconds: float


def answer(data, truth, method="recommended", **settings):
    began = time.perf_counter()
    try:
        fit = fishdesk.assess(data, method=method, settings=settings or None)
    except (fishdesk.InputError, fishdesk.FitError):
        return Answer("failed", truth, {}, time.perf_counter() - began)
    seconds, quantiles = time.perf_counter() - began, {} if fit.verdict == "failed" else fit.quantiles
    limits = {key: [quantiles[key][level] for level in ("2.5", "50", "97.5")] for key in truth if quantiles}
    return Answer(fit.verdict, truth, limits, seconds)


def right_answers(stock):
    """To the two plain questions. FishBase's classes of r overlap, so the limits here lie within the overlaps."""
    classes, states = ("very_low", "low", "medium", "high"), ("depleted", "fished", "unfished")
    return {
        "resilience": classes[np.searchsorted((0.04, 0.13, 0.33), stock.fmsy)],
        "first_state": states[np.searchsorted((0.45, 0.8), stock.first_depletion)],
    }


def scores(answers, key="B_Bmsy"):
    """Shares are of the stocks that were answered."""
    given = [each for each in answers if each.verdict != "failed"]
    (low, median, high), truth = np.transpose([each.limits[key] for each in given]), [each.truth[key] for each in given]
    truth = np.array(truth)
    return {
        "answered": len(given) / len(answers),
        "covers": np.mean((low <= truth) & (truth <= high)),
        "wrong side": np.mean(((low > 1) & (truth < 1)) | ((high < 1) & (truth > 1))),
        "error": np.median(np.abs(np.log(median / truth))),
        "bias": np.median(np.log(median / truth)),
        "width": np.median(high / low),
    }


def real_stocks(folder):
    """Each stock's data, with its accepted status."""
    with open(folder / "status.csv") as statuses, open(folder / "stocks.csv") as years:
        accepted = {row["stock"]: {"B_Bmsy": float(row["B_Bmsy"])} for row in csv.DictReader(statuses)}
        for name, rows in itertools.groupby(csv.DictReader(years), lambda row: row["stock"]):
            year, catch, cpue = np.transpose(
                [[float(row[key] or "nan") for key in ("year", "catch", "cpue")] for row in rows]
            )
            yield fishdesk.make_data(year.astype(int), catch, {"cpue": cpue}, name=name), accepted[name]
