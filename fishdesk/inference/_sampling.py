"""Running chains until they have converged, and saying whether they have."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from fishdesk.core.findings import EDIT_PRIORS, Finding, Fix, Remedy
from fishdesk.core.records import Floats, replace
from fishdesk.core.spread import spread_of
from fishdesk.core.text import count
from fishdesk.core.work import Monitor
from fishdesk.inference._chains import Chains
from fishdesk.inference._convergence import bulk_ess, split_rhat, tail_ess
from fishdesk.inference._independent import IndependentChains
from fishdesk.inference.records import LARGEST_RHAT, SMALLEST_ESS, Sampling

# Fewer draws cannot show convergence, so this many are judged however few are asked for.
_FEWEST_JUDGED = 1000
_MOST_ITERATIONS = 64_000
_AMPLE_ESS, _SHARE_FOR_AMPLE = 1500, 0.3  # a converged run is lengthened for it only within this share of the work
_MOST_RESTARTS = 4
_SHARE_FOR_A_LOOK = 0.05  # of the work, after which a run is judged as it goes
# Shares of the iterations that diverge.
_FEW_DIVERGENCES, _TOO_MANY_DIVERGENCES = 0.002, 0.01


class Run(NamedTuple):
    reports: Floats  # a row for each draw, chain after chain
    sampling: Sampling
    findings: list[Finding]


def judge(
    quantities: Mapping[str, Floats], chains: int, divergences: int, iterations: int, monitor: Monitor
) -> Sampling:
    rhat, bulk, tail = {}, {}, {}
    for key in spread_of(dict(quantities)):
        monitor.check()
        rows = quantities[key].reshape(chains, -1)
        rhat[key], bulk[key], tail[key] = split_rhat(rows), bulk_ess(rows), tail_ess(rows)
    converged = (
        max(rhat.values(), default=math.inf) < LARGEST_RHAT
        and min([*bulk.values(), *tail.values()]) >= SMALLEST_ESS
        and divergences <= _TOO_MANY_DIVERGENCES * iterations
    )
    return Sampling(chains, rhat, bulk, tail, divergences, converged, {}, iterations)


def sampling_findings(sampling: Sampling, name_in_words: Callable[[str], str]) -> list[Finding]:
    diverged = f"{sampling.divergences:,} of the sampler's {count(sampling.iterations, 'move')} diverged"
    facts: dict[str, float | str] = {"divergences": sampling.divergences, "iterations": sampling.iterations}
    if sampling.converged:
        if sampling.divergences > _FEW_DIVERGENCES * sampling.iterations:
            what = f"{diverged}: it may have missed a narrow corner of the posterior."
            remedy = Remedy("Narrower priors usually help.", fixes=(EDIT_PRIORS,))
            return [Finding("caution", "divergences", what, remedy, facts)]
        few = Finding("note", "divergences", f"{diverged}, too few to matter.", facts=facts)
        return [few] if sampling.divergences else []
    faults = []
    if not sampling.rhat:
        faults.append("the chains never moved")
    else:
        sizes = {key: min(sampling.ess[key], sampling.tail_ess[key]) for key in sampling.ess}
        worst, scarcest = max(sampling.rhat, key=sampling.rhat.__getitem__), min(sizes, key=sizes.__getitem__)
        facts |= {"rhat": sampling.rhat[worst], "ess": sizes[scarcest]}
        if sampling.rhat[worst] >= LARGEST_RHAT:
            faults.append(
                f"the chains disagree about {name_in_words(worst)} (R-hat {sampling.rhat[worst]:.3f}; it should be "
                f"below "
                f"{LARGEST_RHAT})"
            )
        if sizes[scarcest] < SMALLEST_ESS:
            faults.append(
                f"the draws of {name_in_words(scarcest)} are worth {sizes[scarcest]:.0f} independent ones "
                f"({SMALLEST_ESS} "
                f"are needed)"
            )
    if sampling.divergences > _FEW_DIVERGENCES * sampling.iterations:
        faults.append(diverged)
    what = f"The sampler has not converged: {'; '.join(faults)}. Do not use its numbers."
    remedy = Remedy(
        "Look at the traces, then add or narrow priors, fix a parameter, or lengthen the warm-up.",
        fixes=(Fix("See the traces", view="Traces"), EDIT_PRIORS),
    )
    return [Finding("failed", "unconverged", what, remedy, facts)]


def _is_hopeless(sampling: Sampling, chains: Chains | IndependentChains, planned: int) -> bool:
    """Whether even the longest run that is allowed would be worth less than half of what is needed."""
    allowed = min(_MOST_ITERATIONS / sampling.iterations, chains.most_work / max(chains.work, 1))
    return sampling.worth * max(allowed, planned / sampling.iterations) < SMALLEST_ESS / 2


def sample_until_converged(
    chains: Chains | IndependentChains,
    quantities: Callable[[Floats], Mapping[str, Floats]],
    draws: int,
    thin: int,
    warmup: int,
    priors: dict[str, str],
    name_in_words: Callable[[str], str],
    monitor: Monitor,
    spare_work: float = 0,
) -> Run:
    """Double the run and its thinning, up to a limit, until the chains have converged and the draws are worth enough.

    If moves diverge, the run starts again with shorter steps. A run that cannot converge in time is cut short.
    One that has converged within `spare_work` makes as many draws again, which steady its tails.
    """
    chains.warm_up(warmup, monitor.part(0, 0.25))
    length = math.ceil(max(draws, _FEWEST_JUDGED) / chains.count)
    total, done = length * chains.count, 0.25
    thin = max(1, min(thin, _MOST_ITERATIONS // total))
    restarts, piece = 0, math.ceil(_FEWEST_JUDGED / chains.count)
    pieces: list[Floats] = []
    discarded: list[Floats] = []
    while True:
        have = sum(places.shape[1] for places in pieces)
        # Each piece moves the bar by its share of what is left, less a reserve for a longer run.
        part = monitor.part(done, done := done + (1 - done) * piece / (length - have + 2 * piece))
        pieces.append(chains.sample(min(piece, length - have), thin, part))
        have, affordable = have + pieces[-1].shape[1], chains.work < chains.most_work
        allowed = _FEW_DIVERGENCES * min(length, 1.5 * have) * chains.count * thin
        if isinstance(chains, Chains) and chains.divergences > allowed and restarts < _MOST_RESTARTS and affordable:
            discarded += pieces
            chains.take_more_care(np.concatenate(discarded, axis=1), monitor.silent())
            restarts, pieces = restarts + 1, []
        elif have == length or (chains.work > _SHARE_FOR_A_LOOK * chains.most_work and len(pieces) == 1):
            reports, made = chains.reports(np.concatenate(pieces, axis=1)), have * chains.count
            sampling = judge(
                quantities(reports.reshape(made, -1)), chains.count, chains.divergences, made * thin, monitor
            )
            if _is_hopeless(sampling, chains, total * thin):
                length, total, draws = have, made, min(draws, made)
                break
            if have < length:
                continue
            if sampling.converged and chains.work < spare_work:
                length, total, draws, spare_work = 2 * length, 2 * total, 2 * draws, 0
                continue
            costly = chains.work > _SHARE_FOR_AMPLE * chains.most_work
            enough = sampling.converged and (costly or sampling.worth >= min(total / 2, _AMPLE_ESS))
            if enough or not affordable or 2 * total * thin > _MOST_ITERATIONS:
                break
            pieces, thin = [np.concatenate(pieces, axis=1)[:, 1::2]], 2 * thin
    findings = sampling_findings(sampling, name_in_words)
    kept = np.linspace(0, length - 1, math.ceil(draws / chains.count)).round().astype(int)
    rows = reports[:, kept].reshape(len(kept) * chains.count, -1)
    if len(rows) < total:
        bulk, tail = (
            {k: min(n, float(len(rows))) for k, n in sizes.items()} for sizes in (sampling.ess, sampling.tail_ess)
        )
        sampling = replace(sampling, ess=bulk, tail_ess=tail)
    return Run(rows, replace(sampling, priors=priors), findings)
