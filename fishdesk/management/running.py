"""Running projections, trials and tuning."""

from fishdesk.management._assessing import Refitter, Refitters, carried_forward
from fishdesk.management._loop import OwnRule, World
from fishdesk.management._projection import next_advice, project
from fishdesk.management._replay import replay
from fishdesk.management._rules import (
    Anchors,
    Estimate,
    Observed,
    index_rate,
    no_estimate,
    relative_f,
    stale_index,
    tac_factor,
)
from fishdesk.management._scaling import Scaled, scaling_for
from fishdesk.management._seen import Seen, is_same_stock, series_seen, table_of
from fishdesk.management._stock import REMNANT, highest_f, known_by
from fishdesk.management._trial import Source, check_size, check_time, check_trial, make_world, run_worlds
from fishdesk.management._tuning import tune

__all__ = [
    "REMNANT",
    "Anchors",
    "Estimate",
    "Observed",
    "OwnRule",
    "Refitter",
    "Refitters",
    "Scaled",
    "Seen",
    "Source",
    "World",
    "carried_forward",
    "check_size",
    "check_time",
    "check_trial",
    "highest_f",
    "index_rate",
    "is_same_stock",
    "known_by",
    "make_world",
    "next_advice",
    "no_estimate",
    "project",
    "relative_f",
    "replay",
    "run_worlds",
    "scaling_for",
    "series_seen",
    "stale_index",
    "table_of",
    "tac_factor",
    "tune",
]
