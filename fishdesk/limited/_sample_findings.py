"""What is doubtful about length samples, whichever method uses them."""

from collections.abc import Iterator

import numpy as np

from fishdesk.core.findings import Finding, Remedy
from fishdesk.core.records import Floats, Mask
from fishdesk.core.text import count, percent, year_spans
from fishdesk.data.lengths.records import LengthData
from fishdesk.limited._classes import Samples, is_multiple
from fishdesk.limited._fixes import CHECK_LINF, TYPE_FACTOR, TYPE_WIDTH, changing
from fishdesk.limited._settings import LifeHistory

_MOST_MEASURED = 20_000
_FEW_FISH, _FEW_CLASSES = 100, 8
_CONVERT = (
    "Correct L∞, or use 'Multiply samples by' under More settings.",
    "Correct --linf, or convert the samples with --length-factor.",
)


def in_years(data: LengthData, which: Mask) -> str:
    return ("in " if data.dated else "in sample ") + year_spans(np.array(data.years)[which].tolist())


def is_raised(samples: Samples) -> bool:
    """Fractions of fish, or more than anyone measures, are not the numbers that were measured."""
    counts = samples.counts
    return not samples.single_fish and (not is_multiple(counts, 1) or counts.sum(axis=1).max() > _MOST_MEASURED)


def unit_finding(samples: Samples, life: LifeHistory) -> Finding | None:
    if life.Linf is None:
        return None
    pooled = (samples.counts / samples.counts.sum(axis=1, keepdims=True)).mean(axis=0)
    large = float(samples.lengths[np.argmax(pooled.cumsum() >= 0.95)])
    if 0.2 * life.Linf < large < 2.5 * life.Linf:
        return None
    guess = "millimetres and L∞ in centimetres" if large > life.Linf else "centimetres and L∞ in millimetres"
    factor = 0.1 if large > life.Linf else 10.0
    convert = changing(f"Multiply the lengths by {factor:g}", "life.factor", float(f"{life.factor * factor:.12g}"))
    return Finding(
        "failed",
        "length_units",
        f"The large fish are about {large:g} long, but L∞ is {life.Linf:g}. The lengths may be in {guess}.",
        Remedy("Put both in one unit.", *_CONVERT, (convert, CHECK_LINF)),
        {"length": large, "Linf": life.Linf},
    )


def about_samples(data: LengthData, samples: Samples, life: LifeHistory, used: Mask) -> Iterator[Finding]:
    """`used` marks the years that the result rests on."""
    counts = samples.counts
    totals = counts.sum(axis=1)
    if "unstated" not in (data.measure, life.measure) and data.measure != life.measure and life.factor == 1:
        what = f"The samples are of {data.measure} length, but L∞ is a {life.measure} length."
        yield Finding(
            "caution", "length_measure", what, Remedy("Convert one to the other.", *_CONVERT, (TYPE_FACTOR, CHECK_LINF))
        )
    elif data.measure in ("fork", "standard") and life.measure == "unstated" and life.factor == 1:
        what = f"The samples are of {data.measure} length. If L∞ is a total length, the stock will look overfished."
        same = changing(f"L∞ is a {data.measure} length too", "life.measure", data.measure)
        yield Finding(
            "caution", "length_measure", what, Remedy("Check how L∞ was measured.", fixes=(same, TYPE_FACTOR))
        )
    if life.Linf is not None:
        beyond = counts @ (samples.lengths > life.Linf) / totals
        if (many := used & (beyond > 0.05)).any():
            what = (
                f"Up to {percent(beyond[many].max())} of the fish are longer than L∞ {in_years(data, many)}. Too low "
                "an L∞ makes fishing look light."
            )
            remedy = Remedy(
                "Check L∞, and that it is not a fork length set against total lengths.", fixes=(CHECK_LINF,)
            )
            yield Finding("caution", "longer_than_linf", what, remedy, {"share": float(beyond[many].max())})
    few = np.count_nonzero(counts, axis=1) < min(_FEW_CLASSES, len(samples.lengths) / 2)
    if (few := used & (few | ((totals < _FEW_FISH) & (not is_raised(samples))))).any():
        what = f"There are under {_FEW_FISH} fish, or very few length classes, {in_years(data, few)}."
        yield Finding("caution", "few_fish", what, Remedy("Give those years little weight."))


def about_classes(samples: Samples, width: float | None) -> Iterator[Finding]:
    step = samples.step
    if samples.uneven:
        what = (
            f"The length classes are uneven, from {step:g} to {samples.widest:g} wide. Their fish were shared among "
            f"classes of {width or samples.widest:g}."
        )
        yield Finding("caution", "uneven_classes", what, Remedy("Give classes of one width if you have them."))
        return
    if not samples.single_fish and (gaps := round(np.ptp(samples.lengths) / step) + 1 - len(samples.lengths)):
        what = f"{count(gaps, 'length class has', 'length classes have')} no row, and so no fish."
        yield Finding("note", "missing_classes", what, facts={"classes": gaps})
    if width and not is_multiple(width, step) and width < 5 * step:
        what = (
            f"Classes of {width:g} take in unequal numbers of the data's classes of {step:g}, which makes false peaks."
        )
        yield Finding("caution", "uneven_classes", what, Remedy(f"Choose a multiple of {step:g}.", fixes=(TYPE_WIDTH,)))
    elif width and not samples.too_fine and is_multiple(samples.lengths, step):
        what = (
            f"Lengths on a class edge join the class below, as in the ICES tool, which lowers the indicators' lengths "
            f"by about {step / 2:g}."
        )
        how = "", "Then use --labels lower.", (changing("They are lower edges", "length_settings.labels", "lower"),)
        yield Finding("note", "lengths_on_edges", what, Remedy("The labels may be lower edges.", *how))


def has_two_peaks(counts: Floats) -> Mask:
    """Whether the counts fall well under half the peak between Lc and a later class that is back over half."""
    relative = counts / counts.max(axis=-1, keepdims=True)
    high = relative >= 0.5
    between = (np.cumsum(high, axis=-1) > 0) & (np.cumsum(high[..., ::-1], axis=-1)[..., ::-1] > 0)
    return np.asarray(np.any(between & (relative < 0.25), axis=-1))
