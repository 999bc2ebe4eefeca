"""The one kind of result that every method gives."""

from collections.abc import Mapping
from statistics import NormalDist
from typing import TYPE_CHECKING

import numpy as np

from fishdesk.assessment._names import offset
from fishdesk.assessment._priors import PriorInForce
from fishdesk.assessment._series import Series
from fishdesk.core.errors import FitError
from fishdesk.core.findings import Finding, Soundness, messages, verdict_of
from fishdesk.core.frames import chosen_frame, findings_frame, frame_of_rows
from fishdesk.core.parts import Parts
from fishdesk.core.records import Floats, Ints, Record
from fishdesk.core.spread import QUANTILES, by_level, quantiles_of
from fishdesk.data.stock import StockData
from fishdesk.inference.records import Sampling

if TYPE_CHECKING:
    from pandas import DataFrame


class IndexFit(Record, frozen=True):
    name: str
    q: float
    sigma: float


class Posterior(Record, frozen=True):
    """The draws of a method that samples. They stand chain after chain, each chain in order."""

    seed: int
    quantities: dict[str, Floats]
    paths: dict[str, Floats]
    se: dict[str, float]
    sampling: Sampling
    priors: tuple[PriorInForce, ...]


class Fit(Record, frozen=True, kw_only=True):
    """The result of `assess`, by any method. Look at `verdict` and `findings` before using any number.

    `series` and `paths` are by year, whatever steps the method takes. `estimates` has at least r, K, p, b0, MSY, Bmsy,
    Fmsy, the keys of `status_of`, and q:INDEX and sigma:INDEX for each index.
    """

    method: str
    model: str  # what figures and tables call it
    data: StockData
    settings: Parts
    series: Series
    estimates: dict[str, float]
    covariance: Floats | None  # of the estimates, in their order
    paths: dict[str, Floats]  # B and B_Bmsy at the start of each year and of the next; F and F_Fmsy in each year
    path_log_se: dict[str, Floats]
    log_fitted: Floats  # for each observation
    residual_sd: Floats  # expected of each observation: sigma and any supplied error together
    indices: tuple[IndexFit, ...]
    nll: float
    objective: float  # with the priors
    free_count: int
    instantaneous: bool = False  # whether F is an instantaneous rate, and not a harvest rate
    remarks: dict[str, str] = {}  # on some of the estimates, such as "fixed"  # noqa: RUF012
    findings: tuple[Finding, ...] = ()
    # A fit of posterior medians has 95 % credible intervals, of its estimates and (in two rows) of its paths.
    credible: dict[str, tuple[float, float]] = {}  # noqa: RUF012
    credible_paths: dict[str, Floats] = {}  # noqa: RUF012
    posterior: Posterior | None = None
    own: Parts = Parts()  # what only the method itself reads
    nll_has_priors: bool = False  # its method cannot part them from the likelihood

    @property
    def verdict(self) -> Soundness:
        return verdict_of(self.findings)

    @property
    def warnings(self) -> list[str]:
        return messages(self.findings)

    @property
    def unconverged(self) -> bool:
        return self.posterior is not None and not self.posterior.sampling.converged

    @property
    def se(self) -> dict[str, float]:
        """Standard errors of the estimates that are not fixed; empty if there is no covariance."""
        if self.covariance is None:
            return {}
        errors = np.sqrt(np.maximum(np.diag(self.covariance), 0))
        return {key: float(error) for key, error in zip(self.estimates, errors, strict=True) if error > 0}

    @property
    def quantiles(self) -> dict[str, dict[str, float]]:
        """Of the posterior, or else of a normal error on the log scale. Empty if there is no covariance."""
        if self.posterior is not None:
            return quantiles_of(self.posterior.quantities)
        scores, errors, found = np.array([NormalDist().inv_cdf(level / 100) for level in QUANTILES]), self.se, {}
        for key, estimate in self.estimates.items() if self.covariance is not None else ():
            centre = estimate + offset(key)
            spread = errors[key] / centre if key in errors else 0.0
            found[key] = by_level(centre * np.exp(np.clip(scores * spread, -600, 600)) - offset(key))
        return found

    @property
    def has_priors(self) -> bool:
        return self.nll_has_priors or abs(self.objective - self.nll) > 1e-12

    @property
    def aic(self) -> float:
        return 2 * self.nll + 2 * self.free_count

    @property
    def years(self) -> Ints:
        return self.series.years

    @property
    def biomass(self) -> Floats:
        """At the start of each catch year, and of the year after."""
        return self.paths["B"]

    @property
    def harvest_rate(self) -> Floats:
        return self.paths["F"]

    @property
    def residuals(self) -> Floats:
        return self.series.log_index - self.log_fitted

    def to_frame(self, table: str = "years") -> "DataFrame":
        """One of the tables years, estimates, residuals, covariance, indices and findings."""
        indices = ((index.name, index.q, index.sigma) for index in self.indices)
        return chosen_frame(
            table,
            years=lambda: _by_year(self),
            estimates=lambda: _estimates(self),
            residuals=lambda: _residuals(self),
            covariance=lambda: _covariance(self),
            indices=lambda: frame_of_rows(indices, index_name=str, q=float, sigma=float).set_index("index_name"),
            findings=lambda: findings_frame(self.findings),
        )


