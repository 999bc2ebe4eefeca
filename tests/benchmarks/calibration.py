"""Simulation-based calibration of the state-space model (Talts et al. 2018): python calibration.py [STOCKS]"""

import sys
from pathlib import Path

import numpy as np
from scipy import stats

from fishdesk.assessment._draws import draws_of
from measure import show

sys.path.insert(0, str(Path(__file__).parents[1]))

from plain_state_space import stock_from_prior

from fishdesk import make_data
from fishdesk.core.work import Monitor
from fishdesk.methods.bayesian._fit import fit_state_space
from fishdesk.methods.bayesian._settings import StateSpaceSettings
from fishdesk.methods.classic._settings import ModelSettings

PRIORS = {"r": (0.35, 0.4), "K": (1000.0, 0.3)}


def show_ranks(keys, ranks, unconverged):
    print(f"{len(ranks)} stocks, all counted; {len(unconverged)} runs said that they had not converged: {unconverged}")
    print(f"{'':<12}{'in 50 %':>9}{'in 95 %':>9}{'p, uniform ranks':>18}")
    for key, column in zip(keys, np.transpose(ranks), strict=True):
        inside = [100 * np.mean(np.abs(column - 0.5) <= half) for half in (0.25, 0.475)]
        print(f"{key:<12}{inside[0]:>9.1f}{inside[1]:>9.1f}{stats.kstest(column, 'uniform').pvalue:>18.2f}")
    smallest = min(stats.kstest(column, "uniform").pvalue for column in np.transpose(ranks))
    show("Smallest p, times the number of quantities", min(smallest * len(keys), 1), "", at_least=0.05)


def main(stocks):
    model = ModelSettings()
    for key, (median, log_sd) in PRIORS.items():
        model = model.with_control(key, prior_median=median, prior_log_sd=log_sd)
    ranks, unconverged = [], []
    for seed in range(stocks):
        catch, index, truth = stock_from_prior(np.random.default_rng(seed), *PRIORS.values())
        data = make_data(range(1990, 1990 + len(catch)), catch, {"s": index})
        draws = draws_of(fit_state_space(data, model, StateSpaceSettings(draws=1000, seed=seed), Monitor()))
        ranks.append([np.mean(draws.quantities[key] < value) for key, value in truth.items()])
        if draws.unconverged:
            unconverged.append(seed)
    show_ranks(list(truth), ranks, unconverged)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 200)
