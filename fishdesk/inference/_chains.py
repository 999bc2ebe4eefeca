"""Several chains of the sampler, side by side in the thread pool, and their warm-up."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from fishdesk.core.records import Floats
from fishdesk.core.streams import stream
from fishdesk.core.work import Monitor, map_in_pool
from fishdesk.inference._flow import no_flow
from fishdesk.inference._learning import learn_flow, metric_factor, mirror_for, mirrored
from fishdesk.inference.nuts import Chain, new_chain

Advance: TypeAlias = Callable[[Chain, int], None]

# The target's cost times its evaluations in one call of the kernel: it bounds the wait after Cancel.
_WORK_PER_CALL = 150_000
# Each stage's share of the warm-up, and its deepest tree. Long trajectories are wasted while the metric is poor.
_STAGES = ((0.08, 6), (0.07, 6), (0.1, 7), (0.2, 8), (0.4, 10))
_LAST_STAGE = 0.15
MOST_WORK = 5e8  # after this much, a run is finished with short trajectories, but never lengthened or restarted
_DEEPEST_WHEN_SPENT = 5
_RETUNING = 75  # iterations
_FLOW_FROM, _SPARSE_FLOW_FROM = (3, 300), (2, 120)  # the first stage that a flow is learnt from, and its fewest draws
_MOST_FOR_FLOW = 4001  # draws
# A chain this far below the best in mean log density is caught on a local peak that holds no probability.
_HOPELESS = 20.0


@dataclass(frozen=True)
class Target:
    """A density to sample."""

    new_advance: Callable[[], Advance]  # its kernel, with working memory for one chain
    dense: int  # leading coordinates whose correlations the metric learns
    reported: int  # the length of its report
    cost: int  # of one evaluation, in terms of its sum
    curved: Sequence[int] = ()  # coordinates along which later ones bend; see `learn_flow`
    soft: Sequence[int] = ()
    # May change the meaning of the coordinates, given a warm-up stage's points and reports; returns the points anew.
    retune: Callable[[Floats, Floats], Floats] | None = None
    parents: Mapping[int, Sequence[int]] = field(default_factory=dict)  # see `learn_flow`
    acceptance: float = 0.93  # that the step size is tuned for
    together: Sequence[int] = ()  # coordinates that rise and fall as one; see `mirror_for`


def probe(target: Target, point: Floats) -> Chain:
    """The target at one point: see the result's `gradient` and `report`, and `here[-1]` for the log density."""
    chain = new_chain(point, target.dense, target.reported, np.random.default_rng(0))
    target.new_advance()(chain, 1)
    return chain


