"""The declaration of the Bayesian method."""

from typing import TYPE_CHECKING

from fishdesk.assessment.records import POSTERIOR, Fit, PriorInForce, Series, make_series
from fishdesk.assessment.variants import Variant
from fishdesk.core.parts import Parts
from fishdesk.core.records import replace
from fishdesk.core.work import Monitor
from fishdesk.data.stock import StockData
from fishdesk.methods.bayesian._priors import priors_in_force
from fishdesk.methods.bayesian._settings import RESILIENCE, StateSpaceSettings
from fishdesk.methods.classic.settings import CONTROL_FLAGS, ControlledMethod, ModelSettings
from fishdesk.methods.interface import Flag, Stage

if TYPE_CHECKING:
    from fishdesk.management.running import Refitter

RESILIENCE_FLAG = Flag(
    "--resilience", "resilience", "the class of species that proposes the priors", {"choices": RESILIENCE}
)


def _exercise(data: StockData) -> None:
    from fishdesk.methods.bayesian._fit import exercise

    exercise(make_series(data))


def _exercise_mode(data: StockData) -> None:
    from fishdesk.methods.bayesian._refitting import exercise

    exercise(make_series(data))


class Bayesian(ControlledMethod):
    name, title, rank = "bayesian", "Bayesian state-space", 30
    purpose = "The stock has good and bad years, and the catch is taken as known. It needs priors, which are proposed."
    settings = (ModelSettings, StateSpaceSettings)
    flags = (
        *CONTROL_FLAGS,
        RESILIENCE_FLAG,
    )
    test_settings = Parts(StateSpaceSettings(draws=1000))
    quick = False
    shows_priors = True
    ways = (POSTERIOR,)
    siblings = ("classic",)
    refit_seconds, refit_gives = 2e-4, "posterior mode, with the process SD held at its median"
    stages = (  # a fit waits for the last
        Stage("state_space_mode", 80, ("fishdesk.methods.bayesian._mode",), _exercise_mode),
        Stage("state_space", 40, ("fishdesk.methods.bayesian._density",), _exercise),
    )

    @property
    def kind(self) -> str:
        return "state_space"

    def fit(self, data: StockData, settings: Parts, monitor: Monitor) -> Fit:
        from fishdesk.methods.bayesian._fit import fit_state_space

        return fit_state_space(data, settings[ModelSettings], settings[StateSpaceSettings], monitor)

    def priors(self, data: StockData, settings: Parts) -> tuple[PriorInForce, ...]:
        return priors_in_force(make_series(data), settings[ModelSettings], settings[StateSpaceSettings])

    def variants(self, fit: Fit) -> list[Variant]:
        """The half-normal priors have no median to move, so their scales are halved and doubled."""
        own, scales = fit.settings[StateSpaceSettings], {"process_scale": "the process SD", "sigma_scale": "sigma"}
        scaled = [
            Variant(
                f"the prior on {name}",
                f"{side} prior on {name} (scale {factor * getattr(own, field):g})",
                Parts(replace(own, **{field: factor * getattr(own, field)})),
            )
            for field, name in scales.items()
            for side, factor in (("Lower", 0.5), ("Higher", 2.0))
        ]
        return [*super().variants(fit), *scaled]

    def refitter(self, fit: Fit, settings: Parts) -> "Refitter":
        from fishdesk.methods.bayesian._refitting import ModeRefitter, own_layouts

        return ModeRefitter(fit, own_layouts(fit))

    def peel(self, fit: Fit, series: Series, monitor: Monitor) -> Fit:
        from fishdesk.methods.bayesian._peels import sample_peel

        return sample_peel(fit, series, monitor)


METHOD = Bayesian()
