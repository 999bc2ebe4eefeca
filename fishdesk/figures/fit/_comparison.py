"""Several runs, overlaid and tabled."""

from collections.abc import Sequence

import numpy as np

from fishdesk.assessment.records import Fit, short_name
from fishdesk.core.exhibits import Axis, Figure, Guide, Layer, Line, Panel, Table, Tone, Value
from fishdesk.figures.labels import VERDICT_TONES, YEARS, f_kind, path_name

NamedFits = Sequence[tuple[str, Fit]]


def same_data(one: Fit, other: Fit) -> bool:
    """Whether the two likelihoods are of one kind and of the same observations, so that their AICs can be compared."""
    fields = ("catch", "index", "year", "log_index")
    alike = (np.array_equal(getattr(one.series, field), getattr(other.series, field)) for field in fields)
    return one.method == other.method and all(alike)


def overlay_figure(fits: NamedFits) -> Figure:
    first = fits[0][1]
    same_unit = len({fit.data.catch_unit for _, fit in fits}) == 1
    panels = []
    for key in ("B_Bmsy", "F_Fmsy", "B"):
        layers: list[Layer] = [] if key == "B" else [Guide("y", 1.0)]
        for colour, (name, fit) in enumerate(fits):
            failed = fit.verdict == "failed"
            years = fit.series.biomass_years[: len(fit.paths[key])]
            shown = name + (" (failed fit)" if failed else "")
            layers.append(Line(years, fit.paths[key], shown, colour, dash="dotted" if failed else "solid"))
        labels = {path_name(fit, key) for _, fit in fits}
        label = path_name(first, key) if len(labels) == 1 else f"{short_name(key)} (each run's own terms)"
        # A failed fit can be orders of magnitude off, and would flatten every other line.
        usable = [float(fit.paths[key].max()) for _, fit in fits if fit.verdict != "failed"]
        highest = max(float(fit.paths[key].max()) for _, fit in fits)
        top = 2 * max(usable) if usable and highest > 2 * max(usable) else None
        panels.append(Panel(YEARS, Axis(label, 0, top), layers))
    return Figure("Runs compared", panels if same_unit else panels[:2], columns=3 if same_unit else 2)


def comparison_table(fits: NamedFits) -> Table:
    def eligible(fit: Fit) -> bool:
        return fit.verdict != "failed" and not fit.has_priors

    candidates = [fit for _, fit in fits if eligible(fit)]
    reference = max(candidates, key=lambda fit: sum(same_data(fit, other) for other in candidates), default=None)
    scores = [fit.aic if reference and eligible(fit) and same_data(fit, reference) else None for _, fit in fits]
    best = min((score for score in scores if score is not None), default=0.0)
    alone = sum(score is not None for score in scores) < 2
    runs = [fit for _, fit in fits]
    keys = ("MSY", "B_Bmsy", "F_Fmsy", "B_K", "Bmsy", "Fmsy", "r", "K", "p", "b0")
    rows: list[list[Value]] = [
        ["Verdict", *(fit.verdict for fit in runs)],
        ["Model", *(fit.model for fit in runs)],
        ["AIC", *scores],
        ["AIC above the best", *(None if score is None or alone else score - best for score in scores)],
    ]
    for key in keys:
        rows.append([short_name(key), *(fit.estimates[key] for fit in runs)])
    rows += [
        ["Negative log-likelihood", *(fit.nll for fit in runs)],
        ["Free parameters", *(fit.free_count for fit in runs)],
        ["Data", *(fit.data.name for fit in runs)],
        ["Last catch year", *(fit.series.last_year for fit in runs)],
        ["Catch unit", *(fit.data.catch_unit for fit in runs)],
        ["Kind of F", *map(f_kind, runs)],
    ]
    shades: list[list[Tone | None]] = [[None] * (len(runs) + 1) for _ in rows]
    shades[0][1:] = [VERDICT_TONES[fit.verdict] for fit in runs]
    caption = (
        "Status is for the last catch year, with B at its start. AIC is shown only for runs of one method on the same "
        "observations, with no priors and no failure. Likelihoods of different methods cannot be compared."
    )
    return Table("Runs side by side", ["Quantity", *(name for name, _ in fits)], rows, caption, shades=shades)