def _by_year(fit: Fit) -> "DataFrame":
    import pandas as pd

    columns = {"catch": fit.series.catch, **fit.paths}
    columns |= {f"{key}_log_se": errors for key, errors in fit.path_log_se.items()}
    for key, (lower, upper) in fit.credible_paths.items():
        columns |= {f"{key}_lower": lower, f"{key}_upper": upper}
    frame = pd.DataFrame({key: pd.Series(values) for key, values in columns.items()})
    return frame.set_axis(pd.Index(fit.series.biomass_years, name="year"))


def _estimates(fit: Fit) -> "DataFrame":
    errors = fit.se
    limits = fit.credible or {key: (levels["2.5"], levels["97.5"]) for key, levels in fit.quantiles.items()}
    rows = (
        (key, estimate, errors.get(key), *(limits[key] if key in errors else (None, None)), fit.remarks.get(key, ""))
        for key, estimate in fit.estimates.items()
    )
    frame = frame_of_rows(rows, quantity=str, estimate=float, se=float, lower=float, upper=float, remark=str)
    return frame.set_index("quantity")


def _residuals(fit: Fit) -> "DataFrame":
    import pandas as pd

    series = fit.series
    return pd.DataFrame(
        {
            "index_name": [series.index_names[place] for place in series.index],
            "year": series.first_year + series.year,
            "timing": series.fraction,
            "observed": np.exp(series.log_index),
            "fitted": np.exp(fit.log_fitted),
            "residual": fit.residuals,
            "sd": fit.residual_sd,
        }
    )


def _covariance(fit: Fit) -> "DataFrame":
    import pandas as pd

    keys = list(fit.estimates)
    return pd.DataFrame(fit.covariance, pd.Index(keys, name="quantity"), keys, dtype=float, copy=True)


def status_of(paths: Mapping[str, Floats], K: float | Floats) -> dict[str, Floats]:
    """The quantities of the last catch year, from one set of paths or from a row for each draw."""
    biomass, relative = paths["B"][..., -2], paths["B_Bmsy"]
    return {
        "B": biomass,
        "F": paths["F"][..., -1],
        "B_Bmsy": relative[..., -2],
        "B_Bmsy_next": relative[..., -1],
        "F_Fmsy": paths["F_Fmsy"][..., -1],
        "B_K": biomass / K,
    }


def check_usable(fit: Fit, what: str = "uncertainty") -> None:
    if fit.verdict == "failed":
        raise FitError(f"{fit.data.name}: the fit failed, so its {what} would mislead. {fit.warnings[0]}")
