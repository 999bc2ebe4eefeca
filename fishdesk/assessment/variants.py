"""Other defensible choices for a fit, which the sensitivity analysis tries one at a time. Quick to import."""

import math
from collections.abc import Callable, Iterable

from fishdesk.assessment._names import name_in_words, offset
from fishdesk.assessment._priors import Prior, PriorInForce
from fishdesk.core.parts import Parts
from fishdesk.core.records import Record
from fishdesk.core.text import number

SHAPE, FIRST_DEPLETION, METHOD = "the shape", "the first depletion", "the method"
# A prior's median moves by its own log-SD, but a tight prior must still move, and a vague one must stay plausible.
_LEAST_MOVE, _MOST_MOVE = math.log(1.25), math.log(3)


class Variant(Record, frozen=True):
    """One change to a run."""

    choice: str  # shared by the variants of one choice; it completes "The status hangs on ..."
    label: str  # names the change when read alone, such as "Fox shape"
    settings: Parts = Parts()  # records that take the place of the run's own
    method: str = ""  # if it is not the run's own
    without: tuple[str, ...] = ()  # indices that are left out
    convention: bool = False  # it undoes a convention of the program that the method follows


def moved_priors(priors: Iterable[PriorInForce], with_prior: Callable[[str, Prior], Parts]) -> list[Variant]:
    """Each lognormal prior with a lower and a higher median, and the same width."""
    variants = []
    for prior in (prior for prior in priors if prior.family == "lognormal"):
        name, shift = name_in_words(prior.key), offset(prior.key)
        choice = {"p": SHAPE, "n": SHAPE, "b0": FIRST_DEPLETION}.get(prior.key, f"the prior on {name}")
        move = min(max(prior.spread, _LEAST_MOVE), _MOST_MOVE)
        for side, step in (("Lower", -move), ("Higher", move)):
            median = (prior.centre + shift) * math.exp(step) - shift
            label = f"{side} prior on {name} ({number(median, 2)})"
            variants.append(Variant(choice, label, with_prior(prior.key, Prior(median, prior.spread))))
    return variants
