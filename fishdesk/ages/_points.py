"""Reference points, for many iterations at once: each is bracketed on a wide grid of F and then solved exactly."""

from collections.abc import Callable, Sequence

import numpy as np

from fishdesk.ages._equations import Biology
from fishdesk.ages._per_recruit import PerRecruit, equilibrium, per_recruit
from fishdesk.ages._recruitment import Curve
from fishdesk.ages._result import HIGHEST_F, IMPLAUSIBLE_F, percent_name
from fishdesk.core.errors import FitError
from fishdesk.core.records import Floats, Ints

_GRID = np.concatenate([[0], np.geomspace(0.03, HIGHEST_F, 26)])  # F of the most selected age
_BEYOND = HIGHEST_F * np.array([1, 10, 100, 1000])  # probed only to tell whether a peak is local
_SHORT_OF = 1 - 1e-9  # a hundred times the tolerance of a root, so that rounding cannot tip a stock over Fcrash
_Condition = Callable[[PerRecruit, Ints], Floats]  # falls through 0 at the point; it is told which iterations it has


class _Search:
    def __init__(self, biology: Biology) -> None:
        self._biology = biology
        self._rows = np.arange(len(biology.M))
        self._most_selected = np.maximum(biology.selectivity.max(axis=-1), 1e-100)
        self._grid = _GRID[:, None] / self._most_selected
        self._scan = self._along(_GRID)
        self.unfished = PerRecruit(*(values[0] for values in self._scan))

    def _along(self, grid: Floats) -> PerRecruit:
        return PerRecruit(*np.stack([per_recruit(F / self._most_selected, self._biology) for F in grid], axis=1))

    def _crossings(self, condition: _Condition) -> tuple[Ints, Floats]:
        """Every fall through 0, in rising order of f: the iterations, and the values of f."""
        from scipy.optimize.elementwise import find_root  # slow to import, and no fit needs it

        values = condition(self._scan, self._rows)
        steps, rows = np.nonzero((values[:-1] >= 0) & (values[1:] < 0))
        if not len(rows):
            return rows, np.empty(0)
        found = find_root(
            lambda f, rows: condition(per_recruit(f, self._biology.at(rows)), rows),
            (self._grid[steps, rows], self._grid[steps + 1, rows]),
            args=(rows,),
            tolerances={"xrtol": 1e-11},
        )
        if not found.success.all():
            raise FitError("A reference point could not be solved for. Look for extreme values in the vectors at age.")
        return rows[found.x > 0], found.x[found.x > 0]

    def _first_of_each(self, rows: Ints, f: Floats) -> Floats:
        chosen = np.full(len(self._rows), np.nan)
        having, first = np.unique(rows, return_index=True)
        chosen[having] = f[first]
        return chosen

    def first(self, condition: _Condition) -> Floats:
        return self._first_of_each(*self._crossings(condition))

    def bpr_falls_to(self, level: Floats) -> Floats:
        return self.first(lambda at, rows: at.bpr - level[rows])

    def peak(
        self, slope: _Condition, height: Callable[[PerRecruit], Floats], cliff: Floats | None = None
    ) -> tuple[Floats, Floats]:
        """The f of the highest peak, and 1 where the curve climbs higher again at a greater F.

        `cliff` is the f at which the curve drops to nothing, or NaN. Its edge counts as a peak.
        """
        rows, f = self._crossings(slope)
        if cliff is not None:
            edged = np.flatnonzero(~np.isnan(cliff))
            rows, f = np.append(rows, edged), np.append(f, cliff[edged] * _SHORT_OF)
            standing = height(per_recruit(f, self._biology.at(rows))) > 0
            rows, f = rows[standing], f[standing]
        heights = height(per_recruit(f, self._biology.at(rows)))
        order = np.argsort(-heights, kind="stable")
        top = self._first_of_each(rows[order], heights[order])
        best = self._first_of_each(rows[order], f[order])
        # What happens at an absurd F matters only to a peak that is itself out of reach.
        nearby = height(self._scan)[_GRID < 2 * IMPLAUSIBLE_F].max(axis=0) > top * (1 + 1e-9)
        distant = best * self._most_selected > IMPLAUSIBLE_F
        if distant.any():
            distant &= height(self._along(_BEYOND)).max(axis=0) > top
        return best, (nearby | distant).astype(float)


def solve_points(
    biology: Biology, curve: Curve, mean_f_ages: slice, percentages: Sequence[float]
) -> dict[str, dict[str, Floats]]:
    """For each point, its quantities by iteration. They are NaN where the point does not exist."""
    search = _Search(biology)
    unfished = search.unfished
    fmax, ypr_rises = search.peak(lambda at, _: at.ypr_slope, lambda at: at.ypr)
    fmsy, yield_rises = fmax, ypr_rises
    fcrash = search.bpr_falls_to(np.full(len(fmax), curve.crash_bpr))

    def sustained(at: PerRecruit) -> Floats:
        return at.ypr * curve.equilibrium(at.bpr)[0]

    if curve.kinked:
        fmsy, yield_rises = search.peak(lambda at, _: at.ypr_slope, sustained, fcrash)
    elif not curve.flat:
        fmsy, yield_rises = search.peak(lambda at, _: at.yield_slope(curve), sustained)
    levels = {
        "Fmsy": fmsy,
        "Fmax": fmax,
        "F0.1": search.first(lambda at, rows: at.ypr_slope - 0.1 * unfished.ypr_slope[rows]),
        "Fcrash": fcrash,
        **{percent_name(share): search.bpr_falls_to(unfished.bpr * share / 100) for share in percentages},
    }
    points = {name: equilibrium(f, biology, curve, mean_f_ages) for name, f in levels.items()}
    for quantity in ("R", "Y", "B"):  # exactly 0, rather than what rounding leaves
        points["Fcrash"][quantity] = levels["Fcrash"] * 0
    points["Fmax"]["local"], points["Fmsy"]["local"] = ypr_rises, yield_rises
    return points
