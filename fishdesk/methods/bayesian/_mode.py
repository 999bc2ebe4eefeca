"""The posterior mode for many data sets at once.

The sampler's coordinates measure the states from their guide, so the peak in them is very nearly that of the
parameters with the states integrated out. The joint peak in the states themselves would have an SD of 0.
"""

from typing import NamedTuple

import numpy as np

from fishdesk.core.held import hold
from fishdesk.core.kernel import kernel
from fishdesk.core.records import Floats
from fishdesk.core.work import Monitor, batches, map_in_pool
from fishdesk.methods.bayesian._climbing import Climb, ascend, begin, new_climb
from fishdesk.methods.bayesian._density import log_posterior
from fishdesk.methods.bayesian._layout import Layout, Reference, Work, new_work
from fishdesk.methods.bayesian._target import first_reference, make_target

_ROWS_PER_CALL = 20


class Modes(NamedTuple):
    """A row for each data set. The first three say where to start, and are overwritten or left as they are."""

    leading: Floats  # the sampler's leading coordinates
    spread: Floats  # about their covariance
    path: Floats  # the states at which the guide is linearised
    reports: Floats
    height: Floats  # -inf where no peak was found


@kernel
def _climb_rows(
    layout: Layout,
    reference: Reference,
    work: Work,
    place: Floats,
    climb: Climb,
    catches: Floats,
    logs: Floats,
    modes: Modes,
) -> None:
    model, guide, memory, climber = hold(layout), hold(reference), hold(work), hold(climb)
    leading, point, gradient = len(model.slots), place[0], place[1]
    for row in range(len(catches)):
        for t in range(catches.shape[1]):
            model.catch[model.opening + t] = catches[row, t]
        for i in range(logs.shape[1]):
            model.log_index[i] = logs[row, i]
        for t in range(len(guide.intercept)):
            guide.intercept[t] = guide.usual[t] = modes.path[row, t]
        for i in range(len(point)):
            point[i] = modes.leading[row, i] if i < leading else 0.0
            for j in range(len(point)):
                climber.spread[i, j] = modes.spread[row, i, j] if i < leading and j < leading else 1.0 * (i == j)
        begin(climber)
        going = True
        while True:
            height = log_posterior(model, guide, memory, point, gradient, modes.reports[row])
            if not going:
                break
            going = ascend(climber, height, point, gradient)
        modes.height[row] = climber.state[0].height if climber.state[0].found else -np.inf
        for i in range(leading):
            modes.leading[row, i] = point[i]
            for j in range(leading):
                modes.spread[row, i, j] = climber.spread[i, j]


def find_modes(
    layout: Layout, catches: Floats, logs: Floats, starts: tuple[Floats, Floats, Floats], monitor: Monitor
) -> Modes:
    """`starts` are the first three tables of Modes. The data have a row for each too."""
    rows, reported = len(catches), make_target(layout).reported
    leading, spread, path = (np.array(table, order="C") for table in starts)
    modes = Modes(leading, spread, path, np.empty((rows, reported)), np.empty(rows))
    size = len(layout.slots) + len(layout.catch) + len(layout.catch_sd)

    def run(batch: slice) -> None:
        own = layout._replace(catch=layout.catch.copy(), log_index=layout.log_index.copy())
        data = np.array(catches[batch], order="C"), np.array(logs[batch], order="C")
        part = Modes._make(table[batch] for table in modes)
        _climb_rows(own, first_reference(own), new_work(own), np.zeros((2, size)), new_climb(size), *data, part)

    map_in_pool(run, batches(rows, _ROWS_PER_CALL), monitor)
    return modes
