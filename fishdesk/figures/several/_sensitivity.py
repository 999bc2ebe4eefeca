"""The page of a sensitivity analysis: one sentence, one figure, and the table behind them."""

from collections.abc import Sequence
from dataclasses import replace as changed

import numpy as np

from fishdesk.assessment.records import short_name
from fishdesk.assessment.several import RATIOS, Sensitivity, Standing, Tried
from fishdesk.core.exhibits import Axis, Colour, Figure, Guide, Layer, Line, Page, Panel, Points, Table, View
from fishdesk.core.findings import handed_on
from fishdesk.core.text import count
from fishdesk.figures.labels import VERDICT_TONES, tone_of
from fishdesk.figures.several._columns import STATUS_COLUMNS, status_cells

_MOST_ROWS = 22
_LONGEST_LABEL = 44
_SMALLEST = 0.01  # drawn on the log axis


def _by_choice(result: Sensitivity) -> list[Tried]:
    """The variants of one choice stand together, and the choice that matters most comes first."""
    ranked = result.ranked
    choices = list(dict.fromkeys(each.variant.choice for each in ranked))
    return sorted(ranked, key=lambda each: choices.index(each.variant.choice))


def _marks(key: str, rows: Sequence[tuple[int, Standing]], label: str, colour: Colour) -> list[Layer]:
    layers: list[Layer] = []
    if spans := [(place, each.intervals[key]) for place, each in rows if key in each.intervals]:
        x = np.array([[*np.clip(span, 1e-6, 1e6), np.nan] for _, span in spans]).ravel()
        layers.append(Line(x, np.repeat([place for place, _ in spans], 3), colour=colour, width=1.5, opacity=0.6))
    for verdict, name in (("sound", label), ("caution", f"{label}, with a warning")):
        if chosen := [(place, each) for place, each in rows if each.verdict == verdict]:
            values = [max(each.estimates[key], _SMALLEST) for _, each in chosen]
            places, names = [place for place, _ in chosen], [each.name for _, each in chosen]
            symbol = "diamond" if colour == 1 else "circle"
            layers.append(Points(values, places, name, colour, 9, symbol, verdict == "caution", names=names))  # type: ignore[arg-type]
    return layers


def sensitivity_figure(result: Sensitivity) -> Figure:
    strongest = result.ranked[:_MOST_ROWS]
    shown = [each for each in _by_choice(result) if any(each is other for other in strongest)][::-1]
    standings = [*(each.standing for each in shown), result.base]
    labels = [s.name if len(s.name) <= _LONGEST_LABEL else f"{s.name[: _LONGEST_LABEL - 1]}…" for s in standings]
    panels = []
    for key in RATIOS:
        values = [1.0, *(max(each.estimates[key], _SMALLEST) for each in standings)]
        layers: list[Layer] = [
            Guide("x", 1.0, colour="ink", dash="solid"),
            Guide("x", max(result.base.estimates[key], _SMALLEST)),
            *_marks(key, [(len(shown), result.base)], "The run", "ink"),
        ]
        for overturns, label, colour in ((False, "Not overturned", 0), (True, "Status overturned", 1)):
            rows = [(place, each.standing) for place, each in enumerate(shown) if result.overturns(each) == overturns]
            layers += _marks(key, rows, label, colour)
        across = Axis(f"{short_name(key)} in {result.base.year}", min(values) / 2, max(values) * 2, log=True)
        named = key == RATIOS[0]
        up = Axis("", categories=labels if named else [""] * len(labels))
        panels.append(Panel(across, up, layers, weight=(1.6 if named else 1.0, 1.0)))
    caption = "Each variant changes one choice. Lines are 95 % intervals, and the dashed line is the run itself."
    if hidden := len(result.ranked) - len(shown):
        caption += f" The {count(hidden, 'variant')} that moved least can be found in the table."
    return Figure("What the status hangs on", panels, caption, 2)


def conventions_figure(result: Sensitivity) -> Figure:
    figure = sensitivity_figure(result)
    caption = f"{result.conventions_sentence} Their effects add up, so several small ones can part two methods."
    return changed(figure, title="Which convention makes the difference", caption=f"{caption} {figure.caption}")


def _effect(result: Sensitivity, each: Tried) -> str:
    if result.crossed(each):
        return "Overturned" if result.overturns(each) else "Tipped"
    return "Same" if each.standing.estimates else ""


def variants_table(result: Sensitivity) -> Table:
    tried = [*_by_choice(result), *(each for each in result.tried if not each.standing.estimates)]
    standings = [result.base, *(each.standing for each in tried)]
    effects = ["", *(_effect(result, each) for each in tried)]
    rows = [
        [each.name, effect, each.verdict, *status_cells(each), each.doubt]
        for each, effect in zip(standings, effects, strict=True)
    ]
    return Table(
        "Every variant",
        ["Variant", "Status", "Verdict", *STATUS_COLUMNS, "Gravest doubt"],
        rows,
        f"Status is for {result.base.year}, with B at its start. It is overturned when a ratio crosses 1 and moves by "
        "at least 10 %, and only tipped when it moves less.",
        3,
        [[None, "caution" if row[1] == "Overturned" else None, VERDICT_TONES[str(row[2])]] for row in rows],
        ["", *(each.variant.label for each in tried)],
        "Click a variant's name to keep it as a run.",
        sortable=True,
    )


def sensitivity_page(result: Sensitivity) -> Page:
    views = [View("Sensitivity", lambda: sensitivity_figure(result)), View("Variants", lambda: variants_table(result))]
    if conventions := result.conventions:
        views.insert(1, View("Conventions", lambda: conventions_figure(conventions)))
    findings = [*result.findings, *handed_on(result.base.findings)]
    details = [finding.remedy.action for finding in findings if finding.kind == "status_hangs"]
    details += [result.conventions_sentence] * bool(conventions)
    unsaid = [finding for finding in findings if finding.kind != "status_hangs"]
    return Page(result.sentence, tone_of(findings), details, views, findings=unsaid)
