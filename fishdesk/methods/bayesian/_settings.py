"""What the user chooses about the state-space model."""

from typing import Annotated, Any, Literal, Protocol, TypeAlias

from fishdesk.core.findings import Fix
from fishdesk.core.records import Record, Setting
from fishdesk.core.streams import Seed

# For each class, its name and the plausible (95 %) range of Schaefer's r.
RESILIENCE = {
    "unknown": ("Not known", 0.05, 0.8),
    "very_low": ("Very low", 0.015, 0.1),
    "low": ("Low", 0.05, 0.5),
    "medium": ("Medium", 0.2, 0.8),
    "high": ("High", 0.6, 1.5),
}

PEEL_DRAWS = 1000  # enough for medians
RESILIENCE_LABELS = {key: f"{name} (r {low:g}–{high:g})" for key, (name, low, high) in RESILIENCE.items()}

Resilience: TypeAlias = Literal["unknown", "very_low", "low", "medium", "high"]
DrawCount: TypeAlias = Annotated[
    int, Setting("Draws", "More draws steady the tails.", low=20, high=50_000, advanced=True)
]
ChainCount: TypeAlias = Annotated[
    int, Setting("Chains", "They start far apart, and must agree.", low=4, high=16, advanced=True)
]
WarmUp: TypeAlias = Annotated[
    int,
    Setting("Warm-up", "Steps in which each chain tunes itself; none is kept.", low=100, high=100_000, advanced=True),
]


class StateSpaceSettings(Record, frozen=True):
    resilience: Annotated[
        Resilience,
        Setting(
            "Resilience",
            "How fast the species can rebuild: very low for large sharks and deep-sea fish, high for small pelagic "
            "fish. It proposes the priors on r and K. A prior that you type takes its place.",
            labels=RESILIENCE_LABELS,
        ),
    ] = "unknown"
    process_scale: Annotated[
        float,
        Setting(
            "Scale of process SD",
            "The half-normal prior on the yearly SD of ln(biomass) that the model does not explain. "
            "95 % of it lies below twice this scale.",
            low=1e-4,
            high=2,
            advanced=True,
        ),
    ] = 0.1
    sigma_scale: Annotated[
        float,
        Setting(
            "Scale of sigma",
            "The half-normal prior on the observation error of each index, beyond any supplied errors. "
            "95 % of it lies below twice this scale.",
            low=1e-3,
            high=5,
            advanced=True,
        ),
    ] = 0.3
    draws: Annotated[
        int | None,
        Setting(
            "Draws",
            "More draws steady the tails. Left blank: 10,000 for a small data set, down to 4,000 for a large one, "
            "and twice as many if the run is quick.",
            low=20,
            high=50_000,
            advanced=True,
        ),
    ] = None
    chains: ChainCount = 4
    warmup: WarmUp = 500
    seed: Seed = 1


class Sampler(Protocol):
    """The fields that every preset's settings have."""

    @property
    def draws(self) -> int | None: ...
    @property
    def chains(self) -> int: ...
    @property
    def warmup(self) -> int: ...
    @property
    def seed(self) -> int: ...


def change_to(settings: object, caption: str, **changes: Any) -> Fix:
    """A remedy that changes fields of this record of settings."""
    return Fix(caption, part=type(settings).__name__, changes=changes)
