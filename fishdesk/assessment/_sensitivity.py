"""What a fit's variants gave, and which choice its status hangs on."""

import math
from typing import TYPE_CHECKING

from fishdesk.assessment._names import short_name
from fishdesk.assessment._standing import RATIOS, Standing, standings_frame
from fishdesk.assessment.variants import METHOD, Variant
from fishdesk.core.findings import Finding, Fix, Remedy, by_gravity
from fishdesk.core.records import Record
from fishdesk.core.text import count, listed, number

if TYPE_CHECKING:
    from pandas import DataFrame

# A stock on the line is tipped over it by anything, which says nothing about the choice that did it.
_LEAST_MOVE = math.log(1.1)
_TINY = 1e-3  # an F/Fmsy of 0, in a year with no catch, has no logarithm


class Tried(Record, frozen=True):
    variant: Variant
    standing: Standing


class Sensitivity(Record, frozen=True):
    """The result of `sensitivity`."""

    base: Standing
    tried: tuple[Tried, ...]

    def move(self, each: Tried, key: str) -> float:
        """The size of the change in one ratio, on the log scale."""
        new, old = (max(standing.estimates[key], _TINY) for standing in (each.standing, self.base))
        return abs(math.log(new / old))

    def crossed(self, each: Tried) -> list[str]:
        """The ratios that the variant puts on the other side of 1."""
        new, old = each.standing.estimates, self.base.estimates
        return [key for key in RATIOS if new and (new[key] < 1) != (old[key] < 1)]

    def overturns(self, each: Tried) -> bool:
        return any(self.move(each, key) >= _LEAST_MOVE for key in self.crossed(each))

    @property
    def ranked(self) -> list[Tried]:
        """Those with numbers: first any that overturn the status, and then by how far they move it."""
        usable = (each for each in self.tried if each.standing.estimates)
        return sorted(usable, key=lambda each: (not self.overturns(each), -max(self.move(each, k) for k in RATIOS)))

    @property
    def hangs_on(self) -> list[str]:
        """The choices that overturn the status, the strongest first."""
        return list(dict.fromkeys(each.variant.choice for each in self.ranked if self.overturns(each)))

    def _change(self, each: Tried) -> str:
        key = max(self.crossed(each) or RATIOS, key=lambda key: self.move(each, key))
        old, new = (number(standing.estimates[key], 3) for standing in (self.base, each.standing))
        return f"“{each.variant.label}” moves {short_name(key)} from {old} to {new}"

    @property
    def sentence(self) -> str:
        if not (ranked := self.ranked):
            why = "no variant gave a usable fit" if self.tried else "there is no variant to try"
            return f"Nothing is known of what the status hangs on: {why}."
        first, choices = ranked[0], self.hangs_on
        if choices:
            others = listed(choices[1:]) if len(choices) < 4 else count(len(choices) - 1, "other choice")
            also = f", and it also turns on {others}" * (len(choices) > 1)
            return f"The status hangs on {choices[0]}: {self._change(first)}{also}."
        holds = f"The status holds in {'the one variant' if len(ranked) == 1 else f'all {len(ranked)} variants'}"
        holds += " with a usable fit" * (len(ranked) < len(self.tried))
        if any(map(self.crossed, ranked)):
            holds = "The stock lies so near a reference point that changes of under 10 % tip it over"
        return f"{holds}, and it is most sensitive to {first.variant.choice}: {self._change(first)}."

    @property
    def conventions(self) -> "Sensitivity | None":
        """Only the variants that undo a convention, beside the other methods. None if no such variant has numbers."""
        kept = tuple(each for each in self.ranked if each.variant.convention or each.variant.choice == METHOD)
        return Sensitivity(self.base, kept) if any(each.variant.convention for each in kept) else None

    @property
    def conventions_sentence(self) -> str:
        own = sorted((each for each in self.ranked if each.variant.convention), key=lambda e: -self.move(e, "B_Bmsy"))
        moves = [f"to {number(each.standing.estimates['B_Bmsy'], 2)} with “{each.variant.label}”" for each in own[:2]]
        if not moves:
            return ""
        base = number(self.base.estimates["B_Bmsy"], 2)
        return (
            f"The convention that matters most is {own[0].variant.choice}: from {base}, B/Bmsy moves {listed(moves)}."
        )

    @property
    def findings(self) -> tuple[Finding, ...]:
        found = []
        if choices := self.hangs_on:
            remedy = Remedy(
                "Defend that choice, or weight the alternatives in an ensemble.",
                fixes=(Fix("See the variants", step="Sensitivity", view="Variants"),),
            )
            found.append(Finding("caution", "status_hangs", self.sentence, remedy, {"choice": choices[0]}))
        if failed := [each.variant.label for each in self.tried if not each.standing.estimates]:
            what = (
                f"No usable fit came of {len(failed)} of the {count(len(self.tried), 'variant')} ({'; '.join(failed)})."
            )
            facts: dict[str, float | str] = {"count": len(failed), "total": len(self.tried)}
            grave = 3 * len(failed) > len(self.tried)
            found.append(Finding("caution" if grave else "note", "variants_failed", what, facts=facts))
        return by_gravity(found)

    def to_frame(self) -> "DataFrame":
        frame = standings_frame([self.base, *(each.standing for each in self.tried)], "variant")
        frame.insert(0, "choice", ["", *(each.variant.choice for each in self.tried)])
        return frame.assign(overturns=[False, *map(self.overturns, self.tried)])
