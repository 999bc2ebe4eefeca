"""What an advice sheet says, whatever the method, and how it is cut down to two pages."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count as numbers
from typing import NamedTuple

from fishdesk.core.exhibits import Figure, Rounded, Table, Tone, Value
from fishdesk.core.findings import Finding, by_gravity, verdict_of
from fishdesk.core.text import count
from fishdesk.management.records import Advice
from fishdesk.report.blocks import Block, Bullets, Heading, Listing, Paragraph, Picture, Report

NO_ADVICE = "No catch advice can be given."
STATUS_YEARS = 3
_NOTES_OF_DOUBT = ("unchecked", "checklist_unclear")


@dataclass(frozen=True)
class SheetParts:
    stock: str
    sentence: str  # the advice, or that there is none
    findings: Sequence[Finding]
    advice: Advice | None = None  # only if it can be used
    status: str = ""
    figure: Figure | None = None
    years: Table | None = None
    options: Table | None = None
    working: Sequence[str] = ()  # how the advice was reached
    numbers: Table | None = None  # reference points, or a rule's factors
    basis: Sequence[tuple[str, str]] = ()


class _Room(NamedTuple):
    doubts: int
    letters: int  # of a doubt or a paragraph
    cell_letters: int
    rows: int  # of catch options
    figure_height: int
    breaks: bool = False  # the basis starts the second page


# The last leaves so little that it fits whatever the user has typed.
_ROOMS = (
    _Room(12, 900, 400, 16, 330, breaks=True),
    _Room(12, 900, 400, 16, 260, breaks=True),
    _Room(12, 900, 400, 16, 235),
    _Room(8, 700, 300, 12, 220),
    _Room(6, 500, 220, 12, 205),
    _Room(4, 420, 160, 11, 205),
    _Room(3, 340, 110, 8, 190),
    _Room(2, 260, 70, 5, 190),
    _Room(1, 180, 40, 3, 170),
)


def clipped(text: str, letters: int) -> str:
    """Cut after a whole word where there is one, so that no number loses its last digits."""
    text = " ".join(text.split()).replace(" %", "\u00a0%").replace(" × ", "\u00a0×\u00a0")
    if len(text) <= letters:
        return text
    whole = text[:letters].rpartition(" ")[0]
    return f"{whole if len(whole) > letters // 2 else text[:letters]}…"


def judged(value: float, text: str, good: bool) -> tuple[Value, Tone]:
    """The mark keeps the verdict on a page that is printed in grey."""
    return Rounded(value, f"{text} {'✓' if good else '✗'}"), "pass" if good else "fail"


def change_from(base: float, catch: float) -> Value:
    change = 100 * (catch / base - 1) if base else math.nan
    return Rounded(change, f"{change:+.0f} %" if abs(change) > 0.5 else "0 %") if math.isfinite(change) else None


def _doubts(findings: Sequence[Finding]) -> list[Finding]:
    """The gravest first. Among cautions, a failed check matters most."""
    ordered = by_gravity(sorted(findings, key=lambda each: each.kind != "checklist_failed"))
    return [each for each in ordered if each.gravity != "note" or each.kind in _NOTES_OF_DOUBT]


def _short(table: Table, room: _Room, rows: int | None = None) -> Table:
    def cell(value: Value) -> Value:
        if isinstance(value, Rounded):
            return Rounded(value, clipped(value.text, room.cell_letters))
        return clipped(value, room.cell_letters) if isinstance(value, str) else value

    kept = [list(map(cell, row)) for row in table.rows[:rows]]
    cut = f" The full report has {count(len(table.rows) - len(kept), 'more row')}." * (len(kept) < len(table.rows))
    columns = [clipped(heading, 40) for heading in table.columns]
    return replace(table, columns=columns, rows=kept, caption=clipped(table.caption, room.letters) + cut)


def _listed(heading: str, kind: str, findings: Sequence[Finding], most: int, room: _Room) -> list[Block]:
    shown = [clipped(each.what, room.letters) for each in findings[:most]]
    if rest := len(findings) - len(shown):
        shown.append(f"There is no room here for {count(rest, 'more ' * bool(shown) + kind)}: see the full report.")
    return [Heading(2, "", heading), Bullets(shown)] if shown else []


def _blocks(parts: SheetParts, room: _Room) -> Iterator[Block]:
    doubts, table_numbers, verdict = _doubts(parts.findings), numbers(1), verdict_of(parts.findings)

    def listing(table: Table | None, rows: int | None = None) -> list[Block]:
        return [Listing(next(table_numbers), _short(table, room, rows))] if table and table.rows else []

    yield Paragraph("", clipped(parts.sentence, 300), "fail" if verdict == "failed" else "neutral")
    if doubts:
        lead = "Why." if verdict == "failed" else "The main doubt."
        more = f" The end of this sheet has {count(len(doubts) - 1, 'more doubt')}." * (len(doubts) > 1)
        yield Paragraph(clipped(doubts[0].what, room.letters) + more, lead, "caution")
    if parts.status or parts.figure:
        yield Heading(2, "", "The stock over time")
        yield from [Paragraph(clipped(parts.status, room.letters))] * bool(parts.status)
    if parts.figure:
        figure = replace(parts.figure, caption=clipped(parts.figure.caption, room.letters))
        yield Picture(1, figure, room.figure_height)
    yield from listing(parts.years)
    if parts.options:
        yield Heading(2, "", "Catch options")
        yield from listing(parts.options, room.rows)
    yield Heading(2, "", "Basis of the advice" if parts.advice else "Basis", room.breaks and parts.advice is not None)
    yield from [Paragraph(clipped(" ".join(parts.working), room.letters))] * bool(parts.working)
    yield from listing(parts.numbers)
    yield from listing(Table("The assessment", ["Item", "What was used"], parts.basis))
    # The notes on single runs of an ensemble would crowd out its own.
    others, notes = doubts[1:], [f for f in by_gravity(parts.findings) if f not in doubts and "about" not in f.facts]
    notes = [note for note in notes if note.kind != "divergences"]  # which are then too few to matter
    if not doubts:
        yield Heading(2, "", "Doubts")
        yield Paragraph("No check raised a warning, but checks cannot show that the data and assumptions are right.")
    yield from _listed("Other doubts", "doubt", others, room.doubts, room)
    yield from _listed("Notes", "note", notes, max(room.doubts - len(others), 0), room)[not doubts :]


def drafts(parts: SheetParts, title: str, authors: str, stamp: str) -> Iterator[Report]:
    """The fullest first. Each says what it leaves out."""
    warnings = [each.what for each in _doubts(parts.findings)]
    for room in _ROOMS:
        letters = min(2 * room.cell_letters, 120)
        heading = clipped(title.strip() or f"Advice sheet: {parts.stock}", letters)
        byline = " · ".join(filter(None, (clipped(authors, 2 * letters), stamp)))
        yield Report(heading, byline, stamp, list(_blocks(parts, room)), (), (), warnings, by_gravity(parts.findings))