class Chains:
    """Each chain has its own random numbers, and chains meet only between runs, so threads change nothing."""

    def __init__(self, target: Target, starts: Floats, seed: int, most_work: float = MOST_WORK) -> None:
        self.most_work = most_work
        self.target, self.count, self._size = target, len(starts), starts.shape[1]
        self._chains = [
            new_chain(start, target.dense, target.reported, stream(seed, "nuts", number))
            for number, start in enumerate(starts)
        ]
        self._advances = [target.new_advance() for _ in starts]
        self._shortening = 1.0
        self._set("step", 0.1)
        for chain in self._chains:
            chain.factor[:] *= 0.2

    @property
    def divergences(self) -> int:
        """Since the step size was last set."""
        return sum(int(chain.state["divergences"][0]) for chain in self._chains)

    @property
    def work(self) -> int:
        """The target's cost times its evaluations so far. Unlike a clock, it gives the same run on any machine."""
        return self.target.cost * sum(int(chain.state["evaluations"][0]) for chain in self._chains)

    def _set(self, name: str, value: float) -> None:
        for chain in self._chains:
            chain.state[name] = value

    def sample(self, draws: int, thin: int, monitor: Monitor) -> Floats:
        """Places, by chain and draw."""
        self._chains = [chain._replace(kept=np.empty((draws, len(chain.here)))) for chain in self._chains]
        if self.work >= self.most_work:
            self._set("deepest", _DEEPEST_WHEN_SPENT)
        for name, value in (("wanted", draws * thin), ("done", 0), ("thin", thin)):
            self._set(name, value)

        def work(number: int) -> None:
            chain = self._chains[number]
            while chain.state["done"][0] < draws * thin:
                self._advances[number](chain, 1 + _WORK_PER_CALL // self.target.cost)
                monitor.report(sum(int(c.state["done"][0]) for c in self._chains) / (draws * thin * self.count))

        map_in_pool(work, range(self.count), monitor.silent())
        return np.array([chain.kept for chain in self._chains])

    def reports(self, places: Floats) -> Floats:
        return places[..., 3 * self._size : -1]

    def _tune(self, iterations: int, deepest: int, monitor: Monitor) -> Floats:
        for chain in self._chains:
            state = chain.state
            state["aim"], state["deepest"], state["anchor"] = (
                self.target.acceptance,
                deepest,
                np.log(10 * state["step"]),
            )
            state["tuned"] = state["shortfall"] = 0
        places = self.sample(iterations, 1, monitor)
        self._set("step", np.exp(np.median([chain.state["mean_log_step"] for chain in self._chains])))
        self._set("aim", 0)
        self._set("divergences", 0)
        return places

    def _learn(self, places: Floats, monitor: Monitor, with_flow: bool) -> None:
        """Set the coordinates and the metric from these places, and put each chain at its last."""
        target, size, dense = self.target, self._size, self.target.dense
        points = places[..., 2 * size : 3 * size]
        if target.retune:
            points = target.retune(points, self.reports(places))
        flow, positions, mirror = no_flow(dense), points.copy(), mirror_for(dense, target.together)
        positions[..., :dense] = mirrored(points[..., :dense], mirror)
        if with_flow:
            sample = positions[..., :dense].reshape(-1, dense)
            flow, leading = learn_flow(sample, target.soft, target.curved, target.parents, monitor)
            positions[..., :dense] = leading.reshape(self.count, -1, dense)
        gaps = (positions - positions.mean(axis=1, keepdims=True)).reshape(-1, size)
        variance = np.mean(gaps**2, axis=0) + 1e-10
        factor = metric_factor(gaps[:, :dense], sparse=with_flow and bool(target.parents))
        flow = flow._replace(mirror=mirror)
        self._chains = [chain._replace(flow=flow, factor=factor, scale=np.sqrt(variance)) for chain in self._chains]
        for chain, point, position in zip(self._chains, points[:, -1], positions[:, -1], strict=True):
            chain.point[:], chain.position[:] = point, position

    def warm_up(self, iterations: int, monitor: Monitor) -> None:
        """Learn the coordinates, the metric and the step size, for all the chains at once, in stages."""
        done = 0.0
        for stage, (share, deepest) in enumerate(_STAGES):
            places = self._tune(round(share * iterations), deepest, monitor.part(done, done + share))
            done += share
            if stage < 2:  # the chains are still on their way from the starts
                places = places[:, places.shape[1] // 2 :]
            if stage > 0:
                heights = places[..., -1].mean(axis=1)
                places[heights < heights.max() - _HOPELESS] = places[heights.argmax()]
            first, fewest = _SPARSE_FLOW_FROM if self.target.parents else _FLOW_FROM
            self._learn(places, monitor, with_flow=stage >= first and places[..., 0].size >= fewest)
        self._tune(round(_LAST_STAGE * iterations), _STAGES[-1][1], monitor.part(done, 1))

    def take_more_care(self, places: Floats, monitor: Monitor) -> None:
        """Learn again from these draws, and take shorter steps. They must then be discarded."""
        self._learn(places[:, :: 1 + places[..., 0].size // _MOST_FOR_FLOW], monitor, with_flow=True)
        self._tune(_RETUNING, _STAGES[-1][1], monitor)
        self._shortening *= 0.6
        for chain in self._chains:
            chain.state["step"] *= self._shortening
