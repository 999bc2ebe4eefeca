"""Metropolis chains whose proposals do not depend on where they are.

It suits a model that is cheap to simulate and says little: a few parameters are proposed, and all else is drawn from
its prior. It needs no gradient, so walls and separate peaks do not trouble it.
"""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from fishdesk.core.records import Floats, Ints
from fishdesk.core.streams import stream
from fishdesk.core.work import Monitor, map_in_pool
from fishdesk.inference._mixture import Mixture, fitted_mixture, log_sum, moments

# For rows of parameters: the log of their prior times the likelihood of one simulation each, and a function that gives
# the reports of chosen rows.
Simulate: TypeAlias = Callable[[Floats, np.random.Generator], tuple[Floats, Callable[[Ints], Floats]]]

_BLOCK = 4000  # proposals that are simulated together
_FEWEST_ROUNDS, _MOST_ROUNDS = 3, 8
_FEWEST_TO_LEARN_FROM, _AMPLE = 40, 300  # effective points
_WIDE_SHARE, _WIDENING = 0.4, 1.5  # of a component that guards the tails
_TRIES = 2.5  # between draws, for each proposal that is worth one independent draw


def _weights(logs: Floats) -> tuple[Floats, float]:
    """With the number of independent draws that they are worth."""
    weights = np.exp(logs - logs.max())
    return weights, float(weights.sum() ** 2 / np.sum(weights**2))


class IndependentChains:
    """They start from the rough centre and covariance of the parameters' prior. `cost` is that of one simulation."""

    divergences, most_work = 0, 1.5e7

    def __init__(self, simulate: Simulate, centre: Floats, covariance: Floats, cost: float, count: int, seed: int):
        self._simulate, self._cost, self.count, self._seed = simulate, cost, count, seed
        self._proposal = self._prior = Mixture(np.ones(1), centre[None], covariance[None])
        self._randoms = [stream(seed, "independent chains", number) for number in range(count)]
        self._places = [np.array([-math.inf])] * count  # a report, and then its log weight
        self._tries, self.work = 1, 0

    def _propose(self, size: int, random: np.random.Generator) -> tuple[Floats, Floats, Callable[[Ints], Floats]]:
        points = random.permutation(self._proposal.draw(size, random))
        logs, reports = self._simulate(points, random)
        logs = logs - log_sum(self._proposal.log_densities(points))
        return points, np.where(np.isfinite(logs), logs, -1e300), reports

    def _proposal_for(self, points: Floats, weights: Floats, components: int) -> Mixture:
        """Where simulations seldom fit, the few that do weigh much. Halfway between the prior and the posterior is the
        proposal that evens this out, and a wide component stands there.
        """
        guess = self._proposal.scales[0]
        centre, spread = moments(points, weights, guess)
        body = fitted_mixture(points, weights, guess, components)
        before, after = np.linalg.inv([self._prior.scales[0], spread])
        halfway = np.linalg.solve(before + after, before @ self._prior.centres[0] + after @ centre)
        return Mixture(
            np.append((1 - _WIDE_SHARE) * body.shares, _WIDE_SHARE),
            np.concatenate([body.centres, [halfway]]),
            np.concatenate([body.scales, [2 * _WIDENING * np.linalg.inv(before + after)]]),
        )

    def learn(self, monitor: Monitor) -> float:
        """Fit the proposal to the posterior, and return the work that each draw will then take."""
        random, shares = stream(self._seed, "independent proposal"), []
        for done in range(1, _MOST_ROUNDS + 1):
            monitor.report(done / _MOST_ROUNDS)
            points, logs, _ = self._propose(_BLOCK, random)
            weights, worth = _weights(logs)
            shares.append(worth / _BLOCK)
            if done == _MOST_ROUNDS or (done >= _FEWEST_ROUNDS and worth >= _AMPLE):
                break
            while worth < _FEWEST_TO_LEARN_FROM:  # a flatter target leads part of the way
                logs = np.where(logs < -1e100, -1e100, logs) / 2
                weights, worth = _weights(logs)
            self._proposal = self._proposal_for(points, weights, 1 if worth < _AMPLE / 2 else 3)
        self._tries = math.ceil(_TRIES / np.mean(shares[-3 if done == _MOST_ROUNDS else -1 :]))
        return float(self._tries * self._cost)

    def warm_up(self, iterations: int, monitor: Monitor) -> None:
        """A chain forgets its start with its first move, so a few draws are enough."""
        self.sample(min(iterations, 20), 1, monitor)

    def _run(self, number: int, draws: int, tries: int, monitor: Monitor) -> Floats:
        random, place = self._randoms[number], self._places[number]
        kept: list[Floats] = []
        for start in range(0, draws * tries, _BLOCK):
            monitor.check()
            _, logs, reports = self._propose(min(_BLOCK, draws * tries - start), random)
            height, moved = float(place[-1]), []
            for row, (log, bar) in enumerate(
                zip(logs.tolist(), (logs + random.exponential(size=len(logs))).tolist(), strict=True)
            ):
                if bar > height:
                    height = log
                    moved.append(row)
            # For each draw in this block, and then for its end, the last move up to there.
            ends = np.append(np.arange((-start - 1) % tries, len(logs), tries), len(logs))
            latest = np.searchsorted(moved, ends, side="right") - 1
            rows = np.array(moved, dtype=np.int64)[latest[latest >= 0]]
            found = [*[place] * int(np.sum(latest < 0)), *np.column_stack([reports(rows), logs[rows]])]
            kept, place = kept + found[:-1], found[-1]
        self._places[number] = place
        return np.array(kept)

    def sample(self, draws: int, thin: int, monitor: Monitor) -> Floats:
        """Places, by chain and draw."""
        tries = thin * self._tries
        self.work += round(self.count * draws * tries * self._cost)
        return np.array(map_in_pool(lambda n: self._run(n, draws, tries, monitor), range(self.count), monitor))

    def reports(self, places: Floats) -> Floats:
        return places[..., :-1]
